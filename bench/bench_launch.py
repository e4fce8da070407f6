"""Launch time and memory at rest, beside an empty Tauri window. Both are watched on the screen."""

import mmap
import subprocess
import time
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

from measure import medians, report
from support.window import Display
from windows import DESKTOP, EMPTY, account

ROW = 1400 * 4
# Rows of the screen on which Inspect says what to do, and the empty window has its one line.
WATCHED = slice(-(900 - 150) * ROW, -(900 - 450) * ROW)
REST_SECONDS = 5
# With no GPU, Keyloupe turns WebKit's OpenGL off, so the empty window is measured that way too.
OURS = (DESKTOP,)
PEERS = {
    "an empty window": (EMPTY,),
    "an empty window without OpenGL": ("env", "WEBKIT_DISABLE_COMPOSITING_MODE=1", EMPTY),
}
IS_DARK = bytes(value < 128 for value in range(256))


@contextmanager
def running(program):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen(program, env=env, **quiet)
    try:
        yield process
    finally:
        process.terminate()
        process.wait()
        time.sleep(0.5)


def ink():
    return screen[WATCHED].translate(IS_DARK).count(1)


def is_drawn(program):
    """The smoothing of text differs a little from run to run."""
    return abs(ink() - drawn[program]) < 100


def family(pid):
    children = [
        child
        for task in Path(f"/proc/{pid}/task").iterdir()
        for child in (task / "children").read_text().split()
    ]
    return [pid, *(member for child in children for member in family(child))]


def megabytes_at_rest(program):
    """The proportional set size of the program and of WebKit's processes. Notes how its window looks."""
    with running(program) as process:
        time.sleep(REST_SECONDS)
        drawn[program] = ink()
        rollups = [Path(f"/proc/{pid}/smaps_rollup").read_text() for pid in family(process.pid)]
        return sum(int(rollup.split("Pss:")[1].split()[0]) for rollup in rollups) / 1000


def seconds_to_draw(program):
    assert not is_drawn(program)
    start = time.perf_counter()
    with running(program):
        while not is_drawn(program):
            assert time.perf_counter() < start + 20, "the window never looked as it did before"
            time.sleep(0.01)
        return time.perf_counter() - start


def compare(what, rounds, measure, shown):
    ours, *peers = medians(rounds, *(partial(measure, program) for program in (OURS, *PEERS.values())))
    for name, peer in zip(PEERS, peers, strict=True):
        theirs = f"{name} {shown.format(peer)}, so {ours / peer:.2f} times"
        report(f"{what}, median of {rounds}", shown.format(ours), theirs, "under 1.3", ours < 1.3 * peer)


with account() as (folder, env), closing(Display("-nocursor", "-noreset", "-fbdir", folder)) as display:
    env |= {"DISPLAY": display.name, "NO_AT_BRIDGE": "1", "GSETTINGS_BACKEND": "memory"}
    with open(folder / "Xvfb_screen0", "rb") as file:
        screen, drawn = mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ), {}
    compare("Memory at rest", 3, megabytes_at_rest, "{:.0f} MB")
    compare("Launch to Inspect", 15, seconds_to_draw, "{:.2f} s")
