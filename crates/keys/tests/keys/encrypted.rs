//! Single keys under a password.

use crate::peers::*;

const LEGACY: &str = "-provider legacy -provider default";

#[test]
fn every_pkcs8_scheme_of_openssl_is_read() {
    let (shell, key) = Shell::with_key(P256);
    let ciphers = ["aes128", "aes192", "aes256", "des3", "des", "rc2", "rc2-40-cbc", "rc2-64-cbc"];
    let hashes = ["MD5", "SHA1", "SHA224", "SHA256", "SHA384", "SHA512", "SHA512-224", "SHA512-256"];
    let older = [
        "MD5-DES",
        "MD5-RC2-64",
        "SHA1-DES",
        "SHA1-RC2-64",
        "SHA1-3DES",
        "SHA1-2DES",
        "SHA1-RC2-128",
        "SHA1-RC2-40",
        "SHA1-RC4-128",
        "SHA1-RC4-40",
    ];
    let options = [
        ciphers.map(|cipher| format!("-v2 {cipher}")).to_vec(),
        hashes.map(|hash| format!("-v2 aes256 -v2prf hmacWith{hash}")).to_vec(),
        older.map(|scheme| format!("-v1 PBE-{scheme}")).to_vec(),
        vec!["-scrypt".to_owned(), "-outform DER".to_owned(), "-noiter".to_owned()],
    ];
    for option in options.concat() {
        let file = shell.run(&format!("openssl pkcs8 -topk8 -in key -passout env:PW {LEGACY} {option}"));
        assert_protects(&file, &key, &option);
    }
}

#[test]
fn legacy_encrypted_pem_is_read() {
    for options in [RSA, P256] {
        let (shell, key) = Shell::with_key(options);
        for cipher in ["aes128", "aes192", "aes256", "des3", "des", "des-ede-cbc", "rc2"] {
            let file =
                shell.run(&format!("openssl pkey -in key -traditional -{cipher} -passout env:PW {LEGACY}"));
            assert_protects(&file, &key, cipher);
        }
    }
}

#[test]
fn empty_and_unusual_passwords_open_their_files() {
    let (shell, key) = Shell::with_key(P256);
    for password in ["", "pässwörd 鍵 🔑"] {
        for command in [
            "pkcs8 -topk8 -in key",
            "pkcs8 -topk8 -v1 PBE-SHA1-3DES -in key",
            "pkcs12 -export -in cert -inkey key",
        ] {
            let file = shell.run(&format!("openssl {command} -passout 'pass:{password}'"));
            assert!(is_private(&open_one(file, password), &key), "{command}");
        }
    }
}

#[test]
fn an_unsupported_kind_is_not_blamed_on_the_password() {
    let (shell, _) = Shell::with_key(P256);
    for command in [
        "openssl pkey -in key -camellia256 -passout env:PW",
        "openssl pkey -in key -traditional -camellia256 -passout env:PW",
        "openssl dsaparam -genkey -noout 1024 | openssl pkey -aes256 -passout env:PW",
        "openssl dsaparam -genkey -noout 1024 | openssl dsa -aes256 -passout env:PW",
    ] {
        assert_eq!(refusal(shell.run(command), PASSWORD), "key.unsupported", "{command}");
    }
}

#[test]
fn a_certificate_beside_a_locked_key_is_still_read() {
    let (shell, key) = Shell::with_key(P256);
    let both = shell.run("cat cert; openssl pkey -in key -aes256 -passout env:PW");
    let file = open(&both, "").unwrap();
    assert_eq!(file.locked.unwrap().code(), "key.password_needed");
    assert_eq!(file.entries[0].key.public_key(), Some(key.public_key()));
    assert!(is_private(&open_one(&both, PASSWORD), &key));
}

#[test]
fn an_rsa_key_beyond_the_limit_is_refused() {
    let jwk = |bytes: usize| format!(r#"{{"kty":"RSA","e":"AQAB","n":"{}"}}"#, "_".repeat(bytes / 3 * 4));
    assert_eq!(open_one(jwk(2046), "").key.key_type().bits(), Some(16368));
    assert_eq!(refusal(jwk(2049), ""), "key.unsupported");
}

#[test]
fn a_cost_beyond_the_limit_is_refused() {
    let (shell, _) = Shell::with_key(P256);
    let raise = |options: &str, from: &[u8], to: &[u8]| {
        let mut der =
            shell.run(&format!("openssl pkcs8 -topk8 -in key -passout env:PW -outform DER {options}"));
        let at = der.windows(from.len()).position(|window| window == from).unwrap();
        der[at..at + to.len()].copy_from_slice(to);
        der
    };
    let scrypt = raise("-scrypt", &[2, 2, 0x40, 0, 2, 1, 8, 2, 1, 1], &[2, 2, 0x40, 0, 2, 1, 127, 2, 1, 127]);
    assert_eq!(refusal(scrypt, PASSWORD), "key.too_costly");

    shell.write("passphrase", PASSWORD);
    let putty = shell.text("puttygen -t ed25519 --new-passphrase passphrase -o ppk; cat ppk");
    for field in ["Argon2-Memory: ", "Argon2-Passes: "] {
        assert_eq!(refusal(putty.replace(field, &format!("{field}9999")), PASSWORD), "key.too_costly");
    }
}
