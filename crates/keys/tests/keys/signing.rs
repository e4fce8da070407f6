//! Generating, signing and verifying, with openssl on the other side.

use keyloupe_keys::{Hash, Key, KeyError, KeyType, Scheme, SharedSecret, ecdsa_from_der};
use secrecy::ExposeSecret;

use crate::support::*;

const MESSAGE: &[u8] = b"header.payload";
const HASHES: [(Hash, &str); 3] =
    [(Hash::Sha256, "-sha256"), (Hash::Sha384, "-sha384"), (Hash::Sha512, "-sha512")];

/// Each scheme of a key type, with the options that make `openssl dgst` use it.
fn schemes(key_type: KeyType) -> Vec<(Scheme, String)> {
    let pss = "-sigopt rsa_padding_mode:pss -sigopt rsa_pss_saltlen:digest";
    let ecdsa = |index: usize| vec![(Scheme::Ecdsa(HASHES[index].0), HASHES[index].1.to_owned())];
    let rsa = |(hash, name): (Hash, &str)| {
        [(Scheme::RsaPkcs1(hash), name.to_owned()), (Scheme::RsaPss(hash), format!("{name} {pss}"))]
    };
    match key_type {
        KeyType::Rsa { .. } => HASHES.into_iter().flat_map(rsa).collect(),
        KeyType::P256 => ecdsa(0),
        KeyType::P384 => ecdsa(1),
        KeyType::P521 => ecdsa(2),
        KeyType::Secret => HASHES.map(|(hash, name)| (Scheme::Hmac(hash), name.to_owned())).to_vec(),
        _ => vec![(Scheme::Ed25519, String::new())],
    }
}

#[test]
fn generated_keys_sign_and_agree_with_openssl() {
    for key_type in KeyType::GENERATED {
        let (key, openssl) = (Key::generate(key_type).unwrap(), Openssl::new());
        assert_eq!((key.key_type(), key_type.id().parse()), (key_type, Ok(key_type)));
        openssl.write("message", MESSAGE);
        if let Key::Private(private) = &key {
            openssl.write("key", private.to_pkcs8_pem().expose_secret());
            assert_eq!(openssl.run("pkey -in key -pubout"), private.public_key().to_pem().as_bytes());
            if let Ok(pkcs1) = private.to_pkcs1_pem() {
                assert_eq!(openssl.run("rsa -in key -traditional"), pkcs1.expose_secret().as_bytes());
            }
        }
        for (scheme, options) in schemes(key_type) {
            let ours = key.sign(scheme, MESSAGE).unwrap();
            let theirs = openssl.run(&match (&key, scheme) {
                (Key::Secret(secret), _) => {
                    format!(
                        "dgst {options} -binary -mac HMAC -macopt hexkey:{} message",
                        hex::encode(secret.expose())
                    )
                }
                (_, Scheme::Ed25519) => "pkeyutl -sign -inkey key -rawin -in message".to_owned(),
                _ => format!("dgst -sign key {options} message"),
            });
            let theirs = ecdsa_from_der(&theirs, key_type).unwrap_or(theirs);
            for signature in [&ours, &theirs] {
                assert!(key.verify(scheme, MESSAGE, signature), "{key_type} {scheme:?}");
                assert!(!key.verify(scheme, b"other", signature));
                assert!(!key.verify(scheme, MESSAGE, &signature[1..]));
            }
            if key_type.is_rsa() {
                openssl.write("signature", &ours);
                openssl.run(&format!("dgst -prverify key -signature signature {options} message"));
            }
        }
    }
}

#[test]
fn a_small_rsa_key_verifies_but_does_not_sign() {
    let openssl = Openssl::with_key("RSA -pkeyopt rsa_keygen_bits:1024");
    openssl.write("message", MESSAGE);
    let key = read_one(openssl.run("pkey -in key")).key;
    for (scheme, options) in schemes(key.key_type()).into_iter().take(4) {
        assert!(key.verify(scheme, MESSAGE, &openssl.run(&format!("dgst -sign key {options} message"))));
        assert_eq!(key.sign(scheme, MESSAGE).unwrap_err().code(), "key.unsupported");
    }
}

#[test]
fn a_key_serves_only_its_own_family() {
    let key = Key::generate(KeyType::P256).unwrap();
    let public = key.public_key().unwrap();
    let tag = SharedSecret::new(public.to_pem().into_bytes()).mac(Hash::Sha512, MESSAGE);
    assert!(!key.verify(Scheme::Hmac(Hash::Sha512), MESSAGE, &tag));
    assert_eq!(key.sign(Scheme::Ed25519, MESSAGE).unwrap_err().code(), "key.type_mismatch");
    assert_eq!(
        Key::Public(public.clone()).sign(Scheme::Ecdsa(Hash::Sha256), MESSAGE),
        Err(KeyError::NotPrivate)
    );
}

#[test]
fn secrets_do_not_print() {
    assert_eq!(format!("{:?}", SharedSecret::generate()), "SharedSecret(..)");
    let key = Key::generate(KeyType::Ed25519).unwrap();
    assert_eq!(format!("{key:?}"), format!("Private(PrivateKey({:?}))", key.public_key().unwrap()));
}
