//! The passphrase store's file and the keychain's records. The first byte says which layer the rest is; the
//! layers around it are made right, since no search would find a digest.
#![no_main]

use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

use argon2::{Algorithm, Argon2, Params, Version};
use aws_lc_rs::aead::{AES_256_GCM, Aad, LessSafeKey, Nonce, UnboundKey};
use aws_lc_rs::digest::{SHA256, digest};
use keyloupe_keys::{Key, KeyType};
use keyloupe_vault::{KeyRecord, MemoryStore, NewKey, Origin, SecretStore, Vault};

const PASSPHRASE: &str = "changeit";

struct Folder {
    home: PathBuf,
    keychain: Arc<MemoryStore>,
    vault: Vault,
    key: KeyRecord,
}

static ON_KEYCHAIN: LazyLock<Folder> = LazyLock::new(|| Folder::new("keychain"));
static ON_PASSPHRASE: LazyLock<Folder> = LazyLock::new(|| Folder::new("passphrase"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((layer, rest)) = bytes.split_first() else { return };
    let text = String::from_utf8_lossy(rest);
    match layer % 5 {
        0 => ON_KEYCHAIN.with_record(&text),
        1 => {
            let text = text.replace("$ID", &ON_KEYCHAIN.key.id.to_string());
            ON_KEYCHAIN.with_record(&format!("keyloupe/1 1 {} {text}", hex::encode(sha256(text.as_bytes()))));
        }
        2 => ON_PASSPHRASE.with_file(rest),
        3 if !is_slow(rest) => ON_PASSPHRASE.with_file(&[rest, &sha256(rest)].concat()),
        3 => {}
        _ => ON_PASSPHRASE.with_file(&sealed(text.replace("$ID", &ON_PASSPHRASE.key.id.to_string()))),
    }
});

impl Folder {
    fn new(store: &str) -> Self {
        let home = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("target/vaults").join(store);
        let _ = std::fs::remove_dir_all(&home);
        let keychain = Arc::new(MemoryStore::default());
        let vault = Vault::open_with_keychain(&home, keychain.clone()).unwrap();
        if store == "passphrase" {
            // A file that is already there is taken, and this one is cheap to open.
            std::fs::write(home.join("secrets.vault"), sealed("{}".into())).unwrap();
            vault.use_passphrase_store(&PASSPHRASE.into()).unwrap();
        }
        let key = Key::generate(KeyType::Ed25519).unwrap();
        vault.add_key(NewKey::new("bot", key, Origin::Generated), keyloupe_fuzz::NOW).unwrap();
        Self { home, keychain, key: vault.key_by_name("bot").unwrap(), vault }
    }

    /// Lines are the record's parts.
    fn with_record(&self, text: &str) {
        let first = format!("key-{}", self.key.id);
        for entry in self.keychain.entries().iter().filter(|entry| entry.starts_with(&first)) {
            self.keychain.delete(entry).unwrap();
        }
        for (number, part) in (1..).zip(text.split('\n')) {
            let entry = if number == 1 { first.clone() } else { format!("{first}.{number}") };
            self.keychain.set(&entry, "", part).unwrap();
        }
        self.load();
    }

    fn with_file(&self, bytes: &[u8]) {
        std::fs::write(self.home.join("secrets.vault"), bytes).unwrap();
        if self.vault.unlock(&PASSPHRASE.into()).is_ok() {
            self.load();
        }
    }

    /// No input holds this run's key, so whatever loads is another.
    fn load(&self) {
        assert!(self.vault.load(self.key.id).is_err());
    }
}

/// Whether the header asks for memory that is allowed, and too much to spend on one input.
fn is_slow(file: &[u8]) -> bool {
    let kib = file.get(12..16).map(|bytes| u32::from_be_bytes(bytes.try_into().unwrap()));
    kib.is_some_and(|kib| (257..=256 * 1024).contains(&kib))
}

/// The format of docs/storage.md, at the lowest cost.
fn sealed(plain: String) -> Vec<u8> {
    let (salt, nonce, mut key, mut body) = ([7; 16], [9; 12], [0; 32], plain.into_bytes());
    let header = [b"KEYLOUPE", [1, 8, 1, 1].map(u32::to_be_bytes).as_flattened(), &salt].concat();
    Argon2::new(Algorithm::Argon2id, Version::V0x13, Params::new(8, 1, 1, Some(32)).unwrap())
        .hash_password_into(PASSPHRASE.as_bytes(), &salt, &mut key)
        .unwrap();
    LessSafeKey::new(UnboundKey::new(&AES_256_GCM, &key).unwrap())
        .seal_in_place_append_tag(Nonce::assume_unique_for_key(nonce), Aad::from(&header), &mut body)
        .unwrap();
    let file = [&header[..], &nonce, &body].concat();
    [&file[..], &sha256(&file)].concat()
}

fn sha256(bytes: &[u8]) -> Vec<u8> {
    digest(&SHA256, bytes).as_ref().to_vec()
}
