"""Choose the target, the predictors and the complete rows, and say what was left out."""

import logging
from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

import pandas as pd

from ..data import check_name
from .columns import checked_table, doubt, kind_of, objection

_FEWEST_ROWS = 4


class Selection(NamedTuple):
    """What `select` chose.

    Attributes
    ----------
    rows : DataFrame
        The complete rows, with the predictors' columns and then the target's.
    target : column name
        What to predict.
    predictors : list of column names
        What to predict it from.
    """

    rows: pd.DataFrame
    target: Any
    predictors: list[Any]


def select(
    table: pd.DataFrame, target: Any = None, predictors: Iterable[Any] | None = None
) -> Selection:
    """Choose the columns and the rows to fit, and log whatever was left out (chapter 10).

    Parameters
    ----------
    table : DataFrame
        The data. A row with a missing value in a chosen column is dropped.
    target : column name, optional
        By default the last usable column of numbers.
    predictors : list of column names, optional
        By default all the other usable columns.

    Returns
    -------
    Selection
        The tuple (rows, target, predictors).

    Examples
    --------
    >>> rows, target, predictors = blr.analysis.select(blr.data.engel())
    >>> target, predictors
    ('food', ['income'])
    """
    notes: list[str] = []
    selection = choose(table, target, predictors, notes)
    announce(notes)
    return selection


def announce(notes: Iterable[str]) -> None:
    for note in notes:
        logging.getLogger(__name__).warning(note)


def choose(
    table: pd.DataFrame, target: Any, predictors: Iterable[Any] | None, notes: list[str]
) -> Selection:
    table = checked_table(table)
    _check_enough(len(table), [])
    target = default_target(table) if target is None else target
    check_target(table, target)
    if predictors is None:
        predictors = default_predictors(table, target, notes)
    predictors = [predictors] if isinstance(predictors, str) else list(dict.fromkeys(predictors))
    check_predictors(table, target, predictors)
    return Selection(complete_rows(table[[*predictors, target]], notes), target, predictors)


def check_target(table: pd.DataFrame, target: Any) -> None:
    check_name(target, list(table))
    if reason := objection(table[target]):
        raise ValueError(f"the target {target!r} {reason}")
    kind = kind_of(table[target])
    if kind != "number":
        raise ValueError(f"the target must be a column of numbers, but {target!r} is a {kind}")


def check_predictors(table: pd.DataFrame, target: Any, predictors: list[Any]) -> None:
    for name in predictors:
        check_name(name, list(table))
        if name == target:
            raise ValueError(f"{name!r} is the target, so it cannot be a predictor as well")
        if reason := objection(table[name]):
            raise ValueError(f"the predictor {name!r} {reason}")


def complete_rows(table: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    gaps = table.isna().sum()
    if not gaps.any():
        return table
    rows = table.dropna()
    where = ", ".join(f"{count:,} in {name!r}" for name, count in gaps[gaps > 0].items())
    lost = len(table) - len(rows)
    dropped = f"Dropped {lost:,} of {len(table):,} rows for missing values: {where}."
    _check_enough(len(rows), [dropped])
    for name, column in rows.items():
        if reason := objection(column):
            raise ValueError(f"among the complete rows, {name!r} {reason}. {dropped}")
    notes.append(dropped)
    return rows


def default_target(table: pd.DataFrame) -> Any:
    for name in reversed(table.columns):
        if kind_of(table[name]) == "number" and not objection(table[name]):
            return name
    raise ValueError("the table has no column of numbers that varies, so nothing to predict")


def default_predictors(
    table: pd.DataFrame, target: Any, notes: list[str], named: Collection[Any] = ()
) -> list[Any]:
    """Return the columns worth using unasked, and note the others, unless they are `named`."""
    # Rows with a blank target are there to be predicted, so their gaps count against no column.
    known = table[target].notna()
    fitted = table[known] if known.any() and not known.all() else table
    reasons = {
        name: objection(column) or doubt(fitted, name)
        for name, column in table.items()
        if name != target
    }
    usable = fitted[[name for name, reason in reasons.items() if not reason]]
    complete = usable.dropna()
    if _FEWEST_ROWS <= len(complete) < len(table):
        for name, column in complete.items():
            if reason := objection(column):
                reasons[name] = f"among the complete rows {reason}"
    for name, reason in reasons.items():
        if reason and name not in named:
            notes.append(f"Left out {name!r}, which {reason}.")
    return [name for name, reason in reasons.items() if not reason]


def _check_enough(count: int, why: list[str]) -> None:
    if count < _FEWEST_ROWS:
        opening = f"too few rows: {count} can be used, and a fit needs {_FEWEST_ROWS} or more."
        raise ValueError(" ".join([opening, *why]))
