"""What kind each column is, and any reason why a model cannot use it."""

import re
from typing import Any, Literal

import numpy as np
import pandas as pd
from pandas.api import types

from ..data import as_number, check_shape, is_missing, looks_like_date, quoted, tidy

Kind = Literal["number", "date", "category"]
MOST_LABELS = 50
_IDENTIFIER = re.compile(
    r"(?i:(.*[\W_])?(id|uuid|key|no\.?|nr\.?|#)|index|idx|row|unnamed: 0|serial.*"
    r"|(participant|patient|respondent|student|subject)([\W_]number)?)|.*[a-z]I[Dd]"
)
# What read_table, pandas and R's readers call a column that has no name.
_UNNAMED = re.compile(r"|column \d+|Unnamed: \d+|\.\.\.\d+|row[._ ]?names?")


def kind_of(column: pd.Series) -> Kind:
    if types.is_datetime64_any_dtype(column):
        return "date"
    return "number" if types.is_any_real_numeric_dtype(column) else "category"


def levels_of(column: pd.Series) -> list[Any]:
    """Return the labels that a category uses, in order. Numbers and dates have none."""
    if kind_of(column) != "category":
        return []
    return list(column.astype("category").cat.remove_unused_categories().cat.categories)


def describe(table: pd.DataFrame) -> pd.DataFrame:
    """Say what each column of a table holds, before any fit (chapter 10).

    Parameters
    ----------
    table : DataFrame
        The data.

    Returns
    -------
    DataFrame, with a row for each column
        Its `kind`, how many values are `missing`, its range `from` and `to`, and any `problem`
        that keeps it out of a model.

    Examples
    --------
    >>> int(blr.analysis.describe(blr.data.penguins()).missing["sex"])
    11
    """
    table = checked_table(table)
    lines = []
    for _, column in table.items():
        present = column.dropna()
        kind = kind_of(column)
        ordered = present.astype(str) if kind == "category" else present
        ends = (ordered.min(), ordered.max()) if len(present) else ("", "")
        lines.append([kind, len(column) - len(present), *ends, objection(column) or ""])
    summary = pd.DataFrame(lines, table.columns, ["kind", "missing", "from", "to", "problem"])
    return summary if summary.problem.any() else summary.drop(columns="problem")


def objection(column: pd.Series) -> str | None:
    """Return the reason why a column cannot go into a model, if there is one."""
    present = column.dropna()
    kind = kind_of(column)
    if present.empty:
        return "has no values"
    if kind == "number" and (infinite := np.isinf(present)).any():
        return f"is infinite at index {infinite.idxmax()}; correct that cell, or make it missing"
    if len(present) > 1 and (present == present.iloc[0]).all():
        return f"is constant (always {quoted(present.iloc[0])}), so it says nothing about any row"
    if kind == "category":
        return _objection_to_labels(present)
    named_so = kind == "number" and _IDENTIFIER.fullmatch(str(column.name))
    if named_so and (present % 1 == 0).all() and present.is_unique:
        return "looks like an identifier (rename it if it is really a measurement)"
    return None


def doubt(table: pd.DataFrame, name: Any) -> str | None:
    """Return the reason why a usable column should be used only if it is asked for by name."""
    column = table[name]
    blanks = int(column.isna().sum())
    if 2 * blanks > len(column):
        return f"is blank in {blanks:,} of {len(column):,} rows (name it to use it all the same)"
    # In a file with no header at all, the lack of a name says nothing.
    if _is_unnamed(name) and not all(map(_is_unnamed, table)) and _numbers_rows(table, name):
        return "has no name and looks like row numbers (name it to use it all the same)"
    return None


def _is_unnamed(name: Any) -> bool:
    return bool(_UNNAMED.fullmatch(str(name)))


def _numbers_rows(table: pd.DataFrame, name: Any) -> bool:
    column = table[name]
    if kind_of(column) != "number" or column.hasnans or (column % 1 != 0).any():
        return False
    # An exported index comes first. It may be shuffled, have gaps, or start again part-way.
    return name == table.columns[0] or bool((column.diff().iloc[1:] == 1).all())


def _objection_to_labels(present: pd.Series) -> str | None:
    if types.is_timedelta64_dtype(present):
        return "holds durations; turn them into numbers with .dt.total_seconds()"
    if not isinstance(present.dtype, pd.CategoricalDtype) and (stray := _stray_cell(present)):
        return stray
    count = present.nunique()
    if count == len(present) or count > max(MOST_LABELS, len(present) / 2):
        return (
            f"looks like an identifier: it has {count:,} labels in {len(present):,} rows, so what "
            "is learnt from one row says nothing about another"
        )
    if count > MOST_LABELS:
        return f"has {count:,} labels, and the limit is {MOST_LABELS}; merge the rare ones"
    return None


def _stray_cell(present: pd.Series) -> str | None:
    """Catch numbers or dates that arrived as text, in a table that `read_table` did not make."""
    sample = [tidy(cell) for cell in present.iloc[:: 1 + len(present) // 200]]
    for what, fits in (("number", _is_bare_number), ("date", looks_like_date)):
        if 2 * sum(map(fits, sample)) >= len(sample):
            for index, cell in present.items():
                if not (fits(tidy(cell)) or is_missing(tidy(cell))):
                    return (
                        f"holds {what}s, but has {quoted(cell)} in the row with index {index}; "
                        'correct that cell, or use .astype("category") if these are labels'
                    )
            return f"holds {what}s stored as text; convert them, or read the file with read_table"
    return None


def _is_bare_number(cell: Any) -> bool:
    number = as_number(cell)
    return number is not None and not number.unit


def checked_table(table: pd.DataFrame) -> pd.DataFrame:
    if not isinstance(table, pd.DataFrame):
        raise ValueError(
            f"table must be a DataFrame, not a {type(table).__name__}; use read_table(path)"
        )
    check_shape(*table.shape)
    # A formula cannot tell 1 from "1".
    names = table.columns.map(str)
    if not names.is_unique:
        raise ValueError(f"two columns are named {names[names.duplicated()][0]!r}; rename one")
    return table.infer_objects()
