//! Adding up what the workers found. Everything that is remembered has a cap, and says when it is reached.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::io::{self, ErrorKind};

use keyloupe_tokens::time::{TimeZone, date};
use keyloupe_tokens::{Code, Severity, words};

use super::chart::Buckets;
use super::examine::{Examined, Judged};
use super::repeats::Jtis;
use super::rotation::Signers;
use super::{ClockUse, Counts, Group, Grouping, Groups, ScanClock, ScanExample, ScanSummary};

pub(super) const MOST_GROUPS: usize = 10_000;
const MOST_LISTED: usize = 100;
const EXAMPLES_A_VERDICT: usize = 3;
const MOST_EXAMPLE_BYTES: usize = 16 << 20;

#[derive(Default)]
pub(super) struct Tally {
    counts: Counts,
    /// By cause, subject, issuer and key.
    groups: [Grouper; 4],
    /// The count and the last moment.
    clocks: BTreeMap<ScanClock, (u64, i64)>,
    chart: Buckets,
    jtis: Jtis,
    signers: Signers,
    unread: Vec<String>,
    is_line_open: bool,
    place: Place,
}

/// Where the scan is, and what it keeps of places.
#[derive(Default)]
pub(super) struct Place {
    /// Each log's name, and how many lines came before it.
    files: Vec<(String, u64)>,
    /// How many lines of all logs have ended.
    lines: u64,
    /// The line of the token at hand, counted through all logs from 0.
    pub line: u64,
    examples: Vec<String>,
    example_bytes: usize,
    caps: Vec<(&'static str, String)>,
}

impl Place {
    /// "app.log:17".
    pub fn name(&self, line: u64) -> String {
        let (file, line) = self.locate(line);
        format!("{file}:{line}")
    }

    /// Says, once, that a cap was reached here.
    pub fn reached(&mut self, what: &'static str, message: impl FnOnce() -> String) {
        if self.caps.iter().all(|(other, _)| *other != what) {
            self.caps.push((what, format!("From {} on: {}", self.name(self.line), message())));
        }
    }

    /// Keeps the token at hand, so that it can be opened.
    pub fn example(&mut self, judged: &Judged) -> Option<ScanExample> {
        if self.examples.last() != Some(&judged.token) {
            if self.example_bytes > MOST_EXAMPLE_BYTES {
                let limit = MOST_EXAMPLE_BYTES >> 20;
                self.reached("examples", || {
                    format!("{limit} MiB of examples are kept, so new groups have none.")
                });
                return None;
            }
            self.example_bytes += judged.token.len();
            self.examples.push(judged.token.clone());
        }
        let ((file, line), Judged { at, verdict, subject, .. }) = (self.locate(self.line), judged);
        let id = self.examples.len() - 1;
        Some(ScanExample {
            id,
            file: file.to_owned(),
            line,
            at: *at,
            verdict: *verdict,
            subject: subject.clone(),
        })
    }

    fn locate(&self, line: u64) -> (&str, u64) {
        let file = self.files.iter().rfind(|(_, before)| *before <= line);
        file.map_or(("", line + 1), |(name, before)| (name, line - before + 1))
    }
}

impl Tally {
    pub fn begin_file(&mut self, name: &str) {
        self.place.files.push((name.to_owned(), self.place.lines));
    }

    /// How many lines of the present log have ended.
    pub fn lines_of_file(&self) -> u64 {
        self.place.locate(self.place.lines).1 - 1
    }

    pub fn add(&mut self, done: &Examined) {
        for judged in &done.tokens {
            self.place.line = self.place.lines + judged.line;
            self.count(judged);
        }
        self.place.lines += done.line_ends;
        self.is_line_open = done.is_open;
    }

    pub fn end_file(&mut self, fault: Option<io::Error>) {
        let place = self.place.name(self.place.lines);
        self.unread.extend(fault.map(|error| match error.kind() {
            ErrorKind::UnexpectedEof => format!("The compressed file is cut off at {place}."),
            _ => format!("Nothing could be read after {place}: {error}."),
        }));
        self.place.lines += u64::from(std::mem::take(&mut self.is_line_open));
    }

    /// The summary, and the tokens of its examples.
    pub fn finish(self, zone: &TimeZone) -> (ScanSummary, Vec<String>) {
        let causes = self.groups[0].groups.iter().map(|(code, group)| (code.clone(), group.counts.tokens));
        let causes = causes.collect();
        let [mut cause, subject, issuer, key] = self.groups.map(Grouper::finish);
        for group in &mut cause.listed {
            let code = Code::ALL.iter().find(|code| code.id() == group.name);
            group.meaning = code.map(|code| words::capitalised(code.headline()));
        }
        let clock_use =
            |(clock, (tokens, at))| ClockUse { clock, description: describe(clock, at, zone), tokens };
        let summary = ScanSummary {
            counts: self.counts,
            causes,
            lines: self.place.lines,
            clocks: self.clocks.into_iter().map(clock_use).collect(),
            groups: Groups { cause, subject, issuer, key },
            chart: self.chart.finish(),
            repeated_jti: self.jtis.finish(),
            previous_keys: self.signers.finish(zone),
            caps: self.place.caps.into_iter().map(|(_, message)| message).collect(),
            unread: self.unread,
            ..ScanSummary::default()
        };
        (summary, self.place.examples)
    }

    fn count(&mut self, judged: &Judged) {
        let (place, [causes, subjects, issuers, keys]) = (&mut self.place, &mut self.groups);
        self.counts.count(judged.verdict);
        let clock = self.clocks.entry(judged.clock).or_default();
        *clock = (clock.0 + 1, judged.at);
        if !matches!(judged.clock, ScanClock::Chosen | ScanClock::Now) {
            self.chart.count(judged.at, judged.verdict);
        }
        for (index, (code, severity)) in judged.findings.iter().enumerate() {
            if *severity != Severity::Hint && judged.findings[..index].iter().all(|(other, _)| other != code)
            {
                causes.count("causes", Some(code.id()), judged, place);
            }
        }
        subjects.count("subjects", judged.subject.as_deref(), judged, place);
        issuers.count("issuers", judged.issuer.as_deref(), judged, place);
        keys.count("keys", judged.key.as_deref(), judged, place);
        self.jtis.count(judged, place);
        self.signers.count(judged, place);
    }
}

#[derive(Default)]
struct Grouper {
    groups: HashMap<String, Group>,
    ungrouped: u64,
}

impl Grouper {
    fn count(&mut self, what: &'static str, name: Option<&str>, judged: &Judged, place: &mut Place) {
        let mut add = |group: &mut Group| {
            group.counts.count(judged.verdict);
            if group.examples.iter().filter(|it| it.verdict == judged.verdict).count() < EXAMPLES_A_VERDICT {
                group.examples.extend(place.example(judged));
            }
        };
        let (name, has_room) = (name.unwrap_or_default(), self.groups.len() < MOST_GROUPS);
        match self.groups.get_mut(name) {
            Some(group) => add(group),
            None if has_room => add(self.groups.entry(name.to_owned()).or_default()),
            None => {
                self.ungrouped += 1;
                place.reached(what, || {
                    format!("{MOST_GROUPS} {what} are remembered, so new ones get no group.")
                });
            }
        }
    }

    fn finish(self) -> Grouping {
        let mut listed: Vec<Group> =
            self.groups.into_iter().map(|(name, group)| Group { name, ..group }).collect();
        let size = |group: &Group| Reverse((group.counts.rejected, group.counts.tokens));
        listed.sort_by(|a, b| (size(a), &a.name).cmp(&(size(b), &b.name)));
        let unlisted: u64 = listed.drain(listed.len().min(MOST_LISTED)..).map(|it| it.counts.tokens).sum();
        Grouping { listed, unlisted_tokens: unlisted + self.ungrouped }
    }
}

fn describe(clock: ScanClock, at: i64, zone: &TimeZone) -> String {
    match clock {
        ScanClock::Iso8601 => "the line's ISO 8601 timestamp".to_owned(),
        ScanClock::Zoneless => {
            let zone = zone.iana_name().unwrap_or("local time");
            format!("the line's timestamp, which has no offset and was read as {zone}")
        }
        ScanClock::CommonLog => "the line's timestamp in the common log format".to_owned(),
        ScanClock::Epoch => "the line's epoch time".to_owned(),
        ScanClock::Har => "the time of the HAR entry".to_owned(),
        ScanClock::Chosen => format!("the chosen moment, {}", date(at, zone)),
        ScanClock::Now => format!("the present, {}", date(at, zone)),
    }
}
