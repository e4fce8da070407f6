//! The standard's four Feistel rounds of PBKDF2, which lie between the secret and what is shared.

use std::num::NonZeroU32;

use aws_lc_rs::pbkdf2;
use zeroize::Zeroizing;

use super::{Bytes, Set};

const ITERATIONS_A_ROUND: u32 = 2500;

/// As many as a key file may ask for. A share can name thirty times that, which takes minutes.
pub(super) const MAX_ITERATIONS: u32 = 10_000_000;

/// The iterations over all four rounds.
pub(super) fn iterations(exponent: u8) -> u32 {
    (4 * ITERATIONS_A_ROUND) << exponent
}

pub(super) fn encrypt(secret: &[u8], passphrase: &[u8], set: Set) -> Bytes {
    run([0, 1, 2, 3], secret, passphrase, set)
}

pub(super) fn decrypt(encrypted: &[u8], passphrase: &[u8], set: Set) -> Bytes {
    run([3, 2, 1, 0], encrypted, passphrase, set)
}

fn run(rounds: [u8; 4], input: &[u8], passphrase: &[u8], set: Set) -> Bytes {
    let iterations = NonZeroU32::new(ITERATIONS_A_ROUND << set.exponent).unwrap_or(NonZeroU32::MIN);
    let prefix = if set.extendable { Vec::new() } else { [&b"shamir"[..], &set.id.to_be_bytes()].concat() };
    let half = input.len() / 2;
    let mut state = Zeroizing::new(input.to_vec());
    let mut mask = Zeroizing::new(vec![0; half]);
    for round in rounds {
        let password = Zeroizing::new([&[round], passphrase].concat());
        let salt = Zeroizing::new([&prefix, &state[half..]].concat());
        pbkdf2::derive(pbkdf2::PBKDF2_HMAC_SHA256, iterations, &salt, &password, &mut mask);
        state.iter_mut().zip(mask.iter()).for_each(|(byte, mask)| *byte ^= mask);
        state.rotate_left(half);
    }
    state.rotate_left(half);
    state
}
