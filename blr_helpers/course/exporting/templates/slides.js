const SMALLEST_SCALE = 0.6;

// Shrink a crowded slide until it fits. Past the smallest scale it scrolls instead.
function fit(slide) {
  const sheet = slide.querySelector(".sheet");
  const spills = (box) =>
    box.scrollHeight > box.clientHeight + 1 || box.scrollWidth > box.clientWidth + 1;
  for (let scale = 1; scale >= SMALLEST_SCALE; scale -= 0.02) {
    sheet.style.setProperty("--scale", scale.toFixed(2));
    if (!spills(sheet)) break;
  }
}

globalThis.addEventListener("load", async () => {
  await MathJax.startup.promise;
  Reveal.on("slidechanged", (event) => fit(event.currentSlide));
  document.addEventListener("toggle", () => fit(Reveal.getCurrentSlide()), true);
  await Reveal.initialize({
    width: 1280,
    height: 720,
    margin: 0,
    center: false,
    hash: true,
    slideNumber: "c/t",
    controls: false,
    transition: "none",
    plugins: [RevealNotes],
  });
  fit(Reveal.getCurrentSlide());
});
