// What a live slide and an exported one share: fitting the screen, and whose a key press is.
// Exported decks bundle this file, so it needs nothing of JupyterLab.

const SMALLEST_PERCENT = 60;
// Scrolling by fewer pixels than this would show nothing new.
const SLIVER = 10;
const TURNS = {
  PageDown: 1,
  ArrowRight: 1,
  ArrowDown: 1,
  " ": 1,
  PageUp: -1,
  ArrowLeft: -1,
  ArrowUp: -1,
};
const TEXT_FIELD = "textarea, [contenteditable=true], input:not([type=range], [type=checkbox])";
const SLIDER = "[type=range], [role=slider]";
const STEERED = `${SLIDER}, select, [role=application]`;

export function spills(sheet) {
  return sheet.scrollHeight > sheet.clientHeight || sheet.scrollWidth > sheet.clientWidth;
}

/** Shrink a crowded slide until it fits with its folds open. Past the smallest scale it scrolls. */
export function fit(sheet) {
  const scrolled = sheet.scrollTop;
  const fitsAt = (percent) => {
    sheet.style.setProperty("--scale", percent / 100);
    return !spills(sheet);
  };
  sheet.classList.add("blr-measuring");
  if (!fitsAt(100)) {
    let good = SMALLEST_PERCENT;
    let bad = 100;
    while (bad - good > 1) {
      const middle = Math.floor((good + bad) / 2);
      if (fitsAt(middle)) good = middle;
      else bad = middle;
    }
    fitsAt(good);
  }
  sheet.classList.remove("blr-measuring");
  sheet.scrollTop = scrolled;
}

/** On a slide that is too long, move a screen towards `bottom`. Returns whether it moved. */
export function scrollOn(sheet, bottom) {
  const before = sheet.scrollTop;
  const unseen = bottom - before - sheet.clientHeight;
  if (unseen > SLIVER) sheet.scrollTop += Math.min(unseen, 0.8 * sheet.clientHeight);
  return sheet.scrollTop > before;
}

/** The same, towards the top. */
export function scrollBack(sheet) {
  if (sheet.scrollTop <= SLIVER) return false;
  sheet.scrollTop -= 0.8 * sheet.clientHeight;
  return true;
}

export const isTyping = (event) => event.target.matches(TEXT_FIELD);

/**
 * Call `turn(1)` or `turn(-1)` for each press of a clicker, before any control can swallow it.
 * Page Down and Page Up always turn. The arrows and Space do too, except in text, and on a
 * control that was reached by Tab. A key for which `applies(event)` is false is left alone.
 */
export function listenToClicker(turn, { applies = () => true, signal } = {}) {
  let tabbed = false;
  const options = { capture: true, signal };
  const controlKeeps = (event) => {
    if (event.key.startsWith("Page")) return false;
    if (isTyping(event)) return true;
    if (!tabbed) return false;
    if (event.key !== " ") return event.target.matches(STEERED);
    return event.target.matches("button, summary, select, [type=checkbox], [role=application]");
  };
  addEventListener("pointerdown", () => tabbed = false, options);
  addEventListener("keydown", (event) => {
    if (event.key === "Tab") tabbed = true;
    const modified = event.ctrlKey || event.metaKey || event.altKey;
    if (!(event.key in TURNS) || modified || !applies(event) || controlKeeps(event)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    tabbed = false;
    // A button that kept the focus would be pressed when Space comes up.
    document.activeElement.blur();
    turn(event.key === " " && event.shiftKey ? -1 : TURNS[event.key]);
  }, options);
}
