//! What a key call would do, worked out before it is sent so that the user can confirm it.

use keyloupe_keys::{Hash, KeyType, PublicKey};
use keyloupe_remote::{
    Account, AccountStatus, AccountType, Expected, KeyChange, Refusal, SlotKey, WANTED_BITS, check,
};
use keyloupe_tokens::Tone;
use keyloupe_tokens::time::{date, distance};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{Connection, Slots};
use crate::keys::KeyMaterial;
use crate::{Failure, KeyInput, Result, Workbench};

/// One of the pod's key calls.
#[derive(Debug, Clone, Deserialize, TS)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Change {
    /// SAVE a stored key.
    Save {
        /// Its id.
        key: String,
    },
    /// SAVE the public half of a key file.
    SaveFile {
        /// The file.
        key: KeyInput,
    },
    /// REVOKE the current key.
    RevokeCurrent,
    /// REVOKE the previous key.
    RevokePrevious,
    /// EXTEND the previous key.
    Extend,
    /// REVOKE the previous key of a rotation whose new key is proven.
    FinishRotation,
    /// REVOKE a rotation's new key, while the old one can still take its place.
    RollBack,
}

/// A change that the pod would allow, and what would come of it.
#[derive(Debug, Clone, Serialize, TS)]
pub struct Plan {
    /// The question to ask.
    pub title: String,
    /// The account's id.
    pub account: String,
    /// Its keys now.
    pub before: Slots,
    /// Its keys afterwards.
    pub after: Slots,
    /// What else follows, the gravest first.
    pub consequences: Vec<Consequence>,
    /// Stands for the keys that the plan was made on. The change is sent only if they are still the same.
    pub basis: String,
}

/// Something that follows from a change.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct Consequence {
    /// How grave it is.
    pub tone: Tone,
    /// What it is.
    pub text: String,
}

impl Workbench {
    /// Reads the account and says what a change would do, or why the pod would refuse it. Nothing changes.
    pub fn plan_change(&self, pod: String, account: String, change: Change) -> Result<Plan> {
        let call = self.key_change(&change)?;
        let connection = self.connection(&pod)?;
        let account = self.find_account(&connection, &account)?.value;
        self.check_against_rotation(&connection, &account, &change)?;
        let (is_rollback, change) = (matches!(change, Change::RollBack), call);
        let now = self.pod_now(&connection);
        let expected = check(&account, &change, now).map_err(|refusal| explain(refusal, now))?;

        let mut outlook =
            Outlook { workbench: self, connection: &connection, account: &account, now, list: Vec::new() };
        outlook.describe(&change, &expected)?;
        let mut consequences = outlook.list;
        consequences.sort_by_key(|it| {
            [Tone::Bad, Tone::Warning].iter().position(|tone| *tone == it.tone).unwrap_or(2)
        });
        let action = match change {
            KeyChange::Save(_) => "Save a new key for",
            KeyChange::RevokeCurrent if is_rollback => "Roll back: revoke the new key of",
            KeyChange::RevokeCurrent => "Revoke the current key of",
            KeyChange::RevokePrevious => "Revoke the previous key of",
            KeyChange::Extend => "Extend the previous key of",
        };
        Ok(Plan {
            title: format!("{action} {} on “{}”?", account.username, connection.name),
            account: account.id.to_string(),
            before: self.view_slots(account.current.as_ref(), account.previous.as_ref(), now)?,
            after: self.view_slots(expected.current.as_ref(), expected.previous.as_ref(), now)?,
            consequences,
            basis: basis(&account, now),
        })
    }

    /// Finishing and rolling back are REVOKEs that are allowed only where they leave a working key.
    fn check_against_rotation(
        &self,
        connection: &Connection,
        account: &Account,
        change: &Change,
    ) -> Result<()> {
        let (now, journal) = (self.pod_now(connection), self.rotation_of(connection, account)?);
        let journal = journal.filter(|journal| journal.is_on_pod(account));
        let old_key_works = account.previous.as_ref().is_some_and(|previous| previous.is_valid_at(now));
        let obstacle = match (change, journal) {
            (Change::FinishRotation | Change::RollBack, None) => {
                "No rotation has put its key on this account."
            }
            (Change::FinishRotation, Some(journal)) if journal.proven_at.is_none() => {
                "The new key has not logged in yet. Resume the rotation first."
            }
            (Change::RollBack, _) if !old_key_works => {
                "The old key is no longer valid, so there is nothing to go back to."
            }
            _ => return Ok(()),
        };
        Err(Failure::refused("rotation.not_possible", obstacle))
    }

    pub(super) fn key_change(&self, change: &Change) -> Result<KeyChange> {
        let key = match change {
            Change::Save { key } => self.held_key(key)?.public_key().cloned(),
            Change::SaveFile { key } => {
                self.read_one_public(&KeyMaterial::Key { key: key.clone() })?.0.key.public_key().cloned()
            }
            Change::RevokeCurrent | Change::RollBack => return Ok(KeyChange::RevokeCurrent),
            Change::RevokePrevious | Change::FinishRotation => return Ok(KeyChange::RevokePrevious),
            Change::Extend => return Ok(KeyChange::Extend),
        };
        Ok(KeyChange::Save(key.ok_or(Refusal::NotRsa(KeyType::Secret))?))
    }
}

/// Time alone can change what a call does: a previous key that lapses is no longer promoted.
pub(super) fn basis(account: &Account, now: i64) -> String {
    let slot = |key: Option<&SlotKey>| key.map(|key| key.public_key().map(PublicKey::fingerprint));
    let previous = account.previous.as_ref();
    let facts = (
        slot(account.current.as_ref()),
        slot(previous.map(|previous| &previous.key)),
        previous.map(|previous| previous.expires_at),
        previous.map(|previous| previous.is_valid_at(now)),
    );
    hex::encode(Hash::Sha256.digest(format!("{facts:?}").as_bytes()))
}

pub(super) fn explain(refusal: Refusal, now: i64) -> Failure {
    let when = match refusal {
        Refusal::BothSlotsValid { previous_expires_at: Some(end) } => {
            format!(" It expires {}.", distance(end, now))
        }
        Refusal::PreviousExpired { expired_at } => format!(" It expired {}.", distance(expired_at, now)),
        _ => String::new(),
    };
    Failure::refused(refusal.code(), format!("{refusal}{when}"))
}

struct Outlook<'a> {
    workbench: &'a Workbench,
    connection: &'a Connection,
    account: &'a Account,
    now: i64,
    list: Vec<Consequence>,
}

impl Outlook<'_> {
    fn describe(&mut self, change: &KeyChange, after: &Expected) -> Result<()> {
        let name = &self.account.username;
        let ends = after.previous.as_ref().and_then(|previous| previous.expires_at).map(|end| self.date(end));
        let ends = ends.unwrap_or_default();
        match change {
            KeyChange::Save(key) => {
                match self.account.current {
                    Some(_) => self.say(Tone::Neutral, format!(
                        "Both keys log in for 72 hours. Deploy the new key before {ends}, or extend the old one."
                    )),
                    None => self.say(Tone::Neutral, format!("{name} can then log in with this key.")),
                }
                self.describe_new_key(key)?;
            }
            KeyChange::RevokeCurrent if after.promotes_previous => {
                self.say(Tone::Warning, "The previous key becomes the current one, and no longer expires.");
                self.say(Tone::Warning, "A bot that has only the revoked key cannot log in again.");
            }
            KeyChange::RevokeCurrent => {}
            KeyChange::RevokePrevious
                if self.account.previous.as_ref().is_some_and(|it| it.is_valid_at(self.now)) =>
            {
                self.say(
                    Tone::Warning,
                    "A bot that still has only this key is locked out. Be sure that it has the current one.",
                );
            }
            KeyChange::RevokePrevious => self.say(Tone::Neutral, "This key has already expired."),
            KeyChange::Extend => {
                let latest = after.latest_expiry.map(|end| self.date(end)).unwrap_or_default();
                self.say(Tone::Neutral, format!(
                    "The key then works until {ends}; or until {latest}, if this pod counts the 72 hours from the old end."
                ));
            }
        }
        if after.ends_sessions {
            self.say(Tone::Warning, format!("Every session of {name} ends, so its bot has to log in again."));
        }
        if after.current.is_none() && after.previous.as_ref().is_none_or(|it| !it.is_valid_at(self.now)) {
            self.say(
                Tone::Bad,
                format!("{name} is left with no valid key, and cannot log in until a new one is saved."),
            );
        }
        if self.account.account_type == AccountType::Person {
            self.say(Tone::Warning, "This is a person's account, not a service account.");
        }
        if self.account.status == AccountStatus::Disabled {
            self.say(Tone::Warning, "The account is disabled, so no key logs in until it is enabled.");
        }
        self.describe_own_account(change, after)
    }

    fn describe_new_key(&mut self, key: &PublicKey) -> Result<()> {
        let held = self.workbench.find_held(key)?;
        if matches!(held, Some(crate::keys::HeldKey::Sample { .. })) && !self.connection.client.is_practice()
        {
            let message = "This is one of the practice pod's sample keys, which are not kept secret. Use a key of your own.";
            return Err(Failure::refused("pod.sample_key", message));
        }
        if let Some(crate::keys::HeldKey::Stored(record)) = &held
            && record.origin == keyloupe_vault::Origin::Rehearsal
        {
            self.say(Tone::Warning, "This key is from a rehearsal, whose shares all lie in one folder: whoever reads them has it.");
        }
        if self.workbench.is_leaked(key.fingerprint()) {
            self.say(Tone::Bad, "This key was reported as leaked.");
        }
        if held.as_ref().is_some_and(|held| held.is_offline()) {
            self.say(
                Tone::Warning,
                "This key is held offline, so Keyloupe cannot test a login with it. The bot can use it only \
                 once its custodians have recovered it.",
            );
        } else if !held.is_some_and(|held| held.can_sign()) {
            self.say(
                Tone::Warning,
                "Keyloupe does not hold the private half of this key. Make sure that the bot does.",
            );
        }
        if let Some(bits) = key.key_type().bits().filter(|bits| *bits < WANTED_BITS) {
            self.say(
                Tone::Warning,
                format!("This key has {bits} bits. Symphony asks for {WANTED_BITS}, and may refuse it."),
            );
        }
        for seen in self.workbench.vault()?.sightings_of_key(key.fingerprint())? {
            if seen.pod == self.connection.history_key && seen.account_id == self.account.id {
                self.say(Tone::Warning, "This account has had this key before. The pod may refuse it; and if it was revoked because it leaked, do not bring it back.");
            } else if seen.is_live(self.now) {
                self.say(
                    Tone::Warning,
                    format!("{} has this key too, so one leak would open both accounts.", seen.username),
                );
            }
        }
        Ok(())
    }

    fn describe_own_account(&mut self, change: &KeyChange, after: &Expected) -> Result<()> {
        if self.account.username != self.connection.settings.username || *change == KeyChange::Extend {
            return Ok(());
        }
        match self.workbench.signer_for(after.current.as_ref())? {
            Some(key) => self.say(Tone::Neutral, format!(
                "Keyloupe logs in as this account itself, and will use “{}” from then on.", key.name()
            )),
            None => self.say(Tone::Bad,
                "Keyloupe logs in as this account itself, and would not hold its current key. It will need another admin to get back in."
            ),
        }
        Ok(())
    }

    fn say(&mut self, tone: Tone, text: impl Into<String>) {
        self.list.push(Consequence { tone, text: text.into() });
    }

    fn date(&self, moment: i64) -> String {
        date(moment, &self.workbench.clock.zone())
    }
}
