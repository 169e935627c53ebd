"""On fixed axes the marks take a shortcut. It must draw what the long way draws."""

import numpy as np
import pytest

from blr_helpers import plots
from blr_helpers.plots.figure import new_figure, pixels
from tests.pictures import stray_pixels

X = np.linspace(0, 1, 9)
MARKS = {
    "points": lambda ax: plots.points(ax, X, X**2, ms=9),
    "curve": lambda ax: plots.curve(ax, [0, 1], (1, 0), "truth", lw=4, drawstyle="steps"),
    "two curves": lambda ax: plots.curve(ax, X, np.column_stack([X, X**2]), "prior"),
    "marker": lambda ax: plots.marker(ax, (0.2, 0.4), "estimate"),
    "band": lambda ax: plots.band(ax, X, 0.1, X, "prior", alpha=0.5, color="red"),
    "band with a gap": lambda ax: plots.band(ax, X, np.where(X == 0.5, np.nan, 0), 1, "prior"),
    "part of a band": lambda ax: plots.band(ax, X, 0, X, "prior", where=X > 0.3),
}


@pytest.mark.parametrize("name", MARKS)
def test_the_picture_is_the_same_whether_limits_are_fixed_before_or_after(name):
    pictures = []
    for fixed_first in (True, False):
        ax = new_figure(1, 2).subplots()
        ax.set_autoscale_on(not fixed_first)
        MARKS[name](ax)
        ax.set(xlim=(-0.1, 1.1), ylim=(-0.1, 1.1))
        pictures.append(pixels(ax.figure))
    assert stray_pixels(*pictures) == 0
