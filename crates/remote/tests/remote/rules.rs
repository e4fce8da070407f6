//! `check` and `took_effect` against the practice pod, which reads the contract with code of its own.

use std::collections::BTreeSet;

use keyloupe_keys::{KeyType, PrivateKey, PublicKey};
use keyloupe_remote::KeyChange::{Extend, RevokeCurrent, RevokePrevious, Save};
use keyloupe_remote::{Account, Effect, Expected, PreviousKey, Refusal, RemoteError, check, took_effect};

use crate::support::*;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum State {
    Empty,
    Current,
    CurrentAndPrevious,
    CurrentAndExpired,
    ExpiredOnly,
}

/// Each state is one step on from the one before it.
fn arrange(rig: &Rig, state: State, [first, second]: [&PublicKey; 2]) -> Account {
    let id = rig.account("onboarding").id;
    let send = |change| drop(rig.client.update(&rig.admin(), id, &change).unwrap());
    if rig.account("onboarding").previous.is_some() {
        send(RevokePrevious);
    }
    if rig.account("onboarding").current.is_some() {
        send(RevokeCurrent);
    }
    if state >= State::Current {
        send(Save(first.clone()));
    }
    if state >= State::CurrentAndPrevious {
        send(Save(second.clone()));
        rig.pod.advance_clock(if state >= State::CurrentAndExpired { 73 * HOUR } else { HOUR }).unwrap();
    }
    if state >= State::ExpiredOnly {
        send(RevokeCurrent);
    }
    rig.account("onboarding")
}

/// `elapsed` is how far the clock may have moved between the check and the change.
fn fits(expected: &Expected, after: &Account, elapsed: i64) -> bool {
    let same_previous = match (&expected.previous, &after.previous) {
        (Some(wanted), Some(got)) => {
            let earliest = wanted.expires_at.unwrap();
            let expiry = got.expires_at.unwrap();
            let in_time = (earliest..=earliest + elapsed).contains(&expiry);
            wanted.key == got.key && (in_time || Some(expiry) == expected.latest_expiry)
        }
        (wanted, got) => wanted == got,
    };
    same_previous && expected.current == after.current
}

#[test]
fn check_agrees_with_the_pod_for_every_state_and_change() {
    use State::*;
    let rig = Rig::start();
    let keys = ["polls", "helpdesk", "fx-quotes"].map(|name| rig.key(name).public_key().clone());
    let not_rsa = PrivateKey::generate(KeyType::P256).unwrap().public_key().clone();
    let saves = keys.iter().cloned().chain([not_rsa]).map(Save);
    let changes: Vec<_> = saves.chain([RevokeCurrent, RevokePrevious, Extend]).collect();
    let (mut refusals, mut allowed) = (BTreeSet::new(), 0);
    for state in [Empty, Current, CurrentAndPrevious, CurrentAndExpired, ExpiredOnly] {
        for (number, change) in changes.iter().enumerate() {
            let case = format!("change {number} on {state:?}");
            let before = arrange(&rig, state, [&keys[0], &keys[1]]);
            let now = rig.pod.now();
            let answer = rig.client.update(&rig.admin(), before.id, change);
            let after = rig.account("onboarding");
            match (check(&before, change, now), answer) {
                (Ok(expected), Ok(answer)) => {
                    assert_eq!(answer, after, "{case}");
                    assert!(fits(&expected, &after, rig.pod.now() - now), "{case}");
                    assert_eq!(took_effect(&before, change, &after), Effect::Applied, "{case}");
                    assert_eq!(expected.ends_sessions, matches!(change, RevokeCurrent | RevokePrevious));
                    let promoted = state == CurrentAndPrevious && *change == RevokeCurrent;
                    assert_eq!(expected.promotes_previous, promoted, "{case}");
                    allowed += 1;
                }
                (Err(refusal), Err(RemoteError::Refused { status: 400, .. })) => {
                    assert_eq!(took_effect(&before, change, &after), Effect::NotApplied, "{case}");
                    refusals.insert(refusal.code());
                }
                (ours, theirs) => panic!("{case}: check says {ours:?}, and the pod {theirs:?}"),
            }
        }
    }
    // All refusals but the one for a key with no expiry, which the practice pod never holds.
    assert_eq!((allowed, refusals.len()), (15, 8), "{refusals:?}");
}

#[test]
fn states_that_only_a_real_pod_may_show() {
    let both = Rig::start().account("report-bot");
    let previous = both.previous.clone().unwrap();
    let end = previous.expires_at.unwrap();
    assert!(check(&both, &Extend, end - 1).is_ok());
    assert_eq!(check(&both, &Extend, end), Err(Refusal::PreviousExpired { expired_at: end }));

    let endless = Account { previous: Some(PreviousKey { expires_at: None, ..previous }), ..both.clone() };
    assert_eq!(check(&endless, &Extend, end), Err(Refusal::PreviousHasNoExpiry));
    let blocked = Refusal::BothSlotsValid { previous_expires_at: None };
    assert_eq!(check(&endless, &Save(KEY.clone()), end), Err(blocked));

    let previous_only = Account { current: None, ..both.clone() };
    assert_eq!(check(&previous_only, &Save(KEY.clone()), end - 1).unwrap().previous, both.previous);
    assert_eq!(took_effect(&both, &Extend, &previous_only), Effect::ChangedOtherwise);
}
