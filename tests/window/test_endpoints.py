"""Fetching and sending from Inspect."""

from support.endpoints import Reply


def test_a_token_is_fetched_from_a_saved_endpoint_and_sent_on(keychain, window, openid, endpoint):
    window.click("Fetch a token…")
    window.click("OAuth 2 client credentials")
    window.fill("Token URL", f"{openid.url}/token")
    window.fill("Client id", "reports")
    window.fill("Client secret", openid.secret)
    window.fill("Its key's URL", openid.url)
    window.click("Save this endpoint")
    window.fill("Endpoint name", "issuer")
    window.click("Save")
    window.sees("Its credentials are in the secret store")
    window.click("Test my integration")
    window.sees("Every check passed")
    window.click("Back to the endpoint")
    window.click("Fetch and inspect")
    window.sees("Accepted", within="Verdict")

    endpoint.replies["/me"] = Reply("<b>no</b>", 401, {"WWW-Authenticate": 'Bearer error="invalid_token"'})
    window.click("Send it…")
    window.fill("Address", f"{endpoint.url}/me")
    window.sees("sending spends it")
    window.click("Copy as curl")
    window.sees("Copied")
    command = window.clipboard()
    assert endpoint.seen == []
    window.click(f"Send to 127.0.0.1:{endpoint.port}")
    for shown in ("Keyloupe finds no fault", "A replay", "invalid_token", "<b>no</b>", "its clock"):
        window.sees(shown)
    assert [request.headers["Authorization"] in command for request in endpoint.seen] == [True]
