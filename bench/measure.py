"""What the benchmarks share. Each is a script beside this one, whose name starts with bench_."""

import os
import statistics
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

HERE = Path(__file__).resolve().parent
TARGET = HERE.parent / os.environ.get("CARGO_TARGET_DIR", "target")
KEYLOUPE = TARGET / "release" / "keyloupe"
CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()


@contextmanager
def scratch():
    """A folder on the build's disk, which is also the data folder's parent, so no real key is touched."""
    with tempfile.TemporaryDirectory(dir=TARGET) as folder:
        os.environ.update(KEYLOUPE_HOME=f"{folder}/home", KEYLOUPE_PASSPHRASE="benchmark")
        yield Path(folder)


def run(*command, status=0):
    """The seconds from start to exit, and what was printed."""
    start = time.perf_counter()
    done = subprocess.run(list(map(str, command)), capture_output=True, close_fds=False)
    seconds = time.perf_counter() - start
    assert done.returncode == status, (command, done.returncode, done.stderr)
    return seconds, done.stdout.decode()


def medians(rounds, *measures):
    """Takes the measures in turn, so that a slow spell of the machine falls on all alike."""
    results = [[measure() for measure in measures] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*results, strict=True)]


def percentile_95(values):
    return statistics.quantiles(values, n=20)[-1]


def signed_log(folder, count):
    """A log of distinct RS256 tokens, one a line, and the 2048-bit public key of them all."""
    run("node", HERE / "make-log.js", folder, count)
    return folder / "tokens.log", folder / "public.pem"


def report(what, ours, theirs, target, holds):
    print(f"{'holds ' if holds else 'MISSED'}  {what}: {ours}; {theirs}. Target: {target}.", flush=True)
