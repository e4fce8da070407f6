"""`pod check`: each step failing on servers of our own, and connections through a proxy."""

import json

import pytest

from support.tls import Certificate, Deaf, Gateway, Proxy, bundle, port_of

STEPS = ["Proxy", "DNS", "TCP", "TLS", "Clock", "Pod login", "Key manager login", "Admin role"]


@pytest.fixture
def add(cli, pod, tmp_path):
    """Adds the connection `p`: the practice pod's, but for what is given."""

    def add(*flags, username="key-admin", key=None, trust=pod.ca, **fields):
        bot = {"username": username, "privateKey": {"path": str(pod.key(key or username))}}
        config = {"host": "localhost", "port": port_of(pod), "bot": bot, **fields}
        config["ssl"] = trust and {"trustStore": {"path": str(trust)}}
        (tmp_path / "config.json").write_text(json.dumps(config))
        cli("pod", "add", "p", "--config", tmp_path / "config.json", *flags)

    return add


def fails_at(cli, name, status=3):
    *passed, last = cli.json("pod", "check", "p", status=status)["steps"]
    assert all(step["ok"] for step in passed) and (last["name"], last["ok"]) == (name, False), last
    return last["message"]


def test_a_sound_connection_passes_every_step(cli, add):
    add()
    steps = cli.json("pod", "check", "p")["steps"]
    assert [(step["name"], step["ok"]) for step in steps] == [(name, True) for name in STEPS]
    for fact in ["TLS 1.3", "TLS_AES_", "Keyloupe practice CA", "valid for this name until"]:
        assert fact in steps[3]["message"]


@pytest.mark.parametrize("login", [None, "ann:p@ss: wörd"])
def test_a_connection_goes_through_a_proxy(cli, pod, add, running, tmp_path, login):
    proxy = running(Proxy([port_of(pod)], login))
    (tmp_path / "password").write_text("p@ss: wörd\n")
    flags = ["--proxy-username", "ann", "--proxy-password-file", tmp_path / "password"] if login else []
    add("--proxy", proxy.address, *flags)
    assert proxy.address in cli.json("pod", "check", "p")["steps"][2]["message"]
    proxy.tunnels.clear()
    assert cli.json("pod", "show", "p", "polls")["current"] and proxy.tunnels
    assert "wörd" not in cli("pod", "details", "p").out


def test_each_fault_of_a_proxy_is_named_and_can_be_put_right(cli, pod, add, running):
    add("--proxy", running(Deaf()).address)
    assert "refused" in fails_at(cli, "Proxy")
    proxy = running(Proxy([port_of(pod)], "ann:right"))
    cli("pod", "proxy", "p", "--proxy", f"http://ann:wrong@{proxy.address}")
    assert "username and password (status 407)" in fails_at(cli, "Proxy")
    cli("pod", "proxy", "p", "--proxy", running(Proxy([])).address)
    assert "the proxy does not allow it (status 403)" in fails_at(cli, "TCP")
    cli("pod", "proxy", "p", "--proxy", f"http://ann:right@{proxy.address}", "--proxy-pod-only")
    assert "Key manager TLS" in cli("pod", "check", "p").out
    assert cli.json("pod", "proxy", "p", "--none")["proxy"] is None
    assert cli.error("pod", "proxy", "p", "--proxy", "no-port", status=2)["code"] == "remote.bad_proxy"


def test_a_name_that_does_not_resolve(cli, add):
    # No DNS message can hold a label this long, so the look-up fails without leaving this computer.
    add(host="a" * 64 + ".invalid")
    assert "was not found" in fails_at(cli, "DNS")


def test_a_port_that_nobody_listens_on(cli, add, running):
    add(host="127.0.0.1", port=running(Deaf()).port)
    assert "refused" in fails_at(cli, "TCP")


def test_a_port_that_does_not_speak_tls(cli, add, server):
    server.server.RequestHandlerClass.handle = lambda self: self.wfile.write(
        self.request.recv(9999) and b"HTTP/1.1"
    )
    add(host="127.0.0.1", port=server.server.server_port)
    assert "is not TLS" in fails_at(cli, "TLS")


@pytest.mark.parametrize(
    ("host", "days", "told"), [("other.test", 400, "is for other.test"), ("localhost", -2, "expired on")]
)
def test_a_certificate_for_another_name_or_time(cli, add, running, tmp_path, host, days, told):
    root = Certificate("Root")
    gateway = running(Gateway(tmp_path, [Certificate("pod", root, host, days)]))
    add(port=gateway.port, trust=bundle(tmp_path / "root.pem", root))
    assert told in fails_at(cli, "TLS") and gateway.asked == []


def test_an_unknown_authority_can_be_trusted(cli, add):
    add(trust=None)
    assert "does not trust" in fails_at(cli, "TLS")
    cli("pod", "trust", "p", cli.json("pod", "check", "p", status=3)["failure"]["detail"]["sha256"])
    cli("pod", "check", "p")


def test_a_clock_fails_only_when_logins_would(cli, pod, add):
    add()
    pod.advance_clock(100)
    assert "logins can bear" in cli("pod", "check", "p").out
    pod.advance_clock(500)
    assert "ahead of this computer's" in fails_at(cli, "Clock", status=1)


def test_a_key_that_the_pod_does_not_hold(cli, add):
    add(key="polls")
    assert "does not hold the key" in fails_at(cli, "Pod login", status=1)


def test_a_key_manager_elsewhere_is_walked_to_as_well(cli, add, running):
    add(keyManager={"host": "127.0.0.1", "port": running(Deaf()).port})
    assert "refused" in fails_at(cli, "Key manager TCP")


def test_a_key_manager_under_the_wrong_context(cli, add):
    add(keyManager={"context": "/km"})
    assert "check keyManager's host, port and context" in fails_at(cli, "Key manager login", status=1)


def test_an_account_without_the_role(cli, add):
    add(username="polls")
    assert "USER_PROVISIONING" in fails_at(cli, "Admin role", status=1)
