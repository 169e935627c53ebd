// The speaker's window holds two more copies of the deck, as previews. This keeps their explorers
// in step with the audience's, and leaves the audience's copy in sole charge of turning pages.
// Pages opened from a disk can reach each other only by messages.

export const isPreview = /\breceiver\b/.test(location.search) && Boolean(parent.opener);

const KEY_TURNS = { 32: 1, 33: -1, 34: 1, 37: -1, 38: -1, 39: 1, 40: 1 };

export function tellAudience(news) {
  parent.opener.postMessage({ blr: news }, "*");
}

const stateOf = (explorer) => ({ explorer: explorer.id, state: explorer.getState() });

function takeState({ explorer, state }) {
  document.getElementById(explorer)?.setState(state);
}

function joinAsPreview() {
  document.querySelector(".home").remove();
  const passOn = (event, keyCode) => {
    event.stopImmediatePropagation();
    tellAudience(keyCode in KEY_TURNS ? { turn: KEY_TURNS[keyCode] } : { keyCode });
  };
  addEventListener("message", (event) => {
    if (event.source === parent.opener && event.data.blr) takeState(event.data.blr);
    // reveal.js would turn the preview, and the audience's page half a second later, if at all.
    if (event.source === parent && String(event.data).includes('"triggerKey"')) {
      passOn(event, JSON.parse(event.data).args[0]);
    }
  });
  document.addEventListener("blr-change", (event) => tellAudience(stateOf(event.target)));
  Reveal.on("ready", () => {
    // Once it has announced that it is ready, a preview that lags must not pull the audience back.
    setTimeout(() => Reveal.configure({ postMessageEvents: false, keyboard: false, touch: false }));
    tellAudience({ hello: true });
  });
  addEventListener("keydown", (event) => {
    const isCommand = event.ctrlKey || event.metaKey || event.altKey;
    if (!isCommand && ["b", "."].includes(event.key)) passOn(event, event.keyCode);
  });
}

function joinAsAudience(turn) {
  const moved = new Set();
  let speaker = null;
  const tellPreviews = (explorer, except) => {
    moved.add(explorer);
    for (let k = 0; k < speaker?.length; k++) {
      if (speaker[k] !== except) speaker[k].postMessage({ blr: stateOf(explorer) }, "*");
    }
  };
  addEventListener("message", ({ source, data }) => {
    if (source?.top?.opener !== globalThis) return;
    speaker = source.top;
    const news = data.blr ?? {};
    if (news.turn) turn(news.turn);
    if (news.keyCode) Reveal.triggerKey(news.keyCode);
    if ("step" in news) Reveal.navigateFragment(news.step);
    if (news.hello) moved.forEach((explorer) => tellPreviews(explorer));
    if (news.explorer) {
      takeState(news);
      tellPreviews(document.getElementById(news.explorer), source);
    }
  });
  document.addEventListener("blr-change", (event) => tellPreviews(event.target));
}

export function joinSpeakerView(turn) {
  if (isPreview) joinAsPreview();
  else joinAsAudience(turn);
}
