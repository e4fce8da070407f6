//! Keys from a URL.

use keyloupe_keys::{KeyFile, Passwords};

use crate::http::{Reply, Request, parse_url};
use crate::{Http, NetworkSettings, RemoteError};

/// What an address served.
#[derive(Debug)]
pub struct FetchedKeys {
    /// The keys; there is at least one.
    pub file: KeyFile,
    /// Where they came from, after redirects.
    pub final_url: String,
    /// When, in seconds since 1970 on this computer's clock.
    pub fetched_at: i64,
    /// The content type that the server gave. It played no part in reading the keys.
    pub content_type: Option<String>,
    /// How many seconds the server's clock is ahead.
    pub clock_offset: Option<i64>,
    /// Whether any step crossed the network in plain HTTP, so that the keys could have been swapped.
    pub unprotected: bool,
}

/// Fetches PEM, a certificate or a JWKS, telling them apart by content.
pub fn fetch_keys(url: &str, settings: &NetworkSettings) -> Result<FetchedKeys, RemoteError> {
    Http::new(settings.clone())?.fetch_keys(url)
}

impl Http {
    /// As [`fetch_keys`], on a client that is kept for further calls.
    pub fn fetch_keys(&self, url: &str) -> Result<FetchedKeys, RemoteError> {
        let reply = self.send(&Request {
            accept: "*/*",
            may_leave_origin: true,
            ..Request::to_api(parse_url(url)?)
        })?;
        Ok(FetchedKeys {
            file: keys_in(&reply)?,
            final_url: reply.url.to_string(),
            fetched_at: jiff::Timestamp::now().as_second(),
            content_type: reply.header("content-type").map(|value| reply.redactor.clean(value)),
            clock_offset: self.clock_offset(),
            unprotected: !reply.private,
        })
    }
}

fn keys_in(reply: &Reply) -> Result<KeyFile, RemoteError> {
    let (host, status) = (reply.host(), reply.status);
    if matches!(status, 401 | 403) || (reply.is_success() && is_login_page(reply)) {
        return Err(RemoteError::LoginPage { host, status, title: reply.title() });
    }
    if matches!(status, 404 | 410) {
        return Err(RemoteError::NotFound { host, status });
    }
    if !reply.is_success() {
        return Err(reply.failure());
    }
    // A key that a web page merely shows may be anybody's.
    let reason = if reply.is_html() {
        reply
            .title()
            .map_or("it is a web page".to_owned(), |title| format!("it is a web page titled \"{title}\""))
    } else {
        match keyloupe_keys::read(&reply.body, &Passwords::default()) {
            Ok(file) if !file.entries.is_empty() => return Ok(file),
            Ok(_) => "it lists none that can be used".to_owned(),
            Err(error) => reply.redactor.clean(error.to_string().trim_end_matches('.')),
        }
    };
    Err(RemoteError::NoKeys { host, reason })
}

fn is_login_page(reply: &Reply) -> bool {
    if !reply.is_html() {
        return false;
    }
    let page = reply.text().to_ascii_lowercase().replace(['"', '\''], "");
    let title = reply.title().unwrap_or_default().to_ascii_lowercase().replace([' ', '-'], "");
    ["type=password", "name=samlrequest"].iter().any(|field| page.contains(field))
        || ["login", "logon", "signin", "signon"].iter().any(|word| title.contains(word))
}
