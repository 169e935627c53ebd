"""Turn a grid of cells into a table: name the columns, type them, and drop what is not data."""

from typing import Any

import numpy as np
import pandas as pd

from .cells import as_code, is_word, tidy
from .columns import Column, Grid
from .doubts import doubts
from .footer import without_footer
from .messages import check_name, skipped
from .request import Request


def assemble(grid: Grid, request: Request) -> pd.DataFrame:
    blank = pd.DataFrame({j: _holds(column, "") for j, column in grid.cells.items()})
    kept = [j for j, name in enumerate(grid.names) if name or not blank[j].all()]
    cells = grid.cells[kept].set_axis(_unique([grid.names[j] for j in kept], request), axis=1)
    # In a column that is numbers already, a gap may have been written out, as NA.
    if all(kind == np.object_ for kind in cells.dtypes):
        cells = cells[~blank.all(axis=1)]
    cells = without_footer(_without_repeats(cells, [grid.names[j] for j in kept], request), request)
    if cells.empty:
        raise ValueError("the table has no rows of data")
    for name in request.categories:
        check_name(name, list(cells))

    table = {}
    waiting = []
    marks = {grid.proven_mark}
    for name, raw in cells.items():
        if raw.dtype != object and name not in request.categories:
            table[name] = raw.to_numpy()
            continue
        column = Column(name, raw, request)
        marks.add(column.mark)
        if column.is_numeric and not column.mark:
            waiting.append(column)
        else:
            table[name] = column.convert(set(), grid.points_are_usual)
    # A column of numbers like 1,234 follows the other columns, if those agree among themselves.
    proven = {mark for mark in marks if mark}
    for column in waiting:
        table[column.name] = column.convert(proven, grid.points_are_usual)
    result = pd.DataFrame({name: _finish(table[name], request) for name in cells}, copy=False)
    request.notes.extend(doubts(result, request))
    return result


def _holds(column: pd.Series, text: str) -> pd.Series:
    if column.dtype != object:
        return column == as_code(text) if text else column.isna()
    return column.isin([cell for cell in column.unique() if str(tidy(cell)) == text])


def _without_repeats(cells: pd.DataFrame, names: list[str], request: Request) -> pd.DataFrame:
    """Drop each copy of the header, as printed pages and joined files have."""
    copies = cells
    for column, name in zip(cells, names, strict=True):
        copies = copies[_holds(copies[column], name)]
    if copies.empty or len(names) == 1 or not any(map(is_word, names)):
        return cells
    request.notes.append(skipped(len(copies), "repeating the header", copies.index[0], names))
    return cells.drop(copies.index)


def _unique(names: list[str], request: Request) -> list[str]:
    unique: dict[str, None] = {}
    for position, given in enumerate(names, 1):
        name = base = given or f"column {position}"
        copy = 1
        while name in unique or (name != given and name in names):
            copy += 1
            name = f"{base} ({copy})"
        if given and name != given:
            request.notes.append(f"Another column named {given!r} was renamed {name!r}.")
        unique[name] = None
    return list(unique)


def _finish(values: Any, request: Request) -> Any:
    """Apply numeric codes for a missing value, and store whole numbers as integers."""
    if not isinstance(values, np.ndarray) or values.dtype.kind not in "if":
        return values
    codes = [code for code in map(as_code, request.missing) if code is not None]
    if codes:
        coded = np.isin(values, np.array(codes, dtype=float))
        if coded.any():
            values = np.where(coded, np.nan, values)
    is_whole = np.abs(values).max() < 2**53 and (values == np.trunc(values)).all()
    return values.astype(np.int64) if is_whole else values
