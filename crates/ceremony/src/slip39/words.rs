//! The standard's 1,024 words. They are in order, and their first four letters tell them apart.

use std::sync::LazyLock;

pub(crate) const LIST: &str = include_str!("../../../../assets/slip39/wordlist.txt");

static WORDS: LazyLock<Vec<&str>> = LazyLock::new(|| LIST.lines().collect());

/// The words that begin with `typed`, in any letter case.
pub fn completions(typed: &str) -> impl Iterator<Item = &'static str> {
    let begins = move |word: &&str| word.get(..typed.len()).is_some_and(|it| it.eq_ignore_ascii_case(typed));
    WORDS.iter().copied().filter(begins)
}

/// The word that `typed` is, or of which it is at least the first four letters.
pub fn complete(typed: &str) -> Option<&'static str> {
    completions(typed).next().filter(|_| typed.len() >= 4)
}

pub(super) fn index_of(typed: &str) -> Option<u16> {
    WORDS.binary_search(&complete(typed)?).ok().map(|index| index as u16)
}

pub(super) fn at(index: u16) -> &'static str {
    WORDS[usize::from(index & 0x3ff)]
}
