//! The Activity screen's dialog, and word of what the log missed.

use keyloupe_workbench::Result;
use keyloupe_workbench::activity::{ActivityFilter, ActivityFormat};
use tauri::Emitter;

use super::Desktop;

impl Desktop {
    /// The path that was written; nothing if the user cancels.
    pub fn export_activity_as(
        &self,
        filter: ActivityFilter,
        format: ActivityFormat,
    ) -> Result<Option<String>> {
        let name = if format == ActivityFormat::Csv { "activity.csv" } else { "activity.jsonl" };
        self.save_as("Export the activity", name.to_owned(), |path| {
            self.export_activity(filter, format, path).map(drop)
        })
    }

    /// Tells the page of actions that the log could not take.
    pub fn announce_unrecorded(&self) {
        for warning in self.take_unrecorded() {
            // This fails only when the window has closed.
            let _ = self.app.emit("unrecorded", warning);
        }
    }
}
