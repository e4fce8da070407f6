//! Rows of the `endpoints` table.

use rusqlite::{Connection, Result, params};

use crate::{EndpointId, EndpointRecord};

pub(crate) fn all(db: &Connection) -> Result<Vec<EndpointRecord>> {
    db.prepare_cached(
        "SELECT id, name, settings, has_secret FROM endpoints ORDER BY name COLLATE NOCASE, name",
    )?
    .query_map([], |row| {
        Ok(EndpointRecord {
            id: row.get(0)?,
            name: row.get(1)?,
            settings_json: row.get(2)?,
            has_secret: row.get(3)?,
        })
    })?
    .collect()
}

pub(crate) fn insert(db: &Connection, endpoint: &EndpointRecord) -> Result<()> {
    let sql = "INSERT INTO endpoints (id, name, settings, has_secret) VALUES (?1, ?2, ?3, ?4)";
    db.execute(sql, params![endpoint.id, endpoint.name, endpoint.settings_json, endpoint.has_secret])
        .map(drop)
}

pub(crate) fn delete(db: &Connection, id: EndpointId) -> Result<()> {
    db.execute("DELETE FROM endpoints WHERE id = ?1", [id]).map(drop)
}
