"""The command line removes saved cases whose time is up."""

import shutil
import time

from support import cases
from support.programs import ROOT


def test_any_command_removes_an_expired_case_with_no_store_and_no_index(cli, tmp_path):
    folder = tmp_path / "data/cases"
    folder.mkdir(parents=True)
    (tmp_path / "data/index.sqlite").write_text("not a database")
    due, later = folder / f"{'0' * 32}.case", folder / f"{'1' * 32}.case"
    for file, seconds in [(due, -1), (later, 3600)]:
        shutil.copy(ROOT / "crates/vault/tests/fixtures/case-v1.case", file)
        cases.expire_at(file, time.time() + seconds)
    cli("profiles")
    assert list(folder.iterdir()) == [later]


def test_the_key_follows_once_the_store_is_open(cli, tmp_path):
    cli("key", "generate", "a", "--type", "p256")
    marker = tmp_path / f"data/cases/{'0' * 32}.keyed"
    marker.parent.mkdir()
    marker.touch()
    passphrase = cli.env.pop("KEYLOUPE_PASSPHRASE")
    assert cli("key", "list").err == ""
    assert marker.exists()
    cli.env["KEYLOUPE_PASSPHRASE"] = passphrase
    cli("key", "list")
    assert not marker.exists()
