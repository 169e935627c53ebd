"""Predictions that carry the posterior's uncertainty with them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .checks import Array, as_design, as_positive, as_vector, read_only
from .distributions import LOG_2PI, Gaussian, central_interval
from .labels import labels_of, match_rows, match_weights, with_labels


@dataclass(frozen=True, eq=False)
class Predictive:
    """A Gaussian prediction at each new input.

    Its variance has two parts: `weight_variance`, φᵀS_Nφ, from not knowing the weights, and
    `noise_variance`, 1/β, from the noise on a new observation.
    """

    mean: Array
    weight_variance: Array
    noise_variance: float

    @property
    def std(self) -> Array:
        """The standard deviation of a new observation."""
        return read_only(np.sqrt(self.weight_variance + self.noise_variance))

    def interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """Return the lower and upper edges of the band for a new observation."""
        return central_interval(self.mean, self.std, level)

    def function_interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """Return the lower and upper edges of the band for the noise-free function."""
        return central_interval(self.mean, np.sqrt(self.weight_variance), level)

    def logpdf(self, y: ArrayLike) -> Array:
        """Return the log density of one observed value at each new input."""
        y = as_vector("y", y)
        if len(y) != len(self.mean):
            raise ValueError(f"y has {len(y)} values but there are {len(self.mean)} predictions")
        match_rows(predictions=self.mean, y=y)
        return -np.log(self.std) - 0.5 * (LOG_2PI + ((y - self.mean) / self.std) ** 2)


def _whiten(name: str, Phi: ArrayLike, posterior: Gaussian) -> tuple[Array, Array]:
    """Return Φ and ΦL, where S_N = L Lᵀ."""
    if not isinstance(posterior, Gaussian):
        raise ValueError(f"posterior must be a Gaussian, not a {type(posterior).__name__}")
    Phi = as_design(name, Phi, len(posterior.mean))
    match_weights(posterior=posterior.mean, **{name: Phi})
    return Phi, Phi @ posterior.cov_root


def predictive(Phi_new: ArrayLike, posterior: Gaussian, *, beta: float) -> Predictive:
    """Predict at the rows of Phi_new (N_new, M), with the weights integrated out.

    >>> predictive([[2.0]], Gaussian([1.0], [[2.0]]), beta=1).std.round(6)
    array([3.])
    """
    Phi_new, whitened = _whiten("Phi_new", Phi_new, posterior)
    # φᵀS_Nφ = ‖Lᵀφ‖²
    weight_variance = np.einsum("nm,nm->n", whitened, whitened)
    mean = with_labels(Phi_new @ posterior.mean, labels_of(Phi_new).first)
    noise_variance = 1 / as_positive("beta", beta)
    return Predictive(read_only(mean), read_only(weight_variance), noise_variance)


def equivalent_kernel(
    Phi_new: ArrayLike, Phi: ArrayLike, posterior: Gaussian, *, beta: float
) -> Array:
    """Return the (N_new, N) matrix K = β Φ_new S_N Φᵀ.

    Under a prior with mean zero, K @ y is the predictive mean: row i says how much each
    training target counts towards prediction i.
    """
    new, seen = _whiten("Phi_new", Phi_new, posterior)[1], _whiten("Phi", Phi, posterior)[1]
    match_weights(Phi=Phi, Phi_new=Phi_new)
    return as_positive("beta", beta) * new @ seen.T
