"""Offer a widget together with a still picture, and draw that afresh when the notebook is saved."""

import gc
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any
from weakref import WeakMethod

import ipywidgets as widgets
from IPython.core.getipython import get_ipython
from PIL import Image

from ...plots.figure import Bundle, new_figure, pixels
from ...plots.style import course_style

# course/jupyter/stills.py is the server's half of this exchange.
_LIVE = "blr_live"
_REQUEST = "blr_stills_request"

_stills: dict[str, WeakMethod[Callable[[], Bundle]]] = {}


def with_footer(picture: Image.Image, settings: str, caption: str) -> Image.Image:
    """Write under a frame what the live controls and caption would have shown."""
    lines = [(line, "#222222") for line in textwrap.wrap(caption, 105)]
    lines += [(line, "#666666") for line in textwrap.wrap(settings, 105)]
    with course_style():
        figure = new_figure(0.24 * len(lines))
        for row, (line, shade) in enumerate(lines):
            place = (0.5, 1 - (row + 0.7) / len(lines))
            figure.text(*place, line, color=shade, size=10.5, ha="center", parse_math=False)
        footer = pixels(figure)
    whole = Image.new("RGB", (picture.width, picture.height + footer.height))
    whole.paste(picture)
    whole.paste(footer, (0, picture.height))
    return whole


def _answer(stream: Any, sender: Any, request: dict[str, Any]) -> None:
    stills = {}
    try:
        for widget in request["content"]["widgets"]:
            still = _stills[widget]() if widget in _stills else None
            if still:
                data, metadata = still()
                stills[widget] = {"data": data, "metadata": metadata}
    finally:
        # The save is waiting, so a drawing function that fails must not leave it unanswered.
        shell: Any = get_ipython()
        shell.kernel.session.send(stream, "blr_stills_reply", {"stills": stills}, request, sender)


def live_bundle(widget: widgets.Widget, still: Callable[[], Bundle]) -> Bundle:
    """Return notebook output for a widget. The method `still` gives its picture as it now is."""
    data, metadata = still()
    # A spent figure holds megabytes of pixels in cycles, which Python is in no hurry to free.
    gc.collect()
    data = widget._repr_mimebundle_() | data
    kernel = getattr(get_ipython(), "kernel", None)
    if not hasattr(kernel, "control_handlers"):
        return data, metadata
    assert kernel is not None
    kernel.control_handlers[_REQUEST] = _answer
    _stills[widget.model_id] = WeakMethod(still)
    # A server names each kernel's connection file after the id that it knows the kernel by.
    connection_file = Path(getattr(kernel.parent, "connection_file", ""))
    live = {
        "kernel": connection_file.stem.removeprefix("kernel-"),
        "session": kernel.session.session,
        "widget": widget.model_id,
    }
    return data, metadata | {_LIVE: live}
