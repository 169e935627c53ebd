"""Slider to picture in Chromium, beside `interact` drawing the same picture on a new figure."""

import statistics
import tempfile
import time
from pathlib import Path

import nbformat

from tests.browser.driver import Lab, chromium, serve
from tests.chapters import EXPLORERS

MOVES = 11

# The peer has the same drawing function, panels, legend, style and pixels.
PEER = """
%config InlineBackend.figure_format = "retina"
import ipywidgets, matplotlib.pyplot as plt
from blr_helpers import explorers
from blr_helpers.explorers.machinery.stage import add_panels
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
    ipywidgets.interact(redraw, value=slider.holder)
"""

# From the last pointer movement until the last new picture has loaded, on the page's own clock.
STOPWATCH = """() => {
    window.watch = {moved: 0, shown: 0, late: 0};
    addEventListener("mousemove", () => { watch.moved = performance.now(); watch.late = 0; }, true);
    document.addEventListener("load", (event) => {
        if (event.target.tagName === "IMG") { watch.shown = performance.now(); watch.late += 1; }
    }, true);
}"""
IDLE = "jupyterapp.shell.currentWidget.sessionContext.session.kernel.status === 'idle'"


def settle(lab):
    time.sleep(0.15)  # asking the page any sooner would compete with the frame being timed
    lab.page.wait_for_function(
        f"watch.shown > watch.moved && {IDLE}",
        polling=50,
    )
    return lab.page.evaluate("watch.shown - watch.moved")


def latency(lab, cell, fractions):
    drag = lab.grab(cell, "")
    drag(fractions[0])
    lab.page.wait_for_timeout(1500)
    times = []
    for move in range(1, MOVES + 1):
        drag(fractions[move % len(fractions)])
        times.append(settle(lab))
    lab.page.mouse.up()
    return statistics.median(times)


def fast_drag(lab, cell):
    """Sweep the slider in 40 quick moves. Return the wait and the frames that came after it."""
    drag = lab.grab(cell, "")
    drag(0)
    drag(0.9, steps=40)
    lab.page.wait_for_timeout(1000)
    wait, late = lab.page.evaluate("[watch.shown - watch.moved, watch.late]")
    lab.page.mouse.up()
    return max(wait, 0), late


def measure(lab, name):
    sources = [PEER, f"explorers.{name}()  # ours", f"with_interact(explorers.{name}())  # peer"]
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(
        nbformat.v4.new_notebook(cells=cells, metadata=kernel), lab.folder / f"{name}.ipynb"
    )
    lab.open(f"{name}.ipynb")
    lab.run_all()
    lab.page.evaluate(STOPWATCH)
    fractions = (0.1, 0.5, 0.9, 0.3, 0.7)
    ours = latency(lab, lab.cell("# ours"), fractions)
    after_drag = fast_drag(lab, lab.cell("# ours"))
    return ours, latency(lab, lab.cell("# peer"), fractions), *after_drag


def run(names=EXPLORERS) -> None:
    print("| Explorer | Ours | `interact` | Ratio (target 5) | | After a fast drag |")
    print("|---|--:|--:|--:|---|--:|")
    with tempfile.TemporaryDirectory() as home, chromium() as browser, serve(Path(home)) as server:
        for name in names:
            lab = Lab(browser, *server, Path(home, "course"))
            ours, peer, wait, late = measure(lab, name)
            lab.close()
            print(
                f"| `{name}` | {ours:.0f} ms | {peer:.0f} ms | {peer / ours:.1f} "
                f"| {'met' if peer >= 5 * ours else 'missed'} | {wait:.0f} ms, {late} frames |",
                flush=True,
            )
