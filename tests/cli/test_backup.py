"""Backups, with age and OpenSSL as the other readers."""

import json

import pytest

from support import age, openssl
from support.programs import Cli, peer

PASSWORD = "fünf random words"


@pytest.fixture
def password(tmp_path):
    (tmp_path / "password").write_bytes(f"\ufeff{PASSWORD}\r\n".encode())
    return ["--password-file", tmp_path / "password"]


def elsewhere(env, tmp_path, **extra):
    return Cli({**env, "KEYLOUPE_HOME": str(tmp_path / "elsewhere"), **extra})


def test_a_backup_opens_without_keyloupe_and_one_made_by_age_restores(cli, env, password, tmp_path):
    key, out, plain = openssl.generate(tmp_path / "key.pem"), tmp_path / "all.age", tmp_path / "all.json"
    cli("key", "import", "bot", key)
    assert cli.json("key", "list")[0]["backed_up_at"] is None
    assert cli.json("backup", "--out", out, *password)["keys"] == 1
    assert cli.json("key", "list")[0]["backed_up_at"] is not None
    assert out.stat().st_mode & 0o777 == 0o600

    age.run("--decrypt", "-o", plain, out, passphrase=PASSWORD)
    saved = json.loads(plain.read_text())["keys"][0]["private_pem"].encode()
    assert peer("openssl", "pkey", stdin=saved) == peer("openssl", "pkey", "-in", key)

    age.run("--passphrase", "--armor", "-o", tmp_path / "all.txt", plain, passphrase=PASSWORD)
    mailed = (tmp_path / "all.txt").read_text().replace("\n", "\r\n")
    (tmp_path / "all.txt").write_bytes(f"\ufeff{mailed}\r\n".encode())
    other = elsewhere(env, tmp_path, KEYLOUPE_PASSPHRASE="another")
    other("restore", tmp_path / "all.txt", *password)
    assert other.json("verify", other.token("--stored", "bot"), "--key", key)["verdict"] == "accepted"


def test_a_pod_and_its_rotation_go_on_from_another_machines_keychain(
    cli, env, keychain, pod, password, tmp_path
):
    cli("pod", "add", "uat", "--config", pod.config)
    cli("pod", "rotate", "uat", "polls", "--yes")
    (tmp_path / "data/profiles").mkdir()
    (tmp_path / "data/profiles/ours.toml").write_text('version = 1\nid = "ours"\nname = "Ours"\n')
    cli("backup", "--out", tmp_path / "all.age", *password)

    other = elsewhere(env, tmp_path, DBUS_SESSION_BUS_ADDRESS=keychain.env["DBUS_SESSION_BUS_ADDRESS"])
    plan = other.json("restore", tmp_path / "all.age", *password, "--dry-run")
    assert sorted(item["kind"] for item in plan["items"]) == ["key", "key", "pod", "profile"]
    assert other.json("key", "list") == [] and keychain.entries() == ""
    assert other.json("restore", tmp_path / "all.age", *password)["items"] == plan["items"]
    assert other.json("pod", "show", "uat", "polls")["rotation"]["state"] == "awaiting_deployment"
    actions = {entry["action"] for entry in other.json("audit", "list")}
    assert {"pod.save", "store.restore"} <= actions and other("audit", "verify")
    assert "ours" in [profile["id"] for profile in other.json("profiles")]


def test_a_file_that_cannot_be_restored_is_named_and_changes_nothing(cli, env, password, tmp_path):
    cli("key", "generate", "bot", "--type", "p256")
    out, bad = tmp_path / "all.age", tmp_path / "bad.age"
    cli("backup", "--out", out, *password)
    good, other = out.read_bytes(), elsewhere(env, tmp_path, KEYLOUPE_PASSPHRASE="another")
    age.run("--decrypt", "-o", tmp_path / "plain", out, passphrase=PASSWORD)
    contents = json.loads((tmp_path / "plain").read_text())

    def sealed(changes):
        (tmp_path / "plain").write_text(json.dumps(contents | changes))
        age.run("--passphrase", "-o", bad, tmp_path / "plain", passphrase=PASSWORD)
        return bad.read_bytes()

    for file, code in [
        (b"", "backup.not_a_backup"),
        (good[:60], "backup.damaged"),
        (good[:-1], "backup.damaged"),
        (good.replace(b" 18\n", b" 30\n", 1), "backup.too_costly"),
        (sealed({"version": 2}), "vault.newer_format"),
        (sealed({"profiles": {"../outside.toml": ""}}), "backup.damaged"),
    ]:
        bad.write_bytes(file)
        assert other.error("restore", bad, *password, status=3)["code"] == code
    (tmp_path / "password").write_text("wrong")
    assert other.error("restore", out, *password, status=3)["code"] == "backup.wrong_password"
    assert other.json("key", "list") == []


def test_a_backup_needs_a_password_and_replaces_no_file_unasked(cli, password, tmp_path):
    cli("key", "generate", "bot", "--type", "p256")
    store = tmp_path / "data/secrets.vault"
    assert cli.error("backup", "--out", tmp_path / "all.age", status=2)["code"] == "usage"
    assert cli.error("backup", "--out", store, *password, status=1)["code"] == "confirmation.needed"
    assert (
        cli.error("backup", "--out", store, *password, "--yes", status=1)["code"] == "backup.in_data_folder"
    )
    assert cli.token("--stored", "bot") and cli.json("key", "list")[0]["backed_up_at"] is None
