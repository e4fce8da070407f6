//! Random key calls through the workbench, against a model of Symphony's rules written from its documentation.

use std::sync::Arc;

use keyloupe_workbench::pods::{Change, PRACTICE_POD};
use keyloupe_workbench::{Folders, SystemClock, Workbench};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

const BOT: &str = "onboarding";
const KEYS: usize = 5;
const GRACE_HOURS: i64 = 72;

/// Keys by number, and the previous one with the hours that it has left.
#[derive(Debug, Clone, Copy, Default)]
struct Model {
    current: Option<usize>,
    previous: Option<(usize, i64)>,
}

impl Model {
    fn valid_previous(self) -> Option<usize> {
        self.previous.filter(|(_, hours)| *hours > 0).map(|(key, _)| key)
    }

    fn save(self, key: usize) -> Option<Self> {
        let is_there = self.current == Some(key) || self.previous.is_some_and(|(old, _)| old == key);
        let is_full = self.current.is_some() && self.valid_previous().is_some();
        let previous = self.current.map(|old| (old, GRACE_HOURS)).or(self.previous);
        (!is_there && !is_full).then_some(Self { current: Some(key), previous })
    }

    fn revoke_current(self) -> Option<Self> {
        let previous = self.previous.filter(|_| self.valid_previous().is_none());
        self.current.map(|_| Self { current: self.valid_previous(), previous })
    }

    fn revoke_previous(self) -> Option<Self> {
        self.previous.map(|_| Self { previous: None, ..self })
    }

    fn extend(self) -> Option<Self> {
        let previous = self.previous.map(|(key, hours)| (key, hours + GRACE_HOURS));
        self.valid_previous().map(|_| Self { previous, ..self })
    }
}

#[test]
fn random_operations_agree_with_the_model() {
    let folder = tempfile::tempdir().unwrap();
    let workbench = Workbench::throwaway(Folders::inside(folder.path()), Arc::new(SystemClock)).unwrap();
    workbench.start_practice().unwrap();
    let (pod, bot) = (|| PRACTICE_POD.to_owned(), || BOT.to_owned());
    let generate = |number| workbench.generate_key(format!("key {number}"), "rsa2048".to_owned()).unwrap();
    let keys: Vec<_> = (0..KEYS).map(generate).collect();
    let (mut random, mut model) = (TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]), Model::default());
    let mut outcomes = std::collections::HashSet::new();

    for step in 0..200 {
        let (kind, key) = (random.next_u32() % 7, random.next_u32() as usize % KEYS);
        let (change, expected) = match kind {
            0..3 => (Change::Save { key: keys[key].id.clone() }, model.save(key)),
            3 => (Change::RevokeCurrent, model.revoke_current()),
            4 => (Change::RevokePrevious, model.revoke_previous()),
            5 => (Change::Extend, model.extend()),
            _ => {
                // Steps of 97 h do not land on an expiry, so the seconds that the test takes decide nothing.
                workbench.advance_practice_clock("97h".to_owned()).unwrap();
                model.previous = model.previous.map(|(key, hours)| (key, hours - 97));
                continue;
            }
        };
        let plan = workbench.plan_change(pod(), bot(), change.clone());
        assert_eq!(plan.is_ok(), expected.is_some(), "step {step}: {change:?} on {model:?}: {plan:?}");
        outcomes.insert((kind.max(2), plan.is_ok()));
        let (Ok(plan), Some(expected)) = (plan, expected) else { continue };
        let slots = workbench.apply_change(pod(), bot(), change, plan.basis).unwrap().account.slots;
        model = expected;

        let fingerprint = |key: Option<usize>| key.and_then(|key| keys[key].spki_sha256.clone());
        assert_eq!(
            slots.current.and_then(|slot| slot.spki_sha256),
            fingerprint(model.current),
            "step {step}"
        );
        let previous = slots.previous.filter(|slot| slot.valid).and_then(|slot| slot.spki_sha256);
        assert_eq!(previous, fingerprint(model.valid_previous()), "step {step}");
        let logs_in = workbench.test_login(pod(), bot(), keys[key].id.clone()).is_ok();
        assert_eq!(logs_in, [model.current, model.valid_previous()].contains(&Some(key)), "step {step}");
    }
    assert_eq!(outcomes.len(), 8, "every call was both allowed and refused: {outcomes:?}");
}
