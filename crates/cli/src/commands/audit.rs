//! `audit list`, `audit verify` and `audit export`.

use std::path::PathBuf;

use clap::{Args, Subcommand};
use keyloupe_workbench::activity::{
    ActivityEntry, ActivityFilter, ActivityFormat, ActivityKind, ActivityOutcome, ActivityVerdict,
};
use keyloupe_workbench::tokens::time::{self, TimeZone};
use keyloupe_workbench::{Result, Workbench, Zone};
use serde_json::json;

use crate::key_flags::variant;
use crate::terminal::{Status, Terminal, table};

#[derive(Debug, Subcommand)]
pub enum Audit {
    /// List what was done, oldest first
    List {
        #[command(flatten)]
        filter: Filter,
        /// Only the newest N
        #[arg(long, value_name = "N")]
        last: Option<usize>,
    },
    /// Recompute the hash chain. Exits with 1 if it is broken
    Verify,
    /// Write the log to a file
    Export {
        #[command(flatten)]
        filter: Filter,
        /// csv, or jsonl, from which the chain can be recomputed; by default csv for a .csv file
        #[arg(long, value_parser = ["csv", "jsonl"], hide_possible_values = true)]
        format: Option<String>,
        /// The file to write
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
    },
}

#[derive(Debug, Args)]
pub struct Filter {
    /// Words that must all occur in an entry, such as a name or a fingerprint
    #[arg(long, value_name = "WORDS")]
    text: Option<String>,
    /// key, export, signature, pod or store
    #[arg(long, value_parser = variant::<ActivityKind>)]
    kind: Option<ActivityKind>,
    /// done, refused, failed or unknown
    #[arg(long, value_parser = variant::<ActivityOutcome>)]
    outcome: Option<ActivityOutcome>,
    /// The earliest moment: a date in UTC, epoch seconds, or a distance such as -7d
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    since: Option<String>,
    /// The latest moment, likewise
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    until: Option<String>,
}

impl Audit {
    pub fn run(&self, workbench: &Workbench, terminal: &Terminal) -> Result<Status> {
        match self {
            Self::List { filter, last } => {
                let mut ids = workbench.find_activity(filter.read())?;
                ids.truncate(last.unwrap_or(usize::MAX));
                ids.reverse();
                let entries = workbench.activity_entries(ids)?;
                let text = if entries.is_empty() {
                    "No entries.".to_owned()
                } else {
                    table(entries.iter().map(cells))
                };
                terminal.result(&entries, text)
            }
            Self::Verify => {
                let verdict = workbench.verify_activity()?;
                terminal.result(&verdict, describe(&verdict))?;
                Ok(if verdict.whole { Status::Done } else { Status::Rejected })
            }
            Self::Export { filter, format, out } => {
                let is_csv = match format {
                    Some(format) => format == "csv",
                    None => out.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("csv")),
                };
                let format = if is_csv { ActivityFormat::Csv } else { ActivityFormat::JsonLines };
                terminal.confirm_replacing(out)?;
                let entries = workbench.export_activity(filter.read(), format, out)?;
                let (out, noun) = (out.display().to_string(), if entries == 1 { "entry" } else { "entries" });
                terminal.result(
                    &json!({ "out": out, "entries": entries }),
                    format!("Wrote {entries} {noun} to {out}."),
                )
            }
        }
    }
}

impl Filter {
    fn read(&self) -> ActivityFilter {
        let (text, since, until) =
            (self.text.clone().unwrap_or_default(), self.since.clone(), self.until.clone());
        ActivityFilter { text, kind: self.kind, outcome: self.outcome, since, until, zone: Zone::Utc }
    }
}

fn cells(entry: &ActivityEntry) -> [String; 7] {
    let event = &entry.row.event;
    let joined =
        |parts: &[&str]| parts.iter().copied().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("; ");
    let keys: Vec<String> = event.keys.iter().map(|key| key.chars().take(16).collect()).collect();
    [
        entry.row.number.to_string(),
        time::date(event.at, &TimeZone::UTC),
        format!("{}@{}", event.user, event.host),
        event.action.clone(),
        event.outcome.clone(),
        event.subject.clone(),
        joined(&[&event.code, &event.pod, &event.detail, &keys.join(" ")]),
    ]
}

fn describe(verdict: &ActivityVerdict) -> String {
    let mut lines = vec![format!("{}. {}", verdict.headline, verdict.summary)];
    lines.extend(verdict.breaks.iter().map(|fault| match &fault.chain {
        Some(chain) => format!("  Chain {chain}: {}", fault.message),
        None => format!("  {}", fault.message),
    }));
    lines.extend(verdict.chains.iter().map(|chain| {
        format!("Chain {} of {} ends at entry {}, hash {}", chain.chain, chain.host, chain.last, chain.head)
    }));
    lines.join("\n")
}
