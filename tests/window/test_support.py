"""From a rejected token to its cause, its fix and a report."""

import hashlib
import hmac
import time

import jwt

SECRET = "s" * 32


def test_a_kore_token_is_traced_compared_reported_and_fixed(window):
    now = int(time.time())
    claims = {"iat": now, "iss": "c", "sub": "zoe@example.com", "jti": "1"}
    audience = "https://idproxy.kore.com/authorize"
    failing = jwt.encode({**claims, "aud": audience + "/", "exp": now + 7200}, SECRET)
    window.fill("Token", failing)
    window.fill("Key or secret", SECRET)
    window.click("Apply")
    window.sees("Rejected: it lives too long", within="Verdict")
    assert (
        window.script("return document.querySelector('[data-code=\"claim.near_miss\"] mark').innerText")
        == "/"
    )

    window.fill("The service's error", '"exp" must be <= 1 hour(s)')
    window.sees("This token breaks it")
    window.click("Compare…")
    window.fill("Working token", jwt.encode({**claims, "aud": audience, "exp": now + 600}, SECRET))
    window.sees("Differs")
    window.click("Close")

    window.click("Copy report")
    window.sees("Report copied")
    report = window.clipboard()
    assert "time.lifetime_too_long" in report
    assert "zoe@example.com" not in report and failing.split(".")[2] not in report

    window.click("Fix in Sign")
    window.click("Secret")
    window.fill("Signing key", SECRET)
    window.click("Sign and open in Inspect")
    window.sees("Accepted", within="Verdict")
    assert jwt.decode(window.value("Token"), SECRET, ["HS256"], audience=audience)["sub"] == "zoe@example.com"


def test_several_tokens_are_offered_and_each_example_shows_a_fault(window):
    window.fill(
        "Token", " ".join(f"user={jwt.encode({'sub': name}, SECRET)}" for name in ("first", "second"))
    )
    window.sees('"first"')
    window.choose("Which token", "Token 2 of 2")
    window.sees('"second"')
    valid, *faulty = window.script(
        "return [...document.querySelectorAll('[aria-label=Examples] :not([hidden])')].map((o) => o.text)"
    )
    for title, shown in [(valid, "Accepted"), *((title, "Findings") for title in faulty)]:
        window.click("Clear")
        window.sees("Paste a token to see")
        window.choose("Examples", title)
        window.sees(shown)


def test_an_identity_is_signed_from_a_form_and_its_slip_is_named(window):
    window.click("Sign")
    window.choose("Rules", "Functional AI")
    window.click("Secret")
    window.fill("Signing key", SECRET)
    window.fill("email", "Zoe@example.com")
    window.sees("Zoe@example.com", within="The exact text that is signed")
    window.click("Sign and open in Inspect")
    window.sees("Accepted", within="Verdict")
    signature = hmac.new(SECRET.encode(), b"zoe@example.com", hashlib.sha256).hexdigest()
    window.fill("Signature", signature)
    window.sees("lower case", within="Findings")
