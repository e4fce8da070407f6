"""The age program, which takes a passphrase only from a terminal."""

import os
import pty
import sys


def run(*arguments, passphrase):
    process, terminal = pty.fork()
    if process == 0:
        try:
            os.execvp("age", ["age", *map(str, arguments)])
        finally:
            os._exit(127)
    shown, answered = b"", 0
    while chunk := _read(terminal):
        shown += chunk
        while answered < shown.count(b"Enter passphrase") + shown.count(b"Confirm passphrase"):
            os.write(terminal, passphrase.encode() + b"\n")
            answered += 1
    os.close(terminal)
    assert os.waitpid(process, 0)[1] == 0, shown


def _read(terminal):
    try:
        return os.read(terminal, 1024)
    except OSError:
        return b""


if __name__ == "__main__":
    run(*sys.argv[2:], passphrase=sys.argv[1])
