"""Slider to picture in Chromium, beside the first release's JPEG frames and `interact`."""

import io
import statistics
import tarfile
import tempfile
import time
from pathlib import Path

from tests.browser.driver import Lab, chromium, serve
from tests.chapters import EXPLORERS, FIRST_RELEASE, git

MOVES = 25
FRACTIONS = (0.1, 0.5, 0.9, 0.3, 0.7)  # of the way along the first slider

# The peer has the same drawing function, panels, legend, style and pixels.
PEER = """
%config InlineBackend.figure_format = "retina"
import ipywidgets, matplotlib.pyplot as plt
from blr_helpers import explorers
from blr_helpers.explorers.machinery.panels import add_panels
from blr_helpers.plots.figure import legend_entries, place_legend
from blr_helpers.plots.style import course_style

def with_interact(explorer):
    name, slider = next(iter(explorer._live.items()))
    def redraw(value):
        with course_style():
            fig = plt.figure(figsize=(9, explorer.height), dpi=100, layout="constrained")
            axes = add_panels(fig, explorer.panels)
            explorer.draw(*axes, **explorer.values | {name: value})
            place_legend(fig, legend_entries(axes))
            plt.show()
    slider.holder.unobserve(explorer._on_change, "value")
    slider.holder.layout.width = "440px"
    ipywidgets.interact(redraw, value=slider.holder)
"""

# That release needed ipyevents for clicks and drags, which are not measured.
RELEASED = """
import sys, unittest.mock
sys.path.insert(0, "released")
sys.modules["ipyevents"] = unittest.mock.MagicMock()
from blr_helpers import explorers
assert "released" in explorers.__file__
"""

# From the last pointer movement until the last new picture has loaded, on the page's own clock.
STOPWATCH = """() => {
    window.watch = {moved: 0, shown: 0, late: 0};
    addEventListener("mousemove", () => { watch.moved = performance.now(); watch.late = 0; }, true);
    const stop = () => { watch.shown = performance.now(); watch.late += 1; };
    document.addEventListener("load", (event) => event.target.tagName === "IMG" && stop(), true);
    document.addEventListener("painted", (event) => {
        // Reading a pixel makes the browser finish painting. An image is not made to decode.
        event.target.getContext("2d").getImageData(0, 0, 1, 1);
        stop();
    });
}"""
IDLE = "jupyterapp.shell.currentWidget.sessionContext.session.kernel.status === 'idle'"


def settle(lab):
    time.sleep(0.15)  # asking the page any sooner would compete with the frame being timed
    lab.page.wait_for_function(
        f"watch.shown > watch.moved && {IDLE}",
        polling=50,
    )
    return lab.page.evaluate("watch.shown - watch.moved")


def latencies(sliders, moves=MOVES):
    """Move each (lab, cell) in turn, so that a busy spell slows all alike. Return their medians."""
    drags = {lab: lab.grab(cell, "") for lab, cell in sliders}
    for drag in drags.values():
        drag(FRACTIONS[0])
    time.sleep(1)
    times = {lab: [] for lab in drags}
    for move in range(1, moves + 1):
        for lab, drag in drags.items():
            drag(FRACTIONS[move % len(FRACTIONS)])
            times[lab].append(settle(lab))
    for lab in drags:
        lab.page.mouse.up()
    return [statistics.median(found) for found in times.values()]


def fast_drag(lab, cell):
    """Sweep the slider in 40 quick moves. Return the wait and the frames that came after it."""
    drag = lab.grab(cell, "")
    drag(0)
    drag(0.9, steps=40)
    lab.page.wait_for_timeout(600)
    wait, late = lab.page.evaluate("[watch.shown - watch.moved, watch.late]")
    lab.page.mouse.up()
    return max(wait, 0), late


def show(lab, source):
    """Put this in the notebook's last cell, and run it."""
    last = len(lab.sources()) - 1
    cell = lab.cell_at(last)
    model = "jupyterapp.shell.currentWidget.content.activeCell.model.sharedModel"
    lab.page.evaluate(f"text => {model}.setSource(text)", source)
    lab.command("notebook:run-cell")
    cell.locator("canvas, img").wait_for()
    return cell


def measure(today, released, name):
    """Return a row of the table."""
    cell = show(today, f"explorers.{name}()")
    sliders = [(today, cell)]
    if f"explorers.{name}\n" in git("show", f"{FIRST_RELEASE}:tests/public_names.txt").decode():
        sliders.append((released, show(released, f"explorers.{name}()")))
    ours, *before = latencies(sliders)
    beside_release = f"{before[0]:.0f} ms | {before[0] / ours:.1f}" if before else "– | –"
    wait, late = fast_drag(today, cell)
    peer_cell = show(today, f"with_interact(explorers.{name}())")
    (peer,) = latencies([(today, peer_cell)], moves=len(FRACTIONS))
    return (
        f"| `{name}` | {ours:.0f} ms | {beside_release} "
        f"| {peer:.0f} ms | {peer / ours:.1f} | {wait:.0f} ms, {late} |"
    )


def run(names=EXPLORERS) -> None:
    print("| Explorer | Ours | Release 0.1 | Ratio | `interact` | Ratio | After a fast drag |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as home, chromium() as browser, serve(Path(home)) as server:
        folder = Path(home, "course")
        with tarfile.open(fileobj=io.BytesIO(git("archive", FIRST_RELEASE, "blr_helpers"))) as tar:
            tar.extractall(folder / "released", filter="data")
        tabs = [Lab(browser, *server, folder) for _ in range(2)]
        for lab, setup in zip(tabs, (PEER, RELEASED), strict=True):
            lab.run_new(setup, "")
            lab.page.evaluate(STOPWATCH)
        for name in names:
            print(measure(*tabs, name), flush=True)
