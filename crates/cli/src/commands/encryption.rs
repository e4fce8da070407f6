//! `decrypt` and `encrypt`.

use std::path::Path;

use clap::Args;
use keyloupe_workbench::sign::Encryption;
use keyloupe_workbench::{Result, Workbench};
use serde_json::json;

use super::sign;
use crate::key_flags::{self, KeyFlags};
use crate::report;
use crate::terminal::{Status, Terminal};

#[derive(Debug, Args)]
pub struct Decrypt {
    /// A JWE, or text with one in it; @FILE; or standard input when absent
    token: Option<String>,
    #[command(flatten)]
    key: KeyFlags,
}

#[derive(Debug, Args)]
pub struct Encrypt {
    #[command(flatten)]
    key: KeyFlags,
    /// The key algorithm; by default what fits the key
    #[arg(long)]
    alg: Option<String>,
    /// The cipher
    #[arg(long)]
    enc: Option<String>,
    /// The key id for the header
    #[arg(long, allow_hyphen_values = true)]
    kid: Option<String>,
    /// More headers: a JSON object or @FILE
    #[arg(long, value_name = "JSON")]
    header: Option<String>,
    /// Compress the data first
    #[arg(long)]
    zip: bool,
}

impl Decrypt {
    pub fn run(&self, workbench: &Workbench, terminal: &Terminal) -> Result<Status> {
        let text = key_flags::text(workbench, self.token.as_deref().unwrap_or("-"))?;
        let opened = workbench.decrypt(&text, &self.key.source(workbench)?)?;
        if !opened.warnings.is_empty() {
            terminal.note(report::findings(&opened.warnings).trim_end());
        }
        let bytes: &[u8] = &opened.plaintext;
        if !terminal.json && !terminal.is_screen() {
            return terminal.bytes(bytes);
        }
        let value = json!({ "plaintext": str::from_utf8(bytes).ok(), "hex": hex::encode(bytes), "findings": opened.warnings });
        terminal.result(&value, String::from_utf8_lossy(bytes))
    }
}

impl Encrypt {
    pub fn run(&self, workbench: &Workbench, terminal: &Terminal) -> Result<Status> {
        let encryption = Encryption {
            to: self.key.required(workbench)?,
            algorithm: self.alg.clone(),
            cipher: self.enc.clone(),
            zip: self.zip,
            header: sign::object(workbench, "header", &self.header, &[("kid", &self.kid)])?
                .to_json()
                .compact(),
        };
        sign::print(
            terminal,
            workbench.encrypt_data(key_flags::file(workbench, Path::new("-"))?, encryption)?,
        )
    }
}
