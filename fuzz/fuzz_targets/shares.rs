//! SLIP-39 shares, one a line. A line that starts with `+` has its checksum made right.
#![no_main]

use std::sync::LazyLock;

use keyloupe_ceremony_core::slip39::{Collection, Share, words};

static WORDS: LazyLock<Vec<&str>> = LazyLock::new(|| words::completions("").collect());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut shares = Collection::default();
    let mut is_slow = false;
    for line in bytes.split(|byte| *byte == b'\n') {
        let text =
            line.strip_prefix(b"+").map_or_else(|| String::from_utf8_lossy(line).into(), with_checksum);
        let Ok(share) = text.parse::<Share>() else { continue };
        let written = share.expose_words();
        assert_eq!(written.parse::<Share>().as_ref(), Ok(&share));
        // The second word ends in the exponent of the hashing cost.
        let second = written.split(' ').nth(1).and_then(|word| WORDS.binary_search(&word).ok()).unwrap();
        is_slow |= second & 0xf > 0;
        let _ = shares.add(share);
    }
    if !is_slow {
        let secret = shares.combine(b"");
        assert!(secret.is_err() || shares.shortfall().is_none());
    }
});

/// Each two bytes are a word, five bits from each.
fn with_checksum(bytes: &[u8]) -> String {
    const GENERATOR: [usize; 10] = [
        0xe0e040, 0x1c1c080, 0x3838100, 0x7070200, 0xe0e0009, 0x1c0c2412, 0x38086c24, 0x3090fc48, 0x21b1f890,
        0x3f3f120,
    ];
    let word = |[high, low]: &[u8; 2]| usize::from(high & 31) << 5 | usize::from(low & 31);
    let mut indices: Vec<usize> = bytes.as_chunks().0.iter().map(word).collect();
    let prefix = if indices.get(1).is_some_and(|it| it & 16 != 0) { "shamir_extendable" } else { "shamir" };
    let values = prefix.bytes().map(usize::from).chain(indices.iter().copied()).chain([0; 3]);
    let sum = values.fold(1, |sum, value| {
        (0..10).fold((sum & 0xfffff) << 10 ^ value, |next, bit| {
            next ^ (GENERATOR[bit] * (sum >> (20 + bit) & 1))
        })
    }) ^ 1;
    indices.extend([20, 10, 0].map(|shift| sum >> shift & 1023));
    indices.iter().map(|index| WORDS[*index]).collect::<Vec<_>>().join(" ")
}
