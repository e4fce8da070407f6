//! The practice pod, embedded in this program or served for others.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use keyloupe_keys::read_certificates;
use keyloupe_practice_pod::{
    ADMIN_USERNAME, CONFIG_FILE, Options, PracticeError, PracticePod, read_sample_keys,
};
use keyloupe_remote::{BdkConfig, PodSecrets, resolve_path};
use keyloupe_tokens::time;

use super::{Connection, PodView};
use crate::keys::HeldKey;
use crate::workbench::hold;
use crate::{Failure, Result, Workbench, files};

/// The id of the embedded practice pod.
pub const PRACTICE_POD: &str = "practice";

/// The setting that names the admin's key, once that is no longer the sample.
const KEY_SETTING: &str = "practice.admin_key";

/// What this run knows of the embedded pod.
pub(crate) struct Practice {
    /// `None` until it is needed, and while another Keyloupe serves the same folder.
    server: Option<PracticePod>,
    samples: Vec<HeldKey>,
}

/// A practice pod that runs until this is dropped.
#[derive(Debug)]
pub struct ServedPractice {
    /// Its address.
    pub url: String,
    /// The BDK configuration of its admin bot.
    pub config: PathBuf,
    _server: PracticePod,
}

/// Serves a practice pod from `dir`, for other programs to use.
pub fn serve_practice(dir: &Path, port: Option<u16>) -> Result<ServedPractice> {
    let server = PracticePod::start(Options { port, ..Options::new(dir) })?;
    Ok(ServedPractice { url: server.url(), config: server.config_path().to_owned(), _server: server })
}

impl Workbench {
    /// Starts the embedded practice pod. The first start makes its sample keys, which takes some seconds.
    pub fn start_practice(&self) -> Result<PodView> {
        self.practice_connection()?;
        Ok(self.practice_view())
    }

    /// Moves the practice pod's clock forward by a duration such as `24h`.
    pub fn advance_practice_clock(&self, by: String) -> Result<()> {
        let seconds = time::parse_duration(&by)?;
        self.practice_connection()?;
        match hold(&self.practice).as_ref().and_then(|practice| practice.server.as_ref()) {
            Some(server) => Ok(server.advance_clock(seconds)?),
            None => Err(PracticeError::InUse(self.folders.practice.clone()).into()),
        }
    }

    /// Puts the practice pod back as it began, with new sample keys. The user's own keys stay.
    pub fn reset_practice(&self) -> Result<PodView> {
        hold(&self.connections).remove(PRACTICE_POD);
        *hold(&self.practice) = None;
        keyloupe_practice_pod::reset(&self.folders.practice)?;
        self.vault()?.forget_pod(PRACTICE_POD)?;
        self.set_practice_key("")?;
        self.start_practice()
    }

    /// The embedded practice pod's folder.
    pub fn practice_folder(&self) -> &Path {
        &self.folders.practice
    }

    pub(crate) fn sample_keys(&self) -> Vec<HeldKey> {
        let mut practice = hold(&self.practice);
        if practice.is_none()
            && let Ok(keys) = read_sample_keys(&self.folders.practice)
        {
            *practice =
                Some(Practice { server: None, samples: as_held(keys) }).filter(|it| !it.samples.is_empty());
        }
        practice.as_ref().map(|practice| practice.samples.clone()).unwrap_or_default()
    }

    pub(super) fn view_practice(&self) -> Option<PodView> {
        (!self.sample_keys().is_empty()).then(|| self.practice_view())
    }

    pub(super) fn set_practice_key(&self, key: &str) -> Result<()> {
        Ok(self.vault()?.set_setting(KEY_SETTING, key)?)
    }

    pub(super) fn practice_connection(&self) -> Result<Arc<Connection>> {
        self.serve_embedded()?;
        let path = self.folders.practice.join(CONFIG_FILE);
        let config = BdkConfig::parse(&files::read_file(&path)?, &|_| None)?;
        let mut settings = config.settings;
        if let Some(truststore) = config.truststore {
            let pem = files::read_file(&resolve_path(&truststore.path, &path, &self.folders.practice)?)?;
            read_certificates(&pem)?.iter().for_each(|certificate| settings.trust(certificate));
        }
        let open =
            hold(&self.connections).get(PRACTICE_POD).filter(|open| open.settings == settings).cloned();
        let connection = match open {
            Some(open) => open,
            None => Arc::new(Connection::new(PRACTICE_POD, NAME, settings, &PodSecrets::default())?),
        };
        *hold(&connection.key) = Some(self.practice_key());
        hold(&self.connections).insert(PRACTICE_POD.to_owned(), Arc::clone(&connection));
        Ok(connection)
    }

    fn serve_embedded(&self) -> Result<(), Failure> {
        let _starting = hold(&self.practice_start);
        if hold(&self.practice).as_ref().is_some_and(|practice| practice.server.is_some()) {
            return Ok(());
        }
        match PracticePod::start(Options::new(&self.folders.practice)) {
            Ok(server) => {
                *hold(&self.practice) =
                    Some(Practice { samples: as_held(server.sample_keys()), server: Some(server) });
                Ok(())
            }
            // The window and the command line share one pod: whichever came first serves it.
            Err(PracticeError::InUse(_)) => Ok(()),
            Err(other) => Err(other.into()),
        }
    }

    fn practice_key(&self) -> String {
        let chosen = self.vault().ok().and_then(|vault| vault.setting(KEY_SETTING).ok().flatten());
        chosen.filter(|key| self.held_key(key).is_ok()).unwrap_or_else(|| HeldKey::sample_id(ADMIN_USERNAME))
    }

    fn practice_view(&self) -> PodView {
        PodView {
            id: PRACTICE_POD.to_owned(),
            name: NAME.to_owned(),
            url: String::new(),
            username: ADMIN_USERNAME.to_owned(),
            key: Some(self.practice_key()),
            practice: true,
            signed_in: self.has_session(PRACTICE_POD),
        }
    }
}

const NAME: &str = "Practice pod";

fn as_held(keys: Vec<(String, keyloupe_keys::PrivateKey)>) -> Vec<HeldKey> {
    keys.into_iter().map(|(name, key)| HeldKey::Sample { name, key }).collect()
}
