"""What is worth saying about a model and its table, whichever prior it is given."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from ..inference.checks import Array
from .columns import kind_of
from .problem import Problem
from .variables import Curve

_MOST_CODES = 12
_NAME_OF_LABELS = re.compile(
    r"(.*[\W_])?(batch|block|category|code|colou?r|condition|country|group|id|region|site"
    r"|species|treatment|type|variety)s?",
    re.IGNORECASE,
)


def remarks(problem: Problem) -> list[str]:
    """Return notes on repeated columns, an exact fit and a yes-or-no target."""
    encoding = problem.design.encoding
    y = problem.y
    notes = []
    copies = np.abs(np.diag(problem.reduced.R)) < 1e-9 * np.sqrt(len(y))
    if copies.any():
        label = encoding.labels[copies.argmax()]
        if problem.design.Phi[:, copies.argmax()].any():
            notes.append(
                f"{label!r} is a combination of the columns before it. Predictions are unharmed, "
                "but only the prior decides how those weights are shared."
            )
        else:
            notes.append(f"{label!r} is the same in every row, so only the prior sets its weight.")
    if problem.reduced.leftover < 1e-20 * len(y):
        notes.append("The fit is exact. Was the target calculated from these predictors?")
    if ((y == y.min()) | (y == y.max())).all():
        notes.append(
            f"The target {encoding.formula.target.columns[0]!r} has only two values. Gaussian "
            "noise is a poor model of a yes-or-no outcome; logistic regression is the usual choice."
        )
    return notes


def idle_basis(basis: str) -> str:
    needs = "a year or so of dates" if basis == "seasons" else "numbers with more values"
    return f"The basis {basis!r} added nothing to the straight lines: it needs {needs}."


def likely_codes(problem: Problem, rows: pd.DataFrame, cure: Callable[[Any], str]) -> list[str]:
    """Return a note on each column that has a slope, but whose few whole numbers may be labels.

    Either the name suggests it, or a level for each number would fit far better than the slope.
    """
    encoding = problem.design.encoding
    uses = [name for factor in encoding.formula.factors for name in factor.columns]
    slopes = [
        variable.ruler.name
        for variable in encoding.variables
        if isinstance(variable, Curve) and len(variable.labels) == 1
    ]
    suspects = [name for name in slopes if uses.count(name) == 1 and _is_few_codes(rows[name])]
    if not suspects:
        return []
    weights = np.linalg.lstsq(problem.reduced.R, problem.reduced.z)[0]
    errors = problem.y - problem.design.Phi @ weights
    return [
        f"{name!r} holds a few whole numbers, and was given one slope. If they are labels, "
        f"{cure(name)}."
        for name in suspects
        if _NAME_OF_LABELS.fullmatch(str(name)) or _levels_differ(rows[name], errors, len(weights))
    ]


def _is_few_codes(column: pd.Series) -> bool:
    # The first rows rule out nearly every measurement, without a pass over a long table.
    if kind_of(column) != "number" or column.iloc[:200].nunique() > _MOST_CODES:
        return False
    values = column.unique()
    return 3 <= len(values) <= min(_MOST_CODES, len(column) / 2) and not (values % 1).any()


def _levels_differ(column: pd.Series, errors: Array, n_weights: int) -> bool:
    """Test whether the residuals' means differ between the column's values (lack of fit)."""
    groups = pd.factorize(column)[0]
    means = np.bincount(groups, errors) / np.bincount(groups)
    between = np.sum(means[groups] ** 2)
    within = np.sum((errors - means[groups]) ** 2)
    extra = len(means) - 2
    spare = len(errors) - n_weights - extra
    # With enough rows any bend can be detected, so it must also be large enough to matter.
    if spare < 1 or between < max(0.1 * within, 1e-20 * len(errors)):
        return False
    return within == 0 or fdtrc(extra, spare, (between / extra) / (within / spare)) < 1e-3
