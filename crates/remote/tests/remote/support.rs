//! The pod client, connected to a practice pod or to a scripted server.

use std::sync::LazyLock;

use jsonwebtoken::{Algorithm, EncodingKey, Header};
use keyloupe_keys::{KeyType, PrivateKey, PublicKey};
use keyloupe_practice_pod::{ADMIN_USERNAME, Options, PracticePod};
use keyloupe_remote::{Account, PodClient, PodSecrets, PodSettings, RemoteError, Session};
use secrecy::ExposeSecret;
use serde_json::json;
use tempfile::TempDir;

use crate::server::Server;

pub const HOUR: i64 = 3600;
pub const SESSION: &str = "5e55-0123456789abcdef";

pub static KEY: LazyLock<PublicKey> = LazyLock::new(|| new_key().public_key().clone());

pub struct Rig {
    pub pod: PracticePod,
    pub client: PodClient,
    _dir: TempDir,
}

impl Rig {
    pub fn start() -> Self {
        let dir = TempDir::new().unwrap();
        let pod = PracticePod::start(Options { small_keys: true, ..Options::new(dir.path()) }).unwrap();
        let trusted_certificates = vec![pod.ca_pem().to_owned()];
        let client = connect(&PodSettings { trusted_certificates, ..settings(&pod.url()) });
        Self { pod, client, _dir: dir }
    }

    pub fn key(&self, name: &str) -> PrivateKey {
        self.pod.sample_keys().into_iter().find(|(it, _)| it == name).unwrap().1
    }

    /// A login token for a sample account, on the pod's clock.
    pub fn jwt(&self, username: &str) -> String {
        let pem = self.key(username).to_pkcs1_pem().unwrap();
        let body: String = pem.expose_secret().lines().filter(|line| !line.starts_with('-')).collect();
        let key = EncodingKey::from_rsa_der(&keyloupe_keys::decode_base64(&body).unwrap());
        let claims = json!({ "sub": username, "exp": self.pod.now() + 240 });
        jsonwebtoken::encode(&Header::new(Algorithm::RS512), &claims, &key).unwrap()
    }

    pub fn admin(&self) -> Session {
        self.client.login(&self.jwt(ADMIN_USERNAME)).unwrap()
    }

    pub fn account(&self, username: &str) -> Account {
        let admin = self.admin();
        let user = self.client.find_user(&admin, username).unwrap().unwrap();
        self.client.account(&admin, user.id).unwrap()
    }
}

pub fn settings(url: &str) -> PodSettings {
    PodSettings::from_url(url, "bot").unwrap()
}

pub fn connect(settings: &PodSettings) -> PodClient {
    PodClient::new(settings, &PodSecrets::default()).unwrap()
}

pub fn client_of(server: &Server) -> PodClient {
    connect(&settings(&server.url()))
}

pub fn session() -> Session {
    Session::from_text(SESSION).unwrap()
}

pub fn new_key() -> PrivateKey {
    PrivateKey::generate(KeyType::Rsa { bits: 2048 }).unwrap()
}

/// The error's code, or "ok".
pub fn code<T>(result: Result<T, RemoteError>) -> &'static str {
    result.map_or_else(|error| error.code(), |_| "ok")
}

#[track_caller]
pub fn assert_says(error: &impl ToString, words: &str) {
    let message = error.to_string();
    assert!(message.contains(words), "{message:?} does not say {words:?}");
}
