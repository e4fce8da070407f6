//! Rows of the `keys` table.

use std::sync::mpsc;
use std::thread;

use keyloupe_keys::{Fingerprint, KeyType, PublicKey};
use rusqlite::types::Type;
use rusqlite::{Connection, Params, Result, Row, params};

use super::unreadable;
use crate::{KeyId, KeyRecord, KeyState, Origin};

const COLUMNS: &str = "id, name, key_type, spki, has_secret, certificate, kid, origin, created_at, lineage, \
                       version, replaced_at, grace_until";

/// Rows that are handed to the second thread at once, and how many such batches may wait for it.
const BATCH: usize = 128;
const BATCHES_WAITING: usize = 4;

/// What `view` makes of each key, by name. One thread reads the rows while another parses their keys.
pub(crate) fn all_as<T: Send>(
    db: &Connection,
    mut view: impl FnMut(KeyRecord) -> T + Send,
) -> Result<Vec<T>> {
    // Not ordered here, since SQLite would copy every key's bytes in order to sort.
    let mut query = db.prepare_cached(&format!("SELECT {COLUMNS} FROM keys"))?;
    let mut rows = query.query_map([], Unparsed::read)?.peekable();
    let (sender, batches) = mpsc::sync_channel::<Vec<Result<Unparsed>>>(BATCHES_WAITING);
    let named = |row: Result<Unparsed>| row?.parse().map(|key| (key.name.clone(), view(key)));
    let mut keys = thread::scope(|scope| {
        let parser = scope.spawn(|| batches.into_iter().flatten().map(named).collect::<Result<Vec<_>>>());
        // The parser hangs up at the first row that is unreadable.
        while rows.peek().is_some() && sender.send(rows.by_ref().take(BATCH).collect()).is_ok() {}
        drop(sender);
        parser.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })?;
    keys.sort_by_cached_key(|(name, _)| (name.to_ascii_lowercase(), name.clone()));
    Ok(keys.into_iter().map(|(_, view)| view).collect())
}

pub(crate) fn in_grace(db: &Connection, now: i64) -> Result<Vec<KeyRecord>> {
    let replaced = select(db, "WHERE replaced_at IS NOT NULL", [])?;
    Ok(replaced.into_iter().filter(|key| key.state(now) == KeyState::Previous).collect())
}

pub(crate) fn shared_secrets(db: &Connection) -> Result<Vec<KeyRecord>> {
    select(db, "WHERE fingerprint IS NULL", [])
}

pub(crate) fn by_id(db: &Connection, id: KeyId) -> Result<Option<KeyRecord>> {
    Ok(select(db, "WHERE id = ?1", [id])?.pop())
}

pub(crate) fn by_name(db: &Connection, name: &str) -> Result<Option<KeyRecord>> {
    Ok(select(db, "WHERE name = ?1", [name])?.pop())
}

pub(crate) fn by_fingerprint(db: &Connection, fingerprint: Fingerprint) -> Result<Option<KeyRecord>> {
    Ok(select(db, "WHERE fingerprint = ?1", [fingerprint.to_string()])?.pop())
}

pub(crate) fn in_lineage(db: &Connection, lineage: KeyId) -> Result<Vec<KeyRecord>> {
    select(db, "WHERE lineage = ?1 ORDER BY version", [lineage])
}

/// Inserts a key, or updates the columns that can change.
pub(crate) fn save(db: &Connection, key: &KeyRecord) -> Result<()> {
    let sql = format!(
        "INSERT INTO keys ({COLUMNS}, fingerprint)
         VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14)
         ON CONFLICT (id) DO UPDATE
         SET name = ?2, has_secret = ?5, certificate = ?6, kid = ?7, replaced_at = ?12, grace_until = ?13"
    );
    let origin = match key.origin {
        Origin::Generated => "generated",
        Origin::Imported => "imported",
        Origin::Ceremony => "ceremony",
        Origin::Rehearsal => "rehearsal",
    };
    let values = params![
        key.id,
        key.name,
        key.key_type.id(),
        key.public_key.as_ref().map(PublicKey::spki_der),
        key.has_secret,
        key.certificate_der,
        key.kid,
        origin,
        key.created_at,
        key.lineage,
        key.version,
        key.replaced_at,
        key.grace_until,
        key.fingerprint().map(|fingerprint| fingerprint.to_string()),
    ];
    db.prepare_cached(&sql)?.execute(values).map(drop)
}

pub(crate) fn delete(db: &Connection, id: KeyId) -> Result<()> {
    db.execute("DELETE FROM meta WHERE name = 'backed_up/' || ?1", [id])?;
    db.execute("DELETE FROM keys WHERE id = ?1", [id]).map(drop)
}

/// Reads the SubjectPublicKeyInfo in a column.
pub(super) fn public_key(column: usize, der: &[u8]) -> Result<PublicKey> {
    PublicKey::from_spki_der(der).map_err(|cause| unreadable(column, Type::Blob, cause))
}

fn select(db: &Connection, clause: &str, params: impl Params) -> Result<Vec<KeyRecord>> {
    let mut query = db.prepare_cached(&format!("SELECT {COLUMNS} FROM keys {clause}"))?;
    query.query_map(params, |row| Unparsed::read(row)?.parse())?.collect()
}

/// A row whose public key is still bytes.
struct Unparsed {
    spki: Option<Vec<u8>>,
    rest: KeyRecord,
}

impl Unparsed {
    fn read(row: &Row<'_>) -> Result<Self> {
        let rest = KeyRecord {
            id: row.get(0)?,
            name: row.get(1)?,
            key_type: KeyType::Secret,
            public_key: None,
            has_secret: row.get(4)?,
            certificate_der: row.get(5)?,
            kid: row.get(6)?,
            origin: match row.get::<_, String>(7)?.as_str() {
                "generated" => Origin::Generated,
                "imported" => Origin::Imported,
                "ceremony" => Origin::Ceremony,
                "rehearsal" => Origin::Rehearsal,
                _ => return Err(unreadable(7, Type::Text, "unknown origin")),
            },
            created_at: row.get(8)?,
            lineage: row.get(9)?,
            version: row.get(10)?,
            replaced_at: row.get(11)?,
            grace_until: row.get(12)?,
        };
        Ok(Self { spki: row.get(3)?, rest })
    }

    /// The key itself says what type it is; that column is for people who read the table.
    fn parse(self) -> Result<KeyRecord> {
        let Some(der) = self.spki else { return Ok(self.rest) };
        let key = public_key(3, &der)?;
        Ok(KeyRecord { key_type: key.key_type(), public_key: Some(key), ..self.rest })
    }
}
