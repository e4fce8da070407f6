//! Every key type through every format that can hold it.

use keyloupe_keys::{Key, KeyType, PrivateKey, SharedSecret, jks_truststore, pkcs12_truststore};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{RngSeed, TestRunner};
use secrecy::ExposeSecret;

use crate::peers::*;

fn runner(cases: u32) -> TestRunner {
    let rng_seed = RngSeed::Fixed(7517);
    TestRunner::new(ProptestConfig { cases, rng_seed, failure_persistence: None, ..Default::default() })
}

/// Curve keys come from the seed, with leading zeros, which writers tend to lose. RSA generation takes no seed.
fn key_from(key_type: KeyType, mut seed: [u8; 66], zeros: usize) -> PrivateKey {
    seed[..zeros].fill(0);
    let (header, len) = match key_type {
        KeyType::P256 => ("3041020100301306072a8648ce3d020106082a8648ce3d030107042730250201010420", 32),
        KeyType::P384 => ("304e020100301006072a8648ce3d020106052b81040022043730350201010430", 48),
        KeyType::P521 => {
            seed[0] &= 1;
            ("3060020100301006072a8648ce3d020106052b81040023044930470201010442", 66)
        }
        KeyType::Ed25519 => ("302e020100300506032b657004220420", 32),
        KeyType::X25519 => ("302e020100300506032b656e04220420", 32),
        _ => return PrivateKey::generate(key_type).unwrap(),
    };
    PrivateKey::from_pkcs8_der(&[&hex::decode(header).unwrap(), &seed[..len]].concat()).unwrap()
}

fn check_plain_forms(key: &PrivateKey, name: &str) {
    let (public, signs) = (key.public_key(), key.key_type() != KeyType::X25519);
    let jwk = Key::Private(key.clone()).to_private_jwk(Some(name)).unwrap();
    assert_eq!(open_one(jwk.expose_secret(), "").kid.as_deref(), Some(name));
    let mut private_forms = vec![jwk, key.to_pkcs8_pem()];
    let mut public_forms = vec![public.to_pem(), serde_json::to_string(&public.to_jwk(None)).unwrap()];
    if key.key_type().is_rsa() {
        private_forms.push(key.to_pkcs1_pem().unwrap());
        public_forms.push(public.to_pkcs1_pem().unwrap());
    }
    if signs {
        let certificates = [key.self_signed_certificate(name, 0..1 << 32).unwrap()];
        let request = key.certificate_request_pem(name).unwrap();
        public_forms.extend([public.to_openssh(name).unwrap(), request, certificates[0].to_pem()]);
        let password = name.into();
        for store in [
            jks_truststore(&certificates, &password, 0),
            pkcs12_truststore(&certificates, &password).unwrap(),
        ] {
            assert_eq!(open_one(store, name).certificate.as_slice(), certificates);
        }
    }
    for form in private_forms {
        assert!(is_private(&open_one(form.expose_secret(), ""), key));
    }
    for form in public_forms {
        assert!(matches!(open_one(&form, "").key, Key::Public(found) if found == *public), "{form}");
    }
}

fn check_encrypted_forms(key: &PrivateKey, name: &str, password: &str) {
    assert!(is_private(&open_one(key.to_encrypted_pkcs8_pem(&password.into()).unwrap(), password), key));
    let certificate = key.self_signed_certificate(name, 0..1).ok();
    let entry = open_one(key.to_pkcs12(certificate.as_slice(), name, &password.into()).unwrap(), password);
    assert!(is_private(&entry, key));
    assert_eq!((entry.alias.as_deref(), entry.certificate), (Some(name), certificate));
}

#[test]
fn every_key_pair_comes_back_from_every_format() {
    let cases = (any::<[u8; 66]>(), 0..3usize, "[a-zé鍵🔑][a-zA-Z0-9 .,é鍵🔑-]{0,20}", "\\PC{1,24}");
    // One runner for all, so that each type meets other names and passwords.
    let mut costly = runner(1);
    for key_type in
        KeyType::GENERATED.into_iter().chain([KeyType::X25519]).filter(|it| *it != KeyType::Secret)
    {
        let plain = runner(if key_type.is_rsa() { 1 } else { 24 }).run(&cases, |(seed, zeros, name, _)| {
            check_plain_forms(&key_from(key_type, seed, zeros), &name);
            Ok(())
        });
        plain.unwrap();
        let (seed, zeros, name, password) = cases.new_tree(&mut costly).unwrap().current();
        check_encrypted_forms(&key_from(key_type, seed, zeros), &name, &password);
    }
}

#[test]
fn a_secret_comes_back_from_its_jwk() {
    let outcome = runner(64).run(&prop::collection::vec(any::<u8>(), 1..200), |bytes| {
        let jwk = Key::Secret(SharedSecret::new(bytes.clone())).to_private_jwk(None).unwrap();
        let found = open_one(jwk.expose_secret(), "").key;
        prop_assert!(matches!(found, Key::Secret(secret) if secret.expose() == bytes));
        Ok(())
    });
    outcome.unwrap();
}
