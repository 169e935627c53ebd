// The browser's half of picture.py.
import { Painter } from "../scenes/painter.js";

// Below this width in CSS pixels, the type of a wide picture would be too small to read.
const NARROWEST_WIDE = 560;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

function element(parent, tag, attributes) {
  const made = parent.appendChild(document.createElement(tag));
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

// Writing the same value again would be announced again, and would wake any observer.
function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

function setAttribute(node, name, value) {
  if (node.getAttribute(name) !== value) node.setAttribute(name, value);
}

const percent = (fraction) => `${100 * fraction}%`;
const within = (fraction) => Math.min(1, Math.max(0, fraction));

/** The part of the picture where a point is placed or dragged, by mouse, finger or keys. */
class Surface {
  // How far across and down the panel the point is, from 0 to 1.
  #place = [0.5, 0.5];
  #moves = 0;

  constructor(parent, model, about) {
    this.model = model;
    const task = about.drags ? "move the point" : "move the cursor, and Enter places a point";
    this.node = element(parent, "div", {
      class: about.drags ? "blr-surface blr-drags" : "blr-surface",
      role: "application",
      tabindex: 0,
      "aria-label": `${about.name}. The arrow keys ${task}.`,
      "data-lm-suppress-shortcuts": "true", // or JupyterLab takes the arrows for itself
    });
    this.cursor = element(this.node, "div", { class: "blr-cursor" });
    this.spoken = element(this.node, "div", { class: "blr-spoken", "aria-live": "polite" });
    this.node.addEventListener("keydown", (event) => this.#onKey(event));
    if (about.drags) {
      this.node.addEventListener("pointerdown", (event) => {
        if (event.button !== 0) return;
        this.node.setPointerCapture(event.pointerId);
        this.#follow(event);
      });
      this.node.addEventListener("pointermove", (event) => {
        if (this.node.hasPointerCapture(event.pointerId)) this.#follow(event);
      });
    } else {
      this.node.addEventListener("click", (event) => this.#follow(event));
    }
  }

  update(about, [sceneWidth, sceneHeight]) {
    this.about = about;
    const [left, top, width, height] = about.box;
    Object.assign(this.node.style, {
      left: percent(left / sceneWidth),
      top: percent(top / sceneHeight),
      width: percent(width / sceneWidth),
      height: percent(height / sceneHeight),
    });
    // While the keys are moving the point, the kernel's idea of it lags behind ours.
    if (about.at && document.activeElement !== this.node) {
      this.#moveTo((about.at[0] - left) / width, (about.at[1] - top) / height);
    }
  }

  #moveTo(across, down) {
    this.#place = [within(across), within(down)];
    this.cursor.style.left = percent(this.#place[0]);
    this.cursor.style.top = percent(this.#place[1]);
  }

  #send() {
    const [left, top, width, height] = this.about.box;
    const pixel = [left + this.#place[0] * width, top + this.#place[1] * height];
    const message = { panel: this.about.panel, pixel };
    if (this.about.drags) {
      // The count makes it news even if the point returns to where it was before a Reset.
      this.model.set("dragged", { ...message, count: ++this.#moves });
      this.model.save_changes();
    } else {
      this.model.send(message);
    }
  }

  #follow(event) {
    const box = this.node.getBoundingClientRect();
    this.#moveTo((event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height);
    this.#send();
  }

  #onKey(event) {
    const { xs, ys, drags } = this.about;
    const steps = xs.length - 1;
    if (event.key in ARROWS) {
      const stride = event.shiftKey ? 5 : 1;
      const [column, row] = ARROWS[event.key].map((way, axis) =>
        Math.min(steps, Math.max(0, Math.round(this.#place[axis] * steps) + way * stride))
      );
      this.#moveTo(column / steps, row / steps);
      setText(this.spoken, `x ${xs[column]}, y ${ys[row]}`);
      if (drags) this.#send();
    } else if (!drags && ["Enter", " "].includes(event.key) && !event.shiftKey) {
      this.#send();
    } else {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  }
}

/** ipywidgets gives a slider no name, and announces a logarithmic one by its exponent. */
function keepSlidersNamed(explorer) {
  const name = () => {
    for (const slider of explorer.querySelectorAll(".widget-slider")) {
      const handle = slider.querySelector("[role=slider]");
      if (!handle) continue;
      setAttribute(handle, "aria-label", slider.querySelector("label").textContent);
      setAttribute(handle, "aria-valuetext", slider.querySelector(".widget-readout").textContent);
    }
  };
  const watcher = new MutationObserver(name);
  watcher.observe(explorer, {
    subtree: true,
    childList: true,
    attributeFilter: ["aria-valuetext"],
  });
  name();
  return watcher;
}

function render({ model, el }) {
  const frame = element(el, "div", { class: "blr-picture" });
  const canvas = element(frame, "canvas", { role: "img" });
  const caption = element(el, "div", { class: "blr-caption", "aria-live": "polite" });
  const painter = new Painter(canvas);
  const surfaces = [];

  const show = () => {
    const size = model.get("size");
    frame.style.setProperty("--shape", size[0] / size[1]);
    setAttribute(canvas, "aria-label", model.get("alt"));
    painter.show({
      size,
      backdrop: model.get("backdrop"),
      legend: model.get("legend"),
      marks: model.get("marks"),
    });
    setText(caption, model.get("problem") || model.get("caption"));
    caption.classList.toggle("blr-problem", Boolean(model.get("problem")));
    JSON.parse(model.get("surfaces")).forEach((about, k) => {
      surfaces[k] ??= new Surface(frame, model, about);
      surfaces[k].update(about, size);
    });
  };
  model.on("change", show);
  show();

  let sliderWatcher = null;
  // This first fires once the widget is on the page, with the controls beside it.
  const sizeWatcher = new ResizeObserver(() => {
    if (!el.clientWidth) return;
    const explorer = el.closest(".blr-explorer");
    if (explorer) sliderWatcher ??= keepSlidersNamed(explorer);
    const narrow = el.clientWidth < NARROWEST_WIDE;
    if (narrow !== el.classList.contains("blr-narrow") || narrow !== model.get("narrow")) {
      el.classList.toggle("blr-narrow", narrow);
      model.set("narrow", narrow);
      model.save_changes();
    }
  });
  sizeWatcher.observe(el);

  return () => {
    painter.stop();
    sizeWatcher.disconnect();
    sliderWatcher?.disconnect();
  };
}

export default { render };
