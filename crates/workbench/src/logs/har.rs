//! HTTP archives. They are cut into entries without being parsed, since one may be larger than memory.

use std::ops::Range;

use keyloupe_tokens::log::line_stamp;
use keyloupe_tokens::time::TimeZone;
use serde::Deserialize;
use serde_json::value::RawValue;

const START: &[u8] = b"{\"log\":{\"";
/// `{"log": {"entries": [{`.
const ENTRY_DEPTH: usize = 4;

pub(super) fn is_har(head: &[u8]) -> bool {
    decide(head) == Some(true)
}

/// Whether text that starts like this is a HAR file; `None` if more is needed to tell.
pub(super) fn decide(head: &[u8]) -> Option<bool> {
    const ENOUGH: usize = 256;
    // Structured logs have a member "log" too, so its first member decides.
    const MEMBERS: [&[u8]; 7] = [b"vers", b"crea", b"brow", b"page", b"entr", b"comm", b"_"];
    let visible = head.iter().take(ENOUGH).filter(|byte| byte.is_ascii_graphic()).take(START.len() + 4);
    let visible: Vec<u8> = visible.copied().collect();
    if !visible.iter().zip(START).all(|(a, b)| a == b) {
        return Some(false);
    }
    let member = visible.get(START.len()..).unwrap_or_default();
    (member.len() == 4 || head.len() >= ENOUGH).then(|| MEMBERS.iter().any(|name| member.starts_with(name)))
}

/// Follows JSON's nesting from one piece of text to the next.
#[derive(Default)]
pub(super) struct Splitter {
    depth: usize,
    in_string: bool,
    escaped: bool,
}

impl Splitter {
    /// Calls `edge` with each place at which an entry begins or has ended.
    pub fn feed(&mut self, text: &[u8], mut edge: impl FnMut(usize)) {
        let mut at = 0;
        while at < text.len() {
            if self.escaped {
                self.escaped = false;
            } else if self.in_string {
                let Some(skipped) = memchr::memchr2(b'"', b'\\', &text[at..]) else { return };
                at += skipped;
                (self.escaped, self.in_string) = (text[at] == b'\\', text[at] == b'\\');
            } else if text[at] == b'"' {
                self.in_string = true;
            } else if matches!(text[at], b'{' | b'[') {
                self.depth += 1;
                if self.depth == ENTRY_DEPTH {
                    edge(at);
                }
            } else if matches!(text[at], b'}' | b']') {
                if self.depth == ENTRY_DEPTH {
                    edge(at + 1);
                }
                self.depth = self.depth.saturating_sub(1);
            }
            at += 1;
        }
    }
}

/// When an entry's request was sent, and its response came.
pub(super) struct EntryTimes {
    pub started: i64,
    pub answered: i64,
    /// Where the response is in the entry's text.
    pub response: Range<usize>,
}

pub(super) fn times(entry: &[u8], zone: &TimeZone) -> Option<EntryTimes> {
    #[derive(Deserialize)]
    struct Entry<'a> {
        #[serde(rename = "startedDateTime")]
        started: &'a str,
        /// In milliseconds.
        time: Option<f64>,
        #[serde(borrow)]
        response: Option<&'a RawValue>,
    }
    let Ok(read) = serde_json::from_slice::<Entry<'_>>(entry) else {
        // An entry that was cut may still have its time.
        let rest = &entry[memchr::memmem::find(entry, b"\"startedDateTime\"")?..];
        let started = line_stamp(&rest[..rest.len().min(64)], zone)?.at;
        return Some(EntryTimes { started, answered: started, response: 0..0 });
    };
    let started = line_stamp(read.started.as_bytes(), zone)?.at;
    let fraction = read.started.split_once('.').and_then(|(_, rest)| rest.get(..3)?.parse::<f64>().ok());
    let taken = (fraction.unwrap_or(0.0) + read.time.unwrap_or(0.0)).clamp(0.0, 1e9) / 1000.0;
    let response = read.response.map_or(0..0, |raw| {
        let start = raw.get().as_ptr().addr() - entry.as_ptr().addr();
        start..start + raw.get().len()
    });
    Some(EntryTimes { started, answered: started + taken as i64, response })
}
