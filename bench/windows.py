"""The release build's window, for the benchmarks that open it."""

from contextlib import closing, contextmanager

from measure import TARGET, percentile_95, scratch
from support.keychain import Keychain
from support.programs import isolated_environment
from support.window import Display, Window

DESKTOP = TARGET / "release/keyloupe-desktop"
EMPTY = TARGET / "release/examples/empty-window"

# From a key going down until the part with this label has changed, and until the next frame begins.
WATCH_KEYS = """
const part = () => document.querySelector(`[aria-label="${arguments[0]}"]`)?.textContent;
let pressed, before;
window.waits = [];
addEventListener('keydown', (event) => ([pressed, before] = [event.timeStamp, part()]), true);
new MutationObserver(() => {
    if (pressed === undefined || part() === before) return;
    const [start, changed] = [pressed, performance.now() - pressed];
    pressed = undefined;
    requestAnimationFrame(() => waits.push([changed, performance.now() - start]));
}).observe(document.body, { subtree: true, childList: true, characterData: true });
"""


class ReleaseWindow(Window):
    program = DESKTOP

    def time_keys(self, keys, changes):
        """The 95th percentile in milliseconds until the part labelled `changes` does, and until a frame."""
        self.script(WATCH_KEYS, changes)
        self.focus()
        for number, key in enumerate(keys, 1):
            # The pause keeps the driver's own work out of the time.
            self.xdotool("key", key, "sleep", 0.2)
            self.wait_for(f"waits.length >= {number}")
        return [percentile_95(column) for column in zip(*self.script("return waits"), strict=True)]

    def wait_for(self, condition):
        """Waits inside the page, so that polling from outside does not take its time."""
        source = f"const check = () => ({condition} ? arguments[0]() : setTimeout(check, 150)); check();"
        self._send("POST", "/execute/async", {"script": source, "args": []})


@contextmanager
def account():
    """An empty account with a keychain: its folder and its environment."""
    with scratch() as folder:
        env = isolated_environment(folder)
        with closing(Keychain(env, folder)) as keychain:
            keychain.start()
            yield folder, env


@contextmanager
def open_window(env):
    with closing(Display()) as display, closing(ReleaseWindow(env, display)) as window:
        yield window
