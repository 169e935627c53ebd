"""What the Workbench shows of a fitted model: four panels, and a table for each tab."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ...analysis import check, compare, report
from ...analysis.regression import Regression
from ...analysis.variables import Indicators
from ...plots.figure import legend_entries, new_figure, place_legend, thin_ticks
from ...plots.style import NARROW_INCHES

ALT = (
    "Four panels for the chosen model: the fit along one predictor, the standardised weights, the "
    "residuals, and the data beside data sets invented by the posterior."
)
TITLES = ("The fit", "The weights", "What is left", "Posterior check")
_COLUMN_INCHES = 12


class Tab(NamedTuple):
    """A table of results. `code` is what `make` does, as a student would type it."""

    caption: str
    make: Callable[[Regression], pd.DataFrame]
    code: str


TABS = {
    "Weights": Tab(
        "In the table's own units, with 95% credible intervals. If the target is a logarithm, "
        "each weight is a change in that logarithm.",
        Regression.weights,
        "fit.weights()",
    ),
    "Predictions": Tab(
        "In the target's own units. From low to high is the 95% interval for a new row. A row "
        "with a blank target is predicted too.",
        Regression.predict,
        "fit.predict()",
    ),
    "Checks": Tab(
        "Low and high hold 95% of the posterior's replicates.",
        lambda fit: check(fit, rng=0),
        "analysis.check(fit, rng=0)",
    ),
    "Models": Tab(
        "Ranked by leave-one-out score. A difference within two standard errors (se) is a tie.",
        compare,
        "analysis.compare(fit)",
    ),
    "Prior": Tab(
        "The weak default. To state a prior of your own, add priors= to the code below.",
        Regression.priors,
        "fit.priors()",
    ),
}


def strongest(fit: Regression) -> Any:
    """Return the predictor whose terms move the fitted value most, or None if there is none."""
    factors = fit.encoding.formula.factors
    contributions = fit.design(fit.sample_rows()) * fit.posterior.mean

    def spread(name: Any) -> float:
        total = np.zeros(len(contributions))
        for block in fit.encoding.blocks:
            if any(name in factors[part.variable].columns for part in block.parts):
                total += contributions[:, block.columns].sum(axis=1)
        return float(total.std())

    return max(fit.predictors, key=spread, default=None)


def partner(fit: Regression, predictor: Any) -> Any:
    """Return a category that interacts with a predictor, if its labels can have a line each."""
    encoding = fit.encoding
    variables = dict(zip(encoding.formula.factors, encoding.variables, strict=True))
    groups = [
        factor.columns[0]
        for factor, variable in variables.items()
        if isinstance(variable, Indicators) and factor.columns != [predictor]
    ]
    for term in encoding.formula.terms:
        columns = [name for factor in term for name in factor.columns]
        for name in groups:
            if {name, predictor} <= set(columns) and fit.rows[name].nunique() <= report.MOST_GROUPS:
                return name
    return None


def draw(fit: Regression, predictor: Any, by: Any, narrow: bool = False) -> Figure:
    """Return the Workbench's four panels: in a square, or for a phone in a column."""
    fig = new_figure(_COLUMN_INCHES, NARROW_INCHES) if narrow else new_figure(5.4)
    axes = fig.subplots(4, 1) if narrow else fig.subplots(2, 2).ravel()
    report.effect(axes[0], fit, predictor, by=by)
    report.weights(axes[1], fit)
    report.residuals(axes[2], fit)
    report.replicates(axes[3], fit)
    for ax, title in zip(axes, TITLES, strict=True):
        ax.set_title(title)
        thin_ticks(ax)
    place_legend(fig, legend_entries(axes))
    return fig
