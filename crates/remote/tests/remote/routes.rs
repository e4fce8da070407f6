//! Where credentials may go: redirects, plain HTTP and proxies.
//!
//! A scripted proxy stands in for every host that is not loopback, so nothing leaves this computer even
//! if a guard fails.

use keyloupe_remote::{
    KeyChange, NetworkSettings, PodClient, PodSecrets, PodSettings, ProxyLogin, fetch_keys,
};
use serde_json::json;

use crate::server::{Server, ok, redirect, reply};
use crate::support::*;

fn key_reply() -> String {
    reply(200, &[], &KEY.to_pem())
}

fn with_header() -> NetworkSettings {
    let mut settings = NetworkSettings::default();
    settings.credentials.headers.push(("X-Api-Key".into(), "hunter2".into()));
    settings
}

#[test]
fn a_session_follows_a_redirect_only_within_its_origin() {
    let user = ok(&json!({ "id": 7 }));
    let server = Server::plain(&[redirect(302, "/moved"), user.clone()]);
    assert_eq!(client_of(&server).session_info(&session()).unwrap().id, 7);
    assert_eq!(server.seen()[1].header("sessionToken"), Some(SESSION));

    let other = Server::plain(&[user]);
    let server = Server::plain(&[redirect(302, &other.url())]);
    assert_says(&client_of(&server).session_info(&session()).unwrap_err(), "not sent on to another server");
    assert!(other.seen().is_empty());
}

#[test]
fn a_login_or_a_change_follows_no_redirect() {
    for status in [301, 302, 303, 307, 308] {
        let server = Server::plain(&[redirect(status, "/again")]);
        let client = client_of(&server);
        assert_eq!(code(client.login("a.b.c")), "remote.redirect");
        assert_eq!(code(client.update(&session(), 1, &KeyChange::RevokeCurrent)), "remote.redirect");
        assert_eq!(server.seen().len(), 2, "{status}");
    }
}

#[test]
fn a_fetch_leaves_its_credentials_at_the_first_origin() {
    let other = Server::plain(&[key_reply()]);
    let server = Server::plain(&[redirect(307, &format!("{}/key", other.url()))]);
    assert_eq!(fetch_keys(&server.url(), &with_header()).unwrap().final_url, other.url() + "/key");
    assert_eq!(server.seen()[0].header("X-Api-Key"), Some("hunter2"));
    assert_eq!(other.seen()[0].header("X-Api-Key"), None);
}

#[test]
fn a_redirect_loop_ends() {
    let server = Server::plain(&[redirect(302, "/again")]);
    assert_says(&fetch_keys(&server.url(), &NetworkSettings::default()).unwrap_err(), "do not end");
    assert_eq!(server.seen().len(), 6);
}

#[test]
fn plain_http_beyond_loopback_carries_no_credentials() {
    let proxy = Server::plain(&[key_reply()]);
    let (url, via) = ("http://pod.invalid", proxy.as_proxy());
    let client =
        connect(&PodSettings { proxy: via.clone(), key_manager_proxy: via.clone(), ..settings(url) });
    assert_eq!(code(client.login("a.b.c")), "remote.plain_http");
    assert_eq!(code(client.login_key_manager("a.b.c")), "remote.plain_http");
    assert_eq!(code(client.session_info(&session())), "remote.plain_http");
    let fetch = |settings| fetch_keys(url, &NetworkSettings { proxy: via.clone(), ..settings });
    assert_eq!(code(fetch(with_header())), "remote.plain_http");
    assert!(proxy.seen().is_empty());

    assert!(fetch(NetworkSettings::default()).unwrap().unprotected);
}

#[test]
fn a_proxy_sees_its_own_login_and_not_the_session() {
    let proxy = Server::plain(&[reply(407, &[], "")]);
    let mut secrets = PodSecrets::default();
    secrets.pod.proxy_login = Some(ProxyLogin { username: "me".into(), password: "pw".into() });
    let settings = PodSettings { proxy: proxy.as_proxy(), ..settings("pod.invalid") };
    let error = PodClient::new(&settings, &secrets).unwrap().session_info(&session()).unwrap_err();
    assert_eq!(error.code(), "remote.proxy");
    assert_says(&error, "status 407");
    let seen = &proxy.seen()[0];
    assert_eq!((seen.method.as_str(), seen.target.as_str()), ("CONNECT", "pod.invalid:443"));
    assert_eq!(seen.header("Proxy-Authorization"), Some("Basic bWU6cHc="));
    assert_eq!(seen.header("sessionToken"), None);
}
