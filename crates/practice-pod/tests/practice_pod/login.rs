//! Logins, sessions and the clock.

use jsonwebtoken::{Algorithm, EncodingKey, Header};
use keyloupe_keys::Passwords;
use serde_json::json;

use crate::support::*;

#[test]
fn each_service_names_its_token_and_only_the_pods_is_a_session() {
    let rig = Rig::start();
    let body = json!({ "token": rig.jwt("polls", &rig.key("polls")) });
    for (path, name, as_session) in
        [(POD_LOGIN, "sessionToken", 200), (KEY_MANAGER_LOGIN, "keyManagerToken", 401)]
    {
        let (status, reply) = rig.post("", path, &body);
        assert_eq!((status, &reply["name"]), (200, &json!(name)));
        assert_eq!(rig.get(reply["token"].as_str().unwrap(), "/pod/v2/sessioninfo").0, as_session);
        let as_text = rig.client.post(rig.url(path)).header("content-type", "text/plain");
        assert_eq!(send(as_text.body(body.to_string())).0, 415);
    }
}

#[test]
fn every_bad_token_gets_the_same_401() {
    let rig = Rig::start();
    let (key, now) = (rig.key("polls"), rig.pod.now());
    let good = json!({ "sub": "polls", "exp": now + 240 });
    let rs512 = |claims| sign(Algorithm::RS512, &key, &claims);
    let public_as_secret = EncodingKey::from_secret(key.public_key().to_pem().as_bytes()).unwrap();
    let cases = [
        ("malformed", "a.b.c".to_owned()),
        ("empty", String::new()),
        ("RS256", sign(Algorithm::RS256, &key, &good)),
        ("PS512", sign(Algorithm::PS512, &key, &good)),
        ("HS512", jsonwebtoken::encode(&Header::new(Algorithm::HS512), &good, &public_as_secret).unwrap()),
        ("no signature", format!("{}.", rs512(good.clone()).rsplit_once('.').unwrap().0)),
        ("another key", rig.jwt("polls", &rig.key("alerts-bot"))),
        ("unknown user", rig.jwt("nobody", &key)),
        ("other case", rig.jwt("Polls", &key)),
        ("no key", rig.jwt("onboarding", &key)),
        ("disabled", rig.jwt("retired-bot", &rig.key("retired-bot"))),
        ("expired key", rig.jwt("helpdesk", &rig.key("helpdesk-previous"))),
        ("no sub", rs512(json!({ "exp": now + 240 }))),
        ("no exp", rs512(json!({ "sub": "polls" }))),
        ("expired", rs512(json!({ "sub": "polls", "exp": now }))),
        ("too far ahead", rs512(json!({ "sub": "polls", "exp": now + 360 }))),
        ("milliseconds", rs512(json!({ "sub": "polls", "exp": (now + 240) * 1000 }))),
    ];
    let refusal = (401, json!({ "code": 401, "message": "Authentication failed" }));
    for path in [POD_LOGIN, KEY_MANAGER_LOGIN] {
        for (case, token) in &cases {
            assert_eq!(rig.post("", path, &json!({ "token": token })), refusal, "{case} at {path}");
        }
        let at_the_cap = rs512(json!({ "sub": "polls", "exp": now + 300 }));
        assert_eq!(rig.post("", path, &json!({ "token": at_the_cap })).0, 200);
    }
}

#[test]
fn tokens_and_sessions_go_by_the_pods_clock() {
    let rig = Rig::start();
    let (session, early) = (rig.admin(), rig.jwt("polls", &rig.key("polls")));
    let (status, clock) = rig.post("", "/practice/clock", &json!({ "advance_seconds": HOUR / 2 }));
    assert_eq!((status, &clock["offset_seconds"]), (200, &json!(HOUR / 2)));
    assert_eq!(rig.post("", POD_LOGIN, &json!({ "token": early })).0, 401);
    assert!(rig.logs_in("polls", &rig.key("polls")));
    assert_eq!(rig.get(&session, "/pod/v2/sessioninfo").0, 200);
    rig.pod.advance_clock(HOUR / 2).unwrap();
    assert_eq!(rig.get(&session, "/pod/v2/sessioninfo").0, 401);

    for bad in [json!(-1), json!(367 * 24 * HOUR), json!(i64::MAX), json!("1h")] {
        assert_eq!(rig.post("", "/practice/clock", &json!({ "advance_seconds": bad })).0, 400, "{bad}");
    }
    assert_eq!(rig.pod.clock_offset(), HOUR);
}

#[test]
fn the_certificate_and_the_jwks_need_no_session_and_hold_one_key() {
    let rig = Rig::start();
    let open = |path| send(rig.client.get(rig.url(path))).1;
    let key_in = |text: &str| {
        let file = keyloupe_keys::read(text.as_bytes(), &Passwords::default()).unwrap();
        file.entries[0].key.public_key().unwrap().clone()
    };
    let certificate = open("/pod/v1/podcert");
    assert_eq!(
        key_in(certificate["certificate"].as_str().unwrap()),
        key_in(&open("/login/idm/keys").to_string())
    );
}
