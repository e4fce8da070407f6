"""Stored keys, against OpenSSL."""

import json
import os
import sqlite3
from contextlib import closing
from hashlib import sha256

import pytest

from support import openssl
from support.programs import peer


@pytest.mark.parametrize("options", [[], ["-traditional"]])
def test_a_key_from_genrsa_imports_once(cli, tmp_path, options):
    key = tmp_path / "key.pem"
    key.write_bytes(peer("openssl", "genrsa", *options, 2048))
    assert cli.json("key", "import", "bot", key)["spki_sha256"] == openssl.fingerprint(key)
    again = cli.error("key", "import", "other", key, status=1)
    assert again["code"] == "key.duplicate" and "bot" in again["message"]


@pytest.mark.parametrize("kind", ["rsa4096", "rsa3072", "rsa2048", "p256", "p384", "p521", "ed25519"])
def test_openssl_reads_our_exports(cli, tmp_path, kind):
    fingerprint = cli.json("key", "generate", "bot", "--type", kind)["spki_sha256"]
    (tmp_path / "public").write_text(cli("key", "export", "bot", "--format", "public-pem").out)
    assert openssl.fingerprint(tmp_path / "public", "-pubin") == fingerprint
    for form in ["pkcs8", "pkcs1"] if kind.startswith("rsa") else ["pkcs8"]:
        cli("key", "export", "bot", "--format", form, "--out", tmp_path / form)
        assert b"valid" in peer("openssl", "pkey", "-check", "-noout", "-in", tmp_path / form)
        assert openssl.fingerprint(tmp_path / form) == fingerprint
        assert (tmp_path / form).stat().st_mode & 0o777 == 0o600


def test_a_private_key_goes_only_to_a_file_and_replaces_none_unasked(cli, tmp_path):
    cli("key", "generate", "bot", "--type", "p256")
    export = ["key", "export", "bot", "--format", "pkcs8"]
    assert cli.error(*export, status=2)["code"] == "key.needs_file"
    (tmp_path / "taken").write_text("another key")
    assert cli.error(*export, "--out", tmp_path / "taken", status=1)["code"] == "confirmation.needed"
    assert (tmp_path / "taken").read_text() == "another key"
    cli(*export, "--out", tmp_path / "taken", "--yes")
    assert (tmp_path / "taken").stat().st_mode & 0o777 == 0o600


def test_a_private_key_completes_its_public_half(cli, tmp_path):
    key = openssl.generate(tmp_path / "key.pem")
    cli("key", "import", "bot", "-", stdin=openssl.public_pem(key).encode())
    assert cli.error("sign", "--stored", "bot", status=3)["code"] == "key.not_private"
    assert cli.json("key", "import", "other", key)["name"] == "bot"
    assert cli.json("verify", cli.token("--stored", "bot"), "--key", key)["verdict"] == "accepted"


@pytest.mark.parametrize("kind", ["p256", "secret"])
def test_a_rotated_key_is_previous_and_then_retired(cli, kind):
    cli("key", "generate", "bot", "--type", kind)
    token = cli.token("--stored", "bot")
    cli("key", "rotate", "bot", "--grace", "1h")
    assert {key["name"]: key["state"] for key in cli.json("key", "list")} == {
        "bot": "active",
        "bot.v1": "previous",
    }
    assert "key.previous" in cli("verify", token, "--stored", "bot", "--json").codes
    assert "key.retired" in cli("verify", token, "--stored", "bot", "--at", "+61m", "--json", status=1).codes


def test_a_key_set_holds_the_current_and_previous_key(cli):
    cli("key", "generate", "bot", "--type", "ed25519")
    cli("key", "rotate", "bot")
    assert len(json.loads(cli("key", "export", "bot", "--format", "jwks").out)["keys"]) == 2
    cli("key", "retire", "bot.v1")
    (only,) = cli.json("key", "export", "bot", "--format", "jwks")["keys"]
    assert "d" not in only


def test_another_stored_key_names_the_signer_and_accepts_nothing(cli):
    for name in ("one", "two"):
        cli("key", "generate", name, "--type", "p256")
    token = cli.token("--stored", "two")
    assert "“two”" in cli.json("verify", token, "--any-stored")["signer"]["name"]
    assert "key.other_signer" in cli("verify", token, "--stored", "one", "--json", status=1).codes


def test_deleting_needs_a_yes(cli):
    cli("key", "generate", "bot", "--type", "p256")
    assert cli.error("key", "delete", "bot", status=1)["code"] == "confirmation.needed"
    assert len(cli.json("key", "list")) == 1
    cli("key", "delete", "bot", "--yes")
    assert cli.json("key", "list") == []


def test_hundreds_of_keys_are_listed_by_name_and_an_unreadable_one_is_reported(cli):
    cli("key", "generate", "model", "--type", "ed25519")
    names = [f"{'Bot' if number % 2 else 'bot'}-{number:04}" for number in range(1500)]
    with closing(sqlite3.connect(f"{cli.env['KEYLOUPE_HOME']}/index.sqlite", isolation_level=None)) as index:
        model = index.execute("SELECT * FROM keys").fetchone()
        for name in reversed(names):
            own_id, spki = os.urandom(16).hex(), model[3][:-32] + os.urandom(32)
            row = own_id, name, model[2], spki, sha256(spki).hexdigest(), *model[5:10], own_id, *model[11:]
            index.execute(f"INSERT INTO keys VALUES ({', '.join('?' * len(row))})", row)
        assert [key["name"] for key in cli.json("key", "list")] == [*names, "model"]

        # The row that is read last, and then one that is read first.
        for name in (names[0], names[-1]):
            index.execute("UPDATE keys SET spki = x'00' WHERE name = ?", [name])
            assert cli.error("key", "list", status=3)["code"] == "index.damaged"
