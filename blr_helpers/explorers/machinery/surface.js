// What a picture needs for taking input, in the notebook and on an exported page alike.

// Below this width in CSS pixels, the type of a wide picture would be too small to read.
export const NARROWEST_WIDE = 560;
// Where the arrow keys stop, as fractions of a panel. stage.py has the same number of steps.
export const KEY_STEPS = Array.from({ length: 41 }, (_, k) => k / 40);
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export function element(parent, tag, attributes) {
  const made = parent.appendChild(document.createElement(tag));
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

// Writing the same value again would be announced again, and would wake any observer.
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export function setAttribute(node, name, value) {
  if (node.getAttribute(name) !== value) node.setAttribute(name, value);
}

const percent = (fraction) => `${100 * fraction}%`;
const within = (fraction) => Math.min(1, Math.max(0, fraction));

/** The part of the picture where a point is placed or dragged, by mouse, finger or keys. */
export class Surface {
  // How far across and down the panel the point is, from 0 to 1.
  #place = [0.5, 0.5];
  #stops = [];
  #drags;
  #send;

  /** `send` is given the place of each click, or of each move if `about.drags`. */
  constructor(parent, about, send) {
    this.#drags = about.drags;
    this.#send = () => send(this.#place);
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

  /** `columns` and `rows` are where the arrow keys stop: pairs of a place and its readout. */
  update([left, top, width, height], [sceneWidth, sceneHeight], columns, rows) {
    this.#stops = [columns, rows];
    Object.assign(this.node.style, {
      left: percent(left / sceneWidth),
      top: percent(top / sceneHeight),
      width: percent(width / sceneWidth),
      height: percent(height / sceneHeight),
    });
  }

  moveTo(across, down) {
    this.#place = [within(across), within(down)];
    this.cursor.style.left = percent(this.#place[0]);
    this.cursor.style.top = percent(this.#place[1]);
  }

  #follow(event) {
    const box = this.node.getBoundingClientRect();
    this.moveTo((event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height);
    this.#send();
  }

  #onKey(event) {
    if (event.key in ARROWS) {
      const stride = event.shiftKey ? 5 : 1;
      const [[across, x], [down, y]] = ARROWS[event.key].map((way, axis) => {
        const stops = this.#stops[axis];
        const gaps = stops.map(([place]) => Math.abs(place - this.#place[axis]));
        const next = gaps.indexOf(Math.min(...gaps)) + way * stride;
        return stops[Math.min(stops.length - 1, Math.max(0, next))];
      });
      this.moveTo(across, down);
      setText(this.spoken, `x ${x}, y ${y}`);
      if (this.#drags) this.#send();
    } else if (!this.#drags && ["Enter", " "].includes(event.key) && !event.shiftKey) {
      this.#send();
    } else {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  }
}
