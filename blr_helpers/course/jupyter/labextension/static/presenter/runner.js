// Slides show and run copies of the code cells, so that presenting never changes the notebook.
import { lab } from "../lab.js";

/** A cell's copy, which takes on whatever later happens to the cell in the notebook. */
function follow(cell) {
  const copy = new lab.cells.CodeCellModel();
  const takeSource = () => {
    copy.sharedModel.setSource(cell.sharedModel.getSource());
    copy.sharedModel.clearUndoHistory();
  };
  const takeOutputs = () => {
    copy.outputs.clear();
    copy.trusted = cell.trusted;
    copy.outputs.fromJSON(cell.outputs.toJSON());
  };
  copy.mimeType = cell.mimeType;
  takeSource();
  takeOutputs();
  cell.sharedModel.changed.connect((_, change) => {
    if (change.sourceChange) takeSource();
    if (change.executionCountChange) takeOutputs();
  });
  cell.outputs.changed.connect(takeOutputs);
  return copy;
}

/** Keeps one notebook's copies for as long as it is open, and runs them in its kernel. */
export class Runner {
  #panel;
  #copies = new WeakMap();
  // The cells that this kernel has been given, by the notebook or by a slide.
  #given = new WeakSet();
  #queue = Promise.resolve();

  constructor(panel) {
    this.#panel = panel;
    const forget = () => this.#given = new WeakSet();
    panel.sessionContext.kernelChanged.connect((_, change) => change.oldValue && forget());
    panel.sessionContext.statusChanged.connect((_, status) => {
      if (["restarting", "autorestarting", "dead"].includes(status)) forget();
    });
    // Naming the panel as the listener lets JupyterLab disconnect these when it closes.
    const actions = lab.notebook.NotebookActions;
    actions.executionScheduled.connect((_, { cell }) => this.#given.add(cell.model), panel);
    actions.executed.connect((_, { cell, success }) => {
      if (!success) this.#given.delete(cell.model);
    }, panel);
  }

  copyOf(cell) {
    if (!this.#copies.has(cell)) this.#copies.set(cell, follow(cell));
    return this.#copies.get(cell);
  }

  /** Run the cells not yet run, notes and set-up too, and those in `again`, until told to stop. */
  run(again, stop) {
    const finished = this.#queue.then(() => this.#runInOrder(again, stop));
    this.#queue = finished.catch(() => {});
    return finished;
  }

  async #runInOrder(again, stop) {
    const session = this.#panel.sessionContext;
    await session.ready;
    const kernel = session.session?.kernel;
    if (!kernel) throw new Error("this notebook has no kernel");
    // A widget that is made before the kernel has greeted the page is never shown.
    await kernel.info;
    for (const cell of [...this.#panel.model.cells]) {
      if (stop.aborted) return;
      const due = again.includes(cell) || !this.#given.has(cell);
      if (cell.type !== "code" || !due) continue;
      this.#given.add(cell);
      // One at a time, so that sliders get their turn in between.
      await this.#execute(this.copyOf(cell), kernel);
    }
  }

  async #execute(copy, kernel) {
    const request = {
      code: copy.sharedModel.getSource(),
      allow_stdin: false,
      stop_on_error: false,
    };
    const future = kernel.requestExecute(request, true, { cellId: copy.id });
    // The old output stays until there is a new one, so that the slide does not blink.
    let stale = true;
    const dropStale = () => {
      if (stale) copy.outputs.clear();
      stale = false;
      copy.trusted = true;
    };
    future.onIOPub = ({ header, content }) => {
      const kind = header.msg_type;
      if (kind === "clear_output") stale = true;
      if (["stream", "display_data", "execute_result", "error"].includes(kind)) {
        dropStale();
        copy.outputs.add({ ...content, output_type: kind });
      }
    };
    await future.done;
    dropStale();
  }
}
