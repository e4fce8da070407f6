"""The Keys screen, and the secret stores behind it."""

import jwt
import pytest

from support import openssl
from support.programs import Cli


def generate(window, name, kind):
    window.click("Keys")
    window.click("Generate…")
    window.press("Name", name)
    window.choose("Type", kind)
    window.click("Generate")


def test_with_no_keychain_the_passphrase_store_is_offered(window):
    generate(window, "bot", "P-256")
    window.sees("No keychain service can be reached")
    window.press("Passphrase", "correct horse")
    window.press("Passphrase again", "correct horse")
    window.click("Use a passphrase")
    window.sees("In the passphrase store")

    window.restart()
    window.sees("Store locked")
    window.click("Keys")
    window.click("Sign with it")
    window.click("Sign and copy")
    window.press("Passphrase", "wrong")
    window.click("Unlock")
    window.sees("The passphrase does not open")
    window.fill("Passphrase", "correct horse")
    window.click("Unlock")
    window.sees("Token copied")
    assert jwt.get_unverified_header(window.clipboard())["alg"] == "ES256"


# In one step of the page, since the dialog closes by itself if its own question is answered late.
TRY_AGAIN = "[...document.querySelectorAll('button')].find((it) => it.innerText === 'Try again')?.click()"
COME_BACK = "dispatchEvent(new Event('focus'))"


@pytest.mark.parametrize("step", [TRY_AGAIN, COME_BACK], ids=["on retry", "on coming back"])
def test_a_keychain_that_starts_late_is_found_and_the_key_is_made(window, bus, step):
    generate(window, "bot", "Ed25519")
    window.sees("There is no keychain")
    window.control("Try again")
    bus.start()
    window.script(step)
    window.sees("In the OS keychain")


def test_keys_come_in_by_paste_dialog_and_drop_and_only_once(keychain, window, tmp_path):
    pasted, chosen, dropped = (
        openssl.generate(tmp_path / f"{name}.pem") for name in ("a", "chosen", "dropped")
    )
    window.click("Keys")
    window.click("Import…")
    window.fill("Key to import", pasted.read_text())
    window.press("Name", "pasted")
    window.click("Import")
    window.sees("Imported “pasted”")

    window.click("Import…")
    window.click("Choose a file…")
    window.answer_file_dialog("Key to import", chosen)
    window.click("Import")
    window.sees("Imported “chosen”")

    window.drop(dropped)
    window.click("Import")
    window.sees("Imported “dropped”")

    window.click("Import…")
    window.fill("Key to import", openssl.public_pem(chosen))
    window.sees("You have this key already, as “chosen”")
    assert not window.offers("Import")


def test_export_rename_search_rotate_and_delete(keychain, window, env, tmp_path):
    generate(window, "bot", "RSA 2048")
    window.click("Copy public key")
    window.sees("Public key copied")
    window.click("Export…")
    window.choose("Form", "PKCS#1 private key")
    window.click("Save as…")
    window.answer_file_dialog("Export the key", tmp_path / "bot.pem")
    window.sees("Wrote")
    assert openssl.public_pem(tmp_path / "bot.pem") == window.clipboard()
    assert (tmp_path / "bot.pem").stat().st_mode & 0o777 == 0o600

    window.click("Rename…")
    window.fill("Name", "polls")
    window.click("Rename")
    window.click("Rotate…")
    window.click("Rotate")
    window.sees("Previous, ends in")
    window.fill("Search keys", openssl.fingerprint(tmp_path / "bot.pem")[:12])
    assert not window.offers("polls")
    window.click("polls.v1")
    window.click("Delete…")
    window.click("Delete for good")
    window.sees("Deleted “polls.v1”")
    assert [key["name"] for key in Cli(env).json("key", "list")] == ["polls"]


def test_a_dialog_stays_with_its_key_when_the_list_changes(keychain, window, env):
    cli = Cli(env)
    cli("key", "generate", "second", "--type", "p256")
    window.click("Keys")
    window.click("Delete…")
    cli("key", "generate", "first", "--type", "p256")
    window.script("dispatchEvent(new Event('focus'))")
    window.sees("2 keys")
    window.click("Delete for good")
    window.sees("Deleted “second”")
    assert [key["name"] for key in cli.json("key", "list")] == ["first"]
