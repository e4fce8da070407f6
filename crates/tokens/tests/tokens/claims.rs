//! Times, expected values, and JSON that must be shown exactly.

use keyloupe_tokens::{Check, time};

use crate::support::*;

#[test]
fn time_faults_are_named() {
    let cases: &[(&str, &[&str])] = &[
        (r#"{"exp":1800000001,"nbf":1800000000,"iat":1800000000}"#, &[]),
        (r#"{"exp":1800000000.5}"#, &[]),
        (r#"{"exp":1.8000001e9,"nbf":0}"#, &[]),
        (r#"{"exp":1800000000}"#, &["time.expired"]),
        (r#"{"exp":0}"#, &["time.expired"]),
        (r#"{"exp":-5}"#, &["time.expired"]),
        (r#"{"nbf":1800000001}"#, &["time.not_yet_valid"]),
        (r#"{"iat":1800000026}"#, &["time.issued_in_future"]),
        (r#"{"iat":1799999990000}"#, &["time.milliseconds"]),
        (r#"{"nbf":1799999990000}"#, &["time.milliseconds"]),
        (r#"{"exp":1800000200000000}"#, &["time.milliseconds"]),
        (r#"{"exp":1799999000000}"#, &["time.milliseconds", "time.expired"]),
        (r#"{"exp":"1800000200"}"#, &["time.not_a_number"]),
        (r#"{"iat":"2027-01-15T07:00:00Z"}"#, &["time.not_a_number"]),
        (r#"{"exp":true}"#, &["time.not_a_number"]),
        (r#"{"exp":null}"#, &["time.not_a_number"]),
        (r#"{"exp":"1h"}"#, &["time.relative", "time.not_a_number"]),
        (r#"{"exp":300}"#, &["time.relative"]),
        (r#"{"exp":2592000}"#, &["time.relative"]),
    ];
    for (claims, expected) in cases {
        assert_errors(&of_claims(claims, &Check::at(NOW)), expected, claims);
    }
}

#[test]
fn leeway_forgives_exactly_its_length() {
    let check = Check { leeway: 30, ..Check::at(NOW) };
    assert_errors(&of_claims(r#"{"exp":1799999971,"nbf":1800000030}"#, &check), &[], "within");
    let beyond = of_claims(r#"{"exp":1799999970,"nbf":1800000031}"#, &check);
    assert_errors(&beyond, &["time.expired", "time.not_yet_valid"], "beyond");
}

#[test]
fn a_time_zone_is_suspected_only_at_a_zone_s_offset() {
    let shifts = [
        (-480, true),
        (-300, true),
        (-120, true),
        (60, true),
        (330, true),
        (540, true),
        (-137, false),
        (-4000, false),
    ];
    for (minutes, suspected) in shifts {
        let iat = NOW + minutes * 60 - 3;
        let report = of_claims(&format!(r#"{{"iat":{iat},"exp":{}}}"#, iat + 300), &Check::at(NOW));
        assert_eq!(codes(&report).contains(&"time.zone_offset"), suspected, "{minutes}");
    }
}

#[test]
fn near_misses_are_told_from_other_values() {
    let check = Check { issuer: Some("https://idp.example.com"), audience: Some("api"), ..Check::at(NOW) };
    let cases: &[(&str, &str, &[&str])] = &[
        ("https://idp.example.com", r#"["web","api"]"#, &[]),
        ("https://idp.example.com/", r#""api""#, &["claim.near_miss"]),
        ("https://IDP.example.com", r#""api""#, &["claim.near_miss"]),
        ("https://idp.example.com", r#"["web","API "]"#, &["claim.near_miss"]),
        ("https://idp.example.com", r#""a\u200bpi""#, &["claim.near_miss"]),
        ("https://idp.example.org", r#""api""#, &["claim.mismatch"]),
        ("https://idp.example.com", r#""apis""#, &["claim.mismatch"]),
        ("", "[]", &["claim.missing", "claim.missing"]),
    ];
    for (iss, aud, expected) in cases {
        assert_errors(&of_claims(&format!(r#"{{"iss":"{iss}","aud":{aud}}}"#), &check), expected, (iss, aud));
    }
    let report = of_claims(r#"{"iss":"https://idp.example.com ","aud":"api"}"#, &check);
    assert_eq!(report.findings[0].difference.as_ref().unwrap().actual[1], "␣");
}

#[test]
fn duplicates_are_found_at_any_depth_and_in_any_spelling() {
    for claims in
        [r#"{"a":1,"a":1}"#, r#"{"a":1,"\u0061":2}"#, r#"{"u":{"a":1,"a":2}}"#, r#"{"u":[[{"a":1,"a":2}]]}"#]
    {
        assert_errors(&of_claims(claims, &Check::at(NOW)), &["token.duplicate_member"], claims);
    }
    let token = signed("ES256", key_for("ES256"), r#"{"alg":"none","alg":"ES256"}"#, CLAIMS);
    assert_errors(&verify(&token, key_for("ES256")), &["token.duplicate_member"], "header");
}

#[test]
fn numbers_and_order_are_shown_exactly() {
    let claims = r#"{"z":9007199254740993,"m":123456789012345678901234567890,"a":1.10,"e":1E400}"#;
    let report = of_claims(claims, &Check::at(NOW));
    assert_errors(&report, &[], claims);
    assert_eq!(report.payload_text.unwrap().replace([' ', '\n'], ""), claims);
}

#[test]
fn moments_are_read_as_people_write_them() {
    let texts = [
        "now",
        "1800000000",
        "1800000000000",
        "2027-01-15 08:00:00",
        "2027-01-15T09:00:00+01:00",
        "Fri, 15 Jan 2027 08:00:00 GMT",
        "[15/Jan/2027:03:00:00 -0500]",
        "15 Jan 2027, 08:00:00 UTC",
    ];
    for text in texts {
        assert_eq!(time::parse_moment(text, NOW, &time::TimeZone::UTC), Ok(NOW), "{text}");
    }
    assert_eq!(time::parse_moment("-1h30m", NOW, &time::TimeZone::UTC), Ok(NOW - 5400));
    assert!(time::parse_moment("soon", NOW, &time::TimeZone::UTC).is_err());
}
