"""One kept figure that redraws only what changes. This is where the explorers' speed comes from."""

import re
import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from ...plots.figure import legend_entries, new_canvas, pixels, place_legend, thin_ticks
from ...plots.style import course_style

Draw = Callable[..., str | None]
Point = tuple[float, float]

_HYPHEN_AS_MINUS = re.compile(r"(?<![\w-])-(?=\d)")


@dataclass(frozen=True)
class Panel:
    """The part of one plot that stays put. `backdrop(ax)` draws anything else that never moves."""

    title: str
    xlabel: str
    ylabel: str
    xlim: tuple[float, float]
    ylim: tuple[float, float]
    xscale: Literal["linear", "log"] = "linear"
    yscale: Literal["linear", "log"] = "linear"
    width: float = 1
    backdrop: Callable[[Axes], object] | None = None


def add_panels(fig: Figure, panels: Sequence[Panel]) -> list[Axes]:
    """Lay the panels out side by side, with their limits fixed."""
    widths = [panel.width for panel in panels]
    axes = list(fig.subplots(1, len(panels), squeeze=False, width_ratios=widths)[0])
    for ax, panel in zip(axes, panels, strict=True):
        ax.set(xscale=panel.xscale, yscale=panel.yscale)
        ax.set(xlim=panel.xlim, ylim=panel.ylim)
        ax.set(title=panel.title, xlabel=panel.xlabel, ylabel=panel.ylabel)
        thin_ticks(ax)
        if panel.backdrop:
            panel.backdrop(ax)
    return axes


def _marks(ax: Axes) -> list[Artist]:
    return [*ax.images, *ax.collections, *ax.patches, *ax.lines, *ax.artists, *ax.texts]


class Stage:
    """Axes, ticks, legend and backdrops are painted once; each frame adds its marks to a copy."""

    def __init__(self, draw: Draw, panels: Sequence[Panel], height: float) -> None:
        self._draw = draw
        with course_style():
            self._canvas = new_canvas(height)
            self.axes = add_panels(self._canvas.figure, panels)
        self._fixed = {mark for ax in self.axes for mark in _marks(ax)}
        self._background: Any = None
        self._painted_for: object = None

    def render(self, values: Mapping[str, Any]) -> tuple[Image.Image, str]:
        """Return the picture and its caption for these control values."""
        with course_style():
            try:
                caption = self._draw(*self.axes, **values)
                self._paint()
                return pixels(self._canvas).copy(), _HYPHEN_AS_MINUS.sub("−", caption or "")
            finally:
                for mark in self._moving_marks():
                    mark.remove()
                for ax in self.axes:
                    ax.containers.clear()
                    ax.set_prop_cycle(None)

    def locate(self, panel: int, column: float, row: float) -> Point | None:
        """Return the data coordinates of a pixel, or None if it lies outside that panel."""
        ax, pixel = self.axes[panel], (column, self._canvas.figure.bbox.height - row)
        if not ax.bbox.contains(*pixel):
            return None
        x, y = ax.transData.inverted().transform(pixel)
        return float(x), float(y)

    def _moving_marks(self) -> list[Artist]:
        return [mark for ax in self.axes for mark in _marks(ax) if mark not in self._fixed]

    def _paint(self) -> None:
        fig, marks = self._canvas.figure, self._moving_marks()
        entries = legend_entries(self.axes)
        frames = [(ax.get_title(), ax.get_xlabel(), ax.get_ylabel(), ax.axis()) for ax in self.axes]
        if self._painted_for != (scenery := (list(entries), frames)):
            place_legend(fig, entries)
            for mark in marks:
                mark.set_visible(False)
            self._canvas.draw()
            for mark in marks:
                mark.set_visible(True)
            # The first layout is kept for good, so that the panels never shift.
            fig.set_layout_engine("none")
            self._background = self._canvas.copy_from_bbox(fig.bbox)
            self._painted_for = scenery
        self._canvas.restore_region(self._background)
        for mark in sorted(marks, key=Artist.get_zorder):
            fig.draw_artist(mark)


def with_footer(picture: Image.Image, settings: str, caption: str) -> Image.Image:
    """Write under a frame what the live controls and caption would have shown."""
    lines = [(line, "#222222") for line in textwrap.wrap(caption, 105)]
    lines += [(line, "#666666") for line in textwrap.wrap(settings, 105)]
    with course_style():
        canvas = new_canvas(0.24 * len(lines))
        for row, (line, shade) in enumerate(lines):
            place = (0.5, 1 - (row + 0.7) / len(lines))
            canvas.figure.text(*place, line, color=shade, size=10.5, ha="center", parse_math=False)
        canvas.draw()
    footer = pixels(canvas)
    whole = Image.new(picture.mode, (picture.width, picture.height + footer.height))
    whole.paste(picture)
    whole.paste(footer, (0, picture.height))
    return whole
