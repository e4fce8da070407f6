//! The doctor, also for a data folder whose index does not open.

use std::collections::BTreeMap;

use keyloupe_tokens::words;
use keyloupe_vault::{Checkup, Treatment, Vault};

use crate::activity::{Action, Facts};
use crate::{Failure, Result, Workbench};

impl Workbench {
    /// Compares the secret store with the index, and mends what `treatment` allows.
    pub fn check_up(&self, treatment: Treatment) -> Result<Checkup> {
        let checkup = self.vault()?.check_up(&treatment)?;
        let mut mended = BTreeMap::<_, usize>::new();
        for ailment in checkup.ailments.iter().filter(|ailment| ailment.mended) {
            *mended.entry(&ailment.code).or_default() += 1;
        }
        if !mended.is_empty() {
            let detail = words::all(mended.iter().map(|(code, count)| format!("{code} ({count})")));
            self.record(Action::Repair, Facts { detail, ..Facts::default() }, None);
        }
        Ok(checkup)
    }

    /// Renames a damaged index, unchanged, and says where it is now. The next checkup builds a new one. An
    /// index that is sound, or only newer than this program, stays.
    pub fn set_index_aside(&self) -> Result<String> {
        match self.check_up(Treatment::default()) {
            Err(failure) if failure.code == "index.damaged" => {
                let path = Vault::set_index_aside(&self.folders.home, self.now())?;
                Ok(format!("The damaged index is now {}.", path.display()))
            }
            Err(failure) => Err(failure),
            Ok(_) => Err(Failure::refused("index.sound", "The index is not damaged, so it stays.")),
        }
    }
}
