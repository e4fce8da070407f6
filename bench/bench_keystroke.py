"""From a keystroke in a token to the new verdict, under a pasted RSA-4096 key."""

from measure import KEYLOUPE, report, run
from support.window import RIGHT
from windows import account, open_window

with account() as (folder, env), open_window(env) as window:
    run("openssl", "genrsa", "-out", folder / "key.pem", 4096)
    token = run(KEYLOUPE, "sign", "--key", folder / "key.pem", "--sub", "report-bot", "--exp", "+1d")[1]
    window.fill("Token", token.strip())
    window.fill("Key or secret", run("openssl", "pkey", "-in", folder / "key.pem", "-pubout")[1])
    window.sees("Accepted", within="Verdict")
    window.press("Token", RIGHT)
    changed, frame = window.time_keys(["BackSpace", token.strip()[-1]] * 50, changes="Verdict")
    window.sees("Accepted", within="Verdict")

drawn = f"the next frame begins at {frame:.0f} ms"
report(
    "Keystroke to verdict, 95th percentile of 100", f"{changed:.0f} ms", drawn, "under 30 ms", changed < 30
)
