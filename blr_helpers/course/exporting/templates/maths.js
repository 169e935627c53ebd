// Settings for MathJax. Each formula is a self-contained SVG, so that it needs no font files
// and survives being copied into the speaker's window.
globalThis.MathJax = {
  tex: { inlineMath: [["$", "$"], ["\\(", "\\)"]], processEscapes: true },
  svg: { fontCache: "local" },
  options: {
    ignoreHtmlClass: "result|blr-scenes",
    enableMenu: false,
  },
};
