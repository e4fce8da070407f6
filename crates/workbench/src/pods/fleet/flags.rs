//! What needs attention on an account.

use std::collections::HashMap;

use keyloupe_keys::Fingerprint;
use keyloupe_remote::{Account, AccountStatus, WANTED_BITS};
use keyloupe_tokens::time::{DAY, distance};
use keyloupe_tokens::{Tone, words};
use serde::Serialize;
use ts_rs::TS;

use super::FleetRow;
use crate::pods::connection::Read;
use crate::pods::rotation::fingerprint;
use crate::pods::{Connection, RotationState};
use crate::{Result, Workbench};

/// One thing that needs attention.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct Flag {
    /// A stable name: `leaked_key`, `no_key`, `shared_key`, `previous_lapsing`, `rotating`, `small_key` or
    /// `rotation_due`.
    pub code: String,
    /// How grave it is.
    pub tone: Tone,
    /// A few words.
    pub text: String,
}

pub(super) struct Survey<'a> {
    workbench: &'a Workbench,
    connection: &'a Connection,
    holders: HashMap<Fingerprint, Vec<&'a Account>>,
    policy_days: u32,
    now: i64,
}

impl<'a> Survey<'a> {
    pub fn new(
        workbench: &'a Workbench,
        connection: &'a Connection,
        accounts: &'a HashMap<i64, Read<Account>>,
        policy_days: u32,
    ) -> Result<Self> {
        let (now, mut holders) = (workbench.pod_now(connection), HashMap::<_, Vec<_>>::new());
        for account in accounts.values().map(|read| &read.value) {
            valid_keys(account, now).for_each(|key| holders.entry(key).or_default().push(account));
        }
        Ok(Self { workbench, connection, holders, policy_days, now })
    }

    pub fn fill(&self, row: FleetRow, account: &Account) -> Result<FleetRow> {
        let key_since = self.key_since(account)?;
        Ok(FleetRow {
            slots: Some(self.workbench.view_slots(
                account.current.as_ref(),
                account.previous.as_ref(),
                self.now,
            )?),
            disabled: account.status == AccountStatus::Disabled,
            flags: self.flags(account, key_since),
            key_since,
            ..row
        })
    }

    fn flags(&self, account: &Account, key_since: Option<i64>) -> Vec<Flag> {
        let journal = self.workbench.rotation_of(self.connection, account).ok().flatten();
        let rotating = journal.and_then(|journal| match journal.state(account, self.now) {
            RotationState::Interrupted | RotationState::Overtaken => Some("Rotation stopped"),
            RotationState::AwaitingDeployment => Some("Deploy the new key"),
            RotationState::AwaitingRevocation => Some("Old key to revoke"),
            RotationState::Finished | RotationState::RolledBack => None,
        });
        let lapse = account
            .previous
            .as_ref()
            .and_then(|it| it.expires_at)
            .filter(|end| (1..=DAY).contains(&(end - self.now)));
        let bits = account.current.as_ref().and_then(|key| key.public_key()?.key_type().bits());
        let age =
            key_since.map(|since| (self.now - since) / DAY).filter(|days| *days >= self.policy_days.into());
        let has_leaked = valid_keys(account, self.now).any(|key| self.workbench.is_leaked(key));
        let flags = [
            ("leaked_key", Tone::Bad, has_leaked.then(|| "Has a leaked key".to_owned())),
            ("no_key", Tone::Bad, account.current.is_none().then(|| "No key".to_owned())),
            ("shared_key", Tone::Bad, self.sharers(account).map(|others| format!("Same key as {others}"))),
            (
                "previous_lapsing",
                Tone::Warning,
                lapse.map(|end| format!("Old key ends {}", distance(end, self.now))),
            ),
            ("rotating", Tone::Warning, rotating.map(str::to_owned)),
            (
                "small_key",
                Tone::Warning,
                bits.filter(|bits| *bits < WANTED_BITS).map(|bits| format!("Key is {bits} bits")),
            ),
            ("rotation_due", Tone::Warning, age.map(|days| format!("Rotation due: {days} days old"))),
        ];
        flags
            .into_iter()
            .filter_map(|(code, tone, text)| Some(Flag { code: code.to_owned(), tone, text: text? }))
            .collect()
    }

    fn sharers(&self, account: &Account) -> Option<String> {
        let holders = valid_keys(account, self.now)
            .filter_map(|key| self.holders.get(&key))
            .max_by_key(|it| it.len())?;
        let first =
            holders.iter().filter(|other| other.id != account.id).map(|other| &other.username).min()?;
        Some(if holders.len() == 2 { first.clone() } else { words::count(holders.len() - 1, "other") })
    }

    fn key_since(&self, account: &Account) -> Result<Option<i64>> {
        let Some(key) = fingerprint(account.current.as_ref()) else { return Ok(None) };
        let vault = self.workbench.vault()?;
        let sightings = vault.sightings_of_account(&self.connection.history_key, account.id)?;
        let seen =
            sightings.iter().find(|seen| seen.public_key.fingerprint() == key).map(|seen| seen.first_seen);
        self.workbench.known_since(key, seen)
    }
}

fn valid_keys(account: &Account, now: i64) -> impl Iterator<Item = Fingerprint> {
    let previous = account.previous.as_ref().filter(|it| it.is_valid_at(now)).map(|it| &it.key);
    [account.current.as_ref(), previous].into_iter().filter_map(fingerprint)
}
