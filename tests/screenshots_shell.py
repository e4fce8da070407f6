"""The palette, a ticket with the address of its keys, and reminders."""

import time
from contextlib import closing

import jwt

from support.endpoints import Scripted


def visit_shell(window, cli, shot):
    for name, grace in [("mailer", "5h"), ("partner-api", "14d")]:
        cli("key", "generate", name, "--type", "p256")
        cli("key", "rotate", name, "--grace", grace, "--yes")
    window.restart()
    window.sees("grace period", within="Reminder")
    with closing(Scripted()) as issuer:
        token = jwt.encode({"sub": "orders", "exp": int(time.time()) + 600}, "s" * 32)
        window.paste(f"Since this morning we get 401 for\n{token}\n\nOur keys: {issuer.url}/jwks.json")
        window.sees("Fetch from")
        shot("ticket")
    window.keys("ctrl+k")
    window.sees("Esc to close")
    shot("palette")
    window.keys("p", "a")
    window.sees("Key ·")
    shot("palette-search")
    window.keys("Escape", "ctrl+d")
    window.sees("Later")
    shot("due")
