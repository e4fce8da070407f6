//! The key reader. What it reads must come back the same from the form that we write.
//!
//! An input that starts with `@LABEL@` is put in PEM armour, so that changes reach the bytes inside.
#![no_main]

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use keyloupe_keys::{Key, PrivateKey, PublicKey, read};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(file) = read(armoured(bytes).as_deref().unwrap_or(bytes), &keyloupe_fuzz::passwords()) else {
        return;
    };
    assert!(!file.entries.is_empty());
    for entry in file.entries {
        if let Some(public) = entry.key.public_key() {
            assert_eq!(PublicKey::from_spki_der(public.spki_der()).as_ref(), Ok(public));
            public.thumbprint();
        }
        if let Key::Private(private) = &entry.key {
            let again = PrivateKey::from_pkcs8_der(private.expose_pkcs8_der()).expect("our own PKCS#8");
            assert_eq!(again.public_key(), private.public_key());
            let _ = entry.key.to_private_jwk(None);
        }
    }
});

fn armoured(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut parts = bytes.strip_prefix(b"@")?.splitn(2, |byte| *byte == b'@');
    let (label, body) = (str::from_utf8(parts.next()?).ok()?, STANDARD.encode(parts.next()?));
    Some(format!("-----BEGIN {label}-----\n{body}\n-----END {label}-----\n").into_bytes())
}
