"""A ceremony's public bundle, in the command line and the desktop app."""

import json

import pytest
from jwcrypto import jwk, jws

from support.ceremony import CeremonyCli, shares_in
from support.keyboard import SPACE, Keyboard
from support.programs import Cli
from support.window import ENTER


@pytest.fixture
def rehearsal(env, tmp_path):
    """A public folder and its fingerprint."""
    return tmp_path / "out/public", CeremonyCli(env).rehearse(tmp_path / "out", kind="rsa2048")["spki_sha256"]


@pytest.fixture
def attended(rehearsal, env, tmp_path):
    """Only the window holds a real ceremony, so a rehearsal's record is signed again as one."""
    out, key, file = tmp_path / "out", tmp_path / "key.pem", rehearsal[0] / "transcript.jws"
    CeremonyCli(env)("recover", out / "sealed/key.pem", *shares_in(out, 1, 2), "--out", key)
    key, old = jwk.JWK.from_pem(key.read_bytes()), jws.JWS()
    old.deserialize(file.read_text(), key)
    record = json.loads(old.payload)
    new = jws.JWS(json.dumps({**record, "rehearsal": False, "events": record["events"][2:]}))
    new.add_signature(key, protected=old.jose_header)
    file.write_text(new.serialize(compact=True))
    return rehearsal


def test_a_key_is_listed_only_after_the_comparison_and_can_be_saved_on_a_pod(cli, pod, attended):
    public, fingerprint = attended
    command = ("key", "import-bundle", "treasury", public)
    assert fingerprint in cli(*command, status=1).err
    assert cli.error(*command, "--fingerprint", "0" * 64, status=1)["code"] == "bundle.other_fingerprint"
    assert cli.json("key", "list") == []

    key = cli.json(*command, "--fingerprint", fingerprint)
    assert (key["spki_sha256"], key["offline"], key["private"]) == (fingerprint, True, False)
    assert "held offline" in cli("key", "list").out
    cli("pod", "add", "p", "--config", pod.config)
    saved = cli("--json", "pod", "save", "p", "polls", "--stored", "treasury", "--yes")
    assert saved.json["current"]["spki_sha256"] == fingerprint and "held offline" in saved.err


def test_a_changed_bundle_is_refused_and_a_rehearsal_is_not_called_offline(cli, rehearsal):
    public, _ = rehearsal
    (public / "extra.pem").write_text("")
    assert cli.error("key", "import-bundle", "k", public, "--yes", status=1)["code"] == "bundle.changed"
    (public / "extra.pem").unlink()
    key = cli.json("key", "import-bundle", "k", public, "--yes")
    assert (key["origin"], key["offline"]) == ("rehearsal", False)


def test_the_window_verifies_compares_lists_and_saves_by_keyboard(keychain, window, pod, env, attended):
    public, fingerprint = attended
    Cli(env)("pod", "add", "Staging", "--config", pod.config)
    paper = (public / "transcript.pdf").read_bytes()
    (public / "transcript.pdf").write_bytes(paper + b" ")
    keyboard = Keyboard(window)
    keyboard.use("Keys")
    keyboard.use("Ceremony…")
    window.drop(public / "transcript.jws")
    window.sees("transcript.pdf was changed after the ceremony")

    (public / "transcript.pdf").write_bytes(paper)
    keyboard.use("Choose file…")
    window.answer_file_dialog("Choose transcript.jws", public / "transcript.jws")
    window.sees("every file's hash are right")
    assert fingerprint in "".join(window.text().split()) and not window.offers("Add the key")
    keyboard.use("I compared every group", SPACE)
    keyboard.fill("Name", "treasury")
    keyboard.press(ENTER)
    window.sees("Held offline: only its custodians")
    keyboard.rests_on("Ceremony…")

    keyboard.use("Save on a pod…")
    keyboard.use("Log in")
    window.sees("Choose the account that gets treasury")
    keyboard.open_row("Service accounts", "polls")
    keyboard.use("Save it here…")
    window.sees("This key is held offline")
    keyboard.use("Save the key")
    window.sees("treasury", within="Current key")
    window.stops_seeing("Not now")
    keyboard.reach("Read again")
    assert Cli(env).json("pod", "show", "Staging", "polls")["current"]["spki_sha256"] == fingerprint
