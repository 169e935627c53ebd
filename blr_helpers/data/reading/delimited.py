"""Split a text file into cells. Every row is checked before pandas, which would pad it, sees it."""

import csv
import io
import re
import warnings
from array import array
from collections.abc import Iterator
from itertools import chain, islice, zip_longest

import numpy as np
import pandas as pd

from .cells import MISSING, as_number, is_value, tidy
from .columns import Grid
from .decoding import find_encoding
from .layout import MOST_AROUND, SAMPLE_ROWS, Layout, find_layout, is_comment, is_prose, to_width
from .limits import check_shape
from .messages import SplitError, counted, quoted, skipped
from .request import Request
from .separators import find_separator, spaces_to_tabs

_BLANK_OR_RULE = re.compile(r"[-=: ]*")
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\s]*', re.IGNORECASE)


def read_delimited(raw: bytes, request: Request) -> Grid:
    text = io.TextIOWrapper(io.BytesIO(raw), find_encoding(raw, request))
    sampled = request.rows_above + SAMPLE_ROWS
    head = list(islice(text, sampled))
    opening = "".join(head[:5]).lstrip("\ufeff \n")
    if re.match(r'<(\?xml|!doctype|html|table)|\[\s*[\[{]|\{\s*"', opening, re.IGNORECASE):
        raise ValueError("this is HTML, XML or JSON; save the table as CSV or as .xlsx")
    declared = None
    if head:
        head[0] = head[0].lstrip("\ufeff")
        if declared := _SEP_LINE.fullmatch(head[0]):
            head[0] = "\n"
    chosen = request.sep or (declared[1] if declared else find_separator(head, request))
    lines: Iterator[str] = chain(head, text)
    sep = "\t" if chosen == " " else chosen
    if chosen == " ":
        lines = map(spaces_to_tabs, lines)

    sample = [_cells(line, lines, sep, k + 1) for k, line in enumerate(islice(lines, sampled))]
    layout = find_layout(sample, request, quotes_first=all(line[:1] in '"\n' for line in head))
    body, rows = _check_rows(sample[layout.start :], lines, sep, layout, request)
    mark = request.decimal or _proven_mark(sample[layout.start :])
    # Between commas or spaces, 1.234 is taken at face value unless some cell says otherwise.
    habit = "." if chosen in ", " else None
    cells = _parse(body, sep, layout, mark or habit, request)
    cells.index = pd.Index(rows)
    proven = mark if mark in (".", ",") else None
    return Grid(cells, layout.names, proven, points_are_usual=chosen != ";")


def _cells(line: str, rest: Iterator[str], sep: str, row: int) -> list[str]:
    """Split one row, taking more lines from `rest` if a quoted cell runs over."""
    if '"' not in line or line.startswith("# "):
        return line.rstrip("\n").split(sep)
    taken = [line]

    def lines() -> Iterator[str]:
        yield line
        for more in rest:
            taken.append(more)
            yield more
        raise csv.Error

    try:
        cells = next(csv.reader(lines(), delimiter=sep, skipinitialspace=True))
        # A stray quote would swallow every row up to the next one.
        if len(taken) > 1 and all(part.count(sep) >= len(cells) - 1 > 0 for part in taken):
            raise csv.Error
    except csv.Error:
        raise ValueError(
            f"row {row}, {quoted(line.strip())}, opens a quotation mark that it does not close"
        ) from None
    return cells


def _check_rows(
    sample: list[list[str]], lines: Iterator[str], sep: str, layout: Layout, request: Request
) -> tuple[io.BytesIO, np.ndarray]:
    """Return the data as a perfectly regular text, and the row number of each of its rows."""
    width = len(layout.names)
    body = io.BytesIO()
    rows = array("q")
    footer: list[tuple[int, list[str]]] = []
    comments: list[int] = []
    uneven: list[int] = []
    last_blank = -MOST_AROUND
    item: str | list[str]
    for row, item in enumerate(chain[str | list[str]](sample, lines), layout.start + 1):
        if row % 4096 == 0:
            check_shape(len(rows), width)
        if isinstance(item, str) and not footer and _is_plain(item, sep, width):
            body.write(item.encode())
            rows.append(row)
            continue
        cells = _cells(item, lines, sep, row) if isinstance(item, str) else item
        if _BLANK_OR_RULE.fullmatch(tidy("".join(cells))):
            last_blank = row
            continue
        if len(cells) != width:
            fitted = to_width(cells, layout.needed, width)
            if len(fitted) == width:
                uneven.append(row)
                cells = list(fitted)
        if is_comment(cells, width):
            comments.append(row)
        elif footer or len(cells) != width:
            footer.append((row, cells))
            cells = request.marked([tidy(cell) for cell in cells])
            # Remarks may quote numbers if a blank row comes first, or one line before them.
            is_remark = last_blank >= footer[0][0] - 2 and is_prose(cells, layout.typed)
            could_be_data = len(cells) == width or any(map(is_value, cells))
            if (could_be_data and not is_remark) or len(footer) > MOST_AROUND:
                raise _ragged(*footer[0], width)
        else:
            escaped = (cell.replace('"', '""').replace("\0", "") for cell in cells)
            body.write(('"' + f'"{sep}"'.join(escaped) + '"\n').encode())
            rows.append(row)
    if not rows:
        raise _ragged(*footer[0], width) if footer else ValueError("the table has no rows of data")
    if comments:
        request.notes.append(f"Skipped {counted(len(comments), 'line')} beginning with #.")
    if uneven:
        where = f"{counted(len(uneven), 'line')}, from row {uneven[0]}"
        request.notes.append(f"Ignored a spare or absent separator at the end of {where}.")
    if footer:
        request.notes.append(skipped(len(footer), "below the table", *footer[0]))
    return body, np.asarray(rows)


def _is_plain(line: str, sep: str, width: int) -> bool:
    unusual = line[0] in "#\n" or '"' in line or "\0" in line
    return not unusual and line.count(sep) == width - 1 and bool(line.lstrip(f"{sep} \n"))


def _ragged(row: int, cells: list[str], width: int) -> ValueError:
    cure = (
        "put quotes round any cell that contains the separator"
        if len(cells) > width
        else "mark each missing value, with NA for instance"
    )
    return SplitError(
        f"row {row}, {quoted(' | '.join(cells))}, has {counted(len(cells), 'cell')} "
        f"where the table has {width}; {cure}"
    )


def _proven_mark(sample: list[list[str]]) -> str | None:
    """Return the one decimal mark that these rows prove, "both" if they disagree, or None."""
    marks = set()
    for column in zip_longest(*sample[:50], fillvalue=""):
        numbers = [number for cell in column if (number := as_number(tidy(cell)))]
        if 2 * len(numbers) > len(column):
            marks |= {number.mark for number in numbers if number.mark}
    return "both" if len(marks) > 1 else next(iter(marks), None)


def _parse(
    body: io.BytesIO, sep: str, layout: Layout, mark: str | None, request: Request
) -> pd.DataFrame:
    """Let pandas read the columns of plain numbers, at full speed, and keep the rest as text."""

    def read(**options: object) -> pd.DataFrame:
        body.seek(0)
        with warnings.catch_warnings(action="ignore", category=pd.errors.DtypeWarning):
            return pd.read_csv(
                body, sep=sep, header=None, keep_default_na=False, skip_blank_lines=False, **options
            )

    blanks = {spell(word) for word in MISSING for spell in (str.lower, str.upper)} | {"NaN"}
    decimal = "," if mark == "," else "."
    cells = read(decimal=decimal, na_values=blanks)
    settled = [_is_settled(cells[j], mark in (".", ",")) for j in cells]
    if again := [j for j in cells if layout.names[j] in request.categories or not settled[j]]:
        cells[again] = read(usecols=again, dtype=object)
    return cells


def _is_settled(column: pd.Series, mark_is_known: bool) -> bool:
    if column.dtype == np.float64:
        return mark_is_known and not np.isinf(column).any()
    return column.dtype == np.int64
