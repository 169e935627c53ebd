"""A prior for standardised data, set by one number: the share of variance to be explained."""

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import expit, logit

from ..inference.checks import Array
from ..inference.normal_gamma import NormalGamma
from ..inference.reduction import Reduction
from .encoding import Encoding

# Below 0.1 the prior would hold every weight at zero, and report that as a precise finding.
_LEAST_EXPLAINED = 0.1
_MOST_EXPLAINED = 1 - 1e-12


def standard_prior(
    n_weights: int, explained: float, extra_shape: float = 0, overlap: Array | None = None
) -> NormalGamma:
    """Expect the noise to have variance 1 − R², and the slopes to share R² equally.

    `overlap` (M, M) ties together the weights of each category: see `category_overlap`.
    """
    if isinstance(explained, str) or not 0 < explained < 1:
        raise ValueError(f"explained must lie between 0 and 1, not {explained!r}")
    noise = 1 - explained
    variances = np.full(n_weights, explained / max(n_weights - 1, 1))
    variances[0] = 1
    overlap = np.eye(n_weights) if overlap is None else overlap
    precision = noise * overlap / np.sqrt(np.outer(variances, variances))
    return NormalGamma(np.zeros(n_weights), precision, shape=1 + extra_shape, rate=noise)


def category_overlap(encoding: Encoding, data: Reduction) -> Array:
    """Return the identity, but with the correlations among each category's indicators.

    With these in its precision, the prior penalises the variance of the category's effect over
    the rows. That is the same whichever label the others are measured from.
    """
    overlap = np.eye(len(encoding.labels))
    for block in encoding.blocks:
        if any(part.reduced for part in block.parts):
            columns = data.R[:, block.columns]
            overlap[block.columns, block.columns] = columns.T @ columns / data.n_points
    return overlap


def best_explained(data: Reduction, overlap: Array) -> float:
    """Return the share with the highest evidence, at a cost that does not depend on N."""
    # Rotated, the data is these M + 1 rows and then rows of zeros. Each row of zeros adds ½ to the
    # Gamma's shape, and −½ ln b₀ (and a constant) to the log evidence.
    size = len(data.z)
    Phi = np.vstack([data.R, np.zeros(size)])
    y = np.append(data.z, np.sqrt(data.leftover))
    half_zeros = (data.n_points - size - 1) / 2

    def loss(log_odds: float) -> float:
        prior = standard_prior(size, float(expit(log_odds)), half_zeros, overlap)
        return half_zeros * np.log(prior.rate) - prior.log_evidence(Phi, y)

    # The evidence can have two peaks, so a coarse grid picks the hill to climb.
    grid = np.linspace(logit(_LEAST_EXPLAINED), logit(_MOST_EXPLAINED), 16)
    k = int(np.argmin([loss(point) for point in grid]))
    bounds = grid[max(k - 1, 0)], grid[min(k + 1, len(grid) - 1)]
    return float(expit(minimize_scalar(loss, bounds=bounds, options={"xatol": 1e-6}).x))
