"""The panels of an explorer, side by side or, on a phone, one above another."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...plots.figure import new_figure, thin_ticks
from ...plots.style import NARROW_INCHES, WIDTH_INCHES

Point = tuple[float, float]

_LABEL_INCHES = 0.85  # about what a panel's ticks and labels take, across or up
_LEGEND_INCHES = 0.4


@dataclass(frozen=True)
class Panel:
    """The part of one plot that stays put. Chapter 2's explorers have two or three each.

    Parameters
    ----------
    title, xlabel, ylabel : str
        Its words, in which $…$ is mathematics.
    xlim, ylim : (float, float)
        The ends of its axes.
    xscale, yscale : "linear" or "log"
        How those axes are spaced.
    width : float
        Its share of the figure's width, beside the other panels'.
    backdrop : function, optional
        `backdrop(ax)` draws anything else that never moves.

    Examples
    --------
    >>> Panel("The prior", "$w$", "density", xlim=(-4, 4), ylim=(0, 1.5)).xscale
    'linear'
    """

    title: str
    xlabel: str
    ylabel: str
    xlim: tuple[float, float]
    ylim: tuple[float, float]
    xscale: Literal["linear", "log"] = "linear"
    yscale: Literal["linear", "log"] = "linear"
    width: float = 1
    backdrop: Callable[[Axes], object] | None = None


def _stacked_heights(panels: Sequence[Panel], height: float) -> list[float]:
    """Return the inches for each panel on a phone, so that a square one stays square."""
    total = sum(panel.width for panel in panels)
    heights = []
    for panel in panels:
        across = WIDTH_INCHES * panel.width / total - _LABEL_INCHES
        up = height - _LABEL_INCHES - _LEGEND_INCHES
        shape = float(np.clip(up / across, 0.6, 1)) if across > 1.5 else 0.4
        heights.append(shape * (NARROW_INCHES - _LABEL_INCHES))
    return heights


def new_panels(panels: Sequence[Panel], height: float, narrow: bool) -> tuple[Figure, list[Axes]]:
    """Return a figure, `height` inches high unless it is narrow, and its axes."""
    if not narrow:
        fig = new_figure(height)
        return fig, add_panels(fig, panels)
    heights = _stacked_heights(panels, height)
    whole = sum(heights) + len(panels) * _LABEL_INCHES + 2 * _LEGEND_INCHES
    fig = new_figure(round(whole, 1), NARROW_INCHES)
    return fig, add_panels(fig, panels, heights)


def add_panels(fig: Figure, panels: Sequence[Panel], heights: Sequence[float] = ()) -> list[Axes]:
    """Lay the panels out with their limits fixed: in a row, or in a column of these heights."""
    if heights:
        grid = fig.subplots(len(panels), 1, squeeze=False, height_ratios=heights)
    else:
        widths = [panel.width for panel in panels]
        grid = fig.subplots(1, len(panels), squeeze=False, width_ratios=widths)
    axes = list(grid.ravel())
    for ax, panel in zip(axes, panels, strict=True):
        ax.set(xscale=panel.xscale, yscale=panel.yscale)
        ax.set(xlim=panel.xlim, ylim=panel.ylim)
        ax.set(title=panel.title, xlabel=panel.xlabel, ylabel=panel.ylabel)
        ax.title.set_wrap(bool(heights))  # a phone may have no room for it on one line
        thin_ticks(ax)
        if panel.backdrop:
            panel.backdrop(ax)
    return axes
