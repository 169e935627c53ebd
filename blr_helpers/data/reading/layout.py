"""Find the table among a file's first rows: its header, its width and where its data begins."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .cells import as_code, is_value, is_word, tidy
from .limits import check_shape
from .messages import HeaderError, shown, skipped
from .request import Request

Row = Sequence[Any]
SAMPLE_ROWS = 300
MOST_AROUND = 50  # rows of words that may come before the header, or after the data
_UNIT = re.compile(
    r"[(\[].*|.*[/°%$€£²³].*|-?|[kcmµnMG]?(m|g|s|l|L|V|A|W|N|J|K|Pa|Hz|mol|Wh)|h|min|sec|ppm|deg"
    r"|ft|in|lbs?|yr|years|days|hours|USD|EUR|GBP"
)
_HASHED_CELL = re.compile(r"#(\d+|N/?A|NV|[A-Z/0]+[!?])")  # a rank, or a spreadsheet's error


@dataclass(frozen=True)
class Layout:
    """`names` has one entry for each cell of a row, "" for none. Data begins at index `start`."""

    names: list[str]
    start: int
    typed: list[int]  # the columns of numbers or dates
    needed: int  # the columns after this many are unnamed and empty


def usual_width(widths: Sequence[int]) -> int:
    """Return the commonest width above 1. Later rows count double: titles come first."""
    counts = Counter(width for width in [*widths, *widths[len(widths) // 2 :]] if width > 1)
    return counts.most_common(1)[0][0] if counts else 1


def to_width(row: Row, needed: int, width: int) -> Row:
    """Give a row the table's width, if it differs only by empty cells after the last column."""
    if len(row) < needed or any(map(tidy, row[width:])):
        return row
    return [*row[:width], *[""] * (width - len(row))]


def find_layout(sample: Sequence[Row], request: Request, quotes_first: bool = False) -> Layout:
    """Describe the table. `quotes_first` says that each row began with a quote, as R's do."""
    rows: dict[int, Row] = {k: [tidy(cell) for cell in row] for k, row in enumerate(sample)}
    rows = {k: row for k, row in rows.items() if _filled(row)}
    if not rows:
        raise ValueError("the file is empty")
    if isinstance(request.header_row, int) and request.rows_above not in rows:
        raise ValueError(f"header_row is {request.header_row}, but that row is empty")
    inside = {k: row for k, row in rows.items() if k >= request.rows_above}
    valued = [k for k, row in inside.items() if any(map(is_value, row))]
    # Words below the last number and a blank row are a legend, and could outvote a short table.
    if len(valued) > 2 and valued[-1] + 1 not in rows and len(rows) < len(valued) + MOST_AROUND:
        inside = {k: row for k, row in inside.items() if k <= valued[-1]}
    width = usual_width([len(row) for row in inside.values() if not str(row[0]).startswith("#")])
    check_shape(1, width)
    whole = [row for row in inside.values() if len(row) == width]
    needed = 1 + max((j for row in whole for j in range(width) if row[j] != ""), default=0)
    inside = {k: request.marked(to_width(row, needed, width)) for k, row in inside.items()}
    plain = {k: row for k, row in inside.items() if not is_comment(row, width)}
    body = [row for row in plain.values() if len(row) == width]
    body = body[len(body) // 3 :][-100:]
    typed = typed_columns(body)

    first = next((k for k in plain if _is_data(plain[k], width, typed)), None)
    header = None if request.header_row is None else request.rows_above
    if request.header_row == "auto":
        header = _find_header(rows, plain, width, typed, first)
    start = (first or 0) if header is None else header + 1
    if above := [k for k in rows if k < (start if header is None else header)]:
        note = skipped(len(above), "above the table", above[0] + 1, rows[above[0]])
        request.notes.append(f"{note} If the header is among them, pass its number as header_row=.")
    if header is None:
        if request.header_row == "auto":
            request.notes.append(
                f"Row {start + 1} looks like data, so the columns are named by number. If it is "
                f"the header, pass header_row={start + 1}."
            )
        return Layout([""] * width, start, typed, needed)
    if request.header_row == "auto" and _years(rows[header], typed):
        request.notes.append(f"Row {start} names years. If it is data, pass header_row=None.")
    if start in plain and _is_units(plain[start], typed):
        request.notes.append(
            f"Skipped row {start + 1}, {shown(rows[start])}, which looks like units. If it holds "
            f"the column names, pass header_row={start + 1}."
        )
        start += 1
    names = [str(name) for name in (rows[header] if header in plain else _unmarked(rows[header]))]
    if any(names[width:]) or any(_filled(row[len(names) :]) for row in body):
        labels = [row[0] for k, row in plain.items() if k >= start and len(row) == width]
        vouched = quotes_first or request.header_row != "auto"
        if len(names) != width - 1 or not _are_row_names(labels, vouched):
            raise HeaderError(
                f"row {header + 1}, {shown(names)}, has {len(names)} names, but the rows "
                f"below have {width} cells. Give each column a name, and put quotes round any name "
                "or number that contains the separator"
            )
        request.notes.append(
            f"Row {header + 1} has one name too few, so the first column was taken for row names, "
            "as R writes them. If another column lacks its name, add that to the file."
        )
        names.insert(0, "")
    return Layout((names + [""] * width)[:width], start, typed, needed)


def _find_header(
    rows: dict[int, Row], plain: dict[int, Row], width: int, typed: list[int], first: int | None
) -> int | None:
    """Return the header's index, or None. `first` is the first row that could be data."""
    body = [row for row in plain.values() if len(row) == width][-50:]
    used = sum(any(row[j] != "" for row in body) for j in range(width))
    # A header may leave a column or two unnamed, but a title fills few cells or the wrong number.
    least = max(min(used, 2), 2 * used // 3 + (used > 3))
    full = [k for k, row in plain.items() if len(row) == width and _filled(row) >= least]
    # Evenly rising years name the columns, if they open a block and no other row is like them.
    dated = [k for k in full if _years(plain[k], typed)]
    if len(dated) == 1 and (dated[0] - 1 not in rows or dated[0] == first == full[0]):
        steps = np.diff(_years(plain[dated[0]], typed)).tolist()
        even = len(steps) > 1 and len(set(steps)) == 1 and steps[0] > 0
        if even or (steps == [1] and dated[0] > min(rows)):
            return dated[0]
    headers = [k for k in full[:MOST_AROUND] if _is_header(plain[k], typed)]
    # In a narrow table, details of the export can pass for a header; a blank row sets them apart.
    complete = next((k for k in full if len(_values(plain[k], typed)) == len(typed)), -1)
    for k in headers:
        apart = k - 1 not in rows and k + 1 in rows and _is_header(plain[k], range(width))
        if apart and full[0] < k < complete:
            return k
    begins = next((k for k in full if k not in headers), max(rows) + 1)
    if headers := [k for k in headers if k < begins]:
        # Rows of words may be a title, names or units. With only one column of numbers they may
        # be bad cells too, so then none is passed over.
        names = [k for k in headers if len(typed) > 1 and _reads_as_names(plain[k], typed)]
        return names[-1] if names else headers[0]
    if first is None:
        return min(plain or rows)
    lone_year = dated == [first] and len(typed) == 1 and first > min(rows)
    doubtful = lone_year or _could_be_names(plain[first], typed)
    above = max((k for k in rows if k < first), default=None)
    if above is not None and (above == first - 1 or not doubtful):
        fits = len(rows[above]) == width and (above not in plain or rows[above][0] == "")
        if fits or (above in plain and _filled(rows[above]) > 1):
            return above
    if doubtful:
        raise ValueError(
            f"row {first + 1}, {shown(rows[first])}, could be the header or could be data; pass "
            f"header_row={first + 1} if it names the columns, or header_row=None if nothing does"
        )
    return None


def _are_row_names(labels: Row, vouched: bool) -> bool:
    """Row names all differ. Bare numbers must count up, or they may be halves of 1,5 and 3,2."""
    numbers = [int(label) for label in labels if str(label).isdecimal()]
    counting = len(numbers) == len(labels) > 2 and set(np.diff(numbers)) == {1}
    likely = (counting and numbers[0] <= SAMPLE_ROWS) or not any(map(as_code, labels))
    return len(set(labels)) == len(labels) and (vouched or likely)


def _unmarked(row: Row) -> Row:
    """Take the mark off a header written as a comment, but leave "# of rooms" its name."""
    return row if row[0] == "#" else [re.sub(r"^#(?! of ) ?", "", row[0]), *row[1:]]


def _filled(row: Row) -> int:
    return sum(cell != "" for cell in row)


def _values(row: Row, columns: Sequence[int]) -> list[Any]:
    return [row[j] for j in columns if j < len(row) and is_value(row[j])]


def words_in(row: Row, columns: Sequence[int]) -> list[Any]:
    return [row[j] for j in columns if j < len(row) and is_word(row[j])]


def typed_columns(rows: Sequence[Row]) -> list[int]:
    """Return the columns that hold numbers or dates, and no more words than those."""
    balance = [(sum(map(is_value, c)), sum(map(is_word, c))) for c in zip(*rows, strict=True)]
    return [j for j, (values, words) in enumerate(balance) if values >= max(words, 1)]


def is_comment(row: Row, width: int) -> bool:
    """Tell "# a remark" from a row of data that begins with "#12" or "#N/A"."""
    first = str(row[0])
    if not first.startswith("#"):
        return False
    is_data = _HASHED_CELL.fullmatch(first) or any(map(is_value, row))
    return first.startswith("# ") or len(row) != width or not is_data


def is_prose(row: Row, typed: Sequence[int]) -> bool:
    """Tell a sentence or a legend's entry, which may quote a number, from a row of data."""
    if 2 * len(_values(row, typed)) >= len(typed):
        return False
    return sum(map(is_word, row)) >= sum(map(is_value, row))


def _is_header(row: Row, typed: Sequence[int]) -> bool:
    return not typed or len(words_in(row, typed)) > len(_values(row, typed))


def _is_units(row: Row, typed: Sequence[int]) -> bool:
    """With one column of numbers, a word in it is a bad cell unless it stands in brackets."""
    if set(row) <= {"", "-"}:
        return True
    words = words_in(row, typed)
    return bool(words) and not _values(row, typed) and (len(typed) > 1 or words[0][0] in "([")


def _is_data(row: Row, width: int, typed: Sequence[int]) -> bool:
    return len(row) == width and (bool(_values(row, typed)) or all(row[j] == "NA" for j in typed))


def _reads_as_names(row: Row, typed: Sequence[int]) -> bool:
    units = sum(bool(_UNIT.fullmatch(str(cell))) for cell in row)
    filled_cells_differ = len(set(row) - {""}) == _filled(row)
    return filled_cells_differ and 2 * units <= len(row) and not _values(row, typed)


def _years(row: Row, typed: Sequence[int]) -> list[Any]:
    """Return the row's numbers if they could all be years, and otherwise none."""
    numbers = [as_code(cell) for cell in _values(row, typed)]
    return numbers if all(number in range(1800, 2101) for number in numbers) else []


def _could_be_names(row: Row, typed: Sequence[int]) -> bool:
    """Say whether a row with numbers has words too, or rising years, or 0, 1, 2, …."""
    years = _years(row, typed)
    cells = [str(cell) for cell in row if cell != ""]
    rising = len(years) > 1 and years == sorted(set(years))
    counting = len(cells) > 1 and cells == list(map(str, range(len(cells))))
    return rising or counting or bool(words_in(row, typed))
