//! `due`.

use std::path::PathBuf;

use clap::Args;
use keyloupe_workbench::tokens::time::distance;
use keyloupe_workbench::tokens::words;
use keyloupe_workbench::{Result, Workbench};

use crate::terminal::{Status, Terminal};

#[derive(Debug, Args)]
pub struct Due {
    /// List what falls due later, too
    #[arg(long)]
    all: bool,
    /// Write all of it, later dates included, as an iCalendar file
    #[arg(long, value_name = "FILE")]
    ics: Option<PathBuf>,
}

impl Due {
    pub fn run(&self, workbench: &Workbench, terminal: &Terminal) -> Result<Status> {
        let all = workbench.list_due()?;
        if let Some(path) = &self.ics {
            terminal.confirm_replacing(path)?;
            workbench.export_calendar(&all, path)?;
            terminal.note(format!("Wrote {} to {}.", words::count(all.len(), "event"), path.display()));
        }
        let (shown, later): (Vec<_>, Vec<_>) = all.iter().partition(|due| due.pressing || self.all);
        // A name with a line break in it must not pass for another entry.
        let line = |text: &str| text.replace('\n', "\\n");
        let mut lines = Vec::new();
        for due in &shown {
            let when = due.at.map(|at| format!(" ({})", distance(at, workbench.now()))).unwrap_or_default();
            lines.push(format!("{}{when}\n  {}", line(&due.title), line(&due.detail)));
        }
        if shown.is_empty() {
            lines.push("Nothing is known to be due now.".to_owned());
        }
        if !later.is_empty() {
            lines.push(format!("--all lists {}.", words::count(later.len(), "later date")));
        }
        terminal.result(&shown, lines.join("\n"))
    }
}
