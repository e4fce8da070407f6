"""An address as Inspect's key source."""

from contextlib import closing

from support.endpoints import Reply, Scripted


def test_keys_are_kept_while_fresh_and_fetched_again_for_a_new_kid(window, signer, stranger, tmp_path):
    (certificate := tmp_path / "server.pem").write_text(signer.certificate)
    with closing(Scripted(certificate, signer.path)) as issuer:
        keys = [signer.jwk("a")]
        issuer.replies["/jwks"] = lambda _: Reply({"keys": keys}, headers={"Cache-Control": "max-age=3600"})
        window.fill("Token", signer.token("a", sub="first"))
        window.click("URL")
        window.fill("Key URL", f"{issuer.url}/jwks")
        window.click("Fetch")
        window.click("Trust it for this server")
        window.sees("Accepted", within="Verdict")
        window.click("What was fetched")
        window.sees("fresh for")

        window.fill("Token", signer.token("a", sub="second"))
        window.sees("second")
        keys.append(stranger.jwk("b"))
        window.fill("Token", stranger.token("b", sub="third"))
        window.sees("fetched once more")
        window.sees("Accepted", within="Verdict")
        assert len(issuer.seen) == 2
