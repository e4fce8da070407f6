//! The folder's own facts, and the application's settings.

use rusqlite::types::Type;
use rusqlite::{Connection, OptionalExtension, Result};

use super::unreadable;
use crate::StoreKind;

pub(crate) fn namespace(db: &Connection) -> Result<String> {
    db.query_row("SELECT value FROM meta WHERE name = 'namespace'", [], |row| row.get(0))
}

pub(super) fn set_namespace(db: &Connection, namespace: &str) -> Result<()> {
    db.execute("INSERT INTO meta VALUES ('namespace', ?1)", [namespace]).map(drop)
}

pub(crate) fn store_kind(db: &Connection) -> Result<Option<StoreKind>> {
    let text: Option<String> =
        db.query_row("SELECT value FROM meta WHERE name = 'store'", [], |row| row.get(0)).optional()?;
    text.map(|text| {
        let known = [StoreKind::Keychain, StoreKind::Passphrase, StoreKind::Memory];
        known
            .into_iter()
            .find(|kind| kind.id() == text)
            .ok_or_else(|| unreadable(0, Type::Text, "unknown store"))
    })
    .transpose()
}

pub(crate) fn set_store_kind(db: &Connection, kind: StoreKind) -> Result<()> {
    db.execute("INSERT OR REPLACE INTO meta VALUES ('store', ?1)", [kind.id()]).map(drop)
}

/// How many keys and pods have something in the secret store.
pub(crate) fn count_secrets(db: &Connection) -> Result<i64> {
    let sql = "SELECT (SELECT count(*) FROM keys WHERE has_secret) + (SELECT count(secret_entry) FROM pods)
               + (SELECT count(*) FROM endpoints WHERE has_secret)";
    db.query_row(sql, [], |row| row.get(0))
}

pub(crate) fn setting(db: &Connection, name: &str) -> Result<Option<String>> {
    db.query_row("SELECT value FROM settings WHERE name = ?1", [name], |row| row.get(0)).optional()
}

pub(crate) fn set_setting(db: &Connection, name: &str, value: &str) -> Result<()> {
    db.execute("INSERT OR REPLACE INTO settings VALUES (?1, ?2)", [name, value]).map(drop)
}
