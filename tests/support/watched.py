"""The programs with witnesses: what they print, where they connect, and what the page is told."""

import re
import shlex

from support.programs import Cli
from support.window import Window

# With -D the traced program keeps its process id, so whoever started it can still end it.
STRACE = "strace -D -f -qq --seccomp-bpf -e trace=connect -e signal=none -A -o"

# Every reply and event reaches the page through one of these callbacks.
RECORD = """
const callbacks = __TAURI_INTERNALS__.callbacks, set = callbacks.set.bind(callbacks);
window.replies = [];
callbacks.set = (id, callback) =>
    set(id, (data) => (replies.push(JSON.stringify(data ?? null)), callback(data)));
[...callbacks].forEach(([id, callback]) => callbacks.set(id, callback));
"""
INVOKE = """
const [command, given, done] = arguments;
__TAURI_INTERNALS__.invoke(command, given).then((result) => done({ result }), (refused) => done({ refused }));
"""


def _launcher(path, *lines):
    path.write_text("\n".join(["#!/bin/sh", *lines, ""]))
    path.chmod(0o700)
    return path


def _traced(program, trace):
    return f'exec {STRACE} {shlex.quote(str(trace))} {shlex.quote(str(program))} "$@"'


def _ports(trace):
    """The port of each connection over IP, name look-ups included."""
    return {int(port) for port in re.findall(r"sin6?_port=htons\((\d+)\)", trace.read_text())}


class WatchedCli(Cli):
    def __init__(self, env, folder):
        super().__init__(env)
        self.trace, self.results = folder / "cli.trace", []
        self.program = _launcher(folder / "cli.sh", _traced(self.program, self.trace))

    def __call__(self, *arguments, **options):
        self.results.append(super().__call__(*arguments, **options))
        return self.results[-1]

    def ports(self):
        return _ports(self.trace)


class WatchedWindow(Window):
    def __init__(self, env, display, folder):
        self.trace, self.output = folder / "window.trace", folder / "window.out"
        line = f"{_traced(self.program, self.trace)} >>{shlex.quote(str(self.output))} 2>&1"
        self.drivers = folder / "drivers"
        note_driver = f"echo $WEBKIT_INSPECTOR_SERVER >>{shlex.quote(str(self.drivers))}"
        self.program = _launcher(folder / "window.sh", note_driver, line)
        super().__init__(env, display)

    def ports(self):
        """But for the one by which WebDriver steers each run."""
        return _ports(self.trace) - {int(line.split(":")[-1]) for line in self.drivers.read_text().split()}

    def replies(self):
        return self.script("return replies")

    def invoke(self, command, **given):
        """Calls a command as the page does. The answer is {result} or {refused}."""
        return self._send("POST", "/execute/async", {"script": INVOKE, "args": [command, given]})

    def visit_every_screen(self):
        for screen in self.script(
            "return [...document.querySelectorAll('nav [aria-current]')].map((it) => it.innerText)"
        ):
            self.click(screen, within="Screens")
            yield screen

    def _open(self):
        super()._open()
        self.script(RECORD)
