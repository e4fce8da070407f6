"""The window by keyboard alone. Keys go to whatever has the focus; scripts only look."""

from support.programs import eventually
from support.window import CONTROL, ENTER

TAB, SHIFT, SPACE = "\ue004", "\ue008", " "
END, HOME, DOWN = "\ue010", "\ue011", "\ue015"

FOCUSED = """
const e = document.activeElement;
if (e === document.body || e.disabled) return null;
const firstLine = (e) => e?.innerText?.trim().split('\\n')[0];
const isControl = e.matches('button, input, select, textarea, summary, [contenteditable]');
return {
    name: isControl ? e.ariaLabel || firstLine(e.labels?.[0]) || firstLine(e) || '' : '',
    list: e.matches('button') ? e.closest('ul')?.ariaLabel : null,
};
"""
MOST_STOPS = 45


class Keyboard:
    def __init__(self, window):
        self.window = window

    def focused(self):
        focused = self.window.script(FOCUSED)
        assert focused, f"the focus is lost in:\n{self.window.text()}"
        return focused

    def press(self, *keys):
        """Keys that are held together."""
        down = [{"type": "keyDown", "value": key} for key in keys]
        self.window.send_keys(down + [{"type": "keyUp", "value": key} for key in reversed(keys)])

    def reach(self, name):
        self.window.control(name)
        self._until(TAB, lambda focused: focused["name"].startswith(name), name)

    def use(self, name, key=ENTER):
        self.reach(name)
        self.press(key)

    def fill(self, label, text):
        self.reach(label)
        self.press(CONTROL, "a")
        for character in text:
            self.press(*([SHIFT] if character.isupper() else []), character)

    def enter_list(self, label):
        self._until(TAB, lambda focused: focused["list"] == label, label)

    def open_row(self, label, name):
        self.window.sees(name, within=label)
        self.enter_list(label)
        self.press(HOME)
        self._until(DOWN, lambda focused: focused["name"] == name, name)
        self.press(ENTER)

    def rests_on(self, name):
        eventually(lambda: self.focused()["name"] == name, lambda: f"{name!r}, not {self.focused()}")

    def _until(self, key, is_there, wanted):
        passed = [self.focused()]
        while not is_there(passed[-1]):
            assert len(passed) < MOST_STOPS, f"{wanted!r} is not among {[it['name'] for it in passed]}"
            self.press(key)
            passed.append(self.focused())
