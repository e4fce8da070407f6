//! What can go wrong in the vault. No variant holds a secret.

use std::io;
use std::path::PathBuf;

use crate::KeyId;

/// The result of a vault operation.
pub type Result<T, E = VaultError> = std::result::Result<T, E>;

/// A failure, with its facts. The message says what to do; [`code`](Self::code) is for programs.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each message describes its variant and fields")]
pub enum VaultError {
    #[error(
        "The keychain is locked. Unlock it (in Passwords and Keys, KWallet or Keychain Access, or by \
         logging in to the desktop), then try again."
    )]
    Locked,

    #[error(
        "The keychain is still locked: its prompt was dismissed or could not be shown. Try again and \
         answer the prompt, or unlock the keychain first."
    )]
    PromptDismissed,

    #[error(
        "The keychain did not answer within {seconds} seconds. Look for an unlock prompt behind other \
         windows, or restart the keychain service, then try again."
    )]
    NoAnswer { seconds: u64 },

    #[error(
        "No keychain service can be reached ({reason}). Start one, such as GNOME Keyring or KWallet, and \
         try again. A data folder with no secrets yet can use the passphrase store instead."
    )]
    Unavailable { reason: String },

    #[error(
        "The keychain has no default keyring. Create one and make it the default (in Passwords and Keys, \
         KWallet or Keychain Access), then try again. A data folder with no secrets yet can use the \
         passphrase store instead."
    )]
    NoDefaultCollection,

    #[error("The secret store failed: {reason}. Check that it is running and has room, then try again.")]
    StoreFailed { reason: String },

    #[error("The passphrase does not open this data folder's passphrase store. Check it and try again.")]
    WrongPassphrase,

    #[error(
        "The passphrase store is locked. Enter its passphrase, or set KEYLOUPE_PASSPHRASE on the command line."
    )]
    PassphraseRequired,

    #[error("The passphrase is empty. Choose a long one, such as five random words.")]
    EmptyPassphrase,

    #[error("This data folder does not use the passphrase store, so it has no passphrase to enter.")]
    NotPassphraseStore,

    #[error(
        "This data folder already keeps secrets in the keychain ({secrets} in all). To use the passphrase \
         store, move them there."
    )]
    KeychainInUse { secrets: i64 },

    #[error("The secrets are in the {store} already.")]
    AlreadyThere { store: &'static str },

    #[error(
        "{path} is there already, although this folder uses the keychain. It was left untouched; move it \
         out of the data folder first."
    )]
    StoreFileInTheWay { path: PathBuf },

    #[error(
        "The secrets were moved and are in use, but the old store still holds copies. Run the doctor to \
         remove them. {cause}"
    )]
    MoveUnfinished { cause: Box<VaultError> },

    #[error("This is not a Keyloupe backup: {reason}.")]
    NotABackup { reason: String },

    #[error("The backup is damaged: {reason}. Nothing was restored; use another copy.")]
    BackupDamaged { reason: String },

    #[error("The password does not open this backup. It is the one chosen when the backup was made.")]
    WrongBackupPassword,

    #[error("A backup needs a password. Choose a long one, such as five random words.")]
    EmptyBackupPassword,

    #[error(
        "The file asks for an scrypt work factor of {found}, and the limit is {limit}. Keyloupe writes none \
         so high; if you trust the file, decrypt it with age and encrypt it again."
    )]
    BackupTooCostly { found: u8, limit: u8 },

    #[error("The keychain has nothing under the namespace {namespace:?}.")]
    NamespaceNotFound { namespace: String },

    #[error(
        "The passphrase store {path} is missing. Put it back from a copy of the data folder, or run the \
         doctor and then restore a backup."
    )]
    StoreFileMissing { path: PathBuf },

    #[error(
        "The passphrase store {path} is damaged: {reason}. It was left untouched; put it back from a copy \
         of the data folder, or move it away, run the doctor and restore a backup."
    )]
    StoreFileDamaged { path: PathBuf, reason: String },

    #[error(
        "The secret of “{name}” is not in the secret store; it was removed, or the data folder comes from \
         another machine. Restore a backup, or run the doctor and import the key again."
    )]
    EntryMissing { name: String },

    #[error(
        "The stored secret of “{name}” is damaged: {reason}. Restore a backup, or run the doctor and \
         import the key again."
    )]
    EntryDamaged { name: String, reason: String },

    #[error(
        "The secret store did not give back what was written for “{name}”, so nothing was saved. Try \
         again; if it recurs, move to the passphrase store."
    )]
    WriteNotKept { name: String },

    #[error(
        "The change to “{name}” was made, but its old secret is still in the store as {entry}; remove that \
         entry by hand. {cause}"
    )]
    SecretLeftBehind { name: String, entry: String, cause: Box<VaultError> },

    #[error("{what} would take {bytes} bytes, and the limit is {limit}. Store less.")]
    TooLarge { what: &'static str, bytes: usize, limit: usize },

    #[error(
        "{what} has format version {found}, and this Keyloupe reads up to version {supported}. It was left \
         untouched; update Keyloupe."
    )]
    NewerFormat { what: String, found: u32, supported: u32 },

    #[error(
        "The index {path} is damaged: {reason}. It was left untouched, as were the secrets; put it back \
         from a copy of the data folder, or let the doctor set it aside and rebuild it."
    )]
    IndexDamaged { path: PathBuf, reason: String },

    #[error("The index {path} could not be used: {reason}. Check its permissions and the free disk space.")]
    IndexFailed { path: PathBuf, reason: String },

    #[error(
        "The data folder is busy with another change, which may be waiting at a keychain prompt. Let it \
         finish, then try again."
    )]
    Busy,

    #[error("Could not {action} {path}: {cause}. Check its permissions and the free disk space.")]
    Io { action: &'static str, path: PathBuf, cause: io::Error },

    #[error("That name cannot be used: {reason}. Choose another.")]
    InvalidName { reason: String },

    #[error("{text:?} is not an id. An id is 32 hexadecimal digits.")]
    InvalidId { text: String },

    #[error("This key is already stored as “{name}”. Use that one, or rename it.")]
    DuplicateKey { id: KeyId, name: String },

    #[error("A key named “{name}” already exists. Choose another name.")]
    KeyNameTaken { name: String },

    #[error("There is no stored key {wanted:?}. List the keys to see their names.")]
    KeyNotFound { wanted: String },

    #[error("“{name}” has already been replaced. Rotate its newest successor instead.")]
    KeyNotActive { name: String },

    #[error("“{name}” is active, so it has no grace period to end. Rotate it first, or delete it.")]
    KeyStillActive { name: String },

    #[error("A grace period of {seconds} seconds is out of range. Give zero or a positive duration.")]
    InvalidGrace { seconds: i64 },

    #[error(
        "The activity log {path} is damaged: {reason}. It was left untouched. Move it out of the data \
         folder to begin a new one."
    )]
    ActivityDamaged { path: PathBuf, reason: String },

    #[error(
        "The activity log {path} could not be used: {reason}. Check its permissions and the free disk space."
    )]
    ActivityFailed { path: PathBuf, reason: String },

    #[error("This case is gone: it was deleted, or its time is up.")]
    CaseNotFound,

    #[error("This case cannot be opened: {reason}. Delete it.")]
    CaseDamaged { reason: &'static str },

    #[error("An endpoint named “{name}” already exists. Choose another name, or remove that one first.")]
    EndpointNameTaken { name: String },

    #[error("There is no endpoint {wanted:?}. List the endpoints to see their names.")]
    EndpointNotFound { wanted: String },

    #[error("A pod named “{name}” already exists. Choose another name.")]
    PodNameTaken { name: String },

    #[error("There is no pod {wanted:?}. List the pods to see their names.")]
    PodNotFound { wanted: String },
}

impl VaultError {
    /// A stable, dotted name for the kind of failure.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Locked => "store.locked",
            Self::PromptDismissed => "store.prompt_dismissed",
            Self::NoAnswer { .. } => "store.no_answer",
            Self::Unavailable { .. } => "store.unavailable",
            Self::NoDefaultCollection => "store.no_default_collection",
            Self::StoreFailed { .. } => "store.failed",
            Self::WrongPassphrase => "store.wrong_passphrase",
            Self::PassphraseRequired => "store.passphrase_required",
            Self::EmptyPassphrase => "store.empty_passphrase",
            Self::NotPassphraseStore => "store.not_passphrase",
            Self::KeychainInUse { .. } => "store.keychain_in_use",
            Self::AlreadyThere { .. } => "store.already_there",
            Self::StoreFileInTheWay { .. } => "store.file_in_the_way",
            Self::MoveUnfinished { .. } => "store.move_unfinished",
            Self::NotABackup { .. } => "backup.not_a_backup",
            Self::BackupDamaged { .. } => "backup.damaged",
            Self::WrongBackupPassword => "backup.wrong_password",
            Self::EmptyBackupPassword => "backup.empty_password",
            Self::BackupTooCostly { .. } => "backup.too_costly",
            Self::NamespaceNotFound { .. } => "store.namespace_not_found",
            Self::StoreFileMissing { .. } => "store.file_missing",
            Self::StoreFileDamaged { .. } => "store.file_damaged",
            Self::EntryMissing { .. } => "store.entry_missing",
            Self::EntryDamaged { .. } => "store.entry_damaged",
            Self::WriteNotKept { .. } => "store.write_not_kept",
            Self::SecretLeftBehind { .. } => "store.secret_left_behind",
            Self::TooLarge { .. } => "store.too_large",
            Self::NewerFormat { .. } => "vault.newer_format",
            Self::IndexDamaged { .. } => "index.damaged",
            Self::IndexFailed { .. } => "index.failed",
            Self::Busy => "vault.busy",
            Self::Io { .. } => "vault.io",
            Self::InvalidName { .. } => "name.invalid",
            Self::InvalidId { .. } => "id.invalid",
            Self::DuplicateKey { .. } => "key.duplicate",
            Self::KeyNameTaken { .. } => "key.name_taken",
            Self::KeyNotFound { .. } => "key.not_found",
            Self::KeyNotActive { .. } => "key.not_active",
            Self::KeyStillActive { .. } => "key.still_active",
            Self::InvalidGrace { .. } => "key.invalid_grace",
            Self::ActivityDamaged { .. } => "activity.damaged",
            Self::ActivityFailed { .. } => "activity.failed",
            Self::CaseNotFound => "case.not_found",
            Self::CaseDamaged { .. } => "case.damaged",
            Self::EndpointNameTaken { .. } => "endpoint.name_taken",
            Self::EndpointNotFound { .. } => "endpoint.not_found",
            Self::PodNameTaken { .. } => "pod.name_taken",
            Self::PodNotFound { .. } => "pod.not_found",
        }
    }

    /// Whether the store is there, and opens once the user unlocks it.
    pub fn is_locked(&self) -> bool {
        matches!(
            self,
            Self::Locked | Self::PromptDismissed | Self::PassphraseRequired | Self::WrongPassphrase
        )
    }

    /// Whether the store is open, and one secret in it is gone or unusable.
    pub(crate) fn is_lost_secret(&self) -> bool {
        matches!(self, Self::EntryMissing { .. } | Self::EntryDamaged { .. })
    }

    pub(crate) fn io(action: &'static str, path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Io { action, path: path.into(), cause }
    }
}
