"""Scanning text with no tokens, beside grep."""

import json
import random

from measure import KEYLOUPE, medians, report, run, scratch

# Some of these words hold the letters that a token can start with.
WORDS = (
    "request served key keyId=7 new framework they session GET /v1/items status=200 user cache miss".split()
)

with scratch() as folder:
    rng, log = random.Random(1), folder / "text.log"
    lines = (
        f"2027-01-15T08:00:{n % 60:02}Z INFO {' '.join(rng.choices(WORDS, k=12))}\n" for n in range(50_000)
    )
    piece = "".join(lines).encode()
    with log.open("wb") as file:
        file.writelines([piece] * (500_000_000 // len(piece)))

    def ours():
        seconds, printed = run(KEYLOUPE, "scan", log, "--json")
        assert json.loads(printed)["tokens"] == 0
        return seconds

    seconds, grep = medians(5, ours, lambda: run("grep", "-c", "eyJ", log, status=1)[0])
    theirs = f"grep -c {grep:.3f} s, so {seconds / grep:.2f} times"
    report("500 MB without tokens", f"{seconds:.3f} s", theirs, "at most 3", seconds <= 3 * grep)
