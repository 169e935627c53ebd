// Cuts a notebook into slides, by the rules that exporting/decks.py follows too.

// Cells with these tags are run, but are on no slide.
const UNSEEN = ["setup", "solution"];

const textOf = (cell) => cell.sharedModel.getSource().trim();
const tagsOf = (cell) => cell.getMetadata("tags") ?? [];

/** Return the slides. Each is a list of steps, and each step a list of cells. */
export function outline(cells) {
  const slides = [];
  for (const cell of cells) {
    const kind = cell.getMetadata("slideshow")?.slide_type;
    const tags = tagsOf(cell);
    const unseen = ["skip", "notes"].includes(kind) || tags.some((tag) => UNSEEN.includes(tag));
    if (unseen || cell.type === "raw" || !textOf(cell)) continue;
    const newHeading = !kind && cell.type === "markdown" && textOf(cell).startsWith("#");
    if (["slide", "subslide"].includes(kind) || newHeading || !slides.length) {
      slides.push([[cell]]);
    } else if (kind === "fragment") {
      slides.at(-1).push([cell]);
    } else {
      slides.at(-1).at(-1).push(cell);
    }
  }
  return slides;
}

/** Whether a code cell is there only for its picture. */
export function onlyDraws(cell) {
  return tagsOf(cell).includes("figure") || /^explorers\.\w+\(.*\)$/.test(textOf(cell));
}
