//! Tokens as people paste them, and what is not a token.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use keyloupe_tokens::{Check, KeySet, Verdict, find_tokens};

use crate::support::*;

fn wrapped(token: &str, width: usize, joint: &str) -> String {
    token.as_bytes().chunks(width).map(|line| str::from_utf8(line).unwrap()).collect::<Vec<_>>().join(joint)
}

fn pastes(token: &str) -> Vec<String> {
    let around = [
        "Bearer @@",
        "authorization: bearer @@\r\nAccept: */*\r\n",
        "curl -H 'Authorization: Bearer @@' \\\n  https://api.example.com/v1",
        r#"curl -d "{\"token\":\"@@\"}" https://api.example.com"#,
        r#"{"access_token":"@@","expires_in":300}"#,
        "https://app.example.com/cb#id_token=@@&state=1",
        "https://app.example.com/verify/@@/confirm",
        "https://app.example.com/?next=%2Fcb%3Ftoken%3D@@%26a%3D1",
        "Cookie: theme=dark; session=@@; lang=en",
        "2027-01-15 08:00:00 WARN rejected token=@@ status=401 user=bot",
        "2027-01-15 08:00:00 [auth] token [@@] was refused",
        "The token is @@. Can you look?",
        "Hello,\n\n@@\nThanks\nSupport",
        "export TOKEN='@@'",
        "const token = `@@`;",
        "```\n@@\n```",
        "<token>@@</token>",
        "b'@@'",
        "“@@”",
        "\u{feff}@@\u{200b}\n",
        "\u{1b}[32m@@\u{1b}[0m",
        "{&quot;token&quot;:&quot;@@&quot;}",
        "grant_type=jwt-bearer&assertion=@@&scope=a",
        "| 401 | @@ | bot |",
        "token: @@\nother: value",
    ];
    let mut pastes: Vec<String> = around.iter().map(|text| text.replace("@@", token)).collect();
    for width in [20, 40, 57, 64, 72, 76] {
        for joint in ["\n", "\r\n", "\n    ", " ", "\\\n", "\\n", "\u{200b}", "\u{ad}", "=\r\n"] {
            pastes.push(wrapped(token, width, joint));
        }
        pastes.push(format!("They wrote:\n> > {}\n> > Thanks", wrapped(token, width, "\n> > ")));
        pastes.push(format!("String jwt = \"{}\";", wrapped(token, width, "\"\n    + \"")));
        pastes.push(format!("jwt = (\n    '{}'\n)", wrapped(token, width, "'\n    '")));
    }
    pastes.push(token.replace('.', "%2E").replace('_', "%5F").replace('-', "%2d"));
    pastes.push(token.replace('.', ".\n"));
    pastes.push(token.replace('.', "\n.\n"));
    pastes
}

#[test]
fn a_token_is_found_in_every_wrapper_and_the_wrapper_is_named() {
    for (algorithm, key) in pairs() {
        let token = token(algorithm, key);
        for paste in pastes(&token) {
            let found = find_tokens(&paste);
            assert_eq!(found.iter().map(|found| &found.token).collect::<Vec<_>>(), [&token], "{paste}");
            assert!(!found[0].stripped.is_empty() && !found[0].abbreviated, "{paste}");
        }
        assert!(find_tokens(&format!(" {token}\n"))[0].stripped.is_empty());
    }
}

#[test]
fn words_after_a_token_do_not_make_it_a_longer_one() {
    for (algorithm, key) in family(&["RS256"]) {
        let token = token(algorithm, key);
        for length in 0..8 {
            let tail = format!("a{} {}", "b".repeat(length), "key=val ".repeat(120));
            for paste in [format!("token={token} {tail}"), format!("{}\n{tail}", wrapped(&token, 64, "\n"))] {
                assert_eq!(find_tokens(&paste)[0].token, token, "{paste}");
            }
        }
    }
}

#[test]
fn several_tokens_are_listed_once_each() {
    let tokens: Vec<String> = pairs().map(|(algorithm, key)| token(algorithm, key)).collect();
    for joint in ["\n", " ", ",", "\", \""] {
        let text = [tokens.join(joint), tokens[0].clone()].join(joint);
        let found: Vec<String> = find_tokens(&text).into_iter().map(|found| found.token).collect();
        assert_eq!(found, tokens, "{joint:?}");
    }
}

#[test]
fn an_abbreviated_token_is_named() {
    for (algorithm, key) in pairs() {
        let token = token(algorithm, key);
        for kept in [12, 36, 60, token.len() - 20] {
            for mask in ["...", "…", "*****", "[REDACTED]"] {
                let short = format!("{}{mask}{}", &token[..kept], &token[token.len() - 6..]);
                let report = verify(&short, key);
                assert_errors(&report, &["token.truncated"], &short);
                assert_eq!(report.headline, "Rejected: it was abbreviated", "{short}");
            }
        }
    }
}

#[test]
fn what_is_not_a_jwt_is_named() {
    let saml = r#"<saml:Assertion xmlns:saml="urn:oasis:names:tc:SAML:2.0:assertion"></saml:Assertion>"#;
    let public = key_for("ES256").public_key().unwrap();
    let texts = [
        (saml.to_owned(), "SAML"),
        (STANDARD.encode(saml), "SAML"),
        (public.to_pem(), "key or certificate"),
        (serde_json::to_string(&public.to_jwk(None)).unwrap(), "key or certificate"),
        (format!("0100{}", "a7".repeat(120)), "key-manager"),
        (format!("v4.public.{}", "Qw".repeat(40)), "PASETO"),
        ("Authorization: Basic dXNlcjpwYXNz".to_owned(), "Basic"),
        ("3f".repeat(32), "64 hex digits"),
        ("8c1d02b7-52f0-4a6e-9d53-0c2f6a7e41b9".to_owned(), "opaque"),
        (CLAIMS.to_owned(), "JSON with no token"),
        (encode(CLAIMS), "middle part"),
        (STANDARD.encode(signed("HS256", key_for("HS256"), r#"{"alg":"HS256"}"#, CLAIMS)), "once more"),
        ("It does not work at all.".to_owned(), "No token"),
        (String::new(), "empty"),
    ];
    for (text, name) in texts {
        let report = examine(&text, &KeySet::default(), &Check::at(NOW));
        assert_errors(&report, &["token.malformed"], &text);
        assert!(report.findings[0].message.contains(name), "{text}: {}", report.findings[0].message);
    }
}

#[test]
fn an_encrypted_token_is_named_with_its_header() {
    let token = sealed(r#"{"alg":"RSA-OAEP","enc":"A256GCM"}"#);
    let direct = [
        encode(r#"{"alg":"dir","enc":"A128GCM"}"#),
        String::new(),
        encode([2; 12]),
        encode([3; 40]),
        encode([4; 16]),
    ];
    for text in [token.clone(), format!("Bearer {}", wrapped(&token, 64, "\n")), direct.join(".")] {
        let report = verify(&text, &public(key_for("RS256")));
        assert_eq!(
            (report.verdict, codes(&report)),
            (Verdict::Unverified, vec!["token.encrypted"]),
            "{text}"
        );
        assert!(report.header_text.unwrap().contains("GCM"));
    }
    for lost in [5, 60, 200] {
        assert_errors(&verify(&token[..token.len() - lost], key_for("RS256")), &["token.truncated"], lost);
    }
}

#[test]
fn a_foreign_character_is_located() {
    let (algorithm, key) = family(&["ES256"])[0];
    let token = token(algorithm, key);
    for (at, part) in [(10, "header"), (50, "payload"), (token.len() - 30, "signature")] {
        let report = verify(&format!("{}§{}", &token[..at], &token[at + 1..]), key);
        assert_errors(&report, &["token.malformed"], part);
        assert!(report.findings[0].message.contains(part), "{:?}", report.findings);
    }
}
