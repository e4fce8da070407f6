//! Requests and replies, free of the HTTP library's machinery.

use hyper::body::Bytes;
use hyper::http::request::Parts;
use serde_json::{Value, json};

use crate::PracticeError;

/// An error is a reply too; the split lets a handler leave early with `?`.
pub(crate) type Outcome = Result<Reply, Reply>;

pub(crate) struct Request {
    pub head: Parts,
    /// `None` when it was too large or did not arrive whole.
    pub body: Option<Bytes>,
}

impl Request {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.head.headers.get(name)?.to_str().ok()
    }

    pub fn query(&self, name: &str) -> Option<String> {
        let mut pairs = url::form_urlencoded::parse(self.head.uri.query()?.as_bytes());
        pairs.find(|(key, _)| key == name).map(|(_, value)| value.into_owned())
    }

    /// The body as a JSON object. Insisting on the content type also keeps web pages from posting here.
    pub fn json(&self) -> Result<Value, Reply> {
        let media_type = self.header("content-type").and_then(|value| value.split(';').next());
        if !media_type.is_some_and(|name| name.trim().eq_ignore_ascii_case("application/json")) {
            return Err(Reply::error(415, "The content type must be application/json"));
        }
        let body = self.body.as_ref().ok_or_else(|| Reply::error(413, "The request is too large"))?;
        let value = serde_json::from_slice(body).ok().filter(Value::is_object);
        value.ok_or_else(|| Reply::refusal("The body must be a JSON object"))
    }
}

pub(crate) struct Reply {
    pub status: u16,
    pub content_type: Option<&'static str>,
    pub retry_after: Option<u32>,
    pub body: String,
}

impl Reply {
    pub fn ok(body: Value) -> Self {
        Self {
            status: 200,
            content_type: Some("application/json"),
            retry_after: None,
            body: body.to_string(),
        }
    }

    pub fn no_content() -> Self {
        Self { status: 204, content_type: None, retry_after: None, body: String::new() }
    }

    pub fn error(status: u16, message: &str) -> Self {
        Self { status, ..Self::ok(json!({ "code": status, "message": message })) }
    }

    pub fn refusal(message: &str) -> Self {
        Self::error(400, message)
    }

    pub fn gateway_page(status: u16) -> Self {
        let body =
            format!("<!DOCTYPE html><html><title>Practice gateway {status}</title><p>No service.</html>");
        Self { status, content_type: Some("text/html"), retry_after: None, body }
    }
}

impl From<PracticeError> for Reply {
    fn from(error: PracticeError) -> Self {
        Self::error(if matches!(error, PracticeError::Clock) { 400 } else { 500 }, &error.to_string())
    }
}
