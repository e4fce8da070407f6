//! Limits that the command line does not reach. The rest are in tests/cli/test_limits.py.

use keyloupe_tokens::{Change, Check, KeySet, Object, compare, decrypt, find_tokens, inspect};

use crate::support::*;

#[test]
fn pasted_text_has_the_limit_of_a_file() {
    let text = signed("HS256", key_for("HS256"), r#"{"alg":"HS256"}"#, "{}") + &" ".repeat(16 << 20);
    assert!(find_tokens(&text).is_empty());
    let report = inspect(&text, None, &KeySet::default(), &Check::at(NOW));
    assert_eq!(codes(&report), ["token.over_limit"]);
    assert!(report.findings[0].message.contains("16 MiB"));
    assert_eq!(decrypt(&text, &KeySet::default()).unwrap_err().code(), "token.over_limit");
}

#[test]
fn a_token_is_found_after_a_long_run_of_false_starts() {
    let token = signed("HS256", key_for("HS256"), r#"{"alg":"HS256"}"#, "{}");
    let found = find_tokens(&format!("{}\nBearer {token}", "eyJ".repeat(30_000)));
    assert_eq!(found.iter().map(|it| &it.token).collect::<Vec<_>>(), [&token]);
}

#[test]
fn a_long_name_is_not_repeated_for_every_duplicate_under_it() {
    let members: Vec<_> = (0..1000).map(|n| format!(r#""{n}":1,"{n}":2"#)).collect();
    let name = "n".repeat(100_000);
    let paths = object(&format!(r#"{{"{name}":{{{}}}}}"#, members.join(","))).duplicates();
    assert_eq!(paths, [format!("{name}.0")]);
}

#[test]
fn a_name_of_endless_dots_is_one_name() {
    let (mut claims, name) = (Object::default(), "a.".repeat(100_000));
    claims.set_at(&name, 1.into());
    assert_eq!(claims.at(&name), Some(&1.into()));
}

#[test]
fn tokens_of_many_claims_are_compared() {
    let [first, second] = [0, 1].map(|last| {
        let members: String = (0..20_000).map(|n| format!(r#""c{n}":1,"#)).collect();
        of_claims(&format!(r#"{{{members}"last":{last}}}"#), &Check::at(NOW))
    });
    let rows = compare(&first, &second).rows;
    let different = rows.iter().filter(|row| row.change == Change::Different);
    assert_eq!(different.map(|row| row.name.as_str()).collect::<Vec<_>>(), ["last"]);
}

#[test]
fn a_long_token_alone_is_found_as_it_is_among_other_text() {
    let claims = format!(r#"{{"a":"{}"}}"#, "x".repeat(70_000));
    let tokens = [
        signed("HS256", key_for("HS256"), r#"{"alg":"HS256"}"#, &claims),
        encrypted(&claims, &secret([7; 32]), r#"{"alg":"dir"}"#),
        encrypted(&claims, &secret([7; 32]), r#"{"alg":"A256KW"}"#),
    ];
    for token in tokens {
        let [alone, among] =
            ["\n", ", and so on"].map(|after| find_tokens(&format!(" {token}{after}")).remove(0));
        assert!(alone.token == token && among.token == token);
        assert_eq!(alone.spans, among.spans);
    }
}
