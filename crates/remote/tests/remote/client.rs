//! The pod's calls, and replies in every shape that the contract allows.

use keyloupe_remote::{
    AccountStatus, AccountType, KeyChange, PodSecrets, PodSettings, ProxyLogin, RemoteError, Session, SlotKey,
};
use secrecy::ExposeSecret;
use serde_json::json;

use crate::server::{Server, ok};
use crate::support::*;

#[test]
fn logs_in_and_reads_an_account_with_both_keys() {
    let rig = Rig::start();
    assert!(!rig.client.is_practice());
    let me = rig.client.session_info(&rig.admin()).unwrap();
    assert!(me.username == "key-admin" && me.can_manage_keys() && rig.client.is_practice());
    assert_eq!(code(rig.client.login_key_manager(&rig.jwt("polls"))), "ok");
    assert_says(&rig.client.pod_certificate().unwrap().subject(), "Keyloupe practice pod");
    assert_eq!(rig.client.find_user(&rig.admin(), "polls&uid=1").unwrap(), None);

    let account = rig.account("report-bot");
    assert_eq!((account.account_type, account.status), (AccountType::Service, AccountStatus::Enabled));
    assert!(account.current.unwrap().is(rig.key("report-bot").public_key()));
    let previous = account.previous.unwrap();
    assert!(previous.key.is(rig.key("report-bot-previous").public_key()));
    assert!(previous.is_valid_at(rig.pod.now()) && !previous.is_valid_at(rig.pod.now() + 5 * HOUR));
    assert_eq!(rig.account("retired-bot").status, AccountStatus::Disabled);
}

#[test]
fn pages_cover_every_account_once() {
    let rig = Rig::start();
    let admin = rig.admin();
    let all = rig.client.list_users(&admin, 0, u32::MAX).unwrap();
    assert_eq!((all.users.len(), all.next_skip), (12, None));
    for limit in [0, 4, 5] {
        let (mut users, mut next) = (Vec::new(), Some(0));
        while let Some(skip) = next {
            let page = rig.client.list_users(&admin, skip, limit).unwrap();
            users.extend(page.users);
            next = page.next_skip;
        }
        assert_eq!(users, all.users, "pages of {limit}");
    }
}

#[test]
fn a_rejected_login_tells_the_pods_clock() {
    let rig = Rig::start();
    let (early, before) = (rig.jwt("polls"), rig.pod.now());
    rig.pod.advance_clock(2 * HOUR).unwrap();
    let error = rig.client.login(&early).unwrap_err();
    assert!(matches!(error, RemoteError::Unauthorized { at_login: true, .. }), "{error}");
    let elapsed = rig.pod.now() - 2 * HOUR - before;
    assert!((2 * HOUR - elapsed..=2 * HOUR).contains(&rig.client.clock_offset().unwrap()));
}

#[test]
fn a_missing_role_and_an_ended_session_are_told_apart() {
    let rig = Rig::start();
    let (plain, id) = (rig.client.login(&rig.jwt("polls")).unwrap(), rig.account("key-admin").id);
    assert!(!rig.client.session_info(&plain).unwrap().can_manage_keys());
    assert_says(&rig.client.account(&plain, id).unwrap_err(), "USER_PROVISIONING");

    let admin = rig.admin();
    rig.client.update(&admin, id, &KeyChange::Save(KEY.clone())).unwrap();
    rig.client.update(&admin, id, &KeyChange::RevokePrevious).unwrap();
    let error = rig.client.account(&admin, id).unwrap_err();
    assert!(matches!(error, RemoteError::Unauthorized { at_login: false, .. }), "{error}");
}

#[test]
fn any_field_may_be_null_and_a_pem_may_have_any_line_ends() {
    let read = |body| client_of(&Server::plain(&[ok(&body)])).account(&session(), i64::MAX);
    let current = |slot| read(json!({ "userAttributes": { "currentKey": slot } })).unwrap().current;
    for line_end in ["\n", "\r\n", ""] {
        let pem = KEY.to_pem().replace('\n', line_end);
        assert_eq!(current(json!({ "key": pem })), Some(SlotKey::Readable(KEY.clone())), "{line_end:?}");
    }
    for empty in [json!(null), json!({}), json!({ "key": null }), json!({ "key": "" })] {
        assert_eq!(current(empty), None);
    }
    assert_eq!(current(json!({ "key": "no key" })), Some(SlotKey::Unreadable("nokey".into())));

    let bare = read(json!({ "userAttributes": null, "userSystemInfo": { "id": i64::MAX }, "roles": null }));
    assert_eq!(bare.map(|it| (it.status, it.previous)).unwrap(), (AccountStatus::Unknown, None));
    for other in [json!({}), json!([]), json!({ "userSystemInfo": { "id": 7 } })] {
        assert_eq!(code(read(other)), "remote.unreadable");
    }
}

#[test]
fn each_login_goes_to_its_own_service_under_its_context() {
    let [pod, key_manager] = [(); 2].map(|()| Server::plain(&[ok(&json!({ "token": SESSION }))]));
    let pasted = format!(" {}/acme/client/index.html?x=1#y ", pod.url());
    let client = connect(&PodSettings { key_manager_url: key_manager.url(), ..settings(&pasted) });
    assert_eq!(client.login("a.b.c").unwrap().expose_token(), SESSION);
    client.login_key_manager("a.b.c").unwrap();
    assert_eq!(pod.seen()[0].target, "/acme/login/pubkey/authenticate");
    assert_eq!(key_manager.seen()[0].target, "/relay/pubkey/authenticate");
    assert!(!client.is_practice());
}

#[test]
fn addresses_and_sessions_are_read_as_people_paste_them() {
    assert_eq!(settings("acme.invalid/").pod_url, "https://acme.invalid");
    for bad in ["", "ftp://acme.invalid", "https://me:pw@acme.invalid", "https://"] {
        assert_eq!(code(PodSettings::from_url(bad, "bot")), "remote.bad_url", "{bad}");
    }
    for text in [" \"abc\"\n", "sessionToken: abc", r#"{"name":"sessionToken","token":"abc"}"#] {
        assert_eq!(Session::from_text(text).unwrap().expose_token(), "abc");
    }
    for bad in ["", "a b", "a\nb", "{}"] {
        assert_eq!(code(Session::from_text(bad)), "remote.bad_session_text", "{bad:?}");
    }
}

#[test]
fn secrets_survive_storage_and_do_not_print() {
    let mut secrets = PodSecrets::default();
    secrets.pod.proxy_login = Some(ProxyLogin { username: "me".into(), password: "hunter2".into() });
    secrets.key_manager.headers.push(("X-Api-Key".into(), "hunter3".into()));
    let restored = PodSecrets::from_text(&secrets.to_text()).unwrap();
    let printed = format!("{restored:?} {:?}", session());
    assert!(!printed.contains("hunter") && !printed.contains(SESSION), "{printed}");
    assert_eq!(restored.pod.proxy_login.unwrap().password.expose_secret(), "hunter2");
    assert_eq!(restored.key_manager.headers[0].1.expose_secret(), "hunter3");
    assert_eq!(code(PodSecrets::from_text(&"{".into())), "remote.bad_settings");
}
