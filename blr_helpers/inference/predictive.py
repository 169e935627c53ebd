"""Predictions that carry the posterior's uncertainty with them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .checks import Array, as_design, as_observed, as_positive, read_only
from .distributions import LOG_2PI, Gaussian, central_interval
from .labels import labels_of, match_weights, with_labels


@dataclass(frozen=True, eq=False)
class Predictive:
    """A Gaussian prediction at each new input, from `predictive` or `leave_one_out`.

    Attributes
    ----------
    mean : array, shape (N_new,)
        The best guess, φᵀm_N.
    weight_variance : array, shape (N_new,)
        φᵀS_Nφ, the variance that comes from not knowing the weights.
    noise_variance : float
        1/β, the variance that the noise adds to a new observation.
    """

    mean: Array
    weight_variance: Array
    noise_variance: float

    @property
    def std(self) -> Array:
        """The standard deviation of a new observation, (N_new,)."""
        return read_only(np.sqrt(self.weight_variance + self.noise_variance))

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
        >>> prediction = blr.predictive([[1]], blr.Gaussian([0], [[3]]), beta=1)
        >>> np.round(prediction.interval(0.95), 2).tolist()
        [[-3.92], [3.92]]
        """
        return central_interval(self.mean, self.std, level)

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
        >>> prediction = blr.predictive([[1]], blr.Gaussian([0], [[3]]), beta=1)
        >>> np.round(prediction.function_interval(0.95), 2).tolist()
        [[-3.39], [3.39]]
        """
        return central_interval(self.mean, np.sqrt(self.weight_variance), level)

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
        >>> prediction = blr.predictive([[1]], blr.Gaussian([0], [[3]]), beta=1)
        >>> prediction.logpdf([2]).round(2)
        array([-2.11])
        """
        z = (as_observed(y, self.mean) - self.mean) / self.std
        return -np.log(self.std) - 0.5 * (LOG_2PI + z**2)


def _design_for(posterior: Gaussian, name: str, Phi: ArrayLike) -> Array:
    """Return a design matrix whose columns are the posterior's weights."""
    if not isinstance(posterior, Gaussian):
        raise ValueError(f"posterior must be a Gaussian, not a {type(posterior).__name__}")
    Phi = as_design(name, Phi, len(posterior.mean))
    match_weights(posterior=posterior.mean, **{name: Phi})
    return Phi


def predictive(Phi_new: ArrayLike, posterior: Gaussian, *, beta: float) -> Predictive:
    """Predict at new inputs, with the weights integrated out (chapter 5).

    Parameters
    ----------
    Phi_new : array, shape (N_new, M)
        The design matrix of the new inputs.
    posterior : Gaussian
        The belief about the M weights.
    beta : float
        The noise precision.

    Returns
    -------
    Predictive
        It has `mean`, `std`, `interval(level)`, `function_interval(level)` and `logpdf(y)`.

    Examples
    --------
    >>> blr.predictive([[2.0]], blr.Gaussian([1.0], [[2.0]]), beta=1).std.round(6)
    array([3.])
    """
    Phi_new = _design_for(posterior, "Phi_new", Phi_new)
    # φᵀS_Nφ = ‖Lᵀφ‖², where S_N = L Lᵀ
    whitened = Phi_new @ posterior.cov_root
    weight_variance = np.einsum("nm,nm->n", whitened, whitened)
    mean = with_labels(Phi_new @ posterior.mean, labels_of(Phi_new).first)
    noise_variance = 1 / as_positive("beta", beta)
    return Predictive(read_only(mean), read_only(weight_variance), noise_variance)


def equivalent_kernel(
    Phi_new: ArrayLike, Phi: ArrayLike, posterior: Gaussian, *, beta: float
) -> Array:
    """Say how much each training target counts towards each prediction (chapter 5).

    Parameters
    ----------
    Phi_new : array, shape (N_new, M)
        The design matrix of the new inputs.
    Phi : array, shape (N, M)
        That of the training inputs.
    posterior : Gaussian
        The posterior that they gave.
    beta : float
        The noise precision.

    Returns
    -------
    array, shape (N_new, N)
        K = β Φ_new S_N Φᵀ. Under a prior with mean zero, `K @ y` is the predictive mean.

    Examples
    --------
    >>> Phi = [[1], [1]]
    >>> posterior = blr.posterior(Phi, [2, 4], alpha=2, beta=1)
    >>> blr.equivalent_kernel([[1]], Phi, posterior, beta=1).round(6)
    array([[0.25, 0.25]])
    """
    Phi_new = _design_for(posterior, "Phi_new", Phi_new)
    Phi = _design_for(posterior, "Phi", Phi)
    match_weights(Phi=Phi, Phi_new=Phi_new)
    # K = β (Φ_new L)(Φ L)ᵀ, where S_N = L Lᵀ
    new = Phi_new @ posterior.cov_root
    seen = Phi @ posterior.cov_root
    return as_positive("beta", beta) * new @ seen.T
