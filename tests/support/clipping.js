// The body of a WebDriver script. It lists the text and controls that are cut off, that stick out of their
// box, or that only sideways scrolling would show. Text may end in an ellipsis while some of it is left.

const BOXES = 'section, dialog, nav, button, li, td, .notice, .badge';
const LEAST_PIXELS = 36;
const top = [...document.querySelectorAll('dialog[open]')].pop() ?? document.body;
const faults = new Set();

function check(rect, parent, name) {
  let scrolls = false;
  for (let box = parent; box; box = box === top ? null : box.parentElement) {
    const [style, edge] = [getComputedStyle(box), box.getBoundingClientRect()];
    const isWider = rect.left < edge.left - 1 || rect.right > edge.right + 1;
    if (style.textOverflow === 'ellipsis' && style.overflowX === 'hidden') {
      // A timeline's bar is as wide as its time is long.
      if (isWider && edge.width < LEAST_PIXELS && !box.matches('.bar')) faults.add(`crushed: ${name}`);
      rect = edge;
      continue;
    }
    scrolls ||= ['auto', 'scroll'].includes(style.overflowY);
    if (style.overflowX === 'visible' && !box.matches(BOXES)) continue;
    const isTaller = !scrolls && (rect.top < edge.top - 1 || rect.bottom > edge.bottom + 1);
    if (isWider || isTaller) return faults.add(`outside ${box.localName}: ${name}`);
  }
  if (rect.left < -1 || rect.right > innerWidth + 1) faults.add(`outside the window: ${name}`);
}

const texts = document.createTreeWalker(top, NodeFilter.SHOW_TEXT);
for (let text; (text = texts.nextNode()); ) {
  const range = new Range();
  range.selectNodeContents(text);
  const [rect, name] = [range.getBoundingClientRect(), text.data.trim().slice(0, 40)];
  if (!name || !rect.width || text.parentElement.closest('details:not([open]) > :not(summary)')) continue;
  check(rect, text.parentElement, name);
  const lines = new Set([...range.getClientRects()].filter((it) => it.width).map((it) => it.top));
  if (/^[a-z]{2,12}$/i.test(name) && lines.size > 1) faults.add(`broken in two: ${name}`);
}
for (const control of top.querySelectorAll('button, input, select, textarea')) {
  const rect = control.getBoundingClientRect();
  if (rect.width && !control.closest('details:not([open])'))
    check(rect, control.parentElement, control.ariaLabel ?? control.innerText.slice(0, 40));
}
for (const box of [top, ...top.querySelectorAll('div, ul, pre')]) {
  if (getComputedStyle(box).overflowX === 'auto' && box.scrollWidth > box.clientWidth + 1)
    faults.add(`scrolls sideways: ${box.innerText.slice(0, 40)}`);
}
return [...faults];
