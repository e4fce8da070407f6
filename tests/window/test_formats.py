"""Key files with passwords, exports, and encrypted or detached tokens."""

from support import openssl
from support.programs import peer
from support.window import ENTER


def test_a_protected_key_is_opened_imported_matched_and_exported(keychain, window, tmp_path):
    key = openssl.generate(tmp_path / "key")
    protected = peer("openssl", "pkey", "-in", key, "-aes256", "-passout", "pass:right").decode()
    window.click("Keys")
    window.click("Import…")
    window.fill("Key to import", protected.replace("\n", "\\n"))
    window.press("Password of the file", f"wrong{ENTER}")
    window.sees("does not open")
    window.fill("Password of the file", "right")
    window.click("Open")
    window.sees("RSA 2048")
    window.press("Name", "bot")
    window.click("Import")

    window.click("Do two keys belong together?")
    window.fill("Second key", openssl.public_pem(key))
    window.sees("They belong together")
    window.click("Close")

    window.click("Export…")
    window.choose("Form", "PKCS#8")
    assert not window.offers("Save as…")
    window.press("Password", "new")
    window.press("Password again", "new")
    window.click("Save as…")
    window.answer_file_dialog("Export the key", tmp_path / "out.pem")
    window.sees("Wrote")
    assert "ENCRYPTED" in (tmp_path / "out.pem").read_text()
    assert openssl.fingerprint(tmp_path / "out.pem", "-passin", "pass:new") == openssl.fingerprint(key)

    window.click("Export for the bot…")
    window.answer_file_dialog("Export the key", tmp_path / "bot.pem")
    window.sees(f'path: "{tmp_path}/bot.pem"')
    assert openssl.fingerprint(tmp_path / "bot.pem") == openssl.fingerprint(key)


def test_a_nested_token_is_made_and_opened_layer_by_layer(window, tmp_path):
    signer, recipient = openssl.generate(tmp_path / "signer"), openssl.generate(tmp_path / "recipient")
    window.click("Sign")
    window.click("Pasted key")
    window.fill("Signing key", signer.read_text())
    window.choose("Rules", "Mitigate")
    window.fill("Recipient's key", openssl.public_pem(recipient))
    window.sees("encrypted with RSA-OAEP and A256GCM")
    window.click("Sign and copy")
    window.sees("Token copied")

    window.click("Inspect")
    window.fill("Token", window.clipboard())
    window.sees("Not opened", within="Layers")
    window.fill("Decryption key", recipient.read_text())
    window.sees("Decrypted", within="Layers")
    window.sees("Not verified", within="Verdict")
    window.fill("Key or secret", openssl.public_pem(signer))
    window.sees("Accepted", within="Verdict")


def test_any_data_is_signed_detached_or_encrypted(window):
    secret = "s" * 32
    window.click("Sign")
    window.click("Sign data")
    window.click("Secret")
    window.fill("Signing key", secret)
    window.fill("Data", "amount=5")
    window.click("Detached")
    window.click("Sign and open in Inspect")
    window.sees("Accepted", within="Verdict")
    window.fill("Detached payload", "amount=6")
    window.sees("Rejected", within="Verdict")

    window.click("Sign")
    window.click("Encrypt data")
    window.click("Secret")
    window.fill("Recipient's key", secret)
    window.click("Encrypt and open in Inspect")
    window.sees("Decrypted", within="Layers")
    window.sees("amount=5")
