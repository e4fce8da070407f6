"""Generating an RSA-4096 key, beside OpenSSL. Ours is the whole command, which also unlocks the passphrase
store and saves the key."""

import itertools

from measure import KEYLOUPE, medians, report, run, scratch

with scratch():
    names = (f"key-{number}" for number in itertools.count())
    ours, openssl = medians(
        31,
        lambda: run(KEYLOUPE, "key", "generate", next(names), "--type", "rsa4096")[0],
        lambda: run("openssl", "genrsa", 4096)[0],
    )
    theirs = f"openssl genrsa {openssl:.2f} s, so {ours / openssl:.2f} times"
    report("RSA-4096, median of 31", f"{ours:.2f} s", theirs, "at most 0.5", ours <= openssl / 2)
