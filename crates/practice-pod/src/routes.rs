//! Which handler answers a request, and how a queued fault gets in its way.

use serde_json::json;

use crate::faults::{Call, Fault};
use crate::message::{Outcome, Reply, Request};
use crate::pod::Pod;
use crate::{admin, apps, login, views};

type Handler = fn(&mut Pod, &Request) -> Outcome;

/// The reply to send, or `None` to close the connection without one.
pub(crate) fn respond(pod: &mut Pod, request: &Request) -> Option<Reply> {
    let (call, handler) = route(request);
    if call == Call::Update {
        pod.update_calls += 1;
    }
    let fault = pod.faults.take(call);
    match fault {
        Some(Fault::Refuse(status)) => return Some(Reply::error(status, "Refused for practice")),
        Some(Fault::HtmlPage(status)) => return Some(Reply::gateway_page(status)),
        Some(Fault::RateLimit(seconds)) => {
            return Some(Reply { retry_after: Some(seconds), ..Reply::error(429, "Too many requests") });
        }
        Some(Fault::EndSessions) => pod.end_all_sessions(),
        Some(Fault::ApplyThen502 | Fault::ApplyThenDrop) | None => {}
    }
    let reply = handler(pod, request).unwrap_or_else(|refusal| refusal);
    match fault {
        Some(Fault::ApplyThen502) => Some(Reply::error(502, "Bad gateway")),
        Some(Fault::ApplyThenDrop) => None,
        _ => Some(reply),
    }
}

fn route(request: &Request) -> (Call, Handler) {
    let path: Vec<&str> = request.head.uri.path().split('/').skip(1).collect();
    let (method, call, handler): (&str, Call, Handler) = match path.as_slice() {
        ["login", "pubkey", "authenticate"] => ("POST", Call::Login, login::at_pod),
        ["relay", "pubkey", "authenticate"] => ("POST", Call::KeyManagerLogin, login::at_key_manager),
        ["login", "pubkey", "app", "authenticate"] => ("POST", Call::Any, apps::log_in),
        ["login", "pubkey", "app", "user" | "username", _, "authenticate"] => {
            ("POST", Call::Any, apps::on_behalf_of)
        }
        ["login", "idm", "keys"] => ("GET", Call::Any, signing_keys),
        ["pod", "v1", "podcert"] => ("GET", Call::Any, pod_certificate),
        ["pod", "v2", "sessioninfo"] => ("GET", Call::SessionInfo, admin::session_info),
        ["pod", "v2", "user"] => ("GET", Call::FindUser, admin::find_user),
        ["pod", "v3", "users"] => ("GET", Call::FindUser, admin::find_users),
        ["pod", "v2", "admin", "user", "list"] => ("GET", Call::List, admin::list),
        ["pod", "v2", "admin", "user", "create"] => ("POST", Call::Create, admin::create),
        ["pod", "v2", "admin", "user", _] => ("GET", Call::Account, admin::account),
        ["pod", "v2", "admin", "user", _, "update"] => ("POST", Call::Update, admin::update),
        ["practice", "clock"] => ("POST", Call::Any, advance_clock),
        _ => return (Call::Any, |_, _| Err(Reply::error(404, "The practice pod has no such call"))),
    };
    if request.head.method != method {
        return (Call::Any, |_, _| Err(Reply::error(405, "This call takes another HTTP method")));
    }
    (call, handler)
}

fn signing_keys(pod: &mut Pod, _: &Request) -> Outcome {
    Ok(Reply::ok(json!({ "keys": [pod.state.certificates.signing_jwk] })))
}

fn pod_certificate(pod: &mut Pod, _: &Request) -> Outcome {
    Ok(Reply::ok(json!({ "certificate": views::one_line(&pod.state.certificates.signing) })))
}

fn advance_clock(pod: &mut Pod, request: &Request) -> Outcome {
    let seconds = request.json()?["advance_seconds"].as_i64();
    pod.advance_clock(seconds.ok_or_else(|| Reply::refusal("advance_seconds must be a whole number"))?)?;
    Ok(Reply::ok(json!({ "now": pod.now_ms() / 1000, "offset_seconds": pod.state.clock_offset })))
}
