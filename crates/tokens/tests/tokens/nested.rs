//! Tokens inside tokens, and the services that want them.

use keyloupe_keys::{Key, KeyType, decode_base64};
use keyloupe_tokens::LayerOutcome::{Closed, Invalid, Opened, Unchecked, Valid};
use keyloupe_tokens::{
    Check, Draft, EncryptTo, KeySet, LayerOutcome, MAX_DEPTH, Report, SignatureStatus, Verdict, correct,
    mint, prepare,
};

use crate::support::*;

fn outcomes(report: &Report) -> Vec<LayerOutcome> {
    report.layers.iter().map(|layer| layer.outcome).collect()
}

fn both(signer: &Key, recipient: &Key) -> KeySet {
    KeySet { chosen: only(&public(signer)).chosen, ..opening(recipient) }
}

fn draft<'a>(profile: &str, claims: &str, to: &'a Key) -> Draft<'a> {
    Draft {
        profile: CATALOG.get(profile),
        claims: object(claims),
        encrypt_to: Some(EncryptTo::key(to)),
        ..Draft::default()
    }
}

#[test]
fn each_layer_has_its_own_key_and_outcome() {
    let (signer, recipient, at) = (rsa(3072), rsa(2048), Check::at(NOW));
    let token = mint(&draft("", CLAIMS, &public(recipient)), signer, NOW).unwrap().token;
    let report = examine(&token, &both(signer, recipient), &at);
    assert_eq!(
        (report.verdict, codes(&report), outcomes(&report)),
        (Verdict::Accepted, vec![], vec![Opened, Valid])
    );
    let names: Vec<_> = report.layers.iter().map(|layer| &*layer.key.as_ref().unwrap().name).collect();
    assert_eq!(names, ["the recipient's key", "this key"]);
    assert_eq!((report.claims, report.header.unwrap().text("alg")), (Some(object(CLAIMS)), Some("RS256")));

    let mut with_certificate = only(recipient);
    with_certificate.chosen.extend(only(&public(recipient)).chosen);
    for keys in [opening(recipient), only(recipient), with_certificate] {
        let report = examine(&token, &keys, &at);
        assert_eq!((report.verdict, outcomes(&report)), (Verdict::Unverified, vec![Opened, Unchecked]));
    }
    let mut wrong = only(recipient);
    wrong.chosen.extend(only(&public(rsa(4096))).chosen);
    for keys in [both(rsa(4096), recipient), both(recipient, recipient), wrong] {
        let report = examine(&token, &keys, &at);
        assert_eq!((report.verdict, outcomes(&report)), (Verdict::Rejected, vec![Opened, Invalid]));
    }
    assert_errors(
        &examine(&token, &both(signer, recipient), &Check::at(NOW + 999)),
        &["time.expired"],
        "late",
    );
}

#[test]
fn decrypting_is_not_verifying() {
    let key = secret([3; 32]);
    let bare = encrypted(CLAIMS, &key, "{}");
    let report = verify(&bare, &key);
    assert_eq!((report.verdict, codes(&report)), (Verdict::Unverified, vec!["token.only_encrypted"]));
    assert_eq!(correct(&report, None).unwrap().header, "{}");
    assert_eq!(examine(&bare, &only(&key), &under("convrs")).verdict, Verdict::Rejected);

    let inner = signed("HS256", &key, r#"{"alg":"HS256"}"#, CLAIMS);
    let report = examine(&encrypted(inner, &key, "{}"), &opening(&key), &Check::at(NOW));
    assert_eq!((report.signature, codes(&report)), (SignatureStatus::Unchecked, vec!["header.missing"]));
    let unsigned = format!("{}.{}.", encode(r#"{"alg":"none"}"#), encode(CLAIMS));
    assert_errors(&verify(&encrypted(unsigned, &key, "{}"), &key), &["token.unsigned"], "none");
}

#[test]
fn a_signature_around_a_token_counts_only_once_the_content_is_read() {
    let (signer, recipient) = (key_of(KeyType::P256), rsa(2048));
    let around = |inner: &str| signed("ES256", signer, r#"{"alg":"ES256","cty":"JWT"}"#, inner);
    let token = around(&encrypted(CLAIMS, recipient, "{}"));
    let closed = verify(&token, signer);
    assert_eq!((closed.verdict, outcomes(&closed)), (Verdict::Unverified, vec![Valid, Closed]));
    assert_errors(&examine(&token, &both(signer, recipient), &Check::at(NOW)), &[], "opened");

    let twice = around(&signed("RS256", recipient, r#"{"alg":"RS256"}"#, CLAIMS));
    let (outer, inner) = (verify(&twice, signer), verify(&twice, recipient));
    assert_eq!((outer.verdict, outcomes(&outer)), (Verdict::Accepted, vec![Valid, Unchecked]));
    assert_eq!((inner.signature, outcomes(&inner)), (SignatureStatus::Invalid, vec![Invalid, Valid]));
}

#[test]
fn nesting_is_capped() {
    let key = secret([3; 32]);
    let wrapped = |times| {
        let inner = signed("HS256", &key, r#"{"alg":"HS256"}"#, CLAIMS);
        (0..times).fold(inner, |inner, _| encrypted(inner, &key, r#"{"cty":"JWT"}"#))
    };
    assert_errors(&verify(&wrapped(MAX_DEPTH - 1), &key), &[], "at the cap");
    assert_errors(&verify(&wrapped(MAX_DEPTH), &key), &["token.over_limit"], "over it");
}

#[test]
fn mitigate_and_kore_are_minted_and_opened() {
    let (signer, recipient) = (rsa(3072), rsa(2048));
    let kid = recipient.public_key().unwrap().thumbprint();
    let kore = format!(r#"{{"alg":"RSA-OAEP","enc":"A128CBC-HS256","cty":"JWT","kid":"{kid}","typ":"JWT"}}"#);
    for (profile, claims, header) in [
        ("mitigate", r#"{"user_id":"u-1"}"#, r#"{"alg":"RSA-OAEP","enc":"A256GCM","cty":"JWT"}"#),
        ("kore", r#"{"iss":"cs-1","sub":"u-1","privateClaims":{"a":1}}"#, &kore),
    ] {
        let (draft, check) = (draft(profile, claims, recipient), under(profile));
        let minted = mint(&draft, signer, NOW).unwrap();
        let opened = examine(&minted.token, &both(signer, recipient), &check);
        assert_eq!((opened.verdict, &opened.layers[0].header), (Verdict::Accepted, &object(header)));
        let preview = prepare(&draft, signer.key_type(), signer.public_key(), NOW).unwrap().inspect(&check);
        for report in [opened, preview, minted.inspect(&only(signer), &check)] {
            assert_eq!(report.findings, [], "{profile}");
        }
    }
    let one_pair = mint(&draft("mitigate", r#"{"user_id":"u-1"}"#, signer), signer, NOW).unwrap();
    assert_eq!(codes(&one_pair.inspect(&only(signer), &under("mitigate"))), ["key.reused"]);
    assert_eq!(codes(&examine(&one_pair.token, &only(signer), &under("mitigate"))), ["key.reused"]);
}

#[test]
fn faults_of_the_outer_header_stay_off_the_inner_one() {
    let (signer, recipient) = (rsa(3072), rsa(2048));
    let mut draft = draft("kore", r#"{"iss":"cs-1","sub":"u-1"}"#, recipient);
    let to = draft.encrypt_to.as_mut().unwrap();
    (to.kid, to.options.cipher, to.options.header) =
        (Some("k-1"), Some("A192GCM"), object(r#"{"typ":"JWE"}"#));
    let minted = mint(&draft, signer, NOW).unwrap();
    assert_eq!(minted.envelope.as_ref().unwrap().text("kid"), Some("k-1"));
    let opened = examine(&minted.token, &both(signer, recipient), &under("kore"));
    for report in [opened, minted.inspect(&only(signer), &under("kore"))] {
        assert_eq!(codes(&report), ["header.alg_not_allowed", "header.invalid"]);
        assert!(
            report.findings.iter().all(|it| it.member.is_none() && it.message.starts_with("Outer header"))
        );
    }
}

#[test]
fn watson_s_user_payload_is_minted_and_opened() {
    let (signer, ibm, check) = (rsa(3072), rsa(2048), under("watson"));
    for (len, blocks) in [(1, 1), (206, 1), (207, 2), (2000, 10)] {
        let payload = format!(r#"{{"a":"{}{}"}}"#, "x".repeat(len % 2), "é".repeat(len / 2));
        let claims = format!(r#"{{"iss":"shop","sub":"u-1","user_payload":{payload}}}"#);
        let minted = mint(&draft("watson", &claims, &public(ibm)), signer, NOW).unwrap();
        let report = examine(&minted.token, &both(signer, ibm), &check);
        assert_eq!((codes(&report), outcomes(&report)), (vec![], vec![Valid]));
        assert_eq!(object(&report.opened_claims[0].text), object(&payload));
        let claims = report.claims.unwrap();
        assert_eq!(decode_base64(claims.text("user_payload").unwrap()).unwrap().len(), 256 * blocks);

        let again = mint(&draft("watson", &claims.to_json().compact(), ibm), signer, NOW).unwrap();
        assert_eq!(again.token, minted.token);
        assert_errors(&examine(&minted.token, &only(signer), &check), &[], "left closed");
        assert_eq!(examine(&minted.token, &only(ibm), &check).verdict, Verdict::Unverified);
        assert_errors(&examine(&minted.token, &both(signer, signer), &check), &["encryption.wrong_key"], len);
    }
    let words = "abc ".repeat(114);
    let minted =
        mint(&draft("watson", &format!(r#"{{"user_payload":"{words}"}}"#), ibm), signer, NOW).unwrap();
    assert_eq!(examine(&minted.token, &opening(ibm), &check).opened_claims[0].text, words);
    let refusal = |claims, to| mint(&draft("watson", claims, to), signer, NOW).unwrap_err().code();
    assert_eq!(refusal("{}", ibm), "encrypt.bad_options");
    assert_eq!(refusal(r#"{"user_payload":{}}"#, key_of(KeyType::P256)), "key.type_mismatch");
}
