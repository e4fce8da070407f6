"""The doctor, on a real keychain."""

import shutil

import pytest

from support.programs import Cli, peer


@pytest.fixture
def cli(env, keychain):
    cli = Cli(env)
    cli("key", "generate", "bot", "--type", "p256")
    cli("key", "rotate", "bot")
    return cli


def test_keys_come_back_after_the_loss_of_the_index_or_of_the_whole_folder(cli, tmp_path):
    keys, data = cli.json("key", "list"), tmp_path / "data"
    assert cli.json("doctor") == {"sound": 2, "ailments": [], "notes": [], "neighbours": []}
    (data / "index.sqlite").unlink()
    assert "keyloupe doctor" in cli("key", "list").err
    cli("doctor", "--dry-run", status=1)
    assert cli.json("key", "list") == []
    cli("doctor")
    assert cli.json("key", "list") == keys

    shutil.rmtree(data)
    cli("doctor")
    assert cli.json("key", "list") == keys
    cli("key", "delete", "bot.v1", "--yes")
    assert cli.json("doctor")["ailments"] == []


def test_a_backup_made_while_the_index_is_lost_says_what_it_lacks(cli, tmp_path):
    (tmp_path / "password").write_text("a long enough password")
    backup = ["backup", "--out", tmp_path / "all.age", "--password-file", tmp_path / "password", "--yes"]
    (tmp_path / "data/index.sqlite").unlink()
    assert "Run the doctor" in cli(*backup, status=1).err
    cli("doctor")
    assert "2 keys" in cli(*backup).out


def test_another_folders_keys_are_offered_and_copied_only_when_asked(cli, env, tmp_path):
    other = Cli({**env, "KEYLOUPE_HOME": str(tmp_path / "other")})
    [(namespace, keys)] = other.json("doctor")["neighbours"]
    assert keys == 2 and other.json("key", "list") == []
    other("doctor", "--adopt", namespace)
    other("key", "delete", "bot", "--yes")
    assert cli.token("--stored", "bot")


def test_a_damaged_or_newer_index_keeps_every_byte(cli, tmp_path):
    keys, index = cli.json("key", "list"), tmp_path / "data/index.sqlite"
    good = index.read_bytes()
    newer, damaged = good[:60] + (99).to_bytes(4, "big") + good[64:], good[:5000]
    index.write_bytes(newer)
    assert cli.error("doctor", "--set-aside", "--yes", status=3)["code"] == "vault.newer_format"
    assert index.read_bytes() == newer

    index.write_bytes(damaged)
    assert "--set-aside" in cli.error("doctor", "--yes", status=3)["message"]
    assert index.read_bytes() == damaged
    cli("doctor", "--set-aside")
    assert [file.read_bytes() for file in index.parent.glob("damaged-*")] == [damaged]
    assert cli.json("key", "list") == keys


def test_a_secret_removed_behind_our_back_is_found(cli, env):
    cli("key", "generate", "webhook", "--type", "secret")
    peer("secret-tool", "clear", "service", "keyloupe", env=env)
    assert "With --yes: Take it off the list" in cli("doctor", status=1).out
    cli("doctor", "--yes")
    assert [(key["name"], key["private"]) for key in cli.json("key", "list")] == [
        ("bot", False),
        ("bot.v1", False),
    ]
