//! SAVE, REVOKE and EXTEND.

use keyloupe_keys::{KeyType, PrivateKey};
use secrecy::ExposeSecret;
use serde_json::{Value, json};

use crate::support::*;

fn expiry(attributes: &Value) -> i64 {
    attributes["previousKey"]["expirationDate"].as_i64().unwrap() / 1000
}

#[test]
fn after_save_both_keys_log_in_for_72_hours() {
    let rig = Rig::start();
    let (old, new) = (rig.key("polls"), new_key());
    let session = rig.login("polls", &old).unwrap();
    let before = rig.pod.now();
    let (status, account) = rig.update("polls", &save(&new));
    let attributes = &account["userAttributes"];
    assert_eq!((status, attributes), (200, &rig.attributes("polls")));
    assert_eq!(attributes["currentKey"], json!({ "key": shown(&new) }));
    assert_eq!(attributes["previousKey"]["key"], shown(&old));
    assert!((before..=rig.pod.now()).contains(&(expiry(attributes) - 72 * HOUR)));
    assert_eq!(rig.get(&session, "/pod/v2/sessioninfo").0, 200);

    rig.pod.advance_clock(71 * HOUR).unwrap();
    assert!(rig.logs_in("polls", &old) && rig.logs_in("polls", &new));
    rig.pod.advance_clock(HOUR).unwrap();
    assert!(!rig.logs_in("polls", &old) && rig.logs_in("polls", &new));

    assert_eq!(rig.update("polls", &save(&new_key())).0, 200);
    assert_eq!(rig.attributes("polls")["previousKey"]["key"], shown(&new));
}

#[test]
fn a_first_key_may_come_without_newlines_and_leaves_no_previous() {
    let (rig, key) = (Rig::start(), new_key());
    assert_eq!(
        rig.update("onboarding", &json!({ "currentKey": { "key": shown(&key), "action": "SAVE" } })).0,
        200
    );
    assert!(rig.logs_in("onboarding", &key));
    assert_eq!(rig.attributes("onboarding")["previousKey"], Value::Null);
}

#[test]
fn extend_adds_72_hours_each_time() {
    let rig = Rig::start();
    let (first, old) = (expiry(&rig.attributes("report-bot")), rig.key("report-bot-previous"));
    for times in 1..=3 {
        assert_eq!(rig.update("report-bot", &action("previousKey", "EXTEND")).0, 200);
        assert_eq!(expiry(&rig.attributes("report-bot")), first + times * 72 * HOUR);
        rig.pod.advance_clock(72 * HOUR).unwrap();
        assert!(rig.logs_in("report-bot", &old));
    }
    rig.pod.advance_clock(5 * HOUR).unwrap();
    assert!(!rig.logs_in("report-bot", &old));
    assert_eq!(rig.update("report-bot", &action("previousKey", "EXTEND")).0, 400);
}

#[test]
fn revoking_the_current_key_promotes_only_an_unexpired_previous_one() {
    let (rig, revoke) = (Rig::start(), action("currentKey", "REVOKE"));
    let (current, previous) = (rig.key("report-bot"), rig.key("report-bot-previous"));
    assert_eq!(rig.update("report-bot", &revoke).0, 200);
    assert_eq!(rig.attributes("report-bot")["previousKey"], Value::Null);
    rig.pod.advance_clock(100 * HOUR).unwrap();
    assert!(!rig.logs_in("report-bot", &current) && rig.logs_in("report-bot", &previous));
    // Not idempotent: the same call now kills the promoted key.
    assert_eq!(rig.update("report-bot", &revoke).0, 200);
    assert!(!rig.logs_in("report-bot", &previous));

    assert_eq!(rig.update("helpdesk", &revoke).0, 200);
    assert_eq!(rig.attributes("helpdesk")["currentKey"], Value::Null);
    assert!(!rig.logs_in("helpdesk", &rig.key("helpdesk-previous")));
}

#[test]
fn any_revoke_ends_the_sessions_of_that_account_alone() {
    let rig = Rig::start();
    let (key, bystander) = (rig.key("report-bot"), rig.admin());
    for slot in ["previousKey", "currentKey"] {
        let session = rig.login("report-bot", &key).unwrap();
        assert_eq!(rig.update("report-bot", &action(slot, "REVOKE")).0, 200);
        assert_eq!(rig.get(&session, "/pod/v2/sessioninfo").0, 401, "{slot}");
        assert!(!rig.logs_in("report-bot", &rig.key("report-bot-previous")));
    }
    assert_eq!(rig.get(&bystander, "/pod/v2/sessioninfo").0, 200);
}

#[test]
fn a_refusal_gives_its_reason_and_changes_nothing() {
    let (rig, new) = (Rig::start(), new_key());
    let pem = new.public_key().to_pem();
    let save_text = |text: &str| json!({ "currentKey": { "key": text, "action": "SAVE" } });
    let both = json!({ "currentKey": { "action": "REVOKE" }, "previousKey": { "action": "REVOKE" } });
    let cases = [
        ("report-bot", save(&new), "a valid previous key"),
        ("polls", save(&rig.key("polls")), "already the current key"),
        ("helpdesk", save(&rig.key("helpdesk-previous")), "An old key"),
        ("polls", json!({ "previousKey": { "key": pem, "action": "SAVE" } }), "EXTEND or REVOKE"),
        ("polls", save(&PrivateKey::generate(KeyType::P256).unwrap()), "RSA key"),
        ("polls", save_text("not a key"), "one public key"),
        ("polls", save_text(new.to_pkcs8_pem().expose_secret()), "one public key"),
        ("polls", action("currentKey", "SAVE"), "missing"),
        ("polls", json!({ "currentKey": { "key": pem } }), "SAVE or REVOKE"),
        ("polls", json!({ "userAttributes": save(&new) }), "bare"),
        ("onboarding", action("currentKey", "REVOKE"), "no current key"),
        ("polls", action("previousKey", "REVOKE"), "no previous key"),
        ("polls", action("previousKey", "EXTEND"), "no previous key"),
        ("helpdesk", action("previousKey", "EXTEND"), "expired"),
        ("report-bot", action("currentKey", "EXTEND"), "SAVE or REVOKE"),
        ("report-bot", both, "one key in a call"),
    ];
    let session = rig.login("polls", &rig.key("polls")).unwrap();
    for (username, body, reason) in cases {
        let before = rig.attributes(username);
        let (status, error) = rig.update(username, &body);
        assert_eq!(status, 400, "{username}: {reason}");
        assert!(error["message"].as_str().unwrap().contains(reason), "{error} lacks {reason}");
        assert_eq!(rig.attributes(username), before, "{username}: {reason}");
    }
    assert_eq!(rig.get(&session, "/pod/v2/sessioninfo").0, 200);
}
