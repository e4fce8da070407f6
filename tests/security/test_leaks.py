"""Rules 1 and 8: a day's work in the window and on the command line, then a search for its secrets."""

import base64
import json
import secrets as random
import shutil
import ssl
import urllib.request
from contextlib import ExitStack, closing
from pathlib import Path
from types import SimpleNamespace

import pytest

from support import openssl
from support.endpoints import Reply, Scripted
from support.leaks import Secrets, private_parts
from support.programs import Cli, eventually, peer
from support.servers import PracticePod

CLIENT_SECRET, API_KEY, IMPORTED, PASSPHRASE, OTHER_SESSION = (random.token_urlsafe(30) for _ in range(5))
SHOWN_ONCE = [{"hook.v1"}, {"hook"}]


def relay_to(pod, sessions):
    """Stands before the pod, to learn the session tokens that it hands out."""
    trust = urllib.request.HTTPSHandler(context=ssl.create_default_context(cafile=pod.ca))
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), trust)

    def relay(asked):
        request = urllib.request.Request(
            pod.url + asked.path, asked.body.encode() or None, dict(asked.headers)
        )
        try:
            reply = opener.open(request, timeout=60)
        except urllib.error.HTTPError as refusal:
            reply = refusal
        body = reply.read()
        if asked.path.endswith("/authenticate") and reply.status == 200:
            sessions.append(json.loads(body)["token"])
        return Reply(body, reply.status, {"Content-Type": "application/json"})

    return relay


def echo(request):
    """A careless server, which repeats the credentials that it was sent."""
    said = f"{request.headers['Authorization']} {request.headers['X-Key']}"
    body = {"error": f"Refused: {said}", "sessionToken": OTHER_SESSION}
    return Reply(body, 401, {"WWW-Authenticate": f'Bearer error_description="{said}"'})


def on_the_command_line(cli, pod, server, files):
    cli("key", "generate", "made", "--type", "rsa2048")
    cli("key", "generate", "shared", "--type", "secret")
    cli("--json", "key", "rotate", "shared")
    cli("key", "import", "admin", pod.key("key-admin"))
    cli("key", "import", "given", "--secret", f"b64:{base64.b64encode(IMPORTED.encode()).decode()}")
    cli("key", "inspect", pod.key("key-admin"))
    cli("pod", "add", "Staging", "--url", server.url, "--username", "key-admin", "--stored", "admin")
    cli("--json", "pod", "login", "Staging")
    cli("pod", "rotate", "Staging", "polls", "--yes")
    client = ["--client-id", "reports", "--client-secret", CLIENT_SECRET]
    cli("endpoint", "add", "issuer", "--url", f"{server.url}/token", *client)
    cli("endpoint", "add", "api", "--url", f"{server.url}/echo", "-H", f"X-Key: {API_KEY}", "--as", "bearer")
    cli("--json", "endpoint", "list")
    # The backup lies among what is searched.
    backup, password = Path(cli.env["HOME"]) / "all.age", ["--password-file", "-"]
    cli("--json", "backup", "--out", backup, *password, stdin=PASSPHRASE.encode())
    cli("--json", "restore", backup, *password, stdin=PASSPHRASE.encode())
    cli("--json", "doctor")

    # These two exist to print a token, so they are not among the output that is searched.
    asked_for = Cli(cli.env)
    token = server.replies["/token"] = asked_for.token(
        "--stored", "admin", "--profile", "symphony-bot", "--sub", "key-admin"
    )
    assert asked_for("fetch", "issuer").out.strip() == token
    (files / "app.log").write_text(f"Authorization: Bearer {token}\n")
    cli("verify", token, "--stored", "admin", "--report")
    cli("scan", files / "app.log", "--stored", "admin", "--lines")
    cli("send", token, "--url", server.url, "--as", "pod-login")
    cli("send", token, "--endpoint", "api", status=1)
    cli("fetch", "--url", f"{server.url}/echo", *client, status=1)

    # A credential in the place of a name.
    key = pod.key("key-admin").read_text()
    for slip in (
        ["verify", token, token],
        ["--json", "verify", token, token],
        ["verify", token, "--key", token],
        ["verify", token, "--profile", token],
        ["verify", token, "--at", token],
        ["verify", token, "--url", token],
        ["verify", token, f"--key={key}"],
        ["verify", token, f"--stored={key}"],
        ["key", "import", "slip", key],
        ["pod", "login", token],
        ["scan", token],
        ["key", "generate", token, "--type", "unknown"],
        ["key", "import", token, files / "app.log"],
        ["pod", "add", token, "--url", server.url, "--username", "key-admin", "--stored", "none"],
    ):
        assert cli(*slip, status=None).status != 0
    return token


def in_the_window(window, server, files):
    window.click("Keys")
    window.click("Generate…")
    window.press("Name", "hook")
    window.choose("Type", "Shared secret")
    window.click("Generate")
    window.sees("shown only this once")
    window.click("Close")
    window.click("Rotate…")
    window.click("Rotate")
    window.sees("shown only this once")
    window.click("Close")
    window.drop(openssl.generate(files / "dropped.pem"))
    window.click("Import")
    window.sees("Imported “dropped”")
    window.click("Export for the bot…")
    window.answer_file_dialog("Export the key", files / "bot.pem")
    window.sees("privateKey:")
    window.click("Close")
    window.click("Sign with it")
    window.click("Sign and open in Inspect")
    window.sees("Accepted", within="Verdict")
    token = window.value("Token")

    window.click("Pods")
    window.click("Log in")
    window.click("fx-quotes")
    window.click("Rotate…")
    window.click("Rotate")
    window.sees("step 4 of 5")

    window.click("Inspect")
    window.click("Send it…")
    window.choose("Saved endpoint", "api")
    window.click("Copy as curl")
    window.sees("cleared from the clipboard")
    assert API_KEY in window.clipboard()
    window.invoke("identify_clipboard")
    window.click(f"Send to 127.0.0.1:{server.port}")
    window.sees("Refused:")
    window.click("Close")
    window.click("Fetch a token…")
    window.choose("Saved endpoint", "issuer")
    window.click("Fetch and inspect")
    window.sees("key-admin")
    list(window.visit_every_screen())
    window.drop(Path(window.env["HOME"]) / "all.age")
    window.fill("Password of the backup", PASSPHRASE)
    window.click("Show what will change")
    window.sees("Nothing in this backup is missing")
    window.click("Close")

    # What a page that had been taken over would ask for.
    for _, key, *_ in window.invoke("key_table")["result"]["rows"]:
        for form in ("pkcs8", "pkcs1", "bot", "private-jwk", "secret", "jwk", "jwks"):
            window.invoke("public_text", request={"key": key, "format": form})
    return token


@pytest.fixture(scope="module")
def day(cli, window, folder, fresh_pod_folder, tmp_path_factory):
    files, sessions = tmp_path_factory.mktemp("files"), []
    with ExitStack() as stack:
        pod = stack.enter_context(
            closing(PracticePod(shutil.copytree(fresh_pod_folder, files / "pod"), cli.env))
        )
        server = stack.enter_context(closing(Scripted()))
        server.replies = {"*": relay_to(pod, sessions), "/echo": echo}
        signed = [on_the_command_line(cli, pod, server, files), in_the_window(window, server, files)]
        without_keychain = {"KEYLOUPE_HOME": str(folder / "second"), "KEYLOUPE_PASSPHRASE": PASSPHRASE}
        Cli({**cli.env, **without_keychain})("key", "import", "admin", pod.key("key-admin"))

    secrets, tokens = Secrets(), Secrets()
    keys = [key["name"] for key in cli.json("key", "list")]
    for number, name in enumerate(keys):
        cli("key", "export", name, "--format", "private-jwk", "--out", files / f"{number}.jwk")
        secrets.add(name, *private_parts(json.loads((files / f"{number}.jwk").read_text())))
    assert len(cli.json("audit", "list")) > 30
    cli("audit", "export", "--out", folder / "activity.csv")
    assert len(keys) == 10 and len(sessions) >= 4
    secrets.add("a session", *sessions, OTHER_SESSION)
    secrets.add("an endpoint's credentials", CLIENT_SECRET, API_KEY)
    secrets.add("the passphrase", PASSPHRASE)
    tokens.add("a token", *(token.split(".")[2] for token in signed))
    return SimpleNamespace(secrets=secrets, tokens=tokens, files=files, sessions=sessions, keys=keys)


def test_the_search_finds_what_is_there(day, keychain):
    bot = day.files / "bot.pem"
    for form in (["-outform", "DER"], ["-traditional"], ["-text", "-noout"]):
        assert day.secrets.found_in(peer("openssl", "pkey", "-in", bot, *form)) == {"dropped"}
    assert day.secrets.found_in(json.dumps(bot.read_text()).encode("utf-16")) == {"dropped"}
    assert day.secrets.found_in(str(list(day.sessions[0].encode()))) == {"a session"}
    assert not day.secrets.found_in(openssl.public_pem(bot))
    assert {name for name, _ in day.secrets.found_under(day.files)} >= set(day.keys)
    assert day.secrets.found_in(keychain.entries()) >= set(day.keys)
    assert day.tokens.found_in((day.files / "app.log").read_text())


def test_rule_1_stored_keys_and_sessions_do_not_enter_the_webview(day, window):
    assert [found for reply in window.replies() if (found := day.secrets.found_in(reply))] == SHOWN_ONCE
    assert any("dropped.pem" in reply for reply in window.replies()), "events are recorded too"
    assert {path.stat().st_mode & 0o777 for path in (day.files / "bot.pem", day.files / "0.jwk")} == {0o600}


def test_rule_8_no_secret_or_whole_token_is_in_output_or_on_disk(day, cli, window, folder):
    for result in cli.results:
        printed = result.raw + result.err.encode()
        assert not day.secrets.found_in(printed) | day.tokens.found_in(printed), result
    failures = "".join(reply for reply in window.replies() if reply.startswith('{"code":'))
    assert failures and not day.tokens.found_in(failures)

    # Both data folders, the home folder with the webview's storage and caches, and what the window printed.
    planted, value = Secrets(), random.token_urlsafe(30)
    planted.add("planted", value)
    window.script("localStorage.planted = arguments[0]", value)
    eventually(
        lambda: planted.found_under(folder), lambda: "the webview's storage to be among what is searched"
    )
    window.restart()
    assert not day.secrets.found_under(folder) | day.tokens.found_under(folder)
