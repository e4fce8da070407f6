"""Rotation, a leak and the fleet, in the real window."""

import csv
from contextlib import closing

from support import openssl
from support.fleet_pod import FleetPod
from support.keyboard import END, HOME, TAB, Keyboard
from support.programs import Cli
from support.window import ENTER


def test_an_admin_with_a_config_rotates_by_keyboard_across_a_restart(keychain, window, pod, env, tmp_path):
    keyboard = Keyboard(window)
    keyboard.use("Pods")
    keyboard.use("Add a pod…")
    keyboard.use("Choose a file…")
    window.answer_file_dialog("BDK configuration", pod.config)
    window.sees("Give it a name")
    keyboard.fill("Name", "staging")
    keyboard.press(ENTER)
    keyboard.open_row("Service accounts", "polls")
    keyboard.use("Rotate…")
    window.sees("Planned")
    keyboard.rests_on("Cancel")
    keyboard.use("Rotate")
    window.sees("step 4 of 5")
    keyboard.rests_on("Export for the bot…")

    window.restart()
    keyboard.use("Pods")
    keyboard.use("Log in")
    window.sees("Deploy the new key")
    keyboard.open_row("Service accounts", "polls")
    keyboard.use("Export for the bot…")
    window.answer_file_dialog("Export the key", tmp_path / "bot.pem")
    window.sees('username: "polls"')
    keyboard.use("Close")
    keyboard.rests_on("Export for the bot…")
    keyboard.use("The bot has it")
    keyboard.rests_on("Revoke the old key…")
    keyboard.press(ENTER)
    window.sees("Afterwards")
    keyboard.rests_on("Cancel")
    keyboard.use("Revoke the key")
    window.sees("That ends the rotation")
    keyboard.reach("Rotate…")
    account = Cli(env).json("pod", "show", "staging", "polls")
    assert (account["current"]["spki_sha256"], account["previous"]) == (
        openssl.fingerprint(tmp_path / "bot.pem"),
        None,
    )

    window.click("Select fx-quotes")
    window.click("Select report-bot")
    window.click("Rotate 2 selected…")
    window.sees("1 of 2 cannot be rotated now")
    window.click("Rotate")
    window.sees("Give “fx-quotes-")
    window.click("Close")

    # The leaked key can be tried afterwards only if it is held.
    Cli(env)("key", "import", "leaked", pod.key("report-bot"))
    window.click("report-bot")
    window.click("A key leaked…")
    window.click("Current")
    window.sees("Outage: report-bot is logged out")
    window.click("End the leaked key")
    window.sees("The pod refuses a login with it")
    window.click("Close")
    window.sees("The bot cannot log in until it has")

    window.choose("More", "Create a service account")
    window.press("Username", "rota")
    window.press("Email address", "rota@example.com")
    window.click("Create")
    window.sees("rota is created")


def test_a_leaked_file_finds_its_own_slot(keychain, window, pod, env, tmp_path):
    Cli(env)("pod", "add", "uat", "--config", pod.config)
    window.click("Pods")
    window.click("Log in")
    window.click("report-bot")
    window.click("A key leaked…")
    window.click("I have the key that leaked")
    window.fill("Leaked key", openssl.generate(tmp_path / "other.pem").read_text())
    window.sees("there is nothing to revoke")
    assert not window.offers("End the leaked key")
    window.drop(pod.key("report-bot-previous"))
    window.sees("REVOKE the leaked key, which is the previous one")
    window.click("End the leaked key")
    window.sees("The pod refuses a login with it")


def test_a_thousand_bots_are_listed_searched_and_exported(keychain, window, env, tmp_path):
    cli, key = Cli(env), openssl.generate(tmp_path / "key")
    with closing(FleetPod(openssl.public_pem(key), delay=0.02, page=400)) as pod:
        cli("key", "import", "admin", key)
        cli("pod", "add", "Large", "--url", pod.url, "--username", "admin", "--stored", "admin")
        window.click("Pods")
        window.click("Log in")
        window.sees("1000 accounts")
        assert 1 < pod.busiest <= 16

    assert window.script("return document.querySelectorAll('[aria-posinset]').length") < 60
    window.script("document.querySelector('[aria-label=\"Service accounts\"]').parentNode.scrollTop = 1e6")
    window.sees("user-2298")
    keyboard = Keyboard(window)
    keyboard.enter_list("Service accounts")
    keyboard.press(HOME)
    keyboard.rests_on("user-0000")
    keyboard.press(TAB)
    keyboard.rests_on("More")
    keyboard.enter_list("Service accounts")
    keyboard.press(END)
    keyboard.rests_on("user-2298")
    window.fill("Username or id", "user-0023")
    window.sees("Same key as 999 others")
    window.choose("More", "Export as CSV")
    window.answer_file_dialog("Export the accounts", tmp_path / "accounts.csv")
    window.sees("Wrote")
    with open(tmp_path / "accounts.csv", newline="") as file:
        assert [row["current_spki_sha256"] for row in csv.DictReader(file)] == [
            openssl.fingerprint(key)
        ] * 1000
