"""The release build's window, for the benchmarks that open it."""

from contextlib import closing, contextmanager

from measure import TARGET, scratch
from support.keychain import Keychain
from support.programs import isolated_environment
from support.window import Display, Window

DESKTOP = TARGET / "release/keyloupe-desktop"
EMPTY = TARGET / "release/examples/empty-window"

# From a key going down until the frame that shows the change to the part with this label.
WATCH_KEYS = """
const part = () => document.querySelector(`[aria-label="${arguments[0]}"]`)?.textContent;
let pressed, before;
window.waits = [];
addEventListener('keydown', (event) => ([pressed, before] = [event.timeStamp, part()]), true);
new MutationObserver(() => {
    if (pressed === undefined || part() === before) return;
    const start = pressed;
    pressed = undefined;
    requestAnimationFrame(() => waits.push(performance.now() - start));
}).observe(document.body, { subtree: true, childList: true, characterData: true });
"""


class ReleaseWindow(Window):
    program = DESKTOP

    def time_keys(self, field, keys, changes):
        """The milliseconds that each key takes to change the part labelled `changes`."""
        self.script(WATCH_KEYS, changes)
        for number, key in enumerate(keys, 1):
            self.press(field, key)
            self.wait_for(f"waits.length >= {number}")
        return self.script("return waits")

    def wait_for(self, condition):
        """Waits inside the page, so that polling from outside does not take its time."""
        source = f"const check = () => ({condition} ? arguments[0]() : setTimeout(check, 100)); check();"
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
