"""`regress`: from a formula and a table to weights that can be reported."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..inference.checks import read_only
from ..inference.independent_prior import IndependentPrior
from .columns import checked_table, kind_of
from .expressions import written
from .fitted import fit_fields
from .formula import Formula, FormulaText
from .problem import Problem
from .regression import Regression
from .remarks import idle_basis, likely_codes, remarks
from .selecting import announce, choose, default_predictors
from .target import Transform
from .variables import Curve
from .weak_prior import (
    AVERAGE,
    Normal,
    checked_priors,
    noise_prior,
    prior_name,
    stated_columns,
    weight_prior,
)

_CONFLICT = 3  # standard deviations between a stated prior and what the data alone says


def regress(
    formula: str,
    table: pd.DataFrame,
    *,
    priors: Mapping[str, Normal] | None = None,
    noise: float | None = None,
) -> Regression:
    """Fit a linear model with unknown noise, and log anything worth knowing about it.

    Chapter 10 teaches the workflow, and chapter 11 how to read several weights.

    Parameters
    ----------
    formula : str
        The target, then ~, then terms, as in "log(y) ~ a * b + log(c) + C(site)". `a:b` is an
        interaction and `a * b` adds a and b too. C() makes numbers into labels, I() holds
        arithmetic, and a dot stands for all the usable columns. A name with spaces or signs in
        it goes between backticks.
    table : DataFrame, with N rows
        Rows that lack a column of the formula are dropped, and counted.
    priors : dict from str to Normal, optional
        Beliefs in the units of `weights()`. A key is a row of `weights()`, a whole term, or
        "average row" for the fitted value's average over the table. Whatever is not stated gets a
        weak default: a slope's sd is 2.5 sd(y) / sd(x), or more if predictors are correlated.
    noise : float, optional
        A guess at the noise's sd, taken to be right within a factor of three. By default every
        order of magnitude is equally likely.

    Returns
    -------
    Regression
        It has `weights()`, `predict(new)`, `priors()`, `draws(count)` and `leave_one_out()`, and
        goes into `analysis.check`, `analysis.compare` and the figures of `analysis.report`.

    Examples
    --------
    >>> table = pd.DataFrame({"load": [1, 2, 3, 4, 5], "length": [12.1, 13.9, 16, 18.1, 19.9]})
    >>> fit = blr.regress("length ~ load", table)
    >>> fit.weights().loc["load", ["mean", "low", "high"]].round(2).tolist()
    [1.98, 1.87, 2.09]
    >>> sure = blr.regress("length ~ load", table, priors={"load": blr.Normal(mean=2, sd=0.01)})
    >>> sure.predict({"load": 6}).predicted.round(1).tolist()
    [22.0]
    """
    fit = regress_quietly(formula, table, priors, noise)
    announce(fit.notes)
    return fit


def regress_quietly(
    text: str,
    table: pd.DataFrame,
    priors: Mapping[str, Normal] | None = None,
    noise: float | None = None,
) -> Regression:
    notes: list[str] = []
    formula, table = read_formula(text, table, notes)
    target = formula.target.columns[0]
    selection = choose(table, target, formula.predictors, notes)
    rows = selection.rows
    problem = Problem.of(formula, rows, "line", notes)
    design = problem.design
    encoding = design.encoding

    stated = checked_priors(priors)
    prior = _prior(problem, stated, noise)
    posterior = prior.update(problem.reduced)
    # A density for the standardised target becomes one for the target in its own units.
    log_jacobian = Transform.of(formula.target).log_jacobian(rows[target].to_numpy(dtype=float))
    log_stretch = log_jacobian.sum() - len(rows) * np.log(problem.target_scale)

    notes += remarks(problem)
    for variable in encoding.variables:
        if isinstance(variable, Curve) and variable.basis != "line" and len(variable.labels) == 1:
            notes.append(f"{variable.ruler.name!r}: {idle_basis(variable.basis)}")
    notes += likely_codes(problem, rows, lambda name: f"write C({written(name)}) in the formula")
    notes += _conflicts(problem, stated, noise)
    return Regression(
        formula=text.strip(),
        stated=tuple((prior_name(encoding, name), belief) for name, belief in stated.items()),
        stated_noise=noise,
        prior=prior,
        posterior=posterior,
        log_evidence=float(posterior.log_evidence + log_stretch),
        average_row=read_only(design.average_row),
        **fit_fields(problem, table, selection, notes),
    )


def read_formula(text: str, table: pd.DataFrame, notes: list[str]) -> tuple[Formula, pd.DataFrame]:
    """Return the formula, and the table with any text that C() calls labels marked as such."""
    if isinstance(text, pd.DataFrame):
        raise ValueError('the formula comes before the table, as in regress("y ~ x", table)')
    table = checked_table(table)
    typed = FormulaText(text, list(table))
    formula = typed.parse(table.columns if typed.has_dot else ())
    Transform.of(formula.target)  # refuses a target that is not one column
    labels = [
        name
        for factor in formula.factors
        if factor.function == "C"
        for name in factor.columns
        if kind_of(table[name]) == "category"
    ]
    for name in labels:
        table[name] = table[name].astype("category")
    if typed.has_dot:
        target = formula.target.columns[0]
        formula = typed.parse(default_predictors(table, target, notes, typed.named))
    return formula, table


def _prior(problem: Problem, stated: Mapping[str, Normal], noise: float | None) -> IndependentPrior:
    weights = weight_prior(
        problem.design, problem.reduced, stated, problem.target_centre, problem.target_scale
    )
    return IndependentPrior(
        read_only(weights.mean), read_only(weights.root), noise_prior(noise, problem.target_scale)
    )


def _conflicts(problem: Problem, stated: Mapping[str, Normal], noise: float | None) -> list[str]:
    """Return a note for each stated prior that the data, left to itself, contradicts."""
    if not stated and noise is None:
        return []
    design = problem.design
    alone = _prior(problem, {}, None).update(problem.reduced)
    rows, shifts = design.reported_rows(problem.target_centre)
    belief = alone.predictive(problem.target_scale * rows)
    found = belief.mean + shifts
    found_stds = belief.function_std
    labels = [*design.encoding.labels, AVERAGE]
    advice = "Check the prior's units, and say so when you report the result."
    notes = []
    for name, prior in stated.items():
        for j in stated_columns(design.encoding, name)[0]:
            if abs(found[j] - prior.mean) > _CONFLICT * np.hypot(found_stds[j], prior.sd):
                notes.append(
                    f"The prior for {labels[j]!r} is {prior.mean:.3g} (sd {prior.sd:.3g}), but the "
                    f"data alone says {found[j]:.3g} (sd {found_stds[j]:.3g}). {advice}"
                )
    found_noise = problem.target_scale * alone.noise_std
    if noise is not None and not 0.1 < found_noise / noise < 10:
        notes.append(
            f"The noise was guessed to be {noise:.3g}, but the data alone says "
            f"{found_noise:.3g}. {advice}"
        )
    return notes
