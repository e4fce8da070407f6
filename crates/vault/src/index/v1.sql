-- Facts about the folder itself, apart from settings so that no setting can overwrite them.
CREATE TABLE meta (
    name  TEXT PRIMARY KEY,
    value TEXT NOT NULL
) STRICT;

CREATE TABLE settings (
    name  TEXT PRIMARY KEY,
    value TEXT NOT NULL
) STRICT;

-- A shared secret has neither spki nor fingerprint: any hash of it would let a guess be tested.
CREATE TABLE keys (
    id          TEXT PRIMARY KEY,
    name        TEXT NOT NULL UNIQUE,
    key_type    TEXT NOT NULL,
    spki        BLOB,
    fingerprint TEXT UNIQUE,
    has_secret  INTEGER NOT NULL,
    certificate BLOB,
    kid         TEXT,
    origin      TEXT NOT NULL,
    created_at  INTEGER NOT NULL,
    lineage     TEXT NOT NULL,
    version     INTEGER NOT NULL,
    replaced_at INTEGER,
    grace_until INTEGER
) STRICT;
CREATE INDEX keys_by_lineage ON keys (lineage, version);

CREATE TABLE pods (
    id           TEXT PRIMARY KEY,
    name         TEXT NOT NULL UNIQUE,
    settings     TEXT NOT NULL,
    admin_key    TEXT REFERENCES keys (id) ON DELETE SET NULL,
    secret_entry TEXT
) STRICT;

CREATE TABLE endpoints (
    id         TEXT PRIMARY KEY,
    name       TEXT NOT NULL UNIQUE,
    settings   TEXT NOT NULL,
    has_secret INTEGER NOT NULL
) STRICT;

CREATE TABLE sightings (
    pod         TEXT NOT NULL,
    account_id  INTEGER NOT NULL,
    username    TEXT NOT NULL,
    fingerprint TEXT NOT NULL,
    spki        BLOB NOT NULL,
    slot        TEXT NOT NULL,
    expires_at  INTEGER,
    first_seen  INTEGER NOT NULL,
    last_seen   INTEGER NOT NULL,
    ended_at    INTEGER,
    PRIMARY KEY (pod, account_id, fingerprint)
) STRICT;
CREATE INDEX sightings_by_fingerprint ON sightings (fingerprint);

CREATE TABLE journals (
    pod        TEXT NOT NULL,
    account_id INTEGER NOT NULL,
    body       TEXT NOT NULL,
    PRIMARY KEY (pod, account_id)
) STRICT;
