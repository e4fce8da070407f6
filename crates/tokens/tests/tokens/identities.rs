//! Identity HMACs, and the ways in which signers get their text wrong.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use keyloupe_keys::{Hash, SharedSecret};
use keyloupe_tokens::{Check, Report, Verdict, identity};

use crate::profile_cases::hmac_hex;
use crate::support::*;

const DATA: &str =
    r#"{"externalId":"42","timestamp":1800000000,"name":"Zoë A/B","plan":"pro","email":"User@example.com"}"#;
const SIGNED: &str =
    r#"{"email":"User@example.com","externalId":"42","name":"Zoë A/B","timestamp":1800000000}"#;
const EMAIL: &str = "User+tag@example.com";

fn key(text: &str) -> SharedSecret {
    SharedSecret::new(text.as_bytes().to_vec())
}

fn check(id: &str, data: &str, signature: &str) -> Report {
    identity::verify(CATALOG.get(id).unwrap(), Some(&key("c2VjcmV0")), data, signature, &Check::at(NOW))
        .unwrap()
}

#[track_caller]
fn assert_slips(id: &str, data: &str, signature: &str, slips: &[&str]) {
    let report = check(id, data, signature);
    assert_errors(&report, &vec!["identity.serialization"; slips.len()], slips);
    for slip in slips {
        assert!(
            report.findings.iter().any(|finding| finding.message.contains(slip)),
            "{slip}: {:#?}",
            report.findings
        );
    }
}

#[test]
fn signing_gives_the_documented_text() {
    let cstar = CATALOG.get("cstar").unwrap();
    let loose = r#"{"name":"Zoë A/B","externalId":42,"email":"User@example.com"}"#;
    for data in [DATA, loose] {
        let signed = identity::sign(cstar, &key("c2VjcmV0"), data, NOW).unwrap();
        assert_eq!(
            (signed.signed_text.as_str(), &signed.signature),
            (SIGNED, &hmac_hex(&key("c2VjcmV0"), SIGNED))
        );
        let report = check("cstar", &signed.data, &signed.signature);
        assert_eq!((report.verdict, report.payload_text.as_deref()), (Verdict::Accepted, Some(SIGNED)));
    }
    // RFC 4231, test case 2.
    let signed = identity::sign(
        CATALOG.get("functional-ai").unwrap(),
        &key("Jefe"),
        "what do ya want for nothing?",
        NOW,
    );
    assert_eq!(signed.unwrap().signature, "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843");
}

#[test]
fn what_cannot_be_signed_is_refused() {
    let pem = key_for("ES256").public_key().unwrap().to_pem();
    let cases = [
        ("cstar", "s", r#"{"email":"user@example.com"}"#, "identity.incomplete"),
        ("cstar", "s", "user@example.com", "identity.unreadable"),
        ("cstar", &pem, DATA, "key.type_mismatch"),
        ("kore", "s", DATA, "profile.wrong_kind"),
    ];
    for (id, secret, data, code) in cases {
        assert_eq!(
            identity::sign(CATALOG.get(id).unwrap(), &key(secret), data, NOW).unwrap_err().code(),
            code
        );
    }
}

#[test]
fn slips_in_signed_json_are_named() {
    let python = |text: &str| text.replace("\":", "\": ").replace(",\"", ", \"").replace('ë', "\\u00eb");
    let cases: [(String, &[&str]); 11] = [
        (
            r#"{"externalId":"42","email":"User@example.com","name":"Zoë A/B","timestamp":1800000000}"#
                .into(),
            &["order externalId, email"],
        ),
        (SIGNED.replace('ë', "\\u00eb"), &["non-ASCII"]),
        (SIGNED.replace('/', "\\/"), &["slashes"]),
        (SIGNED.replace('/', "\\/").replace('ë', "\\u00eb"), &["non-ASCII", "slashes"]),
        (python(SIGNED), &["spaces after", "non-ASCII"]),
        (SIGNED.replace("\"42\"", "42"), &["externalId as a number"]),
        (SIGNED.replace("1800000000", "\"1800000000\""), &["timestamp as a string"]),
        (SIGNED.replace("User", "user"), &["email in lower case"]),
        (SIGNED.replace(r#""name":"Zoë A/B","#, ""), &["left name out"]),
        (SIGNED.replace(r#""timestamp"#, r#""plan":"pro","timestamp"#), &["also signed plan"]),
        (python(DATA), &["also signed plan", "order", "spaces after", "non-ASCII"]),
    ];
    for (text, slips) in cases {
        assert_slips("cstar", DATA, &hmac_hex(&key("c2VjcmV0"), &text), slips);
    }
    let (nameless, null) =
        (SIGNED.replace(r#""name":"Zoë A/B","#, ""), SIGNED.replace(r#""Zoë A/B""#, "null"));
    assert_slips("cstar", &nameless, &hmac_hex(&key("c2VjcmV0"), &null), &["absent name as null"]);
}

#[test]
fn slips_in_a_signed_value_and_its_output_are_named() {
    let mac = |text: &str| hmac_hex(&key("c2VjcmV0"), text);
    let cases: [(&str, String, &[&str]); 11] = [
        (EMAIL, mac("user+tag@example.com"), &["lower case"]),
        (EMAIL, mac("User%2Btag%40example.com"), &["URL-encoded"]),
        ("User%2Btag%40example.com", mac(EMAIL), &["without the URL encoding"]),
        (EMAIL, mac("User+tag@example.com\n"), &["line end"]),
        (" User+tag@example.com", mac("user+tag@example.com"), &["without the spaces", "lower case"]),
        (EMAIL, mac(EMAIL).to_uppercase(), &["upper-case hex"]),
        (EMAIL, STANDARD.encode(hex::decode(mac(EMAIL)).unwrap()), &["as base64"]),
        (EMAIL, STANDARD.encode(mac(EMAIL)), &["again as base64"]),
        (EMAIL, format!("sha256={}", mac(EMAIL)), &["prefix"]),
        (EMAIL, encode(hex::decode(mac("user+tag@example.com")).unwrap()), &["lower case", "as base64"]),
        (EMAIL, hmac_hex(&key(EMAIL), "c2VjcmV0"), &["text as the key"]),
    ];
    for (data, signature, slips) in cases {
        assert_slips("functional-ai", data, &signature, slips);
    }
}

#[test]
fn other_faults_are_named_only_on_evidence() {
    let right = hmac_hex(&key("c2VjcmV0"), SIGNED);
    let cases = [
        (hmac_hex(&key("secret"), SIGNED), "signature.secret_encoding"),
        (hmac_hex(&key("c2VjcmV0\n"), SIGNED), "signature.secret_whitespace"),
        (hex::encode(key("c2VjcmV0").mac(Hash::Sha512, SIGNED.as_bytes())), "signature.hash_mismatch"),
        (right[..50].to_owned(), "signature.truncated"),
        (right[..63].to_owned(), "signature.truncated"),
        (hmac_hex(&key("another"), SIGNED), "signature.mismatch"),
        (hmac_hex(&key("c2VjcmV0"), &SIGNED.replace("42", "43")), "signature.mismatch"),
    ];
    for (signature, code) in cases {
        assert_errors(&check("cstar", DATA, &signature), &[code], &signature);
    }
    assert_eq!(check("cstar", DATA, "").verdict, Verdict::Unverified);
    assert_eq!(codes(&check("cstar", DATA, &right)), ["identity.unsigned_field"]);
}
