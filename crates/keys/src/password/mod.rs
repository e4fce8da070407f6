//! Encryption under a password, as key files use it.

mod block;
mod budget;
mod derive;
pub mod java;
mod mac;
mod scheme;

pub use block::BlockCipher;
pub use budget::{Budget, Cost};
pub use derive::openssl_pem_key;
pub use mac::{pkcs12_mac, pkcs12_mac_matches};
pub use scheme::{decrypt, encrypt};
use zeroize::Zeroizing;

use crate::KeyError;

/// Bytes that are wiped on drop.
pub type Secret = Zeroizing<Vec<u8>>;

pub fn zeroed(len: usize) -> Secret {
    Secret::new(vec![0; len])
}

/// Big-endian UTF-16, which is how Java and PKCS#12 hash a password.
pub fn utf16(text: &str) -> Secret {
    let mut bytes = Secret::new(Vec::with_capacity(2 * text.len() + 2));
    bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes));
    bytes
}

pub fn unsupported(scheme: &str) -> KeyError {
    KeyError::Unsupported(format!(
        "protected with {}, which is not supported. Have the program that wrote it use AES-256 and SHA-256",
        scheme.chars().take(40).collect::<String>()
    ))
}
