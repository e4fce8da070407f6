//! Why a JWE does not open. An explanation never shows the content.

use keyloupe_keys::cipher::{Aead, RsaPadding, rsa_encrypt};
use keyloupe_keys::{Key, KeyType, decode_base64};
use keyloupe_tokens::{Check, KeySet, LayerOutcome, MAX_INFLATED_BYTES, Verdict, decrypt};
use miniz_oxide::deflate::{compress_to_vec, compress_to_vec_zlib};

use crate::support::*;

const CONTENT_KEY: [u8; 16] = [5; 16];

/// A JWE of A128GCM under [`CONTENT_KEY`]; `header` has its other members.
fn by_hand(header: &str, encrypted_key: &[u8], content: &[u8]) -> String {
    let header = encode(format!(r#"{{"enc":"A128GCM",{header}}}"#));
    let sealed = Aead::Gcm { key_len: 16 }.seal(&CONTENT_KEY, &[1; 12], header.as_bytes(), content).unwrap();
    [header, encode(encrypted_key), encode([1; 12]), encode(sealed.ciphertext), encode(sealed.tag)].join(".")
}

fn with_flipped_bit(token: &str, part: usize) -> String {
    let mut parts: Vec<String> = token.split('.').map(str::to_owned).collect();
    let mut bytes = decode_base64(&parts[part]).unwrap();
    *bytes.last_mut().unwrap() ^= 1;
    parts[part] = encode(bytes);
    parts.join(".")
}

/// Returns the message.
#[track_caller]
fn assert_refused(token: &str, key: &Key, code: &str) -> String {
    let report = examine(token, &opening(key), &Check::at(NOW));
    assert_errors(&report, &[code], &report.header_text);
    assert_eq!((report.layers[0].outcome, report.payload_text), (LayerOutcome::Failed, None));
    let error = decrypt(token, &opening(key)).unwrap_err();
    assert_eq!(error.code(), code);
    error.to_string()
}

#[test]
fn with_no_key_the_header_says_which_is_needed() {
    let token = encrypted("x", rsa(2048), r#"{"kid":"k-1"}"#);
    let needed = r#"the recipient's RSA 2048 private key (kid "k-1")"#;
    for keys in [KeySet::default(), only(&public(rsa(2048))), only(key_of(KeyType::P256))] {
        let report = examine(&token, &keys, &Check::at(NOW));
        assert_eq!((report.verdict, report.layers[0].outcome), (Verdict::Unverified, LayerOutcome::Closed));
        assert!(report.findings[0].fix.contains(needed) && report.header_text.unwrap().contains("k-1"));
    }
    assert_eq!(decrypt(&token, &KeySet::default()).unwrap_err().code(), "key.missing");
    assert_eq!(decrypt("some text", &KeySet::default()).unwrap_err().code(), "token.not_encrypted");
    assert_refused(&token, &public(rsa(2048)), "key.not_private");
    assert_refused(&token, key_of(KeyType::P256), "key.type_mismatch");
    assert!(assert_refused(&token, rsa(3072), "encryption.wrong_key").contains("3072"));
    assert_errors(&verify(&token, rsa(3072)), &["encryption.wrong_key"], "a chosen key");
}

#[test]
fn a_wrong_key_is_told_from_changed_content_where_that_can_be_known() {
    let another = |key: &Key| Key::generate(key.key_type()).unwrap();
    let (p256, shared) = (key_of(KeyType::P256), secret([1; 32]));
    let (other_rsa, other_p256, other_secret) = (another(rsa(2048)), another(p256), secret([2; 32]));
    for (alg, key, other, can_tell) in [
        ("RSA-OAEP", rsa(2048), &other_rsa, true),
        ("RSA-OAEP-256", rsa(2048), &other_rsa, true),
        ("ECDH-ES+A128KW", p256, &other_p256, true),
        ("A256KW", &shared, &other_secret, true),
        ("A256GCMKW", &shared, &other_secret, true),
        ("PBES2-HS256+A128KW", &shared, &other_secret, true),
        ("RSA1_5", rsa(2048), &other_rsa, false),
        ("ECDH-ES", p256, &other_p256, false),
        ("dir", &shared, &other_secret, false),
    ] {
        for enc in ["A256GCM", "A128CBC-HS256"] {
            let token = encrypted(CLAIMS, key, &format!(r#"{{"alg":"{alg}","enc":"{enc}"}}"#));
            let code = |known| if can_tell { known } else { "encryption.failed" };
            assert_refused(&token, other, code("encryption.wrong_key"));
            for part in 2..5 {
                assert_refused(&with_flipped_bit(&token, part), key, code("encryption.content_changed"));
            }
        }
    }
}

#[test]
fn rsa1_5_fails_alike_whatever_the_padding() {
    let key = rsa(2048);
    let wrapping = |content_key: &[u8]| {
        let block = rsa_encrypt(key.public_key().unwrap(), RsaPadding::Pkcs1, content_key).unwrap();
        by_hand(r#""alg":"RSA1_5""#, &block, b"x")
    };
    let good = wrapping(&CONTENT_KEY);
    assert_eq!(*decrypt(&good, &only(key)).unwrap().plaintext, b"x");
    let bad =
        [with_flipped_bit(&good, 1), with_flipped_bit(&good, 4), wrapping(&[6; 16]), wrapping(&[5; 17])];
    let said = bad.map(|token| {
        assert_refused(&token, key, "encryption.failed");
        serde_json::to_string(&verify(&token, key)).unwrap()
    });
    assert!(said.iter().all(|report| *report == said[0]));
}

#[test]
fn other_oaep_hashes_are_named() {
    for (alg, hash, mask, named) in [
        ("RSA-OAEP-256", "sha256", "sha1", "used SHA-256 paired with MGF1-SHA-1;"),
        ("RSA-OAEP-256", "sha1", "sha1", "used SHA-1;"),
        ("RSA-OAEP", "sha256", "sha256", "used SHA-256;"),
    ] {
        let options =
            format!("-pkeyopt rsa_padding_mode:oaep -pkeyopt rsa_oaep_md:{hash} -pkeyopt rsa_mgf1_md:{mask}");
        let command = format!("pkeyutl -encrypt -keyform DER -inkey key -in message {options}");
        let token = by_hand(&format!(r#""alg":"{alg}""#), &openssl(rsa(2048), &command, &CONTENT_KEY), b"x");
        assert!(assert_refused(&token, rsa(2048), "encryption.oaep_mismatch").contains(named));
    }
}

#[test]
fn another_reading_of_the_secret_is_named() {
    for (alg, used, given, named) in [
        ("dir", secret([0xab; 16]), secret("ab".repeat(16)), "decoded as hex"),
        ("A256KW", secret([0xfb; 32]), secret(encode([0xfb; 32])), "decoded as base64"),
        ("PBES2-HS256+A128KW", secret("open up"), secret("open up\n"), "line end"),
    ] {
        let token = encrypted("x", &used, &format!(r#"{{"alg":"{alg}"}}"#));
        assert!(assert_refused(&token, &given, "encryption.secret_reading").contains(named), "{alg}");
    }
}

#[test]
fn compression_is_raw_deflate_and_capped() {
    let key = secret(CONTENT_KEY);
    let zipped = |content: &[u8]| by_hand(r#""alg":"dir","zip":"DEF""#, &[], content);
    let zlib = zipped(&compress_to_vec_zlib(CLAIMS.as_bytes(), 6));
    assert!(assert_refused(&zlib, &key, "encryption.compression").contains("zlib"));
    assert!(assert_refused(&zipped(b"\x1f\x8b\x08\0\0"), &key, "encryption.compression").contains("gzip"));
    assert_refused(&zipped(b"not compressed"), &key, "encryption.compression");
    let zeros = |len| zipped(&compress_to_vec(&vec![0; len], 1));
    assert_eq!(decrypt(&zeros(MAX_INFLATED_BYTES), &only(&key)).unwrap().plaintext.len(), MAX_INFLATED_BYTES);
    assert_refused(&zeros(MAX_INFLATED_BYTES + 1), &key, "token.over_limit");
}

#[test]
fn bad_headers_are_refused_before_a_key_is_used() {
    let password = |count: &str| format!(r#""alg":"PBES2-HS256+A128KW","p2s":"AAAAAAAAAAAA","p2c":{count}"#);
    let point = encode([1; 32]);
    let off_curve =
        format!(r#""alg":"ECDH-ES+A128KW","epk":{{"kty":"EC","crv":"P-256","x":"{point}","y":"{point}"}}"#);
    for (header, code) in [
        (&*password("1000001"), "token.over_limit"),
        (&password("99999999999999999999999"), "token.over_limit"),
        (&password("0"), "header.invalid"),
        (&password("-1"), "header.invalid"),
        (&off_curve, "header.invalid"),
        (r#""alg":"A128GCMKW""#, "header.missing"),
        (r#""alg":"A128KW","zip":"GZIP""#, "header.invalid"),
        (r#""alg":"A128KW","crit":["x"],"x":1"#, "token.unknown_crit"),
        (r#""alg":"A128KW","alg":"A128KW""#, "token.duplicate_member"),
        (r#""alg":"none""#, "header.alg_unknown"),
        (r#""alg":"dir""#, "token.malformed"),
    ] {
        assert_refused(&by_hand(header, &[0; 24], b"x"), &secret(CONTENT_KEY), code);
    }
    let recipient = format!(r#"{{"encrypted_key":"AAAA","header":{{{}}}}}"#, password("600000"));
    let (protected, iv, tag) = (encode(r#"{"enc":"A128GCM"}"#), encode([1; 12]), encode([1; 16]));
    let two = format!(
        r#"{{"protected":"{protected}","recipients":[{recipient},{recipient}],"iv":"{iv}","ciphertext":"","tag":"{tag}"}}"#
    );
    assert_refused(&two, &secret("pw"), "token.over_limit");
}
