"""Every form of a bot's configuration through `pod add`, what the import warns of, and app logins."""

import asyncio
import base64
import json
import shutil
import textwrap

import pytest
from symphony.bdk.core.auth.exception import AuthUnauthorizedError
from symphony.bdk.core.config.loader import BdkConfigLoader
from symphony.bdk.core.symphony_bdk import SymphonyBdk

from support.programs import peer
from support.servers import PracticePod
from support.tls import Certificate, Gateway, Proxy, bundle, keytool_store, port_of

BOT = "bot:\n  username: key-admin\n  privateKey:\n    path: rsa/key.pem\n"
PEM = "ssl:\n  trustStore:\n    path: ca.pem\n"
PLACE = "host: localhost\nport: PORT\n"
FORMS = {
    "yaml": PLACE + BOT + PEM,
    "json": """{"host": "localhost", "port": PORT, "ssl": {"trustStore": {"path": "ca.pem"}},
        "bot": {"username": "key-admin", "privateKeyPath": "rsa/key.pem"}}""",
    "pem content": PLACE + PEM + "bot:\n  username: key-admin\n  privateKey:\n    content: |\nKEY_LINES",
    "base64 content": PLACE + PEM + "bot:\n  username: key-admin\n  privateKey:\n    content: KEY_BASE64",
    "variables": "host: ${POD_HOST}\nport: ${POD_PORT:-PORT}\n"
    + BOT
    + "ssl:\n  trustStore:\n    path: trust.JKS\n    password: ${STORE_PASSWORD}\n",
    "spring": textwrap.dedent("""\
        server: {port: 8080}
        wdk: {workflows: {path: ./workflows}}
        bdk:
          host: ${UNSET:localhost}
          port: PORT
          key-manager: {host: 127.0.0.1}
          bot: {username: key-admin, private-key: {path: "classpath:/rsa/key.pem"}}
          ssl: {trust-store: {path: trust.PKCS12, password: s3cret-pw}}
        """),
    "older": """{"podHost": "localhost", "podPort": PORT, "keyAuthHost": "localhost", "keyAuthPort": PORT,
        "botUsername": "key-admin", "botPrivateKeyPath": "rsa/", "botPrivateKeyName": "key.pem",
        "truststorePath": "trust.JKS", "truststorePassword": "s3cret-pw", "proxyURL": ""}""",
}


@pytest.fixture
def bot(pod, tmp_path):
    """A bot's folder, with its key and the pod's CA."""
    (tmp_path / "bot/rsa").mkdir(parents=True)
    shutil.copy(pod.key("key-admin"), tmp_path / "bot/rsa/key.pem")
    shutil.copy(pod.ca, tmp_path / "bot/ca.pem")
    (tmp_path / "bot/password").write_text("s3cret-pw\n")
    return tmp_path / "bot"


@pytest.fixture
def add(cli, pod, bot):
    """Adds a connection from this text, proves it, and returns the warnings as one text."""
    names = iter(range(99))

    def add(text, *flags, status=0):
        for kind in ["JKS", "PKCS12"]:
            if f"trust.{kind}" in text and not (bot / f"trust.{kind}").exists():
                keytool_store(bot / f"trust.{kind}", kind, pod.ca)
        key, name = pod.key("key-admin").read_text(), f"p{next(names)}"
        text = text.replace(" PORT", f" {port_of(pod)}").replace("-PORT", f"-{port_of(pod)}")
        text = text.replace("KEY_LINES", textwrap.indent(key, " " * 6))
        (bot / "config").write_text(text.replace("KEY_BASE64", base64.b64encode(key.encode()).decode()))
        added = cli.json("pod", "add", name, "--config", bot / "config", *flags, status=status)
        if status:
            return added["error"]["message"]
        cli("pod", "check", name)
        assert cli.json("pod", "details", name)["warnings"] == added["warnings"]
        return " ".join(added["warnings"])

    return add


@pytest.mark.parametrize("form", FORMS)
def test_each_form_connects_without_a_warning(cli, add, form):
    cli.env |= {"POD_HOST": "localhost", "STORE_PASSWORD": "s3cret-pw"}
    assert add(FORMS[form]) == ""


def test_a_configuration_as_people_save_it(cli, add, bot):
    def saved(content):
        (bot / "config").write_bytes(content)
        return cli("pod", "add", "p", "--config", bot / "config", status=None)

    assert add(f"```yaml\n{FORMS['yaml']}```\n") == ""
    plain = (bot / "config").read_text()
    assert "bot.username must be in UTF-8" in saved(plain.replace("key-admin", "bôt").encode("cp1252")).err
    assert "line 5: a no-break space" in saved(plain.replace("  username", "\xa0\xa0username").encode()).err
    assert (
        "line 5: it is indented with a tab" in saved(plain.replace("  username", "\tusername").encode()).err
    )
    assert "comments that start with a slash" in saved(b'// prod\n{"host": "localhost"}').err
    assert saved(f"# Zürich\n{plain}".encode("cp1252")).status == 0


def test_each_service_has_its_own_host_context_proxy_and_headers(add, pod, bot, running):
    root = Certificate("Gateway Root")
    front, relay = (
        running(Gateway(bot, [Certificate("gateway", root, "localhost")], pod, context))
        for context in ["/sym", "/km"]
    )
    proxy = running(Proxy([front.port], "ann:007"))
    bundle(bot / "ca.pem", root)
    services = f"""\
        host: localhost
        context: /sym
        defaultHeaders: {{X-Api-Key: everywhere}}
        pod:
          port: {front.port}
          proxy: {{host: localhost, port: {proxy.port}, username: ann, password: 007}}
        keyManager: {{port: {relay.port}, context: km/, defaultHeaders: {{X-Site: here}}}}
        """
    assert add(textwrap.dedent(services) + BOT + PEM) == ""
    assert {headers["X-Api-Key"] for _, headers in front.asked} == {"everywhere"}
    [(path, headers)] = relay.asked
    assert (path, headers["X-Site"], headers["X-Api-Key"]) == ("/km/relay/pubkey/authenticate", "here", None)
    assert set(proxy.tunnels) == {front.address}


def test_truststores_that_trip_the_bot(add, bot):
    def store(path, password=""):
        return PLACE + BOT + f"ssl:\n  trustStore:\n    path: {path}\n    password: {password}\n"

    by_hand = ["--truststore-password-file", bot / "password"]
    assert "the Java BDK ignores it" in add(store("trust.JKS"))
    assert "the Java BDK ignores it" in add(store("trust.PKCS12"), status=3)
    assert "the Java BDK ignores it" in add(store("trust.PKCS12"), *by_hand)
    assert "password does not open" in add(store("trust.JKS", "wrong"), status=3)
    assert "does not open the truststore" in add(store("trust.JKS", "wrong"), *by_hand)
    assert "the truststore is PEM" in add(store("ca.pem", "changeit"))
    assert "cannot be read" in add(store("gone.jks"), "--truststore", bot / "trust.PKCS12", *by_hand)
    peer("openssl", "x509", "-in", bot / "ca.pem", "-outform", "DER", "-out", bot / "ca.der")
    assert "neither BDK reads" in add(store("ca.der"))
    (bot / "ca.pem").write_bytes((bot / "ca.pem").read_bytes() + Certificate("Old", days=-1).pem)
    assert "“Old” expired" in add(store("ca.pem"))


def test_key_files_that_trip_the_bot(add, pod, bot):
    def with_key(content, *flags, **options):
        (bot / "rsa/key.pem").write_bytes(content)
        return add(FORMS["yaml"], *flags, **options)

    key = pod.key("key-admin")
    assert with_key(peer("openssl", "rsa", "-in", key, "-traditional").replace(b"\n", b"\r\n")) == ""
    assert "other text" in with_key(b"Bag Attributes\n" + key.read_bytes())
    assert "byte-order mark" in with_key(b"\xef\xbb\xbf" + key.read_bytes())
    assert "neither BDK can read" in with_key(peer("openssl", "pkey", "-in", key, "-outform", "DER"))
    sealed = peer("openssl", "pkey", "-in", key, "-aes256", "-passout", "pass:s3cret-pw")
    assert "neither BDK reads an encrypted key" in with_key(sealed, status=3)
    assert "is encrypted" in with_key(sealed, "--password-file", bot / "password")
    assert "base64 of the PEM" in add(FORMS["pem content"].replace("localhost", "${UNSET:-localhost}"))


def test_an_app_logs_in_and_acts_for_those_who_have_it(cli, pod):
    cli("pod", "add", "p", "--config", pod.folder / "config-with-app.yaml")
    assert "App login" in cli("pod", "check", "p").out
    login = ["pod", "app-login", "p"]
    assert cli.json(*login)["username"] == "sample-app"
    user = cli.json("pod", "show", "p", "sample-user-2")["id"]
    for who in ["sample-user-2", user]:
        assert cli.json(*login, "--on-behalf-of", who)["username"] == "sample-user-2"
    for who in ["sample-user-3", "no/body?"]:
        assert cli.error(*login, "--on-behalf-of", who, status=1)["code"] == "pod.obo_rejected"
    assert cli.error(*login, "--stored", "key-admin", status=1)["code"] == "pod.app_login_rejected"


def test_the_key_of_an_app_is_not_deleted_without_a_warning(cli, pod):
    cli("pod", "add", "p", "--config", pod.folder / "config-with-app.yaml")
    app_key = cli.json("pod", "details", "p")["app_key"]
    (key,) = [key for key in cli.json("key", "list") if key["id"] == app_key]
    assert "extension app of the pod “p”" in cli("key", "delete", key["name"], status=1).err


def test_an_app_needs_no_bot_and_a_bot_no_working_app(add, pod):
    app = "app:\n  appId: sample-app\n  privateKey:\n    path: "
    assert add(PLACE + PEM + app + str(pod.key("sample-app"))) == ""
    assert "The app cannot log in" in add(FORMS["yaml"] + app + "gone.pem")


def test_the_python_bdk_acts_on_behalf_of_a_user(pod):
    async def act_for(username):
        config = BdkConfigLoader.load_from_file(str(pod.folder / "config-with-app.yaml"))
        async with SymphonyBdk(config) as bdk:
            return await bdk.obo(username=username).session_token

    assert asyncio.run(act_for("sample-user-1"))
    with pytest.raises(AuthUnauthorizedError):
        asyncio.run(act_for("sample-user-3"))


def test_a_pod_saved_before_apps_gains_the_sample_app(cli, fresh_pod_folder, tmp_path, env, running):
    folder = shutil.copytree(fresh_pod_folder, tmp_path / "old")
    state = json.loads((folder / "practice-pod.json").read_text())
    del state["apps"]
    (folder / "practice-pod.json").write_text(json.dumps(state))
    (folder / "keys/sample-app.pem").unlink()
    running(PracticePod(folder, env))
    cli("pod", "add", "p", "--config", folder / "config-with-app.yaml")
    cli("pod", "check", "p")
    assert json.loads((folder / "practice-pod.json").read_text())["certificates"] == state["certificates"]
