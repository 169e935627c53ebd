"""Controls and data that many chapters share, so that they are worded alike everywhere."""

import numpy as np

from ...inference.checks import Array
from ..machinery.controls import LogSlider, Slider

LINE_WEIGHTS = (-0.3, 0.5)
GRID = np.linspace(-1, 1, 160)
GRID.flags.writeable = False


def line(x: Array) -> Array:
    return LINE_WEIGHTS[0] + LINE_WEIGHTS[1] * x


def sine(x: Array) -> Array:
    return np.sin(np.pi * x)


def alpha_slider(start: float, low: float = 0.01, high: float = 1000) -> LogSlider:
    return LogSlider("prior precision α", low, high, start)


def assumed_beta_slider(start: float, low: float = 0.1, high: float = 1000) -> LogSlider:
    """The β that the model believes in. Moving it leaves the data alone."""
    return LogSlider("assumed noise precision β", low, high, start)


def true_beta_slider(start: float, low: float = 1, high: float = 1000) -> LogSlider:
    """The β that the data is generated with."""
    return LogSlider("true noise precision β", low, high, start)


def size_slider(start: int, high: int = 100) -> Slider:
    return Slider("number of points N", 0, high, start)
