// The browser's half of picture.py.
import { Painter } from "../scenes/painter.js";
import { element, KEY_STEPS, NARROWEST_WIDE, setAttribute, setText, Surface } from "./surface.js";

/** Return a function that keeps a surface as the kernel describes it, and tells it of input. */
function connectSurface(frame, model, about) {
  let moves = 0;
  const surface = new Surface(frame, about, ([across, down]) => {
    const [left, top, width, height] = about.box;
    const message = { panel: about.panel, pixel: [left + across * width, top + down * height] };
    if (about.drags) {
      // The count makes it news even if the point returns to where it was before a Reset.
      model.set("dragged", { ...message, count: ++moves });
      model.save_changes();
    } else {
      model.send(message);
    }
  });
  const stops = (readouts) => KEY_STEPS.map((place, k) => [place, readouts[k]]);
  return (latest, size) => {
    about = latest;
    surface.update(about.box, size, stops(about.xs), stops(about.ys));
    // While the keys are moving the point, the kernel's idea of it lags behind ours.
    if (about.at && document.activeElement !== surface.node) {
      const [left, top, width, height] = about.box;
      surface.moveTo((about.at[0] - left) / width, (about.at[1] - top) / height);
    }
  };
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
      surfaces[k] ??= connectSurface(frame, model, about);
      surfaces[k](about, size);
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
