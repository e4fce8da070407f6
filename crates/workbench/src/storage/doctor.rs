//! The doctor, also for a data folder whose index does not open.

use keyloupe_vault::{Checkup, Treatment, Vault};

use crate::{Failure, Result, Workbench};

impl Workbench {
    /// Compares the secret store with the index, and mends what `treatment` allows.
    pub fn check_up(&self, treatment: Treatment) -> Result<Checkup> {
        Ok(self.vault()?.check_up(&treatment)?)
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
