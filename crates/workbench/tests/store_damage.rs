//! Damage to what a store holds gives an error, never a panic or another key. The seed is fixed.
#![allow(clippy::unwrap_used, reason = "a test's helper fails by panicking")]

use std::fs;
use std::sync::Arc;

use keyloupe_keys::{Key, KeyType};
use keyloupe_vault::{KeyRecord, MemoryStore, NewKey, Origin, SecretStore, Vault};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{RngSeed, TestRunner};
use secrecy::ExposeSecret;

fn add_key(vault: &Vault) -> KeyRecord {
    let key = Key::generate(KeyType::Ed25519).unwrap();
    vault.add_key(NewKey::new("bot", key, Origin::Generated), 1_800_000_000).unwrap();
    vault.key_by_name("bot").unwrap()
}

/// Has `store` put `whole` back with one byte changed, or cut short, and expects the key not to load.
fn assert_damage_is_noticed(vault: &Vault, key: &KeyRecord, whole: &[u8], store: impl Fn(&[u8])) {
    let config =
        ProptestConfig { rng_seed: RngSeed::Fixed(9106), failure_persistence: None, ..Default::default() };
    let damage = (any::<Index>(), prop::option::of(1..128u8));
    let outcome = TestRunner::new(config).run(&damage, |(at, flip)| {
        let mut bytes = whole.to_vec();
        match flip {
            Some(flip) => *at.get_mut(&mut bytes) ^= flip,
            None => bytes.truncate(at.index(whole.len())),
        }
        store(&bytes);
        prop_assert!(vault.load(key.id).is_err());
        Ok(())
    });
    outcome.unwrap();
    store(whole);
    assert_eq!(vault.load(key.id).unwrap().public_key(), key.public_key.as_ref());
}

#[test]
fn a_damaged_keychain_record_is_refused() {
    let (home, keychain) = (tempfile::tempdir().unwrap(), Arc::new(MemoryStore::default()));
    let vault = Vault::open_with_keychain(&home, keychain.clone()).unwrap();
    let key = add_key(&vault);
    let entry = format!("key-{}", key.id);
    let record = keychain.get(&entry).unwrap().unwrap();
    assert_damage_is_noticed(&vault, &key, record.expose_secret().as_bytes(), |bytes| {
        keychain.set(&entry, "", str::from_utf8(bytes).unwrap()).unwrap();
    });
}

#[test]
fn a_damaged_passphrase_store_is_refused() {
    let home = tempfile::tempdir().unwrap();
    let vault = Vault::open_with_keychain(&home, Arc::new(MemoryStore::default())).unwrap();
    vault.use_passphrase_store(&"correct horse".into()).unwrap();
    let (key, path) = (add_key(&vault), home.path().join("secrets.vault"));
    assert_damage_is_noticed(&vault, &key, &fs::read(&path).unwrap(), |bytes| {
        fs::write(&path, bytes).unwrap()
    });
}
