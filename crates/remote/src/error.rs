//! Everything that can go wrong between here and a server.

use keyloupe_keys::Certificate;

/// A failed call. `host` is the server's name, with its port unless that is the usual one. Text from the
/// server is bounded, and has control characters and our own secrets taken out.
#[derive(Debug, Clone, thiserror::Error)]
#[allow(missing_docs, reason = "each message documents its variant and fields")]
pub enum RemoteError {
    #[error("This address cannot be used: {reason}. Give one such as https://acme.symphony.com.")]
    BadUrl { reason: String },
    #[error("The connection's settings cannot be used: {reason}. Correct them, or add the connection again.")]
    BadSettings { reason: String },
    #[error("The proxy's address cannot be used. Give it as HOST:PORT or http://HOST:PORT.")]
    BadProxyAddress,
    #[error("This request cannot be made: {reason}.")]
    BadRequest { reason: String },
    #[error("That is not a session token. Paste only the value of sessionToken, on one line.")]
    BadSessionText,
    #[error("Credentials would travel to {host} unencrypted, so nothing was sent. Use an https:// address.")]
    PlainHttp { host: String },
    #[error("The name {host} was not found. Check its spelling, and whether you need a VPN or a proxy.")]
    NameNotFound { host: String },
    #[error(
        "Could not connect to {host}: {reason}. Check the address and port, that the server is running, \
         and whether you need a VPN or a proxy."
    )]
    Unreachable { host: String, reason: String },
    #[error("{host} did not answer in time. Check the network, and whether you need a VPN or a proxy.")]
    TimedOut { host: String },
    #[error(
        "The connection to {host} broke before the reply was complete. If this was a change, read the \
         account before you try again."
    )]
    ConnectionLost { host: String },
    /// `chain` is what the server presented, its own certificate first. Trusting the last one is enough.
    #[error(
        "The certificate of {host} comes from an authority that this computer does not trust{}. Confirm \
         the fingerprint with whoever runs the server and trust it for this connection, or add a truststore.",
        top_of(chain)
    )]
    UnknownCa { host: String, chain: Vec<Certificate> },
    #[error(
        "The certificate of {host} is for {}. Connect by a name that it covers, or have it reissued.",
        if names.is_empty() { "another name" } else { names }
    )]
    WrongHostName { host: String, names: String },
    #[error(
        "A certificate that {host} relies on expired{}. Have it renewed, or correct this computer's clock.",
        time_after(" on ", *not_after)
    )]
    CertificateExpired { host: String, not_after: Option<i64> },
    #[error(
        "A certificate that {host} relies on is not valid yet{}. Check this computer's clock.",
        time_after("; it starts on ", *not_before)
    )]
    CertificateNotYetValid { host: String, not_before: Option<i64> },
    #[error(
        "No secure connection to {host} could be made: {reason}. Check that this port serves HTTPS with \
         TLS 1.2 or 1.3."
    )]
    Tls { host: String, reason: String },
    #[error("The proxy for {host} failed: {reason}. Check the proxy's host, port, username and password.")]
    Proxy { host: String, reason: String },
    #[error(
        "{host} redirected the request to {target}, which was not followed: {reason}. Check the address; \
         a sign-on gateway may stand in front of the server."
    )]
    Redirect { host: String, target: String, reason: &'static str },
    #[error(
        "{host} answered with a web page (status {status}{}) instead of the API. Check the address and its \
         context path; a gateway or proxy may be answering in the pod's place.",
        quoted(", titled ", title)
    )]
    HtmlPage { host: String, status: u16, title: Option<String> },
    #[error("The reply from {host} is larger than {}, and was not read. Check the address.", size(*limit))]
    Oversized { host: String, limit: usize },
    #[error("The reply from {host} has {excess}, and was not read. Check the address.")]
    OversizedJson { host: String, excess: keyloupe_keys::JsonExcess },
    #[error("The reply from {host} could not be read: {reason}. Check that this is the right address.")]
    Unreadable { host: String, reason: &'static str },
    /// `at_login` tells a rejected JWT from a session that has ended.
    #[error("{host} {}", if *at_login { LOGIN_REJECTED } else { SESSION_REJECTED })]
    Unauthorized { host: String, at_login: bool },
    #[error(
        "{host} does not let this account do that (status 403). Managing keys needs the USER_PROVISIONING \
         role: ask a pod administrator to grant it, or sign in as another account."
    )]
    Forbidden { host: String },
    /// `retry_after` is in seconds.
    #[error(
        "{host} is getting too many requests (status 429). Wait {}, then try again.",
        retry_after.map_or("a moment".to_owned(), |seconds| format!("{seconds} s"))
    )]
    RateLimited { host: String, retry_after: Option<u64> },
    #[error(
        "{host} refused the request (status {status}{}). Nothing was changed; check the address and the \
         account.",
        quoted(": ", message)
    )]
    Refused { host: String, status: u16, message: Option<String> },
    #[error(
        "{host} had a fault of its own (status {status}{}). Try later; if this was a change, read the \
         account first, because it may have been made.",
        quoted(": ", message)
    )]
    ServerFault { host: String, status: u16, message: Option<String> },
    #[error(
        "{host} wants a login before it shows this address (status {status}{}). Use the public address of \
         the key, or download the key and open the file.",
        quoted(", titled ", title)
    )]
    LoginPage { host: String, status: u16, title: Option<String> },
    #[error("{host} has nothing at this address (status {status}). Check the path; the key may have moved.")]
    NotFound { host: String, status: u16 },
    #[error(
        "The reply from {host} holds no key ({reason}). Use an address that serves PEM, a certificate, a \
         JWKS or SAML metadata, or an OpenID issuer's."
    )]
    NoKeys { host: String, reason: String },
    #[error(
        "The discovery document of {host} leads to no keys: {reason}. Tell whoever runs the server, or give \
         the address of the keys themselves."
    )]
    Discovery { host: String, reason: String },
}

const LOGIN_REJECTED: &str = "rejected the login (status 401). Check the username, that the pod holds this \
                              key for it, and this computer's clock.";
const SESSION_REJECTED: &str = "does not accept this session (status 401). It has expired or was ended; log \
                                in again.";

impl RemoteError {
    /// A stable name for the kind of failure.
    pub fn code(&self) -> &'static str {
        match self {
            Self::BadUrl { .. } => "remote.bad_url",
            Self::BadSettings { .. } => "remote.bad_settings",
            Self::BadProxyAddress => "remote.bad_proxy",
            Self::BadRequest { .. } => "remote.bad_request",
            Self::BadSessionText => "remote.bad_session_text",
            Self::PlainHttp { .. } => "remote.plain_http",
            Self::NameNotFound { .. } => "remote.name_not_found",
            Self::Unreachable { .. } => "remote.unreachable",
            Self::TimedOut { .. } => "remote.timed_out",
            Self::ConnectionLost { .. } => "remote.connection_lost",
            Self::UnknownCa { .. } => "remote.unknown_ca",
            Self::WrongHostName { .. } => "remote.wrong_host_name",
            Self::CertificateExpired { .. } => "remote.certificate_expired",
            Self::CertificateNotYetValid { .. } => "remote.certificate_not_yet_valid",
            Self::Tls { .. } => "remote.tls",
            Self::Proxy { .. } => "remote.proxy",
            Self::Redirect { .. } => "remote.redirect",
            Self::HtmlPage { .. } => "remote.html_page",
            Self::Oversized { .. } => "remote.oversized",
            Self::Unreadable { .. } | Self::OversizedJson { .. } => "remote.unreadable",
            Self::Unauthorized { .. } => "remote.unauthorized",
            Self::Forbidden { .. } => "remote.forbidden",
            Self::RateLimited { .. } => "remote.rate_limited",
            Self::Refused { .. } => "remote.refused",
            Self::ServerFault { .. } => "remote.server_fault",
            Self::LoginPage { .. } => "remote.login_page",
            Self::NotFound { .. } => "remote.not_found",
            Self::NoKeys { .. } => "remote.no_keys",
            Self::Discovery { .. } => "remote.discovery",
        }
    }

    /// Whether an update that failed this way could still have been carried out. If so, read the account
    /// before doing anything else. It is false only when nothing was sent or the answer was a 4xx.
    pub fn may_have_applied(&self) -> bool {
        match self {
            Self::TimedOut { .. }
            | Self::ConnectionLost { .. }
            | Self::Redirect { .. }
            | Self::Oversized { .. }
            | Self::OversizedJson { .. }
            | Self::Unreadable { .. }
            | Self::ServerFault { .. } => true,
            Self::HtmlPage { status, .. } => !(400..500).contains(status),
            Self::BadUrl { .. }
            | Self::BadSettings { .. }
            | Self::BadProxyAddress
            | Self::BadRequest { .. }
            | Self::BadSessionText
            | Self::PlainHttp { .. }
            | Self::NameNotFound { .. }
            | Self::Unreachable { .. }
            | Self::UnknownCa { .. }
            | Self::WrongHostName { .. }
            | Self::CertificateExpired { .. }
            | Self::CertificateNotYetValid { .. }
            | Self::Tls { .. }
            | Self::Proxy { .. }
            | Self::Unauthorized { .. }
            | Self::Forbidden { .. }
            | Self::RateLimited { .. }
            | Self::Refused { .. }
            | Self::LoginPage { .. }
            | Self::NotFound { .. }
            | Self::Discovery { .. }
            | Self::NoKeys { .. } => false,
        }
    }

    pub(crate) fn bad_url(reason: impl ToString) -> Self {
        Self::BadUrl { reason: reason.to_string() }
    }

    pub(crate) fn bad_request(reason: impl ToString) -> Self {
        Self::BadRequest { reason: reason.to_string() }
    }

    pub(crate) fn bad_settings(reason: impl ToString) -> Self {
        Self::BadSettings { reason: reason.to_string() }
    }
}

fn quoted(lead: &str, text: &Option<String>) -> String {
    text.as_ref().map(|text| format!("{lead}\"{text}\"")).unwrap_or_default()
}

fn time_after(lead: &str, seconds: Option<i64>) -> String {
    let time = seconds.and_then(|seconds| jiff::Timestamp::from_second(seconds).ok());
    time.map(|time| format!("{lead}{time}")).unwrap_or_default()
}

fn top_of(chain: &[Certificate]) -> String {
    let Some(top) = chain.last() else { return String::new() };
    format!(" (its chain ends in \"{}\", SHA-256 {})", crate::http::tidy(top.subject()), top.fingerprint())
}

fn size(bytes: usize) -> String {
    if bytes.is_multiple_of(1 << 20) { format!("{} MiB", bytes >> 20) } else { format!("{bytes} bytes") }
}
