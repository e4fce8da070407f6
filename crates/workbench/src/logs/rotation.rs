//! Who still signs with a key that has been replaced, which says whether it is safe to revoke.

use std::collections::HashMap;

use keyloupe_tokens::time::{TimeZone, date};
use keyloupe_tokens::{Tone, words};

use super::examine::Judged;
use super::tally::{MOST_GROUPS, Place};
use super::{PreviousKeyUse, ScanClock, ScanExample};

/// A moment, and a line to order those that share one.
type When = (i64, u64);

#[derive(Default)]
pub(super) struct Signers(HashMap<String, Uses>);

#[derive(Default)]
struct Uses {
    previous: u64,
    last_previous: When,
    first_current: Option<When>,
    /// Whether some line had no time of its own, so that moments cannot be compared.
    is_undated: bool,
    example: Option<ScanExample>,
}

impl Signers {
    pub fn count(&mut self, judged: &Judged, place: &mut Place) {
        let Some(life) = judged.key_life else { return };
        let subject = judged.subject.as_deref().unwrap_or_default();
        if self.0.len() >= MOST_GROUPS && !self.0.contains_key(subject) {
            return place.reached("signers", || {
                format!("{MOST_GROUPS} signers are remembered, so others may use a previous key unlisted.")
            });
        }
        let (uses, when) = (self.0.entry(subject.to_owned()).or_default(), (judged.at, place.line));
        uses.is_undated |= matches!(judged.clock, ScanClock::Chosen | ScanClock::Now);
        if life.replaced || life.end.is_some() {
            uses.previous += 1;
            uses.last_previous = uses.last_previous.max(when);
            uses.example = uses.example.take().or_else(|| place.example(judged));
        } else {
            uses.first_current = Some(uses.first_current.map_or(when, |first| first.min(when)));
        }
    }

    pub fn finish(self, zone: &TimeZone) -> Vec<PreviousKeyUse> {
        let users = self.0.into_iter().filter(|(_, uses)| uses.previous > 0);
        let mut all: Vec<_> = users.map(|(subject, uses)| uses.describe(subject, zone)).collect();
        all.sort_by(|a, b| (!a.still_in_use, &a.subject).cmp(&(!b.still_in_use, &b.subject)));
        all
    }
}

impl Uses {
    fn describe(self, subject: String, zone: &TimeZone) -> PreviousKeyUse {
        let last = match self.is_undated {
            true => String::new(),
            false => format!(", last on {}", date(self.last_previous.0, zone)),
        };
        let used =
            format!("Signed {} with a previous key{last}", words::count(self.previous as usize, "token"));
        let (tone, message) = match self.first_current {
            None => (
                Tone::Bad,
                format!(
                    "{used}, and none with the current one. Unless it has moved on since, revoking that key locks it out."
                ),
            ),
            Some(_) if self.is_undated => (
                Tone::Warning,
                format!(
                    "{used}, and others with the current one. Without timestamps the log does not show which came last."
                ),
            ),
            Some(first) if first < self.last_previous => (
                Tone::Warning,
                format!(
                    "{used}, after it had begun to use the current one. An instance may still have the old key: do not revoke it yet."
                ),
            ),
            Some(_) => (
                Tone::Good,
                format!(
                    "{used}, and only the current one since. As far as these logs go, this signer no longer needs the previous key."
                ),
            ),
        };
        let (tokens, last_at, example) = (self.previous, self.last_previous.0, self.example);
        PreviousKeyUse { subject, tokens, last_at, still_in_use: tone != Tone::Good, tone, message, example }
    }
}
