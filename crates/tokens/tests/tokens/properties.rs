//! What must hold for any token. The seed is fixed, so a failure repeats.

use keyloupe_keys::{SharedSecret, decode_base64};
use keyloupe_tokens::{
    Change, Check, Draft, Json, Object, Profile, Ticket, Verdict, compare, correct, find_tokens, identity,
    inspect, mint,
};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::support::*;

const FRAGMENTS: &[&str] = &[
    "eyJ",
    "eyJhbGciOiJIUzI1NiJ9",
    "eyJhbGciOiJkaXIiLCJlbmMiOiJ4In0",
    "eyJhbGciOiJub25lIn0",
    "e30",
    ".",
    ".",
    "...",
    "=",
    "\n",
    " ",
    "\"",
    "\\",
    "%",
    "%2",
    "\\u",
    "&#",
    ";",
    "é",
    "😀",
    "\u{200b}",
    "AAAA",
    "/",
    "+",
    ">",
];
const VALUES: &[&str] = &[
    "0",
    "-1",
    "1e400",
    "-1e400",
    "9223372036854775807",
    "1800000000.5",
    "1800000000000",
    "null",
    "true",
    "[]",
    "{}",
    "[{}]",
    r#""""#,
    r#""é""#,
    r#""1e300""#,
    r#""-9e18""#,
    r#""9999y""#,
    r#""9999-12-31T23:59:59Z""#,
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000, rng_seed: RngSeed::Fixed(7515), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn no_change_to_a_token_s_bytes_is_accepted(
        pair in select(pairs().collect::<Vec<_>>()), part in 0..3usize, at: Index, byte in 1..=255u8, edit in 0..4,
    ) {
        let mut parts: Vec<_> = token(pair.0, pair.1).split('.').map(|part| decode_base64(part).unwrap()).collect();
        let bytes = &mut parts[part];
        let (inside, between) = (at.index(bytes.len()), at.index(bytes.len() + 1));
        match edit {
            0 => bytes[inside] ^= byte,
            1 => bytes.insert(between, byte),
            2 => _ = bytes.remove(inside),
            _ => bytes.truncate(inside),
        }
        let changed = parts.iter().map(encode).collect::<Vec<_>>().join(".");
        prop_assert_ne!(verify(&changed, pair.1).verdict, Verdict::Accepted);
    }

    #[test]
    fn a_valid_token_gets_no_error(
        pair in select(pairs().collect::<Vec<_>>()),
        members in prop::collection::btree_map("x\\PC{0,8}", any::<String>(), 0..5),
        age in 0..100_000i64, left in 1..100_000_000i64,
    ) {
        let mut claims = Object(members.into_iter().map(|(name, text)| (name, Json::String(text))).collect());
        claims.set("iat", (NOW - age).into());
        claims.set("exp", (NOW + left).into());
        let draft = Draft { algorithm: Some(pair.0.name), claims: claims.clone(), ..Draft::default() };
        let report = verify(&mint(&draft, pair.1, NOW).unwrap().token, pair.1);
        assert_errors(&report, &[], &claims);
        prop_assert_eq!(report.claims, Some(claims));
    }

    #[test]
    fn arbitrary_text_gets_an_answer(
        text in prop_oneof![any::<String>(), prop::collection::vec(select(FRAGMENTS), 0..24).prop_map(|parts| parts.concat())],
    ) {
        let found = find_tokens(&text);
        for located in found.iter().map(Some).chain([None]) {
            let report = inspect(&text, located, &only(key_for("HS256")), &Check::at(NOW));
            prop_assert!(report.verdict != Verdict::Accepted && !report.findings.is_empty());
        }
        let units = text.encode_utf16().count();
        prop_assert!(found.iter().flat_map(|found| &found.spans).all(|span| span.start < span.end && span.end <= units));
    }

    #[test]
    fn arbitrary_claims_are_shown_under_any_profile(
        members in prop::collection::vec((select(&["iat", "nbf", "exp", "aud", "sub", "jti", "chat", "agentData"][..]), select(VALUES)), 0..6),
        profile in select(CATALOG.profiles().iter().map(|profile| profile.id.as_str()).collect::<Vec<_>>()),
    ) {
        let members: Vec<_> = members.iter().map(|(name, value)| format!("\"{name}\":{value}")).collect();
        let claims = format!("{{{}}}", members.join(","));
        let report = of_claims(&claims, &Check { profile: CATALOG.get(profile), ..Check::at(NOW) });
        prop_assert!(report.to_markdown(&Ticket::default()).contains("### Claims"));
        prop_assert!(compare(&report, &report).rows.iter().all(|row| row.change == Change::Same));
        prop_assert!(Object::parse(&correct(&report, CATALOG.get(profile)).unwrap().claims).is_ok());
        prop_assert_eq!(report.claims.map(|claims| claims.to_json().compact()), Some(claims));
    }

    #[test]
    fn an_edited_profile_is_usable_or_its_fault_has_a_line(
        id in select(CATALOG.profiles().iter().map(|profile| profile.id.as_str()).collect::<Vec<_>>()),
        at: Index, value in select(VALUES), drop: bool,
    ) {
        let text = std::fs::read_to_string(repository().join(format!("assets/profiles/{id}.toml"))).unwrap();
        let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
        let line = at.get_mut(&mut lines);
        *line = line.split_once('=').filter(|_| !drop).map_or(String::new(), |(name, _)| format!("{name}= {value}"));
        match Profile::parse("edited", lines.join("\n").as_bytes()) {
            Ok(profile) => {
                profile.requirements();
                let report = of_claims(r#"{"exp":1}"#, &Check { profile: Some(&profile), ..Check::at(NOW) });
                prop_assert!(!report.findings.is_empty());
            }
            Err(error) => prop_assert!((1..=lines.len()).contains(&error.line), "{error}"),
        }
    }

    #[test]
    fn an_identity_s_signature_vouches_for_no_other_value(
        email in "\\PC{1,20}", added in select(&[" ", "\n", "A", "%40", "\u{200b}"][..]), before: bool,
    ) {
        let (profile, secret) = (CATALOG.get("functional-ai").unwrap(), SharedSecret::new(b"example".to_vec()));
        let email = format!("u{email}");
        let signature = identity::sign(profile, &secret, &email, NOW).unwrap().signature;
        let verdict = |data: &str| identity::verify(profile, Some(&secret), data, &signature, &Check::at(NOW)).unwrap().verdict;
        let changed = if before { format!("{added}{email}") } else { format!("{email}{added}") };
        prop_assert_eq!([verdict(&email), verdict(&changed)], [Verdict::Accepted, Verdict::Rejected]);
    }
}
