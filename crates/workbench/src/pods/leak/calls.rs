//! The calls that end a leaked key, in an order that never promotes an unwanted one.

use keyloupe_keys::Fingerprint;
use keyloupe_remote::Account;

use crate::pods::Connection;
use crate::pods::rotation::fingerprint;
use crate::{Failure, Result, Workbench};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Call {
    RevokePrevious,
    RevokeCurrent,
    SaveNew,
}

impl Workbench {
    pub(super) fn calls_for(
        &self,
        connection: &Connection,
        account: &Account,
        leaked: Fingerprint,
        keep_previous: bool,
    ) -> Result<Vec<Call>> {
        use Call::*;
        let now = self.pod_now(connection);
        let previous = account.previous.as_ref().filter(|previous| previous.is_valid_at(now));
        if !is_current(account, leaked) {
            let is_previous = fingerprint(previous.map(|previous| &previous.key)) == Some(leaked);
            let mut slots = account.current.iter().chain(previous.map(|previous| &previous.key));
            if !is_previous && slots.any(|key| key.public_key().is_none()) {
                let message = "The account has a key that cannot be read, and that may be the leaked one. \
                               Save a new key, and revoke that one by its slot.";
                return Err(Failure::refused("pod.unreadable_key", message));
            }
            return Ok(if is_previous { vec![RevokePrevious] } else { Vec::new() });
        }
        let is_own = account.username == connection.settings.username;
        Ok(match previous {
            None => vec![SaveNew, RevokePrevious],
            Some(_) if keep_previous && other_valid_previous(account, leaked, now) => vec![RevokeCurrent],
            // Keyloupe itself logs in with the previous key here, and needs it until the new one is saved.
            Some(_) if is_own && self.signer_for(account.current.as_ref())?.is_none() => {
                vec![RevokeCurrent, SaveNew, RevokePrevious]
            }
            // In this order the previous key is never promoted, even if a call fails.
            Some(_) => vec![RevokePrevious, SaveNew, RevokePrevious],
        })
    }
}

pub(super) fn is_current(account: &Account, leaked: Fingerprint) -> bool {
    fingerprint(account.current.as_ref()) == Some(leaked)
}

pub(super) fn other_valid_previous(account: &Account, leaked: Fingerprint, now: i64) -> bool {
    account
        .previous
        .as_ref()
        .is_some_and(|it| it.is_valid_at(now) && fingerprint(Some(&it.key)) != Some(leaked))
}

pub(super) fn describe(calls: &[Call], account: &Account, leaked: Fingerprint) -> Vec<String> {
    let promotes = calls.first() == Some(&Call::RevokeCurrent);
    let text = |(index, call): (usize, &Call)| match call {
        Call::SaveNew => "SAVE a new RSA 4096 key",
        Call::RevokeCurrent => "REVOKE the leaked key, which makes the previous key current",
        Call::RevokePrevious if !is_current(account, leaked) => {
            "REVOKE the leaked key, which is the previous one"
        }
        Call::RevokePrevious if index == 0 => "REVOKE the previous key, so that it cannot be promoted",
        Call::RevokePrevious if promotes => "REVOKE the promoted key, which is then the previous one again",
        Call::RevokePrevious => "REVOKE the leaked key, which is then the previous one",
    };
    calls.iter().enumerate().map(text).map(str::to_owned).collect()
}
