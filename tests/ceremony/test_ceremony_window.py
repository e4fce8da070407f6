"""The ceremony's real window."""

import re
from contextlib import closing
from pathlib import Path

from support.ceremony import CeremonyWindow
from support.programs import eventually, peer


def test_it_draws_with_core_dumps_off_and_no_web_library(env, display):
    with closing(CeremonyWindow(env, display)) as window:
        accent = "#3550D4"
        colours = ("convert", "png:-", "-format", "%c", "histogram:info:")
        eventually(lambda: accent in peer(*colours, stdin=window.picture()).decode())
        limits = Path(f"/proc/{window.process.pid}/limits").read_text()
        assert re.search(r"Max core file size +0 +0 ", limits)
    assert not re.search(
        "webkit|gtk|soup|ssl|tls|curl", peer("ldd", window.process.args[0]).decode().replace("/tls/", "/")
    )
