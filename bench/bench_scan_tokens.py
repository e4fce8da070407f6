"""Scanning distinct RS256 tokens, beside OpenSSL's bare verification and Node's jose."""

import json
import re

from measure import CORES, HERE, KEYLOUPE, medians, report, run, scratch, signed_log

COUNT = 50_000


def ours():
    seconds, printed = run(KEYLOUPE, "scan", log, "--key", key, "--json")
    assert json.loads(printed)["accepted"] == COUNT
    return COUNT / seconds


def openssl():
    printed = run("openssl", "speed", "-seconds", 1, "-multi", CORES, "rsa2048")[1]
    # Later versions add columns for encryption; verifications are the second rate in all.
    row = re.search(r"^rsa +2048 bits (.*)", printed, re.MULTILINE)[1]
    return [float(cell) for cell in row.split() if not cell.endswith("s")][1]


def jose():
    return float(run("node", HERE / "jose-verify.js", log, key)[1])


with scratch() as folder:
    log, key = signed_log(folder, COUNT)
    rate, *peers = medians(3, ours, openssl, jose)
    for name, peer, least in zip((f"openssl speed -multi {CORES}", "jose"), peers, (0.75, 2), strict=True):
        theirs = f"{name} {peer:,.0f}, so {rate / peer:.2f} times"
        report("RS256 tokens a second", f"{rate:,.0f}", theirs, f"at least {least}", rate >= least * peer)
