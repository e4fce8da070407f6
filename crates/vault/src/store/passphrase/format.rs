//! The bytes of the passphrase store: Argon2id (RFC 9106) and AES-256-GCM.
//!
//! ```text
//! "KEYLOUPE" | version | memory KiB | passes | lanes | salt | nonce | ciphertext and tag | SHA-256
//!     8           4          4          4        4      16     12                            32
//! ```
//!
//! The cipher authenticates all that precedes the nonce. The closing digest adds no security: it tells a
//! damaged file from a wrong passphrase, which look alike to the cipher.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use argon2::{Algorithm, Argon2, Block, Params, Version};
use aws_lc_rs::aead::{AES_256_GCM, Aad, LessSafeKey, NONCE_LEN, Nonce, UnboundKey};
use aws_lc_rs::digest::{SHA256, digest};
use keyloupe_keys::random_bytes;
use secrecy::{ExposeSecret, SecretString};
use zeroize::Zeroizing;

use crate::secret::to_json;
use crate::{Result, VaultError};

const MAGIC: &[u8; 8] = b"KEYLOUPE";
const VERSION: u32 = 1;
const MAX_FILE_BYTES: usize = 64 * 1024 * 1024;
/// The second recommendation of RFC 9106 section 4.
const COST: Cost = Cost { memory_kib: 64 * 1024, passes: 3, lanes: 4 };
/// A file names its own cost, and must not be able to exhaust the machine.
const MAX_COST: Cost = Cost { memory_kib: 256 * 1024, passes: 10, lanes: 16 };

pub(super) type Entries = BTreeMap<String, SecretString>;

/// The key derived from a passphrase, with the settings that gave it.
#[derive(Clone)]
pub(super) struct FileKey {
    header: Header,
    bytes: Zeroizing<[u8; 32]>,
}

impl FileKey {
    /// The key for a new file.
    pub(super) fn fresh(passphrase: &SecretString) -> Result<Self> {
        Self::derive(Header { cost: COST, salt: random_bytes() }, passphrase)
    }

    /// The whole file for these entries.
    pub(super) fn seal(&self, entries: &Entries) -> Result<Vec<u8>> {
        let exposed: BTreeMap<_, _> =
            entries.iter().map(|(name, text)| (name, text.expose_secret())).collect();
        let mut body = to_json(&exposed)?;
        let (header, nonce) = (self.header.to_bytes(), random_bytes::<NONCE_LEN>());
        let tag = self
            .cipher()?
            .seal_in_place_separate_tag(Nonce::assume_unique_for_key(nonce), Aad::from(&header), &mut body)
            .map_err(failed)?;
        let mut file = [&header[..], &nonce, &body, tag.as_ref()].concat();
        file.extend_from_slice(digest(&SHA256, &file).as_ref());
        if file.len() > MAX_FILE_BYTES {
            let what = "The passphrase store";
            return Err(VaultError::TooLarge { what, bytes: file.len(), limit: MAX_FILE_BYTES });
        }
        Ok(file)
    }

    fn derive(header: Header, passphrase: &SecretString) -> Result<Self> {
        let Cost { memory_kib, passes, lanes } = header.cost;
        let params = Params::new(memory_kib, passes, lanes, Some(32)).map_err(failed)?;
        // The working memory gives away the key, so it is ours to wipe. A Vec would be wiped twice.
        let mut memory = Zeroizing::new(vec![Block::default(); params.block_count()].into_boxed_slice());
        let mut bytes = Zeroizing::new([0; 32]);
        let passphrase = passphrase.expose_secret().as_bytes();
        Argon2::new(Algorithm::Argon2id, Version::V0x13, params)
            .hash_password_into_with_memory(passphrase, &header.salt, &mut *bytes, &mut memory[..])
            .map_err(failed)?;
        Ok(Self { header, bytes })
    }

    fn cipher(&self) -> Result<LessSafeKey> {
        UnboundKey::new(&AES_256_GCM, &*self.bytes).map(LessSafeKey::new).map_err(failed)
    }
}

/// A store file that is whole and within the limits, not yet decrypted.
pub(super) struct SealedFile {
    path: PathBuf,
    header: Header,
    nonce: [u8; NONCE_LEN],
    ciphertext: Vec<u8>,
}

impl SealedFile {
    pub(super) fn read(path: &Path) -> Result<Self> {
        let mut bytes = Vec::new();
        match File::open(path).and_then(|file| file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)) {
            Ok(length) if length > MAX_FILE_BYTES => Err(damaged(path, "it is larger than 64 MiB")),
            Ok(_) => Self::parse(path, &bytes),
            Err(cause) if cause.kind() == ErrorKind::NotFound => {
                Err(VaultError::StoreFileMissing { path: path.to_owned() })
            }
            Err(cause) => Err(VaultError::io("read", path)(cause)),
        }
    }

    /// Derives the key, and proves it by decrypting.
    pub(super) fn unlock(&self, passphrase: &SecretString) -> Result<FileKey> {
        let key = FileKey::derive(self.header, passphrase)?;
        self.decrypt(&key)?.ok_or(VaultError::WrongPassphrase)?;
        Ok(key)
    }

    pub(super) fn is_for(&self, key: &FileKey) -> bool {
        self.header == key.header
    }

    /// Decrypts with a key that [`unlock`](Self::unlock) has proved.
    pub(super) fn open(&self, key: &FileKey) -> Result<Entries> {
        let plain = self.decrypt(key)?.ok_or_else(|| damaged(&self.path, "its contents were altered"))?;
        // A JSON error can quote its input, so it stays out of the message.
        serde_json::from_slice(&plain)
            .map_err(|_| damaged(&self.path, "its contents are not a list of entries"))
    }

    fn decrypt(&self, key: &FileKey) -> Result<Option<Zeroizing<Vec<u8>>>> {
        let mut buffer = Zeroizing::new(self.ciphertext.clone());
        let (nonce, aad) = (Nonce::assume_unique_for_key(self.nonce), Aad::from(self.header.to_bytes()));
        let Ok(plain) = key.cipher()?.open_in_place(nonce, aad, &mut buffer) else { return Ok(None) };
        let length = plain.len();
        buffer.truncate(length);
        Ok(Some(buffer))
    }

    fn parse(path: &Path, bytes: &[u8]) -> Result<Self> {
        let short = || damaged(path, "it is cut short");
        let mut rest =
            bytes.strip_prefix(MAGIC).ok_or_else(|| damaged(path, "it is not a Keyloupe store"))?;
        let found = take(&mut rest).map(u32::from_be_bytes).ok_or_else(short)?;
        if found > VERSION {
            let what = format!("The passphrase store {}", path.display());
            return Err(VaultError::NewerFormat { what, found, supported: VERSION });
        }
        let header = Header::parse(&mut rest).ok_or_else(short)?;
        let nonce = take(&mut rest).ok_or_else(short)?;
        let (ciphertext, sum) = rest.split_last_chunk::<32>().ok_or_else(short)?;
        if found != VERSION || digest(&SHA256, &bytes[..bytes.len() - sum.len()]).as_ref() != sum {
            return Err(damaged(path, "it does not match its checksum"));
        }
        if !header.cost.is_allowed() {
            let [asked, most] = [header.cost, MAX_COST]
                .map(|cost| format!("{} KiB, {} passes, {} lanes", cost.memory_kib, cost.passes, cost.lanes));
            let reason = format!("its Argon2 cost ({asked}) is outside the limits (at most {most})");
            return Err(damaged(path, &reason));
        }
        Ok(Self { path: path.to_owned(), header, nonce, ciphertext: ciphertext.to_vec() })
    }
}

#[derive(Clone, Copy, PartialEq)]
struct Header {
    cost: Cost,
    salt: [u8; 16],
}

impl Header {
    fn parse(rest: &mut &[u8]) -> Option<Self> {
        let mut number = || take(rest).map(u32::from_be_bytes);
        let cost = Cost { memory_kib: number()?, passes: number()?, lanes: number()? };
        Some(Self { cost, salt: take(rest)? })
    }

    fn to_bytes(self) -> Vec<u8> {
        let numbers =
            [VERSION, self.cost.memory_kib, self.cost.passes, self.cost.lanes].map(u32::to_be_bytes);
        [MAGIC, numbers.as_flattened(), &self.salt].concat()
    }
}

#[derive(Clone, Copy, PartialEq)]
struct Cost {
    memory_kib: u32,
    passes: u32,
    lanes: u32,
}

impl Cost {
    fn is_allowed(self) -> bool {
        (1..=MAX_COST.lanes).contains(&self.lanes)
            && (1..=MAX_COST.passes).contains(&self.passes)
            && (8 * self.lanes..=MAX_COST.memory_kib).contains(&self.memory_kib)
    }
}

fn take<const N: usize>(rest: &mut &[u8]) -> Option<[u8; N]> {
    let (first, after) = rest.split_first_chunk()?;
    *rest = after;
    Some(*first)
}

fn damaged(path: &Path, reason: &str) -> VaultError {
    VaultError::StoreFileDamaged { path: path.to_owned(), reason: reason.to_owned() }
}

fn failed(cause: impl std::fmt::Display) -> VaultError {
    VaultError::StoreFailed { reason: format!("its encryption could not run ({cause})") }
}
