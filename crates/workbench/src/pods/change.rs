//! Sending a key call. These calls are not idempotent: each is sent once, and the account is then read back.

use std::cell::Cell;

use keyloupe_remote::{Account, Effect, KeyChange, RemoteError, SlotKey, check, took_effect};
use serde::Serialize;
use ts_rs::TS;

use super::plan::{basis, explain};
use super::recording::action_of;
use super::{AccountView, Change, Connection, RotationState};
use crate::activity::{Action, Facts};
use crate::keys::HeldKey;
use crate::workbench::hold;
use crate::{Failure, Result, Workbench};

/// A change that has been made.
#[derive(Debug, Clone, Serialize, TS)]
pub struct Changed {
    /// What was done, in a sentence.
    pub summary: String,
    /// The account afterwards.
    pub account: AccountView,
    /// What else happened.
    pub notes: Vec<String>,
}

impl Workbench {
    /// Makes a change that the user confirmed. `account` and `confirmed` are the plan's account and basis.
    pub fn apply_change(
        &self,
        pod: String,
        account: String,
        change: Change,
        confirmed: String,
    ) -> Result<Changed> {
        let mut facts = Facts::default();
        let mut prepare = || -> Result<_> {
            let change = self.key_change(&change)?;
            let connection = self.noted_connection(&pod, &account, &mut facts)?;
            let before = self.find_account(&connection, &account)?.value;
            facts.key_call(&before, &change);
            self.check_basis(&connection, &before, &confirmed)?;
            Ok((change, connection, before))
        };
        // From here on the call records itself. Only a change to SAVE can fail to be read.
        let action = |change| self.key_change(change).map_or(Action::SaveKey, |change| action_of(&change));
        let (change, connection, before) =
            prepare().inspect_err(|failure| self.record(action(&change), facts, Some(failure)))?;
        let mut notes = Vec::new();
        let after = self.send_change(&connection, &before, &change, &mut notes)?;
        let ended = self
            .rotation_of(&connection, &after)?
            .map(|journal| journal.state(&after, self.pod_now(&connection)));
        if matches!(ended, Some(RotationState::Finished | RotationState::RolledBack)) {
            self.write_journal(&connection, after.id, None)?;
            notes.push("That ends the rotation.".to_owned());
        }
        let summary = match change {
            KeyChange::Save(_) => "The new key is saved.",
            KeyChange::RevokeCurrent if after.current.is_some() => {
                "The key is revoked, and the previous key is current again."
            }
            KeyChange::RevokeCurrent => "The current key is revoked.",
            KeyChange::RevokePrevious => "The previous key is revoked.",
            KeyChange::Extend => "The previous key is extended.",
        };
        Ok(Changed { summary: summary.to_owned(), account: self.view_account(&connection, &after)?, notes })
    }

    pub(super) fn check_basis(
        &self,
        connection: &Connection,
        account: &Account,
        confirmed: &str,
    ) -> Result<()> {
        if basis(account, self.pod_now(connection)) == confirmed {
            return Ok(());
        }
        let message = "The account's keys have changed since you were shown them, so nothing was sent. Look at it again.";
        Err(Failure::refused("pod.changed_meanwhile", message))
    }

    /// Sends one call to an account that has just been read, and returns the account with the change made.
    pub(super) fn send_change(
        &self,
        connection: &Connection,
        before: &Account,
        change: &KeyChange,
        notes: &mut Vec<String>,
    ) -> Result<Account> {
        self.recorded(action_of(change), |facts| {
            facts.connection(connection);
            facts.key_call(before, change);
            self.send_and_read_back(connection, before, change, notes)
        })
    }

    fn send_and_read_back(
        &self,
        connection: &Connection,
        before: &Account,
        change: &KeyChange,
        notes: &mut Vec<String>,
    ) -> Result<Account> {
        let now = self.pod_now(connection);
        let expected = check(before, change, now).map_err(|refusal| explain(refusal, now))?;
        let attempts = Cell::new(0);
        let reply = self.try_in_session(connection, |pod, session| {
            // A 401 or 429 did nothing, but time has passed, and a REVOKE hits whichever key is there by now.
            if attempts.replace(1) > 0 {
                let present = pod.account(session, before.id);
                match present.map(|present| basis(&present, self.pod_now(connection)) == basis(before, now)) {
                    Ok(true) => {}
                    Err(passing @ (RemoteError::Unauthorized { .. } | RemoteError::RateLimited { .. })) => {
                        return Err(passing);
                    }
                    _ => return Ok(None),
                }
            }
            pod.update(session, before.id, change).map(Some)
        });
        let reply = match reply?.transpose() {
            Some(Err(error)) if !error.may_have_applied() => return Err(connection.failure(error)),
            Some(reply) => reply,
            None => {
                let message = "The pod made us wait, and the account could not be confirmed as unchanged, so nothing was sent. Look at it again.";
                return Err(Failure::refused("pod.changed_meanwhile", message));
            }
        };
        if expected.ends_sessions || (reply.is_ok() && *change != KeyChange::Extend) {
            notes.extend(self.follow_own_key(connection, before, expected.current.as_ref()));
        }
        let after = match (self.read_account(connection, before.id), &reply) {
            (Ok(after), _) => after,
            (Err(failure), Ok(replied)) => {
                notes.push(format!(
                    "The account could not be read back, so this is the pod's reply. {failure}"
                ));
                self.remember(connection, replied.clone())?.value
            }
            (Err(failure), Err(error)) => return Err(outcome_unknown(error, &failure)),
        };
        let was_uncertain = reply.is_err();
        notes.extend(judge(took_effect(before, change, &after), change, reply.err())?);
        if was_uncertain && matches!(change, KeyChange::Save(_)) {
            notes.extend(self.follow_own_key(connection, before, after.current.as_ref()));
        }
        Ok(after)
    }

    /// Our copy of a slot's key, if it can sign.
    pub(super) fn signer_for(&self, slot: Option<&SlotKey>) -> Result<Option<HeldKey>> {
        let Some(key) = slot.and_then(SlotKey::public_key) else { return Ok(None) };
        Ok(self.find_held(key)?.filter(HeldKey::can_sign))
    }

    /// Moves every connection that logs in as this account to its new current key, once that is seen to work.
    pub(super) fn follow_own_key(
        &self,
        connection: &Connection,
        account: &Account,
        current: Option<&SlotKey>,
    ) -> Option<String> {
        let key = self.signer_for(current).ok()??;
        let mut pods = self.list_pods().ok()?;
        pods.retain(|pod| {
            let is_its_own = pod.history_key() == connection.history_key && pod.username == account.username;
            is_its_own && pod.key.as_ref().is_some_and(|own| *own != key.id())
        });
        pods.first()?;
        let switch = || -> Result<()> {
            let session =
                self.authenticate(connection, &self.identity(&account.username, &key.id())?, true)?;
            for pod in &pods {
                match pod.practice {
                    true => self.set_practice_key(&key.id())?,
                    false => drop(self.set_pod_login(pod.id.clone(), pod.username.clone(), key.id())?),
                }
                if pod.id == connection.id {
                    *hold(&connection.key) = Some(key.id());
                    connection.keep(session.clone());
                }
            }
            Ok(())
        };
        Some(match switch() {
            Ok(()) => format!("Keyloupe now logs in as {} with “{}”.", account.username, key.name()),
            Err(failure) => {
                format!("Keyloupe keeps its old login key, because “{}” did not work. {failure}", key.name())
            }
        })
    }
}

/// Sets what the account shows against what the pod answered. A note comes back if they differ harmlessly.
fn judge(effect: Effect, change: &KeyChange, error: Option<RemoteError>) -> Result<Option<String>> {
    match (effect, error) {
        (Effect::Applied, None) => Ok(None),
        (Effect::Applied, Some(error)) => Ok(Some(format!(
            "The pod's reply was an error ({}), but the account shows that the change was made. It was not sent again.",
            error.code()
        ))),
        // Counted from now, a second extension within the same second changes nothing.
        (Effect::NotApplied, None) if *change == KeyChange::Extend => {
            Ok(Some("The pod accepted the call, and the key's end is the same as before.".to_owned()))
        }
        (Effect::NotApplied, None) => Err(Failure::unavailable(
            "pod.not_applied",
            "The pod accepted the call, but the account does not show the change yet. Do not repeat it: look at the account again in a moment.",
        )),
        (Effect::NotApplied, Some(error)) => Err(Failure::unavailable(
            "pod.call_failed",
            format!("The call failed, and the account is unchanged so far. It was not sent again. {error}"),
        )),
        (Effect::ChangedOtherwise, _) => Err(Failure::refused(
            "pod.changed_otherwise",
            "The call was sent, but the account's keys are neither as before nor as expected. Someone else may have changed them: look at the account before anything else.",
        )),
    }
}

fn outcome_unknown(error: &RemoteError, read_back: &Failure) -> Failure {
    let message = format!(
        "The change may or may not have been made. Do not repeat it before you have seen the account. {error} \
         Reading the account failed too: {read_back}"
    );
    Failure::unavailable("pod.outcome_unknown", message)
}
