//! Keys as they are listed, with where each is in use. The secret store is never opened for this.

use std::collections::HashMap;

use keyloupe_keys::{Certificate, Fingerprint, KeyType};
use keyloupe_tokens::Algorithm;
use keyloupe_vault::{KeyId, KeyRecord, KeyState, Origin, Sighting, Slot};
use serde::Serialize;
use ts_rs::TS;

use super::HeldKey;
use crate::pods::PodView;
use crate::{Result, Workbench};

/// What is public about a key.
#[derive(Debug, Clone, PartialEq, Serialize, TS)]
pub struct KeyView {
    /// Never changes.
    pub id: String,
    /// Unique among stored keys.
    pub name: String,
    /// As flags write it: `rsa4096`.
    #[serde(rename = "type")]
    pub key_type: String,
    /// As people write it: "RSA 4096".
    pub type_name: String,
    /// Where it stands in its rotation.
    pub state: KeyState,
    /// Its fingerprint; a shared secret has none.
    pub spki_sha256: Option<String>,
    /// Whether we hold its private half or secret.
    pub private: bool,
    /// Whether only the custodians of a ceremony can open its private half.
    pub offline: bool,
    /// Whether it is one of the practice pod's samples, and not the user's.
    pub practice: bool,
    /// The algorithms that it fits.
    pub algorithms: Vec<String>,
    /// Where it came from.
    pub origin: Origin,
    /// When it was stored; a sample has no date.
    pub created_at: Option<i64>,
    /// When its grace period ends or ended.
    pub grace_until: Option<i64>,
    /// The date of the latest backup that holds its secret.
    pub backed_up_at: Option<i64>,
    /// The subject of its certificate.
    pub certificate: Option<String>,
    /// Where it is in use, as far as pods have shown us.
    pub uses: Vec<KeyUse>,
    /// What deleting it would put at risk.
    pub delete_warnings: Vec<String>,
}

/// One place where a key is in use.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct KeyUse {
    /// The pod's id.
    pub pod: String,
    /// The pod's name.
    pub pod_name: String,
    /// The account.
    pub username: String,
    /// The slot that holds it; none if it is only known as the key that Keyloupe logs in with.
    pub slot: Option<Slot>,
    /// When the pod last showed it.
    pub seen_at: Option<i64>,
}

impl Workbench {
    /// The user's keys, by name.
    pub fn list_keys(&self) -> Result<Vec<KeyView>> {
        self.list_keys_as(|key| key)
    }

    pub(super) fn list_keys_as<T>(&self, mut shape: impl FnMut(KeyView) -> T) -> Result<Vec<T>> {
        let usage = self.usage()?;
        Ok(self.vault()?.keys_as(|record| shape(usage.view(record)))?)
    }

    /// The practice pod's sample keys; none until it has been started.
    pub fn list_sample_keys(&self) -> Result<Vec<KeyView>> {
        Ok(self.sample_keys().iter().map(KeyView::bare).collect())
    }

    /// The stored key with this name.
    pub fn key_named(&self, name: &str) -> Result<KeyView> {
        self.view_key(&self.vault()?.key_by_name(name)?)
    }

    pub(crate) fn view_key(&self, record: &KeyRecord) -> Result<KeyView> {
        Ok(self.usage()?.view(record.clone()))
    }

    fn usage(&self) -> Result<Usage> {
        let mut live: HashMap<Fingerprint, Vec<Sighting>> = HashMap::new();
        let now = self.now();
        for sighting in self.vault()?.sightings()? {
            if sighting.is_live(now) {
                live.entry(sighting.public_key.fingerprint()).or_default().push(sighting);
            }
        }
        let pods = self.list_pods()?;
        let app_of =
            |pod: &PodView| Some((self.pod_details(pod.id.clone()).ok()?.app_key?, pod.name.clone()));
        Ok(Usage {
            apps: pods.iter().filter_map(app_of).collect(),
            pods,
            live,
            backed_up: self.vault()?.backed_up()?,
            now,
        })
    }
}

struct Usage {
    pods: Vec<PodView>,
    /// The id of each extension app's key, and the name of its pod.
    apps: Vec<(String, String)>,
    live: HashMap<Fingerprint, Vec<Sighting>>,
    backed_up: HashMap<KeyId, i64>,
    now: i64,
}

impl Usage {
    fn view(&self, record: KeyRecord) -> KeyView {
        let id = record.id.to_string();
        let uses = self.uses(&record, &id);
        let certificate = record.certificate_der.as_deref().and_then(|der| Certificate::from_der(der).ok());
        KeyView {
            state: record.state(self.now),
            origin: record.origin,
            created_at: Some(record.created_at),
            grace_until: record.grace_until,
            backed_up_at: self.backed_up.get(&record.id).copied(),
            certificate: certificate.map(|certificate| certificate.subject().to_owned()),
            delete_warnings: self.delete_warnings(&id, &uses),
            uses,
            ..KeyView::bare(&HeldKey::Stored(record))
        }
    }

    fn uses(&self, record: &KeyRecord, id: &str) -> Vec<KeyUse> {
        let on = |pod: &PodView, username: &str, seen: Option<&Sighting>| KeyUse {
            pod: pod.id.clone(),
            pod_name: pod.name.clone(),
            username: username.to_owned(),
            slot: seen.map(|seen| seen.slot),
            seen_at: seen.map(|seen| seen.last_seen),
        };
        let sightings = record.fingerprint().and_then(|fingerprint| self.live.get(&fingerprint));
        let mut uses: Vec<KeyUse> = (sightings.into_iter().flatten())
            .filter_map(|seen| {
                let pod = self.pods.iter().find(|pod| pod.history_key() == seen.pod)?;
                Some(on(pod, &seen.username, Some(seen)))
            })
            .collect();
        for pod in self.logging_in_with(id) {
            if !uses.iter().any(|known| known.pod == pod.id && known.username == pod.username) {
                uses.push(on(pod, &pod.username, None));
            }
        }
        uses
    }

    fn logging_in_with(&self, id: &str) -> impl Iterator<Item = &PodView> {
        self.pods.iter().filter(move |pod| pod.key.as_deref() == Some(id))
    }

    fn delete_warnings(&self, id: &str, uses: &[KeyUse]) -> Vec<String> {
        let on_accounts = uses.iter().filter_map(|KeyUse { pod_name, username, slot, .. }| {
            let slot = if (*slot)? == Slot::Current { "current" } else { "previous" };
            Some(format!(
                "It is the {slot} key of {username} on the pod “{pod_name}”. Deleting it here does not revoke \
                 it there, and you could no longer export it for the bot."
            ))
        });
        let for_logins = self.logging_in_with(id).map(|PodView { name, username, .. }| {
            format!("Keyloupe logs in to the pod “{name}” with it, as {username}, and could no longer do so.")
        });
        let for_apps = self.apps.iter().filter(|(key, _)| key == id).map(|(_, pod)| {
            format!(
                "The extension app of the pod “{pod}” logs in with it, and you could no longer export it."
            )
        });
        on_accounts.chain(for_logins).chain(for_apps).collect()
    }
}

impl KeyView {
    /// Whether its secret would be lost with this computer.
    pub fn is_in_no_backup(&self) -> bool {
        self.private && !self.practice && self.backed_up_at.is_none()
    }

    fn bare(held: &HeldKey) -> Self {
        let key_type: KeyType = held.key_type();
        Self {
            id: held.id(),
            name: held.name().to_owned(),
            key_type: key_type.id(),
            type_name: key_type.to_string(),
            state: KeyState::Active,
            spki_sha256: held.public_key().map(|key| key.fingerprint().to_string()),
            private: held.can_sign(),
            offline: held.is_offline(),
            practice: matches!(held, HeldKey::Sample { .. }),
            algorithms: Algorithm::for_key(key_type).map(|algorithm| algorithm.to_string()).collect(),
            origin: Origin::Generated,
            created_at: None,
            grace_until: None,
            backed_up_at: None,
            certificate: None,
            uses: Vec::new(),
            delete_warnings: Vec::new(),
        }
    }
}
