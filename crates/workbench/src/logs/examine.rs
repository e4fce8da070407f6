//! What a worker does with one block: find its tokens, their moments and their verdicts.

use std::collections::HashSet;
use std::ops::Range;

use keyloupe_keys::Hash;
use keyloupe_tokens::log::{Finder, Sighted, StampKind, line_stamp};
use keyloupe_tokens::{Check, Code, Json, KeyLife, Object, Report, Severity, SignatureStatus, Verdict};
use memchr::{memchr, memchr_iter, memrchr};

use super::blocks::Block;
use super::{ScanClock, har};
use crate::Result;
use crate::inspect::Checker;

/// Claims are other people's text, of any length.
const LONGEST_VALUE: usize = 200;

pub(super) struct Rules<'a> {
    pub check: Check<'a>,
    /// The moment for a line that has none.
    pub at: Option<i64>,
    pub line_times: bool,
    pub masks: bool,
}

pub(super) struct Examined {
    pub tokens: Vec<Judged>,
    pub line_ends: u64,
    /// Whether the block ends inside a line.
    pub is_open: bool,
    /// The block's text with its tokens masked, if that was asked for.
    pub masked: Vec<u8>,
}

pub(super) struct Judged {
    pub token: String,
    /// How many line ends of the block precede it.
    pub line: u64,
    pub at: i64,
    pub clock: ScanClock,
    pub verdict: Verdict,
    pub signature: SignatureStatus,
    /// Errors first.
    pub findings: Vec<(Code, Severity)>,
    pub subject: Option<String>,
    pub issuer: Option<String>,
    pub jti: Option<String>,
    pub kid: Option<String>,
    /// The key that signed, or else the one that the token names.
    pub key: Option<String>,
    pub key_life: Option<KeyLife>,
    /// Whether a server handed it out here, which is not a use.
    pub is_response: bool,
}

pub(super) fn examine(
    block: &Block,
    finder: &mut Finder,
    checker: &mut Checker<'_>,
    rules: &Rules<'_>,
) -> Result<Examined> {
    let text = block.text();
    let sighted = finder.find(text);
    let masked = if rules.masks { mask(text, &sighted) } else { Vec::new() };
    let mut tokens = Vec::with_capacity(sighted.len());
    let (mut line, mut counted, mut rest) = (0, 0, &sighted[..]);
    while let Some(first) = rest.first() {
        let unit = unit_around(block, first.range.start);
        let within;
        (within, rest) = rest.split_at(rest.partition_point(|it| it.range.start < unit.end).max(1));
        let zone = &rules.check.zone;
        let entry = block.edges.as_ref().and_then(|_| har::times(&text[unit.clone()], zone));
        let stamp = block.edges.is_none().then(|| line_stamp(&text[unit.clone()], zone)).flatten();
        // One request often has its token twice: in the URL and among the parameters.
        let mut seen = HashSet::new();
        for Sighted { range, located } in within {
            if within.len() > 1 && !seen.insert(&located.token) {
                continue;
            }
            line += memchr_iter(b'\n', &text[counted..range.start]).count() as u64;
            counted = range.start;
            let is_response =
                entry.as_ref().is_some_and(|it| it.response.contains(&(range.start - unit.start)));
            let own = (entry
                .as_ref()
                .map(|it| (if is_response { it.answered } else { it.started }, ScanClock::Har)))
            .or(stamp.map(|stamp| (stamp.at, clock_of(stamp.kind))));
            let moment = own.filter(|_| rules.line_times).or(rules.at.map(|at| (at, ScanClock::Chosen)));
            let (report, at, key_life) = checker.check(located, moment.map(|(at, _)| at), &rules.check)?;
            let kid = member(&report.header, "kid");
            tokens.push(Judged {
                token: located.token.clone(),
                line,
                at,
                clock: moment.map_or(ScanClock::Now, |(_, clock)| clock),
                verdict: report.verdict,
                signature: report.signature,
                findings: report.findings.iter().map(|finding| (finding.code, finding.severity)).collect(),
                subject: member(&report.claims, "sub"),
                issuer: member(&report.claims, "iss"),
                jti: member(&report.claims, "jti").or_else(|| single_use_id(&report, &rules.check)),
                key: key_name(&report, kid.as_deref()),
                kid,
                key_life,
                is_response,
            });
        }
    }
    let line_ends = line + memchr_iter(b'\n', &text[counted..]).count() as u64;
    Ok(Examined { tokens, line_ends, is_open: text.last() != Some(&b'\n'), masked })
}

/// Enough of a token's SHA-256 to follow it through an export and a masked log.
pub(super) fn digest(token: &str) -> String {
    hex::encode(&Hash::Sha256.digest(token.as_bytes())[..8])
}

/// The line or HAR entry that holds `at`.
fn unit_around(block: &Block, at: usize) -> Range<usize> {
    let text = block.text();
    let (start, end) = match &block.edges {
        Some(edges) => {
            let (before, after) = edges.split_at(edges.partition_point(|edge| *edge <= at));
            (before.last().copied(), after.first().copied())
        }
        None => {
            (memrchr(b'\n', &text[..at]).map(|end| end + 1), memchr(b'\n', &text[at..]).map(|end| at + end))
        }
    };
    start.unwrap_or(0)..end.unwrap_or(text.len())
}

fn clock_of(kind: StampKind) -> ScanClock {
    match kind {
        StampKind::Iso => ScanClock::Iso8601,
        StampKind::Zoneless => ScanClock::Zoneless,
        StampKind::CommonLog => ScanClock::CommonLog,
        StampKind::Epoch => ScanClock::Epoch,
    }
}

/// A long value ends in its digest, so that two of them stay distinct and a token inside is not given away.
fn member(object: &Option<Object>, name: &str) -> Option<String> {
    let value = object.as_ref()?.get(name).filter(|value| !value.is_blank()).map(Json::plain)?;
    let is_token = value.starts_with("eyJ") && value.contains('.');
    if value.len() <= LONGEST_VALUE && !is_token {
        return Some(value);
    }
    Some(format!("{}… ({})", value.chars().take(40).collect::<String>(), digest(&value)))
}

fn single_use_id(report: &Report, check: &Check<'_>) -> Option<String> {
    check.profile?.single_use.iter().find_map(|name| member(&report.claims, name))
}

fn key_name(report: &Report, kid: Option<&str>) -> Option<String> {
    match &report.signer {
        Some(signer) => Some(match signer.spki_sha256.as_deref().and_then(|hex| hex.get(..8)) {
            Some(fingerprint) => [&signer.name, " · ", fingerprint].concat(),
            None => signer.name.clone(),
        }),
        None => kid.map(|kid| format!("not verified, kid {kid}")),
    }
}

/// The mask has no quote, backslash or space, so JSON stays JSON and columns stay columns.
fn mask(text: &[u8], sighted: &[Sighted]) -> Vec<u8> {
    let (mut masked, mut from) = (Vec::with_capacity(text.len()), 0);
    for Sighted { range, located } in sighted {
        masked.extend_from_slice(&text[from..range.start]);
        masked.extend_from_slice(format!("[masked-token-{}]", digest(&located.token)).as_bytes());
        from = range.end;
    }
    masked.extend_from_slice(&text[from..]);
    masked
}
