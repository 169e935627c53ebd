// One explorer whose scenes have loaded: its state, and the picture of it.
import { element, NARROWEST_WIDE, setText } from "../../../../explorers/machinery/surface.js";
import { Painter } from "../../../../explorers/scenes/painter.js";
import { CONTROLS } from "./controls.js";
import { layerText, restacked } from "./layers.js";
import { Line } from "./line.js";
import { distance, Recorded, smallest } from "./recorded.js";

function positionOf({ kind, values }, value) {
  if (kind === "clicks") return value;
  if (kind === "menu") return Math.max(0, values.indexOf(value));
  return smallest([...values.keys()], (k) => distance([values[k]].flat(), [value].flat()));
}

export class Player {
  pauses = [];
  #shapes;
  #scenes;
  #painter;
  #updates;
  #narrow = false;
  #layers = null;

  constructor(figure, unpacked) {
    this.figure = figure;
    this.about = unpacked.about;
    this.#shapes = unpacked.shapes;
    this.#scenes = this.about.normals ? new Line(unpacked) : new Recorded(unpacked);
    const { controls } = this.about;
    this.state = controls.map((control) => control.opening ?? 0);

    this.picture = figure.querySelector(".blr-picture");
    const still = this.picture.querySelector("img");
    const canvas = element(this.picture, "canvas", { role: "img", "aria-label": still.alt });
    still.remove();
    this.#painter = new Painter(canvas);
    this.#updates = controls.map((control, k) => CONTROLS[control.kind](this, k, control));
    figure.querySelector(".blr-reset").addEventListener("click", () => {
      this.choose(this.#scenes.nearest(controls.map((control) => control.start)));
    });
    new ResizeObserver(() => this.fit()).observe(figure);
  }

  get values() {
    const value = ({ name, values }, k) => [name, values ? values[this.state[k]] : this.state[k]];
    return Object.fromEntries(this.about.controls.map(value));
  }

  /** Go as near as the recording allows to some controls' values. */
  setValues(values) {
    const wanted = this.about.controls.map((control, k) =>
      control.name in values ? positionOf(control, values[control.name]) : this.state[k]
    );
    for (const pause of this.pauses) pause();
    this.state = this.#scenes.nearest(wanted);
    this.say("");
    return this.#show();
  }

  track(along) {
    return this.#scenes.track(this.state, along);
  }

  /** The reader has put a menu or a seed in some position. */
  chooseFor(k, position) {
    const nearest = this.#scenes.nearest(this.state.with(k, position));
    const found = nearest[k] === position ? nearest : this.track(k).find((s) => s[k] === position);
    this.choose(found, k);
  }

  /** The reader has chosen a state, by moving control `moved`. */
  choose(state, moved) {
    for (const pause of this.pauses) pause();
    this.advance(state, moved);
  }

  /** The same, but Play carries on. */
  advance(state, moved) {
    const before = this.state;
    this.state = state;
    this.#explainNudges(before, moved);
    this.#show();
    if (JSON.stringify(state) !== JSON.stringify(before)) {
      this.figure.dispatchEvent(new Event("blr-change", { bubbles: true }));
    }
  }

  say(note) {
    this.noteIsAbout = null;
    setText(this.figure.querySelector(".blr-note"), note);
  }

  fit() {
    const width = this.figure.clientWidth;
    const narrow = width ? width < NARROWEST_WIDE : this.#narrow;
    const isNew = narrow !== this.#narrow || !this.#layers;
    this.#narrow = narrow;
    const shown = isNew ? this.#show() : null;
    this.#painter.fit();
    return shown;
  }

  /** A control that moves unasked must not go unnoticed. The note stays for the whole drag. */
  #explainNudges(before, moved) {
    const nudged = this.about.controls.flatMap(({ label, readouts }, k) => {
      const isNudged = moved !== undefined && k !== moved && this.state[k] !== before[k];
      return isNudged ? [`${label} to ${[readouts[this.state[k]]].flat().join(", ")}`] : [];
    });
    if (nudged.length) {
      this.say(`Moved ${nudged.join(" and ")}, the nearest that this page has.`);
      this.noteIsAbout = moved;
    } else if (moved !== this.noteIsAbout) {
      this.say("");
    }
  }

  #show() {
    const { layout, marks, caption } = this.#scenes.frame(this.state);
    const scenery = this.#narrow ? layout.narrow : layout.wide;
    if (scenery !== this.scenery) {
      this.scenery = scenery;
      this.#layers = {
        backdrop: layerText(this.#shapes(scenery.backdrop)),
        legend: layerText(this.#shapes(scenery.legend)),
      };
      this.picture.style.setProperty("--shape", scenery.size.join("/"));
    }
    let shapes = marks;
    if ("marks" in scenery) {
      shapes = this.#shapes(scenery.marks);
    } else if (this.#narrow) {
      shapes = marks.map((mark) => restacked(mark, layout.wide.boxes, scenery.boxes));
    }
    setText(this.figure.querySelector(".blr-caption"), caption);
    for (const update of this.#updates) update();
    return this.#painter.show({ size: scenery.size, ...this.#layers, marks: layerText(shapes) });
  }
}
