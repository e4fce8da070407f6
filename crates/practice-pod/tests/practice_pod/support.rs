//! A running pod, and the shortest way to call it.

use jsonwebtoken::{Algorithm, EncodingKey, Header};
use keyloupe_keys::{KeyType, PrivateKey};
use keyloupe_practice_pod::{ADMIN_USERNAME, Options, PracticePod};
use reqwest::blocking::{Client, RequestBuilder};
use secrecy::ExposeSecret;
use serde_json::{Value, json};
use tempfile::TempDir;

pub const HOUR: i64 = 3600;
pub const POD_LOGIN: &str = "/login/pubkey/authenticate";
pub const KEY_MANAGER_LOGIN: &str = "/relay/pubkey/authenticate";

/// The status, and the JSON body or null.
pub type Answer = (u16, Value);

pub struct Rig {
    pub pod: PracticePod,
    pub client: Client,
    pub dir: TempDir,
}

impl Rig {
    pub fn start() -> Self {
        Self::start_in(TempDir::new().unwrap())
    }

    pub fn restart(self) -> Self {
        drop(self.pod);
        Self::start_in(self.dir)
    }

    pub fn start_in(dir: TempDir) -> Self {
        let pod = PracticePod::start(options(&dir)).unwrap();
        let ca = reqwest::Certificate::from_pem(pod.ca_pem().as_bytes()).unwrap();
        let client = Client::builder().no_proxy().tls_certs_only([ca]).build().unwrap();
        Self { pod, client, dir }
    }

    pub fn url(&self, path: &str) -> String {
        self.pod.url() + path
    }

    pub fn get(&self, session: &str, path: &str) -> Answer {
        send(self.client.get(self.url(path)).header("sessionToken", session))
    }

    pub fn post(&self, session: &str, path: &str, body: &Value) -> Answer {
        let request = self.client.post(self.url(path)).header("content-type", "application/json");
        send(request.header("sessionToken", session).body(body.to_string()))
    }

    pub fn key(&self, name: &str) -> PrivateKey {
        self.pod.sample_keys().into_iter().find(|(it, _)| it == name).unwrap().1
    }

    pub fn jwt(&self, username: &str, key: &PrivateKey) -> String {
        sign(Algorithm::RS512, key, &json!({ "sub": username, "exp": self.pod.now() + 240 }))
    }

    pub fn login(&self, username: &str, key: &PrivateKey) -> Option<String> {
        match self.post("", POD_LOGIN, &json!({ "token": self.jwt(username, key) })) {
            (200, body) => Some(body["token"].as_str().unwrap().to_owned()),
            (401, _) => None,
            other => panic!("neither a session nor a 401: {other:?}"),
        }
    }

    pub fn logs_in(&self, username: &str, key: &PrivateKey) -> bool {
        self.login(username, key).is_some()
    }

    pub fn admin(&self) -> String {
        self.login(ADMIN_USERNAME, &self.key(ADMIN_USERNAME)).unwrap()
    }

    pub fn account_path(&self, username: &str) -> String {
        let (_, user) = self.get(&self.admin(), &format!("/pod/v2/user?username={username}&local=true"));
        format!("/pod/v2/admin/user/{}", user["id"])
    }

    pub fn attributes(&self, username: &str) -> Value {
        let (status, mut account) = self.get(&self.admin(), &self.account_path(username));
        assert_eq!(status, 200);
        account["userAttributes"].take()
    }

    pub fn update(&self, username: &str, body: &Value) -> Answer {
        self.post(&self.admin(), &(self.account_path(username) + "/update"), body)
    }
}

pub fn options(dir: &TempDir) -> Options {
    Options { small_keys: true, ..Options::new(dir.path()) }
}

pub fn send(request: RequestBuilder) -> Answer {
    let response = request.send().unwrap();
    let status = response.status().as_u16();
    let body = response.text().unwrap();
    (status, if body.is_empty() { Value::Null } else { serde_json::from_str(&body).unwrap() })
}

pub fn sign(algorithm: Algorithm, key: &PrivateKey, claims: &Value) -> String {
    let pem = key.to_pkcs1_pem().unwrap();
    let body: String = pem.expose_secret().lines().filter(|line| !line.starts_with('-')).collect();
    let key = EncodingKey::from_rsa_der(&keyloupe_keys::decode_base64(&body).unwrap());
    jsonwebtoken::encode(&Header::new(algorithm), claims, &key).unwrap()
}

pub fn new_key() -> PrivateKey {
    PrivateKey::generate(KeyType::Rsa { bits: 2048 }).unwrap()
}

pub fn save(key: &PrivateKey) -> Value {
    json!({ "currentKey": { "key": key.public_key().to_pem(), "action": "SAVE" } })
}

pub fn action(slot: &str, action: &str) -> Value {
    json!({ slot: { "action": action } })
}

/// The key as replies show it.
pub fn shown(key: &PrivateKey) -> String {
    key.public_key().to_pem().replace('\n', "")
}
