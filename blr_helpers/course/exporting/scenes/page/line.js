// `place_points`, whose clicks are too many to record. This repeats `draw_placed` in
// ch02_posterior.py, and a test compares the two. The one recorded scene lends its styles.

const MASSES = [0.95, 0.5];

/** Return the posterior over a line's weights: its mean, and U with covariance U Uᵀ. */
function linePosterior(points, alpha, beta) {
  // Rotate each row √β [1 x y] into the triangle [R c], which starts as the prior's √α [I 0].
  const triangle = [[Math.sqrt(alpha), 0, 0], [0, Math.sqrt(alpha), 0]];
  for (const [x, y] of points) {
    let row = [1, x, y].map((entry) => entry * Math.sqrt(beta));
    for (const k of [0, 1]) {
      const pivot = triangle[k];
      const length = Math.hypot(pivot[k], row[k]);
      const cos = pivot[k] / length;
      const sin = row[k] / length;
      triangle[k] = pivot.map((entry, j) => cos * entry + sin * row[j]);
      row = row.map((entry, j) => cos * entry - sin * pivot[j]);
    }
  }
  // U = R⁻¹, and m = U c
  const [[r00, r01, c0], [, r11, c1]] = triangle;
  const root = [[1 / r00, -r01 / (r00 * r11)], [0, 1 / r11]];
  return { mean: stretch({ mean: [0, 0], root }, [c0, c1]), root };
}

/** w = m + U z */
function stretch({ mean, root }, [z0, z1]) {
  return root.map(([first, second], k) => mean[k] + first * z0 + second * z1);
}

function ellipse(gaussian, mass, count) {
  const radius = Math.sqrt(-2 * Math.log1p(-mass));
  return Array.from({ length: count }, (_, k) => {
    const angle = 2 * Math.PI * k / count;
    return stretch(gaussian, [radius * Math.cos(angle), radius * Math.sin(angle)]);
  });
}

function twoPlaces(number) {
  return number.toFixed(2).replace(/^-(0\.00)/, "$1").replace("-", "−");
}

function summary({ mean, root }, count, isOffAxes) {
  const sd = root.map((row) => Math.hypot(...row));
  const correlation = root[0][1] * root[1][1] / (sd[0] * sd[1]);
  const [intercept, slope] = mean.map((value, k) => `${twoPlaces(value)} ± ${twoPlaces(sd[k])}`);
  return `N = ${count}. Intercept ${intercept}, slope ${slope} (mean ± sd), ` +
    `correlation ${twoPlaces(correlation)}.${isOffAxes ? " Some draws are off the axes." : ""}`;
}

export class Line {
  #about;
  #models;

  constructor({ about, shapes }) {
    this.#about = about;
    this.#models = shapes(about.frames.marks[0]);
  }

  nearest(state) {
    return state;
  }

  track(state, along) {
    return this.#about.controls[along].values.map((_, position) => state.with(along, position));
  }

  frame(state) {
    const { controls, normals, panels, layouts } = this.#about;
    const { alpha, beta, placed } = Object.fromEntries(
      controls.map(({ name, values }, k) => [name, values ? values[state[k]] : state[k]]),
    );
    const prior = linePosterior([], alpha, beta);
    const belief = linePosterior(placed, alpha, beta);
    const draws = normals.map((z) => stretch(belief, z));

    const rings = [prior, belief].flatMap((gaussian) => MASSES.map((mass) => [gaussian, mass]));
    const outlines = [
      ...rings.map(([gaussian, mass], k) =>
        this.#pixels(0, ellipse(gaussian, mass, this.#models[k].corners.length))
      ),
      ...draws.map(([w0, w1]) => this.#pixels(1, panels[1].xlim.map((x) => [x, w0 + w1 * x]))),
    ];
    const [dots, points] = this.#models.slice(outlines.length);
    const marks = [
      // The model's own line may have been cut off by the edge of the figure.
      ...outlines.map((corners, k) => {
        const closing = k < rings.length ? [["Z", 0]] : [];
        const commands = [["M", 1], ["L", corners.length - 1], ...closing];
        return { style: this.#models[k].style, commands, corners };
      }),
      { ...dots, at: this.#pixels(0, draws) },
      { ...points, at: this.#pixels(1, placed) },
    ];
    const isOffAxes = draws.flat().some((weight) => Math.abs(weight) > panels[0].xlim[1]);
    return { layout: layouts[0], marks, caption: summary(belief, placed.length, isOffAxes) };
  }

  #pixels(panel, points) {
    const { xlim, ylim } = this.#about.panels[panel];
    const [left, top, width, height] = this.#about.layouts[0].wide.boxes[panel];
    return points.map(([x, y]) => [
      left + width * (x - xlim[0]) / (xlim[1] - xlim[0]),
      top + height * (ylim[1] - y) / (ylim[1] - ylim[0]),
    ]);
  }
}
