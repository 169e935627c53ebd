// The deck: a layer over the whole of JupyterLab that shows one slide, and takes the keys.
import { outline } from "./outline.js";
import { isTyping, listenToClicker } from "./sheet.js";
import { Slide } from "./slide.js";

const MARKUP = `
  <div class="blr-stage"></div>
  <nav aria-label="Slides">
    <span class="blr-status" role="status"></span>
    <button name="back" aria-label="Back" title="Back (Page Up)">◀</button>
    <span class="blr-count" aria-live="polite"></span>
    <button name="forward" aria-label="Forward" title="Forward (Page Down)">▶</button>
    <button name="leave" aria-label="Leave the slides" title="Leave the slides (Esc)">✕</button>
  </nav>`;

async function fillScreen() {
  try {
    await document.documentElement.requestFullscreen();
    // Where the browser allows it, Esc then leaves a cell without leaving the full screen.
    await navigator.keyboard?.lock(["Escape"]);
  } catch {
    // In a frame that forbids it, the deck fills the window instead.
  }
}

export class Deck {
  #panel;
  #runner;
  #shell;
  #outline;
  #node = document.createElement("div");
  #slides = new Map();
  #number = 0;
  #running = 0;
  // Presses wait their turn, so that none is lost while a slide is being drawn.
  #presses = Promise.resolve();
  #leaving = new AbortController();

  constructor(panel, runner, shell) {
    this.#panel = panel;
    this.#runner = runner;
    this.#shell = shell;
    this.#outline = outline(panel.model.cells);
  }

  get #slide() {
    return this.#slides.get(this.#number);
  }

  start() {
    if (!this.#outline.length) return;
    Object.assign(this.#node, { className: "blr-deck", tabIndex: -1, innerHTML: MARKUP });
    this.#node.setAttribute("data-jp-suppress-context-menu", "");
    document.body.append(this.#node);
    this.#shell.inert = true;
    this.#node.focus();
    this.#listen();
    fillScreen();
    this.#inTurn(() => this.#goTo(...this.#selectedPlace()));
    this.#run([]);
  }

  /** The slide and step of the selected cell, or of the last one on a slide above it. */
  #selectedPlace() {
    const above = [...this.#panel.model.cells].slice(0, this.#panel.content.activeCellIndex + 1);
    const begun = (step) => above.includes(step[0]);
    const number = this.#outline.findLastIndex((steps) => begun(steps[0]));
    return number < 0 ? [0, 0] : [number, this.#outline[number].findLastIndex(begun)];
  }

  #listen() {
    const { signal } = this.#leaving;
    // JupyterLab's dialogues, such as the one about a dead kernel, keep their keys.
    const applies = ({ target }) => target === document.body || this.#node.contains(target);
    listenToClicker((way) => this.#turn(way), { applies, signal });
    addEventListener("keydown", (event) => {
      const action = applies(event) && this.#actionFor(event);
      if (!action) return;
      event.preventDefault();
      event.stopImmediatePropagation();
      action();
    }, { capture: true, signal });
    // Enter ends the typing of a slider's value, and the arrows are the clicker's again.
    this.#node.addEventListener("keyup", ({ key, target }) => {
      if (key === "Enter" && target.matches(".widget-readout, input")) this.#node.focus();
    });
    const button = (name) => this.#node.querySelector(`nav [name=${name}]`);
    button("back").onclick = () => this.#turn(-1);
    button("forward").onclick = () => this.#turn(1);
    button("leave").onclick = () => this.#inTurn(() => this.#leave());
  }

  #actionFor(event) {
    const { key, target } = event;
    const command = event.ctrlKey || event.metaKey;
    const code = this.#slide?.code ?? [];
    const edited = code.find(([, widget]) => widget.editor.hasFocus());
    const onControl = target !== this.#node && target !== document.body;
    if (key === "Enter" && (event.shiftKey || command)) {
      return () => {
        this.#node.focus();
        this.#run((edited ? [edited] : code).map(([cell]) => cell));
      };
    }
    if (key === "Escape") {
      return onControl ? () => this.#node.focus() : () => this.#inTurn(() => this.#leave());
    }
    // A clicker's "start" button sends F5, which would reload the page.
    if (key === "F5") return fillScreen;
    if (edited && command && key.toLowerCase() === "z") {
      const { editor } = edited[1];
      return () => event.shiftKey ? editor.redo() : editor.undo();
    }
    if (isTyping(event) || command || event.altKey) return null;
    if (key === "f") return fillScreen;
    if (key === "b" || key === ".") return () => this.#node.classList.toggle("blr-blank");
    if (onControl) return null;
    if (key === "Home") return () => this.#inTurn(() => this.#goTo(0, 0));
    if (key === "End") return () => this.#inTurn(() => this.#goTo(this.#outline.length - 1, 0));
    return null;
  }

  #inTurn(action) {
    const unlessLeft = () => this.#leaving.signal.aborted || action();
    this.#presses = this.#presses.then(unlessLeft).catch(console.error);
  }

  #turn(way) {
    this.#node.focus();
    if (this.#node.classList.contains("blr-blank")) {
      this.#node.classList.remove("blr-blank");
      return;
    }
    this.#inTurn(async () => {
      const stayed = way > 0 ? this.#slide.forward() : this.#slide.back();
      const next = this.#number + way;
      if (!stayed && next in this.#outline) await this.#goTo(next, way > 0 ? 0 : Infinity);
    });
  }

  #draw(number) {
    if (!this.#slides.has(number)) {
      const stage = this.#node.querySelector(".blr-stage");
      const slide = new Slide(stage, this.#outline[number], this.#panel.content, this.#runner);
      this.#slides.set(number, slide);
    }
    return this.#slides.get(number);
  }

  async #goTo(number, step) {
    const slide = this.#draw(number);
    await slide.ready;
    this.#slide?.hide();
    this.#number = number;
    slide.show(step);
    this.#node.querySelector(".blr-count").textContent = `${number + 1} / ${this.#outline.length}`;
    // The neighbours wait out of sight, so that each arrives whole. The rest are let go.
    for (const [other, drawn] of this.#slides) {
      if (Math.abs(other - number) <= 1) continue;
      drawn.dispose();
      this.#slides.delete(other);
    }
    for (const near of [number + 1, number - 1]) {
      if (near in this.#outline) this.#draw(near);
    }
  }

  async #run(cells) {
    const status = this.#node.querySelector(".blr-status");
    status.textContent = "Running…";
    this.#running += 1;
    let outcome = "";
    try {
      await this.#runner.run(cells, this.#leaving.signal);
    } catch (error) {
      console.warn(error);
      outcome = "The kernel has stopped. Once it is back, Shift+Enter runs the chapter again.";
    }
    this.#running -= 1;
    if (!this.#running) status.textContent = outcome;
  }

  #leave() {
    const notebook = this.#panel.content;
    const place = [...notebook.model.cells].indexOf(this.#slide.place);
    this.#leaving.abort();
    for (const slide of this.#slides.values()) slide.dispose();
    this.#node.remove();
    this.#shell.inert = false;
    navigator.keyboard?.unlock();
    if (document.fullscreenElement) document.exitFullscreen();
    // Selecting a cell under a folded heading would unfold it, and so change the notebook.
    const index = notebook.widgets.findLastIndex((cell, k) => k <= place && !cell.isHidden);
    notebook.deselectAll();
    notebook.activeCellIndex = index;
    notebook.scrollToItem(index, "start").catch(() => {});
    notebook.activate();
  }
}
