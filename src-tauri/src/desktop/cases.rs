//! Removing saved cases on time, for as long as the window runs.

use std::sync::Arc;
use std::thread;
use std::time::Duration;

use super::Desktop;

/// The clock is read afresh each time, since one long sleep would not count the hours of a suspended computer.
const PAUSE: Duration = Duration::from_secs(5);

impl Desktop {
    /// Files and keys have a thread each, so that a keychain that hangs cannot keep a file past its time.
    pub fn watch_cases(self: &Arc<Self>) {
        // The list of cases tries too, and shows a failure.
        self.repeat(|desktop| drop(desktop.remove_expired_cases()));
        self.repeat(|desktop| desktop.remove_unused_case_keys());
    }

    fn repeat(self: &Arc<Self>, chore: fn(&Self)) {
        let desktop = Arc::clone(self);
        thread::spawn(move || {
            loop {
                chore(&desktop);
                thread::sleep(PAUSE);
            }
        });
    }
}
