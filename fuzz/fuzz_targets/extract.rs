//! Finding tokens in pasted text and in logs.
#![no_main]

use std::cell::RefCell;

use keyloupe_fuzz::NOW;
use keyloupe_tokens::log::{Finder, line_stamp};
use keyloupe_tokens::time::TimeZone;
use keyloupe_tokens::{Check, KeySet, find_tokens, inspect};

thread_local!(static FINDER: RefCell<Finder> = RefCell::default());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    let units = text.encode_utf16().count();
    let found = find_tokens(&text);
    assert!(found.iter().flat_map(|it| &it.spans).all(|span| span.start < span.end && span.end <= units));
    if found.is_empty() {
        assert!(!inspect(&text, None, &KeySet::default(), &Check::at(NOW)).findings.is_empty());
    }

    let mut end = 0;
    for sighted in FINDER.with_borrow_mut(|finder| finder.find(bytes)) {
        assert!(end <= sighted.range.start && sighted.range.end <= bytes.len());
        end = sighted.range.end;
    }
    line_stamp(bytes, &TimeZone::UTC);
});
