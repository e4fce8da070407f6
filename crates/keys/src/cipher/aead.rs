//! Authenticated encryption with AES.

use aws_lc_rs::aead::{self, Aad, LessSafeKey, Nonce, UnboundKey};
use aws_lc_rs::cipher::{
    self, DecryptionContext, EncryptionContext, PaddedBlockDecryptingKey, PaddedBlockEncryptingKey,
    UnboundCipherKey,
};
use aws_lc_rs::iv::FixedLength;
use aws_lc_rs::{constant_time, hmac};

use super::Wiped;
use crate::{Hash, KeyError};

/// A cipher that also proves that nothing was changed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Aead {
    /// AES-GCM with a 96-bit IV and a 128-bit tag.
    Gcm {
        /// The length of the key in bytes.
        key_len: usize,
    },
    /// AES-CBC, then an HMAC cut in half; each takes half of the key (RFC 7518 section 5.2).
    CbcHmac(Hash),
}

/// What encrypting gives.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sealed {
    /// The encrypted bytes.
    pub ciphertext: Vec<u8>,
    /// The authentication tag.
    pub tag: Vec<u8>,
}

impl Aead {
    /// The length of its key in bytes.
    pub fn key_len(self) -> usize {
        match self {
            Self::Gcm { key_len } => key_len,
            Self::CbcHmac(hash) => hash.output_len(),
        }
    }

    /// The length of its IV in bytes.
    pub fn iv_len(self) -> usize {
        if matches!(self, Self::Gcm { .. }) { 12 } else { 16 }
    }

    /// The length of its tag in bytes.
    pub fn tag_len(self) -> usize {
        if matches!(self, Self::Gcm { .. }) { 16 } else { self.key_len() / 2 }
    }

    /// Encrypts. `iv` must never be used twice with one key.
    pub fn seal(self, key: &[u8], iv: &[u8], aad: &[u8], plaintext: &[u8]) -> Result<Sealed, KeyError> {
        let seal = || {
            let mut ciphertext = Vec::with_capacity(plaintext.len() + 16);
            ciphertext.extend_from_slice(plaintext);
            let tag = match self {
                Self::Gcm { .. } => {
                    let nonce = Nonce::try_assume_unique_for_key(iv).ok()?;
                    let tag =
                        gcm_key(key)?.seal_in_place_separate_tag(nonce, Aad::from(aad), &mut ciphertext);
                    tag.ok()?.as_ref().to_vec()
                }
                Self::CbcHmac(hash) => {
                    let context = EncryptionContext::Iv128(FixedLength::try_from(iv).ok()?);
                    let cbc = PaddedBlockEncryptingKey::cbc_pkcs7(cbc_key(key)?).ok()?;
                    cbc.less_safe_encrypt(&mut ciphertext, context).ok()?;
                    cbc_tag(hash, key, iv, aad, &ciphertext)
                }
            };
            Some(Sealed { ciphertext, tag })
        };
        (key.len() == self.key_len()).then(seal).flatten().ok_or(KeyError::Library("encrypt with this key"))
    }

    /// Decrypts, if the key is right and nothing was changed. A shortened tag is refused.
    pub fn open(self, key: &[u8], iv: &[u8], aad: &[u8], ciphertext: &[u8], tag: &[u8]) -> Option<Wiped> {
        if key.len() != self.key_len() || tag.len() != self.tag_len() {
            return None;
        }
        let mut buffer;
        let len = match self {
            Self::Gcm { .. } => {
                buffer = Wiped::new([ciphertext, tag].concat());
                let nonce = Nonce::try_assume_unique_for_key(iv).ok()?;
                gcm_key(key)?.open_in_place(nonce, Aad::from(aad), &mut buffer).ok()?.len()
            }
            Self::CbcHmac(hash) => {
                // The tag comes first, so that the padding of forged text is never looked at.
                constant_time::verify_slices_are_equal(&cbc_tag(hash, key, iv, aad, ciphertext), tag).ok()?;
                buffer = Wiped::new(ciphertext.to_vec());
                let context = DecryptionContext::Iv128(FixedLength::try_from(iv).ok()?);
                let cbc = PaddedBlockDecryptingKey::cbc_pkcs7(cbc_key(key)?).ok()?;
                cbc.decrypt(&mut buffer, context).ok()?.len()
            }
        };
        buffer.truncate(len);
        Some(buffer)
    }
}

fn gcm_key(key: &[u8]) -> Option<LessSafeKey> {
    let sizes = [&aead::AES_128_GCM, &aead::AES_192_GCM, &aead::AES_256_GCM];
    let algorithm = sizes.into_iter().find(|algorithm| algorithm.key_len() == key.len())?;
    UnboundKey::new(algorithm, key).ok().map(LessSafeKey::new)
}

fn cbc_key(key: &[u8]) -> Option<UnboundCipherKey> {
    let half = &key[key.len() / 2..];
    let algorithm = match half.len() {
        16 => &cipher::AES_128,
        24 => &cipher::AES_192,
        _ => &cipher::AES_256,
    };
    UnboundCipherKey::new(algorithm, half).ok()
}

fn cbc_tag(hash: Hash, key: &[u8], iv: &[u8], aad: &[u8], ciphertext: &[u8]) -> Vec<u8> {
    let mut mac = hmac::Context::with_key(&hmac::Key::new(hash.hmac(), &key[..key.len() / 2]));
    [aad, iv, ciphertext, &(8 * aad.len() as u64).to_be_bytes()].iter().for_each(|part| mac.update(part));
    mac.sign().as_ref()[..hash.output_len() / 2].to_vec()
}
