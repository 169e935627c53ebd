"""Basis functions. Each turns N inputs into an (N, M) design matrix, constant column first."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from .checks import Array, as_count, as_finite, as_positive, as_vector, read_only, set_fields
from .labels import labels_of, with_labels


def _with_constant(columns: Array, x: ArrayLike) -> Array:
    """Put a column of ones first, and give the rows the index of x, if it has one."""
    return with_labels(np.column_stack([np.ones(len(columns)), columns]), labels_of(x).first)


@dataclass(frozen=True)
class IdentityBasis:
    """A constant, then the inputs themselves: x is (N,) or (N, D), and M = D + 1."""

    def __call__(self, x: ArrayLike) -> Array:
        x = np.atleast_1d(as_finite("x", x))
        if x.ndim > 2:
            raise ValueError(f"x must have one row for each point, but has shape {x.shape}")
        Phi = _with_constant(x, x)
        rows, names = labels_of(x)
        if x.ndim == 1 or names is None:
            return Phi
        return with_labels(Phi, rows, ["constant", *names])


@dataclass(frozen=True)
class Polynomial:
    """The powers 1, x, …, x^degree.

    >>> Polynomial(2)([3])
    array([[1., 3., 9.]])
    """

    degree: int

    def __post_init__(self) -> None:
        as_count("degree", self.degree)

    def __call__(self, x: ArrayLike) -> Array:
        with np.errstate(over="ignore"):
            powers = np.vander(as_vector("x", x), self.degree + 1, increasing=True)
        if not np.isfinite(powers[:, -1]).all():
            raise ValueError(f"x to the power {self.degree} overflows; rescale x first")
        return with_labels(powers, labels_of(x).first)


@dataclass(frozen=True, init=False, eq=False)
class _LocalBasis:
    centers: Array
    width: float

    def __init__(self, centers: ArrayLike, width: float) -> None:
        centers = read_only(as_vector("centers", centers))
        set_fields(self, centers=centers, width=as_positive("width", width))

    def _offsets(self, x: ArrayLike) -> Array:
        return (as_vector("x", x)[:, None] - self.centers) / self.width


class GaussianBasis(_LocalBasis):
    """A constant, then a bump exp(−(x − c)² / (2 width²)) at each centre c."""

    def __call__(self, x: ArrayLike) -> Array:
        return _with_constant(np.exp(-0.5 * self._offsets(x) ** 2), x)


class SigmoidBasis(_LocalBasis):
    """A constant, then a step 1 / (1 + exp(−(x − c) / width)) at each centre c."""

    def __call__(self, x: ArrayLike) -> Array:
        return _with_constant(expit(self._offsets(x)), x)


@dataclass(frozen=True)
class FourierBasis:
    """A constant, then sin and cos of 2πkx / period for k = 1, …, harmonics, in pairs."""

    harmonics: int
    period: float

    def __post_init__(self) -> None:
        as_count("harmonics", self.harmonics)
        as_positive("period", self.period)

    def __call__(self, x: ArrayLike) -> Array:
        cycles = as_vector("x", x) / self.period
        angles = 2 * np.pi * np.outer(cycles, np.arange(1, self.harmonics + 1))
        pairs = np.stack([np.sin(angles), np.cos(angles)], axis=-1)
        return _with_constant(pairs.reshape(len(cycles), 2 * self.harmonics), x)


def kmeans_centers(x: ArrayLike, count: int) -> Array:
    """Place `count` centres where the inputs cluster; the same x always gives the same centres."""
    from sklearn.cluster import KMeans
    from threadpoolctl import threadpool_limits

    x = as_vector("x", x)
    if as_count("count", count, least=1) > (distinct := len(np.unique(x))):
        raise ValueError(f"count is {count}, but x has only {distinct} different values")
    # One start often ends in a poor local optimum, so keep the best of many. Each is so small
    # that threads would spend their time waiting for each other.
    with threadpool_limits(1, "openmp"):
        clusters = KMeans(count, n_init=100, random_state=0).fit(x[:, None])
    return np.sort(clusters.cluster_centers_[:, 0])
