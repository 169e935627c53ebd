// An exported deck: reveal.js, with slides that fit, folds that are steps, and a safe clicker.
import {
  fit,
  listenToClicker,
  scrollBack,
  scrollOn,
  spills,
} from "../../jupyter/labextension/static/presenter/sheet.js";
import { isPreview, joinSpeakerView, tellAudience } from "./speaker.mjs";

const sheetOf = (slide) => slide.querySelector(".sheet");
const explorersIn = (node) => node.querySelectorAll(".blr-scenes");

function fitSlide(slide) {
  fit(sheetOf(slide));
  for (const explorer of explorersIn(slide)) explorer.fit();
}

/** Give each fold an empty fragment, so that reveal.js counts its opening as a step. */
function makeFoldsSteps() {
  for (const fold of document.querySelectorAll(".sheet .prose details")) {
    const step = document.createElement("span");
    step.className = "fragment fold-step";
    fold.before(step);
    fold.addEventListener("click", (event) => {
      if (event.target.closest("summary")?.parentElement !== fold) return;
      event.preventDefault();
      const number = Number(step.dataset.fragmentIndex) - (fold.open ? 1 : 0);
      if (isPreview) tellAudience({ step: number });
      else Reveal.navigateFragment(number);
    });
  }
}

function followFoldSteps() {
  for (const step of document.querySelectorAll(".fold-step")) {
    step.nextElementSibling.open = step.classList.contains("visible");
  }
}

/** Where what is on show ends, measured from the top of the sheet. */
function bottomOf(sheet) {
  const shown = sheet.querySelectorAll(":scope > :not(.fragment), :scope > .visible");
  return Math.max(...[...shown].map((step) => step.offsetTop + step.offsetHeight));
}

function turn(way) {
  if (isPreview) return tellAudience({ turn: way });
  if (Reveal.isPaused()) return Reveal.togglePause(false);
  const sheet = sheetOf(Reveal.getCurrentSlide());
  if (way < 0) return Reveal.prevFragment() || scrollBack(sheet) || Reveal.prev();
  if (scrollOn(sheet, bottomOf(sheet))) return;
  Reveal.next();
  if (sheet.closest(".present")) scrollOn(sheet, bottomOf(sheet));
}

function guardOtherKeys() {
  // A clicker's "start" button sends F5 and Esc in turn: a reload, and reveal.js's overview.
  addEventListener("keydown", (event) => {
    if (event.key === "F5" && !event.ctrlKey) {
      event.preventDefault();
      document.documentElement.requestFullscreen().catch(() => {});
    } else if (event.key === "Escape" && !Reveal.isOverview() && !Reveal.isOverlayOpen()) {
      event.stopImmediatePropagation();
      document.activeElement.blur();
    }
  }, { capture: true });
  // reveal.js ignores all its keys while an input has the focus, even a slider.
  addEventListener("pointerup", ({ target }) => target.type === "range" && target.blur());
}

/** On paper each slide is one page, with every step on show. slides.css lays them out. */
function prepareToPrint() {
  // reveal.js has two layouts for paper, and both crop pictures. These turn them off.
  document.documentElement.classList.add("print-pdf");
  if (location.search.includes("print-pdf")) {
    history.replaceState(null, "", location.pathname + location.hash);
  }
  addEventListener("beforeprint", () => {
    document.documentElement.classList.add("printing");
    for (const fold of document.querySelectorAll(".sheet .prose details")) fold.open = true;
    Reveal.getSlides().forEach(fitSlide);
  });
  addEventListener("afterprint", () => {
    document.documentElement.classList.remove("printing");
    followFoldSteps();
    Reveal.layout();
  });
}

addEventListener("load", async () => {
  await MathJax.startup.promise;
  makeFoldsSteps();
  for (const fold of document.querySelectorAll(".notes details")) fold.open = true;
  prepareToPrint();
  listenToClicker(turn, { applies: () => Reveal.isReady() && !Reveal.isOverview() });
  guardOtherKeys();
  joinSpeakerView(turn);
  await Reveal.initialize({
    width: 1280,
    height: 720,
    margin: 0,
    maxScale: 4,
    center: false,
    hash: true,
    slideNumber: "c/t",
    controls: false,
    transition: "none",
    scrollActivationWidth: null,
    plugins: [RevealNotes],
  });
  const refresh = () => {
    followFoldSteps();
    fitSlide(Reveal.getCurrentSlide());
  };
  for (const name of ["slidechanged", "resize"]) Reveal.on(name, refresh);
  for (const name of ["fragmentshown", "fragmenthidden"]) Reveal.on(name, followFoldSteps);
  refresh();
  // An explorer's caption may grow by a line as its sliders move.
  const captions = new ResizeObserver(() =>
    requestAnimationFrame(() => spills(sheetOf(Reveal.getCurrentSlide())) && refresh())
  );
  for (const explorer of explorersIn(document)) captions.observe(explorer);
  document.documentElement.classList.add("deck-ready");
});
