//! A local Symphony pod to learn, rehearse and test on.
//!
//! It is a real HTTPS server on loopback that verifies real signatures. It shares no code with the pod
//! client or the token checker, so a test of one against the other compares two readings of the contract.

mod accounts;
mod admin;
mod apps;
mod certificates;
mod error;
mod faults;
mod folder;
mod login;
mod message;
mod pod;
mod routes;
mod samples;
mod server;
mod views;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};

use keyloupe_keys::PrivateKey;

pub use error::PracticeError;
pub use faults::{Call, Fault};

use folder::Folder;
use pod::Pod;
use server::{Listeners, Server};

/// The sample account that may manage keys, and the name of its sample key.
pub const ADMIN_USERNAME: &str = "key-admin";

/// The sample extension app, and the name of its sample key.
pub const APP_ID: &str = "sample-app";

/// The file in a pod's folder that tells a BDK how to connect. It appears once the pod is ready.
pub const CONFIG_FILE: &str = "config.yaml";

/// How to start a practice pod.
#[derive(Debug, Clone)]
pub struct Options {
    /// The folder for its state, certificate and sample keys. It is made if need be.
    pub dir: PathBuf,
    /// The port to listen on. Without one: the last port if it is free, else any.
    pub port: Option<u16>,
    /// Makes every sample key 2048 bits, which is much faster. It matters on the first start only.
    pub small_keys: bool,
}

impl Options {
    /// A pod in `dir`, on any port, with keys of full size.
    pub fn new(dir: impl Into<PathBuf>) -> Self {
        Self { dir: dir.into(), port: None, small_keys: false }
    }
}

/// A running practice pod. Dropping it stops the server and frees the folder.
pub struct PracticePod {
    // First, so that the server has stopped before the folder's lock goes.
    _server: Server,
    pod: Arc<Mutex<Pod>>,
    port: u16,
    ca_pem: String,
    config_path: PathBuf,
    sample_keys: Vec<(String, PrivateKey)>,
}

impl PracticePod {
    /// Starts the pod and returns once it accepts connections. The first start in a folder generates
    /// the sample keys, which takes some seconds.
    pub fn start(options: Options) -> Result<Self, PracticeError> {
        let folder = Folder::claim(&options.dir)?;
        folder.remove_config()?;
        let saved = folder.load_state()?;
        let listeners = Listeners::bind(options.port, saved.as_ref().map(|state| state.port))?;
        let port = listeners.port();

        let mut state = match saved {
            Some(state) => state,
            None => samples::create(&folder, options.small_keys)?,
        };
        apps::add_sample(&folder, &mut state, options.small_keys)?;
        state.port = port;
        folder.save_state(&state)?;
        folder.write_ca(&state.certificates.ca)?;

        let sample_keys = folder::read_sample_keys(folder.path())?;
        let ca_pem = state.certificates.ca.clone();
        let tls = state.certificates.server_config()?;
        let config_path = folder.path().join(CONFIG_FILE);
        let pod = Arc::new(Mutex::new(Pod::new(folder, state)));
        let server = Server::spawn(listeners, tls, Arc::clone(&pod))?;
        pod::lock(&pod).folder.write_config(port)?;
        Ok(Self { _server: server, pod, port, ca_pem, config_path, sample_keys })
    }

    /// The base URL, such as `https://localhost:40123`. It serves the key manager too.
    pub fn url(&self) -> String {
        format!("https://localhost:{}", self.port)
    }

    /// The port it listens on.
    pub fn port(&self) -> u16 {
        self.port
    }

    /// The certificate that a client must trust.
    pub fn ca_pem(&self) -> &str {
        &self.ca_pem
    }

    /// The BDK configuration for the admin bot.
    pub fn config_path(&self) -> &Path {
        &self.config_path
    }

    /// The sample account that has the `USER_PROVISIONING` role.
    pub fn admin_username(&self) -> &'static str {
        ADMIN_USERNAME
    }

    /// The private keys that the sample accounts began with, by name. The admin's comes first.
    pub fn sample_keys(&self) -> Vec<(String, PrivateKey)> {
        self.sample_keys.clone()
    }

    /// The pod's time, in seconds since 1970.
    pub fn now(&self) -> i64 {
        self.pod().now_ms() / 1000
    }

    /// How many seconds the pod's clock is ahead of this computer's.
    pub fn clock_offset(&self) -> i64 {
        self.pod().state.clock_offset
    }

    /// Moves the pod's clock forward, by a year at most.
    pub fn advance_clock(&self, seconds: i64) -> Result<(), PracticeError> {
        self.pod().advance_clock(seconds)
    }

    /// Makes the next request of this kind go wrong. Each queued fault strikes once, in order.
    pub fn queue_fault(&self, call: Call, fault: Fault) {
        self.pod().faults.push(call, fault);
    }

    /// How many update requests have arrived since the start, whatever became of them.
    pub fn update_calls(&self) -> usize {
        self.pod().update_calls
    }

    fn pod(&self) -> MutexGuard<'_, Pod> {
        pod::lock(&self.pod)
    }
}

impl Drop for PracticePod {
    fn drop(&mut self) {
        // Every change is on disk already, except login times; losing those is harmless.
        let _ = self.pod().save();
    }
}

impl std::fmt::Debug for PracticePod {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("PracticePod").field("port", &self.port).finish_non_exhaustive()
    }
}

/// The sample keys of a pod's folder, whether or not the pod is running. The admin's comes first.
pub fn read_sample_keys(dir: &Path) -> Result<Vec<(String, PrivateKey)>, PracticeError> {
    folder::read_sample_keys(dir)
}

/// Removes a stopped pod's files, so that the next start begins afresh. Other files are left alone.
pub fn reset(dir: &Path) -> Result<(), PracticeError> {
    if dir.exists() { Folder::claim(dir)?.clear() } else { Ok(()) }
}
