//! The command tree, one file a branch.

mod key;
mod pod;
mod profiles;
mod scan;
mod sign;
mod tour;
mod verify;

use clap::Subcommand;
use keyloupe_workbench::{Result, Workbench};

use crate::terminal::{Status, Terminal};

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Show what a token holds, without checking its signature
    Decode(verify::Decode),
    /// Check a token, and say why it is rejected
    Verify(verify::Verify),
    /// Make a token
    Sign(sign::Sign),
    /// Check every token in logs, HAR files or a stream
    Scan(scan::Scan),
    /// List the services whose rules are known
    Profiles,
    /// Generate, import, rotate and export keys
    #[command(subcommand)]
    Key(key::Key),
    /// Log in to a Symphony pod and change its accounts' keys
    Pod(pod::Pod),
    /// Walk through a key rotation on the practice pod, with a throwaway store
    Tour,
}

impl Command {
    pub fn run(&self, workbench: &Workbench, terminal: &Terminal) -> Result<Status> {
        match self {
            Self::Decode(command) => command.run(workbench, terminal),
            Self::Verify(command) => command.run(workbench, terminal),
            Self::Sign(command) => command.run(workbench, terminal),
            Self::Scan(command) => command.run(workbench, terminal),
            Self::Profiles => profiles::run(workbench, terminal),
            Self::Key(command) => command.run(workbench, terminal),
            Self::Pod(command) => command.run(workbench, terminal),
            Self::Tour => tour::run(terminal),
        }
    }
}
