"""JWE and the other forms of JWS, against jwcrypto and node-rsa."""

import json
import os

import jwt
import pytest
from jwcrypto import jwe, jwk, jws

from support import openssl
from support.programs import ROOT, peer

CIPHERS = {"A128CBC-HS256": 256, "A192CBC-HS384": 384, "A256CBC-HS512": 512}
CIPHERS |= {"A128GCM": 128, "A192GCM": 192, "A256GCM": 256}
CURVES = [("EC", "P-256"), ("EC", "P-384"), ("EC", "P-521"), ("OKP", "X25519")]
SIZES = (128, 192, 256)
AGREEMENTS = ["ECDH-ES", *(f"ECDH-ES+A{size}KW" for size in SIZES)]
CASES = [
    *((name, {"kty": "RSA", "size": 2048}) for name in ("RSA-OAEP", "RSA-OAEP-256", "RSA1_5")),
    *((name, {"kty": kind, "crv": curve}) for name in AGREEMENTS for kind, curve in CURVES),
    *((f"A{size}{wrap}", {"kty": "oct", "size": size}) for size in SIZES for wrap in ("KW", "GCMKW")),
    *((f"PBES2-HS{2 * size}+A{size}KW", {"kty": "oct", "size": 80}) for size in SIZES),
    ("dir", {"kty": "oct"}),
]
PLAINTEXT = b"\x00\xff\x1b\r\n" * 40


def decrypt(token, key, *allowed):
    opened = jwe.JWE(algs=list(allowed))
    opened.deserialize(token, key)
    return opened


@pytest.mark.parametrize(
    ("algorithm", "shape"), CASES, ids=lambda part: part if isinstance(part, str) else ""
)
def test_jwcrypto_and_we_open_each_others_tokens(cli, tmp_path, algorithm, shape):
    key = jwk.JWK.generate(**shape)
    for index, (cipher, bits) in enumerate(CIPHERS.items()):
        key = jwk.JWK.generate(size=bits, **shape) if algorithm == "dir" else key
        (tmp_path / "key").write_text(key.export())
        flags, zipped = ["--key", tmp_path / "key"], index % 2

        ours = cli(
            "encrypt", *flags, "--alg", algorithm, "--enc", cipher, *["--zip"] * zipped, stdin=PLAINTEXT
        )
        assert decrypt(ours.out.strip(), key, algorithm, cipher).payload == PLAINTEXT
        assert ("warning" in ours.err) == (algorithm == "RSA1_5")

        header = {"alg": algorithm, "enc": cipher, **({"zip": "DEF"} if zipped else {})}
        theirs = jwe.JWE(PLAINTEXT, header, recipient=key, algs=[algorithm, cipher])
        assert cli("decrypt", theirs.serialize(compact=index < 4), *flags).raw == PLAINTEXT


def test_a_nested_token_is_accepted_only_with_both_keys(cli, tmp_path):
    cli("key", "generate", "recipient", "--type", "rsa2048")
    signer = openssl.generate(tmp_path / "signer")
    token = cli.token("--key", signer, "--profile", "mitigate", "--encrypt-to", "stored:recipient")
    verify = ["verify", token, "--profile", "mitigate"]

    assert [layer["outcome"] for layer in cli.json(*verify, status=3)["layers"]] == ["closed"]
    opened = cli.json(*verify, "--decrypt-with", "stored:recipient", status=3)
    assert (opened["signature"], "jti" in opened["claims"]) == ("unchecked", True)
    assert cli.json(*verify, "--stored", "recipient", status=3)["signature"] == "unchecked"
    assert cli.json(*verify, "--decrypt-with", "stored:recipient", "--key", signer)["verdict"] == "accepted"

    inner = cli("decrypt", token, "--stored", "recipient").out
    assert jwt.decode(inner, openssl.public_pem(signer), ["RS256"])["jti"]
    cli("decrypt", token, "--key", signer, status=1)
    assert cli.error("decrypt", token, status=3)["code"] == "key.missing"
    assert (
        cli.error("sign", "--key", signer, "--profile", "mitigate", status=1)["code"] == "sign.breaks_profile"
    )


@pytest.mark.parametrize("length", [10, 3000])
def test_node_rsa_opens_our_user_payload(cli, tmp_path, length):
    signer, ibm = openssl.generate(tmp_path / "signer"), openssl.generate(tmp_path / "ibm")
    (tmp_path / "ibm.pub").write_text(openssl.public_pem(ibm))
    payload = {"note": "ë" * length}
    claims = json.dumps({"iss": "site", "sub": "u1", "user_payload": payload})
    token = cli.token(
        "--key", signer, "--profile", "watson", "--claims", claims, "--encrypt-to", tmp_path / "ibm.pub"
    )
    sealed = jwt.decode(token, openssl.public_pem(signer), ["RS256"])["user_payload"]

    script = """const found = require('node-rsa'), RSA = found.default ?? found;
        const key = new RSA(require('fs').readFileSync(0, 'utf8'));
        process.stdout.write(key.decrypt(process.argv.at(-1), 'utf8'));"""
    env = {**os.environ, "NODE_PATH": str(ROOT / "tests/node_modules")}
    assert json.loads(peer("node", "-e", script, "--", sealed, stdin=ibm.read_bytes(), env=env)) == payload
    report = cli.json("verify", token, "--profile", "watson", "--key", signer, "--decrypt-with", ibm)
    assert json.loads(report["opened_claims"][0]["text"]) == payload


def test_jwcrypto_verifies_our_json_forms_and_we_verify_detached_data(cli, tmp_path):
    keys = [openssl.generate(tmp_path / kind, kind) for kind in ("rsa", "p256")]
    (tmp_path / "data").write_bytes(b"not. json")
    sign = ["--key", keys[0], "--payload", tmp_path / "data"]
    for flags, signers in [(["--also", keys[1]], keys), (["--form", "flattened", "--unencoded"], keys[:1])]:
        token = cli.token(*sign, *flags)
        for key in signers:
            theirs = jws.JWS()
            theirs.deserialize(token, jwk.JWK.from_pem(key.read_bytes()))
            assert theirs.payload in (b"not. json", "not. json")
            assert cli.json("verify", token, "--key", key)["verdict"] == "accepted"

    detached = ["verify", cli.token(*sign, "--detached", "--unencoded"), "--key", keys[0]]
    cli(*detached, "--payload", tmp_path / "data")
    cli(*detached, "--payload", keys[1], status=1)
    cli(*detached, status=3)
