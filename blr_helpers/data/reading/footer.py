"""Leave out the totals, averages and remarks that people add at the foot of a table."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from .cells import as_number, is_missing, is_value, tidy
from .layout import MOST_AROUND, is_prose, typed_columns, words_in
from .messages import shown, skipped
from .request import Request

TOTAL = re.compile(r"(?i)((grand|sub) ?)?(totals?|totale|totaal|sum|summe|somme|suma|gesamt):*")
STATISTICS: dict[str, Callable[[pd.Series], Any]] = {
    "mean|average|avg": pd.Series.mean,
    "median": pd.Series.median,
    r"s\.?d|st(d|andard)?\.? ?(dev|deviation)?": lambda x: [x.std(), x.std(ddof=0)],
    r"s\.?e|sem|st(d|andard)?\.? ?err(or)?": pd.Series.sem,
    "var|variance": lambda x: [x.var(), x.var(ddof=0)],
}
# These are names and codes as well, so they count only beside a total or a statistic.
_EXTRAS: dict[str, Callable[[pd.Series], Any]] = {
    "min|minimum": pd.Series.min,
    "max|maximum": pd.Series.max,
    "n|count": pd.Series.count,
}


def formula_for(label: str, among: dict[str, Callable[[pd.Series], Any]]) -> Any:
    """Return the calculation that a row's label names, or None."""
    bare = label.rstrip(":.").lower()
    return next((formula for names, formula in among.items() if re.fullmatch(names, bare)), None)


def without_footer(cells: pd.DataFrame, request: Request) -> pd.DataFrame:
    while len(cells) > 2 and cells.shape[1] > 1:
        if count := _summary_rows(cells):
            for row, summary in cells.tail(count).iterrows():
                request.notes.append(f"Skipped row {row}, {shown(_filled(summary))}, a summary.")
        elif count := _legend_rows(cells, request) or int(_ends_in_remark(cells)):
            opening = _filled(cells.iloc[-count])
            request.notes.append(skipped(count, "below the table", cells.index[-count], opening))
        else:
            break
        cells = cells.iloc[:-count]
    return cells


def _legend_rows(cells: pd.DataFrame, request: Request) -> int:
    """Count the rows after the last blank one, if they are prose that strays among the numbers."""
    tail = cells.tail(2 * MOST_AROUND).astype(object).fillna("")
    gaps = np.flatnonzero(np.diff(tail.index) > 1)
    if not len(gaps) or gaps[-1] < max(2, len(tail) - MOST_AROUND):
        return 0
    rows = [request.marked(row) for row in tail.map(tidy).to_numpy(object).tolist()]
    legend = rows[gaps[-1] + 1 :]
    typed = typed_columns(rows[: -len(legend)])
    typed = [j for j in typed if tail.columns[j] not in request.categories]
    strays = any(words_in(row, typed) for row in legend)
    return len(legend) if strays and all(is_prose(row, typed) for row in legend) else 0


def _filled(row: pd.Series) -> list[Any]:
    return [cell for cell in map(tidy, row) if not (pd.isna(cell) or is_missing(cell))]


def _label(row: pd.Series) -> str:
    """Return the row's one cell of words, or "" if it has none or several."""
    words = [cell for cell in _filled(row) if isinstance(cell, str) and not is_value(cell)]
    return words[0] if len(words) == 1 else ""


def _ends_in_remark(cells: pd.DataFrame) -> bool:
    label = _label(cells.iloc[-1])
    after_gap = cells.index[-1] - cells.index[-2] > 1
    alone = _filled(cells.iloc[-1]) == [label]
    return alone and bool(after_gap or re.search(r":|^[#*`]| .* ", label))


def _summary_rows(cells: pd.DataFrame) -> int:
    """Count the last rows that are labelled as summaries, and whose numbers bear that out."""
    labels: list[str] = []
    while len(labels) < len(cells) - 2:
        label = _label(cells.iloc[-1 - len(labels)])
        if not (TOTAL.fullmatch(label) or formula_for(label, STATISTICS | _EXTRAS)):
            break
        # "Average" may be a rating, but then it is unlikely to be the only one.
        if cells.select_dtypes(object).iloc[: -1 - len(labels)].isin([label]).any(axis=None):
            break
        labels.append(label)
    if all(formula_for(label, _EXTRAS) for label in labels):
        return 0
    numbers = cells.apply(_as_floats)
    for count in range(len(labels), 0, -1):
        data = numbers.iloc[:-count]
        block = labels[:count]
        if not all(formula_for(label, _EXTRAS) for label in block) and all(
            TOTAL.fullmatch(label) or _agrees(label, numbers.iloc[-1 - k], data)
            for k, label in enumerate(block)
        ):
            return count
    return 0


def _as_floats(column: pd.Series) -> pd.Series:
    if column.dtype == object:
        numbers = (as_number(tidy(cell)) for cell in column)
        column = pd.Series([number and number.value for number in numbers], column.index)
    return column.astype(float).replace([np.inf, -np.inf], np.nan)


def _agrees(label: str, row: pd.Series, data: pd.DataFrame) -> bool:
    """Say whether the row holds what its label names, to within rounding, for some column."""
    formula = formula_for(label, STATISTICS | _EXTRAS)
    return any(
        np.any(np.abs(np.subtract(formula(column), row[name])) <= 0.02 * column.std())
        for name, column in data.items()
        if column.count() > 1
    )
