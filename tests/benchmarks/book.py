"""Export the book and the decks from an empty cache, twice, then use the book from file://."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.browser.driver import chromium
from tests.chapters import NOTEBOOKS, explorers_in

MOVES = 60
# From a slider's event until the picture is painted. Reading a pixel makes the browser finish.
STOPWATCH = """() => {
    window.redraws = [];
    let moved = null;
    addEventListener("input", () => moved = performance.now(), true);
    addEventListener("painted", (event) => {
        event.target.getContext("2d").getImageData(0, 0, 1, 1);
        if (moved) redraws.push(performance.now() - moved);
        moved = null;
    });
}"""
# A jump gives the scenes no head start, as scrolling would.
JUMP_TO = """async (figure) => {
    const start = performance.now();
    figure.scrollIntoView({block: "center", behavior: "instant"});
    await figure.load();
    await new Promise(requestAnimationFrame);
    return performance.now() - start;
}"""
OPENED = "performance.getEntriesByType('navigation')[0].loadEventEnd"


def export_seconds(folder):
    environment = os.environ | {"BLR_CACHE": str(folder / "cache")}
    start = time.perf_counter()
    for kind in ("book", "slides"):
        command = [sys.executable, "-m", "blr_helpers.course", kind, "--out", folder / kind]
        subprocess.run(command, env=environment, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def megabytes(paths):
    return sum(path.stat().st_size for path in paths if path.is_file()) / 1e6


def redraws(page, figure):
    box = figure.get_by_role("slider").first.bounding_box()
    middle = box["y"] + box["height"] / 2
    page.mouse.move(box["x"] + 2, middle)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"], middle, steps=MOVES)
    page.mouse.up()
    return page.evaluate("redraws.splice(0)")


def use(site, notebooks=NOTEBOOKS):
    print("| Chapter | Page opens | Slowest scenes to load | Median redraw | 95th percentile |")
    print("|---|--:|--:|--:|--:|")
    with chromium() as browser:
        for path in notebooks:
            page = browser.new_page(viewport={"width": 1400, "height": 900})
            page.goto((site / f"{path.stem}.html").as_uri())
            opened = page.wait_for_function(OPENED).json_value()
            page.evaluate(STOPWATCH)
            figures = page.locator("figure.blr-scenes").all()
            assert len(figures) == len(explorers_in(path))
            loading = []
            times = []
            for figure in figures:
                loading.append(figure.evaluate(JUMP_TO))
                times += redraws(page, figure)
            median, slow = np.percentile(times, [50, 95])
            print(
                f"| {path.stem} | {opened:.0f} ms | {max(loading):.0f} ms "
                f"| {median:.1f} ms | {slow:.1f} ms |",
                flush=True,
            )
            page.close()


def run() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        first = export_seconds(folder)
        second = export_seconds(folder)
        size = megabytes((folder / "book").rglob("*"))
        scenes = megabytes((folder / "book").rglob("scenes/*.js"))
        print("| Measure | Result |\n|---|--:|")
        print(f"| Export the book and the decks | {first:.0f} s |")
        print(f"| The same again | {second:.0f} s |")
        print(f"| The book's size | {size:.1f} MB |")
        print(f"| Of which scenes | {scenes:.1f} MB |\n", flush=True)
        use(folder / "book")
