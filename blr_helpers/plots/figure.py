"""Make a figure, give it one legend, and show it as a small, sharp picture with alt text."""

import base64
import io
import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from IPython.display import display
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.container import Container
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.ticker import AutoLocator
from PIL import Image

from .style import PIXEL_RATIO, SCREEN_DPI, WIDTH_INCHES, course_style

Bundle = tuple[dict[str, Any], dict[str, Any]]

_SMALLEST_LEGEND_MARKER = 7
_LOOKS = ("color", "facecolor", "edgecolor", "alpha", "linestyle", "linewidth", "hatch", "marker")


def new_figure(height: float, width: float = WIDTH_INCHES) -> Figure:
    """Return a figure that pyplot does not know about. The sizes are in inches."""
    figure = Figure(figsize=(width, height), dpi=SCREEN_DPI * PIXEL_RATIO, layout="constrained")
    FigureCanvasAgg(figure)
    return figure


def legend_entries(axes: Iterable[Axes]) -> dict[str, Artist]:
    """Collect the labelled artists, once for each label, from axes without their own legend."""
    entries: dict[str, Artist] = {}
    for ax in axes:
        if ax.get_legend() is None:
            for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
                entries.setdefault(label, handle)
    return entries


def legend_look(entries: dict[str, Artist]) -> list[Any]:
    """Return something that is equal for two sets of entries if their legends are alike."""
    look: list[Any] = list(entries)
    for entry in entries.values():
        # Bars and error bars come as a container of artists.
        handle = entry.get_children()[0] if isinstance(entry, Container) else entry
        look.append(type(handle))
        for name in _LOOKS:
            value = getattr(handle, f"get_{name}", lambda: None)()
            look.append(value[:1].tolist() if isinstance(value, np.ndarray) else value)
        if isinstance(handle, Line2D):
            look += [handle.get_markerfacecolor(), handle.get_markeredgecolor()]
            look.append(max(handle.get_markersize(), _SMALLEST_LEGEND_MARKER))
    return look


def place_legend(fig: Figure, entries: dict[str, Artist]) -> Legend | None:
    """Put one legend above the panels, where it hides no data, in as few rows as will fit."""
    fig.legends.clear()
    if not entries:
        return None
    for rows in range(1, len(entries) + 1):
        columns = math.ceil(len(entries) / rows)
        fig.legends.clear()
        legend = fig.legend(entries.values(), entries, loc="outside upper center", ncols=columns)
        if legend.get_window_extent().width < 0.98 * fig.bbox.width:
            break
    for handle in legend.legend_handles:
        # Dots shrink as they become many, but their key should stay legible.
        if isinstance(handle, Line2D) and handle.get_markersize() < _SMALLEST_LEGEND_MARKER:
            handle.set_markersize(_SMALLEST_LEGEND_MARKER)
    return legend


def thin_ticks(ax: Axes) -> None:
    """Keep automatic tick labels from running into each other at the course's type size."""
    locator = ax.xaxis.get_major_locator()
    if isinstance(locator, AutoLocator):
        locator.set_params(steps=[1, 2, 5, 10])


def pixels(fig: Figure) -> Image.Image:
    """Draw a figure, and return its picture."""
    canvas = FigureCanvasAgg(fig)
    canvas.draw()
    return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")


def picture_bundle(picture: Image.Image, alt: str) -> Bundle:
    """Return a picture as notebook output. A palette of 256 colours keeps notebooks small."""
    picture = picture.convert("RGB")
    indexed = picture.quantize(256, Image.Quantize.FASTOCTREE)
    # The octree averages the page's white with its near neighbours; put it back.
    palette = np.reshape(indexed.getpalette() or [], (-1, 3))
    palette[palette.min(axis=1) > 250] = 255
    indexed.putpalette(palette.astype(np.uint8).tobytes())
    png = io.BytesIO()
    indexed.save(png, "PNG")
    data = {"image/png": base64.b64encode(png.getvalue()).decode(), "text/plain": alt}
    return data, {"image/png": {"alt": alt, "width": picture.width // PIXEL_RATIO}}


@dataclass(frozen=True, repr=False)
class Drawn:
    """A finished figure, as a notebook shows it. An export draws it again, for a phone."""

    fig: Figure
    bundle: Bundle

    def __repr__(self) -> str:
        return self.bundle[0]["text/plain"]

    def _repr_mimebundle_(self, **_: Any) -> Bundle:
        return self.bundle


@contextmanager
def figure(
    alt: str, *, columns: int = 1, rows: int = 1, height: float = 3.6, **layout: Any
) -> Iterator[Any]:
    """Give axes to draw on in the course's style, and then show the figure (chapter 0).

    Whatever has a label appears in one legend above the panels. Your own matplotlib style has no
    effect inside the block.

    Parameters
    ----------
    alt : str
        What the figure shows, for those who cannot see it.
    columns, rows : int
        The grid of panels.
    height : float
        In inches.
    **layout
        Passed to `Figure.subplots`, as `sharey=True` might be.

    Yields
    ------
    Axes, or an array of them

    Examples
    --------
    >>> with blr.plots.figure("A rise and a fall.", columns=2) as (left, right):
    ...     blr.plots.curve(left, [0, 1], [0, 1], "prior", "before")
    ...     blr.plots.curve(right, [0, 1], [1, 0], "posterior", "after")
    """
    with course_style():
        fig = new_figure(height)
        yield fig.subplots(rows, columns, **layout)
        for ax in fig.axes:
            thin_ticks(ax)
        place_legend(fig, legend_entries(fig.axes))
        picture = pixels(fig)
    display(Drawn(fig, picture_bundle(picture, alt)))
