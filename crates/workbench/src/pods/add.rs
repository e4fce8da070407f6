//! Adding a pod: by hand, or from a bot's own configuration. Nothing goes to the network.

use std::path::{Path, PathBuf};

use keyloupe_keys::{Certificate, Entry, Key, KeyError, KeyType, read_certificates};
use keyloupe_remote::{
    BdkConfig, KeyLocation, PodClient, PodSecrets, PodSettings, Refusal, Session, resolve_path,
};
use keyloupe_vault::{KeyId, VaultError};
use secrecy::ExposeSecret;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{PodView, settings_json};
use crate::keys::{KeyMaterial, new_key};
use crate::{Failure, Input, Result, SecretText, Workbench, files};

/// How to reach a pod and log in.
#[derive(Debug, Clone, Deserialize, TS)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum NewPod {
    /// An admin account and its stored key.
    Key {
        /// The pod's address.
        url: String,
        /// The admin account.
        username: String,
        /// The key's id.
        key: String,
        /// Certificates to trust besides the system's.
        truststore: Option<Input>,
    },
    /// A session token, which is kept in memory only.
    Session {
        /// The pod's address.
        url: String,
        /// The token. Without one, it is asked for when it is needed.
        token: Option<SecretText>,
        /// Certificates to trust besides the system's.
        truststore: Option<Input>,
    },
    /// A BDK configuration. Its key and truststore are imported.
    Configuration {
        /// The file or its text.
        input: Input,
        /// Certificates to trust in place of the truststore that it names.
        truststore: Option<Input>,
    },
}

/// A pod that has been added.
#[derive(Debug, Clone, Serialize, TS)]
pub struct AddedPod {
    /// The connection.
    pub pod: PodView,
    /// What was imported with it.
    pub notes: Vec<String>,
}

/// A connection that has been read and checked, of which nothing is stored yet.
struct Prepared {
    settings: PodSettings,
    secrets: PodSecrets,
    login: Login,
    notes: Vec<String>,
}

enum Login {
    Stored(KeyId),
    Import(Box<Entry>),
    Session(Option<Session>),
}

impl Workbench {
    /// Saves a connection under `name`.
    pub fn add_pod(&self, name: String, pod: NewPod) -> Result<AddedPod> {
        let vault = self.vault()?;
        if let Ok(taken) = vault.pod_by_name(&name) {
            return Err(VaultError::PodNameTaken { name: taken.name }.into());
        }
        let Prepared { settings, secrets, login, mut notes } = self.prepare_pod(pod)?;
        PodClient::new(&settings, &secrets)?;
        let (admin_key, session) = match login {
            Login::Stored(id) => (Some(id), None),
            Login::Import(entry) => {
                (Some(self.import_login_key(&settings.username, *entry, &mut notes)?), None)
            }
            Login::Session(session) => (None, session),
        };
        let record = vault.add_pod(keyloupe_vault::NewPod {
            name,
            settings_json: settings_json(&settings),
            admin_key,
            secret: (!secrets.is_empty()).then(|| secrets.to_text()),
        })?;
        if let Some(session) = session {
            self.connection(&record.id.to_string())?.keep_pasted(session);
        }
        Ok(AddedPod { pod: self.view_pod(&record)?, notes })
    }

    /// Checks that a stored key can log in to a pod at all.
    pub(super) fn login_key_id(&self, key: &str) -> Result<KeyId> {
        let record = self.vault()?.key(key.parse()?)?;
        check_login_key(record.key_type, record.has_secret).map_err(|failure| failure.about(&record.name))?;
        Ok(record.id)
    }

    fn prepare_pod(&self, pod: NewPod) -> Result<Prepared> {
        let by_hand = |url: &str, username: &str, login| -> Result<Prepared> {
            let settings = PodSettings::from_url(url, username)?;
            Ok(Prepared { settings, secrets: PodSecrets::default(), login, notes: Vec::new() })
        };
        let (mut prepared, truststore) = match pod {
            NewPod::Key { username, .. } if username.trim().is_empty() => {
                return Err(Failure::usage(
                    "pod.no_username",
                    "Give the username of the account to log in as.",
                ));
            }
            NewPod::Key { url, username, key, truststore } => {
                (by_hand(&url, &username, Login::Stored(self.login_key_id(&key)?))?, truststore)
            }
            NewPod::Session { url, token, truststore } => {
                let session = token.map(|token| Session::from_text(token.0.expose_secret())).transpose()?;
                (by_hand(&url, "", Login::Session(session))?, truststore)
            }
            NewPod::Configuration { input, truststore } => {
                let prepared = self.read_configuration(&input, truststore.is_none());
                (prepared.map_err(|failure| input.blame(failure))?, truststore)
            }
        };
        if let Some(input) = truststore {
            prepared
                .trust(&read_certificates(&self.open(&input)?.bytes).map_err(|it| input.blame(it.into()))?);
        }
        Ok(prepared)
    }

    fn read_configuration(&self, input: &Input, with_truststore: bool) -> Result<Prepared> {
        let file = self.open(input)?;
        let config = BdkConfig::parse(&file.bytes, &|name| std::env::var(name).ok())?;
        let working_dir = std::env::current_dir().unwrap_or_default();
        let beside = file.path.as_deref().unwrap_or(Path::new("config.yaml"));
        let find = |path: &str| -> Result<PathBuf> { Ok(resolve_path(path, beside, &working_dir)?) };

        let key = match config.private_key {
            Some(KeyLocation::Path(path)) => Input::File(self.admit_file(&find(&path)?)?),
            Some(KeyLocation::Content(text)) => Input::Text(SecretText(text)),
            None => {
                let message = "It names no private key (bot.privateKey), so there is nothing to log in with. \
                               Add the pod by its address instead.";
                return Err(Failure::unavailable("config.missing_field", message));
            }
        };
        let (entry, notes) = self.read_one(&KeyMaterial::Key { key: key.clone().into() })?;
        check_login_key(entry.key.key_type(), matches!(entry.key, Key::Private(_)))
            .map_err(|it| key.blame(it))?;

        let login = Login::Import(Box::new(entry));
        let mut prepared = Prepared { settings: config.settings, secrets: config.secrets, login, notes };
        if let Some(truststore) = config.truststore.filter(|_| with_truststore) {
            let certificates = read_certificates(&files::read_file(&find(&truststore.path)?)?);
            prepared.trust(&certificates.map_err(|error| Failure::from(error).about(&truststore.path))?);
        }
        Ok(prepared)
    }

    fn import_login_key(&self, username: &str, entry: Entry, notes: &mut Vec<String>) -> Result<KeyId> {
        let vault = self.vault()?;
        let mut name = username.to_owned();
        for number in 2.. {
            if vault.key_by_name(&name).is_err() {
                break;
            }
            name = format!("{username}-{number}");
        }
        match vault.add_key(new_key(name, entry), self.now()) {
            Ok(added) => {
                notes.push(format!("Its private key is now stored as “{}”.", added.record.name));
                Ok(added.record.id)
            }
            Err(VaultError::DuplicateKey { id, name }) => {
                notes.push(format!("Its private key was already stored, as “{name}”."));
                Ok(id)
            }
            Err(other) => Err(other.into()),
        }
    }
}

impl Prepared {
    fn trust(&mut self, certificates: &[Certificate]) {
        certificates.iter().for_each(|certificate| self.settings.trust(certificate));
        let count = keyloupe_tokens::words::count(certificates.len(), "certificate");
        self.notes.push(format!("This connection trusts {count} besides the system's."));
    }
}

pub(super) fn check_login_key(key_type: KeyType, is_private: bool) -> Result<()> {
    match (key_type.is_rsa(), is_private) {
        (false, _) => Err(Refusal::NotRsa(key_type).into()),
        (true, false) => Err(KeyError::NotPrivate.into()),
        (true, true) => Ok(()),
    }
}
