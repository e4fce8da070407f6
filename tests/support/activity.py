"""The activity log's chain, as docs/activity.md describes it, with hashlib alone."""

import hashlib
import sqlite3
from contextlib import closing

HASHED = "format chain number at user host via action outcome code subject keys pod login detail previous"
START = "0" * 64


def hash_of(entry):
    fields = {**entry, "keys": " ".join(entry["keys"])}
    texts = [str(fields[name]).encode() for name in HASHED.split()]
    return hashlib.sha256(b"".join(b"%d:%s," % (len(text), text) for text in texts)).hexdigest()


def heads(entries):
    """The number and hash at which each chain ends. Fails unless every link holds."""
    ends = {}
    for entry in entries:
        number, previous = ends.get(entry["chain"], (0, START))
        assert (entry["number"], entry["previous"], entry["hash"]) == (number + 1, previous, hash_of(entry))
        ends[entry["chain"]] = (entry["number"], entry["hash"])
    return ends


def edit(home, sql, *values):
    with closing(sqlite3.connect(f"{home}/activity.sqlite")) as log, log:
        log.execute(sql, values)


def lengthen(home, last, count):
    """Continues a chain by `count` copies of its last entry, about bot-1, bot-2 and so on."""
    columns = [*HASHED.split()[1:], "hash"]

    def rows(entry):
        for number in range(1, count + 1):
            entry = {**entry, "number": entry["number"] + 1, "previous": entry["hash"]}
            entry["subject"] = f"bot-{number}"
            entry["hash"] = hash_of(entry)
            yield [" ".join(entry[name]) if name == "keys" else entry[name] for name in columns]

    with closing(sqlite3.connect(f"{home}/activity.sqlite")) as log, log:
        marks = ", ".join("?" * len(columns))
        log.executemany(f"INSERT INTO entries ({', '.join(columns)}) VALUES ({marks})", rows(last))
