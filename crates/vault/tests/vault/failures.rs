//! A keychain that is shut, loses things, or fails in mid-write.

use keyloupe_vault::{SecretStore, StoreState, VaultError};
use secrecy::ExposeSecret;

use crate::support::*;

#[test]
fn a_fault_at_any_write_loses_nothing_and_lists_nothing_unusable() {
    let faults = [
        (Fault::Refuse, "store.failed"),
        (Fault::Corrupt, "store.write_not_kept"),
        (Fault::Forget, "store.write_not_kept"),
        (Fault::Lock, "store.locked"),
    ];
    let machine = Machine::new();
    let vault = machine.open();
    let kept = add(&vault, "kept", &long(1));
    for (fault, expected) in faults {
        for good_writes in 0..3 {
            for rotating in [false, true] {
                let entries = machine.keychain.inner.entries();
                machine.keychain.script().fault = Some((good_writes, fault));
                let outcome = match rotating {
                    true => code(vault.rotate(kept.id, long(2), 60, NOW)),
                    false => code(try_add(&vault, "new", &long(2))),
                };
                assert_eq!(outcome, expected, "{fault:?} after {good_writes} writes");

                machine.keychain.script().shut = None;
                assert_eq!(vault.keys().unwrap(), std::slice::from_ref(&kept));
                assert_holds(&vault, "kept", &long(1));
                if !matches!(fault, Fault::Lock) {
                    assert_eq!(machine.keychain.inner.entries(), entries, "{fault:?} after {good_writes}");
                }
            }
        }
    }
    add(&vault, "new", &long(2));
    assert_holds(&vault, "new", &long(2));
}

#[test]
fn a_shut_keychain_is_reported_as_such_and_nothing_is_deleted() {
    let states: [(fn() -> VaultError, _, _); 4] = [
        (|| VaultError::Locked, "store.locked", StoreState::Locked),
        (|| VaultError::PromptDismissed, "store.prompt_dismissed", StoreState::Locked),
        (
            || VaultError::Unavailable { reason: "no bus".into() },
            "store.unavailable",
            StoreState::Unavailable,
        ),
        (|| VaultError::NoDefaultCollection, "store.no_default_collection", StoreState::Unavailable),
    ];
    let (machine, key) = (Machine::new(), ed25519());
    let vault = machine.open();
    let id = add(&vault, "bot", &key).id;
    for (error, expected, state) in states {
        machine.keychain.script().shut = Some(error);
        assert_eq!(code(vault.load(id)), expected);
        assert_eq!(code(vault.delete_key(id)), expected);
        assert_eq!(code(try_add(&vault, "new", &ed25519())), expected);
        let status = vault.store_status().unwrap();
        assert_eq!((status.state, status.code.as_deref()), (state, Some(expected)));
    }
    machine.keychain.script().shut = None;
    assert_holds(&vault, "bot", &key);
    assert!(!machine.home().join("secrets.vault").exists());
}

#[test]
fn missing_damaged_and_newer_entries_are_told_apart_and_can_be_deleted() {
    let cases = [
        ("", None, "store.entry_missing"),
        (".2", None, "store.entry_damaged"),
        (".3", Some("AAAA"), "store.entry_damaged"),
        ("", Some("something else"), "store.entry_damaged"),
        ("", Some("keyloupe/1 99999999999 00 x"), "store.entry_damaged"),
        ("", Some("keyloupe/2 anything"), "vault.newer_format"),
    ];
    let machine = Machine::new();
    let (vault, store) = (machine.open(), &machine.keychain.inner);
    for (part, text, expected) in cases {
        let id = add(&vault, "bot", &long(1)).id;
        let entry = format!("key-{id}{part}");
        text.map_or_else(|| store.delete(&entry), |text| store.set(&entry, "", text)).unwrap();
        assert_eq!(code(vault.load(id)), expected, "{text:?}");
        vault.delete_key(id).unwrap();
        assert!(store.entries().is_empty(), "{text:?}");
    }
}

#[test]
fn another_keys_entry_is_not_accepted() {
    let machine = Machine::new();
    let (vault, store) = (machine.open(), &machine.keychain.inner);
    let [one, two] = ["one", "two"].map(|name| add(&vault, name, &shared(name)).id);
    let text = store.get(&format!("key-{one}")).unwrap().unwrap();
    store.set(&format!("key-{two}"), "", text.expose_secret()).unwrap();
    assert_eq!(code(vault.load(two)), "store.entry_damaged");
}

#[test]
fn a_secret_that_outlives_its_key_is_reported() {
    let machine = Machine::new();
    let vault = machine.open();
    let id = add(&vault, "bot", &ed25519()).id;
    machine.keychain.script().refuse_deletes = true;
    assert_eq!(code(vault.delete_key(id)), "store.secret_left_behind");
    assert!(vault.keys().unwrap().is_empty());
}

#[test]
fn a_record_describes_its_key_without_the_index() {
    let machine = Machine::new();
    let id = add(&machine.open(), "bot", &shared("abc")).id;
    let text = machine.keychain.inner.get(&format!("key-{id}")).unwrap().unwrap();
    let fields: Vec<_> = text.expose_secret().splitn(4, ' ').collect();
    assert_eq!(fields[..2], ["keyloupe/1", "1"]);
    let expected = serde_json::json!({
        "kind": "key", "id": id, "name": "bot", "key_type": "secret", "created_at": NOW,
        "origin": "imported", "lineage": id, "secret": "YWJj",
    });
    assert_eq!(serde_json::from_str::<serde_json::Value>(fields[3]).unwrap(), expected);
}

#[test]
fn an_oversized_secret_is_refused_before_any_write() {
    let machine = Machine::new();
    assert_eq!(code(try_add(&machine.open(), "big", &shared(&"x".repeat(200_000)))), "store.too_large");
    assert!(machine.keychain.inner.entries().is_empty());
}
