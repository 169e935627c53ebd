"""What `regress` returns."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ..data import counted
from ..inference.checks import Array, tail_probability
from ..inference.distributions import central_interval
from ..inference.independent_prior import IndependentPrior, MixturePosterior
from ..inference.noise_mixture import Components, MixturePredictive
from .encoding import Encoding
from .fitted import Fit
from .weak_prior import AVERAGE, Normal, stated_columns


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Regression(Fit):
    """A model fitted by `regress`.

    Attributes
    ----------
    formula : str
        The formula, as it was given.
    target : column name
        What the model predicts.
    predictors : tuple of column names
        What it predicts from.
    notes : tuple of str
        What was dropped, or seems amiss.
    stated : tuple of (term, Normal) pairs
        The `priors` that it was given.
    stated_noise : float or None
        The `noise` that it was given.
    average_row : array, shape (M,)
        The mean of the rows of `design(rows)`.
    log_evidence : float
        ln p(y), for the target in its own units. It depends on the width of the prior.
    """

    formula: str
    target: Any
    predictors: tuple[Any, ...]
    stated: tuple[tuple[str, Normal], ...]
    stated_noise: float | None
    average_row: Array
    prior: IndependentPrior
    posterior: MixturePosterior
    log_evidence: float
    notes: tuple[str, ...]
    target_centre: float
    target_scale: float
    _table: pd.DataFrame
    _rows: pd.DataFrame
    _encoding: Encoding
    _centre: Array
    _scale: Array

    @property
    def stated_priors(self) -> dict[str, Normal]:
        """The `priors` that `regress` was given, as a dict."""
        return dict(self.stated)

    @property
    def noise_std(self) -> float:
        """The noise's standard deviation, 1/√E[β]. If the target is log(y), it is log(y)'s."""
        return self.target_scale * self.posterior.noise_std

    def priors(self, level: float = 0.95) -> pd.DataFrame:
        """Return the prior that was used, in the units of `weights` (chapter 10).

        Parameters
        ----------
        level : float
            The probability that each interval holds.

        Returns
        -------
        DataFrame, shape (M + 2, 5)
            `mean`, `sd`, `low`, `high` and `source` ("stated" or "default") for each term, for
            the fitted value of the `average row`, and for the `noise sd`, which has only an
            interval.

        Examples
        --------
        >>> fit = blr.regress("food ~ income", blr.data.engel(), noise=100)
        >>> fit.priors().source.tolist()
        ['default', 'default', 'default', 'stated']
        """
        rows, shift = self._unscaling()
        rows = np.vstack([rows, self.target_scale * self.average_row])
        mean = rows @ self.prior.mean + np.append(shift, self.target_centre)
        sd = np.linalg.norm(rows @ self.prior.root, axis=1)
        source = np.full(len(rows), "default", dtype=object)
        for name in self.stated_priors:
            columns, _ = stated_columns(self._encoding, name)
            source[columns] = "stated"
        mean[np.abs(mean) < 1e-12 * sd] = 0  # or rounding would make it read as 1e-17
        low, high = central_interval(mean, sd, level)
        tail = tail_probability(level)
        noise = self.target_scale * self.prior.noise.quantile(np.array([tail, 1 - tail]))
        table = {
            "mean": [*mean, np.nan],
            "sd": [*sd, np.nan],
            "low": [*low, noise[0]],
            "high": [*high, noise[1]],
            "source": [*source, "default" if self.stated_noise is None else "stated"],
        }
        terms = pd.Index([*self._encoding.labels, AVERAGE, "noise sd"], name="term")
        return pd.DataFrame(table, terms)

    def _left_out(self, Phi: Array, y: Array) -> tuple[Array, Array]:
        return self.posterior.leave_one_out(Phi, y)

    def _predictions(self, Phi: Array, level: float) -> dict[str, Array]:
        if not self.transform.bends:
            return super()._predictions(Phi, level)
        belief = self.posterior.predictive(Phi)
        tail = tail_probability(level)
        median = self._in_own_units(belief.quantile(0.5))
        low, high = self._interval_in_own_units(*belief.interval(level))
        mean_low, mean_high = self._interval_in_own_units(
            self._average(belief, tail), self._average(belief, 1 - tail)
        )
        return {
            "predicted": median,
            "low": low,
            "high": high,
            "median": median,
            # The posterior's median of the average. Its mean is ruled by absurdly large σ.
            "mean": self._in_own_units(self._average(belief, 0.5)),
            "mean_low": mean_low,
            "mean_high": mean_high,
        }

    def _average(self, belief: MixturePredictive, probability: float) -> Array:
        """Return a quantile of the average of many new rows, on the standardised scale."""
        transform = self.transform
        noise_stds = self.target_scale * belief.noise_stds
        reach = ndtri(probability) or 1.0

        def average(standard: Array) -> Array:
            return transform.average(self.target_centre + self.target_scale * standard, noise_stds)

        def quantile(function: Components) -> Array:
            # Each Gaussian goes through `average` along the chord to its own quantile. For a
            # logarithm that is exact, since `average` only adds σ²/2.
            means = average(function.means)
            stds = (average(function.means + reach * function.stds) - means) / reach
            return Components(means, stds, function.shares).quantile(probability)

        return (belief.gather(quantile) - self.target_centre) / self.target_scale

    def __repr__(self) -> str:
        modelled = self._encoding.formula.target
        scale = "" if modelled.is_column else f" in {modelled.label}"
        stated = [repr(name) for name in self.stated_priors]
        if self.stated_noise is not None:
            stated.append("the noise")
        prior = (
            f"stated for {', '.join(stated)}; any other is weak" if stated else "the weak default"
        )
        lines = [
            self.formula,
            f"{self.target!r} from {counted(len(self.predictors), 'predictor')}, "
            f"{counted(len(self._scale), 'weight')}. {self._row_counts()}.",
            f"Noise sd {self.noise_std:.3g}{scale}. Prior: {prior}.",
        ]
        return "\n".join(lines)
