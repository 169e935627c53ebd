"""The conjugate prior for unknown weights and unknown noise together, where all is exact."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaln, gammaln, stdtrit

from .checks import Array, Seed, as_data, as_observed, read_only, set_fields, tail_probability
from .distributions import LOG_2PI, Gamma, Gaussian, from_precision_root, mean_and_root
from .posterior import condition
from .predictive import predictive
from .reduction import reduce_rows


@dataclass(frozen=True, eq=False)
class StudentPredictive:
    """A Student-t prediction at each new input, from `NormalGamma.predictive`.

    Attributes
    ----------
    mean : array, shape (N_new,)
        The best guess.
    scale : array, shape (N_new,)
        The t's scale for a new observation.
    function_scale : array, shape (N_new,)
        Its scale for the noise-free function.
    dof : float
        Its degrees of freedom.
    """

    mean: Array
    scale: Array
    function_scale: Array
    dof: float

    @property
    def std(self) -> Array:
        """The standard deviation of a new observation, (N_new,); infinite unless dof > 2."""
        return self._widened(self.scale)

    @property
    def function_std(self) -> Array:
        """The standard deviation of the noise-free function, (N_new,); infinite unless dof > 2."""
        return self._widened(self.function_scale)

    def interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """Return the band for a new observation (chapter 5).

        Parameters
        ----------
        level : float
            The probability that each interval holds.

        Returns
        -------
        low, high : array, shape (N_new,)

        Examples
        --------
        >>> belief = blr.NormalGamma([0], [[1]], shape=2, rate=2)
        >>> np.round(belief.predictive([[1]]).interval(0.95), 2).tolist()
        [[-3.93], [3.93]]
        """
        return self._band(self.scale, level)

    def function_interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """Return the band for the noise-free function (chapter 5).

        Parameters
        ----------
        level : float
            The probability that each interval holds.

        Returns
        -------
        low, high : array, shape (N_new,)

        Examples
        --------
        >>> belief = blr.NormalGamma([0], [[1]], shape=2, rate=2)
        >>> np.round(belief.predictive([[1]]).function_interval(0.95), 2).tolist()
        [[-2.78], [2.78]]
        """
        return self._band(self.function_scale, level)

    def logpdf(self, y: ArrayLike) -> Array:
        """Return the log density that each prediction gives to a value (chapter 5).

        Parameters
        ----------
        y : array, shape (N_new,)
            One observed value at each new input.

        Returns
        -------
        array, shape (N_new,)

        Examples
        --------
        >>> belief = blr.NormalGamma([0], [[1]], shape=2, rate=2)
        >>> belief.predictive([[1]]).logpdf([0]).round(2)
        array([-1.33])
        """
        y = as_observed(y, self.mean)
        width = np.sqrt(self.dof) * self.scale
        decay = (self.dof + 1) / 2 * np.log1p(((y - self.mean) / width) ** 2)
        return -betaln(self.dof / 2, 0.5) - np.log(width) - decay

    def _widened(self, scale: Array) -> Array:
        widening = np.sqrt(self.dof / (self.dof - 2)) if self.dof > 2 else np.inf
        return read_only(widening * scale)

    def _band(self, scale: Array, level: float) -> tuple[Array, Array]:
        reach = -stdtrit(self.dof, tail_probability(level)) * scale
        return self.mean - reach, self.mean + reach


@dataclass(frozen=True, init=False, eq=False)
class NormalGamma:
    """A belief about the weights and the noise together, updated exactly (chapter 4).

    β ~ Gamma(shape, rate), and w | β ~ N(mean, (β precision)⁻¹).

    Parameters
    ----------
    mean : array, shape (M,)
        The weights' mean.
    precision : array, shape (M, M)
        Their precision, as a multiple of β.
    shape, rate : float
        Those of β's Gamma distribution.

    Examples
    --------
    >>> blr.NormalGamma([0], [[1]], shape=2, rate=1).noise
    Gamma(shape=2.0, rate=1.0)
    """

    mean: Array
    shape: float
    rate: float
    _unit: Gaussian = field(repr=False)  # the weights' distribution if β were 1

    def __init__(self, mean: ArrayLike, precision: ArrayLike, *, shape: float, rate: float) -> None:
        mean, lower = mean_and_root(mean, "precision", precision)
        self._hold(from_precision_root(mean, lower.T), Gamma(shape=shape, rate=rate))

    def _hold(self, unit: Gaussian, noise: Gamma) -> None:
        set_fields(self, mean=unit.mean, shape=noise.shape, rate=noise.rate, _unit=unit)

    @property
    def precision(self) -> Array:
        """The weights' precision as a multiple of β, (M, M)."""
        return self._unit.precision

    @property
    def noise(self) -> Gamma:
        """The marginal distribution of the noise precision β."""
        return Gamma(shape=self.shape, rate=self.rate)

    def interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """Return each weight's central credible interval, from its Student-t (chapter 4).

        Parameters
        ----------
        level : float
            The probability that each interval holds.

        Returns
        -------
        low, high : array, shape (M,)

        Examples
        --------
        >>> np.round(blr.NormalGamma([0], [[1]], shape=2, rate=2).interval(0.95), 2).tolist()
        [[-2.78], [2.78]]
        """
        return self.predictive(np.eye(len(self.mean))).function_interval(level)

    def sample(self, n: int, rng: Seed = None) -> Array:
        """Draw the weights and β together, independently (chapter 4).

        Parameters
        ----------
        n : int
            How many draws.
        rng : int or Generator, optional
            The source of randomness.

        Returns
        -------
        array, shape (n, M + 1)
            β is the last column.

        Examples
        --------
        >>> blr.NormalGamma([0], [[1]], shape=2, rate=2).sample(5, rng=0).shape
        (5, 2)
        """
        rng = np.random.default_rng(rng)
        beta = self.noise.sample(n, rng)
        offsets = rng.standard_normal((n, len(self.mean))) @ self._unit.cov_root.T
        return np.column_stack([self.mean + offsets / np.sqrt(beta)[:, None], beta])

    def update(self, Phi: ArrayLike, y: ArrayLike) -> Self:
        """Learn from data (chapter 4).

        Parameters
        ----------
        Phi : array, shape (N, M)
            The design matrix.
        y : array, shape (N,)
            The targets.

        Returns
        -------
        NormalGamma
            The posterior. This belief stays as it was.

        Examples
        --------
        >>> belief = blr.NormalGamma([0], [[1]], shape=2, rate=1).update([[1.0]], [4.0])
        >>> belief.mean.round(6), belief.shape, round(belief.rate, 6)
        (array([2.]), 2.5, 5.0)
        """
        data = reduce_rows(*as_data(Phi, y, len(self.mean)))
        # Λ_N = Λ₀ + ΦᵀΦ and m_N = Λ_N⁻¹(Λ₀m₀ + Φᵀy): the usual update, with β = 1
        unit = condition(self._unit, data, 1.0)
        # b_N = b₀ + ½‖y − Φm_N‖² + ½(m_N − m₀)ᵀΛ₀(m_N − m₀), a form in which nothing cancels
        shift = self._unit.precision_root @ (unit.mean - self.mean)
        rate = self.rate + (data.squared_error(unit.mean) + shift @ shift) / 2
        updated = object.__new__(type(self))
        updated._hold(unit, Gamma(shape=self.shape + data.n_points / 2, rate=float(rate)))
        return updated

    def log_evidence(self, Phi: ArrayLike, y: ArrayLike) -> float:
        """Score the data, with both the weights and β integrated out (chapter 6 has the idea).

        Parameters
        ----------
        Phi : array, shape (N, M)
            The design matrix.
        y : array, shape (N,)
            The targets.

        Returns
        -------
        float
            ln p(y).

        Examples
        --------
        >>> round(blr.NormalGamma([0], [[1]], shape=2, rate=2).log_evidence([[1]], [0]), 2)
        -1.33
        """
        # p(y) = (2π)^(−N/2) Z_N / Z₀
        gain = self.update(Phi, y)._log_normalizer() - self._log_normalizer()
        return float(gain - np.size(y) / 2 * LOG_2PI)

    def _log_normalizer(self) -> float:
        # Z = Γ(a) / (b^a |Λ|^½)
        log_det_root = np.log(np.diag(self._unit.precision_root)).sum()
        return gammaln(self.shape) - self.shape * np.log(self.rate) - log_det_root

    def predictive(self, Phi_new: ArrayLike) -> StudentPredictive:
        """Predict at new inputs, with the weights and β integrated out (chapter 5).

        Parameters
        ----------
        Phi_new : array, shape (N_new, M)
            The design matrix of the new inputs.

        Returns
        -------
        StudentPredictive
            It is used like the result of `predictive`, and has `dof` degrees of freedom.

        Examples
        --------
        >>> blr.NormalGamma([0], [[1]], shape=2, rate=2).predictive([[1]]).std.round(6)
        array([2.])
        """
        unit = predictive(Phi_new, self._unit, beta=1)
        # scale² = (b / a)(1 + φᵀΛ⁻¹φ), with 2a degrees of freedom
        noise_scale = np.sqrt(self.rate / self.shape)
        return StudentPredictive(
            mean=unit.mean,
            scale=read_only(noise_scale * unit.std),
            function_scale=read_only(noise_scale * np.sqrt(unit.weight_variance)),
            dof=2 * self.shape,
        )
