//! The JSON forms of a JWS, several signatures, and payloads that are detached, unencoded or not JSON.

use keyloupe_keys::{Key, KeyType};
use keyloupe_tokens::LayerOutcome::{Invalid, Unchecked, Valid};
use keyloupe_tokens::Serialization::{Compact, Flattened, General};
use keyloupe_tokens::{
    Check, Json, Part, Serialization, SignOptions, Signing, Verdict, find_tokens, sign_payload,
};

use crate::support::*;

fn written(serialization: Serialization) -> SignOptions {
    SignOptions { serialization, ..SignOptions::default() }
}

fn by(keys: &[&Key], serialization: Serialization) -> String {
    let signers: Vec<_> = keys.iter().map(|key| Signing::with(key)).collect();
    sign_payload(CLAIMS.as_bytes(), &signers, written(serialization)).unwrap()
}

#[test]
fn every_form_verifies_and_covers_its_payload() {
    let key = key_for("ES256");
    for serialization in [Compact, Flattened, General] {
        for (detached, unencoded) in [(false, false), (false, true), (true, false), (true, true)] {
            let payload: &[u8] = if detached { b"\xff\0 $.02" } else { "pay é 10\n".as_bytes() };
            let options = SignOptions { serialization, detached, unencoded };
            let token = sign_payload(payload, &[Signing::with(key)], options).unwrap();
            let with = |text: &str, payload| {
                examine(
                    text,
                    &only(key),
                    &Check { detached_payload: detached.then_some(payload), ..Check::at(NOW) },
                )
            };
            assert_errors(&with(&format!(" {token}\n"), payload), &[], options);
            let changed = token.replace("pay é", "pay a").replace(&encode(payload), &encode("other"));
            assert_errors(&with(&changed, b"other"), &["signature.mismatch"], options);
            assert_eq!(codes(&verify(&token, key)).contains(&"token.detached"), detached);
        }
    }
}

#[test]
fn each_signature_has_its_own_outcome() {
    let (ec, other_ec) = (key_for("ES256"), Key::generate(KeyType::P256).unwrap());
    let token = by(&[rsa(2048), ec, &other_ec], General);
    let report = verify(&token, ec);
    assert_eq!(report.layers.iter().map(|it| it.outcome).collect::<Vec<_>>(), [Unchecked, Valid, Invalid]);
    assert_eq!((report.verdict, codes(&report)), (Verdict::Accepted, vec!["signature.partly_verified"]));
    assert_errors(
        &verify(&token, &Key::generate(KeyType::P256).unwrap()),
        &["signature.mismatch"],
        "a stranger",
    );
    assert_errors(&examine(&token, &only(ec), &Check::at(NOW + 999)), &["time.expired"], "late");
    let mut all = only(ec);
    all.chosen.extend([rsa(2048), &other_ec].iter().flat_map(|key| only(key).chosen));
    assert_eq!(examine(&token, &all, &Check::at(NOW)).findings, []);
}

#[test]
fn faults_of_the_json_forms_are_named() {
    let key = key_for("HS256");
    let (flat, general) = (by(&[key], Flattened), by(&[key], General));
    for (token, name, value, code) in [
        (&flat, "header", r#"{"alg":"none"}"#, "token.duplicate_member"),
        (&flat, "header", r#"{"b64":false}"#, "header.invalid"),
        (&flat, "header", "[]", "token.malformed"),
        (&flat, "signature", r#""""#, "token.truncated"),
        (&general, "signature", r#""AAAA""#, "token.malformed"),
        (&general, "signatures", "[]", "token.malformed"),
    ] {
        let mut changed = object(token);
        changed.set(name, Json::parse(value).unwrap());
        assert_errors(&verify(&changed.to_json().pretty(), key), &[code], (name, value));
    }
    let twice = flat.replacen('{', r#"{"payload":"e30","#, 1);
    assert_errors(&verify(&twice, key), &["token.duplicate_member"], "two payloads");
    assert_errors(&examine(&flat, &only(key), &under("convrs")), &["token.not_compact"], "a profile");
    let unprotected = flat.replacen('{', r#"{"header":{"kid":"k"},"#, 1);
    assert_eq!(codes(&verify(&unprotected, key)), ["header.unprotected"]);
}

#[test]
fn b64_without_crit_rejects_only_a_payload_with_two_readings() {
    let (key, header) = (key_for("HS256"), encode(r#"{"alg":"HS256","b64":false}"#));
    for (payload, verdict) in [("e30", Verdict::Rejected), ("$ 2", Verdict::Accepted)] {
        let input = format!("{header}.{payload}");
        let signature = key.sign(family(&["HS256"])[0].0.scheme, input.as_bytes()).unwrap();
        let report = verify(&format!("{input}.{}", encode(signature)), key);
        assert_eq!((report.verdict, codes(&report)), (verdict, vec!["token.unknown_crit"]));
    }
}

#[test]
fn a_pasted_json_form_is_coloured() {
    let text =
        format!("\u{feff} {}", by(&[key_for("HS256")], Flattened).replacen('{', r#"{"note":"😀","#, 1));
    let (units, spans) = (text.encode_utf16().collect::<Vec<_>>(), find_tokens(&text).remove(0).spans);
    assert_eq!(
        spans.iter().map(|it| it.part).collect::<Vec<_>>(),
        [Part::Payload, Part::Header, Part::Signature]
    );
    assert_eq!(String::from_utf16(&units[spans[0].start..spans[0].end]).unwrap(), encode(CLAIMS));
}

#[test]
fn what_a_form_cannot_hold_is_refused() {
    let plain = Signing::with(key_for("HS256"));
    let unprotected = |text| vec![Signing { unprotected: object(text), ..plain.clone() }];
    let unencoded = |serialization| SignOptions { unencoded: true, ..written(serialization) };
    for (payload, signers, options) in [
        (&b"x"[..], vec![], written(General)),
        (b"x", vec![plain.clone(); 2], written(Flattened)),
        (b"x", unprotected(r#"{"kid":"k"}"#), written(Compact)),
        (b"x", unprotected(r#"{"crit":["x"]}"#), written(Flattened)),
        (b"a.b", vec![plain.clone()], unencoded(Compact)),
        (b"\xff", vec![plain.clone()], unencoded(General)),
    ] {
        assert_eq!(
            sign_payload(payload, &signers, options).unwrap_err().code(),
            "sign.bad_options",
            "{options:?}"
        );
    }
}
