"""The steps that `regress` and `analyse` share: encode the rows, standardise and reduce them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..inference.checks import Array, read_only
from ..inference.reduction import Reduction, reduce_rows
from .encoding import Encoding
from .formula import Formula
from .target import Transform
from .variables import check_finite


@dataclass(frozen=True, eq=False)
class Design:
    """The standardised design matrix Φ (N, M): each column less `centre`, over `scale`."""

    encoding: Encoding
    Phi: Array
    centre: Array
    scale: Array

    @classmethod
    def of(cls, encoding: Encoding, rows: pd.DataFrame) -> "Design":
        Phi = encoding(rows)
        centre = np.zeros(len(encoding.labels))
        scale = np.ones(len(encoding.labels))
        has_intercept = encoding.formula.has_intercept
        for j in range(has_intercept, len(encoding.labels)):
            centre[j], scale[j] = _standardise(Phi[:, j], encoding.labels[j], has_intercept)
        return cls(encoding, Phi, read_only(centre), read_only(scale))

    @property
    def average_row(self) -> Array:
        return self.Phi.mean(axis=0)

    def reported_rows(self, target_centre: float) -> tuple[Array, Array]:
        """Return `weight_rows` and then the average row, and what the target's centre adds."""
        rows = weight_rows(self.centre, self.scale, self.encoding.formula.has_intercept)
        shifts = np.zeros(len(rows) + 1)
        shifts[[0, -1]] = target_centre
        return np.vstack([rows, self.average_row]), shifts


@dataclass(frozen=True, eq=False)
class Problem:
    """A design and its target y (N,), transformed and then standardised, ready for a prior."""

    design: Design
    y: Array
    target_centre: float
    target_scale: float
    reduced: Reduction

    @classmethod
    def of(cls, formula: Formula, rows: pd.DataFrame, basis: str, notes: list[str]) -> "Problem":
        encoding = Encoding.learn(formula, rows, basis)
        size = len(encoding.labels)
        if len(rows) < size + 2:
            opening = (
                f"too few rows: {size} weights and the noise need at least {size + 2}, and "
                f"{len(rows)} can be used. Choose fewer predictors or a simpler basis."
            )
            raise ValueError(" ".join([opening, *notes]))
        design = Design.of(encoding, rows)
        target = formula.target.columns[0]
        y = Transform.of(formula.target).forward(rows[target].to_numpy(dtype=float))
        check_finite(formula.target, y, rows)
        centre, scale = _standardise(y, target, formula.has_intercept)
        return cls(design, y, centre, scale, reduce_rows(design.Phi, y))


def weight_rows(centre: Array, scale: Array, has_intercept: bool) -> Array:
    """Return the (M, M) matrix that turns standardised weights into weights on the raw columns."""
    # A slope is w_j / s_j, and the intercept is the fitted value where every column is zero.
    rows = np.diag(1 / scale)
    if has_intercept:
        rows[0, 1:] = -centre[1:] / scale[1:]
    return rows


def _standardise(column: Array, name: Any, may_shift: bool) -> tuple[float, float]:
    """Give a column mean 0 and standard deviation 1, in place, and return what they were.

    A model with no intercept would be changed by a shift, so its columns are only scaled.
    """
    # An interaction has a column of zeros for a pair of labels that never occur together.
    if column.min() == column.max() and (may_shift or column[0] == 0):
        centre = float(column[0])
        column -= centre
        return centre, 1.0
    with np.errstate(all="ignore"):
        centre = float(column.mean()) if may_shift else 0.0
        column -= centre
        scale = float(np.sqrt(np.mean(column**2)))
    if not 0 < scale < np.inf:
        raise ValueError(f"{name!r} is too large or too small to be scaled; change its units")
    column /= scale
    return centre, scale
