// The scenes of an explorer that was recorded. planning.py says which states there are.
// A state is a list that has, for each control, the number of one of its positions.

// Moving a menu or a seed unasked is worse than moving every slider.
const JUMP = 100;

export function distance(first, second) {
  return Math.hypot(...first.map((place, k) => place - second[k]));
}

export function smallest(items, measure) {
  const sizes = items.map(measure);
  return items[sizes.reduce((best, size, k) => size < sizes[best] ? k : best, 0)];
}

function runningTotals(changes) {
  let total = 0;
  return changes.map((change) => total += change);
}

export class Recorded {
  #about;
  #shapes;
  #numbers;
  #marks;
  #captions;
  #tracks = [];

  constructor({ about, shapes }) {
    this.#about = about;
    this.#shapes = shapes;
    this.#numbers = new Map(about.states.map((state, number) => [String(state), number]));
    this.#marks = runningTotals(about.frames.marks);
    this.#captions = runningTotals(about.frames.captions);
  }

  frame(state) {
    const number = this.#numbers.get(String(state));
    return {
      layout: this.#about.layouts[this.#about.frames.layouts[number]],
      marks: this.#shapes(this.#marks[number]),
      caption: this.#about.captions[this.#captions[number]],
    };
  }

  /** Return the recorded state that is most like this one. */
  nearest(state) {
    if (this.#numbers.has(String(state))) return state;
    return smallest(this.#about.states, (other) => this.#apart(state, other));
  }

  /** Return the states through which control `along` can move, from as near `state` as may be. */
  track(state, along) {
    this.#tracks[along] ??= this.#findTracks(along);
    return smallest(this.#tracks[along], ([other]) => this.#apart(state, other, along));
  }

  #findTracks(along) {
    const groups = new Map();
    for (const state of this.#about.states) {
      const others = String(state.with(along, 0));
      if (!groups.has(others)) groups.set(others, []);
      groups.get(others).push(state);
    }
    // The rest are only where the tracks of other controls cross this one's way.
    const length = this.#about.tracks[along];
    const isWhole = (group) => group.filter((state) => state[along] < length).length === length;
    return [...groups.values()].filter(isWhole);
  }

  #apart(first, second, ignored) {
    let total = 0;
    this.#about.controls.forEach(({ kind, places }, k) => {
      if (k === ignored || first[k] === second[k]) return;
      const jumps = kind === "menu" || kind === "seed";
      total += jumps ? JUMP : distance(places[first[k]], places[second[k]]);
    });
    return total;
  }
}
