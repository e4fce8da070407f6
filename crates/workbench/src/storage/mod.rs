//! Where secrets are kept, and keeping them safe: the two stores, backups and the doctor.

mod backup;
mod doctor;
mod idle;
mod restore;
mod store;

use std::sync::Mutex;
use std::sync::atomic::AtomicI64;

pub use backup::BackupReport;
pub use doctor::Diagnosis;
pub use keyloupe_vault::{Ailment, Checkup, RestoreItem, RestoreKind, RestoreOutcome, Treatment};
pub use restore::{RestoreReport, RestoreRequest};
pub use store::{StoreCare, StoreChange};

/// What this run remembers about its store.
#[derive(Default)]
pub(crate) struct Storage {
    last_input: AtomicI64,
    /// The backup whose restore is being previewed, so that its slow password hash runs once.
    previewed: Mutex<Option<restore::Previewed>>,
}
