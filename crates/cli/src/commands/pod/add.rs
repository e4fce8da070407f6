//! `pod add`.

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use keyloupe_workbench::pods::{NewPod, PodOptions};
use keyloupe_workbench::{Result, Workbench};
use serde_json::json;

use super::proxy::ProxyFlags;
use crate::key_flags::{optional_file, password};
use crate::terminal::{Status, Terminal};

#[derive(Debug, Args)]
#[command(group = ArgGroup::new("place").required(true))]
pub struct Add {
    /// A name for the connection
    pod: String,
    /// A BDK configuration; its key and truststore are imported
    #[arg(long, value_name = "FILE", group = "place", conflicts_with_all = ["username", "stored"])]
    config: Option<PathBuf>,
    /// The pod's address. Without --username, every call needs --session-file
    #[arg(long, group = "place")]
    url: Option<String>,
    /// The account to log in as
    #[arg(long, requires = "stored")]
    username: Option<String>,
    /// The stored key to log in with
    #[arg(long, value_name = "NAME", requires = "username")]
    stored: Option<String>,
    /// A file whose first line is the password of the configuration's key, if that is encrypted
    #[arg(long, value_name = "FILE", conflicts_with = "url")]
    password_file: Option<PathBuf>,
    /// Certificates to trust besides the system's: PEM, JKS or PKCS#12
    #[arg(long, value_name = "FILE")]
    truststore: Option<PathBuf>,
    /// A file whose first line is the password of that truststore, or else of the configuration's
    #[arg(long, value_name = "FILE")]
    truststore_password_file: Option<PathBuf>,
    #[command(flatten)]
    proxy: ProxyFlags,
    /// Reach the key manager without the proxy
    #[arg(long, requires = "proxy")]
    proxy_pod_only: bool,
}

impl Add {
    pub fn run(&self, workbench: &Workbench, terminal: &Terminal) -> Result<Status> {
        let options = PodOptions {
            truststore: optional_file(workbench, &self.truststore)?,
            truststore_password: password(workbench, self.truststore_password_file.as_deref())?,
            proxy: self.proxy.read(workbench, self.proxy_pod_only)?,
        };
        let url = self.url.clone().unwrap_or_default();
        let pod = match (
            optional_file(workbench, &self.config)?,
            self.username.clone().zip(self.stored.as_ref()),
        ) {
            (Some(input), _) => NewPod::Configuration {
                input,
                key_password: password(workbench, self.password_file.as_deref())?,
            },
            (None, Some((username, key))) => NewPod::Key { url, username, key: workbench.key_named(key)?.id },
            (None, None) => NewPod::Session { url, token: None },
        };
        let added = workbench.add_pod(self.pod.clone(), pod, options)?;
        terminal.notes(&added.notes);
        added.warnings.iter().for_each(|warning| terminal.note(format!("warning: {warning}")));
        let mut value = json!(added.pod);
        value["warnings"] = json!(added.warnings);
        terminal.result(&value, format!("Added “{}” at {}", added.pod.name, added.pod.url))
    }
}
