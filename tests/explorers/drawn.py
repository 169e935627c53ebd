"""Run an explorer's drawing function on plain axes, and read back what it drew."""

from functools import cache

import numpy as np
from matplotlib.collections import Collection
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from blr_helpers import explorers, plots


@cache
def explorer(name):
    return getattr(explorers, name)()


def corners(mark):
    """Return a mark's points as rows (x, y), without the NaNs that lift the pen."""
    if isinstance(mark, Line2D):
        points = mark.get_xydata()
    elif isinstance(mark, Collection):
        points = np.vstack([np.empty((0, 2)), *(path.vertices for path in mark.get_paths())])
    else:
        points = mark.get_patch_transform().transform(mark.get_path().vertices)
    return points[np.isfinite(points).all(axis=1)]


class DrawnPanel:
    """One panel's marks, with its backdrop's first."""

    def __init__(self, ax):
        self.ax = ax
        self.texts = [text.get_text() for text in ax.texts]

    def labelled(self, label):
        marks = [*self.ax.lines, *self.ax.patches, *self.ax.collections]
        return np.vstack([corners(mark) for mark in marks if mark.get_label() == label])

    def lines(self, role):
        """Return each line or set of dots in this role's colour."""
        color = to_hex(plots.COLORS[role])
        return [corners(line) for line in self.ax.lines if to_hex(line.get_color()) == color]

    def fractions(self, points):
        """Return where points appear, from (0, 0) in one corner to (1, 1) in the opposite one."""
        return (self.ax.transScale + self.ax.transLimits).transform(points)

    def shows(self, points):
        return np.abs(self.fractions(points) - 0.5).max() <= 0.5 + 1e-9


def drawn(name, **changes):
    """Return the explorer's panels by title, with every other control where it starts."""
    panels = explorer(name).panels
    axes = Figure().subplots(1, len(panels), squeeze=False)[0]
    for ax, panel in zip(axes, panels, strict=True):
        ax.set(xscale=panel.xscale, yscale=panel.yscale)
        ax.set(xlim=panel.xlim, ylim=panel.ylim)
        if panel.backdrop:
            panel.backdrop(ax)
    explorer(name).draw(*axes, **explorer(name).values | changes)
    return {panel.title: DrawnPanel(ax) for ax, panel in zip(axes, panels, strict=True)}
