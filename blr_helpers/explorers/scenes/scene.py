"""A frame as the painter takes it."""

from typing import NamedTuple

from matplotlib.figure import Figure

from .recorder import RecordingCanvas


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
