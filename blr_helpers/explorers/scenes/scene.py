"""A frame as the painter takes it."""

from pathlib import Path
from typing import NamedTuple

from matplotlib.figure import Figure

from .recorder import RecordingCanvas

_PAINTER = Path(__file__).with_name("painter.js")
_IMPORT = "import { Painter } from"


class Scene(NamedTuple):
    """A picture's size in pixels, and its three layers. Most frames change only the marks."""

    size: tuple[int, int]
    backdrop: str
    legend: str = "[]"
    marks: str = "[]"


def record(figure: Figure) -> Scene:
    """Return a whole figure as a scene."""
    recorder = RecordingCanvas(figure).get_renderer()
    return Scene((recorder.width, recorder.height), recorder.layer(figure.draw))


def with_painter(script: Path) -> str:
    """Return a script with the painter in place of its import.

    Neither a widget nor a page opened from a disk can import a file that lies beside it.
    """
    lines = script.read_text(encoding="utf-8").splitlines()
    own = [line for line in lines if not line.startswith(_IMPORT)]
    return "\n".join([_PAINTER.read_text(encoding="utf-8"), *own])
