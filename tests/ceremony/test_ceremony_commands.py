"""keyloupe-ceremony's commands, against the reference SLIP-39 tool, OpenSSL, jwcrypto and Poppler."""

import hashlib
import itertools
import json
import re
import shutil
import sys

import pytest
import shamir_mnemonic
from jwcrypto import jwk, jws

from support import openssl
from support.ceremony import CeremonyCli, shares_in
from support.programs import peer


@pytest.fixture
def ceremony(env):
    return CeremonyCli(env)


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def reference_secret(files):
    typed = b"".join(file.read_bytes() for file in files)
    said = peer(sys.executable, "-m", "shamir_mnemonic.cli", "recover", stdin=typed).decode()
    return re.search(r"master secret is: ([0-9a-f]{64})$", said, re.MULTILINE)[1]


@pytest.mark.parametrize("kind", ["rsa2048", "p256", "p384", "p521", "ed25519"])
def test_other_programs_recover_the_key_and_verify_the_record(ceremony, out, kind):
    fingerprint = ceremony.rehearse(out, 3, 5, kind)["spki_sha256"]
    sealed, public = out / "sealed/key.pem", out / "public"
    secret = reference_secret(shares_in(out, 5, 2, 3))
    assert openssl.fingerprint(sealed, "-passin", f"pass:{secret}") == fingerprint
    assert openssl.fingerprint(public / "public.pem", "-pubin") == fingerprint
    peer("openssl", "verify", "-check_ss_sig", "-CAfile", *[public / "certificate.pem"] * 2)

    signed = jws.JWS()
    signed.deserialize(
        (public / "transcript.jws").read_text(), jwk.JWK.from_json((public / "public.jwk").read_text())
    )
    record = json.loads(signed.payload)
    others = [file for file in public.iterdir() if file.name != "transcript.jws"]
    assert record["files"] == {file.name: hashlib.sha256(file.read_bytes()).hexdigest() for file in others}
    assert record["sealed_sha256"] == hashlib.sha256(sealed.read_bytes()).hexdigest()

    paper = peer("pdftotext", public / "transcript.pdf", "-").decode()
    assert fingerprint in "".join(paper.split()) and "Custodian 5, custodian of share 5" in paper
    secrets = [secret, *(" ".join(file.read_text().split()[4:7]) for file in (out / "shares").iterdir())]
    assert not any(text in paper + signed.payload.decode() for text in secrets)


def test_the_reference_needs_exactly_the_threshold(ceremony, out):
    ceremony.rehearse(out, 3, 5)
    lines = [file.read_text() for file in shares_in(out, 1, 2, 3, 4, 5)]
    assert len({shamir_mnemonic.combine_mnemonics(three) for three in itertools.combinations(lines, 3)}) == 1
    for two in itertools.combinations(lines, 2):
        with pytest.raises(shamir_mnemonic.MnemonicError):
            shamir_mnemonic.combine_mnemonics(two)


def test_a_key_that_other_programs_sealed_is_recovered(ceremony, tmp_path):
    key, sealed, secret = (
        openssl.generate(tmp_path / "key.pem", "p384"),
        tmp_path / "sealed.pem",
        bytes(range(32)),
    )
    peer("openssl", "pkcs8", "-topk8", "-in", key, "-out", sealed, "-passout", f"pass:{secret.hex()}")
    files = [tmp_path / "one", tmp_path / "two"]
    for file, words in zip(files, shamir_mnemonic.generate_mnemonics(1, [(2, 2)], secret)[0], strict=True):
        file.write_text(words.upper() + "\r\n", encoding="utf-16")
    (tmp_path / "password").write_text("open sesame\n")
    ceremony(
        "recover", sealed, *files, "--out", tmp_path / "again.pem", "--password-file", tmp_path / "password"
    )
    assert "ENCRYPTED" in (tmp_path / "again.pem").read_text()
    assert openssl.fingerprint(tmp_path / "again.pem", "-passin", "pass:open sesame") == openssl.fingerprint(
        key
    )


def test_recover_names_each_slip_and_overwrites_nothing(ceremony, out, tmp_path):
    other, key, typo = tmp_path / "other", tmp_path / "key.pem", tmp_path / "typo.txt"
    fingerprint, _ = ceremony.rehearse(out)["spki_sha256"], ceremony.rehearse(other)
    sealed, (one, two, three) = out / "sealed/key.pem", shares_in(out, 1, 2, 3)
    typo.write_text(two.read_text().replace("academic", "acedemic", 1))

    def refused(sealed, *shares):
        return ceremony.error("recover", sealed, *shares, "--out", key, status=1)

    assert refused(sealed, one)["code"] == "share.too_few"
    assert refused(sealed, one, one)["code"] == "share.repeated"
    assert "typo.txt: Word 3 is not" in refused(sealed, one, typo)["message"]
    assert (
        "other/shares/share-2.txt: This share is from another"
        in refused(sealed, *shares_in(other, 2), one)["message"]
    )
    alone = shutil.copy(sealed, tmp_path / "alone.pem")
    assert refused(alone, *shares_in(other, 1, 2))["code"] == "ceremony.does_not_open"
    assert not key.exists()

    ceremony("recover", alone, three, one, two, "--out", key)
    assert openssl.fingerprint(key) == fingerprint and key.stat().st_mode & 0o777 == 0o600
    assert refused(sealed, one, two)["code"] == "file.exists"


def test_run_says_what_it_is_and_refuses_what_it_cannot_do(ceremony, out):
    for threshold, shares, kind in [(1, 3, "p256"), (4, 3, "p256"), (2, 17, "p256"), (2, 3, "secret")]:
        ceremony("run", "--threshold", threshold, "--shares", shares, "--type", kind, "--out", out, status=2)
    assert ceremony.error("run", status=2)["code"] == "usage" and not out.exists()
    run = ("run", "--threshold", 2, "--shares", 2, "--type", "ed25519", "--out", out)
    assert "all shares are together" in ceremony(*run).err
    before = {file: file.read_bytes() for file in out.glob("*/*")}
    assert ceremony.error(*run, status=1)["code"] == "file.exists"
    assert {file: file.read_bytes() for file in out.glob("*/*")} == before
    assert ceremony.error(status=3)["code"] == "window.unavailable"


def test_a_plans_request_and_names_reach_the_bundle(ceremony, out, tmp_path):
    (tmp_path / "plan.toml").write_text(
        'version = 1\npurpose = "Clé (a=b) \\\\ Ł"\nkey_type = "p256"\nthreshold = 2\n'
        'custodians = ["A", "B"]\ncertificate = "request"\nsubject = "CN=bot,O=Example"\n'
    )
    ceremony("run", "--plan", tmp_path / "plan.toml", "--out", out)
    subject = peer("openssl", "req", "-verify", "-noout", "-subject", "-in", out / "public/request.pem")
    assert b"bot" in subject and b"Example" in subject
    assert "Clé (a=b) \\ [U+0141]" in peer("pdftotext", out / "public/transcript.pdf", "-").decode()


def test_verify(ceremony, out):
    fingerprint, public = ceremony.rehearse(out)["spki_sha256"], out / "public"
    assert "on the signed paper" in ceremony("verify", public).out
    ceremony("verify", public, "--fingerprint", fingerprint)
    ceremony("verify", public, "--fingerprint", "0" * 64, status=1)
    ceremony("verify", out / "nowhere", status=3)
    (public / "public.jwk").write_text((public / "public.jwk").read_text() + " ")
    assert "public.jwk was changed" in ceremony("verify", public, status=1).err
