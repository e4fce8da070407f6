//! What is encrypted opens again, and nothing else does.

use std::sync::LazyLock;

use keyloupe_keys::{Key, KeyType};
use keyloupe_tokens::{
    Addressee, Check, Cipher, EncryptOptions, Json, JsonParts, KeyAlgorithm, KeyKind, LayerOutcome, Object,
    decrypt, encrypt, encrypt_json, needed_keys,
};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::support::*;

const CONTENT: &[u8] = b"\x00\xff not text, and longer than one block\n";

/// A token of every algorithm and cipher, with every type of key that it takes.
static TOKENS: LazyLock<Vec<(String, Key)>> = LazyLock::new(|| {
    let mut pairs = [KeyType::P256, KeyType::P384, KeyType::P521].map(|it| key_of(it).clone()).to_vec();
    pairs.extend([rsa(2048).clone(), Key::generate(KeyType::X25519).unwrap()]);
    let mut tokens = Vec::new();
    for (algorithm, cipher) in
        KeyAlgorithm::ALL.into_iter().flat_map(|it| Cipher::ALL.map(|cipher| (it, cipher)))
    {
        let shared = secret(vec![7; algorithm.secret_len(cipher).unwrap_or(9)]);
        for key in pairs.iter().chain([&shared]).filter(|key| algorithm.fits(key.key_type())) {
            let options = EncryptOptions {
                algorithm: Some(algorithm.name),
                cipher: Some(cipher.name),
                zip: tokens.len() % 5 == 0,
                header: object(if algorithm.key_kind() == KeyKind::Password {
                    r#"{"p2c":1000}"#
                } else {
                    r#"{"apu":"QQ"}"#
                }),
            };
            let to = if key.public_key().is_some() { public(key) } else { key.clone() };
            tokens.push((encrypt(CONTENT, &to, &options).unwrap(), key.clone()));
        }
    }
    tokens
});

fn header_of(token: &str) -> Object {
    examine(token, &Default::default(), &Check::at(NOW)).header.unwrap()
}

fn to<'a>(key: &'a Key, header: &str) -> Addressee<'a> {
    Addressee { key, algorithm: None, header: object(header) }
}

#[test]
fn every_algorithm_and_cipher_round_trips() {
    assert_eq!(TOKENS.len(), 6 * (3 + 4 * 4 + 10));
    for (token, key) in TOKENS.iter() {
        let opened = decrypt(token, &opening(key)).unwrap();
        assert_eq!(*opened.plaintext, CONTENT);
        assert_eq!(opened.warnings.len(), usize::from(header_of(token).text("alg") == Some("RSA1_5")));
    }
}

#[test]
fn empty_and_long_content_round_trips() {
    let key = secret([1; 32]);
    for header in [r#"{"alg":"dir"}"#, r#"{"enc":"A128CBC-HS256"}"#, r#"{"zip":"DEF"}"#] {
        for content in [Vec::new(), vec![9; 200_000]] {
            assert_eq!(*decrypt(&encrypted(&content, &key, header), &only(&key)).unwrap().plaintext, content);
        }
    }
}

#[test]
fn the_defaults_fit_the_key_and_say_what_opens_it() {
    for (key, header, alg, enc, kind) in [
        (rsa(2048).clone(), "{}", "RSA-OAEP-256", "A256GCM", KeyKind::PrivateKey),
        (key_of(KeyType::P384).clone(), "{}", "ECDH-ES+A256KW", "A256GCM", KeyKind::PrivateKey),
        (secret([1; 24]), "{}", "A192KW", "A256GCM", KeyKind::Secret),
        (secret([1; 48]), r#"{"alg":"dir"}"#, "dir", "A192CBC-HS384", KeyKind::Secret),
        (secret("a password"), "{}", "PBES2-HS512+A256KW", "A256GCM", KeyKind::Password),
    ] {
        let token = encrypted("x", &key, header);
        assert_eq!((header_of(&token).text("alg"), header_of(&token).text("enc")), (Some(alg), Some(enc)));
        assert_eq!(needed_keys(&token)[0].kind, kind);
    }
    assert_eq!(needed_keys(&signed("HS256", &secret("s"), r#"{"alg":"HS256"}"#, CLAIMS)), []);
}

#[test]
fn what_cannot_work_is_refused() {
    let pem = secret(rsa(2048).public_key().unwrap().to_pem());
    for (key, header, code) in [
        (key_of(KeyType::Ed25519), "{}", "key.type_mismatch"),
        (rsa(2048), r#"{"alg":"A128KW"}"#, "key.type_mismatch"),
        (&secret([1; 17]), r#"{"alg":"A128KW"}"#, "key.type_mismatch"),
        (&secret(""), "{}", "key.type_mismatch"),
        (&pem, "{}", "key.type_mismatch"),
        (rsa(2048), r#"{"alg":"RS256"}"#, "header.alg_unknown"),
        (rsa(2048), r#"{"enc":"A512GCM"}"#, "header.alg_unknown"),
        (&secret("pw"), r#"{"p2c":1000001}"#, "encrypt.bad_options"),
    ] {
        let options = EncryptOptions { header: object(header), ..EncryptOptions::default() };
        assert_eq!(encrypt(b"x", key, &options).unwrap_err().code(), code, "{header}");
    }
    let key = secret([1; 32]);
    for (recipients, flattened) in [
        (vec![], false),
        (vec![to(&key, "{}"), to(&key, "{}")], true),
        (vec![to(&key, "{}"), to(&key, r#"{"alg":"dir"}"#)], false),
        (vec![to(&key, r#"{"zip":"DEF"}"#)], false),
        (vec![to(&key, r#"{"enc":"A256GCM"}"#)], false),
    ] {
        let parts = JsonParts { flattened, ..JsonParts::default() };
        let refused = encrypt_json(b"x", &recipients, &EncryptOptions::default(), &parts).unwrap_err();
        assert_eq!(refused.code(), "encrypt.bad_options");
    }
}

#[test]
fn each_recipient_opens_the_json_forms_and_aad_is_covered() {
    let keys = [rsa(2048).clone(), key_of(KeyType::P256).clone(), secret([1; 16]), secret("a password")];
    for (count, flattened) in [(4, false), (1, false), (1, true)] {
        let recipients: Vec<_> = keys[..count].iter().map(|key| to(key, r#"{"kid":"k"}"#)).collect();
        let parts = JsonParts { flattened, aad: b"order 7", unprotected: object(r#"{"note":1}"#) };
        let token = encrypt_json(CONTENT, &recipients, &EncryptOptions::default(), &parts).unwrap();
        assert_eq!(needed_keys(&token).len(), count);
        let changed = token.replace(&encode("order 7"), &encode("order 8"));
        for key in &keys[..count] {
            assert_eq!(*decrypt(&token, &only(key)).unwrap().plaintext, CONTENT);
            assert_eq!(decrypt(&changed, &only(key)).unwrap_err().code(), "encryption.content_changed");
        }
    }
}

#[test]
fn faults_of_the_json_forms_are_named() {
    let (key, other) = (secret([1; 16]), secret([2; 32]));
    let both = [to(&other, "{}"), to(&key, "{}")];
    let token = encrypt_json(b"x", &both, &EncryptOptions::default(), &JsonParts::default()).unwrap();
    assert_eq!(*decrypt(&token.replace("A256KW", "ML-KEM"), &only(&key)).unwrap().plaintext, b"x");
    let many = format!("[{}]", ["{}"; 33].join(","));
    for (name, value, code) in [
        ("unprotected", r#"{"zip":"DEF"}"#, "header.invalid"),
        ("unprotected", r#"{"enc":"A128GCM"}"#, "token.duplicate_member"),
        ("unprotected", "7", "token.malformed"),
        ("encrypted_key", r#""AAAA""#, "token.malformed"),
        ("recipients", "[]", "token.malformed"),
        ("recipients", &many, "token.over_limit"),
        ("tag", r#""AAAA""#, "token.truncated"),
    ] {
        let mut changed = object(&token);
        changed.set(name, Json::parse(value).unwrap());
        assert_eq!(decrypt(&changed.to_json().pretty(), &only(&key)).unwrap_err().code(), code, "{name}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(7516), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_changed_jwe_opens(which: Index, part in 0..5usize, at: Index, edit in 0..4u8, symbol in select(&b"ABQgw019-_"[..])) {
        let (token, key) = which.get(&TOKENS);
        let mut parts: Vec<Vec<u8>> = token.split('.').map(Vec::from).collect();
        let (len, text) = (parts[part].len(), &mut parts[part]);
        match edit {
            0 if len > 0 => text[at.index(len)] = symbol,
            1 if len > 0 => text[len - 1] = symbol,
            2 if len > 0 => _ = text.remove(at.index(len)),
            _ => text.insert(at.index(len + 1), symbol),
        }
        let changed = String::from_utf8(parts.join(&b'.')).unwrap();
        // Text in front of a whole token is a wrapper, not a change.
        prop_assume!(!changed.ends_with(token));
        prop_assert!(decrypt(&changed, &opening(key)).is_err(), "{changed}");
        let report = examine(&changed, &opening(key), &Check::at(NOW));
        prop_assert!(report.layers.iter().all(|layer| layer.outcome != LayerOutcome::Opened));
        prop_assert!(report.findings.iter().any(|finding| finding.is_error()));
    }
}
