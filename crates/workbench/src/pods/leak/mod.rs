//! "This key leaked": the calls that leave neither that key nor an unwanted promoted one valid.

mod calls;
mod reported;

use std::time::Duration;

use keyloupe_keys::{Fingerprint, Key};
use keyloupe_remote::{Account, AccountStatus, KeyChange, RemoteError};
use keyloupe_tokens::{Tone, words};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use self::calls::{Call, describe, is_current, other_valid_previous};
use super::plan::basis;
use super::rotation::{Journal, SETTLING_WAITS, fingerprint};
use super::{AccountView, Connection, Consequence, Step};
use crate::activity::Action;
use crate::keys::{HeldKey, KeyChoice};
use crate::{Failure, Result, Workbench};

/// Which key leaked.
#[derive(Debug, Clone, Deserialize, TS)]
#[serde(rename_all = "snake_case")]
pub enum Leaked {
    /// By its fingerprint.
    Fingerprint(String),
    /// The key itself. With its private half, the pod's refusal can be proven.
    Key(KeyChoice),
}

/// A leak to deal with.
#[derive(Debug, Clone, Deserialize, TS)]
pub struct Leak {
    /// The key.
    pub key: Leaked,
    /// Whether a valid previous key is trusted, and may take the leaked key's place instead of a new one.
    pub keep_previous: bool,
}

/// What dealing with a leak would do.
#[derive(Debug, Clone, Serialize, TS)]
pub struct LeakPlan {
    /// The account's id.
    pub account: String,
    /// The calls, in order. There are none if the pod no longer takes the key.
    pub calls: Vec<String>,
    /// The outage, and what else follows.
    pub consequences: Vec<Consequence>,
    /// Whether `keep_previous` would make a difference.
    pub could_keep_previous: bool,
    /// Stands for the keys that the plan was made on.
    pub basis: String,
}

/// A leak that has been dealt with.
#[derive(Debug, Clone, Serialize, TS)]
pub struct LeakOutcome {
    /// What was done and proven. All are fine unless a proof failed.
    pub steps: Vec<Step>,
    /// The account afterwards.
    pub account: AccountView,
    /// What else happened.
    pub notes: Vec<String>,
}

impl Workbench {
    /// Works out the calls. Nothing changes.
    pub fn plan_leak(&self, pod: String, account: String, leak: Leak) -> Result<LeakPlan> {
        let connection = self.connection(&pod)?;
        let account = self.find_account(&connection, &account)?.value;
        let (leaked, now) = (self.leaked_key(&leak.key)?.0, self.pod_now(&connection));
        let calls = self.calls_for(&connection, &account, leaked, leak.keep_previous)?;
        let (name, others) = (&account.username, self.other_holders(&connection, &account, leaked)?);
        let mut consequences = Vec::new();
        let mut say = |tone, text: String| consequences.push(Consequence { tone, text });
        match calls[..] {
            [] => say(
                if others.is_empty() { Tone::Good } else { Tone::Neutral },
                format!("The pod does not take this key for {name}, so there is nothing to revoke."),
            ),
            _ if calls.contains(&Call::SaveNew) => {
                say(
                    Tone::Bad,
                    format!(
                        "Outage: {name} is logged out, and stays out until you have deployed the new key."
                    ),
                );
            }
            _ => say(
                Tone::Warning,
                format!("{name} is logged out. It logs in again only if it has the key that remains."),
            ),
        }
        for other in others {
            let too = if calls.is_empty() { "" } else { " too" };
            say(Tone::Bad, format!("{other} has this key{too}. Report it on that account{too}."));
        }
        Ok(LeakPlan {
            account: account.id.to_string(),
            calls: describe(&calls, &account, leaked),
            consequences,
            could_keep_previous: is_current(&account, leaked) && other_valid_previous(&account, leaked, now),
            basis: basis(&account, now),
        })
    }

    /// Makes the calls of the plan that was confirmed, and proves what it can.
    pub fn contain_leak(
        &self,
        pod: String,
        account: String,
        leak: Leak,
        confirmed: String,
    ) -> Result<LeakOutcome> {
        self.recorded(Action::ContainLeak, |facts| {
            let connection = self.noted_connection(&pod, &account, facts)?;
            let _alone = self.vault()?.lock_journals()?;
            let mut account = self.find_account(&connection, &account)?.value;
            facts.subject.clone_from(&account.username);
            self.check_basis(&connection, &account, &confirmed)?;
            let (leaked, private) = self.leaked_key(&leak.key)?;
            facts.keys.push(leaked);
            let calls = self.calls_for(&connection, &account, leaked, leak.keep_previous)?;
            let (mut steps, mut notes) = (Vec::new(), Vec::new());

            // A note that cannot be written must not delay a revocation.
            notes.extend(
                self.note_leaked(leaked).err().map(|failure| failure.about("The leak was not noted").message),
            );

            // The replacement is in hand before anything is revoked.
            let mut replacement = None;
            if calls.contains(&Call::SaveNew) {
                let mut journal =
                    Journal::begin(self.free_key_name(account.username.clone())?, None, self.now());
                (journal.after_leak, journal.leaked) = (true, Some(leaked));
                replacement = Some((self.secure_key(&connection, account.id, &mut journal)?, journal));
            }
            for (call, what) in calls.iter().zip(describe(&calls, &account, leaked)) {
                let change = match (call, &replacement) {
                    (Call::SaveNew, Some((key, _))) => KeyChange::Save(key.clone()),
                    (Call::RevokeCurrent, _) => KeyChange::RevokeCurrent,
                    _ => KeyChange::RevokePrevious,
                };
                account =
                    (self.send_change(&connection, &account, &change, &mut notes)).map_err(|failure| {
                        failure.about(
                            "Not finished, so the leaked key may still be valid. Report the same key again",
                        )
                    })?;
                steps.push(Step::new("Done", true, what));
            }
            if replacement.is_none() {
                self.forget_earlier_attempt(&connection, &account, leaked)?;
            }
            if let Some((_, mut journal)) = replacement.filter(|_| account.status != AccountStatus::Disabled)
            {
                steps.push(match self.prove_new_key(&connection, &account, &mut journal, &mut notes) {
                    Ok(()) => {
                        Step::new("New key", true, format!("“{}” logs in. Deploy it now.", journal.key_name))
                    }
                    Err(failure) => Step::new("New key", false, failure.message),
                });
            }
            match private {
                Some(key) => steps.push(self.prove_refused(&connection, &account.username, key)),
                None => notes.push(
                    "Keyloupe does not hold the leaked private key, so it could not try to log in with it."
                        .to_owned(),
                ),
            }
            for other in self.other_holders(&connection, &account, leaked).unwrap_or_default() {
                notes.push(format!("{other} still has the leaked key. Report it on that account too."));
            }
            let unproven: Vec<&str> = steps.iter().filter(|step| !step.ok).map(|step| &*step.name).collect();
            facts.detail = format!("{} made", words::count(calls.len(), "call"));
            facts.unproven = !unproven.is_empty();
            if facts.unproven {
                facts.detail += &format!("; proof failed: {}", unproven.join(", "));
            }
            Ok(LeakOutcome { steps, account: self.view_account(&connection, &account)?, notes })
        })
    }

    /// The journal of an attempt that stopped before its SAVE would go on saying that this key may be valid.
    fn forget_earlier_attempt(
        &self,
        connection: &Connection,
        account: &Account,
        leaked: Fingerprint,
    ) -> Result<()> {
        let current = fingerprint(account.current.as_ref());
        let is_stale = |it: Journal| !it.has_begun(current) && it.leaked.is_none_or(|key| key == leaked);
        match self.journal(connection, account.id).ok().flatten().is_some_and(is_stale) {
            true => self.write_journal(connection, account.id, None),
            false => Ok(()),
        }
    }

    /// Its fingerprint, and its private half if we have it. A store that will not open must not delay a revocation.
    fn leaked_key(&self, leaked: &Leaked) -> Result<(Fingerprint, Option<Result<Key>>)> {
        let (fingerprint, given) = match leaked {
            Leaked::Fingerprint(text) => (text.parse()?, None),
            Leaked::Key(choice) => {
                let key = self.public_entry(choice)?.key;
                let no_key = || Failure::usage("pod.not_rsa", "A shared secret is never a pod's key.");
                (key.public_key().ok_or_else(no_key)?.fingerprint(), Some(key).filter(Key::is_secret))
            }
        };
        let stored = self.vault()?.key_by_fingerprint(fingerprint)?.map(HeldKey::Stored);
        let mut held = stored.into_iter().chain(self.sample_keys());
        let held = held
            .find(|key| key.can_sign() && key.public_key().is_some_and(|it| it.fingerprint() == fingerprint));
        Ok((fingerprint, given.map(Ok).or_else(|| held.map(|held| self.load_key(&held)))))
    }

    /// Only a 401 to a token that is otherwise in order proves anything.
    fn prove_refused(&self, connection: &Connection, username: &str, key: Result<Key>) -> Step {
        let attempt = |key: &Key| -> Result<bool> {
            let (now, to) = (self.pod_now(connection), "Pod, to prove that it refuses the leaked key");
            match self
                .present_login(connection, (username, key), now, to, |token| connection.client.login(token))?
                .0
            {
                Err(RemoteError::Unauthorized { .. }) => Ok(true),
                outcome => outcome.map(|_| false).map_err(|error| connection.failure(error)),
            }
        };
        let refused = key.and_then(|key| {
            for seconds in SETTLING_WAITS {
                if attempt(&key)? {
                    return Ok(true);
                }
                self.clock.wait(Duration::from_secs(seconds));
            }
            attempt(&key)
        });
        match refused {
            Ok(true) => Step::new("Leaked key", true, "The pod refuses a login with it."),
            Ok(false) => Step::new(
                "Leaked key",
                false,
                "It still logs in. Have a pod administrator disable the account now.",
            ),
            Err(failure) => {
                Step::new("Leaked key", false, format!("Its login could not be tried. {failure}"))
            }
        }
    }
}
