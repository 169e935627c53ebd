"""Controls and data that many chapters share, so that they are worded alike everywhere."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ... import data
from ...inference.checks import Array, read_only
from ...inference.distributions import Gaussian
from ..machinery.controls import LogSlider, Slider

LINE_WEIGHTS = (-0.3, 0.5)
GRID = read_only(np.linspace(-1, 1, 160))
ENDS = read_only([-1, 1])
RADIUS_95 = np.sqrt(-2 * np.log(0.05))  # of the ellipse that holds 95%, in standard deviations
_ANGLES = np.linspace(0, 2 * np.pi, 60)
CIRCLE = read_only([np.cos(_ANGLES), np.sin(_ANGLES)])
_MOST_POINTS = 300

_generate = lru_cache(maxsize=32)(data.generate)


def observe(
    truth: Callable[[Array], Array],
    n: int,
    beta: float,
    seed: int = 0,
    span: tuple[float, float] = (-1, 1),
) -> data.Dataset:
    """Return what `data.generate` would, without seeding new generators for every frame."""
    every = _generate(truth, max(n, _MOST_POINTS), beta=beta, seed=seed, span=span)
    return data.Dataset(every.x[:n], every.y[:n], truth, beta)


def line(x: Array) -> Array:
    return LINE_WEIGHTS[0] + LINE_WEIGHTS[1] * x


def sine(x: Array) -> Array:
    return np.sin(np.pi * x)


def bell(w: Array, mean: float = 0, std: float = 1) -> Array:
    """Return a Gaussian's density."""
    return np.exp(-0.5 * ((w - mean) / std) ** 2) / (std * np.sqrt(2 * np.pi))


def correlated(rho: float) -> Gaussian:
    """Return two standard Gaussian weights with this correlation."""
    return Gaussian([0, 0], [[1, rho], [rho, 1]])


def alpha_slider(start: float, low: float = 0.01, high: float = 1000) -> LogSlider:
    return LogSlider("prior precision α", low, high, start)


def assumed_beta_slider(start: float, low: float = 0.1, high: float = 1000) -> LogSlider:
    """The β that the model believes in. Moving it leaves the data alone."""
    return LogSlider("assumed noise precision β", low, high, start)


def size_slider(start: int, high: int = 100) -> Slider:
    return Slider("number of points N", 0, high, start)
