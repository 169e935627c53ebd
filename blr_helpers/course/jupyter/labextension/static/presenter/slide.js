// One slide, drawn afresh from its cells. It borrows nothing from the notebook's own page, where
// a cell may be folded, half edited, or not drawn at all.
import { lab } from "../lab.js";
import { onlyDraws } from "./outline.js";
import { fit, scrollBack, scrollOn, spills } from "./sheet.js";

const MARKDOWN = "text/markdown";

function box(parent, className) {
  const made = parent.appendChild(document.createElement("div"));
  made.className = className;
  return made;
}

export class Slide {
  #notebook;
  #runner;
  #steps;
  #widgets = [];
  #code = new Map();
  // Once a hand is on the slide it may shrink but not grow, or a slider would slip away.
  #touched = false;
  #watcher = new ResizeObserver(() => requestAnimationFrame(() => this.#refit()));

  constructor(parent, steps, notebook, runner) {
    this.#notebook = notebook;
    this.#runner = runner;
    this.node = box(parent, "blr-sheet");
    this.node.inert = true;
    this.#steps = steps.map((cells) => ({ cells, node: box(this.node, "blr-step") }));
    for (const name of ["pointerdown", "keydown"]) {
      this.node.addEventListener(name, () => this.#touched = true, true);
    }
    const drawing = this.#steps.flatMap(({ cells, node }) =>
      cells.map((cell) => cell.type === "code" ? this.#addCode(cell, node) : this.#add(cell, node))
    );
    // One cell that cannot be drawn must not hold up the lecture.
    this.ready = Promise.allSettled(drawing);
  }

  async #add(cell, parent) {
    const { rendermime } = this.#notebook;
    const resolver = new lab.attachments.AttachmentsResolver({
      parent: rendermime.resolver,
      model: cell.attachments,
    });
    const prose = rendermime.clone({ resolver }).createRenderer(MARKDOWN);
    this.#widgets.push(prose);
    parent.append(prose.node);
    const data = { [MARKDOWN]: cell.sharedModel.getSource() };
    await prose.renderModel(new lab.rendermime.MimeModel({ data }));
    await rendermime.latexTypesetter?.typeset(prose.node);
  }

  async #addCode(cell, parent) {
    const { rendermime, contentFactory, editorConfig } = this.#notebook;
    const widget = new lab.cells.CodeCell({
      model: this.#runner.copyOf(cell),
      rendermime,
      contentFactory,
      editorConfig: { ...editorConfig.code, lineNumbers: false, lineWrap: false },
      placeholder: false,
    });
    widget.toggleClass("blr-only-draws", onlyDraws(cell));
    this.#widgets.push(widget);
    this.#code.set(cell, widget);
    lab.widgets.Widget.attach(widget, parent);
    await widget.ready;
  }

  /** Come on screen, with the steps up to `lastStep`. Infinity opens the folds too. */
  show(lastStep) {
    this.#steps.forEach(({ node }, number) => node.inert = number > lastStep);
    for (const fold of this.#folds()) fold.open = lastStep === Infinity;
    this.node.inert = false;
    this.#touched = false;
    this.#refit();
    this.node.scrollTop = lastStep ? this.#bottom() - this.node.clientHeight : 0;
    for (const node of [this.node, ...this.node.children]) this.#watcher.observe(node);
  }

  hide() {
    this.node.inert = true;
    this.#watcher.disconnect();
  }

  #refit() {
    if (!this.#touched || spills(this.node)) fit(this.node);
  }

  #folds() {
    return [...this.node.querySelectorAll(".blr-step > .jp-RenderedMarkdown details")];
  }

  #shown() {
    return this.#steps.filter(({ node }) => !node.inert);
  }

  #bottom() {
    const { node } = this.#shown().at(-1);
    return node.offsetTop + node.offsetHeight;
  }

  /** Show one more thing, or return false if there is none. */
  forward() {
    if (scrollOn(this.node, this.#bottom())) return true;
    const fold = this.#folds().find((fold) => !fold.open && !fold.closest("[inert]"));
    const step = this.#steps.find(({ node }) => node.inert);
    if (fold) fold.open = true;
    else if (step) step.node.inert = false;
    else return false;
    scrollOn(this.node, this.#bottom());
    return true;
  }

  /** Take the last thing away, or return false if there is none. */
  back() {
    const shown = this.#shown();
    const last = shown.at(-1).node;
    const fold = this.#folds().findLast((fold) => fold.open && last.contains(fold));
    if (fold) fold.open = false;
    else if (shown.length > 1) last.inert = true;
    else return scrollBack(this.node);
    return true;
  }

  /** The cell that begins the last step on show. */
  get place() {
    return this.#shown().at(-1).cells[0];
  }

  /** The code on show, as pairs of the notebook's cell and the slide's widget. */
  get code() {
    return [...this.#code].filter(([, widget]) => !widget.node.closest("[inert]"));
  }

  dispose() {
    this.hide();
    for (const widget of this.#widgets) widget.dispose();
    this.node.remove();
  }
}
