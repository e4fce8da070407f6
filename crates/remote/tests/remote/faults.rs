//! Each failure has its own message, says whether a change may have landed, and is never retried.

use std::net::{TcpListener, TcpStream};
use std::time::Duration;

use keyloupe_practice_pod::{Call, Fault};
use keyloupe_remote::{Effect, KeyChange, NetworkSettings, PodClient, PodSecrets, took_effect};
use serde_json::json;

use crate::server::{Server, ok, reply};
use crate::support::*;

#[test]
fn a_failed_update_is_sent_once_and_settled_by_reading_back() {
    use Effect::{Applied, NotApplied};
    let rig = Rig::start();
    let cases = [
        (Fault::HtmlPage(403), "remote.html_page", "Practice gateway 403", false, NotApplied),
        (Fault::HtmlPage(503), "remote.html_page", "web page (status 503", true, NotApplied),
        (Fault::HtmlPage(200), "remote.html_page", "instead of the API", true, NotApplied),
        (Fault::ApplyThen502, "remote.server_fault", "may have been made", true, Applied),
        (Fault::ApplyThenDrop, "remote.connection_lost", "read the account", true, Applied),
        (Fault::RateLimit(7), "remote.rate_limited", "Wait 7 s", false, NotApplied),
        (Fault::Refuse(409), "remote.refused", "Refused for practice", false, NotApplied),
        (Fault::EndSessions, "remote.unauthorized", "log in again", false, NotApplied),
    ];
    for (fault, code, words, in_doubt, effect) in cases {
        let (before, calls) = (rig.account("report-bot"), rig.pod.update_calls());
        rig.pod.queue_fault(Call::Update, fault);
        let error = rig.client.update(&rig.admin(), before.id, &KeyChange::Extend).unwrap_err();
        assert_eq!((error.code(), error.may_have_applied()), (code, in_doubt), "{fault:?}");
        assert_says(&error, words);
        assert_eq!(took_effect(&before, &KeyChange::Extend, &rig.account("report-bot")), effect, "{fault:?}");
        assert_eq!(rig.pod.update_calls(), calls + 1, "{fault:?}");
    }
}

#[test]
fn a_closed_port_is_unreachable() {
    // The near end of a connection is a port that stays ours and that nothing listens on.
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let held = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
    let address = held.local_addr().unwrap().to_string();
    let error = connect(&settings(&address)).login("a.b.c").unwrap_err();
    assert_eq!((error.code(), error.may_have_applied()), ("remote.unreachable", false));
    assert_says(&error, &format!("{address}: the connection was refused"));
}

#[test]
fn a_server_that_never_answers_is_given_up() {
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let settings = settings(&format!("http://{}", silent.local_addr().unwrap()));
    let limits = NetworkSettings { timeout: Duration::from_millis(50), ..NetworkSettings::default() };
    let client = PodClient::with_limits(&settings, &PodSecrets::default(), &limits).unwrap();
    let error = client.update(&session(), 1, &KeyChange::Extend).unwrap_err();
    assert_eq!((error.code(), error.may_have_applied()), ("remote.timed_out", true));
}

#[test]
fn odd_replies_are_named() {
    let dated = ["Date: Mon, 01 Jan 2024 00:00:00 GMT", "Retry-After: Mon, 01 Jan 2024 00:01:30 GMT"];
    let cases = [
        (reply(200, &[], "hello"), "it is not JSON"),
        (ok(&json!({ "token": null })), "it holds no token"),
        (reply(200, &[], r#"{"token":"abc"}"#).replace("abc\"}", ""), "broke before the reply was complete"),
        (reply(401, &["Content-Type: application/json"], "<html><title>SSO</title>"), "titled \"SSO\""),
        (reply(429, &dated, ""), "Wait 90 s"),
    ];
    for (answer, words) in cases {
        assert_says(&client_of(&Server::plain(&[answer])).login("a.b.c").unwrap_err(), words);
    }
}

#[test]
fn a_servers_words_lose_our_secrets_and_control_characters() {
    let message = format!("bad\u{1b}[2J\ntoken {SESSION}, or {} {}", &SESSION[..14], "x".repeat(5000));
    let client_error = |call: fn(&PodClient) -> String| {
        call(&client_of(&Server::plain(&[reply(400, &[], &json!({ "message": message }).to_string())])))
    };
    for text in [
        client_error(|client| client.session_info(&session()).unwrap_err().to_string()),
        client_error(|client| client.login(SESSION).unwrap_err().to_string()),
    ] {
        assert_says(&text, "token [hidden], or [hidden] x");
        assert!(!text.contains(char::is_control) && text.len() < 500, "{text}");
    }
}
