//! Reading logs: the quick ways must agree with the thorough ones.

use keyloupe_keys::Passwords;
use keyloupe_tokens::log::{Finder, StampKind, line_stamp};
use keyloupe_tokens::time::TimeZone;
use keyloupe_tokens::{Check, KeySet, find_tokens, inspect, judge};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::Value;

use crate::support::*;

const TOKEN: &str =
    "eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiJidWlsZC1ib3QifQ.AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA";

fn found(text: &str) -> Vec<String> {
    Finder::default().find(text.as_bytes()).into_iter().map(|sighted| sighted.located.token).collect()
}

#[test]
fn judging_gives_the_verdict_and_findings_of_inspecting() {
    for line in include_str!("tokens.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let text = |name: &str| case[name].as_str();
        let read = |key: &str| keyloupe_keys::read(key.as_bytes(), &Passwords::default()).unwrap();
        let keys = text("key").map(|key| KeySet::from_file(read(key)));
        let keys = keys.or(text("secret").map(|text| only(&secret(text)))).unwrap_or_default();
        let profile = text("profile").and_then(|id| CATALOG.get(id));
        let check = Check { profile, issuer: text("iss"), ..Check::at(case["at"].as_i64().unwrap()) };
        for located in find_tokens(text("token").unwrap()) {
            let (quick, full) = (judge(&located, &keys, &check), inspect("", Some(&located), &keys, &check));
            assert_eq!((quick.verdict, quick.findings), (full.verdict, full.findings), "{}", case["id"]);
            assert_eq!((quick.signer, quick.claims), (full.signer, full.claims), "{}", case["id"]);
        }
    }
}

#[test]
fn a_token_is_found_in_whatever_a_log_puts_around_it() {
    let wrappers = [
        "Bearer%20@ x",
        "GET /a/@/b HTTP/1.1",
        "?a=@&b=1",
        r#"{"body":"{\"token\":\"@\"}"}"#,
        r"one\n@\ntwo",
        "sent @.",
        "keyId=7 framework token_@\r\n",
        "é@é",
    ];
    for wrapper in wrappers {
        let line = wrapper.replace('@', TOKEN);
        let sighted = Finder::default().find(line.as_bytes());
        assert_eq!(
            sighted.iter().map(|it| &line[it.range.clone()]).collect::<Vec<_>>(),
            [TOKEN],
            "{wrapper}"
        );
    }
    assert_eq!(found(&TOKEN.replace('.', "%2E")), [TOKEN]);
    assert_eq!(found(&format!("{TOKEN},{TOKEN}")), [TOKEN, TOKEN]);
}

#[test]
fn a_token_is_found_however_its_header_opens() {
    let symbols = " !#$%&'()*+,-./:;<=>?@[]^_`{|}~é名".chars().map(|first| format!(r#"{{"{first}x":1,"#));
    let spaced = [" {", "  {", "\n{", "\r\n{", "\t{\n", "{\t\t", "{\n\n", r#"{"":1,"#].map(String::from);
    for opening in symbols.chain(spaced) {
        let header = format!(r#"{opening}"alg":"HS256"}}"#);
        let token = signed("HS256", key_for("HS256"), &header, r#"{"typ":"Bearer"}"#);
        let line = format!("Bearer%20{token} {TOKEN} id_token_{token}\n");
        assert_eq!(found(&line), [token.as_str(), TOKEN, token.as_str()], "{header}");
    }
    assert_eq!(found(&format!("see example.Index.{TOKEN}")), [TOKEN]);
}

#[test]
fn base64_of_other_json_is_no_token() {
    assert!(
        found("cursor=eyJwYWdlIjoyfQ session=eyJ1c2VyIjoxfQ.ZxY12g.abcdefghijklmnopqrstuvwxyz0").is_empty()
    );
    assert!(found(&"eyJ".repeat(100_000)).is_empty());
}

#[test]
fn a_lines_own_time_is_told_from_other_dates_and_numbers() {
    use StampKind::*;
    let cases = [
        ("2027-01-15T08:00:00.123Z x", Some(Iso)),
        ("web1 | [2027-01-15 09:00:00,5 +0100] x", Some(Iso)),
        ("<14>1 2027-01-15T02:30:00-05:30 host", Some(Iso)),
        ("2027/01/15 08:00:00 [error]", Some(Zoneless)),
        ("127.0.0.1 - - [15/Jan/2027:01:00:00 -0700] \"GET /1900000000\"", Some(CommonLog)),
        ("1800000000.250 x", Some(Epoch)),
        (r#"{"id":1900000000,"born":"1999-01-01T00:00:00Z","time":1800000000999}"#, Some(Epoch)),
        (r#"{"expires_at":"2030-01-01T00:00:00Z","when":"2027-01-15T08:00:00Z"}"#, Some(Iso)),
        ("order 1800000000 expired at 2027-01-15T08:00:00Z", None),
        ("2027-13-45T08:00:00Z", None),
    ];
    for (line, kind) in cases {
        let stamp = line_stamp(line.as_bytes(), &TimeZone::UTC);
        assert_eq!(stamp.map(|it| (it.at, it.kind)), kind.map(|kind| (NOW, kind)), "{line}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 256, rng_seed: RngSeed::Fixed(5424), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn a_cut_or_damaged_token_is_the_one_that_a_paste_gives(
        cut in 21..=TOKEN.len(),
        after in "(|=|\\.|\\.\\.\\.|\\.x|/x|\\+|%3D|!x| \\[truncated\\]|\\*\\*\\*|…)(|\"|&a=b)",
    ) {
        let line = format!("t={}{after}", &TOKEN[..cut]);
        let essence = |it: keyloupe_tokens::Located| (it.token, it.abbreviated);
        let quick = Finder::default().find(line.as_bytes()).into_iter().map(|it| essence(it.located));
        let pasted = find_tokens(&line).into_iter().map(essence);
        prop_assert_eq!(quick.collect::<Vec<_>>(), pasted.collect::<Vec<_>>());
    }

    #[test]
    fn no_bytes_make_reading_a_log_panic(head in "(eyJhbGc|2027-01-15T08:00:00|15/Jan/2027:)", tail: Vec<u8>) {
        let line = [head.as_bytes(), &tail].concat();
        line_stamp(&line, &TimeZone::UTC);
        prop_assert!(Finder::default().find(&line).iter().all(|it| it.range.end <= line.len()));
    }
}
