"""Predict each target from all the others, exactly, without fitting N times."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import qr, solve_triangular

from .checks import Array, as_data, as_positive
from .distributions import Gaussian
from .labels import labels_of, with_labels
from .posterior import choose_prior, condition
from .predictive import Predictive
from .reduction import reduce_rows

_BLOCK_ROWS = 4096


def _blocks(y: Array) -> list[slice]:
    return [slice(start, start + _BLOCK_ROWS) for start in range(0, len(y), _BLOCK_ROWS)]


def _predict_left_out(
    Phi: Array, y: Array, prior: Gaussian, posterior: Gaussian, beta: float
) -> Predictive:
    """Take each point back out of a posterior that has seen them all."""
    mean, weight_variance, lone = np.empty(len(y)), np.empty(len(y)), np.empty(len(y), dtype=bool)
    for rows in _blocks(y):
        # h_n = β φ_nᵀ S_N φ_n
        whitened = Phi[rows] @ posterior.cov_root
        leverage = beta * np.einsum("nm,nm->n", whitened, whitened)
        # Where one point alone settles a direction, 1 − h is lost to rounding. At most M can.
        lone[rows] = leverage > 1 - 1e-4
        leverage[lone[rows]] = 0
        # Without point n, the residual is e_n / (1 − h_n) and the variance 1 / (β (1 − h_n)).
        mean[rows] = y[rows] - (y[rows] - Phi[rows] @ posterior.mean) / (1 - leverage)
        weight_variance[rows] = leverage / (1 - leverage) / beta
    if lone.any():
        rest = prior
        for rows in _blocks(y):
            rest = condition(rest, reduce_rows(Phi[rows][~lone[rows]], y[rows][~lone[rows]]), beta)
        # Given the rest they are jointly Gaussian, with covariance C = I/β + ΦSΦᵀ. Given each
        # other as well, the variance is 1 / (C⁻¹)_nn and the residual (C⁻¹e)_n / (C⁻¹)_nn.
        eye = np.eye(lone.sum())
        upper = qr(np.vstack([(Phi[lone] @ rest.cov_root).T, eye / np.sqrt(beta)]), mode="r")[0]
        root = solve_triangular(upper[: len(eye)], eye)
        variance = 1 / (root**2).sum(axis=1)
        mean[lone] = y[lone] - variance * (root @ (root.T @ (y[lone] - Phi[lone] @ rest.mean)))
        weight_variance[lone] = variance - 1 / beta
    mean.flags.writeable = weight_variance.flags.writeable = False
    return Predictive(with_labels(mean, labels_of(y).first), weight_variance, 1 / beta)


def score_left_out(
    Phi: Array, y: Array, prior: Gaussian, posterior: Gaussian, beta: float
) -> float:
    """Return Σ ln p(y_n | rest), a block at a time to spare memory."""
    whole = _predict_left_out(Phi, y, prior, posterior, beta)
    return sum(
        Predictive(whole.mean[rows], whole.weight_variance[rows], 1 / beta).logpdf(y[rows]).sum()
        for rows in _blocks(y)
    )


def leave_one_out(
    Phi: ArrayLike,
    y: ArrayLike,
    *,
    beta: float,
    alpha: float | None = None,
    prior: Gaussian | None = None,
) -> Predictive:
    """Return the prediction of each y_n from the other N − 1 points, with the prior and β fixed.

    The leave-one-out score is the result's `.logpdf(y).sum()`. Time and memory are linear in N.

    >>> leave_one_out([[1], [1]], [2, 4], alpha=1, beta=1).mean.round(6)
    array([2., 1.])
    """
    Phi, y = as_data(Phi, y)
    prior, beta = choose_prior(Phi.shape[1], alpha, prior), as_positive("beta", beta)
    return _predict_left_out(Phi, y, prior, condition(prior, reduce_rows(Phi, y), beta), beta)
