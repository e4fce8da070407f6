//! The flags that say how an address is reached, and what is printed of fetched keys.

use std::path::PathBuf;

use clap::Args;
use keyloupe_workbench::endpoints::Route;
use keyloupe_workbench::inspect::{FetchedKey, FetchedView, KeySource};
use keyloupe_workbench::tokens::time::{TimeZone, date};
use keyloupe_workbench::{Result, Workbench};

use crate::key_flags::optional_file;
use crate::terminal::table;

#[derive(Debug, Args)]
pub struct RouteFlags {
    /// Certificates to trust for an address, besides the system's
    #[arg(long, value_name = "FILE")]
    truststore: Option<PathBuf>,
    /// Reach an address with this pod's proxy and trust
    #[arg(long, value_name = "POD")]
    via: Option<String>,
}

impl RouteFlags {
    pub fn route(&self, workbench: &Workbench) -> Result<Route> {
        Ok(Route {
            truststore: optional_file(workbench, &self.truststore)?,
            via: self.via.as_deref().map(|pod| workbench.pod_named(pod)).transpose()?.map(|pod| pod.id),
        })
    }

    pub fn source(&self, workbench: &Workbench, url: &str) -> Result<KeySource> {
        Ok(KeySource::Url { url: url.to_owned(), route: self.route(workbench)? })
    }
}

pub fn fetched_text(fetched: &FetchedView) -> String {
    let when = |moment| date(moment, &TimeZone::UTC);
    let key = |key: &FetchedKey| {
        [
            format!("  {}", key.kid.as_deref().unwrap_or("(no kid)")),
            key.type_name.clone(),
            key.spki_sha256.as_deref().and_then(|hex| hex.get(..16)).unwrap_or_default().to_owned(),
            key.expires_at.map(|end| format!("certificate until {}", when(end))).unwrap_or_default(),
        ]
    };
    let found_by = fetched.discovery_url.as_ref().map(|url| format!(", found by {url}")).unwrap_or_default();
    let FetchedView { form, url, fetched_at, keys, .. } = fetched;
    format!("\nKeys: {form} from {url}{found_by}, on {}\n{}", when(*fetched_at), table(keys.iter().map(key)))
}
