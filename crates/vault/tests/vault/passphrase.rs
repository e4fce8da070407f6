//! The passphrase store, and how a folder comes to use it.

use std::fs;

use aws_lc_rs::digest::{SHA256, digest};
use keyloupe_vault::{StoreKind, StoreState, Vault, VaultError};

use crate::support::*;

const RIGHT: &str = "correct horse battery staple";

fn offered(machine: &Machine, passphrase: &str) -> Vault {
    let vault = machine.open();
    vault.offer_passphrase(passphrase.into());
    vault
}

fn status(vault: &Vault) -> (StoreKind, StoreState, bool) {
    let status = vault.store_status().expect("a status");
    (status.kind, status.state, status.chosen)
}

#[test]
fn it_is_chosen_only_on_request_and_opens_only_with_its_passphrase() {
    let (machine, key) = (Machine::new(), ed25519());
    machine.keychain.script().shut = Some(|| VaultError::Unavailable { reason: "no bus".into() });
    let vault = machine.open();
    assert_eq!(code(try_add(&vault, "bot", &key)), "store.unavailable");
    assert_eq!(status(&vault), (StoreKind::Keychain, StoreState::Unavailable, false));
    assert_eq!(code(vault.unlock(&RIGHT.into())), "store.not_passphrase");
    assert_eq!(code(vault.use_passphrase_store(&"".into())), "store.empty_passphrase");
    vault.use_passphrase_store(&RIGHT.into()).unwrap();
    let id = add(&vault, "bot", &key).id;

    let vault = machine.open();
    assert_eq!(status(&vault), (StoreKind::Passphrase, StoreState::Locked, true));
    assert_eq!(code(vault.delete_key(id)), "store.passphrase_required");
    assert_eq!(code(vault.unlock(&"wrong".into())), "store.wrong_passphrase");
    assert_eq!(code(vault.use_passphrase_store(&"wrong".into())), "store.wrong_passphrase");
    vault.unlock(&RIGHT.into()).unwrap();
    assert_eq!(status(&vault).1, StoreState::Ready);
    assert_holds(&vault, "bot", &key);
    vault.lock();
    assert_eq!(code(vault.load(id)), "store.passphrase_required");
}

#[test]
fn an_offered_passphrase_is_used_only_when_a_secret_is_needed() {
    let (machine, key) = (Machine::new(), ed25519());
    let vault = offered(&machine, RIGHT);
    assert_eq!(status(&vault), (StoreKind::Passphrase, StoreState::Ready, false));
    assert!(!machine.home().join("secrets.vault").exists());
    let id = add(&vault, "bot", &key).id;
    assert_holds(&offered(&machine, RIGHT), "bot", &key);

    let vault = offered(&machine, "wrong");
    assert_eq!(vault.keys().unwrap().len(), 1);
    assert_eq!(code(vault.load(id)), "store.wrong_passphrase");
    assert_eq!(code(try_add(&vault, "new", &ed25519())), "store.wrong_passphrase");
    assert_eq!(status(&vault).1, StoreState::Locked);
    assert_eq!(machine.keychain.script().calls, 0);
}

#[test]
fn a_folder_with_secrets_in_the_keychain_stays_there() {
    let machine = Machine::new();
    let first = add(&machine.open(), "first", &ed25519()).id;
    let vault = offered(&machine, RIGHT);
    let second = add(&vault, "second", &ed25519()).id;
    assert_eq!(machine.keychain.inner.entries().len(), 2);
    assert!(!vault.store_status().unwrap().can_use_passphrase);
    assert_eq!(code(vault.use_passphrase_store(&RIGHT.into())), "store.keychain_in_use");

    vault.delete_key(first).unwrap();
    vault.delete_key(second).unwrap();
    vault.use_passphrase_store(&RIGHT.into()).unwrap();
    assert_eq!(status(&vault), (StoreKind::Passphrase, StoreState::Ready, true));
}

#[test]
fn a_damaged_newer_or_costly_file_is_reported_and_left_alone() {
    let machine = Machine::new();
    let vault = offered(&machine, RIGHT);
    add(&vault, "bot", &ed25519());
    let path = machine.home().join("secrets.vault");
    let good = fs::read(&path).unwrap();
    let edited = |at: usize, number: u32| {
        let mut file = good[..good.len() - 32].to_vec();
        file[at..at + 4].copy_from_slice(&number.to_be_bytes());
        [&file, digest(&SHA256, &file).as_ref()].concat()
    };

    let mut cases = vec![(edited(8, 2), "vault.newer_format")];
    let costs = [(12, u32::MAX), (12, 0), (16, u32::MAX), (16, 0), (20, u32::MAX), (20, 0)];
    cases.extend(costs.map(|(at, number)| (edited(at, number), "store.file_damaged")));
    cases.extend((0..good.len()).step_by(7).map(|length| (good[..length].to_vec(), "store.file_damaged")));
    for at in (12..good.len()).step_by(7) {
        let mut flipped = good.clone();
        flipped[at] ^= 1;
        cases.push((flipped, "store.file_damaged"));
    }
    for (file, expected) in cases {
        fs::write(&path, &file).unwrap();
        assert_eq!(code(try_add(&vault, "new", &ed25519())), expected);
        assert_eq!(code(vault.use_passphrase_store(&RIGHT.into())), expected);
        assert_eq!(fs::read(&path).unwrap(), file);
    }

    // With the checksum mended, it is the cipher that notices.
    fs::write(&path, edited(60, 0)).unwrap();
    assert_eq!(code(try_add(&vault, "new", &ed25519())), "store.file_damaged");

    fs::remove_file(&path).unwrap();
    assert_eq!(code(vault.use_passphrase_store(&RIGHT.into())), "store.file_missing");
    assert!(!path.exists());
}

#[test]
fn a_lost_index_does_not_cost_the_store_file() {
    let machine = Machine::new();
    add(&offered(&machine, RIGHT), "bot", &ed25519());
    fs::remove_file(machine.home().join("index.sqlite")).unwrap();
    assert_eq!(code(try_add(&offered(&machine, "another"), "new", &ed25519())), "store.wrong_passphrase");
}

#[test]
fn vaults_that_start_and_write_at_once_lose_nothing() {
    let machine = Machine::new();
    std::thread::scope(|scope| {
        for writer in 0..3 {
            let machine = &machine;
            scope.spawn(move || {
                let vault = offered(machine, RIGHT);
                for name in (0..5).map(|number| format!("{writer}-{number}")) {
                    add(&vault, &name, &shared(&name));
                }
            });
        }
    });
    let vault = offered(&machine, RIGHT);
    let keys = vault.keys().unwrap();
    assert_eq!(keys.len(), 15);
    for key in keys {
        assert_holds(&vault, &key.name, &shared(&key.name));
    }
}
