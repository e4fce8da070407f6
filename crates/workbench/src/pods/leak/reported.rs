//! Keys that were reported as leaked. They are remembered, since other accounts may still have them.

use keyloupe_keys::Fingerprint;
use keyloupe_remote::Account;

use crate::pods::Connection;
use crate::{Result, Workbench};

fn setting(key: Fingerprint) -> String {
    format!("leaked/{key}")
}

impl Workbench {
    pub(super) fn note_leaked(&self, key: Fingerprint) -> Result<()> {
        Ok(self.vault()?.set_setting(&setting(key), "yes")?)
    }

    pub(in crate::pods) fn is_leaked(&self, key: Fingerprint) -> bool {
        self.vault().is_ok_and(|vault| vault.setting(&setting(key)).is_ok_and(|noted| noted.is_some()))
    }

    /// The usernames of the other accounts that had the key when they were last read.
    pub(super) fn other_holders(
        &self,
        connection: &Connection,
        account: &Account,
        key: Fingerprint,
    ) -> Result<Vec<String>> {
        let now = self.pod_now(connection);
        let mut sightings = self.vault()?.sightings_of_key(key)?;
        sightings.retain(|seen| {
            seen.is_live(now) && (seen.account_id != account.id || seen.pod != connection.history_key)
        });
        Ok(sightings.into_iter().map(|seen| seen.username).collect())
    }
}
