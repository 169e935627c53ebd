"""Generated data. It uses RandomState, whose stream is the same in every NumPy release."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Curve = Callable[[NDArray[np.float64]], NDArray[np.float64]]


@dataclass(frozen=True, eq=False)
class Dataset:
    """Generated data, together with the truth behind it (chapter 1).

    Parameters
    ----------
    x, y : array, shape (N,)
        The inputs and the targets.
    truth : function
        From inputs to noise-free targets.
    beta : float
        The true noise precision.

    Examples
    --------
    >>> line = blr.data.noisy_line()
    >>> line.truth(1), line.beta
    (-1, 1.0)
    """

    x: NDArray[np.float64]
    y: NDArray[np.float64]
    truth: Curve
    beta: float

    def __post_init__(self) -> None:
        self.x.flags.writeable = False
        self.y.flags.writeable = False


def generate(
    truth: Curve, n: int, *, beta: float, seed: int = 0, span: tuple[float, float] = (-1, 1)
) -> Dataset:
    """Observe a function, with Gaussian noise, at inputs drawn uniformly (chapter 1).

    Parameters
    ----------
    truth : function
        From inputs (n,) to noise-free targets (n,).
    n : int
        How many points. For one seed, a larger n adds points to the same data set.
    beta : float
        The noise precision. For one seed, it only rescales the same noise.
    seed : int
        Which data set.
    span : (low, high)
        The range of the inputs.

    Returns
    -------
    Dataset
        It has `x`, `y`, `truth` and `beta`.

    Examples
    --------
    >>> blr.data.generate(np.sin, 30, beta=25, span=(0, 6)).y.shape
    (30,)
    """
    if not isinstance(n, int | np.integer) or n < 0:
        raise ValueError(f"n must be a whole number, 0 or more, not {n!r}")
    if not 0 < beta < np.inf:
        raise ValueError(f"beta must be a finite number above zero, not {beta!r}")
    x = np.random.RandomState([1, seed]).uniform(*span, n)
    noise = np.random.RandomState([2, seed]).standard_normal(n)
    exact = truth(x)
    if np.shape(exact) not in ((), x.shape):
        raise ValueError(
            f"truth must return shape {x.shape}, like its input, not {np.shape(exact)}"
        )
    return Dataset(x, exact + noise / np.sqrt(beta), truth, beta)


def offset_sine() -> Dataset:
    """Return twenty fixed points from sin(2πx) + 0.8 on [−1, 1], with β = 50 (chapter 6).

    Returns
    -------
    Dataset

    Examples
    --------
    >>> blr.data.offset_sine().x.shape
    (20,)
    """

    def truth(x: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.sin(2 * np.pi * x) + 0.8

    stream = np.random.RandomState(1)
    x = 2 * stream.rand(20) - 1
    return Dataset(x, truth(x) + np.sqrt(0.02) * stream.randn(20), truth, 50.0)


def noisy_line() -> Dataset:
    """Return ten fixed points from 2 − 3x on [−1, 1], with β = 1 (chapter 3).

    Returns
    -------
    Dataset

    Examples
    --------
    >>> blr.data.noisy_line().x.shape
    (10,)
    """

    def truth(x: NDArray[np.float64]) -> NDArray[np.float64]:
        return 2 - 3 * x

    stream = np.random.RandomState(42)
    x = stream.uniform(-1, 1, 10)
    return Dataset(x, truth(x) + stream.normal(0, 1, 10), truth, 1.0)
