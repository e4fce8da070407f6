//! Adding, naming, rotating and deleting keys.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use keyloupe_keys::{Key, KeyType};
use keyloupe_vault::{KeyId, KeyState, MAX_NAME_CHARS, NewKey, Origin, Vault, VaultError};

use crate::support::*;

#[test]
fn an_rsa_4096_key_round_trips_through_a_capped_store_of_utf8() {
    let (machine, key) = (Machine::new(), generate(KeyType::Rsa { bits: 4096 }));
    // Neither plain way of storing the key would get in.
    assert_eq!(FakeKeychain::objection(&bytes(&key)), Some("not UTF-8"));
    assert_eq!(FakeKeychain::objection(STANDARD.encode(bytes(&key)).as_bytes()), Some("over the cap"));

    let name = "🔑".repeat(MAX_NAME_CHARS);
    let record = add(&machine.open(), &name, &key);
    assert_eq!(machine.keychain.inner.entries().len(), 3);

    let vault = machine.open();
    assert_eq!(vault.keys().unwrap(), std::slice::from_ref(&record));
    assert_holds(&vault, &name, &key);
    vault.delete_key(record.id).unwrap();
    assert!(machine.keychain.inner.entries().is_empty());
    assert_eq!(code(vault.load(record.id)), "key.not_found");
}

#[test]
fn every_other_type_round_trips() {
    use KeyType::*;
    let machine = Machine::new();
    for key_type in [P256, P384, P521, Ed25519, X25519, Secret] {
        let key = generate(key_type);
        add(&machine.open(), &key_type.id(), &key);
        assert_eq!(machine.open().key_by_name(&key_type.id()).unwrap().key_type, key_type);
        assert_holds(&machine.open(), &key_type.id(), &key);
    }
}

#[test]
fn looking_up_and_public_keys_never_open_the_store() {
    let (machine, key) = (Machine::new(), ed25519());
    let record = add(&machine.open(), "bot", &key);
    machine.keychain.script().calls = 0;

    let vault = machine.open();
    assert_eq!(vault.key_by_fingerprint(public(&key).fingerprint()).unwrap(), Some(record.clone()));
    assert_eq!(vault.key(record.id.to_string().parse().unwrap()).unwrap(), record);
    vault.rename_key(record.id, "robot").unwrap();
    let theirs = Key::Public(public(&ed25519()));
    let id = add(&vault, "theirs", &theirs).id;
    assert_holds(&vault, "theirs", &theirs);
    vault.delete_key(id).unwrap();
    assert_eq!(vault.keys().unwrap().len(), 1);
    assert_eq!(machine.keychain.script().calls, 0);
}

#[test]
fn a_duplicate_names_the_existing_key() {
    let (vault, pair, secret) = (Vault::in_memory().unwrap(), ed25519(), shared("hunter2"));
    add(&vault, "pair", &pair);
    add(&vault, "secret", &secret);
    for (again, existing) in [(Key::Public(public(&pair)), "pair"), (pair, "pair"), (secret, "secret")] {
        let error = try_add(&vault, "again", &again).unwrap_err();
        assert!(matches!(&error, VaultError::DuplicateKey { name, .. } if name == existing), "{error}");
    }
    assert_eq!(code(try_add(&vault, "other", &shared("hunter3"))), "ok");
}

#[test]
fn the_private_half_completes_a_public_record() {
    let (vault, key) = (Vault::in_memory().unwrap(), ed25519());
    let half = NewKey::new("bot", Key::Public(public(&key)), Origin::Imported);
    let first = vault.add_key(NewKey { certificate_der: Some(vec![1, 2]), ..half }, NOW).unwrap();
    let whole = NewKey { kid: Some("k1".into()), ..NewKey::new("ignored", key.clone(), Origin::Imported) };
    let second = vault.add_key(whole, NOW + 9).unwrap();

    assert!(!first.completed && second.completed);
    let stored = vault.key(first.record.id).unwrap();
    assert_eq!(stored, second.record);
    assert_eq!((stored.certificate_der, stored.kid.as_deref()), (Some(vec![1, 2]), Some("k1")));
    assert_holds(&vault, "bot", &key);
}

#[test]
fn names_are_trimmed_unique_and_printable() {
    let vault = Vault::in_memory().unwrap();
    let id = add(&vault, "  bot\n", &ed25519()).id;
    assert_eq!(vault.key(id).unwrap().name, "bot");
    add(&vault, "other", &ed25519());
    assert_eq!(code(try_add(&vault, "bot ", &ed25519())), "key.name_taken");
    assert_eq!(code(vault.rename_key(id, "other")), "key.name_taken");
    assert_eq!(code(vault.rename_key(id, "bot")), "ok");
    for bad in ["", " \t", "a\u{1b}[2J", "a\nb", "a\u{202E}b", &"x".repeat(MAX_NAME_CHARS + 1)] {
        assert_eq!(code(vault.rename_key(id, bad)), "name.invalid", "{bad:?}");
        assert_eq!(code(try_add(&vault, bad, &ed25519())), "name.invalid", "{bad:?}");
    }
    assert_eq!(code("bot".parse::<KeyId>()), "id.invalid");
}

#[test]
fn rotation_hands_the_name_on() {
    let (vault, keys) = (Vault::in_memory().unwrap(), [ed25519(), ed25519(), ed25519()]);
    let first = add(&vault, "bot", &keys[0]).id;
    let second = vault.rotate(first, keys[1].clone(), 100, NOW).unwrap().active.id;
    vault.rotate(second, keys[2].clone(), 100, NOW + 50).unwrap();

    let line = vault.lineage(second).unwrap();
    let states: Vec<_> = line.iter().map(|key| (key.name.as_str(), key.state(NOW + 100))).collect();
    use KeyState::*;
    assert_eq!(states, [("bot.v1", Retired), ("bot.v2", Previous), ("bot", Active)]);
    assert_eq!(line[0].state(NOW + 99), Previous);
    for (record, key) in line.iter().zip(&keys) {
        assert_holds(&vault, &record.name, key);
    }

    assert_eq!(vault.retire(second, NOW + 60).unwrap().state(NOW + 60), Retired);
    assert_eq!(vault.retire(second, NOW + 999).unwrap().grace_until, Some(NOW + 60));
    vault.delete_key(first).unwrap();
    assert_eq!(vault.lineage(second).unwrap().len(), 2);
}

#[test]
fn rotation_refuses_what_makes_no_sense() {
    let (vault, key) = (Vault::in_memory().unwrap(), ed25519());
    let id = add(&vault, "bot", &key).id;
    assert_eq!(code(vault.retire(id, NOW)), "key.still_active");
    assert_eq!(code(vault.rotate(id, key, 1, NOW)), "key.duplicate");
    assert_eq!(code(vault.rotate(id, ed25519(), -1, NOW)), "key.invalid_grace");
    assert_eq!(code(vault.rotate(id, ed25519(), i64::MAX, NOW)), "key.invalid_grace");
    vault.rotate(id, ed25519(), 0, NOW).unwrap();
    assert_eq!(code(vault.rotate(id, ed25519(), 1, NOW)), "key.not_active");
}

#[test]
fn the_replaced_key_gets_a_name_that_is_free_and_fits() {
    let vault = Vault::in_memory().unwrap();
    add(&vault, "bot.v1", &ed25519());
    let rotated = |name: &str| vault.rotate(add(&vault, name, &ed25519()).id, ed25519(), 1, NOW).unwrap();
    assert_eq!(rotated("bot").previous.name, "bot.v2");
    assert_eq!(rotated(&"é".repeat(MAX_NAME_CHARS)).previous.name, "é".repeat(MAX_NAME_CHARS - 3) + ".v1");
}
