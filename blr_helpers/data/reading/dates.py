"""Read a column of dates, without ever guessing which of day and month comes first."""

import re
from datetime import date
from itertools import product
from typing import Any

import pandas as pd

from .cells import WEEKDAY, looks_like_date
from .messages import quoted
from .request import Request

_CLEAR = ("%Y-%m-%d", "%d-%b-%Y", "%d-%b-%y", "%b-%d-%Y", "%b-%Y", "%Y-%m", "%m-%Y")
_ORDERED = {True: ("%d-%m-%Y", "%d-%m-%y"), False: ("%m-%d-%Y", "%m-%d-%y")}
_TIMES = ("", " %H:%M", " %H:%M:%S", " %H:%M:%S.%f", " %I:%M %p", " %I:%M:%S %p")
_ZONE = re.compile(
    r"(?P<clock>.*?\d:\d\d[\d:.]*) ?(?:(?P<half>[AaPp])\.? ?[Mm]\.?)?"
    r" ?(?:GMT|UTC|Z|(?P<name>[A-Z]{3,5}))?"
    r" ?(?:(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?(?: \(.*\))?"
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:[\d:.]+)?")
_WEEKDAY = re.compile(f"^{WEEKDAY}", re.IGNORECASE)
_TWO_YEARS = re.compile(r"\d\d(\d\d)[-/](\d\d)")
_BEFORE_TIME = re.compile(r"(?:T|,? )(?=\d\d?:\d\d)")


def read_dates(cells: list[Any], name: str, request: Request) -> pd.Series:
    """Return the cells as timestamps, with NaT for each one that is not a date."""
    texts = pd.Series([_regular(cell) if looks_like_date(cell) else "" for cell in cells])
    iso = texts.where(texts.str.match(_ISO), "")
    dates = _fill(_parse(iso, "ISO8601"), texts, _CLEAR)
    if request.dayfirst is not None:
        dates = _fill(dates, texts, _ORDERED[request.dayfirst])
    else:
        by_day, by_month = (_fill(dates, texts, _ORDERED[order]) for order in (True, False))
        differ = (by_day != by_month) & by_day.notna() & by_month.notna()
        if by_day.count() == by_month.count() and differ.any():
            k = differ.idxmax()
            raise ValueError(
                f"column {name!r} has {quoted(cells[k])}, which could be {by_day[k]:%d %B %Y} or "
                f"{by_month[k]:%d %B %Y}; pass dayfirst=True for the first, or dayfirst=False for "
                "the second"
            )
        dates = by_day if by_day.count() > by_month.count() else by_month
    short_year = dates.notna() & texts.str.match(r"\d\d?-\w+-\d\d\b")
    if short_year.any():
        k = short_year.idxmax()
        request.notes.append(
            f"Column {name!r} has two-digit years, taken to lie from 1969 to 2068: "
            f"{quoted(cells[k])} was read as {dates[k]:%d %B %Y}."
        )
    times = (_ZONE.fullmatch(cell) for cell in map(str, cells) if not cell[-1:].isdigit())
    if zone := next((time["name"] for time in times if time and time["name"]), None):
        request.notes.append(f"Column {name!r} keeps its local times; {zone} was ignored.")
    return dates


def spans_two_years(cell: Any) -> bool:
    """Say whether a cell could be a season or a tax year, as 2010-11 could."""
    found = _TWO_YEARS.fullmatch(str(cell))
    return bool(found and (int(found[1]) + 1) % 100 == int(found[2]))


def _regular(cell: Any) -> str:
    """Write a date with hyphens between its parts, and three letters for a month's name."""
    if isinstance(cell, date):
        return cell.isoformat()
    cell = _WEEKDAY.sub("", cell)
    if not _ISO.fullmatch(cell) and (time := _ZONE.fullmatch(cell)):
        cell = time["clock"] + (f" {time['half']}M" if time["half"] else "")
        if time["sign"]:
            cell += f"{time['sign']}{time['hours']:0>2}:{time['minutes'] or '00'}"
    if _ISO.match(cell):
        return cell
    day, *clock = _BEFORE_TIME.split(cell, maxsplit=1)
    day = re.sub(r"([A-Za-z]{3})[A-Za-z]*", r"\1", re.sub(r"[-/., ]+", "-", day))
    return " ".join([day, *clock])


def _parse(texts: pd.Series, layout: str) -> pd.Series:
    dates = pd.to_datetime(texts, format=layout, errors="coerce", utc=True)
    return dates.dt.tz_localize(None).dt.as_unit("us")


def _fill(dates: pd.Series, texts: pd.Series, layouts: tuple[str, ...]) -> pd.Series:
    left = texts[dates.isna() & (texts != "")]
    for zone, day, time in product(("", "%z"), layouts, _TIMES):
        layout = day + time + zone
        # A layout is tried on a few cells before it is tried on a million.
        if len(left) and _parse(left.iloc[:: 1 + len(left) // 200], layout).notna().any():
            dates = dates.fillna(_parse(left, layout))
            left = left[dates[left.index].isna()]
    return dates
