//! A request that the user put together. It is sent once, and no redirect is followed.

use reqwest::Method;
use reqwest::header::{self, HeaderMap, HeaderValue};
use secrecy::{ExposeSecret, SecretString};
use url::Url;

use super::{Http, Reply, address, failure, host_of, redirect_target, reply, secret_header};
use crate::RemoteError;

/// A request. Its address, headers and body may all hold credentials.
pub struct Call {
    /// `GET`, `POST` and so on.
    pub method: String,
    /// Where to.
    pub url: Url,
    /// Each header's name and value.
    pub headers: Vec<(String, SecretString)>,
    /// The body. Its type is among the headers.
    pub body: Option<SecretString>,
    /// What must not be shown, should the server repeat it.
    pub secrets: Vec<SecretString>,
}

/// What a server answered, whatever the status. Only `body` may hold a secret.
pub struct Answer {
    /// Who answered.
    pub host: String,
    /// The status.
    pub status: u16,
    /// The content type.
    pub content_type: Option<String>,
    /// Each `WWW-Authenticate` header.
    pub www_authenticate: Vec<String>,
    /// The host that a redirect leads to.
    pub redirect: Option<String>,
    /// How many seconds the server's clock is ahead.
    pub clock_offset: Option<i64>,
    /// Whether the body is a web page.
    pub is_html: bool,
    /// Whether that page asks for a login.
    pub is_login_page: bool,
    /// The body as text.
    pub body: SecretString,
    redactor: super::Redactor,
}

impl Answer {
    /// Some of the server's words for a message: one bounded line, without the request's secrets.
    pub fn clean(&self, text: &str) -> String {
        self.redactor.clean(text)
    }
}

impl Call {
    /// The server, with its port unless that is the usual one.
    pub fn host(&self) -> String {
        host_of(&self.url)
    }

    /// Says why the call could not be sent, without sending it.
    pub fn check(&self) -> Result<(), RemoteError> {
        self.parts().map(drop)
    }

    /// The same request as a command for a POSIX shell.
    pub fn to_curl(&self) -> Result<SecretString, RemoteError> {
        self.check()?;
        let quoted = |text: &str| format!("'{}'", text.replace('\'', r"'\''"));
        // Without --globoff, curl expands brackets; with --data, it would read the file that "@name" names.
        let mut words = vec![match self.method.as_str() {
            "HEAD" => "curl --globoff --head".to_owned(),
            method => format!("curl --globoff --request {}", quoted(method)),
        }];
        words.push(format!("--url {}", quoted(self.url.as_str())));
        words.extend(self.headers.iter().map(|(name, value)| {
            let line = match value.expose_secret().trim() {
                "" => format!("{};", name.trim()),
                value => format!("{}: {value}", name.trim()),
            };
            format!("--header {}", quoted(&line))
        }));
        words.extend(self.body.iter().map(|body| format!("--data-raw {}", quoted(body.expose_secret()))));
        let command = words.join(" \\\n  ");
        // A terminal acts on these as they are pasted, quoted or not.
        let is_control = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
        if command.contains(|c: char| (is_control(c) && c != '\n') || keyloupe_keys::is_invisible(c)) {
            return Err(RemoteError::bad_request("it holds a control character, which is not safe to paste"));
        }
        Ok(command.into())
    }

    fn parts(&self) -> Result<(Method, HeaderMap), RemoteError> {
        if !address::is_private(&self.url) {
            return Err(RemoteError::PlainHttp { host: self.host() });
        }
        let known = [Method::GET, Method::POST, Method::PUT, Method::PATCH, Method::DELETE, Method::HEAD];
        let method = known.into_iter().find(|method| method == self.method.as_str());
        let method = method.ok_or_else(|| {
            RemoteError::bad_request("its method is not GET, POST, PUT, PATCH, DELETE or HEAD")
        })?;
        let mut headers = HeaderMap::new();
        for (name, value) in &self.headers {
            let (name, value) = secret_header(name, value.expose_secret()).map_err(|error| match error {
                RemoteError::BadSettings { reason } => RemoteError::bad_request(reason),
                other => other,
            })?;
            headers.try_append(name, value).map_err(RemoteError::bad_request)?;
        }
        Ok((method, headers))
    }
}

impl Http {
    /// Sends `call`.
    pub fn call(&self, call: &Call) -> Result<Answer, RemoteError> {
        let ((method, own), host) = (call.parts()?, call.host());
        let mut redactor = self.redactor.clone();
        call.secrets.iter().for_each(|secret| redactor.add(secret.expose_secret()));
        let mut headers = self.headers.clone();
        headers.insert(header::ACCEPT, HeaderValue::from_static("*/*"));
        headers.extend(own);

        let (client, via_proxy) = self.client_for(&call.url)?;
        let mut request = client.request(method, call.url.clone()).headers(headers);
        if let Some(body) = &call.body {
            request = request.body(body.expose_secret().to_owned());
        }
        let sent = request.timeout(self.settings.timeout).send();
        let response = sent.map_err(|error| failure::of_request(&error, host.clone(), via_proxy))?;
        let redirect = redirect_target(&call.url, &response).map(|url| redactor.clean(&host_of(&url)));
        let (status, headers) = (response.status().as_u16(), response.headers().clone());
        let clock_offset = reply::clock_offset(&headers);
        let body = self.read_body(response, host.clone())?;
        let reply = Reply { url: call.url.clone(), status, headers, body, private: true, redactor };
        let shown = |value: &HeaderValue| reply.redactor.clean(&String::from_utf8_lossy(value.as_bytes()));
        Ok(Answer {
            host,
            status,
            content_type: reply.headers.get(header::CONTENT_TYPE).map(shown),
            www_authenticate: reply.headers.get_all(header::WWW_AUTHENTICATE).iter().map(shown).collect(),
            redirect,
            clock_offset,
            is_html: reply.is_html(),
            is_login_page: reply.is_login_page(),
            body: reply.text().into_owned().into(),
            redactor: reply.redactor,
        })
    }
}
