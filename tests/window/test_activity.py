"""The Activity screen."""

import json

from support import activity
from support.programs import Cli

SECRET = "s" * 32


def sign(window):
    window.click("Sign")
    window.click("Secret")
    window.fill("Signing key", SECRET)
    window.click("Sign and copy")
    window.sees("Token copied")


def test_what_the_window_does_is_listed_exported_and_verified(window, env, tmp_path):
    home = tmp_path / "data"
    window.click("Activity")
    window.sees("Nothing has been recorded yet")
    sign(window)
    window.click("Activity")
    window.sees("Sign token", within="Entries")
    # The draft was previewed at every change, and signed once.
    (entry,) = Cli(env).json("audit", "list")
    assert entry["via"] == "window"

    window.click("Export JSON lines…")
    window.answer_file_dialog("Export the activity", tmp_path / "log.jsonl")
    window.sees("Export activity", within="Entries")
    exported = map(json.loads, (tmp_path / "log.jsonl").read_text().splitlines())
    assert activity.heads(exported) == {entry["chain"]: (1, entry["hash"])}

    window.click("Verify")
    window.sees("The log is whole")
    window.click("Close")
    activity.edit(home, "UPDATE entries SET subject = '<b>bold</b>' WHERE number = 1")
    window.click("Verify")
    window.sees("Entry 1 was changed")
    window.click("Close")
    window.choose("Kind", "Signatures")
    window.sees("1 entry found")
    window.sees("<b>bold</b>", within="Entries")

    (home / "activity.sqlite").write_text("something else altogether")
    window.click("Sign")
    window.click("Sign and copy")
    window.sees("“Sign token” was not recorded")
    window.click("Activity")
    window.sees("is damaged", within="Activity")


def test_a_long_log_is_read_a_screenful_at_a_time(window, env, tmp_path):
    cli = Cli(env)
    cli("sign", "--secret", SECRET)
    activity.lengthen(tmp_path / "data", cli.json("audit", "list")[0], 99_999)
    window.click("Activity")
    window.sees("100,000 entries")
    window.sees("bot-99999", within="Entries")
    window.script("document.querySelector('[aria-label=Entries]').parentElement.scrollTop = 1e9")
    window.sees("not stored", within="Entries")
    assert window.script("return document.querySelectorAll('[aria-label=Entries] li').length") < 100

    window.fill("Search", "BOT-54321")
    window.sees("1 entry found")
    window.sees("bot-54321", within="Entries")
    window.script("document.querySelector('[aria-label=Entries] button').click()")
    window.sees("Entry 54322: Sign token")
    window.choose("Outcome", "Failed")
    window.sees("No entry matches")
