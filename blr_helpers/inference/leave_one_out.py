"""Predict each target from all the others, exactly, without fitting N times."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import qr, solve_triangular

from .checks import Array, as_data, as_positive
from .distributions import Gaussian
from .labels import labels_of, with_labels
from .posterior import choose_prior, condition
from .predictive import Predictive
from .reduction import reduce_rows, row_blocks


def _predict_left_out(
    Phi: Array, y: Array, prior: Gaussian, posterior: Gaussian, beta: float
) -> Predictive:
    """Take each point back out of a posterior that has seen them all."""
    mean = np.empty(len(y))
    weight_variance = np.empty(len(y))
    lone = np.empty(len(y), dtype=bool)
    for rows in row_blocks(len(y)):
        # h_n = β φ_nᵀ S_N φ_n
        whitened = Phi[rows] @ posterior.cov_root
        leverage = beta * np.einsum("nm,nm->n", whitened, whitened)
        # Where one point alone settles a direction, 1 − h is lost to rounding. At most M can.
        lone[rows] = leverage > 1 - 1e-4
        leverage[lone[rows]] = 0
        # Without point n, the residual is e_n / (1 − h_n) and the variance 1 / (β (1 − h_n)).
        residuals = y[rows] - Phi[rows] @ posterior.mean
        mean[rows] = y[rows] - residuals / (1 - leverage)
        weight_variance[rows] = leverage / (1 - leverage) / beta
    if lone.any():
        rest = prior
        for rows in row_blocks(len(y)):
            others = ~lone[rows]
            rest = condition(rest, reduce_rows(Phi[rows][others], y[rows][others]), beta)
        mean[lone], weight_variance[lone] = _predict_each_other(Phi[lone], y[lone], rest, beta)
    mean.flags.writeable = False
    weight_variance.flags.writeable = False
    return Predictive(with_labels(mean, labels_of(y).first), weight_variance, 1 / beta)


def _predict_each_other(Phi: Array, y: Array, rest: Gaussian, beta: float) -> tuple[Array, Array]:
    """Return a few points' means and weight variances, from a posterior that has not seen them."""
    # They are jointly Gaussian, with covariance C = I/β + ΦSΦᵀ = upperᵀ upper.
    eye = np.eye(len(y))
    (upper,) = qr(np.vstack([(Phi @ rest.cov_root).T, eye / np.sqrt(beta)]), mode="r")
    root = solve_triangular(upper[: len(y)], eye)
    # Given the others, a point's variance is 1 / (C⁻¹)_nn and its residual (C⁻¹e)_n / (C⁻¹)_nn.
    variance = 1 / (root**2).sum(axis=1)
    residuals = y - Phi @ rest.mean
    mean = y - variance * (root @ (root.T @ residuals))
    return mean, variance - 1 / beta


def score_left_out(
    Phi: Array, y: Array, prior: Gaussian, posterior: Gaussian, beta: float
) -> float:
    """Return Σ ln p(y_n | rest), a block at a time to spare memory."""
    whole = _predict_left_out(Phi, y, prior, posterior, beta)
    return sum(
        Predictive(whole.mean[rows], whole.weight_variance[rows], 1 / beta).logpdf(y[rows]).sum()
        for rows in row_blocks(len(y))
    )


def leave_one_out(
    Phi: ArrayLike,
    y: ArrayLike,
    *,
    beta: float,
    alpha: float | None = None,
    prior: Gaussian | None = None,
) -> Predictive:
    """Predict each target from the other N − 1, with the prior and β held fixed (chapter 7).

    The result is exact, and time and memory are linear in N.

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
    Predictive
        A prediction for each of the N points. Its `logpdf(y).sum()` is the leave-one-out score.

    Examples
    --------
    >>> blr.leave_one_out([[1], [1]], [2, 4], alpha=1, beta=1).mean.round(6)
    array([2., 1.])
    """
    Phi, y = as_data(Phi, y)
    prior = choose_prior(Phi.shape[1], alpha, prior)
    beta = as_positive("beta", beta)
    posterior = condition(prior, reduce_rows(Phi, y), beta)
    return _predict_left_out(Phi, y, prior, posterior, beta)
