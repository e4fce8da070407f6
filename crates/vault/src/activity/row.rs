//! One entry of the log, and the hash that ties it to the one before.

use aws_lc_rs::digest::{Context, SHA256};
use rusqlite::{Connection, Result, Row, params};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// The version of an entry's hash, which is also the first thing hashed.
const FORMAT: &str = "keyloupe-activity/1";
/// What the first entry of a chain has for `previous`.
pub(super) const START: &str = "0000000000000000000000000000000000000000000000000000000000000000";
pub(super) const COLUMNS: &str = "chain, number, at, user, host, via, action, outcome, code, subject, keys, pod, login, detail, previous, hash";

/// Something that happened. It is stored in the clear. A fact that does not apply is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct ActivityEvent {
    /// When, by this computer's clock.
    pub at: i64,
    /// The operating system's user.
    pub user: String,
    /// The computer's name.
    pub host: String,
    /// Which program: `window`, `command_line` or `library`.
    pub via: String,
    /// What was done, such as `key.generate`.
    pub action: String,
    /// `done`, `refused`, `failed` or `unknown`.
    pub outcome: String,
    /// The error's code.
    pub code: String,
    /// The key, account or file that it was done to.
    pub subject: String,
    /// The fingerprints of the public keys concerned.
    pub keys: Vec<String>,
    /// The pod.
    pub pod: String,
    /// The account that the connection to the pod logs in as.
    pub login: String,
    /// What else is worth knowing.
    pub detail: String,
}

/// An event at its place in a chain.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct ActivityRow {
    /// How the hash is made.
    pub format: String,
    /// The chain's random id.
    pub chain: String,
    /// Its place there, from 1.
    pub number: i64,
    /// What happened.
    #[serde(flatten)]
    pub event: ActivityEvent,
    /// The hash of the entry before it.
    pub previous: String,
    /// The SHA-256 of all the above.
    pub hash: String,
}

impl ActivityRow {
    /// The entry that follows `last`, or that begins the chain.
    pub(super) fn after(chain: String, last: Option<(i64, String)>, event: ActivityEvent) -> Self {
        let (number, previous) = last.unwrap_or((0, START.to_owned()));
        let (format, number) = (FORMAT.to_owned(), number.saturating_add(1));
        let row = Self { format, chain, number, event, previous, hash: String::new() };
        Self { hash: row.computed_hash(), ..row }
    }

    pub(super) fn has_known_format(&self) -> bool {
        self.format == FORMAT
    }

    pub(super) fn matches_its_hash(&self) -> bool {
        self.hash == self.computed_hash()
    }

    /// Each field is a netstring, so that no text can pass from one field to the next.
    fn computed_hash(&self) -> String {
        let ActivityEvent { at, user, host, via, action, outcome, code, subject, keys, pod, login, detail } =
            &self.event;
        let (number, at, keys) = (self.number.to_string(), at.to_string(), keys.join(" "));
        let place = [&self.format, &self.chain, &number, &at];
        let facts = [user, host, via, action, outcome, code, subject, &keys, pod, login, detail];
        let mut hash = Context::new(&SHA256);
        for field in place.into_iter().chain(facts).chain([&self.previous]) {
            hash.update(format!("{}:{field},", field.len()).as_bytes());
        }
        hex::encode(hash.finish())
    }

    /// Reads a row that was selected with [`COLUMNS`].
    pub(super) fn read(row: &Row<'_>) -> Result<Self> {
        let keys: String = row.get(10)?;
        Ok(Self {
            format: FORMAT.to_owned(),
            chain: row.get(0)?,
            number: row.get(1)?,
            event: ActivityEvent {
                at: row.get(2)?,
                user: row.get(3)?,
                host: row.get(4)?,
                via: row.get(5)?,
                action: row.get(6)?,
                outcome: row.get(7)?,
                code: row.get(8)?,
                subject: row.get(9)?,
                keys: keys.split(' ').filter(|_| !keys.is_empty()).map(str::to_owned).collect(),
                pod: row.get(11)?,
                login: row.get(12)?,
                detail: row.get(13)?,
            },
            previous: row.get(14)?,
            hash: row.get(15)?,
        })
    }

    pub(super) fn insert<'a>(db: &Connection, rows: impl IntoIterator<Item = &'a Self>) -> Result<()> {
        let mut insert =
            db.prepare(&format!("INSERT INTO entries ({COLUMNS}) VALUES (?{})", ", ?".repeat(15)))?;
        for Self { chain, number, event, previous, hash, .. } in rows {
            let ActivityEvent {
                at,
                user,
                host,
                via,
                action,
                outcome,
                code,
                subject,
                keys,
                pod,
                login,
                detail,
            } = event;
            let keys = keys.join(" ");
            insert.execute(params![
                chain, number, at, user, host, via, action, outcome, code, subject, keys, pod, login, detail,
                previous, hash
            ])?;
        }
        Ok(())
    }
}
