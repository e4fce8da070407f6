//! Accounts, and what SAVE, REVOKE and EXTEND do to their two key slots.

use keyloupe_keys::{Key, KeyType, Passwords, PublicKey};
use serde::{Deserialize, Serialize};

pub(crate) const HOUR_MS: i64 = 3_600_000;
pub(crate) const GRACE_MS: i64 = 72 * HOUR_MS;
pub(crate) const PROVISIONING_ROLE: &str = "USER_PROVISIONING";

/// Why a request is turned down with status 400.
pub(crate) type Refusal = &'static str;

/// Times are in milliseconds on the pod's clock.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Account {
    pub id: i64,
    pub username: String,
    pub display_name: String,
    pub email: String,
    pub is_bot: bool,
    pub enabled: bool,
    pub roles: Vec<String>,
    pub created: i64,
    pub last_login: Option<i64>,
    pub current: Option<LoginKey>,
    pub previous: Option<PreviousKey>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct PreviousKey {
    pub key: LoginKey,
    pub expires: i64,
}

/// An RSA public key that logins can be checked with.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct LoginKey(pub PublicKey);

impl TryFrom<String> for LoginKey {
    type Error = Refusal;

    fn try_from(pem: String) -> Result<Self, Refusal> {
        const NOT_A_KEY: Refusal = "The key must be one public key in PEM form";
        let start = pem.trim_start();
        if !start.starts_with("-----BEGIN PUBLIC KEY") && !start.starts_with("-----BEGIN RSA PUBLIC KEY") {
            return Err(NOT_A_KEY);
        }
        let file = keyloupe_keys::read(pem.as_bytes(), &Passwords::default()).map_err(|_| NOT_A_KEY)?;
        let [entry] = file.entries.as_slice() else { return Err(NOT_A_KEY) };
        let Key::Public(key) = &entry.key else { return Err(NOT_A_KEY) };
        match key.key_type() {
            KeyType::Rsa { bits: 2048..=8192 } => Ok(Self(key.clone())),
            _ => Err("The key must be an RSA key of 2048 to 8192 bits"),
        }
    }
}

impl From<LoginKey> for String {
    fn from(key: LoginKey) -> Self {
        key.0.to_pem()
    }
}

impl Account {
    /// The keys that log in at `now`.
    pub fn valid_keys(&self, now: i64) -> impl Iterator<Item = &LoginKey> {
        let previous = self.previous.iter().filter(move |previous| previous.expires > now);
        self.current.iter().chain(previous.map(|previous| &previous.key))
    }

    pub fn save(&mut self, key: LoginKey, now: i64) -> Result<(), Refusal> {
        if self.current.as_ref() == Some(&key) {
            return Err("The key is already the current key");
        }
        if self.previous.as_ref().is_some_and(|previous| previous.key == key) {
            return Err("An old key cannot be saved again");
        }
        if self.valid_keys(now).count() == 2 {
            return Err("The account has a valid current key and a valid previous key");
        }
        if let Some(old) = self.current.replace(key) {
            self.previous = Some(PreviousKey { key: old, expires: now + GRACE_MS });
        }
        Ok(())
    }

    pub fn revoke_current(&mut self, now: i64) -> Result<(), Refusal> {
        if self.current.is_none() {
            return Err("The account has no current key");
        }
        self.current = self.previous.take_if(|previous| previous.expires > now).map(|previous| previous.key);
        Ok(())
    }

    pub fn revoke_previous(&mut self) -> Result<(), Refusal> {
        self.previous.take().map(drop).ok_or("The account has no previous key")
    }

    pub fn extend(&mut self, now: i64) -> Result<(), Refusal> {
        let previous = self.previous.as_mut().ok_or("The account has no previous key")?;
        if previous.expires <= now {
            return Err("The previous key has expired");
        }
        previous.expires = previous.expires.saturating_add(GRACE_MS);
        Ok(())
    }
}
