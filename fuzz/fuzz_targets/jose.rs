//! JWS and JWE, with and without keys.
//!
//! An input with zero bytes is a token's parts before base64url, so that changes reach the JSON. Two parts
//! are then signed and encrypted, so that they also reach what only a valid token does.
#![no_main]

use std::sync::LazyLock;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use keyloupe_fuzz::{CATALOG, NOW, use_report};
use keyloupe_keys::{Hash, Key, Passwords, SharedSecret};
use keyloupe_tokens::{
    Check, EncryptOptions, KeySet, Verdict, decrypt, encrypt, find_tokens, inspect, needed_keys,
};

/// The secret among the keys that `seed.py` writes.
const SECRET: &[u8; 32] = b"0123456789abcdef0123456789abcdef";

static KEYS: LazyLock<KeySet> = LazyLock::new(|| {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/corpus/jose-keys.json");
    let file = keyloupe_keys::read(&std::fs::read(path).expect("seed.py has run"), &Passwords::default());
    KeySet::from_file(file.expect("a JWK set"))
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = token(bytes);
    let profiles = CATALOG.profiles();
    let profile = profiles.get(bytes.len() % (2 * profiles.len()));
    let check = Check { profile, ..Check::at(NOW) };
    let found = find_tokens(&text);

    let bare = inspect(&text, found.first(), &KeySet::default(), &check);
    assert_ne!(bare.verdict, Verdict::Accepted);
    use_report(&inspect(&text, found.first(), &KEYS, &check), profile);
    if !needed_keys(&text).is_empty() {
        let _ = decrypt(&text, &KEYS);
    }
});

fn token(bytes: &[u8]) -> String {
    let parts: Vec<_> = bytes.splitn(5, |byte| *byte == 0).map(|part| URL_SAFE_NO_PAD.encode(part)).collect();
    let joined = parts.join(".");
    match parts.len() {
        1 => String::from_utf8_lossy(bytes).into_owned(),
        2 => {
            let secret = SharedSecret::new(SECRET.to_vec());
            let signature = URL_SAFE_NO_PAD.encode(secret.mac(Hash::Sha256, joined.as_bytes()));
            let signed = format!("{joined}.{signature}");
            if !bytes.len().is_multiple_of(5) {
                return signed;
            }
            let options = EncryptOptions { algorithm: Some("dir"), zip: true, ..EncryptOptions::default() };
            encrypt(signed.as_bytes(), &Key::Secret(secret), &options).expect("the secret fits")
        }
        _ => joined,
    }
}
