use keyloupe_ceremony_core::slip39::{self, Collection, Share, ShareError, words};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

const SECRET: &[u8; 32] = b"thirty-two bytes that are secret";

fn combine<'a>(lines: impl IntoIterator<Item = &'a str>, passphrase: &str) -> Result<Vec<u8>, ShareError> {
    let mut shares = Collection::default();
    lines.into_iter().try_for_each(|line| shares.add(line.parse()?))?;
    Ok(shares.combine(passphrase.as_bytes())?.to_vec())
}

fn split(threshold: usize, count: usize) -> Vec<String> {
    slip39::split(SECRET, threshold, count)
        .unwrap()
        .iter()
        .map(|share| share.expose_words().to_string())
        .collect()
}

#[test]
#[ignore = "needs KEYLOUPE_CONFORMANCE_DIR"]
fn the_standards_vectors_pass() {
    let path = std::env::var("KEYLOUPE_CONFORMANCE_DIR").unwrap() + "/slip39/vectors.json";
    let vectors: Vec<(String, Vec<String>, String, String)> =
        serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    assert_eq!(vectors.len(), 45);
    for (name, lines, secret, _) in vectors {
        let found = combine(lines.iter().map(String::as_str), "TREZOR").map(hex::encode);
        assert_eq!(found.ok(), Some(secret.clone()).filter(|secret| !secret.is_empty()), "{name}");
        for line in lines.iter().filter(|_| !secret.is_empty()) {
            assert_eq!(*line.parse::<Share>().unwrap().expose_words(), *line, "{name}");
        }
    }
}

#[test]
fn every_subset_that_is_large_enough_works_and_no_smaller_one() {
    for (need, count) in [(2, 2), (2, 3), (3, 5), (5, 6)] {
        let lines = split(need, count);
        for chosen in 1u32..1 << count {
            let subset = (0..count).filter(|index| chosen >> index & 1 == 1).map(|index| &*lines[index]);
            let have = chosen.count_ones() as usize;
            let expected =
                if have < need { Err(ShareError::TooFew { have, need }) } else { Ok(SECRET.to_vec()) };
            assert_eq!(combine(subset, ""), expected);
        }
    }
    assert_eq!(combine(split(16, 16).iter().rev().map(String::as_str), "").unwrap(), SECRET);
}

#[test]
fn sets_that_the_standard_forbids_are_refused() {
    for (threshold, count) in [(0, 3), (1, 3), (4, 3), (2, 17)] {
        assert_eq!(slip39::split(SECRET, threshold, count), Err(ShareError::CannotSplit));
    }
}

#[test]
fn one_wrong_word_is_located_wherever_it_is() {
    let line = split(2, 2).remove(0);
    for position in 0..33 {
        for other in words::completions("").skip(position).step_by(211) {
            let mut typed: Vec<&str> = line.split(' ').collect();
            if std::mem::replace(&mut typed[position], other) != other {
                assert_eq!(typed.join(" ").parse::<Share>(), Err(ShareError::Checksum(Some(position + 1))));
            }
        }
    }
}

#[test]
fn each_slip_has_its_own_error() {
    let lines = split(2, 3);
    let typed: Vec<&str> = lines[0].split(' ').collect();
    let misspelt = [&typed[..6], &["académie"], &typed[7..]].concat().join(" ");
    assert_eq!(misspelt.parse::<Share>(), Err(ShareError::UnknownWord(7)));
    assert_eq!(typed[1..].join(" ").parse::<Share>(), Err(ShareError::Length(32)));
    assert_eq!("".parse::<Share>(), Err(ShareError::Length(0)));
    assert_eq!(combine([&*lines[1], &lines[1]], ""), Err(ShareError::Repeated(2)));
    assert_eq!(combine([&*lines[0], &split(3, 3)[1]], ""), Err(ShareError::OtherSet));

    let share: Share = lines[0].parse().unwrap();
    assert_eq!(Collection::of_set(Some(share.set_id() ^ 1)).add(share), Err(ShareError::OtherCeremony));
}

#[test]
fn a_share_is_read_as_people_write_it_down() {
    let line = split(2, 2).remove(0);
    let list: Vec<String> =
        line.split(' ').zip(1..).map(|(word, n)| format!("{n}. {}", word[..4].to_uppercase())).collect();
    assert_eq!(*list.join("\r\n").parse::<Share>().unwrap().expose_words(), line);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300, rng_seed: RngSeed::Fixed(39), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn an_edited_share_is_refused_or_is_the_same_share(
        edits in prop::collection::vec(
            (any::<Index>(), select(&["", "7.", "acid", "zero", "acid acid", "aca", "ZERO,", "é", "\0"][..])), 1..4,
        ),
    ) {
        static LINE: std::sync::LazyLock<String> = std::sync::LazyLock::new(|| split(2, 3).remove(0));
        let mut typed: Vec<&str> = LINE.split(' ').collect();
        for (at, word) in edits {
            *at.get_mut(&mut typed) = word;
        }
        if let Ok(share) = typed.join(" ").parse::<Share>() {
            prop_assert_eq!(share.expose_words().to_string(), LINE.clone());
        }
    }
}
