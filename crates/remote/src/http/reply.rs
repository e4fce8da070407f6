//! A server's reply, and what it means when it is not a success.

use std::borrow::Cow;

use jiff::Timestamp;
use jiff::fmt::rfc2822::DateTimeParser;
use keyloupe_keys::JsonExcess;
use reqwest::header::HeaderMap;
use serde_json::Value;
use url::Url;

use super::text::{Redactor, html_title};
use super::{address, host_of};
use crate::RemoteError;

pub(crate) struct Reply {
    pub url: Url,
    pub status: u16,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
    /// Whether this reply and every redirect before it came over TLS or loopback.
    pub private: bool,
    pub redactor: Redactor,
}

impl Reply {
    /// Cleaned, because after a redirect the server chose it.
    pub fn host(&self) -> String {
        self.redactor.clean(&host_of(&self.url))
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }

    pub fn is_success(&self) -> bool {
        (200..300).contains(&self.status)
    }

    /// The practice pod only ever listens on loopback, so no other server can pass for it.
    pub fn is_from_practice_pod(&self) -> bool {
        self.header("x-keyloupe-practice") == Some("true") && address::is_loopback(&self.url)
    }

    pub fn text(&self) -> Cow<'_, str> {
        keyloupe_keys::decode_text(&self.body).map_or_else(|| String::from_utf8_lossy(&self.body), Cow::Owned)
    }

    pub fn json(&self) -> Option<Value> {
        let text = self.text();
        JsonExcess::of(&text).is_none().then(|| serde_json::from_str(&text).ok())?
    }

    /// Refuses a success whose JSON is too much to parse. Of an error, the status says what matters.
    pub fn within_bounds(self) -> Result<Self, RemoteError> {
        match self.is_success().then(|| JsonExcess::of(&self.text())).flatten() {
            Some(excess) => Err(RemoteError::OversizedJson { host: self.host(), excess }),
            None => Ok(self),
        }
    }

    /// Goes by content, since gateways label JSON as HTML and the reverse.
    pub fn is_html(&self) -> bool {
        let text = self.text().trim_start().to_ascii_lowercase();
        let labelled = self.header("content-type").is_some_and(|value| value.contains("html"));
        let tags = ["<!doctype html", "<html", "<title", "<body", "<form"];
        text.starts_with('<') && (labelled || tags.iter().any(|tag| text.contains(tag)))
    }

    pub fn is_login_page(&self) -> bool {
        if !self.is_html() {
            return false;
        }
        let page = self.text().to_ascii_lowercase().replace(['"', '\''], "");
        let title = self.title().unwrap_or_default().to_ascii_lowercase().replace([' ', '-'], "");
        ["type=password", "name=samlrequest"].iter().any(|field| page.contains(field))
            || ["login", "logon", "signin", "signon"].iter().any(|word| title.contains(word))
    }

    pub fn title(&self) -> Option<String> {
        self.shown(&html_title(&self.text())?)
    }

    pub fn html_page(&self) -> RemoteError {
        RemoteError::HtmlPage { host: self.host(), status: self.status, title: self.title() }
    }

    pub fn unreadable(&self, reason: &'static str) -> RemoteError {
        RemoteError::Unreadable { host: self.host(), reason }
    }

    /// The error for a status that means nothing special to the caller.
    pub fn failure(&self) -> RemoteError {
        let (host, status) = (self.host(), self.status);
        match status {
            407 => RemoteError::Proxy { host, reason: super::failure::PROXY_LOGIN.to_owned() },
            429 => RemoteError::RateLimited { host, retry_after: self.retry_after() },
            _ if self.is_html() => self.html_page(),
            400..500 => RemoteError::Refused { host, status, message: self.message() },
            500.. => RemoteError::ServerFault { host, status, message: self.message() },
            _ => self.unreadable("its status is neither a success nor an error"),
        }
    }

    fn message(&self) -> Option<String> {
        match self.json() {
            Some(json) => self.shown(json["message"].as_str()?),
            None => self.shown(std::str::from_utf8(&self.body).ok()?),
        }
    }

    fn shown(&self, text: &str) -> Option<String> {
        Some(self.redactor.clean(text)).filter(|text| !text.is_empty())
    }

    /// Seconds, or a date on the server's clock (RFC 9110, 10.2.3).
    fn retry_after(&self) -> Option<u64> {
        let text = self.header("retry-after")?.trim();
        text.parse().ok().or_else(|| {
            let now = self.header("date").and_then(parse_date).unwrap_or_else(Timestamp::now);
            Some(u64::try_from(parse_date(text)?.as_second() - now.as_second()).unwrap_or(0))
        })
    }
}

/// How many seconds the server's clock is ahead, judged as its headers arrive.
pub(super) fn clock_offset(headers: &HeaderMap) -> Option<i64> {
    let date = parse_date(headers.get("date")?.to_str().ok()?)?;
    Some(date.as_second() - Timestamp::now().as_second())
}

pub(crate) fn parse_date(text: &str) -> Option<Timestamp> {
    DateTimeParser::new().parse_timestamp(text).ok()
}
