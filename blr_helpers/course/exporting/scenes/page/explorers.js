// Brings each <figure class="blr-scenes"> to life, once it nears the screen. A figure gains:
//
//   await figure.load()      fetch its scenes now, and paint them
//   figure.getState()        its controls' values, by name
//   figure.setState(values)  move them; unlike the reader's changes, this fires no "blr-change"
//   figure.fit()             paint it sharply again, after the page has been scaled
import { Player } from "./player.js";
import { unpack } from "./unpack.js";

const HOME = document.currentScript.src;

function fetchScenes(digest) {
  return new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = new URL(`scenes/${digest}.js`, HOME);
    script.onload = () => {
      script.remove();
      resolve(script.scenes);
    };
    script.onerror = () => reject(new Error(`scenes/${digest}.js could not be loaded`));
    document.head.append(script);
  });
}

function enliven(figure) {
  let values = JSON.parse(figure.dataset.opening);
  let player = null;
  let loading = null;

  async function start() {
    const note = figure.querySelector(".blr-note");
    try {
      const unpacked = await unpack(await fetchScenes(figure.dataset.scenes));
      player = new Player(figure, unpacked);
    } catch (error) {
      note.textContent = `This is a still picture, because ${error.message}.`;
      loading = null; // the network may come back
      return;
    }
    player.fit();
    await player.setValues(values);
    figure.querySelector("fieldset").disabled = false;
  }

  figure.load = () => loading ??= start();
  figure.getState = () => structuredClone(player?.values ?? values);
  figure.setState = (state) => {
    values = { ...values, ...state };
    return player ? player.setValues(state) : figure.load();
  };
  figure.fit = () => player?.fit();

  const loadIfNear = (sightings) => sightings.some((seen) => seen.isIntersecting) && figure.load();
  new IntersectionObserver(loadIfNear, { rootMargin: "100% 0px" }).observe(figure);
  // Printing cannot wait for the scenes, so until they come it has the still picture.
  globalThis.addEventListener("beforeprint", figure.load);
}

function enlivenAll() {
  for (const figure of document.querySelectorAll("figure.blr-scenes")) {
    if (!figure.load) enliven(figure);
  }
}

enlivenAll();
document.addEventListener("DOMContentLoaded", enlivenAll);
