//! PKCS#12, JKS, JCEKS and PKCS#7.

use keyloupe_keys::{Key, KeyType, read, read_certificates, read_certificates_with};

use crate::peers::*;

/// Replaces `cert` with one that the CA in `ca` issued.
const ISSUE: &str = "openssl req -x509 -newkey ed25519 -nodes -keyout ca-key -subj /CN=Root -out ca
    openssl req -x509 -key key -subj /CN=report-bot -CA ca -CAkey ca-key -out cert";
const EXPORT: &str = "openssl pkcs12 -export -inkey key -in cert -certfile ca -name bot -passout env:PW";

#[test]
fn pkcs12_old_and_new_gives_one_entry_and_the_whole_chain() {
    let (shell, key) = Shell::with_key(RSA);
    shell.run(ISSUE);
    for options in [
        "",
        "-legacy",
        "-legacy -descert -macalg sha512",
        "-nomaciter -noiter -macalg md5",
        "-nomac -certpbe aes-128-cbc",
        "-keyex -LMK -CSP Provider -caname Root",
    ] {
        let file = shell.run(&format!("{EXPORT} {options}"));
        assert_protects(&file, &key, options);
        let entry = open_one(&file, PASSWORD);
        assert_eq!(entry.alias.as_deref(), Some("bot"));
        assert_eq!(entry.certificate.unwrap().issuer(), "CN=Root");
        assert_eq!(read_certificates_with(&file, &passwords(PASSWORD, "")).unwrap().len(), 2);
    }
    assert!(is_private(
        &open_one(shell.run(&format!("{EXPORT} -keypbe NONE -certpbe NONE -nomac")), ""),
        &key
    ));
    let half_open = open(shell.run(&format!("{EXPORT} -certpbe NONE")), "").unwrap();
    assert_eq!((half_open.entries.len(), half_open.locked.unwrap().code()), (1, "key.password_needed"));
}

#[test]
fn pkcs12_in_ber_is_read() {
    let (shell, key) = Shell::with_key(P256);
    let der = shell.run("openssl pkcs12 -export -inkey key -in cert -passout env:PW");
    // The outer four headers have two length bytes each. Make them indefinite, and split the content in two.
    let (version, kind) = (&der[4..7], &der[11..22]);
    let (content, mac) = der[30..].split_at(usize::from(u16::from_be_bytes([der[28], der[29]])));
    let rest = (content.len() as u16 - 100).to_be_bytes();
    let ber = [
        &[0x30, 0x80],
        version,
        &[0x30, 0x80],
        kind,
        &[0xa0, 0x80, 0x24, 0x80, 4, 100],
        &content[..100],
        &[4, 0x82],
        &rest,
        &content[100..],
        &[0; 6],
        mac,
        &[0, 0],
    ];
    assert_protects(&ber.concat(), &key, "BER");
}

#[test]
fn pkcs12_with_pbmac1_is_read() {
    let (shell, key) = Shell::with_key(P256);
    let der =
        shell.run("openssl pkcs12 -export -inkey key -in cert -passout env:PW -nomac -certpbe aes-256-cbc");
    shell.write("content", &der[30..]);
    // OpenSSL writes this MAC only from 3.4 on, so it is put together from its parts.
    let mac = shell.run(
        "key=$(openssl kdf -keylen 32 -kdfopt digest:SHA256 -kdfopt pass:$PW -kdfopt salt:saltsalt \
           -kdfopt iter:2048 PBKDF2 | tr -d :)
         mac=$(openssl mac -digest SHA256 -macopt hexkey:$key -in content HMAC)
         printf '%s\n' asn1=SEQ:data [data] a=SEQ:digest b=OCT:unused c=INT:1 \
           [digest] a=SEQ:algorithm b=FORMAT:HEX,OCT:$mac [algorithm] a=OID:PBMAC1 b=SEQ:both \
           [both] a=SEQ:kdf b=SEQ:hmac [kdf] a=OID:PBKDF2 b=SEQ:cost [hmac] a=OID:hmacWithSHA256 b=NULL \
           [cost] a=OCT:saltsalt b=INT:2048 c=INT:32 d=SEQ:hmac >mac.cnf
         openssl asn1parse -genconf mac.cnf -noout -out mac; cat mac",
    );
    let len = (der.len() - 4 + mac.len()) as u16;
    assert_protects(&[&der[..2], &len.to_be_bytes(), &der[4..], &mac].concat(), &key, "PBMAC1");
}

#[test]
fn a_java_key_may_have_its_own_password() {
    let (shell, key) = Shell::with_key(P256);
    shell.run(&format!("{ISSUE}; {EXPORT} -out p12"));
    for kind in ["jks", "jceks"] {
        let store = shell.run(&format!(
            "keytool -importkeystore -srckeystore p12 -srcstorepass $PW -srcalias bot -destkeystore {kind} \
             -deststoretype {kind} -deststorepass $PW -destkeypass key-password >&2; cat {kind}"
        ));
        let with = |file, key| read(&store, &passwords(file, key));
        for (file, own, code) in [
            ("", "", "key.password_needed"),
            (PASSWORD, "", "key.key_password_needed"),
            (PASSWORD, "wrong", "key.wrong_key_password"),
        ] {
            let found = with(file, own).unwrap();
            assert_eq!((found.entries.len(), found.locked.unwrap().code()), (1, code));
            assert!(matches!(&found.entries[0].key, Key::Public(public) if public == key.public_key()));
        }
        assert_eq!(with("wrong", "key-password").unwrap_err().code(), "key.wrong_password");
        let found = with(PASSWORD, "key-password").unwrap();
        assert_eq!((found.entries.len(), found.locked), (1, None));
        assert!(is_private(&found.entries[0], &key) && found.entries[0].certificate.is_some());
        assert_eq!(read_certificates(&store).unwrap().len(), 2);
        assert_eq!(refusal(&store[..store.len() - 30], PASSWORD), "key.damaged");
    }
}

#[test]
fn java_stores_hold_secrets_and_trusted_certificates_side_by_side() {
    let (shell, _) = Shell::with_key(P256);
    for kind in ["jceks", "pkcs12"] {
        let store = shell.run(&format!(
            "store='-keystore {kind} -storetype {kind} -storepass {PASSWORD} -keypass {PASSWORD} -noprompt'
             keytool -genseckey -alias aes -keyalg AES -keysize 192 $store
             keytool -genseckey -alias des -keyalg DESede $store
             echo shared-text | keytool -importpass -alias text $store
             keytool -importcert -alias trusted -file cert $store
             cat {kind}"
        ));
        let file = open(&store, PASSWORD).unwrap();
        let key =
            |alias| &file.entries.iter().find(|entry| entry.alias.as_deref() == Some(alias)).unwrap().key;
        assert_eq!(file.entries.len(), 4, "{:?}", file.notes);
        assert_eq!(key("trusted").key_type(), KeyType::P256);
        assert!(matches!(key("text"), Key::Secret(secret) if secret.expose() == b"shared-text"));
        for alias in ["aes", "des"] {
            assert!(matches!(key(alias), Key::Secret(secret) if secret.expose().len() == 24));
        }
    }
}

#[test]
fn certificates_and_requests_are_found_in_their_containers() {
    let (shell, key) = Shell::with_key(P256);
    shell.run(ISSUE);
    for (command, count) in [
        ("openssl crl2pkcs7 -nocrl -certfile cert -certfile ca", 2),
        ("openssl crl2pkcs7 -nocrl -certfile cert -certfile ca -outform DER", 2),
        ("openssl cms -sign -in ca -signer cert -inkey key -stream -nodetach -outform DER", 1),
        ("openssl x509 -in cert -outform DER; openssl x509 -in ca -outform DER", 2),
        ("openssl x509 -in cert -trustout -addtrust serverAuth -addreject clientAuth -setalias bot", 1),
        ("openssl req -new -key key -subj /CN=bot -addext subjectAltName=DNS:example.com -newhdr", 1),
        ("openssl req -new -key key -subj /CN=bot -outform DER", 1),
    ] {
        let file = open(shell.run(command), "").unwrap();
        assert_eq!((file.entries.len(), file.notes), (count, vec![]), "{command}");
        assert_eq!(file.entries[0].key.public_key(), Some(key.public_key()), "{command}");
    }
}
