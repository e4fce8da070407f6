//! What can go wrong, each with a stable code.

use std::path::PathBuf;

use keyloupe_keys::KeyError;
use keyloupe_tokens::MintError;

use crate::slip39::ShareError;

/// What the crate's operations return.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a step did not go through. No message holds a word of a share.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The plan cannot be carried out; each fault is a sentence.
    #[error("{}", .0.join(" "))]
    Plan(Vec<String>),
    /// A step was asked for out of its turn.
    #[error("The ceremony is at another step. No step can be skipped or repeated.")]
    OutOfTurn,
    /// The checks stand in the way.
    #[error("{0}")]
    Checks(String),
    /// A share, or a set of them, is at fault.
    #[error(transparent)]
    Share(#[from] ShareError),
    /// The share in a file is at fault.
    #[error("{}: {cause}", path.display())]
    ShareFile {
        /// The file.
        path: PathBuf,
        /// What is wrong with its share.
        cause: ShareError,
    },
    /// The words typed back are not the share's.
    #[error(
        "{0} If you mistyped, click the word and type it again. If your copy is wrong, look at the share again."
    )]
    NotProved(String),
    /// Saving there would bring secrets together.
    #[error("{0} Choose a drive that only this custodian keeps.")]
    Gathering(String),
    /// The folder is on a drive that holds another part of the ceremony. Saving there needs consent.
    #[error("This folder is on the same drive as {0}. Choose a drive that only this custodian keeps.")]
    SameDrive(String),
    /// The file is no sealed key.
    #[error("{} is not a sealed key. Choose sealed/key.pem from the ceremony's folder.", .0.display())]
    NotSealed(PathBuf),
    /// The secret is whole, and is not this key's.
    #[error(
        "These shares fit together, but do not open this sealed key. They are from another ceremony, or the \
         sealed key's file was changed: try another copy of it."
    )]
    DoesNotOpen,
    /// The key cannot be the subject of a ceremony.
    #[error("{0}")]
    UnfitKey(String),
    /// The bundle is not as it was signed; each fault is a sentence.
    #[error("This bundle cannot be trusted. {}", .0.join(" "))]
    Bundle(Vec<String>),
    /// The bundle is whole, and is of another key than the paper's.
    #[error(
        "This bundle is of another key: its fingerprint is {0}. Check what you typed; if it is as on the \
         paper, do not use the bundle."
    )]
    OtherFingerprint(String),
    /// A later program wrote the record.
    #[error("This transcript has version {0}, and this program reads version 1. Use a newer Keyloupe.")]
    NewerRecord(u64),
    /// Something is already there.
    #[error("{} already exists, and nothing is ever overwritten. Choose another place.", .0.display())]
    Exists(PathBuf),
    /// A file could not be read.
    #[error("Could not read {}: {}.", .0.display(), .1)]
    Unreadable(PathBuf, String),
    /// A file could not be written.
    #[error("Could not write {}: {}.", .0.display(), .1)]
    Unwritable(PathBuf, String),
    /// Something was asked for wrongly.
    #[error("{0}")]
    Usage(String),
    /// A key could not be read or used.
    #[error(transparent)]
    Key(#[from] KeyError),
    /// A token could not be signed.
    #[error(transparent)]
    Mint(#[from] MintError),
}

/// The three ways to fail. Their numbers are the exit statuses.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    /// It was understood and is not allowed.
    Refused = 1,
    /// It was asked for wrongly.
    Usage = 2,
    /// It could not be tried.
    Unavailable = 3,
}

impl Error {
    /// A stable name for the cause.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Plan(_) => "ceremony.bad_plan",
            Self::OutOfTurn => "ceremony.out_of_turn",
            Self::Checks(_) => "ceremony.checks",
            Self::Share(cause) | Self::ShareFile { cause, .. } => cause.code(),
            Self::NotProved(_) => "share.not_proved",
            Self::Gathering(_) => "share.gathered",
            Self::SameDrive(_) => "share.same_drive",
            Self::NotSealed(_) => "ceremony.not_sealed",
            Self::DoesNotOpen => "ceremony.does_not_open",
            Self::UnfitKey(_) => "ceremony.unfit_key",
            Self::Bundle(_) => "bundle.changed",
            Self::OtherFingerprint(_) => "bundle.other_fingerprint",
            Self::NewerRecord(_) => "bundle.newer_version",
            Self::Exists(_) => "file.exists",
            Self::Unreadable(..) => "file.unreadable",
            Self::Unwritable(..) => "file.unwritable",
            Self::Usage(_) => "usage",
            Self::Key(error) => error.code(),
            Self::Mint(error) => error.code(),
        }
    }

    /// Whose fault it is.
    pub fn fault(&self) -> Fault {
        match self {
            Self::Plan(_) | Self::Usage(_) => Fault::Usage,
            Self::NotSealed(_)
            | Self::NewerRecord(_)
            | Self::Unreadable(..)
            | Self::Unwritable(..)
            | Self::Key(_) => Fault::Unavailable,
            _ => Fault::Refused,
        }
    }
}
