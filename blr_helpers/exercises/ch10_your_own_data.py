"""Exercises for chapter 10, your own data."""

from typing import Any

import numpy as np

from ..inference.checks import Array
from .checker import Case, Exercise


def indicator_columns(labels: Array, levels: list[str]) -> Array:
    return (labels[:, None] == levels[1:]).astype(float)


def original_units(w: Array, c: Array, s: Array, c_y: float, s_y: float) -> tuple[float, Array]:
    slopes = s_y * w[1:] / s
    intercept = c_y + s_y * w[0] - slopes @ c
    return intercept, slopes


def scale_new_rows(X_new: Array, X: Array) -> Array:
    return (X_new - X.mean(axis=0)) / X.std(axis=0)


def _label_cases() -> list[Case]:
    return [
        {"labels": np.array(labels.split()), "levels": levels.split()}
        for labels, levels in (
            ("sand clay loam sand", "clay loam sand"),
            ("no yes yes", "no yes"),
            ("spring winter spring autumn autumn", "winter spring summer autumn"),
        )
    ]


def _weight_cases() -> list[Case]:
    return [
        {"w": np.array(w), "c": np.array(c), "s": np.array(s), "c_y": c_y, "s_y": s_y}
        for w, c, s, c_y, s_y in (
            ([0.0, 0.6], [26.0], [4.0], 150.0, 80.0),
            ([0.1, 0.5, -0.25], [10.0, 0.4], [2.0, 0.5], 3.0, 6.0),
            ([-0.2, 1.0, 0.3, 0.0], [-5.0, 2000.0, 1.0], [10.0, 25.0, 0.1], -40.0, 0.5),
        )
    ]


def _row_cases() -> list[Case]:
    fitted = np.array([[20.0, 1.0], [24.0, 0.0], [31.0, 0.0], [25.0, 3.0]])
    return [
        {"X_new": np.array([[35.0, 2.0], [39.0, 1.0]]), "X": fitted},
        {"X_new": np.array([[18.0, 0.0], [22.0, 5.0], [19.0, 1.0]]), "X": fitted[:3]},
        {"X_new": np.array([[7.0], [9.0]]), "X": np.array([[1.0], [2.0], [6.0]])},
    ]


def _with_intercept(intercept: Any) -> Any:
    def slip(w: Array, c: Array, s: Array, c_y: float, s_y: float) -> tuple[float, Array]:
        slopes = original_units(w, c, s, c_y, s_y)[1]
        return intercept(c_y, s_y * w[0], slopes @ c), slopes

    return slip


EXERCISES = (
    Exercise(
        solution=indicator_columns,
        cases=_label_cases,
        hint="`labels == levels[1]` is the first column. Make one for each level after the "
        "first, and put them side by side with `np.column_stack`.",
        explanation="Comparing a column of labels with a row of levels gives the whole matrix at "
        "once. The first level gets no column: it is the row of all zeros.",
        slips={
            lambda labels, levels: labels[:, None] == levels: (
                "There is a column for every level. Together they add up to the constant column, "
                "so leave out the first."
            ),
            lambda labels, levels: labels[:, None] == levels[:-1]: (
                "This leaves out the last level. That is a sound model too, but here the first "
                "level is the one that the others are measured from."
            ),
            lambda labels, levels: labels[:, None] == np.unique(labels)[1:]: (
                "Use `levels`, not the labels that happen to be present. New rows must get the "
                "same columns, in the same order, as the rows that were fitted."
            ),
        },
    ),
    Exercise(
        solution=original_units,
        cases=_weight_cases,
        hint="Multiply out the bracket. Whatever multiplies x_j is its slope, and everything with "
        "no x in it belongs to the intercept.",
        explanation="Each slope is stretched by s_y / s_j. The intercept is the prediction where "
        "every x_j is zero, which is c_j away from the centre of the data.",
        slips={
            _with_intercept(lambda centre, level, lever: centre + level): (
                "The slopes are right, but this intercept is the prediction for an average row. "
                "Moving from there to x = 0 subtracts each slope times its column's centre."
            ),
            _with_intercept(lambda centre, level, lever: centre - lever): (
                "`w[0]` has been left out. Its mean is zero, but a draw of it is not, and that is "
                "part of the intercept's uncertainty."
            ),
            _with_intercept(lambda centre, level, lever: level - lever): (
                "The target's own centre, `c_y`, has to be added back."
            ),
            _with_intercept(lambda centre, level, lever: centre + level + lever): (
                "The slopes are right. In the intercept, check the sign: the bracket holds "
                "x_j − c_j, so each slope times its centre is subtracted."
            ),
            lambda w, c, s, c_y, s_y: (original_units(w, c, s, c_y, s_y)[0], w[1:] / s): (
                "These slopes are still in standard deviations of the target. Multiply by `s_y`."
            ),
            lambda w, c, s, c_y, s_y: original_units(w, c, 1 / s, c_y, s_y): (
                "Divide by `s`. A column with a large spread needs a small weight per unit."
            ),
        },
    ),
    Exercise(
        solution=scale_new_rows,
        cases=_row_cases,
        bug=lambda X_new, X: scale_new_rows(X_new, X_new),
        hint="The weights were learnt for one particular centre and scale. Whose?",
        explanation="The centre and scale are part of the model. Scaled by their own, any batch of "
        "new rows looks perfectly average, and a single row is 0 / 0.",
        slips={
            lambda X_new, X: (X_new - X.mean(axis=0)) / X_new.std(axis=0): (
                "The centre is mended, but the scale still comes from the new rows."
            ),
            lambda X_new, X: (X_new - X_new.mean(axis=0)) / X.std(axis=0): (
                "The scale is mended, but the centre still comes from the new rows."
            ),
            lambda X_new, X: (X_new - X.mean()) / X.std(): (
                "The right rows, but each column needs its own centre and scale: use `axis=0`."
            ),
            lambda X_new, X: (X_new - X.mean(axis=0)) / X.std(axis=0, ddof=1): (
                "The bug is mended, but the model was scaled by `X.std(axis=0)`, with no `ddof`. "
                "New rows must be scaled in just the same way."
            ),
            lambda X_new, X: scale_new_rows(X_new, np.vstack([X, X_new])): (
                "Pooling old and new rows moves the centre and scale. Use the fitted rows alone."
            ),
        },
    ),
)
