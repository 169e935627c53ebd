"""`analyse`: a prior that shrinks all the slopes together, for prediction from many columns."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..data import counted
from ..inference.checks import Array
from ..inference.normal_gamma import NormalGamma, StudentPredictive
from .encoding import Encoding
from .fitted import Fit, fit_fields
from .formula import Formula
from .prior import best_explained, category_overlap, standard_prior
from .problem import Problem
from .remarks import idle_basis, likely_codes, remarks
from .selecting import announce, choose
from .variables import Curve

# An interval that is off centre by half its sd holds the truth 92% of the time, and falls fast.
_MATERIAL_SHIFT = 0.5


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Fit):
    """A model fitted by `analyse`, used like a result of `regress` (chapters 10 and 11).

    Attributes
    ----------
    target : column name
        What the model predicts.
    predictors : tuple of column names
        What it predicts from.
    basis : str
        The one of `BASES` that it was given.
    explained : float
        The share of the variance that the prior expected the predictors to explain.
    prior : NormalGamma
        The belief about the weights and the noise, on the standardised scale.
    posterior : NormalGamma
        The same, after the data.
    log_evidence : float
        ln p(y), for the standardised target.
    notes : tuple of str
        What was dropped, or seems amiss.
    target_centre : float
        The target's mean, which standardising subtracts.
    target_scale : float
        Its standard deviation, which standardising divides by.

    Examples
    --------
    >>> blr.analysis.analyse(blr.data.engel(), "food").formula
    'food ~ income'
    """

    target: Any
    predictors: tuple[Any, ...]
    basis: str
    explained: float
    prior: NormalGamma
    posterior: NormalGamma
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
    def formula(self) -> str:
        """The formula that gives `regress` the same columns."""
        return self._encoding.formula_with_curves()

    @property
    def noise_std(self) -> float:
        """The noise's standard deviation, 1/√E[β], in the target's units."""
        return self.target_scale / self.posterior.noise.mean**0.5

    def _left_out(self, Phi: Array, y: Array) -> tuple[Array, Array]:
        belief = self.posterior.predictive(Phi)
        # Leaving a row out divides its residual by 1 − h, where h = φᵀΛ_N⁻¹φ is its leverage,
        leverage = belief.function_scale**2 * self.posterior.noise.mean
        errors = (y - belief.mean) / (1 - leverage)
        # and takes the row's part back out of the Gamma's shape and rate.
        shape = self.posterior.shape - 0.5
        rate = np.maximum(self.posterior.rate - errors**2 * (1 - leverage) / 2, self.prior.rate)
        scale = np.sqrt(rate / shape / (1 - leverage))
        without = StudentPredictive(y - errors, scale, scale * np.sqrt(leverage), 2 * shape)
        return without.mean, without.logpdf(y)

    def __repr__(self) -> str:
        return (
            f"{self.target!r} from {counted(len(self.predictors), 'predictor')}, basis "
            f"{self.basis!r}, {counted(len(self._scale), 'weight')}.\n{self._row_counts()}. "
            f"Prior share R² = {self.explained:.3f}; noise sd {self.noise_std:.3g}."
        )


def analyse(
    table: pd.DataFrame,
    target: Any = None,
    predictors: Iterable[Any] | None = None,
    *,
    basis: str = "line",
    explained: float | None = None,
) -> Analysis:
    """Predict from many columns, and log anything worth knowing (chapters 10 and 11).

    The prior shrinks every slope towards zero. That helps predictions, but it biases each weight:
    to report a weight, use `regress`.

    Parameters
    ----------
    table : DataFrame
        The data.
    target : column name, optional
        What to predict, chosen as by `select`.
    predictors : list of column names, optional
        What to predict it from, likewise.
    basis : str
        One of `BASES`, which is applied to every number and date.
    explained : float, optional
        The share of the target's variance that the prior expects the predictors to explain. By
        default the evidence chooses it.

    Returns
    -------
    Analysis
        It has `weights()`, `predict(new)`, `draws(count)` and `leave_one_out()`.

    Examples
    --------
    >>> table = pd.DataFrame({"load": [1, 2, 3, 4, 5], "length": [12, 14, 16, 18, 20]})
    >>> blr.analysis.analyse(table).weights()["mean"].round(3).to_dict()
    {'intercept': 10.0, 'load': 2.0}
    """
    fit = analyse_quietly(table, target, predictors, basis, explained)
    announce(fit.notes)
    return fit


def analyse_quietly(
    table: pd.DataFrame,
    target: Any,
    predictors: Iterable[Any] | None,
    basis: str,
    explained: float | None = None,
) -> Analysis:
    notes: list[str] = []
    selection = choose(table, target, predictors, notes)
    rows, target, predictors = selection
    problem = Problem.of(Formula.of_columns(target, predictors), rows, basis, notes)
    design = problem.design
    encoding = design.encoding

    overlap = category_overlap(encoding, problem.reduced)
    if explained is None:
        explained = best_explained(problem.reduced, overlap)
    prior = standard_prior(len(encoding.labels), explained, overlap=overlap)
    posterior = prior.update(design.Phi, problem.y)

    notes += remarks(problem)
    curves = [variable for variable in encoding.variables if isinstance(variable, Curve)]
    if basis != "line" and predictors and all(len(curve.labels) == 1 for curve in curves):
        notes.append(idle_basis(basis))
    if len(rows) < 10:
        notes.append(f"With only {len(rows)} rows, the intervals are likely to be a little narrow.")
    notes += likely_codes(
        problem, rows, lambda name: f"analyse table.astype({{{name!r}: 'category'}})"
    )
    notes += _shrinkage(problem, posterior)
    return Analysis(
        basis=basis,
        explained=explained,
        prior=prior,
        posterior=posterior,
        log_evidence=prior.log_evidence(design.Phi, problem.y),
        **fit_fields(problem, table, selection, notes),
    )


def _shrinkage(problem: Problem, posterior: NormalGamma) -> list[str]:
    """Return a note on the weight that the prior has moved furthest, if that is far."""
    design = problem.design
    unshrunk = np.linalg.lstsq(problem.reduced.R, problem.reduced.z, rcond=1e-9)[0]
    stds = posterior.predictive(np.eye(len(unshrunk))).function_std
    shifts = np.abs(posterior.mean - unshrunk) / stds
    j = int(shifts.argmax())
    if shifts[j] < _MATERIAL_SHIFT:
        return []
    units = problem.target_scale / design.scale[j]
    return [
        f"The prior moved the weight of {design.encoding.labels[j]!r} from "
        f"{units * unshrunk[j]:.3g} (least squares) to {units * posterior.mean[j]:.3g}. Shrinking "
        "can help predictions, but such an interval often misses the truth. To report weights, "
        f"use blr.regress({design.encoding.formula_with_curves()!r}, table)."
    ]
