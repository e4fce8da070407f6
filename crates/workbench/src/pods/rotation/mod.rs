//! Guided rotation: store a key, SAVE it, read it back, prove a login, and then wait for a person.

mod journal;
mod view;

use std::time::Duration;

use keyloupe_keys::{Key, PublicKey};
use keyloupe_remote::{Account, AccountStatus, AccountType, KeyChange, check_room};
use keyloupe_tokens::Tone;
use keyloupe_vault::{KeyRecord, Origin};
use serde::Serialize;
use ts_rs::TS;

pub use journal::RotationState;
pub(super) use journal::{Journal, fingerprint};
pub use view::{RotationStep, RotationView};

use super::plan::{basis, explain};
use super::{Changed, Connection, Consequence};
use crate::activity::Action;
use crate::{Failure, Result, Workbench};

/// How soon a pod's login sees a changed key is not documented, so it gets this long, in seconds.
pub(super) const SETTLING_WAITS: [u64; 3] = [1, 2, 4];

/// What rotating an account would do.
#[derive(Debug, Clone, Serialize, TS)]
pub struct RotationPlan {
    /// The account's id.
    pub account: String,
    /// Its username.
    pub username: String,
    /// Whether it would send a SAVE. One that only resumes or reports does not.
    pub saves: bool,
    /// What would happen.
    pub consequences: Vec<Consequence>,
    /// Stands for the keys that the plan was made on.
    pub basis: String,
}

impl Workbench {
    /// Says what [`rotate_account`](Self::rotate_account) would do, or why it cannot. Nothing changes.
    pub fn plan_rotation(&self, pod: String, account: String) -> Result<RotationPlan> {
        let connection = self.connection(&pod)?;
        let account = self.find_account(&connection, &account)?.value;
        let journal = self.open_journal(&connection, &account)?;
        let saves = journal.as_ref().is_none_or(|journal| !journal.is_on_pod(&account));
        let mut consequences = Vec::new();
        let mut say = |tone, text: &str| consequences.push(Consequence { tone, text: text.to_owned() });
        if saves {
            self.check_rotatable(&connection, &account)?;
        }
        match &journal {
            Some(journal) if saves => say(
                Tone::Neutral,
                &format!("Resume: save “{}”, and prove that it logs in.", journal.key_name),
            ),
            Some(journal) => say(Tone::Neutral, &self.view_rotation(&connection, &account, journal)?.message),
            None if account.current.is_none() => {
                say(Tone::Neutral, "Save a first RSA 4096 key, and prove that it logs in.")
            }
            None => say(
                Tone::Neutral,
                "Save a new RSA 4096 key, and prove that it logs in. The old key works for 72 h more.",
            ),
        }
        if saves && account.username == connection.settings.username {
            say(Tone::Neutral, "Keyloupe logs in as this account itself, and moves to the new key.");
        }
        if account.account_type == AccountType::Person {
            say(Tone::Warning, "This is a person's account, not a service account.");
        }
        let basis = basis(&account, self.pod_now(&connection));
        Ok(RotationPlan {
            account: account.id.to_string(),
            username: account.username,
            saves,
            consequences,
            basis,
        })
    }

    /// Starts or resumes a rotation, and runs it up to the step that needs a person. It never revokes a key.
    pub fn rotate_account(&self, pod: String, account: String, confirmed: String) -> Result<Changed> {
        self.recorded(Action::RotateAccount, |facts| {
            let connection = self.noted_connection(&pod, &account, facts)?;
            let _alone = self.vault()?.lock_journals()?;
            let mut account = self.find_account(&connection, &account)?.value;
            facts.subject.clone_from(&account.username);
            self.check_basis(&connection, &account, &confirmed)?;
            let mut notes = Vec::new();
            let mut journal = match self.open_journal(&connection, &account)? {
                Some(journal) => journal,
                None => {
                    self.check_rotatable(&connection, &account)?;
                    Journal::begin(
                        self.free_key_name(account.username.clone())?,
                        account.current.as_ref(),
                        self.now(),
                    )
                }
            };
            if journal.proven_at.is_none() {
                let key = self.secure_key(&connection, account.id, &mut journal)?;
                facts.key(Some(&key));
                facts.detail = "The new key is stored".to_owned();
                account = self.save_once(&connection, account.id, &journal, &key, &mut notes)?;
                facts.detail = "The new key is saved".to_owned();
                self.prove_new_key(&connection, &account, &mut journal, &mut notes)?;
            }
            facts.keys = journal.new_key.into_iter().collect();
            facts.detail = "The new key is saved, and its login proven".to_owned();
            let view = self.view_account(&connection, &account)?;
            // A rotation that is found finished is reported once. The next run starts another.
            if journal.state(&account, self.pod_now(&connection)) == RotationState::Finished {
                self.write_journal(&connection, account.id, None)?;
            }
            let summary = view.rotation.as_ref().map(|rotation| rotation.message.clone()).unwrap_or_default();
            Ok(Changed { summary, account: view, notes })
        })
    }

    /// Notes that the bot has the new key. Nothing changes on the pod.
    pub fn mark_deployed(&self, pod: String, account: String) -> Result<Changed> {
        self.edit_rotation(
            Action::MarkDeployed,
            &pod,
            &account,
            "Noted that the bot has the new key.",
            |journal| match journal.proven_at {
                Some(_) => Ok(Some(Journal { deployed_at: Some(self.now()), ..journal })),
                None => Err(Failure::refused(
                    "rotation.not_proven",
                    "The new key has not logged in yet. Resume the rotation first.",
                )),
            },
        )
    }

    /// Stops following a rotation. Nothing changes on the pod, and the new key stays stored.
    pub fn close_rotation(&self, pod: String, account: String) -> Result<Changed> {
        self.edit_rotation(
            Action::CloseRotation,
            &pod,
            &account,
            "The rotation is closed. Nothing changed on the pod.",
            |_| Ok(None),
        )
    }

    /// Stores the journal's key unless that has been done, and makes sure that its private half can be read.
    pub(super) fn secure_key(
        &self,
        connection: &Connection,
        account: i64,
        journal: &mut Journal,
    ) -> Result<PublicKey> {
        let vault = self.vault()?;
        let record = match self.journalled_key(journal)? {
            Some(record) => record,
            None if journal.new_key.is_some() => {
                let message = format!(
                    "The rotation's key “{}” has been deleted. Close the rotation, and start again.",
                    journal.key_name
                );
                return Err(Failure::refused("rotation.key_deleted", message));
            }
            None => {
                self.write_journal(connection, account, Some(journal))?;
                self.generate_account_key(&journal.key_name)?
            }
        };
        (journal.new_key, journal.stored_at) = (record.fingerprint(), Some(record.created_at));
        self.write_journal(connection, account, Some(journal))?;
        match vault.load(record.id)? {
            Key::Private(key) => Ok(key.public_key().clone()),
            _ => Err(keyloupe_keys::KeyError::NotPrivate.into()),
        }
    }

    /// Notes the SAVE, then logs in as the account with the new key.
    pub(super) fn prove_new_key(
        &self,
        connection: &Connection,
        account: &Account,
        journal: &mut Journal,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        journal.saved_at.get_or_insert(self.now());
        self.write_journal(connection, account.id, Some(journal))?;
        let key = self.journalled_key(journal)?.map(|key| key.id.to_string()).unwrap_or_default();
        let identity = self.identity(&account.username, &key)?;
        let mut outcome = self.authenticate(connection, &identity, true);
        for seconds in SETTLING_WAITS {
            if outcome.as_ref().is_err_and(|failure| failure.code == "pod.login_rejected") {
                self.clock.wait(Duration::from_secs(seconds));
                outcome = self.authenticate(connection, &identity, true);
            }
        }
        outcome.map_err(|failure| failure.about("The new key is saved, but its login is not proven yet"))?;
        notes.extend(self.follow_own_key(connection, account, account.current.as_ref()));
        journal.proven_at = Some(self.now());
        self.write_journal(connection, account.id, Some(journal))
    }

    /// `polls-2027-01-15`, with a number if that is taken.
    pub fn free_key_name(&self, username: String) -> Result<String> {
        let today = self.today();
        let stem: String =
            username.chars().filter(|c| !keyloupe_tokens::words::is_unsafe_to_show(*c)).take(80).collect();
        let (vault, first) = (self.vault()?, format!("{}-{today}", stem.trim()));
        let mut names = [first.clone()].into_iter().chain((2..).map(|number| format!("{first}-{number}")));
        Ok(names.find(|name| vault.key_by_name(name).is_err()).unwrap_or_default())
    }

    fn journalled_key(&self, journal: &Journal) -> Result<Option<KeyRecord>> {
        let is_ours = |key: &KeyRecord| {
            key.origin == Origin::Generated && key.key_type.is_rsa() && key.created_at >= journal.started_at
        };
        match journal.new_key {
            Some(fingerprint) => Ok(self.vault()?.key_by_fingerprint(fingerprint)?),
            None => Ok(self.vault()?.key_by_name(&journal.key_name).ok().filter(is_ours)),
        }
    }

    /// The journal to go on with. One that was rolled back is over; one that was overtaken needs a person.
    fn open_journal(&self, connection: &Connection, account: &Account) -> Result<Option<Journal>> {
        let Some(journal) = self.rotation_of(connection, account)? else { return Ok(None) };
        match journal.state(account, self.pod_now(connection)) {
            RotationState::RolledBack => Ok(None),
            RotationState::Overtaken => Err(overtaken()),
            _ => Ok(Some(journal)),
        }
    }

    fn check_rotatable(&self, connection: &Connection, account: &Account) -> Result<()> {
        let now = self.pod_now(connection);
        if account.status == AccountStatus::Disabled {
            return Err(Failure::refused(
                "pod.account_disabled",
                "The account is disabled, so a new key could not be proven.",
            ));
        }
        check_room(account, now).map_err(|refusal| explain(refusal, now))
    }

    /// Each attempt starts from a fresh read, and a second is made only once the first is seen to have done nothing.
    fn save_once(
        &self,
        connection: &Connection,
        id: i64,
        journal: &Journal,
        key: &PublicKey,
        notes: &mut Vec<String>,
    ) -> Result<Account> {
        let mut may_repeat = true;
        loop {
            let account = self.read_account(connection, id)?;
            if journal.is_on_pod(&account) {
                return Ok(account);
            }
            if journal.state(&account, self.pod_now(connection)) != RotationState::Interrupted {
                return Err(overtaken());
            }
            match self.send_change(connection, &account, &KeyChange::Save(key.clone()), notes) {
                Err(failure) if failure.code == "pod.call_failed" && may_repeat => may_repeat = false,
                outcome => return outcome,
            }
            self.clock.wait(Duration::from_secs(SETTLING_WAITS[1]));
        }
    }

    fn edit_rotation(
        &self,
        action: Action,
        pod: &str,
        account: &str,
        summary: &str,
        edit: impl FnOnce(Journal) -> Result<Option<Journal>>,
    ) -> Result<Changed> {
        self.recorded(action, |facts| {
            let connection = self.noted_connection(pod, account, facts)?;
            let _alone = self.vault()?.lock_journals()?;
            let account = self.find_account(&connection, account)?.value;
            facts.subject.clone_from(&account.username);
            let none = || {
                Failure::refused(
                    "rotation.none",
                    format!("No rotation of {} is under way.", account.username),
                )
            };
            let journal = self.rotation_of(&connection, &account)?.ok_or_else(none)?;
            facts.keys.extend(journal.new_key);
            self.write_journal(&connection, account.id, edit(journal)?.as_ref())?;
            Ok(Changed {
                summary: summary.to_owned(),
                account: self.view_account(&connection, &account)?,
                notes: Vec::new(),
            })
        })
    }
}

fn overtaken() -> Failure {
    let message = "Someone else has changed the account's keys since this rotation began, so nothing was sent. Look at \
                   the account, and close the rotation to start another.";
    Failure::refused("pod.changed_meanwhile", message)
}
