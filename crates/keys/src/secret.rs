//! Shared secrets and randomness.

use std::fmt;

use aws_lc_rs::{constant_time, hmac, rand};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use zeroize::Zeroizing;

use crate::Hash;

/// The bytes of an HMAC or AES key. Wiped on drop; never printed or serialised.
#[derive(Clone)]
pub struct SharedSecret(Zeroizing<Vec<u8>>);

impl SharedSecret {
    /// Takes the bytes as they are.
    pub fn new(bytes: Vec<u8>) -> Self {
        Self(Zeroizing::new(bytes))
    }

    /// Makes 64 characters of text from 384 random bits. Services take a secret as text, and using the
    /// text itself as the key leaves no room for the two sides to decode it differently.
    pub fn generate() -> Self {
        Self::new(URL_SAFE_NO_PAD.encode(Zeroizing::new(random_bytes::<48>()).as_slice()).into_bytes())
    }

    /// The secret's bytes.
    pub fn expose(&self) -> &[u8] {
        &self.0
    }

    /// The HMAC of `message`.
    pub fn mac(&self, hash: Hash, message: &[u8]) -> Vec<u8> {
        hmac::sign(&hmac::Key::new(hash.hmac(), &self.0), message).as_ref().to_vec()
    }

    /// Checks an HMAC in constant time.
    pub fn verify_mac(&self, hash: Hash, message: &[u8], tag: &[u8]) -> bool {
        hmac::verify(&hmac::Key::new(hash.hmac(), &self.0), message, tag).is_ok()
    }
}

impl PartialEq for SharedSecret {
    fn eq(&self, other: &Self) -> bool {
        constant_time::verify_slices_are_equal(&self.0, &other.0).is_ok()
    }
}

impl Eq for SharedSecret {}

impl fmt::Debug for SharedSecret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("SharedSecret(..)")
    }
}

/// Random bytes fit for keys.
pub fn random_bytes<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    // AWS-LC aborts the process rather than return without entropy, so this cannot be an error.
    rand::fill(&mut bytes).expect("the system's random source works");
    bytes
}
