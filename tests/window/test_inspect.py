"""The Inspect and Sign screens. No keychain runs here: neither screen needs one."""

import time

import jwt

from support import openssl
from support.window import ENTER

SECRET = "s" * 32


def test_a_token_is_decoded_at_once_and_checked_as_keys_are_pasted(window, tmp_path):
    key, other = openssl.generate(tmp_path / "key"), openssl.generate(tmp_path / "other")
    claims = {"sub": "<img src=x>", "id": 9007199254740993, "exp": int(time.time()) + 3600}
    token = jwt.encode(claims, key.read_text(), "RS256")
    window.fill("Token", f"curl -H 'Authorization: Bearer {token}' https://example.com")
    window.sees("Not verified", within="Verdict")
    window.sees("9007199254740993")
    window.sees("<img src=x>")
    parts = "return ['header', 'payload', 'signature'].map((part) => document.querySelector('.part-' + part))"
    assert window.script(parts + ".map((span) => span.textContent).join('.')") == token
    assert len(set(window.script(parts + ".map((span) => getComputedStyle(span).color)"))) == 3

    window.fill("Key or secret", openssl.public_pem(other))
    window.sees("Rejected: another key signed it", within="Verdict")
    window.fill("Key or secret", openssl.public_pem(key))
    window.sees("Accepted", within="Verdict")
    assert token in window.value("Token")


def test_the_moment_of_checking_can_be_typed_and_dragged(window):
    window.fill("Token", jwt.encode({"iat": 1_700_000_000, "exp": 1_700_000_010}, SECRET))
    window.fill("Key or secret", SECRET)
    window.sees("Rejected: it has expired", within="Verdict")
    window.sees("valid for 10 s")
    window.press("Check at", f"2023-11-14 22:13:25{ENTER}")
    window.sees("Accepted", within="Verdict")
    window.drag("Moment of checking", 220)
    window.sees("Rejected: it has expired", within="Verdict")
    assert window.value("Check at") > "2023-11-14 22:13:29"


def test_a_url_is_fetched_only_when_asked(window, server, tmp_path):
    key = openssl.generate(tmp_path / "key", "p256")
    server.replies["/key"] = 200, "text/plain", openssl.public_pem(key)
    window.fill("Token", jwt.encode({}, key.read_text(), "ES256"))
    window.click("URL")
    window.fill("Key URL", f"{server.url}/key")
    window.sees("Not verified", within="Verdict")
    assert server.asked == []
    window.click("Fetch")
    window.sees("Accepted", within="Verdict")
    window.fill("Key URL", f"{server.url}/gone")
    window.click("Fetch")
    window.sees("has nothing at this address")
    window.sees("Not verified", within="Verdict")


def test_sign_checks_as_you_type_and_hands_over_to_inspect(window):
    window.click("Sign")
    window.click("Secret")
    window.fill("Signing key", SECRET)
    window.fill("Claims", '{"sub": "zoë", "exp": "+4m"')
    window.sees("The claims must be a JSON object")
    window.fill("Claims", '{"sub": "zoë", "exp": "+4m"}')
    window.sees("Ready to sign")
    window.click("Sign and open in Inspect")
    window.sees("Accepted", within="Verdict")
    assert jwt.decode(window.value("Token"), SECRET, ["HS256"])["sub"] == "zoë"
