//! Each kind of signature fault, across algorithms and key sizes.

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, URL_SAFE};
use keyloupe_keys::{Hash, Key, Scheme};
use keyloupe_tokens::{Algorithm, Candidate, Check, KeySet, Verdict};

use crate::support::*;

fn digest_option(algorithm: Algorithm) -> String {
    format!("-sha{}", &algorithm.name[2..])
}

#[test]
fn another_key_is_named_only_where_there_is_evidence() {
    let mut other = secret("-");
    for (algorithm, key) in pairs() {
        if other.key_type() != key.key_type() {
            other = Key::generate(key.key_type()).unwrap();
        }
        let code = if key.key_type().is_rsa() { "signature.wrong_key" } else { "signature.mismatch" };
        assert_errors(&verify(&token(algorithm, &other), key), &[code], algorithm);
    }
}

#[test]
fn edited_content_is_told_from_another_key() {
    for (algorithm, key) in pairs() {
        let original = input(algorithm, r#"{"sub":"other"}"#);
        let edited = forged(algorithm, |_| key.sign(algorithm.scheme, original.as_bytes()).unwrap());
        let code = if key.key_type().is_rsa() { "signature.content_changed" } else { "signature.mismatch" };
        assert_errors(&verify(&edited, key), &[code], algorithm);
    }
}

#[test]
fn keys_of_another_size_or_type_are_named() {
    for (algorithm, signer) in pairs() {
        let token = token(algorithm, signer);
        for (_, key) in family(&["HS256", "RS256", "ES", "EdDSA"]) {
            let code = match key.key_type() {
                same if same == signer.key_type() => continue,
                other if algorithm.fits(other) => "signature.key_size_mismatch",
                _ => "key.type_mismatch",
            };
            assert_errors(&verify(&token, key), &[code], (algorithm, key));
        }
    }
}

#[test]
fn another_hash_or_padding_is_named() {
    for (stated, key) in family(&["RS", "PS", "HS"]) {
        for used in Algorithm::for_key(key.key_type()).filter(|used| *used != stated) {
            let expected = [
                (used.name[..2] != stated.name[..2]).then_some("signature.scheme_mismatch"),
                (used.hash() != stated.hash()).then_some("signature.hash_mismatch"),
            ];
            let token = forged(stated, |input| key.sign(used.scheme, input).unwrap());
            let expected: Vec<_> = expected.into_iter().flatten().collect();
            assert_errors(&verify(&token, key), &expected, (stated, used));
        }
    }
    for (algorithm, key) in family(&["RS"]) {
        let token = forged(algorithm, |input| openssl_sign(key, "-sha1", input));
        assert_errors(&verify(&token, key), &["signature.hash_mismatch"], algorithm);
    }
}

#[test]
fn a_pss_salt_of_another_length_is_named() {
    for (algorithm, key) in family(&["PS"]) {
        for (salt, expected) in [("0", true), ("20", true), ("max", true), ("digest", false)] {
            let options = "-sigopt rsa_padding_mode:pss -sigopt rsa_pss_saltlen";
            let options = format!("{} {options}:{salt}", digest_option(algorithm));
            let token = forged(algorithm, |input| openssl_sign(key, &options, input));
            let expected: &[&str] = if expected { &["signature.pss_salt_length"] } else { &[] };
            assert_errors(&verify(&token, key), expected, (algorithm, salt));
        }
    }
}

#[test]
fn ecdsa_in_der_or_without_its_zeros_is_named() {
    for (algorithm, key) in family(&["ES"]) {
        let der = forged(algorithm, |input| openssl_sign(key, &digest_option(algorithm), input));
        assert_errors(&verify(&der, key), &["signature.ecdsa_der"], algorithm);
        for half in [0, key.key_type().signature_len().unwrap() / 2] {
            let unpadded = forged(algorithm, |input| {
                let mut signatures = std::iter::repeat_with(|| key.sign(algorithm.scheme, input).unwrap());
                let mut signature = signatures.find(|signature| signature[half] == 0).unwrap();
                signature.remove(half);
                signature
            });
            assert_errors(&verify(&unpadded, key), &["signature.ecdsa_unpadded"], algorithm);
        }
    }
}

#[test]
fn a_signature_encoded_twice_is_named() {
    let encoders: [fn(Vec<u8>) -> String; 4] =
        [hex::encode, hex::encode_upper, encode, |raw| STANDARD.encode(raw)];
    for (algorithm, key) in pairs() {
        for encoder in encoders {
            let token =
                forged(algorithm, |input| encoder(key.sign(algorithm.scheme, input).unwrap()).into_bytes());
            assert_errors(&verify(&token, key), &["signature.double_encoded"], algorithm);
        }
    }
}

#[test]
fn a_token_cut_anywhere_is_called_cut_off() {
    for (algorithm, key) in pairs() {
        let token = token(algorithm, key);
        let signature_starts = token.rfind('.').unwrap() + 1;
        for lost in [1, 2, 3, 4, 7, 10, 20, 30] {
            let cut = &token[..token.len() - lost];
            assert_errors(&verify(cut, key), &["signature.truncated"], (algorithm, lost));
        }
        for kept in token.find('.').unwrap()..=signature_starts {
            assert_errors(&verify(&token[..kept], key), &["token.truncated"], &token[..kept]);
        }
    }
}

#[test]
fn other_readings_of_the_secret_are_named_from_either_side() {
    let raw = [Hash::Sha512.digest(b"one"), vec![0xfb, 0xff]].concat();
    let text = "an example secret that is long enough for even the longest of the hashes";
    let encodings = [
        STANDARD.encode(&raw),
        URL_SAFE.encode(&raw),
        encode(&raw),
        hex::encode(&raw),
        hex::encode_upper(&raw),
    ];
    let strays = [("", "\n"), ("", "\r\n"), ("", " "), (" ", ""), ("\"", "\""), ("'", "'"), ("", "\t")];
    let encoded = encodings.map(|encoded| (secret(&raw), secret(encoded), "signature.secret_encoding"));
    let stray =
        strays.map(|(a, b)| (secret(text), secret(format!("{a}{text}{b}")), "signature.secret_whitespace"));
    for (algorithm, _) in family(&["HS"]) {
        for (index, (one, other, code)) in encoded.iter().chain(&stray).enumerate() {
            assert_errors(&verify(&token(algorithm, one), other), &[code], (algorithm, index));
            assert_errors(&verify(&token(algorithm, other), one), &[code], (algorithm, index));
        }
    }
}

#[test]
fn a_public_key_is_never_a_secret() {
    for (_, key) in family(&["RS256", "ES256", "EdDSA"]) {
        let pem = secret(key.public_key().unwrap().to_pem());
        let forgery = token(Algorithm::named("HS256").unwrap(), &pem);
        assert_errors(&verify(&forgery, key), &["key.type_mismatch"], key);
        assert_errors(&verify(&forgery, &pem), &["key.type_mismatch"], key);
    }
}

#[test]
fn kids_choose_the_key_and_other_keys_only_explain() {
    for name in ["RS384", "ES384", "EdDSA", "HS512"] {
        let (old, new) = (key_for(name), Key::generate(key_for(name).key_type()).unwrap());
        let named =
            |key: &Key, kid: &str| Candidate { kid: Some(kid.into()), ..Candidate::new(key.clone(), kid) };
        let set =
            KeySet { chosen: vec![named(old, "old"), named(&new, "new")], by_kid: true, ..KeySet::default() };
        let with_kid = |kid| signed(name, &new, &format!(r#"{{"alg":"{name}","kid":"{kid}"}}"#), CLAIMS);
        for (kid, expected) in
            [("new", &[][..]), ("old", &["key.kid_mismatch"]), ("gone", &["key.kid_unknown"])]
        {
            assert_errors(&examine(&with_kid(kid), &set, &Check::at(NOW)), expected, (name, kid));
        }
        let store = KeySet { others: vec![named(&new, "new")], ..only(old) };
        let report = examine(&with_kid("new"), &store, &Check::at(NOW));
        assert_eq!((report.verdict, codes(&report).pop()), (Verdict::Rejected, Some("key.other_signer")));
    }
}

#[test]
fn a_graph_token_is_named() {
    for (algorithm, key) in family(&["RS"]) {
        let input = |nonce: &str| {
            format!("{}.{}", encode(format!(r#"{{"nonce":"{nonce}","alg":"{algorithm}"}}"#)), encode(CLAIMS))
        };
        let hashed = input(&encode(Hash::Sha256.digest(b"n-1")));
        let signature = key.sign(Scheme::RsaPkcs1(algorithm.hash().unwrap()), hashed.as_bytes()).unwrap();
        let token = format!("{}.{}", input("n-1"), encode(signature));
        assert_errors(&verify(&token, key), &["signature.nonce_hashed"], algorithm);
    }
}

#[test]
fn an_unsigned_token_is_rejected_in_any_spelling() {
    for (name, tail) in [("none", "."), ("None", "."), ("NONE", ".AAAA"), ("none", "")] {
        let token = format!("{}.{}{tail}", encode(format!(r#"{{"alg":"{name}"}}"#)), encode(CLAIMS));
        assert_errors(&verify(&token, key_for("ES256")), &["token.unsigned"], &token);
    }
}
