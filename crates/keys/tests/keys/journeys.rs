//! Every form after every kind of trip.

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD};
use keyloupe_keys::{Key, PrivateKey};
use secrecy::ExposeSecret;
use serde_json::{Value, json};

use crate::peers::*;

fn trips(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let each_line = |before: &str, after: &str| -> String {
        text.lines().map(|line| format!("{before}{line}{after}\n")).collect()
    };
    let literals: Vec<String> = text.lines().map(|line| json!(format!("{line}\n")).to_string()).collect();
    let texts = [
        ("as written", text.to_owned()),
        ("CRLF", text.replace('\n', "\r\n")),
        ("byte-order mark", format!("\u{feff}{text}")),
        ("spaces for line breaks", text.replace('\n', " ")),
        ("blank lines", text.replace('\n', "\n\n")),
        ("trailing spaces", each_line("", "  ")),
        ("quoted in mail", format!("Here is the key:\n\n{}\nRegards", each_line("> ", ""))),
        ("quoted-printable", quoted_printable(text)),
        ("word processor", text.replace("--", "\u{2014}").replace(' ', "\u{a0}").replace('\n', "\u{200b}\n")),
        ("environment variable", format!("KEY={}\n", json!(text))),
        ("shell", format!("export KEY='{text}'\n")),
        ("JSON", json!({"bot": {"key": text}}).to_string()),
        ("YAML", format!("bot:\n  key: |\n{}  name: bot\n", each_line("    ", ""))),
        ("source code", format!("String key = {};", literals.join(" +\n    "))),
        ("Markdown", format!("```\n{text}```\n")),
        ("base64", STANDARD.encode(text)),
        ("base64 in YAML", format!("data:\n  key: {}\n", STANDARD.encode(text))),
    ];
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    texts.into_iter().map(|(name, text)| (name, text.into_bytes())).chain([("UTF-16", utf16)]).collect()
}

fn quoted_printable(text: &str) -> String {
    let (mut mail, mut column) = (String::new(), 0);
    for c in text.chars() {
        let code = if c == '=' { "=3D".to_owned() } else { c.to_string() };
        if c != '\n' && column + code.len() > 75 {
            mail.push_str("=\n");
            column = 0;
        }
        column = if c == '\n' { 0 } else { column + code.len() };
        mail.push_str(&code);
    }
    mail
}

fn dotnet_xml(key: &PrivateKey) -> String {
    let jwk = Key::Private(key.clone()).to_private_jwk(None).unwrap();
    let jwk: Value = serde_json::from_str(jwk.expose_secret()).unwrap();
    let names = [("Modulus", "n"), ("Exponent", "e"), ("P", "p"), ("Q", "q"), ("DP", "dp"), ("D", "d")];
    let elements = names.map(|(element, member)| {
        let number = URL_SAFE_NO_PAD.decode(jwk[member].as_str().unwrap()).unwrap();
        format!("  <{element}>{}</{element}>\n", STANDARD.encode(number))
    });
    format!("<RSAKeyValue>\n{}</RSAKeyValue>\n", elements.concat())
}

#[test]
fn text_forms_survive_every_trip() {
    let (shell, key) = Shell::with_key(RSA);
    shell.write("passphrase", PASSWORD);
    shell.write("xml", dotnet_xml(&key));
    shell.write("jwk", Key::Private(key.clone()).to_private_jwk(None).unwrap().expose_secret());
    let mut lost = Vec::new();
    for (command, private) in [
        ("cat key", true),
        ("openssl pkey -in key -aes256 -passout env:PW", true),
        ("openssl pkey -in key -traditional -aes256 -passout env:PW", true),
        ("cp key id; ssh-keygen -q -p -N $PW -a 1 -f id >&2; cat id", true),
        ("cp key id; ssh-keygen -q -p -N '' -f id >&2; puttygen id -C 'report bot' -o ppk; cat ppk", true),
        ("puttygen ppk -P --new-passphrase passphrase --ppk-param passes=1 -o locked; cat locked", true),
        ("cat xml", true),
        ("cat jwk", true),
        ("openssl pkcs12 -export -inkey key -in cert -passout env:PW | openssl base64", true),
        ("openssl req -new -key key -subj /CN=bot", false),
        ("openssl crl2pkcs7 -nocrl -certfile cert", false),
        ("puttygen ppk -L", false),
        ("puttygen ppk -O public", false),
    ] {
        for (trip, bytes) in trips(&shell.text(command)) {
            let found = open(bytes, PASSWORD).map(|file| {
                let found = &file.entries[0].key;
                (file.entries.len(), found.public_key() == Some(key.public_key()), found.is_secret())
            });
            if found != Ok((1, true, private)) {
                lost.push(format!("{command}, {trip}: {found:?}"));
            }
        }
    }
    assert!(lost.is_empty(), "{lost:#?}");
}

#[test]
fn an_em_dash_in_a_jwk_was_two_hyphens() {
    let Key::Secret(secret) = open_one("{\"kty\":\"oct\",\"k\":\"AA\u{2014}AAAA\"}", "").key else {
        panic!("an oct JWK is a secret");
    };
    assert_eq!(secret.expose(), URL_SAFE_NO_PAD.decode("AA--AAAA").unwrap());
}

#[test]
fn xml_signature_s_certificate_is_read() {
    let (shell, key) = Shell::with_key(P256);
    let body = shell.text("grep -v -- ----- cert");
    let xml = format!(
        "<ds:KeyInfo><ds:X509Data><ds:X509Certificate>\n{body}</ds:X509Certificate></ds:X509Data></ds:KeyInfo>"
    );
    assert_eq!(open_one(xml, "").key.public_key(), Some(key.public_key()));
}
