"""Take the cells from a sheet of an .xlsx workbook."""

import io
import warnings
import zipfile
from contextlib import closing
from itertools import islice
from typing import Any

import openpyxl
import pandas as pd

from .cells import is_value, tidy
from .columns import Grid
from .layout import SAMPLE_ROWS, find_layout
from .limits import check_bytes, check_shape
from .request import Request

_DAMAGED = "this is not an .xlsx workbook that can be opened; save the table as .xlsx or as CSV"


def read_workbook(raw: bytes, request: Request) -> Grid:
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
    except zipfile.BadZipFile:
        raise ValueError(_DAMAGED) from None
    check_bytes(unpacked)
    # openpyxl warns of styles that it cannot keep, and has no one error for a damaged file.
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        try:
            book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
        except Exception as error:
            raise ValueError(_DAMAGED) from error
        with closing(book):
            try:
                rows = _rows(_choose_sheet(book.worksheets, request))
            except (SyntaxError, zipfile.BadZipFile) as error:
                raise ValueError(_DAMAGED) from error
    width = max(map(len, rows), default=0)
    cells = pd.DataFrame([row + [""] * (width - len(row)) for row in rows], dtype=object).fillna("")
    cells.index += 1
    layout = find_layout(cells.head(request.rows_above + SAMPLE_ROWS).to_numpy().tolist(), request)
    return Grid(cells.iloc[layout.start :], layout.names, None, points_are_usual=True)


def _rows(sheet: Any, most: int | None = None) -> list[list[Any]]:
    # Some programs record the wrong size for a sheet, which would cut the table short.
    sheet.reset_dimensions()
    rows = []
    width = 0
    for cells in islice(sheet.iter_rows(values_only=True), most):
        # True would pass for the number 1.
        row = [str(cell).upper() if isinstance(cell, bool) else cell for cell in cells]
        while row and row[-1] is None:
            row.pop()
        rows.append(row)
        width = max(width, len(row))
        check_shape(len(rows), width)
    return rows


def _choose_sheet(sheets: list[Any], request: Request) -> Any:
    named = {sheet.title: sheet for sheet in sheets}
    if request.sheet is not None:
        if request.sheet not in named:
            raise ValueError(f"no sheet is named {request.sheet!r}; sheet= is one of {list(named)}")
        return named[request.sheet]
    if len(sheets) == 1:
        return sheets[0]
    tables = [name for name, sheet in named.items() if _holds_a_table(sheet)] or list(named)
    if len(tables) > 1:
        raise ValueError(f"the workbook has several tables; pass sheet= with one of {tables}")
    request.notes.append(f"Read the sheet {tables[0]!r}, the only one that holds a table.")
    return named[tables[0]]


def _holds_a_table(sheet: Any) -> bool:
    rows = [[tidy(cell) for cell in row] for row in _rows(sheet, SAMPLE_ROWS)]
    return sum(len(row) > 1 and any(map(is_value, row)) for row in rows) > 1
