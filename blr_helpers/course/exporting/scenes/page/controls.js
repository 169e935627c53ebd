// Each kind of control in figure.html.j2. Each is given the figure's player, its own number among
// the controls and its description, and returns a function that makes it show the player's state.
import {
  KEY_STEPS,
  setAttribute,
  setText,
  Surface,
} from "../../../../explorers/machinery/surface.js";
import { distance, smallest } from "./recorded.js";

function nodeOf(player, { name }, attribute = "data-control") {
  return player.figure.querySelector(`[${attribute}="${CSS.escape(name)}"]`);
}

function nearestTo(player, k, { places }, place) {
  return smallest(player.track(k), (state) => distance(places[state[k]], place));
}

/** Return the next state along a control, up (1) or down (-1), if there is one. */
function nextAlong(player, k, { places }, way) {
  const ahead = (state) => way * (places[state[k]][0] - places[player.state[k]][0]);
  return smallest(player.track(k).filter((state) => ahead(state) > 0), ahead);
}

function slider(player, k, control) {
  const input = nodeOf(player, control);
  const ticks = () => Math.round(control.places[player.state[k]][0] * input.max);
  input.addEventListener("input", () => {
    const moved = input.value - ticks();
    // An arrow key moves the handle by one tick, which is much less than a pixel.
    const next = Math.abs(moved) === 1
      ? nextAlong(player, k, control, moved)
      : nearestTo(player, k, control, [input.value / input.max]);
    player.choose(next ?? player.state, k);
  });
  return () => {
    const readout = control.readouts[player.state[k]];
    input.value = ticks();
    setAttribute(input, "aria-valuetext", readout);
    setText(input.nextElementSibling, readout);
  };
}

function steps(player, k, control) {
  const [back, step, play] = nodeOf(player, control, "data-steps").children;
  const next = (way) => nextAlong(player, k, control, way);
  function move(way) {
    const before = control.values[player.state[k]];
    player.choose(next(way) ?? player.state, k);
    const after = control.values[player.state[k]];
    if (control.values.some((value) => (value - before) * (after - value) > 0)) {
      player.say("With these settings, this page has only some of the steps.");
    }
  }
  back.addEventListener("click", () => move(-1));
  step.addEventListener("click", () => move(1));

  let clock = null;
  function pause() {
    clearInterval(clock);
    clock = null;
    setText(play, "Play");
  }
  function tick() {
    const isOnShow = play.checkVisibility?.({ opacityProperty: true }) ?? true;
    if (isOnShow) player.advance(next(1), k);
    if (!isOnShow || !next(1)) pause();
  }
  play.addEventListener("click", () => {
    if (clock) return pause();
    player.choose(next(1) ? player.state : nearestTo(player, k, control, [0]), k);
    if (!next(1)) return;
    clock = setInterval(tick, control.interval);
    setText(play, "Pause");
  });
  player.pauses.push(pause);
  return slider(player, k, control);
}

function menu(player, k, control) {
  const select = nodeOf(player, control);
  select.addEventListener("change", () => player.chooseFor(k, Number(select.value)));
  return () => select.value = player.state[k];
}

function seed(player, k, control) {
  nodeOf(player, control).addEventListener("click", () => {
    const inOrder = control.values.toSorted((first, second) => first - second);
    const next = (inOrder.indexOf(control.values[player.state[k]]) + 1) % inOrder.length;
    player.chooseFor(k, control.values.indexOf(inOrder[next]));
    if (!next) {
      player.say(`That was the last of the ${inOrder.length} on this page, so here is the first.`);
    }
  });
  return () => {};
}

function surfaceOn(player, { panel }, drags, send) {
  const name = player.about.panels[panel].title || "The picture";
  return new Surface(player.picture, { name, drags }, send);
}

function point(player, k, control) {
  const send = (place) => player.choose(nearestTo(player, k, control, place), k);
  const surface = surfaceOn(player, control, true, send);
  return () => {
    const positions = player.track(k).map((state) => state[k]);
    const [columns, rows] = [0, 1].map((axis) => {
      const stops = positions.map((at) => [control.places[at][axis], control.readouts[at][axis]]);
      return [...new Map(stops)].sort(([first], [second]) => first - second);
    });
    const { boxes, size } = player.scenery;
    surface.update(boxes[control.panel], size, columns, rows);
    surface.moveTo(...control.places[player.state[k]]);
  };
}

function clicks(player, k, control) {
  const { xlim, ylim } = player.about.panels[control.panel];
  const x = (across) => xlim[0] + across * (xlim[1] - xlim[0]);
  const y = (down) => ylim[1] - down * (ylim[1] - ylim[0]);
  const [columns, rows] = [x, y].map((value) =>
    KEY_STEPS.map((place) => [place, Number(value(place).toFixed(3))])
  );
  const place = (points) => player.choose(player.state.with(k, points), k);
  const send = ([across, down]) => place([...player.state[k], [x(across), y(down)]]);
  const surface = surfaceOn(player, control, false, send);
  nodeOf(player, control).addEventListener("click", () => place(player.state[k].slice(0, -1)));
  return () => {
    const { boxes, size } = player.scenery;
    surface.update(boxes[control.panel], size, columns, rows);
  };
}

export const CONTROLS = { slider, steps, menu, seed, point, clicks };
