//! How an address is reached: which proxy, and which authorities are trusted.

use std::collections::HashMap;

use keyloupe_keys::{Certificate, read_certificates};
use keyloupe_remote::{NetworkSettings, RemoteError, parse_url};
use serde::Deserialize;
use ts_rs::TS;
use url::{Origin, Url};

use crate::workbench::hold;
use crate::{Failure, Input, Result, Workbench};

/// What the user adds to the system's proxy and roots.
#[derive(Debug, Clone, Default, Deserialize, TS)]
pub struct Route {
    /// Certificates to trust besides the system's.
    pub truststore: Option<Input>,
    /// The id of a pod whose proxy and trust are used. By default the pod at the same host and port, if any.
    pub via: Option<String>,
}

/// Authorities that the system does not trust, by the server that was asked for. They last for this run.
#[derive(Default)]
pub(crate) struct Authorities {
    met: HashMap<Origin, Certificate>,
    trusted: HashMap<Origin, Vec<Certificate>>,
}

impl Workbench {
    /// Trusts, for this server and until the program ends, the authority that the last attempt met. `sha256`
    /// is the fingerprint that the user confirmed.
    pub fn trust_for_address(&self, url: String, sha256: String) -> Result<()> {
        let (origin, confirmed) = (parse_url(&url)?.origin(), sha256.parse()?);
        let mut authorities = hold(&self.authorities);
        let met = authorities.met.remove(&origin).filter(|met| met.fingerprint() == confirmed);
        let authority = met.ok_or_else(|| {
            let message =
                "The server did not present an authority with this fingerprint. Nothing was trusted.";
            Failure::refused("remote.other_authority", message)
        })?;
        authorities.trusted.entry(origin).or_default().push(authority);
        Ok(())
    }

    pub(crate) fn network_for(&self, url: &Url, route: &Route) -> Result<NetworkSettings> {
        let mut network = NetworkSettings::default();
        let is_at = |address: &str| parse_url(address).is_ok_and(|it| it.origin() == url.origin());
        let pods = self.existing_vault().and_then(|_| self.list_pods().ok()).unwrap_or_default();
        let is_its_pod = |pod: &&crate::pods::PodView| match pod.practice {
            true => hold(&self.connections).get(&pod.id).is_some_and(|open| is_at(&open.settings.pod_url)),
            false => is_at(&pod.url),
        };
        if let Some(pod) = route.via.as_ref().or(pods.iter().find(is_its_pod).map(|pod| &pod.id)) {
            network = self.connection(pod)?.client.network_for(url);
        }
        network.trusted.extend(self.added_trust(url, route)?);
        Ok(network)
    }

    /// The certificates that the user gave or confirmed for this address.
    pub(crate) fn added_trust(&self, url: &Url, route: &Route) -> Result<Vec<Certificate>> {
        let mut trusted = hold(&self.authorities).trusted.get(&url.origin()).cloned().unwrap_or_default();
        if let Some(input) = &route.truststore {
            trusted.extend(read_certificates(&self.open(input)?.bytes).map_err(|it| input.blame(it.into()))?);
        }
        Ok(trusted)
    }

    /// Whatever the server said, nothing could be checked. An authority that the user may go on to trust is
    /// remembered.
    pub(crate) fn not_reached(&self, url: &Url, error: RemoteError) -> Failure {
        if let RemoteError::UnknownCa { chain, .. } = &error
            && let Some(top) = chain.last()
        {
            hold(&self.authorities).met.insert(url.origin(), top.clone());
        }
        // The usual words for these are about a pod's calls.
        let message = match &error {
            RemoteError::ConnectionLost { host } => {
                format!(
                    "The connection to {host} broke before the reply was complete. The request may have arrived."
                )
            }
            RemoteError::ServerFault { host, status, .. } | RemoteError::HtmlPage { host, status, .. } => {
                format!(
                    "{host}, or a gateway in front of it, had a fault (status {status}). Try again later."
                )
            }
            other => other.to_string(),
        };
        let usual = Failure::from(error);
        Failure { detail: usual.detail, ..Failure::unavailable(&usual.code, message) }
    }
}
