//! Why a bot's configuration cannot be used. Values are never quoted, since they may be secrets.

use std::path::PathBuf;

/// A fault in a bot's configuration.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "each message documents its variant and fields")]
pub enum ConfigError {
    #[error(
        "This file is too large to be a bot's configuration: the limit is {} MiB. Choose its config.yaml.",
        super::MAX_BYTES >> 20
    )]
    TooLarge,
    #[error(
        "This file is too large, or too deeply nested, to be a bot's configuration: it has more than {limit} \
         {what}. Choose its config.yaml."
    )]
    OverLimit { limit: usize, what: &'static str, in_syntax: bool },
    #[error("This file is not text. Choose the bot's config.yaml, application.yaml or config.json.")]
    NotText,
    #[error(
        "The configuration cannot be read{}: {reason}. Correct it, or choose the bot's config.yaml.",
        line.map(|line| format!(" at line {line}")).unwrap_or_default()
    )]
    Syntax { line: Option<u64>, reason: &'static str },
    #[error("The configuration has no {field}. Add it, or choose the bot's config.yaml.")]
    Missing { field: String },
    #[error("In the configuration, {field} must be {expected}. Correct it and try again.")]
    Invalid { field: String, expected: &'static str },
    #[error(
        "In the configuration, {field} uses the variable {name}, which is not set. Set it, or write the value in."
    )]
    UnsetVariable { field: String, name: String },
    #[error(
        "The configuration names the file {path}, which was not found. Put it in one of these places, or \
         give its full path: {}",
        tried.iter().map(|path| path.display().to_string()).collect::<Vec<_>>().join(", ")
    )]
    FileNotFound { path: String, tried: Vec<PathBuf> },
}

impl ConfigError {
    /// A stable name for the kind of fault.
    pub fn code(&self) -> &'static str {
        match self {
            Self::OverLimit { in_syntax: true, .. } => "config.syntax",
            Self::TooLarge | Self::OverLimit { .. } => "config.too_large",
            Self::NotText => "config.not_text",
            Self::Syntax { .. } => "config.syntax",
            Self::Missing { .. } => "config.missing_field",
            Self::Invalid { .. } => "config.invalid_field",
            Self::UnsetVariable { .. } => "config.unset_variable",
            Self::FileNotFound { .. } => "config.file_not_found",
        }
    }

    pub(super) fn missing(field: &str) -> Self {
        Self::Missing { field: field.to_owned() }
    }

    pub(super) fn invalid(field: &str, expected: &'static str) -> Self {
        Self::Invalid { field: field.to_owned(), expected }
    }
}
