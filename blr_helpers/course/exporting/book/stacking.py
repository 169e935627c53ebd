"""Runs in the kernel during an export: each figure is drawn again for a phone, panels stacked."""

import warnings
from itertools import combinations
from typing import Any

from IPython.core.getipython import get_ipython
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from ....plots.figure import Bundle, Drawn, legend_entries, picture_bundle, pixels, place_legend
from ....plots.style import course_style

# The key, in a picture's metadata, of the narrow PNG.
STACKED = "blr_stacked"

# On a screen 375 px wide, this makes the smallest type 12 px.
_WIDTH_INCHES = 4.4
_DPI = 135
_LABEL_INCHES = 0.95
_LINE_INCHES = 0.3
_MOST_PANELS = 6


def start() -> None:
    """From now on, give each figure in this kernel a narrow picture as well."""
    shell: Any = get_ipython()
    shell.display_formatter.mimebundle_formatter.for_type(Drawn, _with_stacked)


def _with_stacked(drawn: Drawn) -> Bundle:
    data, metadata = drawn.bundle
    panels = [ax for ax in drawn.fig.axes if ax.get_subplotspec() and ax.get_visible()]
    places = {ax.get_subplotspec() for ax in panels}
    # A matrix of pairs would lose its meaning, and twin axes would come apart.
    if not 0 < len(panels) <= _MOST_PANELS or len(places) < len(panels):
        return data, metadata
    try:
        with course_style(), warnings.catch_warnings(action="error", category=UserWarning):
            _stack(drawn.fig, panels)
            narrow, _ = picture_bundle(pixels(drawn.fig), "")
    except UserWarning:
        # This is matplotlib saying that the labels leave no room. The wide picture will do.
        return data, metadata
    if any(_has_overlapping_text(ax) for ax in panels):
        return data, metadata
    return data, {"image/png": metadata["image/png"] | {STACKED: narrow["image/png"]}}


def _has_overlapping_text(ax: Axes) -> bool:
    ticks = ax.get_xticklabels() if ax.axison else []
    for texts in (ax.texts, ticks):
        # An annotation's own extent would take in its arrow.
        boxes = [Text.get_window_extent(text) for text in texts if text.get_text()]
        if any(first.overlaps(second) for first, second in combinations(boxes, 2)):
            return True
    return False


def _label_each(panels: list[Axes]) -> None:
    """Side by side, panels may share one axis's labels. Stacked, each needs its own."""
    for ax in panels:
        place: Any = ax.get_subplotspec()
        if place.get_gridspec().ncols == 1:
            continue
        for other in panels:
            other_place: Any = other.get_subplotspec()
            if other_place.rowspan == place.rowspan and other.get_ylim() == ax.get_ylim():
                ax.set_ylabel(ax.get_ylabel() or other.get_ylabel())
            if other_place.colspan == place.colspan and other.get_xlim() == ax.get_xlim():
                ax.set_xlabel(ax.get_xlabel() or other.get_xlabel())
        ax.tick_params(labelleft=True, labelbottom=True)


def _in_reading_order(panels: list[Axes]) -> list[Axes]:
    """Go by rows, unless only the top row has titles: then each is that of a whole column."""
    places: dict[Axes, Any] = {ax: ax.get_subplotspec() for ax in panels}
    if any(ax.get_title() for ax in panels if not places[ax].is_first_row()):
        return panels
    return sorted(panels, key=lambda ax: places[ax].colspan.start)


def _height(ax: Axes) -> float:
    """Return a panel's inches, keeping its shape unless that would be very flat or very tall."""
    box = ax.get_window_extent()
    across = _WIDTH_INCHES - _LABEL_INCHES
    inches = box.height / ax.figure.dpi
    return min(max(across * box.height / box.width, min(inches, 2.3)), inches * 1.1)


def _stack(fig: Figure, panels: list[Axes]) -> None:
    _label_each(panels)
    panels = _in_reading_order(panels)
    heights = [_height(ax) for ax in panels]
    grid = fig.add_gridspec(len(panels), 1, height_ratios=heights)
    for row, ax in enumerate(panels):
        ax.set_subplotspec(grid[row])
        for text in (ax.title, ax.xaxis.label):
            text.set_wrap(True)
    fig.set_dpi(_DPI)
    fig.set_figwidth(_WIDTH_INCHES)
    legend = place_legend(fig, legend_entries(fig.axes))
    # Under each panel are its ticks, and it may have a title and a label as well.
    texts = [text for ax in panels for text in (ax.get_title(), ax.get_xlabel()) if text]
    labels = _LINE_INCHES * (len(panels) + len(texts))
    above = legend.get_window_extent().height / _DPI if legend else 0
    fig.set_figheight(sum(heights) + labels + above)
    fig.set_layout_engine("constrained", hspace=0.05)
    # From where the wide figure left things, a colour bar takes two rounds to settle.
    if len(fig.axes) > len(panels):
        fig.draw_without_rendering()
