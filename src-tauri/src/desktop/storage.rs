//! The dialogs of backing up and restoring, and the timer that locks an idle store.

use std::time::Duration;

use keyloupe_workbench::storage::BackupReport;
use keyloupe_workbench::{FileHandle, Result, SecretText};
use rfd::AsyncFileDialog;
use tauri::Emitter;

use super::Desktop;

const IDLE_CHECK: Duration = Duration::from_secs(5);

impl Desktop {
    /// Nothing if the user cancels.
    pub fn back_up_as(&self, password: SecretText) -> Result<Option<BackupReport>> {
        let name = self.backup_file_name();
        self.back_up(password, || self.save_with("Save the backup", name, |path| Ok(path.to_owned())))
    }

    /// Nothing if the user cancels.
    pub fn choose_backup(&self) -> Result<Option<FileHandle>> {
        let path = self.dialog("Open a backup".to_owned(), AsyncFileDialog::pick_file)?;
        path.map(|path| self.admit_backup(&path)).transpose()
    }

    /// Never returns. The timer is here and not in the page, so that a page that hangs locks too.
    pub fn watch_idleness(&self) {
        let _ = self.note_input();
        loop {
            std::thread::sleep(IDLE_CHECK);
            if self.lock_if_idle() {
                // This fails only when the window has closed.
                let _ = self.app.emit("store-locked", ());
            }
        }
    }
}
