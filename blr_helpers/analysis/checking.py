"""Predictive checks: could the model have produced data like this?"""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ..inference.checks import Array, Seed
from .fitted import Fit

_REPLICATES = 1000


def _simulate(fit: Fit, count: int, prior: bool, rng: Seed) -> tuple[Array, Array]:
    """Return noise-free values and noise, each (count, N), on the scale that is modelled."""
    rng = np.random.default_rng(rng)
    draws = (fit.prior if prior else fit.posterior).sample(count, rng)
    fitted = draws[:, :-1] @ fit.design(fit.sample_rows()).T
    noise = rng.standard_normal(fitted.shape) / np.sqrt(draws[:, -1:])
    return fit.target_centre + fit.target_scale * fitted, fit.target_scale * noise


def replicate(fit: Fit, count: int, *, prior: bool = False, rng: Seed = None) -> Array:
    """Invent sets of targets, as the model believes that they arise (chapter 10).

    Parameters
    ----------
    fit : a result of `regress` or `analyse`
        The model.
    count : int
        How many sets.
    prior : bool
        Whether they come from the prior predictive distribution, in place of the posterior's.
    rng : int or Generator, optional
        The source of randomness.

    Returns
    -------
    array, shape (count, N)
        Targets for `fit.sample_rows()`, in the target's own units.

    Examples
    --------
    >>> fit = blr.regress("log(food) ~ log(income)", blr.data.engel())
    >>> blr.analysis.replicate(fit, 3, rng=0).shape
    (3, 235)
    """
    fitted, noise = _simulate(fit, count, prior, rng)
    return fit.transform.backward(fitted + noise)


def _centred(a: Array) -> Array:
    return a - a.mean(axis=1, keepdims=True)


def _correlation(a: Array, b: Array) -> Array:
    a = _centred(a)
    b = _centred(b)
    size = np.sqrt((a * a).sum(axis=1) * (b * b).sum(axis=1))
    return np.divide((a * b).sum(axis=1), size, out=np.zeros(len(a)), where=size > 0)


def _skew(errors: Array) -> Array:
    errors = _centred(errors)
    return (errors * errors * errors).mean(axis=1) / errors.var(axis=1) ** 1.5


_Statistic = Callable[[Array, Array], Array]
_OF_RESIDUALS: dict[str, _Statistic] = {
    "skew": lambda fitted, errors: _skew(errors),
    "funnel": lambda fitted, errors: _correlation(fitted, np.abs(errors)),
    "bend": lambda fitted, errors: _correlation(_centred(fitted) ** 2, errors),
    "runs": lambda fitted, errors: _correlation(errors[:, 1:], errors[:, :-1]),
}


def check(fit: Fit, rng: Seed = None) -> pd.DataFrame:
    """Compare six features of the data with those of 1,000 posterior replicates (chapter 10).

    The smallest and largest values are in the target's own units. Skew, funnel, bend and runs
    describe the residuals, which for a target such as log(y) are those of log(y).

    Parameters
    ----------
    fit : a result of `regress` or `analyse`
        The model.
    rng : int or Generator, optional
        The source of randomness.

    Returns
    -------
    DataFrame, with a row for each feature
        Its value in the `data`. `low` and `high` hold 95% of the replicates, `above` is the share
        that exceed the data, and a feature is `suspect` if that is below 1% or above 99%.

    Examples
    --------
    >>> fit = blr.regress("food ~ income", blr.data.engel())
    >>> bool(blr.analysis.check(fit, rng=0).suspect["funnel"])
    True
    """
    fitted, noise = _simulate(fit, _REPLICATES, False, rng)
    transform = fit.transform
    errors = transform.forward(fit.sample_rows()[fit.target].to_numpy(dtype=float)) - fitted
    extremes: dict[str, _Statistic] = {
        "smallest value": lambda fitted, errors: transform.backward(fitted + errors).min(axis=1),
        "largest value": lambda fitted, errors: transform.backward(fitted + errors).max(axis=1),
    }
    lines = []
    for name, statistic in (extremes | _OF_RESIDUALS).items():
        # With no predictors the fitted value is one number, so nothing can vary with it.
        if fit.predictors or name not in ("funnel", "bend"):
            real = statistic(fitted, errors)
            invented = statistic(fitted, noise)
            low, high = np.quantile(invented, [0.025, 0.975])
            # A tie counts a half. Under sqrt(y), data and replicates can both bottom out at zero.
            ties = np.isclose(invented, real, rtol=0, atol=1e-12 * (high - low))
            above = np.mean(np.where(ties, 0.5, invented > real))
            lines.append([name, real.mean(), low, high, above])
    table = pd.DataFrame(lines, columns=["feature", "data", "low", "high", "above"])
    return table.set_index("feature").assign(suspect=lambda t: ~t.above.between(0.01, 0.99))
