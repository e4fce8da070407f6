//! Roles, look-ups, paging and new accounts.

use serde_json::{Value, json};

use crate::support::*;

const CREATE: &str = "/pod/v2/admin/user/create";

#[test]
fn admin_calls_need_a_session_and_the_role() {
    let rig = Rig::start();
    let (account, plain) = (rig.account_path("polls"), rig.login("polls", &rig.key("polls")).unwrap());
    for (session, status) in [("", 401), ("made-up", 401), (plain.as_str(), 403)] {
        assert_eq!(rig.get(session, &account).0, status);
        assert_eq!(rig.get(session, "/pod/v2/admin/user/list").0, status);
        assert_eq!(
            rig.post(session, &format!("{account}/update"), &action("currentKey", "REVOKE")).0,
            status
        );
        assert_eq!(rig.post(session, CREATE, &json!({})).0, status);
    }
    assert!(rig.logs_in("polls", &rig.key("polls")));
    assert_eq!(rig.get(&plain, "/pod/v2/sessioninfo").1["roles"], json!(["INDIVIDUAL"]));
    assert_eq!(rig.get(&plain, "/pod/v2/user?username=helpdesk&local=true").0, 200);
    assert_eq!(rig.get("", "/pod/v2/user?username=helpdesk&local=true").0, 401);
}

#[test]
fn look_ups_need_local_and_answer_204_for_nobody() {
    let rig = Rig::start();
    let admin = rig.admin();
    let (_, user) = rig.get(&admin, "/pod/v2/user?username=polls&local=true");
    assert!(user["id"].as_i64().unwrap() > i64::from(u32::MAX));
    assert_eq!(rig.get(&admin, &format!("/pod/v2/user?uid={}", user["id"])).1, user);
    assert_eq!(rig.get(&admin, "/pod/v3/users?username=polls,nobody&local=True").1["users"], json!([user]));
    assert_eq!(rig.get(&admin, "/pod/v2/user?username=nobody&local=true"), (204, Value::Null));
    assert_eq!(rig.get(&admin, "/pod/v2/user?username=polls").0, 400);
    assert_eq!(rig.get(&admin, "/pod/v2/admin/user/1").0, 400);
    assert_eq!(rig.get(&admin, "/pod/v9/nothing").0, 404);
    assert_eq!(rig.get(&admin, POD_LOGIN).0, 405);
}

#[test]
fn the_list_is_paged_and_has_no_keys() {
    let rig = Rig::start();
    let admin = rig.admin();
    let list = |query: &str| rig.get(&admin, &format!("/pod/v2/admin/user/list?{query}"));
    let rows = |query: &str| list(query).1.as_array().unwrap().clone();
    let all = rows("limit=1000");
    assert_eq!(all.len(), 12);
    assert_eq!([0, 5, 10, 15].map(|skip| rows(&format!("skip={skip}&limit=5"))).concat(), all);
    assert!(!json!(all).to_string().contains("BEGIN"));
    assert_eq!(all.iter().filter(|row| row["userAttributes"]["accountType"] == "SYSTEM").count(), 9);
    for bad in ["limit=1001", "limit=0", "skip=-1", "limit=many"] {
        assert_eq!(list(bad).0, 400, "{bad}");
    }
}

#[test]
fn a_created_bot_logs_in() {
    let (rig, key) = (Rig::start(), new_key());
    let attributes = json!({
        "accountType": "SYSTEM",
        "userName": "new-bot",
        "emailAddress": "new-bot@practice.invalid",
        "displayName": "New bot",
        "currentKey": { "key": key.public_key().to_pem() },
    });
    assert_eq!(rig.post(&rig.admin(), CREATE, &attributes).0, 400, "the attributes must be wrapped");
    let body = json!({ "userAttributes": attributes, "roles": ["USER_PROVISIONING"] });
    assert_eq!(rig.post(&rig.admin(), CREATE, &body).0, 200);
    assert_eq!(rig.get(&rig.login("new-bot", &key).unwrap(), "/pod/v2/admin/user/list").0, 200);
    assert_eq!(rig.post(&rig.admin(), CREATE, &body).0, 400, "the name is taken");
}
