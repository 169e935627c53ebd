// Each explorer on a slide keeps its main slider. frames.py records the scenes.
import { Painter } from "../../../explorers/scenes/painter.js";

for (const figure of document.querySelectorAll(".sweep")) {
  const { size, layers, frames } = JSON.parse(figure.querySelector("script").textContent);
  const painter = new Painter(figure.querySelector("canvas"));
  const slider = figure.querySelector("input");
  const show = () => {
    const frame = frames[slider.value];
    const [backdrop, legend, marks] = frame.layers.map((number) => layers[number]);
    painter.show({ size, backdrop, legend, marks });
    slider.setAttribute("aria-valuetext", frame.value);
    figure.querySelector("output").textContent = frame.value;
    figure.querySelector("figcaption").textContent = frame.caption;
  };
  slider.addEventListener("input", show);
  // After a drag, hand the arrow keys and the presenter's clicker back to the deck.
  slider.addEventListener("pointerup", () => slider.blur());
  // The deck is scaled to the window, which the canvas's own size does not reveal.
  Reveal.on("resize", () => painter.fit());
  show();
}
