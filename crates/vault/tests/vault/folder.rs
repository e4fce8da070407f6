//! The files of a data folder.

use std::fs;

use aws_lc_rs::digest::{SHA256, digest};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use keyloupe_vault::NewPod;
use rusqlite::Connection;

use crate::support::*;

#[test]
fn no_file_holds_a_secret_or_is_open_to_others() {
    for passphrase in ["", "a passphrase of some length"] {
        let (machine, pair, secret) = (Machine::new(), ed25519(), shared("a shared secret of some length"));
        let vault = machine.open();
        vault.offer_passphrase(passphrase.into());
        add(&vault, "pair", &pair);
        add(&vault, "shared", &secret);
        let pod = NewPod { name: "pod".into(), secret: Some("a proxy password".into()), ..NewPod::default() };
        vault.add_pod(pod).unwrap();

        let secrets = [
            bytes(&pair),
            // The seed, which follows a fixed PKCS#8 prefix.
            bytes(&pair)[16..48].to_vec(),
            bytes(&secret),
            digest(&SHA256, &bytes(&secret)).as_ref().to_vec(),
            b"a proxy password".to_vec(),
            b"a passphrase of some length".to_vec(),
        ];
        let forms = secrets.map(|raw| [STANDARD.encode(&raw).into(), hex::encode(&raw).into(), raw]);
        assert_eq!(machine.home().join("secrets.vault").exists(), !passphrase.is_empty());
        for path in machine.files() {
            let contents = fs::read(&path).unwrap();
            for form in forms.as_flattened() {
                assert!(!contents.windows(form.len()).any(|window| window == form), "found in {path:?}");
            }
        }

        #[cfg(unix)]
        {
            use std::os::unix::fs::PermissionsExt;
            let mode = |path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
            assert_eq!(mode(machine.home()), 0o700);
            assert!(machine.files().into_iter().all(|path| mode(path) == 0o600));
        }
    }
}

#[test]
fn a_newer_foreign_or_damaged_index_is_reported_and_left_alone() {
    let machine = Machine::new();
    add(&machine.open(), "bot", &ed25519());
    let path = machine.home().join("index.sqlite");
    let good = fs::read(&path).unwrap();
    let with_version = |version: i32| {
        Connection::open(&path).unwrap().pragma_update(None, "user_version", version).unwrap();
        fs::read(&path).unwrap()
    };
    let mut scribbled = good.clone();
    scribbled[good.len() - 4096..].fill(0x55);

    for (file, expected) in [
        (with_version(999), "vault.newer_format"),
        (with_version(0), "index.damaged"),
        (with_version(-1), "index.damaged"),
        (b"this is not a database".repeat(50), "index.damaged"),
        (good[..good.len() / 2].to_vec(), "index.damaged"),
        (scribbled, "index.damaged"),
    ] {
        fs::write(&path, &file).unwrap();
        assert_eq!(code(machine.try_open()), expected);
        assert!(fs::read(&path).unwrap() == file, "the index was changed");
    }
}

#[test]
fn settings_persist_and_cannot_reach_the_store_choice() {
    let (machine, key) = (Machine::new(), ed25519());
    let vault = machine.open();
    add(&vault, "bot", &key);
    assert_eq!(vault.setting("store").unwrap(), None);
    vault.set_setting("store", "one").unwrap();
    vault.set_setting("store", "passphrase").unwrap();

    let vault = machine.open();
    assert_eq!(vault.setting("store").unwrap().as_deref(), Some("passphrase"));
    assert_holds(&vault, "bot", &key);
}
