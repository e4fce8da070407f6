//! Accounts as the API shows them.

use serde_json::{Value, json};

use crate::accounts::Account;

/// Real pods have been seen to drop every newline of a PEM, so clients get to practise on that.
pub(crate) fn one_line(pem: &str) -> String {
    pem.replace(['\r', '\n'], "")
}

/// The schema `UserV2`.
pub(crate) fn user(account: &Account) -> Value {
    json!({
        "id": account.id,
        "username": account.username,
        "displayName": account.display_name,
        "emailAddress": account.email,
        "company": "Keyloupe practice pod",
        "accountType": account_type(account),
    })
}

/// The schema `V2UserDetail`, as the list gives it.
pub(crate) fn detail_without_keys(account: &Account) -> Value {
    let mut detail = json!({
        "userAttributes": {
            "userName": account.username,
            "displayName": account.display_name,
            "emailAddress": account.email,
            "accountType": account_type(account),
        },
        "userSystemInfo": {
            "id": account.id,
            "status": if account.enabled { "ENABLED" } else { "DISABLED" },
            "suspended": false,
            "createdDate": account.created,
        },
        "roles": account.roles,
    });
    if let Some(time) = account.last_login {
        detail["userSystemInfo"]["lastLoginDate"] = json!(time);
    }
    detail
}

/// The schema `V2UserDetail` in full.
pub(crate) fn detail(account: &Account) -> Value {
    let mut detail = detail_without_keys(account);
    if let Some(key) = &account.current {
        detail["userAttributes"]["currentKey"] = json!({ "key": one_line(&key.0.to_pem()) });
    }
    if let Some(previous) = &account.previous {
        detail["userAttributes"]["previousKey"] =
            json!({ "key": one_line(&previous.key.0.to_pem()), "expirationDate": previous.expires });
    }
    detail
}

fn account_type(account: &Account) -> &'static str {
    if account.is_bot { "SYSTEM" } else { "NORMAL" }
}
