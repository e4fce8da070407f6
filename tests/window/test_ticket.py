"""From a ticket to a report by keyboard, and pasting or dropping anything anywhere."""

from contextlib import closing

import jwt
import pytest

from support import openssl
from support.endpoints import Scripted
from support.programs import eventually
from support.watched import WatchedWindow

TICKET = """Hello,

since this morning POST {api}/orders answers 401 to this:
Authorization: Bearer {token}

{more}
Regards
"""


@pytest.fixture
def window(env, bus, display, tmp_path):
    with closing(WatchedWindow(env, display, tmp_path)) as window:
        yield window


def report_after(window, actions):
    """Each action is one key press, after which the user waits to see something."""
    for clipboard, chord, shown in actions:
        if clipboard:
            window.set_clipboard(clipboard)
        window.keys(chord)
        window.sees(shown)
    return window.clipboard()


def test_three_keys_lead_from_a_ticket_to_its_cause_and_report(window, endpoint, signer, stranger, tmp_path):
    endpoint.replies["*"] = {"keys": [signer.jwk("a")]}
    ticket = TICKET.format(
        api=endpoint.url, token=stranger.token("a"), more=f"Our keys are at {endpoint.url}/inside."
    )
    inside = [
        (ticket, "ctrl+v", "Fetch from 127.0.0.1"),
        (None, "ctrl+Return", "Rejected"),
        (None, "ctrl+shift+c", "Report copied"),
    ]
    assert "signature.wrong_key" in report_after(window, inside)

    # This time the window opens on another screen.
    window.keys("ctrl+6")
    eventually(lambda: window.screen() == "Trust")
    window.restart()
    apart = [
        (TICKET.format(api=endpoint.url, token=stranger.token("a"), more=""), "ctrl+v", "Not verified"),
        (f"{endpoint.url}/apart", "ctrl+v", "Fetch from 127.0.0.1"),
    ]
    report_after(window, apart)
    assert endpoint.paths == ["/inside"]
    assert "signature.wrong_key" in report_after(window, [(None, "ctrl+shift+Return", "Report copied")])
    assert endpoint.paths == ["/inside", "/apart"] and window.ports() == {endpoint.port}

    (certificate := tmp_path / "server.pem").write_text(signer.certificate)
    with closing(Scripted(certificate, signer.path)) as issuer:
        discovery = {"issuer": issuer.url, "jwks_uri": f"{issuer.url}/keys"}
        issuer.replies["/.well-known/openid-configuration"] = discovery
        issuer.replies["/keys"] = {"keys": [signer.jwk("a")]}
        window.click("Pasted key")
        window.fill(
            "Token",
            TICKET.format(
                api=endpoint.url, token=signer.token("a", iss=issuer.url), more=f"Issuer: {issuer.url}"
            ),
        )
        window.sees("The token's iss names an issuer")
        assert issuer.port not in window.ports()
        window.click("Fetch from 127.0.0.1")
        window.click("Trust it for this server")
        window.sees("an address that the token itself gave", within="Findings")
        window.sees("Not verified", within="Verdict")
        window.keys("ctrl+shift+c")
        eventually(lambda: "key.self_asserted" in window.clipboard())
        assert "Accepted" not in window.clipboard()
        window.fill("Key URL", issuer.url)
        window.click("Fetch")
        window.sees("Accepted", within="Verdict")


def test_the_audience_that_a_tickets_error_names_is_checked(window, endpoint, signer):
    endpoint.replies["/jwks"] = {"keys": [signer.jwk("a")]}
    ticket = f"Our token {signer.token('a', aud='billing-api')} fails. Keys: {endpoint.url}/jwks\n"
    window.paste(ticket + "> The log says: jwt audience invalid.\n> expected: orders-api.\n")
    window.click("Fetch and copy report")
    window.sees("Report copied")
    report = window.clipboard()
    assert "Rejected" in report and "orders-api" in report and "taken from the error" in report
    assert f"{endpoint.url}/jwks" in report and openssl.fingerprint(signer.path)[:4] in report
    window.sees("This token breaks it")

    window.fill("Token", ticket)
    window.sees("Its audience was not checked", within="Verdict")


def test_whatever_is_pasted_or_dropped_finds_its_place(window, endpoint, signer):
    private, token = signer.path.read_text(), signer.token(sub="pasted")
    window.paste(private)
    window.sees("Pasted text", within="Check against")
    window.paste(token)
    window.sees("Accepted", within="Verdict")
    assert window.value("Token") == token

    window.keys("ctrl+3")
    window.sees("No keys yet")
    window.paste(private)
    window.sees("RSA 2048", within="Import a key")
    window.paste(token)
    window.click("Cancel")
    replies = "".join(window.replies())
    assert token in replies and private.splitlines()[5] not in replies + window.text()

    window.paste("host: pod.example\nbot:\n  username: polls\n  privateKey:\n    path: key.pem\n")
    window.sees("Pasted text", within="Add a pod")
    window.click("Cancel")
    window.paste("".join(f"2027-01-15T08:00:0{n}Z refused {signer.token(sub=str(n))}\n" for n in range(4)))
    window.sees("4 tokens", within="Logs")

    window.drop(jwt.encode({"sub": "dropped"}, "s" * 32), "text")
    window.sees('"dropped"', within="Inspect")
    window.drop(f"{endpoint.url}/jwks", "link")
    window.sees("Fetch from 127.0.0.1")
    assert window.ports() == set()
