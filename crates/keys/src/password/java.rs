//! The protection of JKS and JCEKS stores. Only the JDK defines it.

use aws_lc_rs::constant_time::verify_slices_are_equal;
use md5::{Digest, Md5};
use sha1::Sha1;

use super::{BlockCipher, Budget, Secret, utf16};
use crate::KeyError;
use crate::asn1::{Malformed, Node};

pub const JKS_MAGIC: [u8; 4] = [0xfe, 0xed, 0xfe, 0xed];
pub const JCEKS_MAGIC: [u8; 4] = [0xce, 0xce, 0xce, 0xce];
pub const JKS_PROTECTOR: &str = "1.3.6.1.4.1.42.2.17.1.1";
pub const JCEKS_PROTECTOR: &str = "1.3.6.1.4.1.42.2.19.1";

/// The digest that ends a store.
pub fn store_digest(content: &[u8], password: &str) -> [u8; 20] {
    let keyed = Sha1::new().chain_update(utf16(password)).chain_update("Mighty Aphrodite");
    keyed.chain_update(content).finalize().into()
}

/// Opens a JKS key: a salt, the key masked with a chain of SHA-1 digests, and a digest to check it by.
pub fn decrypt_jks(data: &[u8], password: &str) -> Option<Secret> {
    let (salt, rest) = data.split_first_chunk::<20>()?;
    let (masked, check) = rest.split_last_chunk::<20>()?;
    let keyed = Sha1::new().chain_update(utf16(password));
    let mut plain = Secret::new(masked.to_vec());
    let mut mask = *salt;
    for block in plain.chunks_mut(20) {
        mask = keyed.clone().chain_update(mask).finalize().into();
        block.iter_mut().zip(mask).for_each(|(byte, mask)| *byte ^= mask);
    }
    verify_slices_are_equal(&keyed.chain_update(&plain).finalize(), check).is_ok().then_some(plain)
}

/// Opens a JCEKS entry (`PBEWithMD5AndTripleDES`): each half of the salt yields half of the key and IV.
pub fn decrypt_jceks(
    parameters: Node<'_>,
    data: &[u8],
    password: &str,
    budget: &mut Budget,
) -> Result<Option<Secret>, KeyError> {
    let [salt, iterations] = parameters.fields()?;
    if salt.content.len() != 8 {
        return Err(Malformed.into());
    }
    let iterations = budget.iterations(iterations.count()?)?;
    let round = |previous: &[u8]| Md5::new().chain_update(previous).chain_update(password).finalize();
    let mut derived = Secret::new(Vec::with_capacity(32));
    for half in salt.content.chunks(4) {
        derived.extend((1..iterations).fold(round(half), |digest, _| round(&digest)));
    }
    Ok(BlockCipher::TripleDes.decrypt(&derived[..24], &derived[24..], data))
}
