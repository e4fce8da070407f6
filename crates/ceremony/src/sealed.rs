//! The sealed key: encrypted PKCS#8, whose password is the lower-case hex of the secret that the shares hold.

use std::path::Path;

use keyloupe_keys::{Key, KeyError, Passwords, PrivateKey, random_bytes};
use secrecy::SecretString;
use zeroize::Zeroizing;

use crate::slip39::{self, Collection, Share};
use crate::{Error, Recovered, Result, Transcript, bundle, files};

/// How many words a ceremony's share has.
pub const SHARE_WORDS: usize = 33;

/// A key that only enough shares open.
#[derive(Debug, Clone)]
pub struct SealedKey {
    pub(crate) pem: Vec<u8>,
    transcript: Option<Transcript>,
}

impl SealedKey {
    /// Reads a sealed key, and the transcript beside it if that is whole and names this very file.
    pub fn load(path: &Path) -> Result<Self> {
        let pem = files::read(path)?;
        if !matches!(keyloupe_keys::read(&pem, &Passwords::default()), Err(KeyError::PasswordNeeded(_))) {
            return Err(Error::NotSealed(path.into()));
        }
        let folder = path.canonicalize().ok().and_then(|path| Some(path.parent()?.parent()?.join("public")));
        let transcript =
            folder.and_then(|folder| bundle::read_transcript(&folder).ok()).map(|(read, _)| read);
        let transcript = transcript.filter(|transcript| transcript.sealed_sha256 == files::sha256(&pem));
        Ok(Self { pem: pem.to_vec(), transcript })
    }

    /// The record of the ceremony that sealed it, if that was found.
    pub fn transcript(&self) -> Option<&Transcript> {
        self.transcript.as_ref()
    }

    /// An empty collection for its shares.
    pub fn collection(&self) -> Collection {
        Collection::of_set(self.transcript.as_ref().map(|transcript| transcript.share_set))
    }

    /// Opens the key, in memory.
    pub fn open(&self, shares: &Collection) -> Result<Recovered> {
        let passwords = Passwords { file: Some(password(&shares.combine(b"")?)), key: None };
        match keyloupe_keys::read(&self.pem, &passwords).map(|mut file| file.entries.pop().map(|it| it.key)) {
            Ok(Some(Key::Private(key))) => Ok(Recovered { key, sealed_sha256: files::sha256(&self.pem) }),
            Ok(_) | Err(KeyError::WrongPassword(_)) => Err(Error::DoesNotOpen),
            Err(other) => Err(other.into()),
        }
    }

    pub(crate) fn seal(key: &PrivateKey, threshold: usize, count: usize) -> Result<(Self, Vec<Share>)> {
        let secret = Zeroizing::new(random_bytes::<32>());
        let shares = slip39::split(&*secret, threshold, count)?;
        let pem = key.to_encrypted_pkcs8_pem(&password(&*secret))?.into_bytes();
        Ok((Self { pem, transcript: None }, shares))
    }
}

fn password(secret: &[u8]) -> SecretString {
    Zeroizing::new(hex::encode(secret)).as_str().into()
}
