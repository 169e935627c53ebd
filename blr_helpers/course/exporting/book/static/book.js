// What the book's pages do besides their theme.
(() => {
  const MAY_SCROLL = "div.math, .blr-scrolls, .blr-output, pre";

  // A keyboard can scroll only what it can focus.
  function letKeysScroll() {
    for (const box of document.querySelectorAll(MAY_SCROLL)) {
      if (box.scrollWidth > box.clientWidth + 1) box.tabIndex = 0;
    }
  }
  for (const event of ["blr-typeset", "toggle"]) {
    document.addEventListener(event, letKeysScroll, true);
  }
  globalThis.addEventListener("load", letKeysScroll);

  // Paper has no folds to open, so all are opened for it, except for answers and figures' code.
  // It is white, too.
  const root = document.documentElement;
  let opened = [];
  let theme = "";
  globalThis.addEventListener("beforeprint", () => {
    opened = document.querySelectorAll(".blr-fold:not([open], .blr-answer)");
    for (const fold of opened) fold.open = true;
    theme = root.dataset.theme;
    root.dataset.theme = "light";
  });
  globalThis.addEventListener("afterprint", () => {
    for (const fold of opened) fold.open = false;
    root.dataset.theme = theme;
  });
})();
