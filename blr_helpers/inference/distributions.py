"""The two distributions that the course is built from."""

from dataclasses import dataclass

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
    check_lapack,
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


def mean_and_root(mean: ArrayLike, name: str, matrix: ArrayLike) -> tuple[Array, Array]:
    """Return a mean (M,), and the Cholesky root of the covariance or precision to go with it."""
    mean = as_vector("mean", mean)
    if not len(mean):
        raise ValueError("mean is empty; it needs one entry for each weight")
    root = cholesky(name, matrix, len(mean))
    names = match_weights(mean=mean, **{name: root})
    return with_labels(mean, names), root


def _invert_triangle(triangle: Array, *, lower: bool) -> Array:
    inverse, info = dtrtri(triangle, lower=lower)
    check_lapack(info, "a variance is zero or infinite in float64; rescale the weights")
    return inverse


def central_interval(mean: Array, std: Array, level: float) -> tuple[Array, Array]:
    """Return the ends of the interval that holds `level` of a Gaussian's probability."""
    reach = -ndtri(tail_probability(level)) * std
    return mean - reach, mean + reach


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Gaussian:
    """A Gaussian over M weights (chapter 2).

    It is held by triangular square roots, so rounding can never make a variance negative.

    Parameters
    ----------
    mean : array, shape (M,)
        The centre.
    cov : array, shape (M, M)
        The covariance, symmetric and positive definite.

    Attributes
    ----------
    cov_root : array, shape (M, M)
        `cov` is `cov_root @ cov_root.T`.
    precision_root : array, shape (M, M)
        `precision` is `precision_root.T @ precision_root`.

    Examples
    --------
    >>> blr.Gaussian([0, 1], [[4, 0], [0, 9]]).std
    array([2., 3.])
    """

    mean: Array
    cov_root: Array
    precision_root: Array

    def __init__(self, mean: ArrayLike, cov: ArrayLike) -> None:
        mean, cov_root = mean_and_root(mean, "cov", cov)
        self._hold(mean, cov_root, _invert_triangle(cov_root, lower=True))

    def _hold(self, mean: Array, cov_root: Array, precision_root: Array) -> None:
        set_fields(
            self,
            mean=read_only(mean),
            cov_root=read_only(cov_root),
            precision_root=read_only(precision_root),
        )

    @property
    def cov(self) -> Array:
        """The covariance, (M, M)."""
        return read_only(self.cov_root @ self.cov_root.T)

    @property
    def precision(self) -> Array:
        """The covariance's inverse, (M, M)."""
        return read_only(self.precision_root.T @ self.precision_root)

    @property
    def std(self) -> Array:
        """Each weight's marginal standard deviation, (M,)."""
        return read_only(np.linalg.norm(self.cov_root, axis=1))

    def interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """Return each weight's central credible interval (chapter 2).

        Parameters
        ----------
        level : float
            The probability that each interval holds.

        Returns
        -------
        low, high : array, shape (M,)

        Examples
        --------
        >>> np.round(blr.Gaussian([0], [[1]]).interval(0.95), 2).tolist()
        [[-1.96], [1.96]]
        """
        return central_interval(self.mean, self.std, level)

    def sample(self, n: int, rng: Seed = None) -> Array:
        """Draw weights independently (chapter 2).

        Parameters
        ----------
        n : int
            How many draws.
        rng : int or Generator, optional
            The source of randomness.

        Returns
        -------
        array, shape (n, M)

        Examples
        --------
        >>> blr.Gaussian([0, 0], np.eye(2)).sample(5, rng=0).shape
        (5, 2)
        """
        # w = m + L z, with z ~ N(0, I)
        z = np.random.default_rng(rng).standard_normal((as_count("n", n), len(self.mean)))
        return self.mean + z @ self.cov_root.T

    def logpdf(self, w: ArrayLike) -> Array:
        """Return the log density (chapter 2).

        Parameters
        ----------
        w : array, shape (..., M)
            One set of weights, or many.

        Returns
        -------
        array, shape (...)

        Examples
        --------
        >>> blr.Gaussian([0], [[1]]).logpdf([[0], [2]]).round(2)
        array([-0.92, -2.92])
        """
        w = np.atleast_1d(as_finite("w", w))
        size = len(self.mean)
        if w.shape[-1] != size:
            raise ValueError(f"w must have {size} entries on its last axis, not shape {w.shape}")
        match_weights(mean=self.mean, w=w)
        z = (w - self.mean) @ self.precision_root.T
        log_det_root = np.log(np.diag(self.precision_root)).sum()
        return log_det_root - 0.5 * (size * LOG_2PI + (z**2).sum(axis=-1))

    def __repr__(self) -> str:
        with np.printoptions(precision=4):
            return f"Gaussian(mean={self.mean}, std={self.std})"


def from_precision_root(mean: Array, upper: Array) -> Gaussian:
    """Return the Gaussian whose precision is upperᵀ upper, without ever forming that product."""
    # A positive diagonal makes the root unique, so draws move smoothly with the data.
    upper = upper * np.sign(np.diag(upper))[:, None]
    gaussian = object.__new__(Gaussian)
    gaussian._hold(mean, _invert_triangle(upper, lower=False), upper)
    return gaussian


@dataclass(frozen=True, kw_only=True)
class Gamma:
    """A belief about a precision, with density ∝ x^(shape − 1) exp(−rate x) (chapter 4).

    Parameters
    ----------
    shape, rate : float
        Both above zero. They are keywords, because NumPy and SciPy expect a scale, 1 / rate,
        in second place.

    Examples
    --------
    >>> blr.Gamma(shape=3, rate=2).mean
    1.5
    """

    shape: float
    rate: float

    def __post_init__(self) -> None:
        shape = as_positive("shape", self.shape)
        rate = as_positive("rate", self.rate)
        set_fields(self, shape=shape, rate=rate)

    @property
    def mean(self) -> float:
        """The mean, shape / rate."""
        return self.shape / self.rate

    @property
    def std(self) -> float:
        """The standard deviation, √shape / rate."""
        return self.shape**0.5 / self.rate

    def sample(self, n: int, rng: Seed = None) -> Array:
        """Draw values independently (chapter 4).

        Parameters
        ----------
        n : int
            How many draws.
        rng : int or Generator, optional
            The source of randomness.

        Returns
        -------
        array, shape (n,)

        Examples
        --------
        >>> blr.Gamma(shape=3, rate=2).sample(5, rng=0).shape
        (5,)
        """
        return np.random.default_rng(rng).gamma(self.shape, 1 / self.rate, as_count("n", n))

    def logpdf(self, x: ArrayLike) -> Array:
        """Return the log density, which is −inf below zero (chapter 4).

        Parameters
        ----------
        x : float or array
            Where to evaluate it.

        Returns
        -------
        float or array, shaped like x

        Examples
        --------
        >>> blr.Gamma(shape=1, rate=1).logpdf([-1, 2])
        array([-inf,  -2.])
        """
        x = as_finite("x", x)
        constant = self.shape * np.log(self.rate) - gammaln(self.shape)
        inside = constant + xlogy(self.shape - 1, np.abs(x)) - self.rate * x
        return np.where(x < 0, -np.inf, inside)[()]


def check_gamma(name: str, prior: object) -> None:
    """Refuse a prior on a precision that is not a `Gamma`."""
    if not isinstance(prior, Gamma):
        kind = type(prior).__name__
        raise ValueError(f"{name} must be a Gamma(shape=..., rate=...), not a {kind}")
