//! `pod add`.

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use keyloupe_workbench::pods::NewPod;
use keyloupe_workbench::{Result, Workbench};

use crate::key_flags::optional_file;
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
    /// Certificates to trust besides the system's
    #[arg(long, value_name = "FILE")]
    truststore: Option<PathBuf>,
}

impl Add {
    pub fn run(&self, workbench: &Workbench, terminal: &Terminal) -> Result<Status> {
        let (truststore, url) =
            (optional_file(workbench, &self.truststore)?, self.url.clone().unwrap_or_default());
        let pod = match (
            optional_file(workbench, &self.config)?,
            self.username.clone().zip(self.stored.as_ref()),
        ) {
            (Some(input), _) => NewPod::Configuration { input, truststore },
            (None, Some((username, key))) => {
                NewPod::Key { url, username, key: workbench.key_named(key)?.id, truststore }
            }
            (None, None) => NewPod::Session { url, token: None, truststore },
        };
        let added = workbench.add_pod(self.pod.clone(), pod)?;
        terminal.notes(&added.notes);
        terminal.result(&added.pod, format!("Added “{}” at {}", added.pod.name, added.pod.url))
    }
}
