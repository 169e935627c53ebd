"""What a kernel gives during an export, and when it records again."""

import time

import numpy as np
from bs4 import BeautifulSoup

from blr_helpers.course.exporting.running import starting
from blr_helpers.course.exporting.scenes import filming, recording
from blr_helpers.course.exporting.scenes.assets import MIME_TYPE, scene_files
from blr_helpers.course.exporting.scenes.positions import axes_of
from blr_helpers.course.exporting.scenes.recording import figure_html
from blr_helpers.course.ipynb.execution import execute
from blr_helpers.explorers import Explorer, Panel, Slider

PANEL = Panel("", "x", "y", (0, 10), (0, 10))
OWN = """
from blr_helpers.explorers import *
def draw(ax, k, points):
    ax.plot([0, 9], [0, k])
panel = Panel("", "x", "y", (0, 10), (0, 10))
controls = {"k": Slider("k <b>", 0, 2, 1), "points": Clicks(0)}
own = Explorer(draw, panels=[panel], controls=controls, alt='A "line"')
own
"""
WORKBENCH = """
import pandas as pd
Workbench(pd.DataFrame({"x": [1, 2, 3, 4, 5, 6], "y": [1.1, 1.9, 3.2, 4.1, 4.8, 6]}), "y", ["x"])
"""


def test_a_notebooks_own_explorer_and_widgets_that_need_a_kernel(write_notebook, tmp_path):
    path = write_notebook(OWN, "own", WORKBENCH, "import ipywidgets; ipywidgets.IntSlider()")
    cells = execute(path, starting(recording, str(tmp_path / "store"))).cells
    assert [[output.output_type for output in cell.outputs] for cell in cells] == 4 * [
        ["execute_result"]
    ]
    outputs = [cell.outputs[0] for cell in cells]
    first, again, workbench, widget = (
        BeautifulSoup(output.data[MIME_TYPE], "html.parser").figure for output in outputs
    )
    assert outputs[0].metadata["image/png"]["alt"] == first.img["alt"] == 'A "line"'
    assert first.input["aria-label"] == "k <b>"
    assert "Placing points needs Python" in first.text
    assert first["id"] != again["id"]
    assert scene_files(tmp_path / "store", f"{first}{again}") == [*(tmp_path / "store").iterdir()]
    assert workbench.img["alt"]
    assert "need Python" in workbench.text
    assert "need Python" in widget.text


def test_scenes_are_recorded_again_only_if_the_picture_has_changed(tmp_path):
    heights = np.array([1.0, 2.0])

    def draw(ax, k):
        ax.plot([0, 9], heights * k)

    def files(**options):
        controls = {"k": Slider("k", 0, 2, 1)}
        explorer = Explorer(draw, panels=[PANEL], controls=controls, alt="A", **options)
        return [
            (f, f.stat().st_ino) for f in scene_files(tmp_path, figure_html(explorer, tmp_path))
        ]

    first = files()
    assert files() == first
    assert files(height=3) != first
    heights[1] = 2.1
    assert files() != first


def budget_of(draw):
    controls = {"a": Slider("a", 0, 99, 1), "b": Slider("b", 0, 99, 1)}
    explorer = Explorer(draw, panels=[PANEL], controls=controls, alt="A")
    return filming._budget(explorer, axes_of(explorer))


def test_slow_or_heavy_drawing_gets_fewer_scenes(monkeypatch):
    clock = [0]
    monkeypatch.setattr(time, "process_time", lambda: clock[0])

    def slow(ax, a, b):
        clock[0] += 1

    def heavy(ax, a, b):
        ax.imshow(np.random.default_rng(a).random((40, 40)), extent=(0, 10, 0, 10), aspect="auto")

    assert budget_of(lambda ax, a, b: None) == 1500
    assert budget_of(slow) == 90
    assert budget_of(heavy) < 200
