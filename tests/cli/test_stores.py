"""Where secrets live: a real GNOME Keyring, or the passphrase store."""

import base64

from support import openssl
from support.programs import Cli, peer


def test_the_secret_is_in_the_keychain_alone_and_goes_when_the_key_is_deleted(env, keychain, tmp_path):
    cli, key = Cli(env), openssl.generate(tmp_path / "key.pem")
    cli("key", "import", "bot", key)
    assert "bot" in keychain.entries()
    private_end = peer("openssl", "pkey", "-in", key, "-outform", "DER")[-90:]
    for file in (tmp_path / "data").iterdir():
        forms = [private_end] + [base64.b64encode(private_end[skip:])[:60] for skip in range(3)]
        assert not any(form in file.read_bytes() for form in forms)

    keychain.stop()
    keychain.start()
    assert cli.json("verify", cli.token("--stored", "bot"), "--key", key)["verdict"] == "accepted"
    cli("key", "delete", "bot", "--yes")
    assert keychain.entries() == ""


def test_a_locked_or_absent_keychain_is_named_and_stops_only_signing(env, keychain):
    cli = Cli(env)
    cli("key", "generate", "bot", "--type", "p256")
    token = cli.token("--stored", "bot")
    for close, code in [(keychain.lock, "store.locked"), (keychain.stop, "store.unavailable")]:
        close()
        assert cli.error("sign", "--stored", "bot", status=3)["code"] == code
        assert cli.json("verify", token, "--stored", "bot")["verdict"] == "accepted"
        assert [key["name"] for key in cli.json("key", "list")] == ["bot"]


def test_with_no_keychain_the_passphrase_store_is_offered_and_never_assumed(env):
    error = Cli(env).error("key", "generate", "bot", "--type", "p256", status=3)
    assert error["code"] == "store.unavailable" and "KEYLOUPE_PASSPHRASE" in error["message"]
    assert Cli(env).json("key", "list") == []


def test_the_passphrase_store_needs_its_passphrase(cli, env):
    cli("key", "generate", "bot", "--type", "p256")
    sign = ["sign", "--stored", "bot"]
    assert Cli(env).error(*sign, status=3)["code"] == "store.passphrase_required"
    assert (
        Cli({**env, "KEYLOUPE_PASSPHRASE": "wrong"}).error(*sign, status=3)["code"]
        == "store.wrong_passphrase"
    )
    assert cli.json(*sign)["token"]
