"""From a keystroke in a token to the frame with the new verdict, under a pasted RSA-4096 key."""

import statistics

from measure import KEYLOUPE, percentile_95, report, run
from support.window import BACKSPACE
from windows import account, open_window

with account() as (folder, env), open_window(env) as window:
    run("openssl", "genrsa", "-out", folder / "key.pem", 4096)
    token = run(KEYLOUPE, "sign", "--key", folder / "key.pem", "--sub", "report-bot", "--exp", "+1d")[1]
    window.fill("Token", token.strip())
    window.fill("Key or secret", run("openssl", "pkey", "-in", folder / "key.pem", "-pubout")[1])
    window.sees("Accepted", within="Verdict")
    waits = window.time_keys("Token", [BACKSPACE, token.strip()[-1]] * 100, changes="Verdict")
    window.sees("Accepted", within="Verdict")

slow, usual = percentile_95(waits), f"median {statistics.median(waits):.0f} ms"
report("Keystroke to verdict, 95th percentile of 200", f"{slow:.0f} ms", usual, "under 30 ms", slow < 30)
