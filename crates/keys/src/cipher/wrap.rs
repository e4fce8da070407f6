//! AES key wrap (RFC 3394). aws-lc-rs lacks the 192-bit size, so all three come from `aes-kw`.

use aes_kw::{IV_LEN, KeyInit, KwAes128, KwAes192, KwAes256};

use super::{Wiped, zeros};
use crate::KeyError;

/// Wraps `key` under a key of 16, 24 or 32 bytes.
pub fn aes_wrap(wrapping: &[u8], key: &[u8]) -> Result<Vec<u8>, KeyError> {
    let mut out = vec![0; key.len() + IV_LEN];
    let done = match wrapping.len() {
        16 => KwAes128::new_from_slice(wrapping).is_ok_and(|aes| aes.wrap_key(key, &mut out).is_ok()),
        24 => KwAes192::new_from_slice(wrapping).is_ok_and(|aes| aes.wrap_key(key, &mut out).is_ok()),
        _ => KwAes256::new_from_slice(wrapping).is_ok_and(|aes| aes.wrap_key(key, &mut out).is_ok()),
    };
    done.then_some(out).ok_or(KeyError::Library("wrap a key"))
}

/// Unwraps a key, if `wrapping` is the key that wrapped it.
pub fn aes_unwrap(wrapping: &[u8], wrapped: &[u8]) -> Option<Wiped> {
    // The shortest key that can be wrapped has two blocks (RFC 3394 section 2).
    let mut out = zeros(wrapped.len().checked_sub(IV_LEN).filter(|len| *len >= 2 * IV_LEN)?);
    match wrapping.len() {
        16 => KwAes128::new_from_slice(wrapping).ok()?.unwrap_key(wrapped, &mut out).ok()?,
        24 => KwAes192::new_from_slice(wrapping).ok()?.unwrap_key(wrapped, &mut out).ok()?,
        _ => KwAes256::new_from_slice(wrapping).ok()?.unwrap_key(wrapped, &mut out).ok()?,
    };
    Some(out)
}
