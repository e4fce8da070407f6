"""The Pods screen, on a practice pod that another process serves."""

from support.programs import Cli
from support.window import ENTER


def test_a_dropped_configuration_connects_and_the_confirmation_is_binding(keychain, window, pod, env):
    window.drop(pod.config)
    window.press("Name", "Staging")
    window.click("Add and log in")
    window.sees("Signed in as key-admin")
    window.press("Username or id", f"report-bot{ENTER}")
    window.sees("A new key cannot be saved while the previous key is valid")
    assert not window.offers("Save a new key…")

    window.click("Revoke…", within="Current key")
    window.sees("The previous key becomes the current one")
    other_admin = Cli(env)
    left = other_admin.json("pod", "revoke", "Staging", "report-bot", "--previous", "--yes")["current"]
    window.click("Revoke the key")
    window.sees("have changed since you were shown them")
    assert other_admin.json("pod", "show", "Staging", "report-bot")["current"] == left

    window.click("Close")
    window.sees("No key", within="Previous key")
    window.click("Revoke…", within="Current key")
    window.sees("left with no valid key")
    assert not window.offers("Revoke the key")
    window.click("Cancel")

    window.click("Try another key…")
    window.choose("Key", "key-admin")
    window.click("Test login")
    window.sees("The pod does not hold this key")
    window.click("Keys")
    window.click("Delete…")
    window.sees("Keyloupe logs in to the pod “Staging” with it")


def test_a_session_token_and_an_unknown_authority(window, pod, env):
    token = Cli(env).token("--key", pod.key("key-admin"), "--profile", "symphony-bot", "--sub", "key-admin")
    window.click("Pods")
    window.click("Add a pod…")
    window.click("Session token")
    window.press("Name", "Staging")
    window.fill("Address", pod.url)
    window.fill("Session token", pod.post("/login/pubkey/authenticate", {"token": token})["token"])
    window.click("Add and log in")
    window.click("Trust it for this connection")
    window.sees("Signed in as key-admin")

    window.restart()
    window.click("Pods")
    window.click("Log in")
    window.sees("has no key to log in with")
