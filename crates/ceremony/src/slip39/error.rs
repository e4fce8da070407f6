//! What can be wrong with a share or a set. Words are named by position, and never repeated.

use keyloupe_tokens::words::count;

use super::cipher::MAX_ITERATIONS;

/// Why shares cannot be used.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum ShareError {
    /// The word at this position, from 1, is not in the list.
    #[error("Word {0} is not one of the words that shares are made of. Check its spelling.")]
    UnknownWord(usize),
    /// No share has this many words.
    #[error("This has {}, and a ceremony's share has 33. Look for words left out or entered twice.", count(*.0, "word"))]
    Length(usize),
    /// The checksum fails; with the position, if one wrong word would explain it.
    #[error("{}", mistyped(*.0))]
    Checksum(Option<usize>),
    /// The checksum holds, and the content breaks the standard.
    #[error("This is not a valid SLIP-39 share: {0}.")]
    Malformed(&'static str),
    /// It asks for this many iterations of PBKDF2.
    #[error(
        "This share asks for {0} iterations of hashing, and the limit is {MAX_ITERATIONS}. No ceremony made it."
    )]
    TooCostly(u32),
    /// It is not of the set that the sealed key's transcript names.
    #[error("This share is from another ceremony than this sealed key. Look for a share of this ceremony.")]
    OtherCeremony,
    /// It is not of the same set as the earlier ones; which of them is right is not known.
    #[error(
        "This share is from another ceremony than the ones before it. All shares of a ceremony begin with the \
         same two words."
    )]
    OtherSet,
    /// The share with this number has been given before.
    #[error("Share {0} has been entered already. Each share counts once: ask another custodian.")]
    Repeated(usize),
    /// Two different shares have this number.
    #[error(
        "Another share with the number {0} has been entered, so one of the two is from another ceremony."
    )]
    Conflicting(usize),
    /// Nothing was given.
    #[error("No share has been entered.")]
    None,
    /// The threshold is not reached.
    #[error("Too few shares: {have} of the {need} that are needed. Ask {}.", count(need - have, "more custodian"))]
    TooFew {
        /// How many there are.
        have: usize,
        /// The threshold.
        need: usize,
    },
    /// In a set of several groups, too few have reached their own threshold.
    #[error("Too few shares: {have} of the {need} groups that are needed are complete.")]
    TooFewGroups {
        /// How many are complete.
        have: usize,
        /// The groups' threshold.
        need: usize,
    },
    /// The digest of the secret fails.
    #[error(
        "Each share is well formed, but they do not fit together: one was altered or is from another \
         ceremony. Start again with other custodians' shares."
    )]
    Digest,
    /// The standard has no such set.
    #[error("A secret of 16 or more bytes, even in number, is split k of n with 2 <= k <= n <= 16.")]
    CannotSplit,
}

impl ShareError {
    /// A stable name for the cause.
    pub fn code(&self) -> &'static str {
        match self {
            Self::UnknownWord(_) => "share.unknown_word",
            Self::Length(_) => "share.length",
            Self::Checksum(_) => "share.checksum",
            Self::Malformed(_) => "share.malformed",
            Self::TooCostly(_) => "share.too_costly",
            Self::OtherCeremony | Self::OtherSet | Self::Conflicting(_) => "share.other_ceremony",
            Self::Repeated(_) => "share.repeated",
            Self::None | Self::TooFew { .. } | Self::TooFewGroups { .. } => "share.too_few",
            Self::Digest => "share.mismatch",
            Self::CannotSplit => "share.cannot_split",
        }
    }
}

fn mistyped(position: Option<usize>) -> String {
    match position {
        Some(position) => {
            format!("A word is mistyped, most likely word {position}: the share's checksum does not match.")
        }
        None => "Several words are mistyped, missing or out of order: the share's checksum does not match. \
                 Compare each with the paper."
            .to_owned(),
    }
}
