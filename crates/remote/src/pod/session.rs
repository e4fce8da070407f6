//! The token that a login gives.

use secrecy::{ExposeSecret, SecretString};
use serde_json::Value;

use crate::RemoteError;

const MAX_LENGTH: usize = 16 * 1024;

/// An opaque session token. It is wiped on drop, and neither prints nor serialises.
#[derive(Debug, Clone)]
pub struct Session(SecretString);

impl Session {
    /// Reads a pasted token: bare, in quotes, as a `sessionToken:` header line, or as a login's JSON reply.
    pub fn from_text(text: &str) -> Result<Self, RemoteError> {
        let text = unquote(text);
        let session = match serde_json::from_str::<Value>(text) {
            Ok(Value::Object(reply)) => reply.get("token").and_then(Value::as_str).and_then(Self::new),
            _ => Self::new(match text.split_once([':', '=']) {
                Some((name, value)) if unquote(name).eq_ignore_ascii_case("sessionToken") => unquote(value),
                _ => text,
            }),
        };
        session.ok_or(RemoteError::BadSessionText)
    }

    /// The token itself.
    pub fn expose_token(&self) -> &str {
        self.0.expose_secret()
    }

    pub(crate) fn new(token: &str) -> Option<Self> {
        let fits_a_header =
            (1..=MAX_LENGTH).contains(&token.len()) && token.bytes().all(|b| b.is_ascii_graphic());
        fits_a_header.then(|| Self(token.into()))
    }
}

fn unquote(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '"' | '\'' | '\u{feff}'))
}
