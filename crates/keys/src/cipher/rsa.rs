//! RSA encryption of one block (RFC 8017 section 7), with keys of 2048 to 8192 bits.

use aws_lc_rs::rsa::{
    OAEP_SHA1_MGF1SHA1, OAEP_SHA256_MGF1SHA256, OaepPrivateDecryptingKey, OaepPublicEncryptingKey,
    Pkcs1PrivateDecryptingKey, Pkcs1PublicEncryptingKey, PrivateDecryptingKey, PublicEncryptingKey,
};
use rsa::pkcs8::DecodePrivateKey;
use rsa::sha2::Sha256;
use rsa::traits::Decryptor;
use sha1::Sha1;

use super::{Wiped, random, zeros};
use crate::{KeyError, PrivateKey, PublicKey};

/// How a message is padded to the size of the key.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RsaPadding {
    /// PKCS#1 v1.5. Only [`rsa_unwrap_pkcs1`] decrypts it.
    Pkcs1,
    /// OAEP with SHA-1 throughout.
    OaepSha1,
    /// OAEP with SHA-256 throughout.
    OaepSha256,
    /// OAEP with SHA-256 but SHA-1 in MGF1. It is only decrypted, so that it can be recognised.
    OaepSha256MaskSha1,
}

impl RsaPadding {
    /// How many bytes of a block it takes.
    pub fn overhead(self) -> usize {
        match self {
            Self::Pkcs1 => 11,
            Self::OaepSha1 => 42,
            Self::OaepSha256 | Self::OaepSha256MaskSha1 => 66,
        }
    }
}

/// Encrypts a message that fits one block.
pub fn rsa_encrypt(key: &PublicKey, padding: RsaPadding, message: &[u8]) -> Result<Vec<u8>, KeyError> {
    if !key.key_type().is_rsa() {
        return Err(KeyError::WrongType { wanted: "RSA encryption", found: key.key_type() });
    }
    let key = PublicEncryptingKey::from_der(key.spki_der()).map_err(|_| {
        KeyError::Unsupported(format!("an {} key; encrypting needs 2048 to 8192 bits", key.key_type()))
    })?;
    let mut block = vec![0; key.key_size_bytes()];
    let mut oaep = |hashes| {
        OaepPublicEncryptingKey::new(key.clone())
            .is_ok_and(|key| key.encrypt(hashes, message, &mut block, None).is_ok())
    };
    let done = match padding {
        RsaPadding::OaepSha1 => oaep(&OAEP_SHA1_MGF1SHA1),
        RsaPadding::OaepSha256 => oaep(&OAEP_SHA256_MGF1SHA256),
        RsaPadding::OaepSha256MaskSha1 => false,
        RsaPadding::Pkcs1 => {
            Pkcs1PublicEncryptingKey::new(key).is_ok_and(|key| key.encrypt(message, &mut block).is_ok())
        }
    };
    done.then_some(block).ok_or(KeyError::Library("encrypt to this key"))
}

/// Decrypts one OAEP block.
pub fn rsa_decrypt(key: &PrivateKey, padding: RsaPadding, block: &[u8]) -> Option<Wiped> {
    let hashes = match padding {
        RsaPadding::Pkcs1 => return None,
        RsaPadding::OaepSha1 => &OAEP_SHA1_MGF1SHA1,
        RsaPadding::OaepSha256 => &OAEP_SHA256_MGF1SHA256,
        // aws-lc-rs offers no pair of different hashes.
        RsaPadding::OaepSha256MaskSha1 => {
            let key = rsa::PrivateKey::from_pkcs8_der(key.expose_pkcs8_der()).ok()?;
            return rsa::oaep::DecryptingKey::<Sha256, Sha1>::new(key).decrypt(block).ok().map(Wiped::new);
        }
    };
    let key = OaepPrivateDecryptingKey::new(decrypting_key(key)?).ok()?;
    let mut message = zeros(key.min_output_size());
    let len = key.decrypt(hashes, block, &mut message, None).ok()?.len();
    message.truncate(len);
    Some(message)
}

/// Decrypts a key of `len` bytes. Bad padding or another length gives a random key instead, so that the
/// caller cannot tell either from a wrong key (RFC 7516 section 11.5).
pub fn rsa_unwrap_pkcs1(key: &PrivateKey, block: &[u8], len: usize) -> Wiped {
    let mut result = random(len);
    let Some(key) = decrypting_key(key).and_then(|key| Pkcs1PrivateDecryptingKey::new(key).ok()) else {
        return result;
    };
    let mut message = zeros(key.min_output_size());
    let fits = key.decrypt(block, &mut message).is_ok_and(|message| message.len() == len);
    let keep = u8::from(fits).wrapping_neg();
    result.iter_mut().zip(message.iter()).for_each(|(byte, real)| *byte = (*byte & !keep) | (real & keep));
    result
}

fn decrypting_key(key: &PrivateKey) -> Option<PrivateDecryptingKey> {
    PrivateDecryptingKey::from_pkcs8(key.expose_pkcs8_der()).ok()
}
