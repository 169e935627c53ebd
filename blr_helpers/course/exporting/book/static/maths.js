// Settings for MathJax. A chapter has some 500 formulas, so they are typeset a few at a time,
// starting with those on the screen, and the page answers the reader meanwhile.
(() => {
  const AT_A_TIME = 80;
  let waiting = [];
  let hasReaderMoved = false;
  for (const event of ["wheel", "pointerdown", "keydown"]) {
    globalThis.addEventListener(event, () => hasReaderMoved = true, { passive: true });
  }

  function typeset(count) {
    if (waiting.length) MathJax.typeset(waiting.splice(0, count));
  }

  async function typesetAll() {
    const formulas = [...document.querySelectorAll(".math")];
    const target = document.querySelector(":target");
    const isAbove = (formula) =>
      target?.compareDocumentPosition(formula) === Node.DOCUMENT_POSITION_PRECEDING;
    waiting = [...formulas.filter((each) => !isAbove(each)), ...formulas.filter(isAbove).reverse()];
    while (waiting.length) {
      typeset(AT_A_TIME);
      // Typesetting moves what is below it, and a link's target must not drift off the screen.
      if (!hasReaderMoved) target?.scrollIntoView();
      await new Promise((resolve) => setTimeout(resolve));
    }
    document.dispatchEvent(new Event("blr-typeset"));
  }

  globalThis.MathJax = {
    chtml: { matchFontHeight: false, scale: 1.1 },
    options: { enableMenu: false },
    startup: { pageReady: typesetAll },
  };
  globalThis.addEventListener("beforeprint", () => typeset(waiting.length));
})();
