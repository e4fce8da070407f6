"""What axe-core and a ruler find wrong with the window as it stands."""

from pathlib import Path

from support.programs import ROOT

AXE = ROOT / "tests/node_modules/axe-core/axe.min.js"
CLIPPING = Path(__file__).with_name("clipping.js")

# GTK fixes the theme at the start, so the page's own dark rules are switched on instead.
THEME = """
window.darkRules ??= [...document.styleSheets].flatMap((sheet) => [...sheet.cssRules])
    .filter((rule) => rule.media?.mediaText.includes('prefers-color-scheme'));
for (const rule of darkRules) rule.media.mediaText = arguments[0] ? 'all' : 'not all';
return getComputedStyle(document.body).backgroundColor;
"""
RUN = """
return axe.run({ resultTypes: ['violations'], ...arguments[0] }).then(({ violations }) => violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 160)}`)));
"""
# The themes differ in their colours only.
COLOUR_RULES = {"runOnly": ["color-contrast", "link-in-text-block"]}


class Audit:
    def __init__(self, window):
        self.window = window
        window.script(AXE.read_text())

    def faults(self):
        dark = self.window.script(THEME, True)
        found = [f"dark {fault}" for fault in self.window.script(RUN, COLOUR_RULES)]
        assert self.window.script(THEME, False) != dark
        found += [f"light {fault}" for fault in self.window.script(RUN, {})]
        return found + self.window.script(CLIPPING.read_text())
