"""Wording that messages about a table share."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

MOST_LISTED = 12  # names or cells in one message


class SplitError(ValueError):
    """A row of the wrong width, which another separator may cure."""


class HeaderError(SplitError):
    """A header of the wrong width, which another `header_row` may cure too."""


def quoted(value: object) -> str:
    """Quote a cell or a line for a message, cutting it short if it is long."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "…")


def shown(row: Iterable[object]) -> str:
    return quoted(" | ".join(str(cell) for cell in row if cell != ""))


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def skipped(count: int, which: str, row: int, cells: Iterable[object]) -> str:
    return f"Skipped {counted(count, 'line')} {which}, from row {row}: {shown(cells)}."


def check_name(name: object, names: list[Any]) -> None:
    """Refuse a column name that is not in `names`, and suggest the nearest that is."""
    if name not in names:
        folded = {str(known).casefold(): known for known in names}
        near = get_close_matches(str(name).casefold(), folded, n=1, cutoff=0.5)
        listing = ", ".join(map(repr, names[:MOST_LISTED]))
        if len(names) > MOST_LISTED:
            listing += ", …"
        advice = f"did you mean {folded[near[0]]!r}?" if near else f"the columns are {listing}"
        raise ValueError(f"there is no column named {name!r}; {advice}")
