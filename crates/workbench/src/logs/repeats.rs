//! Noticing a `jti` that is used twice. Each is remembered in 16 bytes.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use super::examine::Judged;
use super::tally::Place;
use super::{RepeatedJti, Repeats};

/// What a table of 2^21 slots holds: 36 MB.
const MOST_JTIS: usize = 1_800_000;
const MOST_LISTED: usize = 100;

#[derive(Default)]
pub(super) struct Jtis {
    /// Keyed at random, so that no log can be made to collide.
    hasher: RandomState,
    seen: HashMap<u64, FirstUse>,
    listed: HashMap<u64, usize>,
    repeats: Repeats,
}

struct FirstUse {
    line: u32,
    token: u16,
    is_repeated: bool,
}

impl Jtis {
    pub fn count(&mut self, judged: &Judged, place: &mut Place) {
        let Some(jti) = judged.jti.as_ref().filter(|_| !judged.is_response) else { return };
        // A jti is unique for its issuer, and a bot that names none is its own.
        let id = self.hasher.hash_one((judged.issuer.as_ref().or(judged.subject.as_ref()), jti));
        let token = self.hasher.hash_one(&judged.token) as u16;
        let Some(first) = self.seen.get_mut(&id) else {
            if self.seen.len() < MOST_JTIS {
                let line = place.line.try_into().unwrap_or(u32::MAX);
                self.seen.insert(id, FirstUse { line, token, is_repeated: false });
            } else {
                place.reached("jtis", || {
                    format!(
                        "{MOST_JTIS} jti values are remembered, so a repeat of a newer one goes unnoticed."
                    )
                });
            }
            return;
        };
        if !std::mem::replace(&mut first.is_repeated, true) {
            self.repeats.count += 1;
            if self.listed.len() < MOST_LISTED {
                self.listed.insert(id, self.listed.len());
                self.repeats.listed.push(RepeatedJti {
                    jti: jti.clone(),
                    uses: 1,
                    different_tokens: false,
                    first: place.name(first.line.into()),
                    second: place.name(place.line),
                    example: place.example(judged),
                });
            }
        }
        if let Some(index) = self.listed.get(&id) {
            self.repeats.listed[*index].uses += 1;
            self.repeats.listed[*index].different_tokens |= token != first.token;
        }
    }

    pub fn finish(self) -> Repeats {
        self.repeats
    }
}
