//! SLIP-39: Shamir's secret sharing, written as words. Any set is read; sets of one group are written.
//!
//! HMAC, PBKDF2 and randomness are the library's. What is here is the standard's own construction.

mod cipher;
mod collection;
mod error;
mod shamir;
mod share;
pub mod words;

pub use collection::Collection;
pub use error::ShareError;
use share::Set;
pub use share::Share;
use zeroize::Zeroizing;

/// The most shares that a set can have.
pub const MAX_SHARES: usize = 16;

type Bytes = Zeroizing<Vec<u8>>;

/// Splits `secret` so that any `threshold` of `count` shares give it back, under an empty passphrase.
pub fn split(secret: &[u8], threshold: usize, count: usize) -> Result<Vec<Share>, ShareError> {
    let is_possible = (2..=count).contains(&threshold) && count <= MAX_SHARES;
    if !is_possible || secret.len() < 16 || !secret.len().is_multiple_of(2) {
        return Err(ShareError::CannotSplit);
    }
    let id = u16::from_be_bytes(keyloupe_keys::random_bytes()) >> 1;
    let set = Set { id, extendable: true, exponent: 1, group_threshold: 1, group_count: 1 };
    let threshold = threshold as u8;
    let points = shamir::split(&cipher::encrypt(secret, b"", set), threshold, count as u8);
    Ok(points.into_iter().map(|(member, value)| Share { set, group: 0, member, threshold, value }).collect())
}
