"""The evidence p(y): how well a model predicted the data, with its weights integrated out."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg.lapack import dgejsv

from .checks import Array, as_data, as_positive, as_vector, check_lapack
from .distributions import LOG_2PI, Gaussian
from .posterior import choose_prior, condition
from .reduction import Reduction, reduce_rows

_ROUNDING = 10 * np.finfo(float).eps


@dataclass(frozen=True)
class EvidenceParts:
    """The two logarithms, from `evidence_parts`, that add up to the log evidence.

    Attributes
    ----------
    fit : float
        The log likelihood at the posterior mean.
    occam : float
        The log Occam factor: what the model pays for the weights that its prior allowed and the
        data ruled out. It is never positive.
    """

    fit: float
    occam: float


def evidence_parts(
    Phi: ArrayLike,
    y: ArrayLike,
    *,
    beta: float,
    alpha: float | None = None,
    prior: Gaussian | None = None,
) -> EvidenceParts:
    """Split the log evidence into data fit and Occam factor (chapter 6).

    Parameters
    ----------
    Phi : array, shape (N, M)
        The design matrix.
    y : array, shape (N,)
        The targets.
    beta : float
        The noise precision.
    alpha : float, optional
        The precision of the prior N(0, I/α).
    prior : Gaussian, optional
        Any other prior. Give either this or `alpha`.

    Returns
    -------
    EvidenceParts
        It has `fit` and `occam`.

    Examples
    --------
    >>> parts = blr.evidence_parts([[1, 1], [1, 2]], [2, 3], alpha=1, beta=1)
    >>> round(parts.fit, 2), round(parts.occam, 2)
    (-1.95, -1.82)
    """
    Phi, y = as_data(Phi, y)
    prior = choose_prior(Phi.shape[1], alpha, prior)
    beta = as_positive("beta", beta)
    data = reduce_rows(Phi, y)
    posterior = condition(prior, data, beta)
    # p(y) = p(y | w) p(w) / p(w | y) for every w; take w = m_N.
    mean = posterior.mean
    fit = (len(y) * (np.log(beta) - LOG_2PI) - beta * data.squared_error(mean)) / 2
    occam = prior.logpdf(mean) - posterior.logpdf(mean)
    return EvidenceParts(float(fit), float(occam))


def log_evidence(
    Phi: ArrayLike,
    y: ArrayLike,
    *,
    beta: float,
    alpha: float | None = None,
    prior: Gaussian | None = None,
) -> float:
    """Score a model by how well it predicted the data, before seeing it (chapter 6).

    Parameters
    ----------
    Phi : array, shape (N, M)
        The design matrix.
    y : array, shape (N,)
        The targets.
    beta : float
        The noise precision.
    alpha : float, optional
        The precision of the prior N(0, I/α).
    prior : Gaussian, optional
        Any other prior. Give either this or `alpha`.

    Returns
    -------
    float
        ln p(y), with the weights integrated out.

    Examples
    --------
    >>> round(blr.log_evidence([[1, 1], [1, 2]], [2, 3], alpha=1, beta=1), 2)
    -3.77
    """
    parts = evidence_parts(Phi, y, beta=beta, alpha=alpha, prior=prior)
    return parts.fit + parts.occam


class Sums(NamedTuple):
    """What the updates of α and β need to know about a posterior."""

    gamma: float  # the effective number of parameters
    spare: float  # N − γ
    squared_length: float  # ‖m_N‖²
    squared_error: float  # ‖y − Φm_N‖²


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The data along the eigenvectors of ΦᵀΦ, where the evidence costs O(M) for any α and β.

    `eigenvalues` holds those that are not zero, largest first, `signal` the squared part of y that
    each direction can explain, and `leftover` the rest of ‖y‖².
    """

    eigenvalues: Array
    signal: Array
    leftover: float
    n_points: int
    n_weights: int

    @classmethod
    def of(cls, data: Reduction) -> Self:
        size = np.abs(data.R).max()
        if size and not 1e-60 < size < 1e60:
            raise ValueError(
                f"Phi is about {size:.0e} in size, too extreme to work with; rescale it"
            )
        # Jacobi's SVD keeps small singular values accurate when the columns differ vastly in size.
        singular, left, right, scale, _, info = dgejsv(data.R, joba=0, jobr=0, jobp=0)
        check_lapack(info, "Phi's singular values could not be found; rescale its columns")
        singular = singular * (scale[0] / scale[1])
        rounding = _ROUNDING * (np.abs(data.R).sum(axis=0) @ np.abs(right))
        kept = singular > rounding
        kept[data.n_points :] = False
        left = left[:, kept]
        along = data.z @ left
        missed = data.z - left @ along
        leftover = data.leftover + missed @ missed if len(along) < data.n_points else 0.0
        return cls(
            eigenvalues=singular[kept] ** 2,
            signal=along**2,
            leftover=leftover,
            n_points=data.n_points,
            n_weights=len(singular),
        )

    def sums(self, ratio: float) -> Sums:
        """Return the sums, which depend on the ratio α/β alone."""
        inverse = 1 / (ratio + self.eigenvalues)
        # γ_i = λ_i / (α + λ_i), and 1 − γ_i found without a subtraction that could cancel.
        gamma = self.eigenvalues.dot(inverse)
        unsettled = ratio * sum(inverse.tolist())  # on so few numbers, Python's sum is the faster
        spare = self.n_points - len(inverse) + unsettled
        shrunk = self.signal * inverse * inverse
        squared_length = shrunk.dot(self.eigenvalues)
        squared_error = self.leftover + ratio * (ratio * sum(shrunk.tolist()))
        return Sums(gamma, spare, squared_length, squared_error)

    def misfit(self, ratios: Array) -> Array:
        """Return ‖y − Φm_N‖² + (α/β) ‖m_N‖² for each ratio α/β."""
        inverse = 1 / (ratios[..., None] + self.eigenvalues)
        return self.leftover + ratios * (inverse @ self.signal)

    def log_evidence(self, alpha: Array, beta: Array | float) -> Array:
        """Return ln p(y) for each α and the β that goes with it."""
        # 2 ln p(y) = N ln(β/2π) − β‖y − Φm_N‖² − α‖m_N‖² − Σ ln(1 + λ_i/α)
        ratios = alpha / beta
        shrinkage = np.log1p(self.eigenvalues / ratios[..., None]).sum(axis=-1)
        fit = self.n_points * (np.log(beta) - LOG_2PI) - beta * self.misfit(ratios)
        return (fit - shrinkage) / 2


def log_evidence_grid(
    Phi: ArrayLike, y: ArrayLike, *, alphas: ArrayLike, betas: ArrayLike
) -> Array:
    """Return ln p(y) for every pair of α and β, from one pass over the data (chapter 6).

    Parameters
    ----------
    Phi : array, shape (N, M)
        The design matrix.
    y : array, shape (N,)
        The targets.
    alphas : array, shape (A,)
        Precisions of the prior N(0, I/α).
    betas : array, shape (B,)
        Noise precisions.

    Returns
    -------
    array, shape (B, A)
        A row for each β and a column for each α, as `contour(alphas, betas, grid)` expects.

    Examples
    --------
    >>> blr.log_evidence_grid([[1, 1], [1, 2]], [2, 3], alphas=[1, 10], betas=[1]).round(2)
    array([[-3.77, -5.97]])
    """
    alphas = as_vector("alphas", alphas)
    betas = as_vector("betas", betas)
    for name, values in (("alphas", alphas), ("betas", betas)):
        if np.any(values <= 0):
            raise ValueError(f"{name} must all be above zero, but one is {values.min():g}")
    spectrum = Spectrum.of(reduce_rows(*as_data(Phi, y)))
    rows = [spectrum.log_evidence(alphas, beta) for beta in betas]
    return np.reshape(rows, (len(betas), len(alphas)))
