"""Things that were read just as written, but that the writer may not have meant."""

import re
import unicodedata
from collections.abc import Iterator

import numpy as np
import pandas as pd

from .cells import MONTH, as_number
from .footer import STATISTICS, TOTAL, formula_for
from .messages import MOST_LISTED, quoted
from .request import Request

_DATE_NAME = re.compile(r"(?<![a-z])(date|datum|fecha|day)(?![a-z])", re.IGNORECASE)
_DATES_AS_NUMBERS = ((20_000, 60_000), (1900_01_01, 2100_12_31))  # Excel's day count; 20240131
_RECENT_DAYS = ((36_526, 49_310),)  # 2000 to 2035: narrow enough to doubt under any name
_MISSING_CODES = (-999, -9999, -99999, -999.9, -99.99)
_HALF_A_DATE = re.compile(rf"{MONTH}[- ]\d\d?|\d\d?[- ]{MONTH}", re.IGNORECASE)
_KEPT = "Column {!r} has a row labelled {}, which was kept as data."
_MOST_LABELS = 1000  # a column with more is free text


def doubts(table: pd.DataFrame, request: Request) -> Iterator[str]:
    numbers = table.select_dtypes("number")
    for name, column in numbers.items():
        yield from _about_numbers(name, column, request)
    for name, column in table.select_dtypes("str").items():
        labels = column.dropna().unique()
        if len(labels) <= _MOST_LABELS:
            yield from _about_labels(name, sorted(labels), request)
        for label in column.tail(3).dropna():
            if formula_for(label, STATISTICS) and (column == label).sum() == 1 and len(label) > 2:
                yield _KEPT.format(name, quoted(label))
    last = numbers.iloc[-1].dropna()
    if len(table) > 3 and last.any():
        above = [numbers[name].iloc[:-1].sum() for name in last.index]
        if np.allclose(last, above, rtol=1e-6, atol=0):
            yield "The last row was kept, but it is the sum of the rows above. Is it a total?"


def _about_numbers(name: str, column: pd.Series, request: Request) -> Iterator[str]:
    least = column.min()
    most = column.max()
    if code := next((code for code in _MISSING_CODES if code == least), None):
        yield (
            f"Column {name!r} has the value {least:g}, which was kept as a number. If it marks a "
            f"missing value, pass missing={[*request.missing, code]}."
        )
    named_so = bool(_DATE_NAME.search(name))
    spans = _DATES_AS_NUMBERS if named_so else _RECENT_DAYS
    if any(a <= least <= most <= b for a, b in spans) and (named_so or not (column % 1).any()):
        yield (
            f"Column {name!r} was kept as numbers, but they look like dates. If they are, save "
            "them in the form 2024-01-31."
        )


def _about_labels(name: str, labels: list[str], request: Request) -> Iterator[str]:
    seen: dict[str, str] = {}
    for label in labels:
        plain = unicodedata.normalize("NFKC", label).casefold().rstrip(".")
        if (other := seen.setdefault(plain, label)) != label:
            yield (
                f"Column {name!r} has both {quoted(other)} and {quoted(label)}, which count as "
                "different labels. If they mean the same, spell them alike."
            )
            break
    if totals := [label for label in labels if TOTAL.fullmatch(label)]:
        yield _KEPT.format(name, quoted(totals[0]))
    if labels and all(map(_HALF_A_DATE.fullmatch, labels)):
        yield (
            f"Column {name!r} was kept as text, because {quoted(labels[0])} does not give a whole "
            "year. If these are dates, save them in the form 2024-01-31."
        )
    words = [label for label in labels if not (number := as_number(label)) or number.unit]
    if words and 2 * len(words) <= len(labels):
        cure = f"pass missing={[*request.missing, *words]}"
        yield (
            f"Column {name!r} mixes numbers with text such as {quoted(words[0])}, and was kept as "
            f"text. For numbers, {cure if len(words) <= MOST_LISTED else 'delete the text'}."
        )
