"""Memory and time on a 1 GB log and on a tenth of it. Every line has a token with a new jti and subject,
which fills all that a scan remembers. They are HS256, since signing so many with RSA would take an hour."""

import base64
import hmac
import json
import os
import subprocess
import sys
import time

from measure import KEYLOUPE, report, scratch

SECRET = "s" * 32
LINE_BYTES = 500


def part(data):
    return base64.urlsafe_b64encode(data).rstrip(b"=")


def line(number, header=part(b'{"alg":"HS256"}')):  # noqa: B008
    at = 1_800_000_000 + number
    signed = header + b"." + part(b'{"iss":"a","sub":"u%d","jti":"%d","exp":%d}' % (number, number, at + 60))
    signature = part(hmac.digest(SECRET.encode(), signed, "sha256"))
    return (b"%d token=%s.%s " % (at, signed, signature)).ljust(LINE_BYTES - 1, b"x") + b"\n"


def scan(log, size):
    with log.open("wb") as file:
        file.writelines(map(line, range(size // LINE_BYTES)))
        os.fsync(file)
    start = time.perf_counter()
    process = subprocess.Popen(
        [KEYLOUPE, "scan", log, "--secret", SECRET, "--json"],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )
    printed, (*_, usage) = process.stdout.read(), os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    assert json.loads(printed)["accepted"] == size // LINE_BYTES
    return seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


with scratch() as folder:
    (short, small), (long, large) = scan(folder / "a.log", 10**8), scan(folder / "a.log", 10**9)
    report("Memory for 1 GB", f"{large:.0f} MB", f"for 100 MB {small:.0f} MB", "under 150 MB", large < 150)
    theirs = f"for 100 MB {short:.2f} s, so {long / short:.1f} times"
    report("Time for 1 GB", f"{long:.2f} s", theirs, "about 10 (at most 12.5)", long <= 12.5 * short)
