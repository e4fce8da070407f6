//! Folders of key files with a manifest of passwords and fingerprints.

use std::fs;
use std::path::{Path, PathBuf};

use keyloupe_keys::{Key, read};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{RngSeed, TestRunner};

use crate::peers::*;

/// Checks every row, and returns each file's bytes and password.
fn check(folder: &Path) -> Vec<(Vec<u8>, String)> {
    let manifest = fs::read_to_string(folder.join("manifest.tsv")).unwrap();
    let rows = manifest.lines().skip(1).map(|row| {
        let [name, password, expected] = *row.split('\t').collect::<Vec<_>>().first_chunk().unwrap();
        let bytes = fs::read(folder.join(name)).unwrap();
        let file = open(&bytes, password).unwrap_or_else(|error| panic!("{name}: {error}"));
        let keys = file.entries.iter().filter_map(|entry| entry.key.public_key());
        let found: Vec<String> = keys.map(|key| key.fingerprint().to_string()).collect();
        assert_eq!(found.join(","), expected, "{name}");
        assert_eq!(file.locked.is_some(), name.contains("custom_entry_passwords"), "{name}");
        (bytes, password.to_owned())
    });
    rows.collect()
}

#[test]
fn the_files_that_people_bring_are_read_and_damage_to_them_is_survived() {
    let shell = Shell::new();
    shell.write("make-keyfiles", include_str!("../make-keyfiles"));
    shell.run("bash make-keyfiles files");
    let files = check(&shell.path().join("files"));
    assert_eq!(files.len(), 42);

    let rng_seed = RngSeed::Fixed(7292);
    let config = ProptestConfig { cases: 2000, rng_seed, failure_persistence: None, ..Default::default() };
    let damage = (any::<Index>(), any::<Index>(), any::<Option<u8>>());
    let outcome = TestRunner::new(config).run(&damage, |(file, at, byte)| {
        let (whole, password) = file.get(&files);
        let mut bytes = whole.clone();
        match byte {
            Some(byte) => *at.get_mut(&mut bytes) = byte,
            None => bytes.truncate(at.index(whole.len())),
        }
        let original = open_one(whole, password);
        if let Ok(store) = keyloupe_keys::read_truststore(&bytes, &Default::default()) {
            prop_assert!(!store.entries.is_empty());
        }
        // A changed public key is just another key, but a private key must be whole or refused. An Ed25519
        // file is the exception: it holds the seed alone, with nothing to check it against.
        for entry in open(&bytes, password).into_iter().flat_map(|file| file.entries) {
            if entry.key.is_secret() && entry.key.key_type().id() != "ed25519" {
                prop_assert_eq!(entry.key.public_key(), original.key.public_key());
            }
        }
        Ok(())
    });
    outcome.unwrap();
}

#[test]
#[ignore = "needs KEYLOUPE_CONFORMANCE_DIR"]
fn other_projects_files_are_read() {
    let folder = std::env::var_os("KEYLOUPE_CONFORMANCE_DIR").expect("KEYLOUPE_CONFORMANCE_DIR is set");
    let folder = PathBuf::from(folder).join("keyfiles");
    assert!(!check(&folder).is_empty());
    for kind in ["jks", "jceks"] {
        let bytes = fs::read(folder.join(format!("java/custom_entry_passwords.{kind}"))).unwrap();
        let file = read(&bytes, &passwords("store_password", "private_password")).unwrap();
        assert_eq!(file.entries.iter().filter(|entry| matches!(entry.key, Key::Private(_))).count(), 1);
    }
}
