"""Something with widgets that a cell shows: its still picture, and how long its widgets live."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any

import ipywidgets as widgets
from IPython.core.getipython import get_ipython

from ...plots.figure import Bundle
from .stills import live_bundle

# What each cell made or showed when it last ran, by the cell's id.
_by_cell: dict[str, set["Showable"]] = {}


def _parts(widget: widgets.Widget) -> Iterator[widgets.Widget]:
    """Yield the widgets that make up this one, each before any that refers to it."""
    for name in ("layout", "style"):
        if hasattr(widget, name):
            yield getattr(widget, name)
    for child in getattr(widget, "children", ()):
        yield from _parts(child)
    yield widget


def _before_a_cell_runs(cell: Any) -> None:
    """ipywidgets keeps every widget until it is closed, even one whose output has gone."""
    for showable in _by_cell.pop(cell.cell_id, ()):
        if not any(showable in others for others in _by_cell.values()):
            showable._close()


class Showable(ABC):
    """Shows as a live widget where a kernel runs, and as a still picture elsewhere."""

    def __init__(self, widget: widgets.Widget) -> None:
        self._widget = widget
        self._lent = False
        self._revive()

    @property
    def widget(self) -> widgets.Widget:
        """The live widget alone, to put in a layout of your own."""
        # There is no telling where it will be shown, so it has to stay open.
        self._lent = True
        self._revive()
        return self._widget

    @abstractmethod
    def _still(self) -> Bundle:
        """Return a picture of what is on show."""

    def _repr_mimebundle_(self, **_: Any) -> Bundle:
        self._revive()
        return live_bundle(self._widget, self._still)

    def _revive(self) -> None:
        for part in _parts(self._widget):
            part.open()
            vars(part).pop("_repr_mimebundle_", None)  # closing a widget blanks this method
        shell: Any = get_ipython()
        if hasattr(shell, "kernel"):
            cell_id = shell.kernel.get_parent().get("metadata", {}).get("cellId")
            if cell_id:
                _by_cell.setdefault(cell_id, set()).add(self)
                shell.events.register("pre_run_cell", _before_a_cell_runs)

    def _close(self) -> None:
        if not self._lent:
            for part in reversed(list(_parts(self._widget))):
                part.close()
