//! Counts over time, in steps that grow with the stretch that the log covers.

use std::collections::BTreeMap;

use keyloupe_tokens::Verdict;

use super::{Chart, Counts};

const MOST_BARS: i64 = 72;
/// Each divides the next, so that bars merge exactly. After a day the step doubles.
const STEPS: [i64; 12] = [1, 5, 10, 30, 60, 300, 600, 1800, 3600, 10_800, 21_600, 86_400];

pub(super) struct Buckets {
    step: i64,
    /// By their start, in steps since 1970.
    bars: BTreeMap<i64, Counts>,
}

impl Default for Buckets {
    fn default() -> Self {
        Self { step: STEPS[0], bars: BTreeMap::new() }
    }
}

impl Buckets {
    pub fn count(&mut self, at: i64, verdict: Verdict) {
        self.bars.entry(at / self.step).or_default().count(verdict);
        while self.ends().is_some_and(|(first, last)| last - first >= MOST_BARS) {
            let wider = STEPS.into_iter().find(|step| *step > self.step).unwrap_or(2 * self.step);
            for (index, counts) in std::mem::take(&mut self.bars) {
                self.bars.entry(index * self.step / wider).or_default().join(counts);
            }
            self.step = wider;
        }
    }

    pub fn finish(self) -> Option<Chart> {
        let (first, last) = self.ends()?;
        let bars = (first..=last).map(|index| self.bars.get(&index).copied().unwrap_or_default());
        Some(Chart { start: first * self.step, step: self.step, bars: bars.collect() })
    }

    fn ends(&self) -> Option<(i64, i64)> {
        Some((*self.bars.first_key_value()?.0, *self.bars.last_key_value()?.0))
    }
}
