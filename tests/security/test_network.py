"""Rules 2 and 6, and the part of rule 7 that confines the page. Every address is the test's own."""

import socket
import time
from contextlib import closing

import jwt
import pytest

from support.endpoints import Reply, Scripted
from support.programs import eventually


@pytest.fixture
def secure(running, signer, tmp_path):
    """A server whose certificate no authority has signed."""
    (tmp_path / "own.pem").write_text(signer.certificate)
    return running(Scripted(tmp_path / "own.pem", signer.path))


def test_rule_2_nothing_goes_to_the_network_until_the_user_asks(
    cli, window, endpoint, secure, signer, tmp_path
):
    url, endpoint.replies["*"] = endpoint.url, {"keys": [signer.jwk("a")]}
    header = {"kid": "a", "jku": secure.url, "x5u": url, "jwk": signer.jwk("a"), "x5c": [signer.base64]}
    token = jwt.encode({"iss": url}, signer.signing_key, "RS256", headers=header)
    (tmp_path / "app.log").write_text(token)
    cli("key", "generate", "admin", "--type", "rsa2048")
    cli("pod", "add", "Staging", "--url", url, "--username", "admin", "--stored", "admin")
    cli("endpoint", "add", "issuer", "--url", f"{url}/token", "--key-url", f"{url}/keys")
    for command in (["decode", token], ["key", "list"], ["pod", "list"], ["endpoint", "list"]):
        cli(*command)
    cli("send", token, "--url", url, "--curl")
    cli("scan", tmp_path / "app.log", status=3)
    own_key = cli("--json", "verify", token, status=3)
    assert own_key.json["verdict"] == "unverified" and "key.self_asserted" in own_key.codes

    window.restart()
    window.fill("Token", token)
    window.sees("Fetch from 127.0.0.1")
    window.sees("Not verified", within="Verdict")
    for screen in window.visit_every_screen():
        if screen == "Pods":
            window.sees("Staging")
    window.click("Inspect")
    window.click("URL")
    window.fill("Key URL", f"{url}/typed")
    window.click("Send it…")
    window.fill("Address", f"{url}/typed")
    window.sees("The token goes to")
    window.click("Cancel")
    assert (endpoint.seen, cli.ports(), window.ports()) == ([], set(), set())

    window.click("Fetch")
    window.sees("Accepted", within="Verdict")
    cli("verify", token, "--url", f"{url}/asked")
    assert endpoint.paths == ["/typed", "/asked"] and cli.ports() == window.ports() == {endpoint.port}
    window.click("Fetch from 127.0.0.1")
    eventually(lambda: window.ports() == {endpoint.port, secure.port})


def test_rule_6_credentials_follow_no_redirect_to_another_origin(cli, endpoint, running, signer):
    other, token = running(Scripted()), signer.token()
    other.replies["*"] = signer.pem
    cli("key", "import", "mover", signer.path)
    cli("pod", "add", "Moved", "--url", endpoint.url, "--username", "mover", "--stored", "mover")
    for status in (302, 307):
        endpoint.replies["*"] = Reply(status=status, headers={"Location": other.url})
        for command in (
            ["send", token, "--url", endpoint.url],
            ["fetch", "--url", endpoint.url, "--client-id", "id", "--client-secret", "a client's secret"],
            ["pod", "login", "Moved"],
        ):
            endpoint.seen.clear()
            cli(*command, status=3)
            assert endpoint.seen and not other.seen
    # A public key is no credential, so the same redirect is followed for it.
    cli("verify", token, "--url", f"{endpoint.url}/key")
    assert len(other.seen) == 1


def test_rule_6_tls_is_always_verified(cli, secure, signer, stranger, tmp_path):
    (tmp_path / "wrong.pem").write_text(stranger.certificate)
    secure.replies["*"] = "ok"
    send = ["send", signer.token(), "--url", secure.url]
    assert cli.error(*send, status=3)["code"] == "remote.unknown_ca"
    cli(*send, "--truststore", tmp_path / "wrong.pem", status=3)
    assert secure.seen == []
    cli(*send, "--truststore", tmp_path / "own.pem")
    assert len(secure.seen) == 1


@pytest.fixture
def listener():
    """A bare socket, which also notices a connection that sends no request."""
    with closing(socket.create_server(("127.0.0.1", 0))) as listener:
        listener.settimeout(0.5)
        yield listener


def assert_unvisited(listener):
    with pytest.raises(TimeoutError):
        listener.accept()
    socket.create_connection(listener.getsockname()).close()
    listener.accept()[0].close()


def test_rule_7_the_csp_refuses_inline_script_and_remote_loads(window, listener):
    window.script(
        """const [url] = arguments;
        window.refused = [];
        addEventListener('securitypolicyviolation', (event) => refused.push(event.effectiveDirective));
        const add = (tag, members) =>
            document.body.appendChild(Object.assign(document.createElement(tag), members));
        add('script', { textContent: 'window.ran = true' });
        add('div', { innerHTML: `<img src="${url}" onerror="window.ran = true">` });
        setTimeout('window.ran = true');
        for (const tag of ['script', 'iframe', 'audio']) add(tag, { src: url });
        add('link', { rel: 'stylesheet', href: url });
        add('form', { action: url }).submit();
        fetch(url).catch(() => {});""",
        f"http://127.0.0.1:{listener.getsockname()[1]}/",
    )
    kinds = {"script", "img", "frame", "style", "form", "connect"}

    def refused():
        return {directive.split("-")[0] for directive in window.script("return refused")}

    eventually(lambda: kinds <= refused(), refused)
    assert_unvisited(listener)
    assert window.script("return window.ran") is None


def test_rule_7_the_page_cannot_navigate_away(window, listener, tmp_path):
    (page := tmp_path / "page.html").write_text("elsewhere")
    remote = f"http://127.0.0.1:{listener.getsockname()[1]}/"
    window.script("window.stayed = true")
    for url in (remote, page.as_uri(), "data:text/html,elsewhere", "about:blank"):
        window.script("const [url] = arguments; setTimeout(() => { open(url); location = url; })", url)
        time.sleep(0.3)
        assert window.script("return window.stayed"), url
    assert_unvisited(listener)
    # The same means does lead to the app's own page.
    window.script("setTimeout(() => (location = '/index.html'))")
    eventually(lambda: window.script("return !window.stayed && document.querySelector('nav')"))


def test_rule_7_the_page_has_no_capability_but_to_listen(window):
    listen = {"event": "dropped", "target": {"kind": "Any"}, "handler": 0}
    assert "result" in window.invoke("plugin:event|listen", **listen)
    for command in (
        "event|emit",
        "window|set_title",
        "webview|create_webview_window",
        "webview|internal_toggle_devtools",
        "path|resolve_directory",
        "image|from_path",
    ):
        assert "not allowed" in window.invoke(f"plugin:{command}")["refused"]
