//! The examples of RFC 7520, 7797 and 8037, which are not part of the project.

use std::{env, fs, path::Path};

use keyloupe_keys::{Key, Passwords};
use keyloupe_tokens::{
    Candidate, Check, KeySet, LayerOutcome, Serialization, SignOptions, Signing, Verdict, decrypt,
    sign_payload,
};
use serde_json::Value;

use crate::support::*;

/// Each example that has `input` among its inputs, by file name.
fn examples(input: &str) -> Vec<(String, Value)> {
    let root = env::var_os("KEYLOUPE_CONFORMANCE_DIR").expect("KEYLOUPE_CONFORMANCE_DIR is set");
    let root = Path::new(&root).join("jose-cookbook");
    let folders = ["", "jws", "jwe", "rfc7797", "curve25519"];
    let files =
        folders.iter().flat_map(|name| fs::read_dir(root.join(name)).unwrap()).map(|it| it.unwrap().path());
    let mut examples = Vec::new();
    for path in files.filter(|path| path.extension().is_some_and(|it| it == "json")) {
        let file: Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
        for example in
            [&file, &file["sign"], &file["encrypt"]].into_iter().filter(|it| it["input"][input].is_string())
        {
            examples.push((path.file_name().unwrap().to_string_lossy().into_owned(), example.clone()));
        }
    }
    examples
}

fn keys(example: &Value) -> Vec<Key> {
    let read = |jwk: &Value| {
        keyloupe_keys::read(jwk.to_string().as_bytes(), &Passwords::default()).unwrap().entries.remove(0).key
    };
    match &example["input"]["key"] {
        Value::Null => vec![secret(example["input"]["pwd"].as_str().unwrap())],
        Value::Array(list) => list.iter().map(read).collect(),
        one => vec![read(one)],
    }
}

fn forms(example: &Value) -> impl Iterator<Item = String> {
    let text = |form: &Value| form.as_str().map_or_else(|| format!("{form:#}\n"), str::to_owned);
    example["output"].as_object().unwrap().values().map(text)
}

#[test]
#[ignore = "needs KEYLOUPE_CONFORMANCE_DIR"]
fn every_signature_verifies_in_each_form() {
    let examples = examples("payload");
    assert_eq!(examples.len(), 12);
    for (name, example) in examples {
        let payload = example["input"]["payload"].as_str().unwrap();
        let detached_payload = name.contains("detached").then_some(payload.as_bytes());
        let (check, keys) = (Check { detached_payload, ..Check::at(1_300_000_000) }, keys(&example));
        let chosen = keys.iter().map(|key| Candidate::new(key.clone(), "a key")).collect();
        let all = KeySet { chosen, ..KeySet::default() };
        for text in forms(&example) {
            keys.iter().for_each(|key| assert_errors(&examine(&text, &only(key), &check), &[], &name));
            let report = examine(&text, &all, &check);
            let outcomes: Vec<_> = report.layers.iter().map(|layer| layer.outcome).collect();
            assert_eq!(outcomes, vec![LayerOutcome::Valid; keys.len()], "{name}");
            assert!(report.claims.is_some() || report.payload_text.unwrap() == payload, "{name}");
        }
    }
}

#[test]
#[ignore = "needs KEYLOUPE_CONFORMANCE_DIR"]
fn every_jwe_decrypts_in_each_form() {
    let examples = examples("plaintext");
    assert_eq!(examples.len(), 15);
    for (name, example) in examples {
        for key in keys(&example) {
            for text in forms(&example) {
                let opened = decrypt(&text, &only(&key)).unwrap_or_else(|error| panic!("{name}: {error}"));
                assert_eq!(
                    *opened.plaintext,
                    example["input"]["plaintext"].as_str().unwrap().as_bytes(),
                    "{name}"
                );
                let report = examine(&text, &only(&key), &Check::at(1_300_000_000));
                assert_eq!(
                    (report.verdict, report.layers[0].outcome),
                    (Verdict::Unverified, LayerOutcome::Opened),
                    "{name}"
                );
            }
        }
    }
}

#[test]
#[ignore = "needs KEYLOUPE_CONFORMANCE_DIR"]
fn the_nested_example_is_accepted_with_both_keys() {
    let nested = |input| examples(input).into_iter().find(|(name, _)| name.starts_with("6.")).unwrap().1;
    let (inner, outer) = (nested("payload"), nested("plaintext"));
    let both = KeySet { chosen: only(&public(&keys(&inner)[0])).chosen, ..opening(&keys(&outer)[0]) };
    for text in forms(&outer) {
        assert_errors(&examine(&text, &both, &Check::at(1_300_000_000)), &[], &text);
    }
}

#[test]
#[ignore = "needs KEYLOUPE_CONFORMANCE_DIR"]
fn deterministic_signatures_are_reproduced() {
    let mut compact = 0;
    // RFC 7797's 4.2 is published without the crit that its section 6 demands, which Keyloupe always writes.
    let reproducible = |(name, it): &(String, Value)| it["reproducible"] == true && !name.starts_with("4.2.");
    for (name, example) in examples("payload").into_iter().filter(reproducible) {
        let (key, steps) = (&keys(&example)[0], &example["signing"]);
        let part = |name| object(&steps.get(name).map_or("{}".to_owned(), Value::to_string));
        let signing =
            [Signing { header: part("protected"), unprotected: part("unprotected"), ..Signing::with(key) }];
        let forms = [
            ("compact", Serialization::Compact),
            ("json_flat", Serialization::Flattened),
            ("json", Serialization::General),
        ];
        for (form, serialization) in forms {
            let Some(published) = example["output"].get(form) else { continue };
            let options =
                SignOptions { serialization, detached: name.contains("detached"), unencoded: false };
            let made =
                sign_payload(example["input"]["payload"].as_str().unwrap().as_bytes(), &signing, options)
                    .unwrap();
            compact += usize::from(form == "compact");
            assert_eq!(
                &serde_json::from_str(&made).unwrap_or(Value::String(made.clone())),
                published,
                "{name}"
            );
        }
    }
    assert_eq!(compact, 5);
}
