//! Keys from a URL.

use keyloupe_keys::{KeyType, PrivateKey};
use keyloupe_remote::{FetchedKeys, NetworkSettings, RemoteError, fetch_keys};
use serde_json::json;

use crate::server::{Server, ok, reply};
use crate::support::*;

fn fetch(answer: String) -> Result<FetchedKeys, RemoteError> {
    let settings = NetworkSettings { max_reply_bytes: 4096, ..NetworkSettings::default() };
    fetch_keys(&Server::plain(&[answer]).url(), &settings)
}

#[test]
fn pem_is_read_whatever_its_content_type() {
    let fetched = fetch(reply(200, &["Content-Type: text/html"], &KEY.to_pem())).unwrap();
    assert_eq!(fetched.file.entries[0].key.public_key(), Some(&*KEY));
    assert!(!fetched.file.is_set && !fetched.unprotected);
    assert_eq!(fetched.content_type.as_deref(), Some("text/html"));
}

#[test]
fn a_jwks_keeps_its_kids_and_passes_over_what_is_unusable() {
    let curve = PrivateKey::generate(KeyType::P256).unwrap().public_key().clone();
    let set = json!({ "keys": [KEY.to_jwk(Some("a")), { "kty": "future" }, curve.to_jwk(Some("b"))] });
    let file = fetch(ok(&set)).unwrap().file;
    let found: Vec<_> = file.entries.iter().map(|it| (it.kid.as_deref(), it.key.public_key())).collect();
    assert_eq!(found, [(Some("a"), Some(&*KEY)), (Some("b"), Some(&curve))]);
    assert!(file.is_set && !file.notes.is_empty());
}

#[test]
fn the_pods_jwks_and_certificate_are_fetched_over_tls() {
    let rig = Rig::start();
    let trusted = keyloupe_keys::read_certificates(rig.pod.ca_pem().as_bytes()).unwrap();
    let settings = NetworkSettings { trusted, ..NetworkSettings::default() };
    let key = rig.client.pod_certificate().unwrap().public_key().unwrap();
    for path in ["/login/idm/keys", "/pod/v1/podcert"] {
        let fetched = fetch_keys(&(rig.pod.url() + path), &settings).unwrap();
        assert_eq!(fetched.file.entries[0].key.public_key(), Some(&key), "{path}");
    }
}

#[test]
fn a_reply_without_keys_is_named() {
    let cases = [
        (reply(404, &[], ""), "remote.not_found"),
        (reply(401, &[], ""), "remote.login_page"),
        (reply(200, &[], "<html><form><input type=\"password\">"), "remote.login_page"),
        (reply(200, &[], &format!("<html><pre>\n{}</pre>", KEY.to_pem())), "remote.no_keys"),
        (reply(200, &[], "hello"), "remote.no_keys"),
        (reply(200, &[], ""), "remote.no_keys"),
        (ok(&json!({ "keys": [] })), "remote.no_keys"),
        (reply(500, &[], &KEY.to_pem()), "remote.server_fault"),
        (reply(200, &[], &"a".repeat(4097)), "remote.oversized"),
    ];
    for (answer, expected) in cases {
        assert_eq!(code(fetch(answer.clone())), expected, "{answer}");
    }
}
