"""The conjugate prior for unknown weights and unknown noise together, where all is exact."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaln, gammaln, stdtrit

from .checks import Array, Seed, as_data, as_vector, read_only, set_fields, tail_probability
from .distributions import LOG_2PI, Gamma, Gaussian, cholesky
from .labels import match_rows, match_weights, with_labels
from .posterior import condition
from .predictive import predictive
from .reduction import reduce_rows


@dataclass(frozen=True, eq=False)
class StudentPredictive:
    """A Student-t prediction at each new input, with `dof` degrees of freedom.

    `scale` belongs to a new observation and `function_scale` to the noise-free function.
    """

    mean: Array
    scale: Array
    function_scale: Array
    dof: float

    @property
    def std(self) -> Array:
        """The standard deviation of a new observation, which is infinite unless dof > 2."""
        return self._widened(self.scale)

    @property
    def function_std(self) -> Array:
        """The standard deviation of the noise-free function, which is infinite unless dof > 2."""
        return self._widened(self.function_scale)

    def interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """Return the lower and upper edges of the band for a new observation."""
        return self._band(self.scale, level)

    def function_interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """Return the lower and upper edges of the band for the noise-free function."""
        return self._band(self.function_scale, level)

    def logpdf(self, y: ArrayLike) -> Array:
        """Return the log density of one observed value at each new input."""
        y = as_vector("y", y)
        if len(y) != len(self.mean):
            raise ValueError(f"y has {len(y)} values but there are {len(self.mean)} predictions")
        match_rows(predictions=self.mean, y=y)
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
    """β ~ Gamma(shape, rate) and w | β ~ N(mean, (β precision)⁻¹), for mean (M,), precision (M, M).

    >>> belief = NormalGamma([0], [[1]], shape=2, rate=1).update([[1.0]], [4.0])
    >>> belief.mean.round(6), belief.shape, round(belief.rate, 6)
    (array([2.]), 2.5, 5.0)
    """

    mean: Array
    shape: float
    rate: float
    _unit: Gaussian = field(repr=False)  # the weights' distribution if β were 1

    def __init__(self, mean: ArrayLike, precision: ArrayLike, *, shape: float, rate: float) -> None:
        mean = as_vector("mean", mean)
        if not len(mean):
            raise ValueError("mean is empty; it needs one entry for each weight")
        lower = cholesky("precision", precision, len(mean))
        mean = with_labels(mean, match_weights(mean=mean, precision=lower))
        self._hold(Gaussian._from_precision_root(mean, lower.T), Gamma(shape=shape, rate=rate))

    def _hold(self, unit: Gaussian, noise: Gamma) -> None:
        set_fields(self, mean=unit.mean, shape=noise.shape, rate=noise.rate, _unit=unit)

    @property
    def precision(self) -> Array:
        return self._unit.precision

    @property
    def noise(self) -> Gamma:
        """The marginal distribution of the noise precision β."""
        return Gamma(shape=self.shape, rate=self.rate)

    def interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """Return the lower and the upper ends of each weight's Student-t credible interval."""
        return self.predictive(np.eye(len(self.mean))).function_interval(level)

    def sample(self, n: int, rng: Seed = None) -> Array:
        """Return n independent draws as the rows of an (n, M + 1) array, with β last."""
        rng = np.random.default_rng(rng)
        beta = self.noise.sample(n, rng)
        offsets = rng.standard_normal((n, len(self.mean))) @ self._unit.cov_root.T
        return np.column_stack([self.mean + offsets / np.sqrt(beta)[:, None], beta])

    def update(self, Phi: ArrayLike, y: ArrayLike) -> Self:
        """Return the posterior given Phi (N, M) and y (N,)."""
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
        """Return ln p(y), with both the weights and β integrated out."""
        # p(y) = (2π)^(−N/2) Z_N / Z₀
        gain = self.update(Phi, y)._log_normalizer() - self._log_normalizer()
        return float(gain - np.size(y) / 2 * LOG_2PI)

    def _log_normalizer(self) -> float:
        # Z = Γ(a) / (b^a |Λ|^½)
        log_det_root = np.log(np.diag(self._unit.precision_root)).sum()
        return gammaln(self.shape) - self.shape * np.log(self.rate) - log_det_root

    def predictive(self, Phi_new: ArrayLike) -> StudentPredictive:
        """Predict at the rows of Phi_new (N_new, M), with the weights and β integrated out."""
        unit = predictive(Phi_new, self._unit, beta=1)
        # scale² = (b / a)(1 + φᵀΛ⁻¹φ), with 2a degrees of freedom
        noise_scale = np.sqrt(self.rate / self.shape)
        scales = noise_scale * unit.std, noise_scale * np.sqrt(unit.weight_variance)
        return StudentPredictive(
            unit.mean, read_only(scales[0]), read_only(scales[1]), 2 * self.shape
        )
