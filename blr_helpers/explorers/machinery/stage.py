"""Run a drawing function, and get a scene for the browser or a picture for a file."""

import re
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Transform
from PIL import Image

from ...plots.style import course_style
from ..scenes.scene import Scene
from .panels import Panel, Point, new_panels
from .sheet import Sheet

Draw = Callable[..., str | None]

_HYPHEN_AS_MINUS = re.compile(r"(?<![\w-])-(?=\d)")
_KEY_STEPS = 40  # presses of an arrow key that cross a panel
_MOST_SHEETS = 6

# Jupyter keeps every cell's result for good, so only the stages used last keep their figures.
_recent: deque["Stage"] = deque()


def _tidy(caption: object) -> str:
    # A lambda that draws returns matplotlib's artists, which are no caption.
    return _HYPHEN_AS_MINUS.sub("−", caption) if isinstance(caption, str) else ""


class _Place:
    """Where one panel lay in the last scene. It outlives the figure."""

    def __init__(self, ax: Axes, height: int) -> None:
        self.box = ax.bbox.frozen()
        self.to_pixels = cast(Transform, ax.transData.frozen())
        self.height = height


class Stage:
    """A drawing function and its panels. `simplify` is passed on to the recorder."""

    def __init__(
        self, draw: Draw, panels: Sequence[Panel], height: float, *, simplify: bool = True
    ) -> None:
        self._simplify = simplify
        self._draw = draw
        self._panels = panels
        self._height = height
        self._narrow = False
        self._sheet: Sheet | None = None
        self._places: list[_Place] = []

    def _new_sheet(self, narrow: bool) -> Sheet:
        return Sheet(*new_panels(self._panels, self._height, narrow), self._simplify)

    def picture(self, values: Mapping[str, Any]) -> tuple[Image.Image, str]:
        """Return matplotlib's own picture for these control values, and the caption."""
        with course_style():
            sheet = self._new_sheet(narrow=False)
            caption = self._draw(*sheet.axes, **values)
            return sheet.picture(), _tidy(caption)

    def scene(self, values: Mapping[str, Any], narrow: bool = False) -> tuple[Scene, str]:
        """Return the scene for these control values, and the caption. `narrow` is for a phone."""
        with course_style():
            kept = self._sheet if narrow == self._narrow else None
            sheet = kept or self._new_sheet(narrow)
            # If the drawing function fails, the sheet is in no state to be used again.
            self._sheet = None
            caption = self._draw(*sheet.axes, **values)
            scene = sheet.scene()
            self._places = [_Place(ax, scene.size[1]) for ax in sheet.axes]
            if not sheet.used_up:
                sheet.wipe()
                self._keep(sheet, narrow)
            return scene, _tidy(caption)

    def _keep(self, sheet: Sheet, narrow: bool) -> None:
        self._sheet = sheet
        self._narrow = narrow
        if self in _recent:
            _recent.remove(self)
        _recent.append(self)
        if len(_recent) > _MOST_SHEETS:
            _recent.popleft()._sheet = None

    def locate(self, panel: int, column: float, row: float) -> Point | None:
        """Return the data coordinates of a scene's pixel, or None if it is outside that panel."""
        place = self._places[panel]
        pixel = (column, place.height - row)
        if not place.box.padded(0.01).contains(*pixel):
            return None
        x, y = place.to_pixels.inverted().transform(pixel)
        return float(x), float(y)

    def pixel(self, panel: int, point: Point) -> list[float]:
        """Return the scene's pixel at some data coordinates."""
        place = self._places[panel]
        column, up = place.to_pixels.transform(point).tolist()
        return [column, place.height - up]

    def surface(self, panel: int) -> dict[str, Any]:
        """Return a panel's box in the scene, and the x and y at each step of the arrow keys."""
        place = self._places[panel]
        box = place.box
        diagonal = np.linspace((box.x0, box.y1), (box.x1, box.y0), _KEY_STEPS + 1)
        xs, ys = place.to_pixels.inverted().transform(diagonal).round(10).T
        return {
            "box": [box.x0, place.height - box.y1, box.width, box.height],
            "xs": [f"{x:z.3g}" for x in xs],
            "ys": [f"{y:z.3g}" for y in ys],
        }
