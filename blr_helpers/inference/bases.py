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
    """A constant, then the inputs themselves (chapter 1).

    Call it on x, of shape (N,) or (N, D), to get a design matrix (N, D + 1).

    Examples
    --------
    >>> blr.IdentityBasis()([[5, 7]])
    array([[1., 5., 7.]])
    """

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
    """The powers 1, x, …, x^degree (chapter 1).

    Call it on x (N,) to get a design matrix (N, degree + 1).

    Parameters
    ----------
    degree : int
        The highest power, 0 or more.

    Examples
    --------
    >>> blr.Polynomial(2)([3])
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
    """A constant, then a bump exp(−(x − c)² / (2 width²)) at each centre c (chapter 1).

    Call it on x (N,) to get a design matrix (N, K + 1).

    Parameters
    ----------
    centers : array, shape (K,)
        Where the bumps peak.
    width : float
        Each bump's standard deviation.

    Examples
    --------
    >>> blr.GaussianBasis([0, 1], width=1)([0]).round(2)
    array([[1.  , 1.  , 0.61]])
    """

    def __call__(self, x: ArrayLike) -> Array:
        return _with_constant(np.exp(-0.5 * self._offsets(x) ** 2), x)


class SigmoidBasis(_LocalBasis):
    """A constant, then a step 1 / (1 + exp(−(x − c) / width)) at each centre c (chapter 1).

    Call it on x (N,) to get a design matrix (N, K + 1).

    Parameters
    ----------
    centers : array, shape (K,)
        Where the steps are half-way up.
    width : float
        How gradually they rise.

    Examples
    --------
    >>> blr.SigmoidBasis([0, 1], width=1)([0]).round(2)
    array([[1.  , 0.5 , 0.27]])
    """

    def __call__(self, x: ArrayLike) -> Array:
        return _with_constant(expit(self._offsets(x)), x)


@dataclass(frozen=True)
class FourierBasis:
    """A constant, then the sine and cosine of 2πkx / period for each k in turn (chapter 5).

    Call it on x (N,) to get a design matrix (N, 2 harmonics + 1).

    Parameters
    ----------
    harmonics : int
        The highest k, counting from 1.
    period : float
        The length of one cycle, in the units of x.

    Examples
    --------
    >>> blr.FourierBasis(1, period=12)([3]).round(2)
    array([[1., 1., 0.]])
    """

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
    """Place centres for a basis where the inputs cluster (chapter 1).

    Parameters
    ----------
    x : array, shape (N,)
        The inputs.
    count : int
        How many centres, at most the number of different inputs.

    Returns
    -------
    array, shape (count,)
        Sorted centres: the best of 100 k-means starts, the same on every call.

    Examples
    --------
    >>> blr.kmeans_centers([0, 1, 10, 11], 2)
    array([ 0.5, 10.5])
    """
    from sklearn.cluster import KMeans
    from threadpoolctl import threadpool_limits

    x = as_vector("x", x)
    distinct = len(np.unique(x))
    if as_count("count", count, least=1) > distinct:
        raise ValueError(f"count is {count}, but x has only {distinct} different values")
    # One start often ends in a poor local optimum, so keep the best of many. Each is so small
    # that threads would spend their time waiting for each other.
    with threadpool_limits(1, "openmp"):
        clusters = KMeans(count, n_init=100, random_state=0).fit(x[:, None])
    return np.sort(clusters.cluster_centers_[:, 0])
