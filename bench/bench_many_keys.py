"""Listing, searching and scrolling 10,000 RSA-4096 keys."""

import hashlib
import json
import os
import sqlite3
import statistics
import time
from contextlib import closing

from measure import KEYLOUPE, medians, percentile_95, report, run
from windows import account, open_window

KEYS = 10_000
SPKI_START = bytes.fromhex("30820222300d06092a864886f70d01010105000382020f003082020a0282020100")

# The window reads its lists again when it gets the focus.
LIST = """
const start = performance.now(), title = arguments[0];
window.listed = undefined;
new MutationObserver((_, observer) => {
    if (!document.querySelector(`[aria-label="${title}"]`)) return;
    window.listed = performance.now() - start;
    observer.disconnect();
}).observe(document.body, { subtree: true, childList: true, characterData: true });
dispatchEvent(new Event('focus'));
"""
SCROLL = """
const list = document.querySelector('[aria-label="Stored keys"]').parentElement, step = arguments[0];
let last;
window.gaps = [];
requestAnimationFrame(function frame(now) {
    if (last) gaps.push(now - last);
    [last, list.scrollTop] = [now, list.scrollTop + step];
    if (gaps.length < 200) requestAnimationFrame(frame);
});
"""


def fill_index(path, numbers):
    """Listing never opens the store, so a random odd modulus is as good as a key."""
    with closing(sqlite3.connect(path)) as index, index:
        for number in numbers:
            spki = SPKI_START + b"\xc0" + os.urandom(510) + b"\x01" + bytes.fromhex("0203010001")
            key = os.urandom(16).hex()
            row = key, f"bot-{number:05}", spki, hashlib.sha256(spki).hexdigest(), int(time.time()), key
            values = "?, ?, 'rsa4096', ?, ?, 1, NULL, NULL, 'generated', ?, ?, 1, NULL, NULL"
            index.execute(f"INSERT INTO keys VALUES ({values})", row)


def read_by_python(path):
    start = time.perf_counter()
    with closing(sqlite3.connect(path)) as index:
        json.dumps(index.execute("SELECT * FROM keys ORDER BY name").fetchall(), default=bytes.hex)
    return time.perf_counter() - start


def list_in(window, count):
    """Until the screen counts a key that was added behind its back."""
    fill_index(index, [count - 1])
    window.script(LIST, f"{count} keys")
    window.wait_for("window.listed")
    return window.script("return listed")


def frame_gaps(window, step):
    window.script(SCROLL, step)
    window.wait_for("gaps.length >= 200")
    return percentile_95(window.script("return gaps"))


with account() as (folder, env):
    os.environ["KEYLOUPE_HOME"], index = env["KEYLOUPE_HOME"], f"{env['KEYLOUPE_HOME']}/index.sqlite"
    run(KEYLOUPE, "key", "list")
    fill_index(index, range(KEYS))
    ours, peer = medians(11, lambda: run(KEYLOUPE, "key", "list", "--json")[0], lambda: read_by_python(index))
    theirs = f"Python reads the rows into JSON in {1000 * peer:.0f} ms, so {ours / peer:.2f} times"
    report("key list of 10,000, median of 11", f"{1000 * ours:.0f} ms", theirs, "under 100 ms", ours < 0.1)

    with open_window(env) as window:
        window.click("Keys")
        window.sees("bot-00000")
        ours = statistics.median(list_in(window, KEYS + added) for added in range(1, 12))
        report(
            "The same in the window",
            f"{ours:.0f} ms",
            f"{ours / 1000 / peer:.2f} times",
            "under 100 ms",
            ours < 100,
        )

        window.press("Search keys", "bot-")
        changed, frame = window.time_keys(["x", "BackSpace"] * 30, changes="Stored keys")
        drawn = f"the next frame begins at {frame:.0f} ms"
        report(
            "A search's keystroke, 95th percentile of 60",
            f"{changed:.0f} ms",
            drawn,
            "under 100 ms",
            changed < 100,
        )

        still, moving = frame_gaps(window, 0), frame_gaps(window, 60)
        theirs = f"standing still {still:.0f} ms, so {moving / still:.2f} times"
        report(
            "A frame while scrolling, 95th percentile",
            f"{moving:.0f} ms",
            theirs,
            "at most 2",
            moving <= 2 * still,
        )
