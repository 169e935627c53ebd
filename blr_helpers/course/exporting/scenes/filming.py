"""Draw an explorer in many states, and pack what the page needs to show any of them."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from ....explorers.chapters.ch02_posterior import DRAWS, draw_placed
from ....explorers.machinery.controls import Clicks, Handle, Steps
from ....explorers.machinery.explorer import Explorer, problem_text
from ....explorers.machinery.stage import Stage
from ....explorers.scenes.scene import Scene
from .packing import Packer, Table
from .planning import Plan, State, plan
from .positions import Axis

_MOST_SCENES = 1500
_MOST_SCENES_WITH_LONG_TRACKS = 2400  # for every step of a counter, or a point all over a panel
_FEWEST_SCENES = 20
_MOST_SECONDS = 90
_MOST_IMAGE_BYTES = 4_000_000
_SAMPLES = 12
_IMAGE = '"png":'


def is_computed_in_page(explorer: Explorer) -> bool:
    """Say whether this is `place_points`, whose algebra page/line.js repeats."""
    return explorer.draw is draw_placed


class Film:
    """The scenes of one explorer.

    On a phone, the page moves each panel's marks into a stacked backdrop. So only a *layout*,
    which is a backdrop and a legend, has to be drawn both wide and narrow.
    """

    def __init__(self, explorer: Explorer, axes: Sequence[Axis]) -> None:
        self._explorer = explorer
        self._axes = axes
        self._wide = Stage(explorer.draw, explorer.panels, explorer.height, simplify=False)
        self._narrow = Stage(explorer.draw, explorer.panels, explorer.height)
        self._packer = Packer()
        self._layout_numbers: dict[tuple[str, ...], int] = {}
        self._layouts: list[dict[str, Any]] = []
        self._captions = Table()
        self._frames: list[tuple[int, int, int]] = []

    def add(self, state: State) -> Scene | None:
        """Record a state. If it cannot be drawn, record why, as the notebook would show it."""
        chosen = {a.name: a.values[k] for a, k in zip(self._axes, state, strict=True)}
        values = self._explorer.values | chosen
        try:
            scene, caption = self._wide.scene(values)
            layout = self._layout(scene, values)
        except Exception as error:
            if not self._frames:
                raise
            problem = self._captions.number(problem_text(error))
            self._frames.append((0, self._packer.layer("[]"), problem))
            return None
        self._frames.append(
            (layout, self._packer.layer(scene.marks), self._captions.number(caption))
        )
        return scene

    def _layout(self, scene: Scene, values: Mapping[str, Any]) -> int:
        # An image may cover several panels, so it cannot be moved into any one of them.
        has_image = _IMAGE in scene.marks
        key = (scene.backdrop, scene.legend, scene.marks if has_image else "")
        if key not in self._layout_numbers:
            stacked, _ = self._narrow.scene(values, narrow=True)
            narrow = self._scenery(stacked, self._narrow)
            if has_image or stacked.marks == "[]":
                narrow["marks"] = self._packer.layer(stacked.marks)
            self._layout_numbers[key] = len(self._layouts)
            self._layouts.append({"wide": self._scenery(scene, self._wide), "narrow": narrow})
        return self._layout_numbers[key]

    def _scenery(self, scene: Scene, stage: Stage) -> dict[str, Any]:
        return {
            "size": scene.size,
            "backdrop": self._packer.layer(scene.backdrop),
            "legend": self._packer.layer(scene.legend),
            "boxes": [stage.surface(k)["box"] for k in range(len(self._explorer.panels))],
        }

    def pack(self, about: Mapping[str, Any]) -> bytes:
        """Return the scenes so far, with whatever else the page should know."""
        layouts, marks, captions = np.transpose(self._frames)
        frames = {
            "layouts": layouts.tolist(),
            "marks": np.diff(marks, prepend=0).tolist(),
            "captions": np.diff(captions, prepend=0).tolist(),
        }
        scenes = {"layouts": self._layouts, "captions": self._captions.things(), "frames": frames}
        return self._packer.pack({**about, **scenes})


def _controls(explorer: Explorer, axes: Sequence[Axis]) -> list[dict[str, Any]]:
    described = []
    for axis in axes:
        control = explorer.controls[axis.name]
        start = tuple(control.start) if isinstance(control, Handle) else control.start
        about = asdict(axis) | {"start": axis.values.index(start)}
        about["values"] = np.asarray(axis.values).tolist()  # JSON refuses NumPy's integers
        if isinstance(control, Steps):
            about["interval"] = control.interval
        if isinstance(control, Handle):
            about["panel"] = control.panel
        described.append(about)
    return described


def _about(explorer: Explorer, axes: Sequence[Axis]) -> dict[str, Any]:
    panels = [
        {"title": panel.title, "xlim": [*map(float, panel.xlim)], "ylim": [*map(float, panel.ylim)]}
        for panel in explorer.panels
    ]
    about: dict[str, Any] = {"controls": _controls(explorer, axes), "panels": panels}
    if is_computed_in_page(explorer):
        clicks = explorer.controls["placed"]
        assert isinstance(clicks, Clicks)
        opening = explorer.values["placed"]
        placed = {"name": "placed", "kind": "clicks", "panel": clicks.panel}
        about["controls"].append(placed | {"opening": opening, "start": clicks.start})
        # Gaussian.sample stretches these into the draws.
        about["normals"] = np.random.default_rng(0).standard_normal((DRAWS, 2)).tolist()
    return about


def sample(explorer: Explorer, axes: Sequence[Axis]) -> bytes:
    """Return a few scattered scenes: if these have changed, then the recording is out of date."""
    film = Film(explorer, axes)
    film.add((0,) * len(axes))
    rng = np.random.default_rng(0)
    for _ in range(_SAMPLES):
        film.add(tuple(int(rng.integers(len(axis.values))) for axis in axes))
    return film.pack(_about(explorer, axes))


def most_scenes(axes: Sequence[Axis]) -> int:
    """Return the budget of an explorer that is quick to draw."""
    has_long_tracks = any(axis.kind in ("steps", "point") for axis in axes)
    return _MOST_SCENES_WITH_LONG_TRACKS if has_long_tracks else _MOST_SCENES


def _budget(explorer: Explorer, axes: Sequence[Axis]) -> int:
    """Allow fewer scenes to a drawing function that is slow, or that draws images."""
    film = Film(explorer, axes)
    seconds: list[float] = []
    image_bytes = 1
    for state in plan(axes, _FEWEST_SCENES).states[:7]:
        began = time.process_time()
        scene = film.add(state if seconds else (0,) * len(axes))
        seconds.append(time.process_time() - began)
        if scene:
            changing = scene.backdrop if scene.marks == "[]" else scene.marks
            image_bytes = max(image_bytes, 2 * len(changing) if _IMAGE in changing else 0)
    affordable = _MOST_SECONDS / max(float(np.median(seconds)), 1e-4)
    budget = min(most_scenes(axes), affordable, _MOST_IMAGE_BYTES / image_bytes)
    return max(_FEWEST_SCENES, int(budget))


def record(explorer: Explorer, axes: Sequence[Axis]) -> bytes:
    """Return all the scenes that the page will have."""
    opening = (0,) * len(axes)
    if is_computed_in_page(explorer):
        chosen = Plan([opening], [])
    else:
        chosen = plan(axes, _budget(explorer, axes))
    states = list(dict.fromkeys([opening, *chosen.states]))
    film = Film(explorer, axes)
    for state in states:
        film.add(state)
    return film.pack(_about(explorer, axes) | {"states": states, "tracks": chosen.track_lengths})
