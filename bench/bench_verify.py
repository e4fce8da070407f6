"""One verification, from the start of the process to its exit, beside jwt-cli."""

import re

from measure import KEYLOUPE, TARGET, medians, report, run, scratch, signed_log

with scratch() as folder:
    log, key = signed_log(folder, 1)
    token = re.search(r"eyJ[\w.-]+", log.read_text())[0]
    ours, jwt = medians(
        300,
        lambda: run(KEYLOUPE, "verify", token, "--key", key, "--at", 1_800_000_001)[0],
        lambda: run(
            TARGET / "bench/bin/jwt", "decode", token, "--secret", f"@{key}", "--alg", "RS256", "--ignore-exp"
        )[0],
    )
    theirs = f"jwt-cli {1000 * jwt:.2f} ms, so {ours / jwt:.2f} times"
    report("One verify, median of 300", f"{1000 * ours:.2f} ms", theirs, "at most 1.5", ours <= 1.5 * jwt)
