"""The Logs screen."""

import gzip

import jwt

SECRET, T = "s" * 32, 1_700_000_000


def test_a_dropped_log_is_scanned_opened_and_exported(window, tmp_path):
    tokens = [jwt.encode({"sub": sub, "exp": T + life}, SECRET) for sub, life in (("good", 60), ("late", -5))]
    # More than is ever read whole.
    text = f"{T} {tokens[0]}\n" + f"{'.' * 99}\n" * 200_000 + f"{T + 9} {tokens[1]}\n"
    (tmp_path / "app.txt").write_text(text)
    window.drop(tmp_path / "app.txt")
    window.sees("1 of 2 tokens rejected", within="Verdict")
    window.fill("Key or secret", SECRET)
    window.click("Scan again")
    window.sees("shared secret", within="Verdict")
    window.control("How the secret is written")
    window.sees("2 judged at the line's epoch time")
    window.sees("Accepted", within="Over time")

    window.click("Write a copy with the tokens masked…")
    window.answer_file_dialog("Write a masked copy", tmp_path / "masked.log")
    window.sees("Wrote")
    assert (tmp_path / "masked.log").read_text().count("[masked-token-") == 2
    window.click("CSV…")
    window.answer_file_dialog("Export the results", tmp_path / "tokens.csv")
    window.sees("tokens.csv")
    assert (
        f"app.txt,200002,{T + 9},epoch,rejected,valid,time.expired,late"
        in (tmp_path / "tokens.csv").read_text()
    )

    window.click("It has expired")
    window.click("app.txt:200002")
    window.sees("It expired 14 s ago")
    window.sees("The signature is valid", within="Verdict")


def test_a_long_scan_shows_progress_and_can_be_cancelled(window, tmp_path):
    member = gzip.compress(f"{jwt.encode({}, SECRET)}\n".encode() * 100_000)
    (tmp_path / "long.gz").write_bytes(member * 1000)
    window.click("Logs")
    window.click("Open a log…")
    window.answer_file_dialog("Open a log", tmp_path / "long.gz")
    window.sees(" read, ", within="Reading")
    window.click("Cancel")
    window.sees("The scan was cancelled")


def test_logs_that_are_dropped_together_are_all_scanned_but_not_over_a_dialog(window, tmp_path):
    logs = [tmp_path / f"{name}.log" for name in "abc"]
    for log in logs:
        log.write_text(f"{'.' * 99}\n" * 20_000 + f"{T} {jwt.encode({'sub': log.name}, SECRET)}\n")
    window.click("Fetch a token…")
    window.drop(logs[0])
    window.sees("Close the dialog first")
    assert window.screen() == "Inspect"
    window.click("Cancel")
    window.drop(logs)
    window.sees("of 3 tokens", within="Verdict")
    assert "have changed" not in window.text()
