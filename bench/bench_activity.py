"""Searching, verifying and adding to a log of 100,000 entries, beside Python recomputing its export."""

import json
import time

from measure import KEYLOUPE, medians, report, run, scratch
from support import activity

SIGN = [KEYLOUPE, "sign", "--secret", "s" * 32]


def in_python(path):
    start = time.perf_counter()
    with path.open() as lines:
        activity.heads(map(json.loads, lines))
    return time.perf_counter() - start


with scratch() as folder:
    run(*SIGN)
    (short,) = medians(21, lambda: run(*SIGN)[0])
    (last,) = json.loads(run(KEYLOUPE, "audit", "list", "--last", 1, "--json")[1])
    activity.lengthen(folder / "home", last, 100_000 - last["number"])
    run(KEYLOUPE, "audit", "export", "--out", folder / "log.jsonl")
    (long,) = medians(21, lambda: run(*SIGN)[0])
    listing, search, ours, theirs = medians(
        5,
        lambda: run(KEYLOUPE, "audit", "list", "--last", 50)[0],
        lambda: run(KEYLOUPE, "audit", "list", "--text", "bot-54321")[0],
        lambda: run(KEYLOUPE, "audit", "verify")[0],
        lambda: in_python(folder / "log.jsonl"),
    )

report(
    "Signing with 100,000 entries",
    f"{long * 1000:.0f} ms",
    f"with 20, {short * 1000:.0f} ms",
    "at most twice",
    long <= 2 * short,
)
report(
    "Searching them",
    f"{search * 1000:.0f} ms",
    f"listing {listing * 1000:.0f} ms",
    "at most 200 ms",
    search <= 0.2,
)
report("Verifying them", f"{ours:.2f} s", f"Python {theirs:.2f} s", "at most 2 s", ours <= 2)
