//! A reply's body, made fit to show. A login answers with a session token, which stays on this side.

use keyloupe_tokens::Json;
use keyloupe_tokens::log::Finder;
use secrecy::{ExposeSecret, SecretString};

const HIDDEN: &str = "[hidden]";
const MOST_CHARACTERS: usize = 8000;
/// Shorter text under a telling name is a word such as "expired", and no credential.
const SHORTEST_SECRET: usize = 12;

pub(super) fn body(text: &str, secrets: &[SecretString]) -> String {
    let mut text = match Json::parse(text) {
        Ok(mut json) => {
            hide_members(&mut json);
            json.pretty()
        }
        Err(_) => text.trim().to_owned(),
    };
    for secret in secrets.iter().map(ExposeSecret::expose_secret).filter(|secret| secret.len() > 2) {
        text = text.replace(secret, HIDDEN).replace(Json::from(secret).shown().trim_matches('"'), HIDDEN);
    }
    let (mut shown, mut from) = (String::new(), 0);
    for sighted in Finder::default().find(text.as_bytes()) {
        shown.extend([text.get(from..sighted.range.start).unwrap_or_default(), HIDDEN]);
        from = sighted.range.end;
    }
    shown.push_str(text.get(from..).unwrap_or_default());
    match shown.char_indices().nth(MOST_CHARACTERS) {
        Some((cut, _)) => format!("{}…", &shown[..cut]),
        None => shown,
    }
}

fn hide_members(json: &mut Json) {
    match json {
        Json::Array(items) => items.iter_mut().for_each(hide_members),
        Json::Object(object) => {
            for (name, value) in &mut object.0 {
                let name = name.to_lowercase().replace(['_', '-'], "");
                let is_telling = ["token", "secret", "password", "apikey", "session", "sessionid", "jwt"]
                    .iter()
                    .any(|ending| name.ends_with(ending));
                match value.as_str() {
                    Some(text) if is_telling && text.len() >= SHORTEST_SECRET && !text.contains(' ') => {
                        *value = HIDDEN.into();
                    }
                    _ => hide_members(value),
                }
            }
        }
        _ => {}
    }
}
