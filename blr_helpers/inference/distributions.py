"""The two distributions that the course is built from."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg.lapack import dtrtri
from scipy.special import gammaln, ndtri, xlogy

from .checks import (
    Array,
    Seed,
    as_count,
    as_finite,
    as_positive,
    as_vector,
    read_only,
    set_fields,
    tail_probability,
)
from .labels import labels_of, match_labels, match_weights, with_labels

LOG_2PI = float(np.log(2 * np.pi))


def cholesky(name: str, matrix: ArrayLike, size: int) -> Array:
    """Return the lower-triangular L with L Lᵀ = matrix, or say why there is none."""
    matrix = np.atleast_2d(as_finite(name, matrix))
    if matrix.shape != (size, size):
        raise ValueError(f"{name} must have shape {(size, size)}, not {matrix.shape}")
    rows, columns = labels_of(matrix)
    names = match_labels({f"{name}.columns": columns, f"{name}.index": rows})
    scale = np.sqrt(np.abs(np.diag(matrix)))
    if np.any(np.abs(matrix - matrix.T) > 1e-8 * np.outer(scale, scale)):
        raise ValueError(f"{name} must be symmetric, but differs from its transpose")
    try:
        return with_labels(np.linalg.cholesky(matrix), names, names)
    except np.linalg.LinAlgError:
        raise ValueError(
            f"{name} is not positive definite: its diagonal must be above zero, and every "
            "correlation that it implies strictly between −1 and 1"
        ) from None


def central_interval(mean: Array, std: Array, level: float) -> tuple[Array, Array]:
    """Return the ends of the interval that holds `level` of a Gaussian's probability."""
    reach = -ndtri(tail_probability(level)) * std
    return mean - reach, mean + reach


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Gaussian:
    """A Gaussian over M weights, from a mean (M,) and a covariance (M, M).

    It is held by triangular square roots, so rounding can never make a variance negative:
    `cov = cov_root @ cov_root.T` and `precision = precision_root.T @ precision_root`.

    >>> Gaussian([0, 1], [[4, 0], [0, 9]]).std
    array([2., 3.])
    """

    mean: Array
    cov_root: Array
    precision_root: Array

    def __init__(self, mean: ArrayLike, cov: ArrayLike) -> None:
        mean = as_vector("mean", mean)
        if not len(mean):
            raise ValueError("mean is empty; it needs one entry for each weight")
        cov_root = cholesky("cov", cov, len(mean))
        mean = with_labels(mean, match_weights(mean=mean, cov=cov_root))
        self._hold(mean, cov_root, dtrtri(cov_root, lower=True)[0])

    @classmethod
    def _from_precision_root(cls, mean: Array, upper: Array) -> Self:
        # A positive diagonal makes the root unique, so draws move smoothly with the data.
        upper = upper * np.sign(np.diag(upper))[:, None]
        gaussian = cls.__new__(cls)
        gaussian._hold(mean, dtrtri(upper)[0], upper)
        return gaussian

    def _hold(self, mean: Array, cov_root: Array, precision_root: Array) -> None:
        set_fields(self, mean=read_only(mean), cov_root=read_only(cov_root))
        set_fields(self, precision_root=read_only(precision_root))

    @property
    def cov(self) -> Array:
        return read_only(self.cov_root @ self.cov_root.T)

    @property
    def precision(self) -> Array:
        return read_only(self.precision_root.T @ self.precision_root)

    @property
    def std(self) -> Array:
        """Each weight's marginal standard deviation."""
        return read_only(np.linalg.norm(self.cov_root, axis=1))

    def interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """Return the lower and the upper ends of each weight's central credible interval."""
        return central_interval(self.mean, self.std, level)

    def sample(self, n: int, rng: Seed = None) -> Array:
        """Return n draws as the rows of an (n, M) array."""
        # w = m + L z, with z ~ N(0, I)
        z = np.random.default_rng(rng).standard_normal((as_count("n", n), len(self.mean)))
        return self.mean + z @ self.cov_root.T

    def logpdf(self, w: ArrayLike) -> Array:
        """Return the log density at w, of shape (M,) or (..., M)."""
        w, size = np.atleast_1d(as_finite("w", w)), len(self.mean)
        if w.shape[-1] != size:
            raise ValueError(f"w must have {size} entries on its last axis, not shape {w.shape}")
        match_weights(mean=self.mean, w=w)
        z = (w - self.mean) @ self.precision_root.T
        log_det_root = np.log(np.diag(self.precision_root)).sum()
        return log_det_root - 0.5 * (size * LOG_2PI + (z**2).sum(axis=-1))

    def __repr__(self) -> str:
        with np.printoptions(precision=4):
            return f"Gaussian(mean={self.mean}, std={self.std})"


@dataclass(frozen=True, kw_only=True)
class Gamma:
    """A Gamma distribution with density proportional to x^(shape − 1) exp(−rate x).

    Both are keywords, because NumPy and SciPy expect a scale (1 / rate) in second place.

    >>> Gamma(shape=3, rate=2).mean
    1.5
    """

    shape: float
    rate: float

    def __post_init__(self) -> None:
        shape, rate = as_positive("shape", self.shape), as_positive("rate", self.rate)
        set_fields(self, shape=shape, rate=rate)

    @property
    def mean(self) -> float:
        return self.shape / self.rate

    @property
    def std(self) -> float:
        return self.shape**0.5 / self.rate

    def sample(self, n: int, rng: Seed = None) -> Array:
        """Return n draws."""
        return np.random.default_rng(rng).gamma(self.shape, 1 / self.rate, as_count("n", n))

    def logpdf(self, x: ArrayLike) -> Array:
        """Return the log density, which is −inf below zero."""
        x = as_finite("x", x)
        constant = self.shape * np.log(self.rate) - gammaln(self.shape)
        inside = constant + xlogy(self.shape - 1, np.abs(x)) - self.rate * x
        return np.where(x < 0, -np.inf, inside)[()]
