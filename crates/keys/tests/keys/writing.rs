//! Other programs read what is written.

use keyloupe_keys::{
    Key, KeyType, PrivateKey, jks_truststore, pkcs12_truststore, read_certificates, read_certificates_with,
};
use secrecy::ExposeSecret;

use crate::peers::*;

const NOW: i64 = 1_790_000_000;
const YEAR_2060: i64 = 2_840_140_800;

#[test]
fn openssl_keytool_and_ssh_keygen_read_each_export() {
    for key_type in
        [KeyType::Rsa { bits: 2048 }, KeyType::P256, KeyType::P384, KeyType::P521, KeyType::Ed25519]
    {
        let (shell, key) = (Shell::new(), PrivateKey::generate(key_type).unwrap());
        let public = key.public_key();
        let certificate =
            key.self_signed_certificate("CN=Zoë's bot, O=Example\\, Inc., C=GB", NOW..YEAR_2060).unwrap();
        assert_eq!((certificate.not_before(), certificate.not_after()), (NOW, YEAR_2060));
        shell.write("cert", certificate.to_pem());
        shell.write("request", key.certificate_request_pem("report-bot").unwrap());
        shell.write("pkcs8", key.to_encrypted_pkcs8_pem(&PASSWORD.into()).unwrap());
        shell.write("p12", key.to_pkcs12(&[certificate], "bot", &PASSWORD.into()).unwrap());
        shell.write("ssh", public.to_openssh("two\nlines").unwrap());
        let mut commands = vec![
            "openssl x509 -in cert -noout -pubkey",
            "openssl req -in request -noout -pubkey",
            "openssl pkey -in pkcs8 -passin env:PW -pubout",
            "openssl pkcs12 -in p12 -passin env:PW -nodes | openssl pkey -pubout",
            // Signing a request makes keytool open the key, and not only list it.
            "keytool -certreq -keystore p12 -storepass $PW -alias bot | openssl req -noout -pubkey",
        ];
        if key_type != KeyType::Ed25519 {
            commands.push("ssh-keygen -e -m PKCS8 -f ssh");
        }
        if let Ok(pem) = public.to_pkcs1_pem() {
            shell.write("pkcs1", pem);
            commands.push("openssl rsa -RSAPublicKey_in -in pkcs1 -pubout");
        }
        for command in commands {
            assert_eq!(shell.text(command), public.to_pem(), "{key_type}: {command}");
        }
        assert_eq!(
            shell.text(&format!("openssl verify -check_ss_sig -attime {NOW} -CAfile cert cert")),
            "cert: OK\n"
        );
        assert!(shell.text("openssl req -in request -noout -verify 2>&1").contains("verify OK"));
        assert!(shell.text("ssh-keygen -l -f ssh").contains("two lines"));
        let subject = shell.text("openssl x509 -in cert -noout -subject -nameopt RFC2253,-esc_msb");
        assert_eq!(subject, "subject=CN=Zoë's bot,O=Example\\, Inc.,C=GB\n");
    }
}

#[test]
fn keytool_trusts_each_certificate_of_a_truststore_once() {
    let issue = || {
        let key = PrivateKey::generate(KeyType::P256).unwrap();
        key.self_signed_certificate("Example Root CA", NOW..NOW + 1).unwrap()
    };
    let distinct = [issue(), issue()];
    let (repeated, password) = ([distinct.clone(), distinct.clone()].concat(), PASSWORD.into());
    for store in [jks_truststore(&repeated, &password, NOW), pkcs12_truststore(&repeated, &password).unwrap()]
    {
        let shell = Shell::new();
        shell.write("store", &store);
        let listing = shell.text("keytool -list -keystore store -storepass $PW");
        assert_eq!(listing.matches("trustedCertEntry").count(), 2, "{listing}");
        let second = shell.run("keytool -exportcert -alias example-root-ca-2 -keystore store -storepass $PW");
        assert_eq!(second, distinct[1].der());
        assert_eq!(read_certificates(&store).unwrap(), distinct);
        assert_eq!(read_certificates_with(&store, &passwords(PASSWORD, "")).unwrap(), distinct);
        let refused = read_certificates_with(&store, &passwords("wrong", "")).unwrap_err();
        assert_eq!(refused.code(), "key.wrong_password");
    }
}

#[test]
fn a_private_jwk_has_every_member_of_its_type() {
    for (key_type, members) in [
        (KeyType::Rsa { bits: 2048 }, "kty e n kid d p q dp dq qi"),
        (KeyType::P521, "kty crv x y kid d"),
        (KeyType::X25519, "kty crv x kid d"),
        (KeyType::Secret, "kty k"),
    ] {
        let jwk = Key::generate(key_type).unwrap().to_private_jwk(None).unwrap();
        let jwk: serde_json::Map<_, _> = serde_json::from_str(jwk.expose_secret()).unwrap();
        assert_eq!(jwk.keys().map(String::as_str).collect::<Vec<_>>().join(" "), members);
    }
}

#[test]
fn what_cannot_be_written_is_refused() {
    let [key, other, x25519] =
        [KeyType::P256, KeyType::P256, KeyType::X25519].map(|it| PrivateKey::generate(it).unwrap());
    let foreign = other.self_signed_certificate("bot", 0..1).unwrap();
    for error in [
        key.self_signed_certificate(" ", 0..1).err(),
        key.self_signed_certificate("nonsense=1", 0..1).err(),
        key.self_signed_certificate("bot", NOW..NOW).err(),
        key.self_signed_certificate("bot", 0..i64::MAX).err(),
        key.to_encrypted_pkcs8_pem(&"".into()).err(),
        key.to_pkcs12(&[foreign], "bot", &PASSWORD.into()).err(),
    ] {
        assert_eq!(error.unwrap().code(), "key.invalid_argument");
    }
    for error in [
        key.public_key().to_pkcs1_pem(),
        x25519.public_key().to_openssh(""),
        x25519.certificate_request_pem("bot"),
    ] {
        assert_eq!(error.unwrap_err().code(), "key.type_mismatch");
    }
    assert_eq!(
        Key::Public(key.public_key().clone()).to_private_jwk(None).unwrap_err().code(),
        "key.not_private"
    );
}
