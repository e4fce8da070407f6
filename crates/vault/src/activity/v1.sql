-- The chain that new entries join, and the place that it was begun in.
CREATE TABLE own (
    only  INTEGER PRIMARY KEY CHECK (only = 1),
    chain TEXT NOT NULL,
    place TEXT NOT NULL
) STRICT;

-- The hash covers every column but the id, so nothing that is shown or filtered on can change unnoticed.
CREATE TABLE entries (
    id       INTEGER PRIMARY KEY,
    chain    TEXT NOT NULL,
    number   INTEGER NOT NULL,
    at       INTEGER NOT NULL,
    user     TEXT NOT NULL,
    host     TEXT NOT NULL,
    via      TEXT NOT NULL,
    action   TEXT NOT NULL,
    outcome  TEXT NOT NULL,
    code     TEXT NOT NULL,
    subject  TEXT NOT NULL,
    keys     TEXT NOT NULL,
    pod      TEXT NOT NULL,
    login    TEXT NOT NULL,
    detail   TEXT NOT NULL,
    previous TEXT NOT NULL,
    hash     TEXT NOT NULL,
    UNIQUE (chain, number)
) STRICT;
CREATE INDEX entries_by_time ON entries (at);
