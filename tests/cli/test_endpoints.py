"""`send`, `fetch` and `endpoint`."""

import itertools
import json
import time
from email.utils import formatdate
from pathlib import Path

import jwt

from support.endpoints import Reply, Signer
from support.programs import peer

SECRET = "s" * 32
TOKEN = jwt.encode({"sub": "a", "jti": "once"}, SECRET)


def test_a_token_goes_to_each_place(cli, endpoint):
    endpoint.replies["*"] = "fine"

    def sent(path, *options):
        assert (
            f"To 127.0.0.1:{endpoint.port}" in cli("send", TOKEN, "--url", endpoint.url + path, *options).err
        )
        return endpoint.seen[-1]

    assert sent("/").headers["Authorization"] == f"Bearer {TOKEN}"
    assert sent("/", "--as", "header:X-Jwt").headers["X-Jwt"] == TOKEN
    request = sent("/", "--as", "field:auth.jwt", "--body", '{"id": 9007199254740993}')
    assert (request.method, json.loads(request.body)) == (
        "POST",
        {"id": 9007199254740993, "auth": {"jwt": TOKEN}},
    )
    assert sent("/", "--as", "form:assertion", "--body", "a=1", "-X", "put").body == f"a=1&assertion={TOKEN}"
    assert sent("/q?a=1", "--as", "query:t").path == f"/q?a=1&t={TOKEN}"
    assert sent("/v/{token}/x", "--as", "path").path == f"/v/{TOKEN}/x"
    for wrong in (["--as", "path"], ["--as", "header:a b"], ["-H", "no colon"], ["-X", "FETCH"]):
        cli("send", TOKEN, "--url", endpoint.url, *wrong, status=2)
    assert len(endpoint.seen) == 6


def test_the_wdk_presets_say_what_they_do_first(cli, endpoint):
    endpoint.replies["*"] = Reply(status=204)
    webhook = ["send", "opaque-token", "--url", f"{endpoint.url}/bot/wdk/v1", "--as", "wdk-webhook:my flow"]
    assert "runs the workflow" in cli.error(*webhook, status=1)["message"]
    assert endpoint.seen == []
    cli(*webhook, "--yes")
    cli("send", "manager", "--url", endpoint.url, "--as", "wdk-secret:db", "--body", 'p"w', "--yes")
    run, store = endpoint.seen
    assert (run.method, run.path) == ("POST", "/bot/wdk/v1/workflows/my%20flow/execute")
    assert (run.headers["X-Workflow-Token"], store.headers["X-Management-Token"]) == (
        "opaque-token",
        "manager",
    )
    assert (store.path, json.loads(store.body)) == (
        "/wdk/v1/workflows/secrets",
        {"key": "db", "secret": 'p"w'},
    )


def test_the_pods_login_is_a_preset_and_its_session_stays_hidden(cli, pod, signer):
    login = ["--url", pod.url, "--as", "pod-login", "--truststore", pod.ca]
    claims, key = (
        ["--profile", "symphony-bot", "--sub", "report-bot"],
        ["--key", pod.key("report-bot-previous")],
    )
    sent = cli.json("send", cli.token(*key, *claims), *login, *key)
    assert sent["agreement"]["agrees"] and json.loads(sent["body"])["token"] == "[hidden]"
    sent = cli.json("send", cli.token("--key", signer.path, *claims), *login, "--key", signer.path, status=1)
    assert (sent["status"], sent["verdict"], sent["agreement"]["agrees"]) == (401, "accepted", False)


def test_a_disagreement_says_what_remains_possible(cli, endpoint):
    challenge = {"WWW-Authenticate": 'Bearer error="invalid_token"'}
    endpoint.replies = {"/no": Reply(f"bad {TOKEN} \x1b[2J", 401, challenge), "/yes": "ok"}
    result = cli("send", TOKEN, "--url", f"{endpoint.url}/no", "--secret", SECRET, status=1)
    assert all(
        words in result.out for words in ("replay", "revoked", "another key", challenge["WWW-Authenticate"])
    )
    assert "spends it" in result.err and TOKEN not in result.out and "\x1b" not in result.out
    sent = cli.json("send", TOKEN, "--url", f"{endpoint.url}/yes", "--secret", "x" * 32)
    assert (sent["server"], sent["verdict"], sent["agreement"]["agrees"]) == ("accepted", "rejected", False)
    assert (
        "only once. Sending spends it"
        in cli("send", TOKEN, "--url", f"{endpoint.url}/yes", "--profile", "kore").err
    )


def test_the_token_is_judged_on_the_servers_clock(cli, endpoint):
    endpoint.replies["/"] = Reply("jwt expired", 401, {"Date": formatdate(time.time() + 7200, usegmt=True)})
    token = jwt.encode({"exp": int(time.time()) + 600}, SECRET)
    result = cli("--json", "send", token, "--url", endpoint.url, "--secret", SECRET, status=1)
    assert {"time.expired", "time.clock_skew"} <= set(result.codes)
    assert result.json["agreement"]["agrees"] and result.json["explanation"]["breach"] == "broken"
    assert result.json["timeline"]["lanes"][-1]["marks"][0]["at"] == result.json["server_time"]


def test_an_answer_that_is_no_verdict_is_not_taken_for_one(cli, endpoint):
    endpoint.replies = {
        "/moved": Reply(status=307, headers={"Location": "/elsewhere"}),
        "/login": "<html><input type=password>",
        "/down": Reply(status=502),
    }
    for path in (*endpoint.replies, "/gone"):
        assert cli.json("send", TOKEN, "--url", endpoint.url + path, status=3)["server"] == "unclear"
    assert "/elsewhere" not in endpoint.paths


def test_curl_makes_the_same_request_whatever_is_in_it(cli, endpoint):
    endpoint.replies["*"] = "ok"
    awkward = 'it\'s $HOME `id` $(id) \\ "é" !1'
    request = [TOKEN, "--url", f"{endpoint.url}/[1-2]?a='&b={{c,d}}", "-H", "X-Note: it's $HOME"]
    request += ["--body", f"a={awkward}\nmore"]
    peer("sh", "-c", cli("send", *request, "--curl").out, env=cli.env)
    cli("send", *request)
    curl, ours = (
        [it.method, it.path, it.body, *map(it.headers.get, ("Authorization", "X-Note", "Content-Type"))]
        for it in endpoint.seen
    )
    assert curl == ours
    cli("send", TOKEN, "--url", endpoint.url, "--body", "\x1b[201~", "--curl", status=2)
    plain = cli.error("send", TOKEN, "--url", "http://example.invalid", "--curl", status=3)
    assert plain["code"] == "remote.plain_http"


def test_a_token_is_fetched_in_each_form(cli, endpoint):
    for body in (
        f"{TOKEN}\r\n",
        f'"{TOKEN}"',
        {"token": TOKEN},
        {"signed_jwt": TOKEN},
        {"access_token": TOKEN},
    ):
        endpoint.replies["/"] = body
        assert cli("fetch", "--url", endpoint.url).out == f"{TOKEN}\n"
    failures = [
        (Reply({"jwt": TOKEN}), "fetch.no_token"),
        (Reply("try later"), "fetch.no_token"),
        (Reply("<html><title>Log in</title>"), "remote.login_page"),
        (Reply(status=405), "fetch.wrong_method"),
        (Reply(status=302, headers={"Location": "/other"}), "remote.redirect"),
    ]
    for endpoint.replies["/"], code in failures:
        error = cli.error("fetch", "--url", endpoint.url, status=3)
        assert error["code"] == code and TOKEN not in error["message"]


def test_client_credentials_work_with_a_real_server(cli, openid):
    def fetch(client, secret, *options):
        return [
            "fetch",
            "--url",
            f"{openid.url}/token",
            "--client-id",
            client,
            "--client-secret",
            secret,
            *options,
        ]

    for request in (
        fetch("reports", openid.secret),
        fetch("posting", openid.secret, "--credentials-in-body"),
    ):
        token = cli(*request, "--scope", "read").raw
        assert cli.json("verify", "--url", openid.url, stdin=token)["claims"]["scope"] == "read"
    assert "invalid_client" in cli.error(*fetch("reports", "wrong"), status=1)["message"]


def test_saved_endpoints_keep_their_credentials_in_the_store(cli, env, openid, endpoint):
    client = ["--client-id", "reports", "--client-secret", openid.secret]
    cli("endpoint", "add", "issuer", "--url", f"{openid.url}/token", *client, "--key-url", openid.url)
    api = ["--url", f"{endpoint.url}/?key=query-key", "-H", "X-Key: header-key", "--as", "header:X-Jwt"]
    cli("endpoint", "add", "api", *api)
    assert cli.error("endpoint", "add", "api", *api, status=1)["code"] == "endpoint.name_taken"
    stored = b"".join(path.read_bytes() for path in Path(env["KEYLOUPE_HOME"]).iterdir() if path.is_file())
    stored += cli("--json", "endpoint", "list").raw
    assert not any(secret.encode() in stored for secret in (openid.secret, "query-key", "header-key"))

    assert cli.json("endpoint", "test", "issuer")["ok"]
    endpoint.replies["/"] = "ok"
    cli("send", "--endpoint", "api", stdin=cli("fetch", "issuer").raw)
    assert (endpoint.seen[0].path, endpoint.seen[0].headers["X-Key"]) == ("/?key=query-key", "header-key")
    cli("endpoint", "remove", "api", "--yes")
    assert [it["name"] for it in cli.json("endpoint", "list")] == ["issuer"]


def failed_steps(cli, endpoint, profile, status):
    urls = ["--url", f"{endpoint.url}/token", "--key-url", f"{endpoint.url}/key"]
    test = cli.json("endpoint", "test", *urls, "--profile", profile, status=status)
    return [step["name"] for step in test["steps"] if not step["ok"]]


def test_an_integration_is_held_to_the_profiles_content_types(cli, endpoint, signer, stranger):
    claims = {"iss": "app", "iat": int(time.time()), "exp": int(time.time()) + 300}
    endpoint.replies = {
        "/token": Reply(signer.token(**claims), headers={"Content-Type": "application/jwt"}),
        "/key": Reply(signer.pem, headers={"Content-Type": "Text/Plain; charset=utf-8"}),
    }
    assert failed_steps(cli, endpoint, "dynamics-omnichannel", 0) == []
    endpoint.replies = {"/token": {"token": signer.token(**claims)}, "/key": stranger.path.read_text()}
    everything = ["Token endpoint", "Token content type", "Key endpoint", "Key content type", "Token"]
    assert failed_steps(cli, endpoint, "dynamics-omnichannel", 1) == everything
    endpoint.replies = {}
    assert failed_steps(cli, endpoint, "dynamics-omnichannel", 3) == ["Token endpoint", "Key endpoint"]


def test_an_integration_must_not_repeat_a_jti(cli, endpoint, tmp_path):
    signer, now, as_json = Signer(tmp_path / "key"), int(time.time()), {"Content-Type": "application/json"}
    endpoint.replies["/key"] = Reply({"keys": [signer.jwk("a")]}, headers=as_json)
    for ids, failed in ((itertools.count(), []), (itertools.repeat(7), ["Second token"])):
        endpoint.replies["/token"] = lambda _, ids=ids: Reply(
            {"signed_jwt": signer.token("a", iat=now, exp=now + 600, jti=str(next(ids)))}, headers=as_json
        )
        assert failed_steps(cli, endpoint, "askthisguy", len(failed)) == failed
    assert endpoint.seen[0].method == "POST"
