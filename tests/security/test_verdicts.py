"""Rules 3, 4 and 5: what can make a token accepted, and what checking one gives away."""

import base64
import hmac
import json

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, padding

from support.endpoints import Signer
from support.leaks import Secrets

SECRET, OTHER = "the secret that the service gave us", "another secret of a sufficient length"


def encoded(data):
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


def token(algorithm, sign):
    """By hand, since PyJWT refuses to make most of these."""
    signed = ".".join(encoded(json.dumps(part).encode()) for part in ({"alg": algorithm}, {"sub": "admin"}))
    return f"{signed}.{encoded(sign(signed.encode()))}"


def hs256(secret):
    return token("HS256", lambda signed: hmac.digest(secret.encode(), signed, "sha256"))


def verdict(window, text, key, expected):
    window.click("Inspect")
    window.fill("Token", text)
    window.fill("Key or secret", key)
    window.sees(expected, within="Verdict")


def test_rule_3_the_key_decides_the_algorithm_family(cli, window, signer, endpoint, tmp_path):
    (public := tmp_path / "public.pem").write_text(signer.pem)
    endpoint.replies["/key"] = signer.pem
    cli("key", "import", "issuer", public)
    forged = hs256(signer.pem)
    assert cli.json("verify", hs256(SECRET), "--secret", SECRET)["verdict"] == "accepted"
    for key in (["--key", public], ["--stored", "issuer"], ["--url", f"{endpoint.url}/key"]):
        assert cli.json("verify", signer.token(), *key)["verdict"] == "accepted"
        assert "key.type_mismatch" in cli("--json", "verify", forged, *key, status=1).codes
        assert "token.unsigned" in cli("--json", "verify", token("none", lambda _: b""), *key, status=1).codes
    assert cli("verify", forged, "--secret", f"@{public}", status=None).status != 0
    assert cli("sign", "--key", signer.path, "--alg", "HS256", status=None).status != 0

    # The window has one field for keys and secrets, and works out which it was given.
    for published in (signer.pem, signer.certificate, json.dumps(signer.jwk("a"))):
        verdict(window, signer.token(), published, "Accepted")
        window.fill("Token", hs256(published))
        window.sees("Rejected", within="Verdict")


def test_rule_4_other_readings_only_explain_a_rejection(cli, signer, tmp_path):
    curve, in_base64 = Signer(tmp_path / "p256.pem"), base64.b64encode(SECRET.encode()).decode()
    der = token("ES256", lambda signed: curve.signing_key.sign(signed, ec.ECDSA(hashes.SHA256())))
    sha512 = token(
        "RS256", lambda signed: signer.signing_key.sign(signed, padding.PKCS1v15(), hashes.SHA512())
    )
    in_hex = token("HS256", lambda signed: hmac.digest(SECRET.encode(), signed, "sha256").hex().encode())
    for text, key, code in [
        (hs256(SECRET), ["--secret", in_base64], "signature.secret_encoding"),
        (hs256(f"{SECRET}\n"), ["--secret", SECRET], "signature.secret_whitespace"),
        (in_hex, ["--secret", SECRET], "signature.double_encoded"),
        (der, ["--key", curve.path], "signature.ecdsa_der"),
        (sha512, ["--key", signer.path], "signature.hash_mismatch"),
        # The first that anyone who guesses would try.
        (hs256("secret"), ["--secret", SECRET], "signature.mismatch"),
    ]:
        result = cli("--json", "verify", text, *key, status=1)
        assert (result.json["verdict"], result.json["signature"]) == ("rejected", "invalid")
        assert [found for found in result.codes if found.startswith("signature.")] == [code]
    assert cli.json("verify", hs256(SECRET), "--secret", f"b64:{in_base64}")["verdict"] == "accepted"


def test_rule_5_verifying_never_signs(cli, window):
    text, signatures = hs256(SECRET), Secrets()
    signatures.add("under the other secret", base64.urlsafe_b64decode(hs256(OTHER).split(".")[2] + "="))
    assert signatures.found_in(hs256(OTHER)) and not signatures.found_in(text)

    for form in ([], ["--json"], ["--report"]):
        assert not signatures.found_in(cli("verify", text, "--secret", OTHER, *form, status=1).out)
    verdict(window, text, SECRET, "Accepted")
    window.fill("Key or secret", OTHER)
    window.sees("Rejected", within="Verdict")
    assert window.value("Token") == text
    replies = "".join(window.replies())
    assert "signature.mismatch" in replies and not signatures.found_in(replies)
