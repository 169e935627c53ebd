// Paints a scene on a canvas, with as many pixels as the screen has there.
// recorder.py makes the scenes, and describes their shapes.

const LAYERS = ["backdrop", "legend", "marks"];

async function parseLayer(text) {
  const shapes = JSON.parse(text);
  for (const shape of shapes) {
    if (shape.png) {
      shape.image = new Image();
      shape.image.src = `data:image/png;base64,${shape.png}`;
      await shape.image.decode();
    } else {
      shape.path = new Path2D(shape.outline);
    }
  }
  return shapes;
}

function paintPath(context, shape) {
  if (shape.fill) context.fill(shape.path);
  if (shape.stroke) context.stroke(shape.path);
}

function paintShape(context, shape) {
  context.save();
  if (shape.clip) {
    context.beginPath();
    context.rect(...shape.clip);
    context.clip();
  }
  if (shape.mask) context.clip(new Path2D(shape.mask));
  if (shape.fill) context.fillStyle = shape.fill;
  if (shape.stroke) {
    context.strokeStyle = shape.stroke;
    context.lineWidth = shape.width;
    context.lineCap = shape.cap;
    context.lineJoin = shape.join;
    context.setLineDash(shape.dashes ?? []);
    context.lineDashOffset = shape.offset ?? 0;
  }
  if (shape.image) {
    context.drawImage(shape.image, ...shape.box);
  } else if (shape.at) {
    const origin = context.getTransform();
    for (let k = 0; k < shape.at.length; k += 2) {
      context.translate(shape.at[k], shape.at[k + 1]);
      paintPath(context, shape);
      context.setTransform(origin);
    }
  } else {
    paintPath(context, shape);
  }
  context.restore();
}

// A canvas with no transparency is quicker to put on the page.
const contextOf = (canvas) => canvas.getContext("2d", { alpha: false });

function paintShapes(canvas, [width, height], shapes) {
  const context = contextOf(canvas);
  context.setTransform(canvas.width / width, 0, 0, canvas.height / height, 0, 0);
  for (const shape of shapes) paintShape(context, shape);
  context.resetTransform();
}

export class Painter {
  #canvas;
  #layers = {};
  #wanted = null;
  #shown = null;
  // The part of the backdrop that is under every mark is painted once, and then copied.
  #under = { canvas: document.createElement("canvas"), key: [] };
  #width = 0;
  #watcher = new ResizeObserver(() => this.fit());

  constructor(canvas) {
    this.#canvas = canvas;
    try {
      // This also fires when the window moves to a screen of another density.
      this.#watcher.observe(canvas, { box: "device-pixel-content-box" });
    } catch {
      this.#watcher.observe(canvas);
    }
  }

  /** Paint a scene, and paint it again whenever the canvas changes size. */
  async show(scene) {
    this.#wanted = scene;
    for (const name of LAYERS) {
      if (this.#layers[name]?.text !== scene[name]) {
        this.#layers[name] = { text: scene[name], shapes: parseLayer(scene[name]) };
      }
    }
    const parsing = LAYERS.map((name) => this.#layers[name].shapes);
    const [backdrop, legend, marks] = await Promise.all(parsing);
    if (this.#wanted !== scene) return; // a later one came while an image was loading
    if (String(scene.size) !== String(this.#shown?.size)) {
      this.#canvas.style.aspectRatio = scene.size.join("/");
    }
    this.#shown = { size: scene.size, backdrop, legend, marks };
    this.#paint();
    this.#canvas.dispatchEvent(new Event("painted", { bubbles: true }));
  }

  /** Match the canvas's pixels to the screen's. Measuring is too slow to do for every frame. */
  fit() {
    this.#width = Math.round(this.#canvas.getBoundingClientRect().width * devicePixelRatio);
    this.#paint();
  }

  stop() {
    this.#watcher.disconnect();
  }

  #paint() {
    const canvas = this.#canvas;
    const width = this.#width;
    if (!this.#shown || !width) return;
    const { size, backdrop, legend, marks } = this.#shown;
    const height = Math.round(width * size[1] / size[0]);
    if (canvas.width !== width || canvas.height !== height) {
      Object.assign(canvas, { width, height });
    }

    const lowestMark = marks.reduce((z, shape) => Math.min(z, shape.z), Infinity);
    const under = backdrop.filter((shape) => shape.z <= lowestMark);
    const key = [backdrop, under.length, width];
    if (key.some((part, k) => part !== this.#under.key[k])) {
      Object.assign(this.#under.canvas, { width, height });
      const paper = { path: new Path2D(`M0 0H${size[0]}V${size[1]}H0Z`), fill: "white" };
      paintShapes(this.#under.canvas, size, [paper, ...under]);
      this.#under.key = key;
    }

    contextOf(canvas).drawImage(this.#under.canvas, 0, 0);
    const over = [...backdrop.filter((shape) => shape.z > lowestMark), ...marks];
    over.sort((first, second) => first.z - second.z);
    paintShapes(canvas, size, [...over, ...legend]);
  }
}
