//! Rows of the `pods` table.

use rusqlite::{Connection, OptionalExtension, Params, Result, params};

use crate::{PodId, PodRecord};

pub(crate) fn all(db: &Connection) -> Result<Vec<PodRecord>> {
    select(db, "ORDER BY name COLLATE NOCASE, name", [])
}

pub(crate) fn by_id(db: &Connection, id: PodId) -> Result<Option<PodRecord>> {
    Ok(select(db, "WHERE id = ?1", [id])?.pop())
}

pub(crate) fn by_name(db: &Connection, name: &str) -> Result<Option<PodRecord>> {
    Ok(select(db, "WHERE name = ?1", [name])?.pop())
}

/// Inserts or updates a pod, leaving its secret alone.
pub(crate) fn save(db: &Connection, pod: &PodRecord) -> Result<()> {
    let sql = "INSERT INTO pods (id, name, settings, admin_key) VALUES (?1, ?2, ?3, ?4)
               ON CONFLICT (id) DO UPDATE SET name = ?2, settings = ?3, admin_key = ?4";
    db.execute(sql, params![pod.id, pod.name, pod.settings_json, pod.admin_key]).map(drop)
}

pub(crate) fn delete(db: &Connection, id: PodId) -> Result<()> {
    db.execute("DELETE FROM pods WHERE id = ?1", [id]).map(drop)
}

/// The name of the store entry that holds the pod's secret.
pub(crate) fn secret_entry(db: &Connection, id: PodId) -> Result<Option<String>> {
    let entry = db.query_row("SELECT secret_entry FROM pods WHERE id = ?1", [id], |row| row.get(0));
    Ok(entry.optional()?.flatten())
}

pub(crate) fn set_secret_entry(db: &Connection, id: PodId, entry: Option<&str>) -> Result<()> {
    db.execute("UPDATE pods SET secret_entry = ?2 WHERE id = ?1", params![id, entry]).map(drop)
}

fn select(db: &Connection, clause: &str, params: impl Params) -> Result<Vec<PodRecord>> {
    let sql = format!("SELECT id, name, settings, admin_key, secret_entry IS NOT NULL FROM pods {clause}");
    db.prepare_cached(&sql)?
        .query_map(params, |row| {
            Ok(PodRecord {
                id: row.get(0)?,
                name: row.get(1)?,
                settings_json: row.get(2)?,
                admin_key: row.get(3)?,
                has_secret: row.get(4)?,
            })
        })?
        .collect()
}
