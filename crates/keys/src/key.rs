//! Any key.

use crate::{KeyError, KeyType, PrivateKey, PublicKey, SharedSecret};

/// A public key, a key pair or a shared secret.
#[derive(Debug, Clone)]
pub enum Key {
    /// Can verify.
    Public(PublicKey),
    /// Can sign and verify.
    Private(PrivateKey),
    /// Can sign and verify HMACs.
    Secret(SharedSecret),
}

impl Key {
    /// Makes a new key pair or secret.
    pub fn generate(key_type: KeyType) -> Result<Self, KeyError> {
        match key_type {
            KeyType::Secret => Ok(Self::Secret(SharedSecret::generate())),
            other => PrivateKey::generate(other).map(Self::Private),
        }
    }

    /// The algorithm and size.
    pub fn key_type(&self) -> KeyType {
        self.public_key().map_or(KeyType::Secret, PublicKey::key_type)
    }

    /// The public half; a shared secret has none.
    pub fn public_key(&self) -> Option<&PublicKey> {
        match self {
            Self::Public(key) => Some(key),
            Self::Private(key) => Some(key.public_key()),
            Self::Secret(_) => None,
        }
    }

    /// Whether this holds anything that must be kept secret.
    pub fn is_secret(&self) -> bool {
        !matches!(self, Self::Public(_))
    }
}
