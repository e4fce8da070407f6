"""The part of screenshots.py that shows Logs, and fetching and sending a token."""

import time
from contextlib import closing
from pathlib import Path

from support.endpoints import OpenIdServer, Reply, Scripted


def write_log(cli, path):
    now = int(time.time())

    def token(sub, life):
        return cli.token(
            "--stored", "fleet", "--sub", sub, "--claims", f'{{"exp": {now + life}, "jti": "{sub}-{life}"}}'
        )

    cli("key", "generate", "fleet", "--type", "p256")
    old, moved = token("polls", 9000), token("reports", 9000)
    cli("key", "rotate", "fleet")
    tokens = [old, token("reports", 9001), token("alerts", 2000), token("alerts", 9000)[:-20]]
    lines = [f"{now} {moved}\n"] + [f"{now + 60 + n * n // 70} {tokens[n % 7 % 4]}\n" for n in range(500)]
    path.write_text("".join(lines))


def visit_live(window, cli, take):
    log = Path(cli.env["HOME"]) / "gateway.log"
    write_log(cli, log)
    window.resize(1280, 800)
    window.click("Logs")
    take("logs-empty")
    window.click("My keys")
    window.drop(log)
    window.click("It has expired")
    take("logs")
    window.resize(900, 600)
    take("small-logs")

    with closing(OpenIdServer()) as openid, closing(Scripted()) as api:
        api.replies["/me"] = Reply(
            {"error": "invalid_token"}, 401, {"WWW-Authenticate": 'Bearer realm="api"'}
        )
        window.click("Inspect")
        window.choose("Rules", "General JWT")
        window.click("Fetch a token…")
        window.click("OAuth 2 client credentials")
        window.fill("Token URL", f"{openid.url}/token")
        window.fill("Client id", "reports")
        window.fill("Client secret", openid.secret)
        window.fill("Its key's URL", openid.url)
        take("small-fetch")
        window.click("Test my integration")
        window.sees("Every check passed")
        take("small-integration")
        window.click("Inspect the token")
        window.click("What was fetched")
        take("small-key-url")
        window.click("Send it…")
        window.fill("Address", f"{api.url}/me")
        window.sees("spends it")
        take("small-send")
        window.click(f"Send to 127.0.0.1:{api.port}")
        window.sees("What remains possible")
        take("small-answer")
