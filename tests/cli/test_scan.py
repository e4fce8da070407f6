"""`scan`: what it finds, which clock it uses, and that it agrees with `verify`."""

import csv
import gzip
import json
import time
from datetime import UTC, datetime

import jwt
import pytest

from support.programs import ROOT

SECRET, T = "s" * 32, 1_700_000_000


def hs(**claims):
    return jwt.encode(claims, SECRET)


def iso(moment):
    return datetime.fromtimestamp(moment, UTC).isoformat()


def rows(cli, *arguments, **options):
    return [
        json.loads(line)
        for line in cli("scan", "--lines", *arguments, status=None, **options).out.splitlines()
    ]


@pytest.fixture
def log(tmp_path):
    def write(lines, name="app.log"):
        (tmp_path / name).write_text("".join(f"{line}\n" for line in lines))
        return tmp_path / name

    return write


def test_scan_gives_exactly_the_verdicts_and_codes_of_verify(cli, tmp_path):
    compared = 0
    for line in (ROOT / "crates/tokens/tests/tokens/tokens.jsonl").read_text().splitlines():
        case = json.loads(line)
        options = [
            f"--{name}={case[name]}" for name in ("at", "secret", "profile", "iss", "aud") if name in case
        ]
        if "key" in case:
            (tmp_path / "key").write_text(case["key"])
            options += ["--key", tmp_path / "key"]
        # A log has a token on one line, and text that is no token is not counted.
        if (
            case["token"].strip().count("\n")
            or "eyJ" not in case["token"]
            or " " in case["token"].split("eyJ", 1)[1].strip()
        ):
            continue
        report = cli("--json", "verify", *options, stdin=case["token"].encode(), status=None)
        found = rows(cli, *options, stdin=f"{case['token']}\n".encode() * 2)
        assert [(row["verdict"], row["codes"]) for row in found] == [
            (report.json["verdict"], report.codes)
        ] * 2, case["id"]
        compared += 1
    assert compared > 70


def test_results_are_grouped_and_in_order_over_many_blocks(cli, log, signer, stranger):
    tokens = [
        signer.token(sub="good", iss="a", exp=T + 9000),
        signer.token(sub="late", iss="a", exp=T - 1),
        stranger.token(sub="other", iss="b", exp=T + 9000),
    ]
    lines = [
        f"{iso(T + n)} {'.' * 900} {tokens[n // 10 % 3] if n % 10 == 0 else 'nothing'}" for n in range(3000)
    ]
    summary = cli.json("scan", log(lines), "--key", signer.path, status=1)
    assert [summary[name] for name in ("lines", "tokens", "accepted", "rejected", "unverified")] == [
        3000,
        300,
        100,
        200,
        0,
    ]
    assert summary["causes"] == {"time.expired": 100, "signature.wrong_key": 100}
    sizes = {way: sorted(group["tokens"] for group in it["listed"]) for way, it in summary["groups"].items()}
    assert sizes == {"cause": [100, 100], "subject": [100] * 3, "issuer": [100, 200], "key": [100, 200]}
    assert sum(bar["rejected"] for bar in summary["chart"]["bars"]) == 200
    assert [(row["line"], row["at"]) for row in rows(cli, log(lines))] == [
        (n + 1, T + n) for n in range(0, 3000, 10)
    ]
    assert "eyJ" not in json.dumps(summary)


def test_each_token_is_judged_by_its_lines_clock(cli, log):
    token = hs(iat=T, exp=T + 60)
    stamps = [
        iso(T + 5),
        "2023-11-14 22:13:25,120",
        "[14/Nov/2023:23:13:25 +0100]",
        f'{{"ts":{T + 5}000,',
        "none",
    ]
    path = log(f"{stamp} {token}" for stamp in stamps)
    found = rows(cli, path, "--secret", SECRET)
    assert [row["clock"] for row in found] == ["iso8601", "zoneless", "common_log", "epoch", "now"]
    assert [row["verdict"] for row in found] == ["accepted"] * 4 + ["rejected"]
    assert "1 judged at the chosen moment" in cli("scan", path, "--secret", SECRET, "--at", T).out
    assert cli.json("scan", path, "--secret", SECRET, "--ignore-line-times", status=1)["rejected"] == 5


@pytest.mark.parametrize("indent", [None, 2])
def test_a_har_entry_is_judged_at_its_own_time(cli, tmp_path, indent):
    def entry(n):
        token = hs(iat=T + 100 * n + 2, exp=T + 100 * n + 60, jti=str(n))
        issued = {"content": {"text": json.dumps({"token": token, "padding": '}]"\\' * 9000})}}
        used = {"url": f"https://example.com/?t={token}", "queryString": [{"name": "t", "value": token}]}
        yield {"request": {}, "response": issued, "startedDateTime": iso(T + 100 * n), "time": 2500}
        yield {"request": used, "response": {}, "startedDateTime": iso(T + 100 * n + 5), "time": 1}

    har = {"log": {"version": "1.2", "entries": [it for n in range(20) for it in entry(n)]}}
    (tmp_path / "a.har").write_text(json.dumps(har, indent=indent))
    summary = cli.json("scan", tmp_path / "a.har", "--secret", SECRET, "--masked", tmp_path / "b.har")
    assert (summary["accepted"], summary["repeated_jti"]["count"]) == (40, 0)
    assert [clock["clock"] for clock in summary["clocks"]] == ["har"]
    masked = (tmp_path / "b.har").read_text()
    assert "eyJ" not in masked and len(json.loads(masked)["log"]["entries"]) == 40


def test_gzip_utf16_binary_and_endless_lines_are_read(cli):
    line = f"é {hs(sub='a')}\n"
    streams = [
        gzip.compress(line.encode()) * 2,
        (line * 2).encode("utf-16"),
        b"\xff\x00\x80" + line.encode() + line.encode("latin-1").strip(),
        line.encode()[:-1] + b" x" * (5 << 20) + f" {hs(sub='b')}".encode(),
    ]
    for stream in streams:
        assert cli.json("scan", "-", "--secret", SECRET, stdin=stream)["accepted"] == 2


def test_what_cannot_be_read_is_named(cli, log, tmp_path):
    cut = gzip.compress("".join(f"{hs(sub=str(n))}\n" for n in range(2000)).encode())[:-9000]
    summary = cli.json("scan", "--secret", SECRET, stdin=cut, status=3)
    assert 0 < summary["accepted"] < 2000 and len(summary["unread"]) == 1
    assert cli.error("scan", stdin=b"PK\x03\x04....", status=3)["code"] == "scan.packed"
    for path in (tmp_path, tmp_path / "none"):
        assert cli.error("scan", path, status=3)["code"] == "file.unreadable"
    assert (
        cli.error("scan", log(["x"]), "--masked", tmp_path / "app.log", status=2)["code"]
        == "scan.overwrites_log"
    )
    assert cli.json("scan", stdin=b"")["tokens"] == 0


def test_a_jti_used_twice_is_flagged_across_files(cli, log):
    first = log([hs(iss="a", jti="1"), hs(iss="b", jti="1"), hs(iss="a", jti="2")], "a.log")
    second = log(["", hs(iss="a", jti="1"), hs(iss="a", jti="2", sub="x")], "b.log")
    listed = cli.json("scan", first, second, "--secret", SECRET)["repeated_jti"]["listed"]
    assert [(it["jti"], it["first"], it["second"], it["different_tokens"]) for it in listed] == [
        ("1", "a.log:1", "b.log:2", False),
        ("2", "a.log:3", "b.log:3", True),
    ]


def test_it_says_who_still_signs_with_a_previous_key(cli, log):
    cli("key", "generate", "bots", "--type", "p256")
    old = {name: cli.token("--stored", "bots", "--sub", name) for name in ("stuck", "mixed", "moved")}
    cli("key", "rotate", "bots")
    new = {name: cli.token("--stored", "bots", "--sub", name) for name in ("mixed", "moved", "fresh")}
    order = [old["moved"], new["moved"], new["mixed"], old["mixed"], old["stuck"], new["fresh"]]
    path = log(f"{int(time.time()) + 1 + n} {token}" for n, token in enumerate(order))
    summary = cli.json("scan", path, "--stored", "bots")
    assert summary["causes"]["key.previous"] == 3
    assert [(it["subject"], it["tone"]) for it in summary["previous_keys"]] == [
        ("mixed", "warning"),
        ("stuck", "bad"),
        ("moved", "good"),
    ]


def test_each_bot_is_checked_against_its_own_keys_on_the_pod(cli, log, pod):
    cli("pod", "add", "acme", "--config", pod.config)
    tokens = [
        cli.token("--key", pod.key("report-bot-previous"), "--sub", sub) for sub in ("report-bot", "nobody")
    ]
    summary = cli.json("scan", log(tokens * 2), "--pod", "acme", status=3)
    assert (summary["accepted"], summary["unverified"]) == (2, 2)
    assert [(it["subject"], it["still_in_use"]) for it in summary["previous_keys"]] == [("report-bot", True)]


def test_an_address_is_asked_once_and_once_more_for_a_new_kid(cli, log, endpoint, signer, stranger):
    endpoint.replies["/"] = lambda _: {"keys": [signer.jwk("a"), stranger.jwk("b")][: len(endpoint.seen)]}
    path = log([signer.token("a"), stranger.token("b")] * 20)
    assert cli.json("scan", path, "--url", endpoint.url)["accepted"] == 40
    assert len(endpoint.seen) == 2
    assert (
        cli.error("scan", path, "--url", f"{endpoint.url}/gone.json", status=3)["code"] == "remote.not_found"
    )


def test_exports_hold_no_token_and_no_formula(cli, log, tmp_path):
    token = hs(sub='=HYPERLINK("x"),\n\u202e')
    path, table, masked = (
        log([f"a {token} b", f"c {token[:60]}...{token[-9:]} d"]),
        tmp_path / "t.csv",
        tmp_path / "m.gz",
    )
    printed = cli("scan", path, "--lines", "--csv", table, "--masked", masked, status=1).out
    first, second = csv.DictReader(table.open())
    assert first["sub"].startswith("'=HYPERLINK") and "token.truncated" in second["codes"]
    assert gzip.decompress(masked.read_bytes()).decode() == (
        f"a [masked-token-{first['digest']}] b\nc [masked-token-{second['digest']}] d\n"
    )
    assert all(text.isascii() and "eyJ" not in text for text in (printed, table.read_text()))
    assert table.stat().st_mode & 0o777 == 0o600


def test_a_cap_is_reported_where_it_is_reached(cli, log):
    summary = cli.json("scan", log(hs(sub=str(n)) for n in range(10_002)), "--secret", SECRET)
    assert summary["accepted"] == 10_002
    assert [cap.split(": ")[0] for cap in summary["caps"]] == ["From app.log:10001 on"]
