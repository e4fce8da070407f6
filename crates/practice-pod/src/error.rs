//! Why the practice pod could not start or do what was asked.

use std::io;
use std::path::PathBuf;

/// A failure of the practice pod itself, as opposed to a request that it refuses.
#[derive(Debug, thiserror::Error)]
pub enum PracticeError {
    /// Another practice pod holds the folder's lock.
    #[error("A practice pod is already running in {}. Use that one, stop it, or choose another folder.", .0.display())]
    InUse(PathBuf),
    /// The pod would overwrite a file that it did not make.
    #[error("{} is not a practice pod's file, and would be overwritten. Choose an empty folder.", .0.display())]
    ForeignFile(PathBuf),
    /// A file or folder could not be read or written.
    #[error("Could not use {}: {source}. Check the path and its permissions.", path.display())]
    File {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// One of the pod's files no longer makes sense.
    #[error("{} is damaged. Reset the practice pod, or choose another folder.", .0.display())]
    Damaged(PathBuf),
    /// The state was written in a later format.
    #[error("{} was written by a newer Keyloupe. Update Keyloupe, or reset the practice pod.", .0.display())]
    NewerState(PathBuf),
    /// The port could not be opened.
    #[error("Could not listen on port {port}: {source}. Choose another port, or give none.")]
    Port {
        /// The port asked for.
        port: u16,
        /// What the system said.
        source: io::Error,
    },
    /// The clock was asked to go back, or too far.
    #[error("The practice pod's clock only moves forward, by at most a year at a time and ten years in all.")]
    Clock,
    /// Keys, certificates or threads could not be set up.
    #[error("Could not set up the practice pod: {0}. Reset it and try again.")]
    Setup(String),
}

impl PracticeError {
    /// A stable name for the kind of failure.
    pub fn code(&self) -> &'static str {
        match self {
            Self::InUse(_) => "practice.in_use",
            Self::ForeignFile(_) => "practice.foreign_file",
            Self::File { .. } => "practice.file",
            Self::Damaged(_) => "practice.damaged",
            Self::NewerState(_) => "practice.newer_state",
            Self::Port { .. } => "practice.port",
            Self::Clock => "practice.clock",
            Self::Setup(_) => "practice.setup",
        }
    }

    pub(crate) fn setup(cause: impl std::fmt::Display) -> Self {
        Self::Setup(cause.to_string())
    }
}
