"""The Trust screen, and a connection's check, warnings, proxy and app login."""

from support.programs import eventually, peer
from support.tls import Certificate, Gateway, Proxy, bundle, keytool_store, port_of


def grouped(sha256):
    return " ".join(sha256[at : at + 4] for at in range(0, 64, 4))


def test_a_store_is_built_saved_opened_and_edited(window, pod, tmp_path, running):
    root = Certificate("Acme Root")
    middle = Certificate("Acme Issuing", root)
    agent = running(Gateway(tmp_path, [Certificate("agent", middle, "localhost"), middle])).address
    window.click("Trust")
    window.fill("Server addresses", f"{pod.url}\n{agent}")
    window.click("Fetch the chains")
    window.sees("does not send its root", within=agent)
    window.click("Add 2 signing certificates…")
    window.sees(grouped(middle.sha256), within="Trust 2 certificates?")
    window.click("Add to the store")
    window.sees("The store covers both servers, with warnings")

    window.click("Add from a file…")
    window.answer_file_dialog("Add certificates", bundle(tmp_path / "root.pem", root))
    window.click("Add to the store")
    window.sees("nothing expires within 30 days")
    window.click("Save as…")
    window.click("PKCS#12")
    window.press("Password", "s3cret-pw")
    window.click("Save as…")
    window.answer_file_dialog("Save the truststore", tmp_path / "bot.p12")
    window.sees("Wrote")
    assert b"3 entries" in peer(
        "keytool", "-list", "-keystore", tmp_path / "bot.p12", "-storepass", "s3cret-pw"
    )

    window.click("Open…")
    window.answer_file_dialog("Open a truststore", keytool_store(tmp_path / "old.p12", "PKCS12", pod.ca))
    window.press("Password", "s3cret-pw")
    window.click("Open")
    window.sees(f"With this store, a bot rejects {agent}")
    window.sees("The store lacks “Acme Issuing”", within=agent)
    window.click("Remove", within="Truststore")
    window.sees("The store is empty")


def test_a_jks_that_opened_without_its_password_is_not_saved_under_another(window, pod, tmp_path):
    window.click("Trust")
    window.drop(keytool_store(tmp_path / "bot.jks", "JKS", pod.ca))
    window.sees("Keyloupe practice CA", within="Truststore")
    window.click("Save as…")
    window.press("Password", "s3cret-wp")
    window.click("Save as…")
    eventually(lambda: window.script("return document.querySelector('dialog .notice.bad') !== null"))
    window.fill("Password", "s3cret-pw")
    window.click("Save as…")
    window.answer_file_dialog("Save the truststore", tmp_path / "new.jks")
    window.sees("Wrote")
    assert b"1 entry" in peer(
        "keytool", "-list", "-keystore", tmp_path / "new.jks", "-storepass", "s3cret-pw"
    )


def test_a_connection_keeps_its_warnings_and_is_checked(keychain, window, pod, tmp_path, running):
    proxy = running(Proxy([port_of(pod)], "ann:right"))
    config = (pod.folder / "config-with-app.yaml").read_text()
    store = keytool_store(tmp_path / "trust.jks", "JKS", pod.ca)
    window.click("Pods")
    window.click("Add a pod…")
    window.press("Name", "Staging")
    window.fill("BDK configuration", config.replace(str(pod.ca), str(store)))
    window.click("Proxy, if it is not the system's or the bot's")
    window.fill("Proxy address", proxy.address)
    window.click("Add and log in")
    window.sees("status 407")

    window.restart()
    window.click("Pods")
    window.sees("the Java BDK ignores it", within="What will trip the bot itself")
    window.click("Check connection")
    window.sees("Stopped at Proxy")
    window.click("Proxy…")
    window.press("Proxy username", "ann")
    window.press("Proxy password", "right")
    window.click("Save")
    window.click("Check connection")
    window.sees("Every step passed")
    window.sees(f"through the proxy {proxy.address}", within="Connection check")
    window.click("Dismiss")
    window.stops_seeing("the Java BDK ignores it")

    window.click("App login…")
    window.press("On behalf of", "sample-user-1")
    window.click("Test login")
    window.sees("Got a session for sample-user-1")
    window.click("Cancel")
    window.click("Build a truststore")
    window.sees("Keyloupe practice CA")
