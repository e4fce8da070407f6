//! How to reach a server: trust, proxy, headers and limits.

use std::time::Duration;

use keyloupe_keys::Certificate;
use secrecy::SecretString;
use serde::{Deserialize, Serialize};
use url::Url;

use crate::RemoteError;

/// The settings of one HTTP client.
#[derive(Debug, Clone)]
pub struct NetworkSettings {
    /// Trusted as well as the system's roots: roots, intermediates, or a server's own certificate.
    pub trusted: Vec<Certificate>,
    /// Without one, the system's proxy is used for every host but loopback.
    pub proxy: Option<Proxy>,
    /// The proxy's login and extra headers.
    pub credentials: Credentials,
    /// The longest wait for a connection, TLS included.
    pub connect_timeout: Duration,
    /// The longest time from the start of a request to the end of its reply.
    pub timeout: Duration,
    /// The largest reply that is read.
    pub max_reply_bytes: usize,
}

impl Default for NetworkSettings {
    fn default() -> Self {
        Self {
            trusted: Vec::new(),
            proxy: None,
            credentials: Credentials::default(),
            connect_timeout: Duration::from_secs(10),
            timeout: Duration::from_secs(30),
            // A page of a thousand accounts with both keys is about 3 MB.
            max_reply_bytes: 16 << 20,
        }
    }
}

/// An HTTP proxy.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Proxy {
    /// Its name or address, with no scheme.
    pub host: String,
    /// Its port.
    pub port: u16,
}

impl Proxy {
    /// Reads `HOST:PORT` or an `http://` address, with the login that the address holds, if any.
    pub fn parse(text: &str) -> Result<(Self, Option<ProxyLogin>), RemoteError> {
        let text = text.trim();
        let has_scheme = text.contains("://");
        let has_port = text.rsplit_once(':').is_some_and(|(_, port)| port.parse::<u16>().is_ok());
        let url = Url::parse(&if has_scheme { text.to_owned() } else { format!("http://{text}") }).ok();
        let url = url.filter(|url| url.scheme() == "http" && (has_scheme || has_port));
        let parts = url.as_ref().and_then(|url| Some((url, url.host_str()?, url.port_or_known_default()?)));
        let (url, host, port) = parts.ok_or(RemoteError::BadProxyAddress)?;
        let login = (!url.username().is_empty()).then(|| ProxyLogin {
            username: unescape(url.username()),
            password: unescape(url.password().unwrap_or_default()).into(),
        });
        Ok((Self { host: host.to_owned(), port }, login))
    }
}

/// A username or password that was part of an address.
pub(crate) fn unescape(text: &str) -> String {
    percent_encoding::percent_decode_str(text).decode_utf8_lossy().into_owned()
}

impl std::fmt::Display for Proxy {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}", self.host, self.port)
    }
}

/// The secret part of a client's settings.
#[derive(Debug, Clone, Default)]
pub struct Credentials {
    /// What the proxy asks for.
    pub proxy_login: Option<ProxyLogin>,
    /// Sent with each request. The values count as secrets, since gateways take API keys this way.
    pub headers: Vec<(String, SecretString)>,
}

impl Credentials {
    /// Whether there is nothing to keep.
    pub fn is_empty(&self) -> bool {
        self.proxy_login.is_none() && self.headers.is_empty()
    }
}

/// A username and password for a proxy's Basic authentication.
#[derive(Debug, Clone)]
pub struct ProxyLogin {
    /// The username.
    pub username: String,
    /// The password.
    pub password: SecretString,
}
