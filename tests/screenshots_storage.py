"""The part of screenshots.py that shows backups and the doctor."""

from pathlib import Path

from support.programs import peer


def visit_storage(window, cli, take):
    backup = Path(cli.env["HOME"]) / "keyloupe.age"
    window.resize(1280, 800)
    window.click("Keys")
    window.click("OS keychain")
    take("store")
    window.click("Back up…")
    window.fill("Password", "five random words")
    window.fill("Password again", "five random words")
    take("backup")
    window.click("Cancel")
    cli("backup", "--out", backup, "--password-file", "-", stdin=b"five random words")

    cli("key", "delete", "report-bot", "--yes")
    cli("key", "generate", "report-bot", "--type", "ed25519")
    [webhook] = [key["id"] for key in cli.json("key", "list") if key["name"] == "webhook"]
    namespace = (Path(cli.env["KEYLOUPE_HOME"]) / "namespace").read_text().split()[1]
    peer("secret-tool", "clear", "username", f"{namespace}/key-{webhook}", env=cli.env)
    window.click("OS keychain")
    window.click("Doctor…")
    window.sees("to mend")
    take("doctor")
    window.click("Cancel")
    window.drop(backup)
    window.fill("Password of the backup", "five random words")
    window.click("Show what will change")
    window.sees("To restore")
    take("restore")
    window.click("Restore")
    window.sees("Restored")
    take("keys-restored")
