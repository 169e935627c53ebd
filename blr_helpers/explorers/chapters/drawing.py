"""Marks that several chapters' explorers need. Each is one artist, which keeps a frame quick."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import Polygon
from matplotlib.ticker import NullLocator, StrMethodFormatter
from numpy.typing import ArrayLike

from ... import plots
from ...inference.checks import Array


def polygon(ax: Axes, x: ArrayLike, y: ArrayLike, role: str, label: str | None = None) -> None:
    """Tint the polygon with these corners, and give it a solid edge."""
    color = plots.COLORS[role]
    corners = np.column_stack([x, y])
    tint = to_rgba(color, 0.25)
    ax.add_artist(Polygon(corners, facecolor=tint, edgecolor=color, linewidth=1, label=label))


def histogram(ax: Axes, edges: Array, heights: Array, role: str, label: str | None = None) -> None:
    """Draw bars of these heights as one outline, which stops at the outermost of them."""
    filled = np.flatnonzero(heights)
    if len(filled):
        edges = edges[filled[0] : filled[-1] + 2]
        heights = heights[filled[0] : filled[-1] + 1]
    polygon(ax, edges.repeat(2), np.r_[0, heights.repeat(2), 0], role, label)


def stems(
    ax: Axes,
    x: ArrayLike,
    low: ArrayLike,
    high: ArrayLike,
    role: str,
    label: str | None = None,
    **style: Any,
) -> None:
    """Draw an upright stroke from `low` to `high` at each x. Thick strokes make a bar chart."""
    # The pen lifts at each NaN.
    heights = np.full((np.size(x), 3), np.nan)
    heights[:, 0] = low
    heights[:, 1] = high
    plots.curve(ax, np.repeat(x, 3), heights.ravel(), role, label, solid_capstyle="butt", **style)


def crowd(ax: Axes, x: Array, y: Array, label: str | None = "data") -> None:
    """Draw data in dots that shrink as they multiply, so that they never hide a thin band."""
    size = np.interp(len(x), [10, 100], [7, 2.5])
    plots.points(ax, x, y, label=label, markersize=size, markeredgewidth=0)


def note(ax: Axes, text: str, side: str = "right") -> None:
    """Write a reading in a top corner of the panel."""
    across = 0.97 if side == "right" else 0.03
    ax.text(across, 0.98, text, ha=side, va="top", size=11, transform=ax.transAxes, zorder=7)


def zero_line(ax: Axes) -> None:
    """Rule a line at height zero."""
    ax.axhline(0, color=plots.COLORS["neutral"], linewidth=0.8)


def plain_ticks(ax: Axes) -> None:
    """Label logarithmic axes 0.1, 1, 10, and not with powers of ten."""
    for axis in (ax.xaxis, ax.yaxis):
        if axis.get_scale() == "log":
            axis.set_major_formatter(StrMethodFormatter("{x:,g}"))
            axis.set_minor_locator(NullLocator())
