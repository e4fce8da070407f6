"""Key files with passwords and several entries, and the exports that other tools must read."""

import json

import pytest
from jwcrypto import jwk

from support import openssl
from support.programs import peer


@pytest.fixture
def password(tmp_path):
    (tmp_path / "password").write_bytes(b"store-secret\r\n")
    return ["--password-file", tmp_path / "password"]


def test_a_missing_and_a_wrong_password_and_a_dsa_key_are_three_messages(cli, tmp_path, password):
    key = openssl.generate(tmp_path / "key")
    for name, word in [("right", "store-secret"), ("other", "other")]:
        peer("openssl", "pkey", "-in", key, "-aes256", "-passout", f"pass:{word}", "-out", tmp_path / name)
    peer("openssl", "dsaparam", "-genkey", "-noout", "-out", tmp_path / "dsa", 1024)
    inspect = ["key", "inspect"]
    assert cli.error(*inspect, tmp_path / "right", status=3)["code"] == "key.password_needed"
    assert cli.error(*inspect, tmp_path / "other", *password, status=3)["code"] == "key.wrong_password"
    assert "DSA" in cli.error(*inspect, tmp_path / "dsa", status=3)["message"]
    (entry,) = cli.json(*inspect, tmp_path / "right", *password)["entries"]
    assert (entry["bits"], entry["private"], entry["spki_sha256"]) == (2048, True, openssl.fingerprint(key))


def test_a_keystore_gives_its_certificates_freely_and_its_keys_by_choice(cli, tmp_path, password):
    store = tmp_path / "store"
    for alias in ("one", "two"):
        keytool = ["keytool", "-genkeypair", "-keyalg", "EC", "-keystore", store, "-storetype", "JKS"]
        peer(
            *keytool,
            "-alias",
            alias,
            "-dname",
            f"CN={alias}",
            "-storepass",
            "store-secret",
            "-keypass",
            "store-secret",
        )
    entries = cli.json("key", "inspect", store)["entries"]
    assert [entry["private"] for entry in entries] == [False, False]
    assert "password" in cli.error("key", "import", "bot", store, status=3)["code"]
    assert cli.error("key", "import", "bot", store, *password, status=2)["code"] == "key.several_entries"
    imported = cli.json("key", "import", "bot", store, *password, "--entry", 2)
    assert (imported["private"], imported["spki_sha256"]) == (True, entries[1]["spki_sha256"])


@pytest.mark.parametrize("kind", ["rsa2048", "p384", "ed25519"])
def test_other_tools_read_our_exports(cli, tmp_path, password, kind):
    fingerprint = cli.json("key", "generate", "bot, v=1", "--type", kind)["spki_sha256"]

    def export(form, *flags):
        cli("key", "export", "bot, v=1", "--format", form, "--out", tmp_path / form, *flags)
        assert cli.json("key", "match", tmp_path / form, "stored:bot, v=1", *password)["matches"]
        return tmp_path / form

    assert "ENCRYPTED" in export("pkcs8", *password).read_text()
    assert openssl.fingerprint(tmp_path / "pkcs8", "-passin", "pass:store-secret") == fingerprint
    listed = peer("keytool", "-list", "-keystore", export("pkcs12", *password), "-storepass", "store-secret")
    assert b"PrivateKeyEntry" in listed
    assert b"bot, v=1" in peer("openssl", "x509", "-in", export("certificate"), "-noout", "-subject")
    peer("openssl", "req", "-in", export("request", "--subject", "CN=bot,O=Example"), "-verify", "-noout")
    assert b"SHA256:" in peer("ssh-keygen", "-l", "-f", export("openssh"))
    theirs = jwk.JWK.from_json(export("private-jwk").read_text())
    assert theirs.has_private and theirs.thumbprint() == json.loads(export("jwk").read_text())["kid"]


def test_a_password_is_never_dropped_in_silence(cli, tmp_path, password):
    cli("key", "generate", "bot", "--type", "rsa2048")
    export = ["key", "export", "bot", "--out", tmp_path / "out", "--format"]
    assert cli.error(*export, "pkcs1", *password, status=2)["code"] == "key.takes_no_password"
    assert cli.error(*export, "pkcs12", status=2)["code"] == "key.password_needed"
    assert not (tmp_path / "out").exists()
    assert str(tmp_path / "out") in cli.json(*export, "bot")["configuration"]
    assert not cli.json("key", "match", tmp_path / "out", openssl.generate(tmp_path / "other"), status=1)[
        "matches"
    ]
