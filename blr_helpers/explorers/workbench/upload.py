"""A button that uploads a file, or says at once that the file is too large."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from anywidget import AnyWidget
from traitlets import Int

_JUPYTERS_OWN_LIMIT = 10 * 2**20
_WRAPPING = 2**14  # room for the message that carries the file


class Upload(AnyWidget):
    """Calls `on_file(content, name)`. upload.js is its other half.

    ipywidgets' own button would send a file of any size. The server drops a message past its
    limit without a word, and the button then waits for an answer for ever.
    """

    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")

    most_bytes = Int().tag(sync=True)

    def __init__(self, on_file: Callable[[bytes, str], None]) -> None:
        # course/jupyter/stills.py sets this, in a server that has the package installed.
        limit = int(os.environ.get("BLR_MESSAGE_LIMIT", _JUPYTERS_OWN_LIMIT))
        super().__init__(most_bytes=limit - _WRAPPING)

        def receive(_: Any, about: dict[str, str], buffers: list[memoryview]) -> None:
            on_file(bytes(buffers[0]), about["name"])

        self.on_msg(receive)
