//! The calls that need a session: looking users up, and reading, updating and creating accounts.

use serde_json::{Value, json};

use crate::accounts::{Account, LoginKey, PROVISIONING_ROLE, Refusal};
use crate::message::{Outcome, Reply, Request};
use crate::pod::Pod;
use crate::samples::FIRST_ID;
use crate::views;

const DEFAULT_PAGE: usize = 100;
const MAX_PAGE: usize = 1000;

pub(crate) fn session_info(pod: &mut Pod, request: &Request) -> Outcome {
    let caller = caller(pod, request)?;
    let mut user = views::user(caller);
    user["roles"] = json!(caller.roles);
    Ok(Reply::ok(user))
}

pub(crate) fn find_user(pod: &mut Pod, request: &Request) -> Outcome {
    let (field, wanted) = search(pod, request)?;
    Ok(find(pod, field, &wanted).map_or_else(Reply::no_content, |account| Reply::ok(views::user(account))))
}

pub(crate) fn find_users(pod: &mut Pod, request: &Request) -> Outcome {
    let (field, wanted) = search(pod, request)?;
    let active = request.query("active").map(|text| text.eq_ignore_ascii_case("true"));
    let users: Vec<Value> = wanted
        .split(',')
        .filter_map(|one| find(pod, field, one))
        .filter(|account| active.is_none_or(|active| account.enabled == active))
        .map(views::user)
        .collect();
    Ok(if users.is_empty() {
        Reply::no_content()
    } else {
        Reply::ok(json!({ "users": users, "errors": [] }))
    })
}

pub(crate) fn list(pod: &mut Pod, request: &Request) -> Outcome {
    require_admin(pod, request)?;
    let number = |name, default| request.query(name).map_or(Some(default), |text| text.parse().ok());
    let (Some(skip), Some(limit @ 1..=MAX_PAGE)) = (number("skip", 0), number("limit", DEFAULT_PAGE)) else {
        return Err(Reply::refusal("skip must be 0 or more, and limit from 1 to 1000"));
    };
    Ok(Reply::ok(pod.state.accounts.iter().skip(skip).take(limit).map(views::detail_without_keys).collect()))
}

pub(crate) fn account(pod: &mut Pod, request: &Request) -> Outcome {
    require_admin(pod, request)?;
    Ok(Reply::ok(views::detail(account_in_path(pod, request)?)))
}

pub(crate) fn update(pod: &mut Pod, request: &Request) -> Outcome {
    require_admin(pod, request)?;
    let body = request.json()?;
    let mut account = account_in_path(pod, request)?.clone();
    let revoked = apply_update(&mut account, &body, pod.now_ms()).map_err(Reply::refusal)?;
    let (id, detail) = (account.id, views::detail(&account));
    pod.put_account(account)?;
    if revoked {
        pod.end_sessions_of(id);
    }
    Ok(Reply::ok(detail))
}

pub(crate) fn create(pod: &mut Pod, request: &Request) -> Outcome {
    require_admin(pod, request)?;
    let account = new_account(pod, &request.json()?).map_err(Reply::refusal)?;
    let detail = views::detail(&account);
    pod.put_account(account)?;
    Ok(Reply::ok(detail))
}

fn caller<'a>(pod: &'a Pod, request: &Request) -> Result<&'a Account, Reply> {
    let owner = request.header("sessiontoken").and_then(|token| pod.session_owner(token));
    owner.ok_or_else(|| Reply::error(401, "The session is not valid"))
}

fn require_admin(pod: &Pod, request: &Request) -> Result<(), Reply> {
    let allowed = caller(pod, request)?.roles.iter().any(|role| role == PROVISIONING_ROLE);
    if allowed { Ok(()) } else { Err(Reply::error(403, "The caller's roles do not allow this call")) }
}

/// The one parameter that a look-up goes by, and its value.
fn search(pod: &Pod, request: &Request) -> Result<(&'static str, String), Reply> {
    caller(pod, request)?;
    let mut given =
        ["uid", "email", "username"].into_iter().filter_map(|name| Some((name, request.query(name)?)));
    let (Some((field, wanted)), None) = (given.next(), given.next()) else {
        return Err(Reply::refusal("Give exactly one of uid, email and username"));
    };
    // The Python BDK writes `True`.
    let local = request.query("local").is_some_and(|text| text.eq_ignore_ascii_case("true"));
    if field == "username" && !local {
        return Err(Reply::refusal("A search by username needs local=true"));
    }
    Ok((field, wanted))
}

fn find<'a>(pod: &'a Pod, field: &str, wanted: &str) -> Option<&'a Account> {
    match field {
        "uid" => pod.account(wanted.parse().ok()?),
        "email" => pod.state.accounts.iter().find(|account| account.email.eq_ignore_ascii_case(wanted)),
        _ => pod.account_named(wanted),
    }
}

fn account_in_path<'a>(pod: &'a Pod, request: &Request) -> Result<&'a Account, Reply> {
    let id = request.head.uri.path().trim_end_matches("/update").rsplit('/').next();
    id.and_then(|id| find(pod, "uid", id)).ok_or_else(|| Reply::refusal("No account has this id"))
}

/// Returns whether a key was revoked.
fn apply_update(account: &mut Account, body: &Value, now: i64) -> Result<bool, Refusal> {
    if !body["userAttributes"].is_null() {
        return Err("An update takes the attributes bare, not inside userAttributes");
    }
    if let Some(name) = body["displayName"].as_str() {
        account.display_name = name.to_owned();
    }
    match (&body["currentKey"], &body["previousKey"]) {
        (Value::Null, Value::Null) => Ok(false),
        (current, Value::Null) => match current["action"].as_str() {
            Some("SAVE") => account.save(key_in(current)?, now).map(|()| false),
            Some("REVOKE") => account.revoke_current(now).map(|()| true),
            _ => Err("The action on the current key must be SAVE or REVOKE"),
        },
        (Value::Null, previous) => match previous["action"].as_str() {
            Some("EXTEND") => account.extend(now).map(|()| false),
            Some("REVOKE") => account.revoke_previous().map(|()| true),
            _ => Err("The action on the previous key must be EXTEND or REVOKE"),
        },
        _ => Err("Change one key in a call"),
    }
}

fn new_account(pod: &Pod, body: &Value) -> Result<Account, Refusal> {
    let attributes = &body["userAttributes"];
    let text = |name: &str| {
        let value = attributes[name].as_str().filter(|value| !value.trim().is_empty());
        value
            .map(str::to_owned)
            .ok_or("userAttributes needs userName, emailAddress, displayName and accountType")
    };
    let (username, email) = (text("userName")?, text("emailAddress")?);
    if pod.account_named(&username).is_some() || find(pod, "email", &email).is_some() {
        return Err("An account with this username or email address exists");
    }
    let roles: Option<Vec<String>> =
        serde_json::from_value(body["roles"].clone()).map_err(|_| "roles must be a list of names")?;
    let key = &attributes["currentKey"];
    Ok(Account {
        id: pod.state.accounts.last().map_or(FIRST_ID, |last| last.id.saturating_add(1)),
        username,
        display_name: text("displayName")?,
        email,
        is_bot: match text("accountType")?.as_str() {
            "SYSTEM" => true,
            "NORMAL" => false,
            _ => return Err("accountType must be SYSTEM or NORMAL"),
        },
        enabled: true,
        roles: roles.unwrap_or_else(|| vec!["INDIVIDUAL".to_owned()]),
        created: pod.now_ms(),
        last_login: None,
        current: if key.is_null() { None } else { Some(key_in(key)?) },
        previous: None,
    })
}

fn key_in(slot: &Value) -> Result<LoginKey, Refusal> {
    slot["key"].as_str().ok_or("The key is missing")?.to_owned().try_into()
}
