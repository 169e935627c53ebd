"""What every fitted model can do: give its weights and predictions in the table's own units."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..data import check_name
from ..inference.checks import Array, Seed
from ..inference.independent_prior import IndependentPrior, MixturePosterior
from ..inference.normal_gamma import NormalGamma
from .encoding import Encoding
from .problem import Problem, weight_rows
from .selecting import Selection
from .target import Transform

_MOST_SAMPLED = 3000


def sampled(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the rows in order: all of them, or the same 3,000 random ones each time."""
    count = min(len(rows), _MOST_SAMPLED)
    kept = np.random.default_rng(0).choice(len(rows), count, replace=False)
    return rows.iloc[np.sort(kept)]


def fit_fields(
    problem: Problem, table: pd.DataFrame, selection: Selection, notes: list[str]
) -> dict[str, Any]:
    """Return the fields that every `Fit` has."""
    rows, target, predictors = selection
    return {
        "target": target,
        "predictors": tuple(predictors),
        "notes": tuple(notes),
        "target_centre": problem.target_centre,
        "target_scale": problem.target_scale,
        "_table": table[[*predictors, target]],
        "_rows": rows,
        "_encoding": problem.design.encoding,
        "_centre": problem.design.centre,
        "_scale": problem.design.scale,
    }


class Fit(ABC):
    """What the results of `regress` and `analyse` share.

    Attributes
    ----------
    target : column name
        What the model predicts.
    predictors : tuple of column names
        What it predicts from.
    prior : NormalGamma or IndependentPrior
        The belief about the weights of `design(rows)`, for the standardised target.
    posterior : NormalGamma or MixturePosterior
        The same, after the data.
    target_centre : float
        What is subtracted from the target, after any transform, to standardise it.
    target_scale : float
        What it is then divided by.
    notes : tuple of str
        What was dropped, or seems amiss.
    """

    target: Any
    predictors: tuple[Any, ...]
    prior: NormalGamma | IndependentPrior
    posterior: NormalGamma | MixturePosterior
    notes: tuple[str, ...]
    target_centre: float
    target_scale: float
    _table: pd.DataFrame
    _rows: pd.DataFrame
    _encoding: Encoding
    _centre: Array
    _scale: Array

    @property
    def rows(self) -> pd.DataFrame:
        """The complete rows that the model was fitted to."""
        return self._rows.copy(deep=False)

    @property
    def encoding(self) -> Encoding:
        """How the predictors become columns. It serves the package, and may change."""
        return self._encoding

    @property
    def transform(self) -> Transform:
        """Takes the target `forward` to the scale on which it is modelled, and `backward`."""
        return Transform.of(self._encoding.formula.target)

    def sample_rows(self) -> pd.DataFrame:
        """Return the fitted rows that checks and figures use (chapter 10).

        Returns
        -------
        DataFrame
            All the rows in order, or the same 3,000 random ones each time.

        Examples
        --------
        >>> fit = blr.regress("log(food) ~ log(income)", blr.data.engel())
        >>> fit.sample_rows().shape
        (235, 2)
        """
        return sampled(self._rows)

    def design(self, rows: pd.DataFrame) -> Array:
        """Return the design matrix of some rows, scaled just as the fitted rows were (chapter 10).

        Parameters
        ----------
        rows : DataFrame, with N rows
            A value for every predictor in each.

        Returns
        -------
        array, shape (N, M)

        Examples
        --------
        >>> fit = blr.regress("log(food) ~ log(income)", blr.data.engel())
        >>> fit.design(fit.rows).std(axis=0).round(6)
        array([0., 1.])
        """
        Phi = self._encoding(rows)
        Phi -= self._centre
        Phi /= self._scale
        return Phi

    def weights(self, level: float = 0.95) -> pd.DataFrame:
        """Return each weight's mean, sd and credible interval, in the table's units (chapter 10).

        Parameters
        ----------
        level : float
            The probability that the interval holds.

        Returns
        -------
        DataFrame, shape (M, 4)
            `mean`, `sd`, `low` and `high`, indexed by term. If the target is log(y), a weight is
            a change in log(y).

        Examples
        --------
        >>> fit = blr.regress("log(food) ~ log(income)", blr.data.engel())
        >>> fit.weights().loc["log(income)", ["low", "high"]].round(2).tolist()
        [0.82, 0.9]
        """
        # Each weight is a linear function of w, so each is a prediction at some row.
        rows, shift = self._unscaling()
        belief = self.posterior.predictive(rows)
        low, high = belief.function_interval(level)
        columns = {
            "mean": belief.mean + shift,
            "sd": belief.function_std,
            "low": low + shift,
            "high": high + shift,
        }
        return pd.DataFrame(columns, pd.Index(self._encoding.labels, name="term"))

    def draws(self, count: int, rng: Seed = None) -> pd.DataFrame:
        """Return independent draws from the posterior, in the units of `weights`.

        They answer questions about several weights at once, as in chapter 11.

        Parameters
        ----------
        count : int
            How many draws.
        rng : int or Generator, optional
            The source of randomness.

        Returns
        -------
        DataFrame, shape (count, M + 1)
            A column for each term, and then `noise sd`.

        Examples
        --------
        >>> fit = blr.regress("log(food) ~ log(income)", blr.data.engel())
        >>> float((fit.draws(1000, rng=0)["log(income)"] < 1).mean())
        1.0
        """
        rows, shift = self._unscaling()
        draws = self.posterior.sample(count, rng)
        noise_stds = self.target_scale / np.sqrt(draws[:, -1])
        values = np.column_stack([draws[:, :-1] @ rows.T + shift, noise_stds])
        return pd.DataFrame(values, columns=[*self._encoding.labels, "noise sd"])

    def predict(
        self, new: pd.DataFrame | Mapping[Any, Any] | None = None, level: float = 0.95
    ) -> pd.DataFrame:
        """Predict the target, in its own units, for `new` rows or the whole table (chapter 10).

        Parameters
        ----------
        new : DataFrame or dict, optional
            A value or values for each predictor, as the table holds them. A row with a missing
            predictor gets no prediction.
        level : float
            The probability that each interval holds.

        Returns
        -------
        DataFrame, with a row for each given row
            The predictors, then `predicted`. `low` and `high` bound a new observation, and
            `mean_low` and `mean_high` the average of many. `outside` marks a row with a predictor
            beyond the range that was fitted. For a target such as log(y) there are also `median`,
            the typical row, which `predicted` repeats, and `mean`, the average of many.

        Examples
        --------
        >>> fit = blr.regress("log(food) ~ log(income)", blr.data.engel())
        >>> fit.predict({"income": [1000, 9000]}).outside.tolist()
        [False, True]
        """
        shown = self._table if new is None else self._inputs(new)
        usable = shown[list(self.predictors)].notna().all(axis=1).to_numpy(copy=True)
        outside = np.zeros(len(shown), dtype=bool)
        if usable.any():
            complete = shown if usable.all() else shown[usable]
            variables = self._encoding.variables
            for variable in variables:
                outside[usable] |= variable.is_outside(complete)
            if new is None and variables:
                # A label that occurs only in rows that were dropped has no weight.
                unknown = [variable.is_unknown(complete) for variable in variables]
                usable[usable] = ~np.any(unknown, axis=0)
        result = pd.DataFrame(index=shown.index)
        for name, known in self._predictions(self.design(shown[usable]), level).items():
            values = np.full(len(shown), np.nan)
            values[usable] = known
            result[name] = values
        result["outside"] = outside
        shown = shown.rename(columns={name: f"{name} (given)" for name in result})
        return pd.concat([shown, result], axis=1)

    def leave_one_out(self) -> pd.DataFrame:
        """Predict each fitted row from all the others, with the prior held fixed (chapter 7).

        Returns
        -------
        DataFrame, shape (N, 2)
            `predicted`, in the target's own units, and the `log_density` that the prediction gave
            to the row's real value, also in those units. Its sum is the `loo` of `compare`.

        Examples
        --------
        >>> fit = blr.regress("log(food) ~ log(income)", blr.data.engel())
        >>> fit.leave_one_out().shape
        (235, 2)
        """
        y = self._rows[self.target].to_numpy(dtype=float)
        transform = self.transform
        standard = (transform.forward(y) - self.target_centre) / self.target_scale
        mean, log_density = self._left_out(self.design(self._rows), standard)
        columns = {
            "predicted": self._in_own_units(mean),
            "log_density": log_density - np.log(self.target_scale) + transform.log_jacobian(y),
        }
        return pd.DataFrame(columns, self._rows.index)

    @abstractmethod
    def _left_out(self, Phi: Array, y: Array) -> tuple[Array, Array]:
        """Return each row's mean and log density given the others, on the standardised scale."""

    def _predictions(self, Phi: Array, level: float) -> dict[str, Array]:
        belief = self.posterior.predictive(Phi)
        low, high = self._interval_in_own_units(*belief.interval(level))
        mean_low, mean_high = self._interval_in_own_units(*belief.function_interval(level))
        return {
            "predicted": self._in_own_units(belief.mean),
            "low": low,
            "high": high,
            "mean_low": mean_low,
            "mean_high": mean_high,
        }

    def _in_own_units(self, standard: Array) -> Array:
        return self.transform.backward(self.target_centre + self.target_scale * standard)

    def _interval_in_own_units(self, low: Array, high: Array) -> tuple[Array, Array]:
        # A transform such as log(100 − y) turns an interval round.
        if self.transform.slope < 0:
            low, high = high, low
        return self._in_own_units(low), self._in_own_units(high)

    def _unscaling(self) -> tuple[Array, Array]:
        """Return the matrix and the shift that take standardised weights to the table's units."""
        rows = weight_rows(self._centre, self._scale, self._encoding.formula.has_intercept)
        shift = np.zeros(len(rows))
        shift[0] = self.target_centre
        return self.target_scale * rows, shift

    def _inputs(self, new: pd.DataFrame | Mapping[Any, Any]) -> pd.DataFrame:
        if not isinstance(new, pd.DataFrame | Mapping):
            raise ValueError("new must be a DataFrame, or a dict from each predictor to its values")
        if isinstance(new, Mapping):
            new = pd.DataFrame(dict(new) if any(map(np.ndim, new.values())) else [new])
        for name in self.predictors:
            try:
                check_name(name, list(new))
            except ValueError as error:
                raise ValueError(f"the new rows need every predictor, but {error}") from None
        return new[list(self.predictors)]

    def _row_counts(self) -> str:
        return f"{len(self._rows):,} rows used and {len(self._table) - len(self._rows):,} dropped"
