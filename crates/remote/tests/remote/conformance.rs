//! Our requests and the practice pod's replies, against Symphony's OpenAPI files.

use keyloupe_remote::{KeyChange, Session};
use reqwest::blocking::Client;
use serde_json::{Value, json};

use crate::openapi::Api;
use crate::server::{Seen, Server, reply};
use crate::support::*;

struct Referee {
    login: Api,
    pod: Api,
    rig: Rig,
    http: Client,
}

impl Referee {
    fn new() -> Self {
        let (login, pod, rig) = (Api::load("login"), Api::load("pod"), Rig::start());
        let ca = reqwest::Certificate::from_pem(rig.pod.ca_pem().as_bytes()).unwrap();
        Self { login, pod, rig, http: Client::builder().no_proxy().tls_certs_only([ca]).build().unwrap() }
    }

    /// Checks the request, plays it to the practice pod, checks the reply, and returns its status.
    fn play(&self, request: &Seen) -> u16 {
        // The key manager's login has no file of its own, and the same shapes as the pod's.
        let api = if request.target.starts_with("/pod/") { &self.pod } else { &self.login };
        assert_eq!(api.request(request), Ok(()), "{}", request.target);
        let mut call =
            self.http.request(request.method.parse().unwrap(), self.rig.pod.url() + &request.target);
        for name in ["sessionToken", "content-type"] {
            if let Some(value) = request.header(name) {
                call = call.header(name, value);
            }
        }
        let response = call.body(request.body.clone()).send().unwrap();
        let status = response.status().as_u16();
        assert!(status == 204 || response.headers()["content-type"] == "application/json");
        assert_eq!(api.reply(request, status, &response.text().unwrap()), Ok(()), "{}", request.target);
        status
    }
}

fn by_hand(session: &Session, target: &str, body: Option<Value>) -> Seen {
    let headers = [("sessionToken", session.expose_token()), ("content-type", "application/json")];
    Seen {
        method: if body.is_some() { "POST" } else { "GET" }.into(),
        target: target.into(),
        headers: headers.map(|(name, value)| (name.into(), value.into())).into(),
        body: body.map(|body| body.to_string()).unwrap_or_default(),
    }
}

#[test]
#[ignore = "needs KEYLOUPE_CONFORMANCE_DIR"]
fn every_call_of_the_client_and_its_reply_fit_the_schemas() {
    let referee = Referee::new();
    let rig = &referee.rig;
    let (admin, plain) = (rig.admin(), rig.client.login(&rig.jwt("alerts-bot")).unwrap());
    let id = rig.account("polls").id;

    // The recorder refuses everything; only what it was sent matters.
    let recorder = Server::plain(&[reply(400, &[], "")]);
    let client = client_of(&recorder);
    let update = |change| code(client.update(&admin, id, &change));
    let calls = [
        (code(client.login(&rig.jwt("polls"))), 200),
        (code(client.login("a.b.c")), 401),
        (code(client.login_key_manager(&rig.jwt("polls"))), 200),
        (code(client.pod_certificate()), 200),
        (code(client.session_info(&admin)), 200),
        (code(client.session_info(&session())), 401),
        (code(client.find_user(&admin, "polls")), 200),
        (code(client.find_user(&admin, "nobody")), 204),
        (code(client.list_users(&admin, 0, 1000)), 200),
        (update(KeyChange::Save(KEY.clone())), 200),
        (code(client.account(&admin, id)), 200),
        (code(client.account(&plain, id)), 403),
        (update(KeyChange::Extend), 200),
        (update(KeyChange::RevokePrevious), 200),
        (update(KeyChange::RevokeCurrent), 200),
        (update(KeyChange::Extend), 400),
    ];
    let statuses: Vec<u16> = recorder.seen().iter().map(|request| referee.play(request)).collect();
    assert_eq!(statuses, calls.map(|(_, status)| status));
}

#[test]
#[ignore = "needs KEYLOUPE_CONFORMANCE_DIR"]
fn the_calls_that_only_other_clients_make_fit_too() {
    let referee = Referee::new();
    let attributes = json!({
        "accountType": "SYSTEM", "userName": "new", "emailAddress": "new@practice.invalid", "displayName": "New",
        "currentKey": { "key": KEY.to_pem() },
    });
    let calls = [
        ("/login/idm/keys", None, 200),
        ("/pod/v3/users?username=polls,helpdesk&local=true", None, 200),
        ("/pod/v3/users?username=nobody&local=true", None, 204),
        ("/pod/v2/admin/user/create", Some(json!({ "userAttributes": attributes })), 200),
    ];
    for (target, body, status) in calls {
        assert_eq!(referee.play(&by_hand(&referee.rig.admin(), target, body)), status, "{target}");
    }
}

#[test]
#[ignore = "needs KEYLOUPE_CONFORMANCE_DIR"]
fn the_schema_check_notices_mistakes() {
    let api = Api::load("pod");
    let update = |body| by_hand(&session(), "/pod/v2/admin/user/7/update", Some(body));
    let get = |target| by_hand(&session(), target, None);
    let requests = [
        (update(json!({ "userAttributes": {} })), "request.userAttributes is unknown"),
        (update(json!({ "previousKey": { "expirationDate": "1" } })), "expirationDate is not \"integer\""),
        (update(json!({ "accountType": "BOT" })), "accountType is not listed"),
        (get("/pod/v2/user?local=yes"), "local is not \"boolean\""),
        (get("/pod/v2/user?name=polls"), "no query parameter"),
        (get("/pod/v2/users"), "no call"),
        (Seen { headers: Vec::new(), ..get("/pod/v2/sessioninfo") }, "sessionToken"),
    ];
    for (request, fault) in requests {
        assert_says(&api.request(&request).unwrap_err(), fault);
    }
    let call = get("/pod/v2/sessioninfo");
    assert_says(&api.reply(&call, 200, r#"{"roles":[1]}"#).unwrap_err(), "roles is not \"string\"");
    assert_says(&api.reply(&call, 404, "{}").unwrap_err(), "404 is not listed");
}
