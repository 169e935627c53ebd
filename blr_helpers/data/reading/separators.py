"""Decide which character divides the cells of a text table."""

import re
from collections.abc import Sequence

from .cells import as_number, is_value, is_word, tidy
from .layout import usual_width
from .request import Request

_QUOTED = re.compile(r'"[^"]*"')
_WORD = re.compile(r'(?:"[^"]*")+|\S+')


def spaces_to_tabs(line: str) -> str:
    """Turn each run of spaces into one tab, except inside quotes and after a comment's mark."""
    words = _WORD.findall(line) if '"' in line else line.split()
    return ("# " + "\t".join(words[1:]) if words[:1] == ["#"] else "\t".join(words)) + "\n"


def find_separator(sample: Sequence[str], request: Request) -> str:
    """Return the separator, or " " for runs of spaces."""
    lines = _QUOTED.sub("q", "".join(sample[request.rows_above :])).split("\n")
    lines = [line for line in lines if line.strip()]
    lines = [line for line in lines if not line.startswith("#")] or lines
    by_comma = [line.split(",") for line in lines]
    comma_width = usual_width([len(row) for row in by_comma])
    late = lines[len(lines) // 2 :]
    # These are rare in text and never part of a number, so they outrank commas and spaces.
    for sep in sorted("\t;|", key=lambda sep: -sum(sep in line.strip() for line in late)):
        if lines and 2 * sum(sep in line.strip() for line in late) >= len(late):
            first = next(k for k, line in enumerate(lines) if sep in line)
            under_comma_header = first > 0 and comma_width > 1
            if under_comma_header and {len(r) for r in by_comma[first - 1 :]} == {comma_width}:
                break
            return " " if sep == "\t" and _spaces_divide_too(lines, first, request) else sep
    by_space = [line.split() for line in lines]
    if _tidiness(by_space) > _tidiness(by_comma) and not _only_commas_fit(by_comma, by_space):
        return " "
    one_name = comma_width == 2 and len(by_comma[0]) == 1
    if one_name and all(as_number(line.strip()) for line in lines[1:]):
        raise ValueError(
            f'{late[-1].strip()!r} could be one number or two; pass sep=";" if the table has one '
            'column, or sep="," if it has two'
        )
    return ","


def _only_commas_fit(by_comma: list[list[str]], by_space: list[list[str]]) -> bool:
    """Let a header settle whether "Week 1 2020,5" is two cells, or three with a decimal comma."""
    header = by_comma[0]
    if len(header) == 1 or any(len(row) != len(header) for row in by_comma):
        return False
    return len(by_space[0]) != len(by_space[-1]) and not any(map(is_value, header))


def _spaces_divide_too(lines: list[str], first: int, request: Request) -> bool:
    """Say whether tabs, which begin at line `first`, are only one kind of space in this file."""
    widths = {len(line.split()) for line in lines[first:]}
    fused = all(any(map(_is_fused, line.split("\t"))) for line in lines[-2:])
    if len(widths) > 1:
        if fused:
            request.notes.append("Some numbers have spaces between them where they need a tab.")
        return False
    if len({line.count("\t") for line in lines[first:]}) > 1:
        return True
    named_above = first > 0 and {len(lines[first - 1].split())} == widths
    header_has_no_tabs = named_above and any(map(is_value, lines[first].split()))
    if header_has_no_tabs or fused:
        request.notes.append("Spaces were taken to divide cells, as well as tabs.")
        return True
    return False


def _is_fused(cell: str) -> bool:
    return is_word(tidy(cell)) and not any(map(is_word, cell.split()))


def _tidiness(rows: list[list[str]]) -> float:
    """Add the share of rows that have the usual width to the share of cells that are values."""
    width = usual_width([len(row) for row in rows])
    regular = [row for row in rows if len(row) == width]
    if width == 1 or 2 * sum(len(row) > 1 for row in rows[len(rows) // 2 :]) < len(rows) // 2:
        return 0
    # A cell that still holds a comma counts against splitting at spaces, unless it is a number.
    cells = [cell.strip() for row in regular[-20:] for cell in row]
    values = sum(1 if is_value(cell) else -2 * ("," in cell) for cell in cells)
    return max(len(regular) / len(rows) + values / len(cells), 0.01)
