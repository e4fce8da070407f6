"""Truststores: built from servers, read by Java and the Python BDK, and tested against broken chains."""

import asyncio
import os
import ssl
import stat

import pytest
from symphony.bdk.core.config.loader import BdkConfigLoader
from symphony.bdk.core.symphony_bdk import SymphonyBdk

from support.programs import ROOT, peer
from support.tls import Certificate, Deaf, Gateway, Proxy, bundle, keytool_store


@pytest.fixture
def root():
    return Certificate("Acme Root")


@pytest.fixture
def middle(root):
    return Certificate("Acme Issuing, Inc", root)


@pytest.fixture
def serving(tmp_path, running):
    """Starts a server whose certificate `signer` signed, and that also sends `sent`."""

    def start(signer, *sent, host="localhost", days=400):
        return running(Gateway(tmp_path, [Certificate("pod", signer, host, days), *sent])).address

    return start


@pytest.fixture
def password(tmp_path):
    (tmp_path / "password").write_text("s3cret-pw\n")
    return tmp_path / "password"


def fingerprints(shown):
    return [certificate["sha256"] for certificate in shown["certificates"]]


def findings(tested):
    return " ".join(tested["servers"][0]["findings"])


def java_fetches(url, store, password):
    properties = [f"-Djavax.net.ssl.trustStore={store}", f"-Djavax.net.ssl.trustStorePassword={password}"]
    return peer("java", *properties, ROOT / "tests/support/Fetch.java", url)


@pytest.mark.parametrize("form", ["jks", "pkcs12"])
def test_java_connects_to_the_practice_pod_with_our_store(cli, pod, tmp_path, password, form):
    options = ["--format", form, "--out", tmp_path / "store", "--password-file", password, "--yes"]
    cli("truststore", "build", pod.url.removeprefix("https://"), *options)
    assert b"BEGIN CERTIFICATE" in java_fetches(f"{pod.url}/pod/v1/podcert", tmp_path / "store", "s3cret-pw")


def test_java_refuses_the_pod_with_a_store_for_another_server(cli, pod, tmp_path, root, serving):
    built = cli("truststore", "build", serving(root, root), "--format", "jks", "--out", tmp_path / "s", "-y")
    assert "changeit" in built.out
    with pytest.raises(AssertionError, match="PKIX path building failed"):
        java_fetches(f"{pod.url}/pod/v1/podcert", tmp_path / "s", "changeit")


def test_the_python_bdk_logs_in_with_our_pem(cli, pod, tmp_path):
    cli("truststore", "build", pod.url, "--format", "pem", "--out", tmp_path / "trust.pem", "--yes")
    config = BdkConfigLoader.load_from_file(str(pod.config))
    config.ssl.trust_store_path = str(tmp_path / "trust.pem")

    async def log_in():
        async with SymphonyBdk(config) as bdk:
            return await bdk.bot_session().session_token

    assert asyncio.run(log_in())


def test_a_store_holds_each_signer_once_and_is_written_after_confirmation(
    cli, tmp_path, root, middle, serving
):
    stray, out = Certificate("Stray"), tmp_path / "trust.pem"
    servers = [serving(middle, middle, root), serving(middle, stray, root, middle)]
    build = ["truststore", "build", *servers, "--format", "pem", "--out", out]
    refused = cli(*build, status=1)
    assert root.sha256 in refused.err and middle.sha256 in refused.err and not out.exists()
    assert "also sends “Stray”" in cli(*build, "--yes").err
    assert out.read_bytes() == middle.pem + root.pem
    assert stat.S_IMODE(out.stat().st_mode) == 0o644
    assert cli.json("truststore", "test", out, *servers)["tone"] == "good"


def test_a_root_that_is_not_sent_comes_from_a_file_or_this_computer(cli, tmp_path, root, middle, serving):
    options = ["--format", "pem", "--out", tmp_path / "out.pem", "--yes"]
    build = ["truststore", "build", serving(middle, middle), *options]
    built = cli.json(*build)
    assert fingerprints(built) == [middle.sha256]
    assert "does not send its root: the chain ends below “Acme Root”" in " ".join(built["warnings"])

    root_file = bundle(tmp_path / "root.pem", root)
    built = cli.json(*build, "--add", root_file)
    assert fingerprints(built) == [root.sha256, middle.sha256] and built["warnings"] == []
    assert cli.error("truststore", "build", serving(middle), *options, status=1)["code"] == "trust.no_signer"

    cli.env["SSL_CERT_FILE"] = str(root_file)
    built = cli.json(*build)
    assert (
        fingerprints(built) == [middle.sha256, root.sha256] and "This computer has it" in built["warnings"][0]
    )


def test_a_test_names_what_is_missing_changed_or_ending(cli, tmp_path, root, middle, serving, running):
    def test(server, *held, status):
        return cli.json("truststore", "test", bundle(tmp_path / "s.pem", *held), server, status=status)

    assert "lacks “Acme Issuing, Inc”" in findings(test(serving(middle), root, status=1))
    assert test(serving(middle), root, middle, status=0)["tone"] == "good"
    assert "another key" in findings(test(serving(root, root), Certificate("Acme Root"), status=1))
    assert "is for other.test" in findings(test(serving(root, host="other.test"), root, status=1))
    assert "“pod” expired" in findings(test(serving(root, days=-2), root, status=1))
    ending = Certificate("Old Root", days=10)
    tested = test(serving(ending), ending, status=0)
    assert tested["tone"] == "warning" and "“Old Root” expires in" in findings(tested)
    own = Certificate("alone", host="localhost")
    assert "lacks “alone”" in findings(test(running(Gateway(tmp_path, [own])).address, root, status=1))


def test_a_server_that_cannot_be_asked_hides_no_other(cli, tmp_path, root, serving, running):
    servers, store = [running(Deaf()).address, serving(root)], bundle(tmp_path / "s.pem", root)
    tested = cli.json("truststore", "test", store, *servers, status=3)
    assert [server["ok"] for server in tested["servers"]] == [False, True]
    cli("truststore", "build", *servers, "--format", "pem", "--out", tmp_path / "out", "--yes", status=3)
    assert not (tmp_path / "out").exists()


def test_chains_are_fetched_through_a_proxy_and_over_tls_1_2(cli, tmp_path, root, running, password):
    chain = [Certificate("pod", root, "localhost")]
    server = running(Gateway(tmp_path, chain, newest=ssl.TLSVersion.TLSv1_2))
    proxy = running(Proxy([server.port], "ann:s3cret-pw"))
    through = ["--proxy", proxy.address, "--proxy-username", "ann", "--proxy-password-file", password]
    tested = cli.json("truststore", "test", bundle(tmp_path / "s.pem", root), server.address, *through)
    assert tested["servers"][0]["protocol"].startswith("TLS 1.2, TLS_ECDHE_")
    assert proxy.tunnels == [server.address] and server.asked == []


@pytest.mark.parametrize("kind", ["JKS", "PKCS12"])
def test_a_store_of_keytools_is_edited_and_keeps_its_aliases(
    cli, tmp_path, root, middle, serving, password, kind
):
    other = Certificate("Other")
    store = keytool_store(tmp_path / "store", kind, bundle(tmp_path / "other.pem", other))
    store.chmod(0o640)
    # Only root can give a file away; anyone else tries with a second group, if they have one.
    owner = (4321, 4321) if os.geteuid() == 0 else (os.geteuid(), max([os.getegid(), *os.getgroups()]))
    os.chown(store, *owner)
    edit = ["truststore", "edit", store, "--yes"]
    assert "password" in cli.error(*edit, "--remove", "x", status=None)["message"]
    edit += ["--password-file", password]
    cli(*edit, "--add-server", serving(middle, middle, root))
    assert cli.error(*edit, "--remove", "nobody", status=2)["code"] == "trust.which_certificate"
    cli(*edit, "--remove", middle.sha256)
    listed = peer("keytool", "-list", "-keystore", store, "-storepass", "s3cret-pw").decode()
    assert f"type: {kind}" in listed and "2 entries" in listed and "their-ca," in listed
    shown = cli.json("truststore", "show", store, "--password-file", password)
    assert fingerprints(shown) == [other.sha256, root.sha256] and shown["warnings"] == []
    assert stat.S_IMODE(store.stat().st_mode) == 0o640
    assert (store.stat().st_uid, store.stat().st_gid) == owner


def test_a_pkcs12_that_java_takes_for_empty_fails_until_it_is_saved(cli, tmp_path, root, serving, password):
    store, pem = tmp_path / "store.p12", bundle(tmp_path / "root.pem", root)
    peer("openssl", "pkcs12", "-export", "-nokeys", "-in", pem, "-out", store, "-passout", f"file:{password}")
    test = ["truststore", "test", store, serving(root), "--password-file", password]
    assert "looks empty to Java" in cli(*test, status=1).err
    cli("truststore", "edit", store, "--format", "pkcs12", "--password-file", password, "--yes")
    cli(*test)


def test_a_file_with_a_private_key_is_never_replaced(cli, pod):
    key = pod.key("polls")
    before = key.read_bytes()
    build = ["truststore", "build", pod.url, "--format", "pem", "--out", key, "--yes"]
    assert cli.error(*build, status=1)["code"] == "trust.would_lose" and key.read_bytes() == before
