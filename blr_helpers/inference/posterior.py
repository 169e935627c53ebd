"""The posterior over the weights when the noise precision β is known."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg.lapack import dgeqrf, dtrtrs

from .checks import as_data, as_positive, check_lapack
from .distributions import Gaussian, from_precision_root
from .labels import labels_of, match_labels, with_labels
from .reduction import Reduction, reduce_rows


def choose_prior(n_weights: int, alpha: float | None, prior: Gaussian | None) -> Gaussian:
    """Return the prior that a caller gave as `alpha` or as `prior`."""
    if (alpha is None) == (prior is None):
        raise ValueError("give exactly one of alpha (for the prior N(0, I/α)) and prior")
    if prior is None:
        root = np.sqrt(as_positive("alpha", alpha)) * np.eye(n_weights)
        return from_precision_root(np.zeros(n_weights), root)
    if not isinstance(prior, Gaussian):
        raise ValueError(f"prior must be a Gaussian(mean, cov), not a {type(prior).__name__}")
    if len(prior.mean) != n_weights:
        raise ValueError(f"prior has {len(prior.mean)} weights but Phi has {n_weights} columns")
    return prior


def condition(prior: Gaussian, data: Reduction, beta: float) -> Gaussian:
    """Update a prior with data already reduced to M rows."""
    names = match_labels({"Phi": data.columns, "the prior": labels_of(prior.mean).last})
    # With S₀⁻¹ = WᵀW, the log posterior is −½‖√β (z − Rw)‖² − ½‖W (m₀ − w)‖² + constant:
    # least squares, in which the prior counts as M more observations.
    W = prior.precision_root
    rows = np.vstack([np.sqrt(beta) * data.R, W])
    targets = np.concatenate([np.sqrt(beta) * data.z, W @ prior.mean])
    # Largest rows first, so that QR stays accurate when prior and data differ vastly in strength.
    order = np.argsort(-np.abs(rows).max(axis=1), kind="stable")
    factored, _, _, _ = dgeqrf(np.column_stack([rows, targets])[order])  # QR cannot fail
    triangle = np.triu(factored[: len(W)])
    # rootᵀ root = S₀⁻¹ + βΦᵀΦ = S_N⁻¹
    root = triangle[:, :-1]
    rotated_targets = triangle[:, -1]
    mean, info = dtrtrs(root, rotated_targets)
    check_lapack(info, "the posterior's precision is singular in float64; use a narrower prior")
    return from_precision_root(with_labels(mean, names), root)


def posterior(
    Phi: ArrayLike,
    y: ArrayLike,
    *,
    beta: float,
    alpha: float | None = None,
    prior: Gaussian | None = None,
) -> Gaussian:
    """Return the posterior over the weights when the noise is known (chapter 2).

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
    Gaussian
        N(m_N, S_N). To learn from more data, make it the next call's `prior`.

    Examples
    --------
    >>> first = blr.posterior([[1.0]], [4.0], alpha=1, beta=3)
    >>> first
    Gaussian(mean=[3.], std=[0.5])
    >>> blr.posterior([[1.0]], [7.0], prior=first, beta=12)
    Gaussian(mean=[6.], std=[0.25])
    """
    Phi, y = as_data(Phi, y)
    prior = choose_prior(Phi.shape[1], alpha, prior)
    return condition(prior, reduce_rows(Phi, y), as_positive("beta", beta))
