"""What the live deck's tests and the exported deck's tests both ask of a slide."""

import re

import nbformat

# At this scale, on a screen 720 px high, prose is 22 px high and code 16 px.
SMALLEST_READABLE_SCALE = 0.7
FORWARD = ["PageDown", "ArrowRight", "Space", "ArrowDown"]
BACK = ["PageUp", "ArrowLeft", "ArrowUp"]

# The paragraphs, formulas, code and pictures that the audience can see.
ON_SHOW = """(sheet) => {
    const seen = (node) => {
        const box = node.getBoundingClientRect();
        const onScreen = box.top < sheet.getBoundingClientRect().bottom && box.bottom > 0;
        const options = { opacityProperty: true, visibilityProperty: true };
        return onScreen && box.height > 0 && node.checkVisibility(options);
    };
    const parts = "h1, h2, h3, p, li, table, mjx-container, pre, .cm-line, img, canvas";
    return [...sheet.querySelectorAll(parts)].filter(seen).map((node) => node.textContent);
}"""

FAULTS = r"""(sheet) => {
    const prose = [...sheet.querySelectorAll(".prose, .jp-RenderedMarkdown")];
    const pictures = [...sheet.querySelectorAll("img")];
    const scale = Number(sheet.style.getPropertyValue("--scale"));
    const box = sheet.getBoundingClientRect();
    const badMaths = "[data-mjx-error], mjx-container [fill=red], mjx-merror, [mathcolor=red]";
    return Object.entries({
        "raw LaTeX": prose.some((node) => /\$|\\[a-zA-Z]{2}/.test(node.innerText)),
        "bad LaTeX": sheet.querySelector(badMaths),
        "an error": sheet.querySelector("[data-mime-type$='stderr']"),
        "broken picture": pictures.some((picture) => !picture.naturalWidth || !picture.alt),
        "no heading": !sheet.querySelector("h1, h2, h3"),
        "too wide": sheet.scrollWidth > sheet.clientWidth,
        "too tall": sheet.scrollHeight > sheet.clientHeight,
        "not filling the screen": box.width < 0.9 * innerWidth || box.height < 0.9 * innerHeight,
        [`shrunk to ${scale}`]: scale < SMALLEST,
    }).filter(([, found]) => found).map(([fault]) => fault);
}""".replace("SMALLEST", str(SMALLEST_READABLE_SCALE))


def slide_type(cell):
    return cell.metadata.get("slideshow", {}).get("slide_type")


def presses_by_slide(path, solutions=False):
    """How many presses each slide should take: one, plus its fragments, folds and solutions."""
    presses = []
    for cell in nbformat.read(path, as_version=4).cells:
        kind = slide_type(cell)
        if kind == "slide":
            presses.append(1)
        if kind not in ("notes", "skip"):
            presses[-1] += (kind == "fragment") + len(re.findall("<details>", cell.source))
            presses[-1] += solutions and "exercise" in cell.metadata.get("tags", [])
    return presses
