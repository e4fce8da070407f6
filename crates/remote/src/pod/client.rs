//! The pod's calls, one request each.

use std::sync::atomic::{AtomicBool, Ordering};

use keyloupe_keys::Certificate;
use serde_json::{Value, json};
use url::Url;

use super::wire;
use crate::http::{Reply, Request, parse_url};
use crate::{
    Account, Credentials, Http, KeyChange, NetworkSettings, PodSecrets, PodSettings, Proxy, RemoteError,
    ServiceAccount, Session, SessionInfo, User, UserPage,
};

/// The most accounts that a pod lists at once.
pub const MAX_PAGE: u32 = 1000;

/// A client for one pod and its key manager. It holds no session, and never repeats a call.
#[derive(Debug)]
pub struct PodClient {
    pod: Service,
    key_manager: Service,
}

#[derive(Debug)]
struct Service {
    base: Url,
    http: Http,
    is_practice: AtomicBool,
}

impl PodClient {
    /// Checks the settings. Nothing goes to the network.
    pub fn new(settings: &PodSettings, secrets: &PodSecrets) -> Result<Self, RemoteError> {
        Self::with_limits(settings, secrets, &NetworkSettings::default())
    }

    /// As [`Self::new`], with the time-outs and the size cap of `limits`.
    pub fn with_limits(
        settings: &PodSettings,
        secrets: &PodSecrets,
        limits: &NetworkSettings,
    ) -> Result<Self, RemoteError> {
        if settings.version > PodSettings::VERSION {
            return Err(RemoteError::bad_settings("they come from a newer Keyloupe"));
        }
        let trusted = settings.trusted()?;
        let service = |url: &str, proxy: &Option<Proxy>, credentials: &Credentials| {
            let (trusted, proxy, credentials) = (trusted.clone(), proxy.clone(), credentials.clone());
            let http = Http::new(NetworkSettings { trusted, proxy, credentials, ..*limits })?;
            Ok(Service { base: parse_url(url)?, http, is_practice: AtomicBool::new(false) })
        };
        Ok(Self {
            pod: service(&settings.pod_url, &settings.proxy, &secrets.pod)?,
            key_manager: service(
                &settings.key_manager_url,
                &settings.key_manager_proxy,
                &secrets.key_manager,
            )?,
        })
    }

    /// How many seconds the pod's clock is ahead of this computer's, by its last reply of any kind.
    pub fn clock_offset(&self) -> Option<i64> {
        self.pod.http.clock_offset()
    }

    /// The same for the key manager, which may be another machine.
    pub fn key_manager_clock_offset(&self) -> Option<i64> {
        self.key_manager.http.clock_offset()
    }

    /// This connection's proxy and trust, for another client that asks `url`. Its headers go along only to
    /// the server that they are meant for.
    pub fn network_for(&self, url: &Url) -> NetworkSettings {
        let own = [&self.pod, &self.key_manager].into_iter().find(|it| it.base.origin() == url.origin());
        let mut network = own.unwrap_or(&self.pod).http.settings().clone();
        if own.is_none() {
            network.credentials.headers.clear();
        }
        network
    }

    /// Whether the server has marked itself as the practice pod. It is false until a reply has come.
    pub fn is_practice(&self) -> bool {
        self.pod.is_practice.load(Ordering::Relaxed)
    }

    /// Logs in at the pod with a signed JWT.
    pub fn login(&self, jwt: &str) -> Result<Session, RemoteError> {
        self.pod.login("login/pubkey/authenticate", jwt)
    }

    /// Logs in at the key manager. Bots need this token; the calls here do not take it.
    pub fn login_key_manager(&self, jwt: &str) -> Result<Session, RemoteError> {
        self.key_manager.login("relay/pubkey/authenticate", jwt)
    }

    /// Logs an extension app in, with a JWT whose `sub` is its id.
    pub fn login_app(&self, jwt: &str) -> Result<Session, RemoteError> {
        self.pod.login("login/pubkey/app/authenticate", jwt)
    }

    /// Turns an app's session into one on behalf of `user`: an id if it is a number, else a username.
    pub fn login_on_behalf_of(&self, app: &Session, user: &str) -> Result<Session, RemoteError> {
        let mut url = self.pod.url("login/pubkey/app");
        let by = if user.parse::<i64>().is_ok() { "user" } else { "username" };
        if let Ok(mut path) = url.path_segments_mut() {
            path.extend([by, user, "authenticate"]);
        }
        let reply = self.call(app, url, Some(json!({})))?;
        read(&reply, "it holds no token", |json| Session::new(json["token"].as_str()?))
    }

    /// Whose session this is, and its roles.
    pub fn session_info(&self, session: &Session) -> Result<SessionInfo, RemoteError> {
        let reply = self.call(session, self.pod.url("pod/v2/sessioninfo"), None)?;
        read(&reply, "it names no account", wire::session_info)
    }

    /// Looks a username up.
    pub fn find_user(&self, session: &Session, username: &str) -> Result<Option<User>, RemoteError> {
        let mut url = self.pod.url("pod/v2/user");
        url.query_pairs_mut().append_pair("username", username).append_pair("local", "true");
        let reply = self.call(session, url, None)?;
        if reply.status == 204 {
            return Ok(None);
        }
        read(&reply, "it names no account", |json| wire::user(json, username)).map(Some)
    }

    /// An account with its keys.
    pub fn account(&self, session: &Session, id: i64) -> Result<Account, RemoteError> {
        let reply = self.call(session, self.pod.url(&format!("pod/v2/admin/user/{id}")), None)?;
        read_account(&reply, id)
    }

    /// A page of all accounts, people included. `limit` is held between 1 and [`MAX_PAGE`].
    pub fn list_users(&self, session: &Session, skip: u32, limit: u32) -> Result<UserPage, RemoteError> {
        let limit = limit.clamp(1, MAX_PAGE);
        let mut url = self.pod.url("pod/v2/admin/user/list");
        url.set_query(Some(&format!("skip={skip}&limit={limit}")));
        let reply = self.call(session, url, None)?;
        if reply.status == 204 {
            return Ok(UserPage { users: Vec::new(), next_skip: None });
        }
        read(&reply, "it is not a list of accounts", |json| {
            let rows = json.as_array()?;
            let count = u32::try_from(rows.len()).ok()?;
            let next_skip = skip.checked_add(count).filter(|_| count >= limit);
            Some(UserPage { users: rows.iter().filter_map(wire::listed_user).collect(), next_skip })
        })
    }

    /// Sends `change` once, unchecked, and returns the account as the pod then shows it. Call
    /// [`crate::check`] first, and after an error ask [`RemoteError::may_have_applied`].
    pub fn update(&self, session: &Session, id: i64, change: &KeyChange) -> Result<Account, RemoteError> {
        let url = self.pod.url(&format!("pod/v2/admin/user/{id}/update"));
        read_account(&self.call(session, url, Some(wire::update_body(change)))?, id)
    }

    /// Creates a service account, once. Look it up afterwards, also after an error that may have applied.
    pub fn create(&self, session: &Session, account: &ServiceAccount<'_>) -> Result<(), RemoteError> {
        self.call(session, self.pod.url("pod/v2/admin/user/create"), Some(wire::create_body(account)))
            .map(drop)
    }

    /// The certificate that verifies the user tokens given to extension apps. It needs no session.
    pub fn pod_certificate(&self) -> Result<Certificate, RemoteError> {
        let reply = self.pod.send(&Request::to_api(self.pod.url("pod/v1/podcert")))?;
        read(&reply, "it holds no certificate", |json| {
            keyloupe_keys::read_certificates(json["certificate"].as_str()?.as_bytes())
                .ok()?
                .into_iter()
                .next()
        })
    }

    fn call(&self, session: &Session, url: Url, body: Option<Value>) -> Result<Reply, RemoteError> {
        let secret_header = Some(("sessionToken", session.expose_token()));
        self.pod.send(&Request { body, secret_header, ..Request::to_api(url) })
    }
}

impl Service {
    fn url(&self, path: &str) -> Url {
        let mut url = self.base.clone();
        url.set_path(&format!("{}/{path}", self.base.path().trim_end_matches('/')));
        url
    }

    fn login(&self, path: &str, jwt: &str) -> Result<Session, RemoteError> {
        let body = Some(json!({ "token": jwt }));
        let reply =
            self.send(&Request { body, body_secret: Some(jwt), ..Request::to_api(self.url(path)) })?;
        read(&reply, "it holds no token", |json| Session::new(json["token"].as_str()?))
    }

    /// Only a success that is not a web page comes back as a reply.
    fn send(&self, request: &Request<'_>) -> Result<Reply, RemoteError> {
        let reply = self.http.send(request)?;
        self.is_practice.store(reply.is_from_practice_pod(), Ordering::Relaxed);
        let (at_login, in_session) = (request.body_secret.is_some(), request.secret_header.is_some());
        match reply.status {
            _ if reply.is_html() => Err(reply.failure()),
            200..300 => Ok(reply),
            401 if at_login || in_session => Err(RemoteError::Unauthorized { host: reply.host(), at_login }),
            403 if in_session => Err(RemoteError::Forbidden { host: reply.host() }),
            _ => Err(reply.failure()),
        }
    }
}

fn read_account(reply: &Reply, id: i64) -> Result<Account, RemoteError> {
    read(reply, "it is not the account that was asked for", |json| wire::account(json, id))
}

fn read<T>(
    reply: &Reply,
    fault: &'static str,
    parse: impl FnOnce(&Value) -> Option<T>,
) -> Result<T, RemoteError> {
    let json = reply.json().ok_or_else(|| reply.unreadable("it is not JSON"))?;
    parse(&json).ok_or_else(|| reply.unreadable(fault))
}
