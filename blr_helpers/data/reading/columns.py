"""Give each column its type: numbers, dates or text. A cell that does not fit is named."""

from collections import Counter
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from .cells import Number, as_number, is_filler, is_missing, is_value, looks_like_date, tidy
from .dates import read_dates, spans_two_years
from .messages import MOST_LISTED, quoted, shown
from .request import Request


@dataclass(frozen=True)
class Grid:
    """Cells indexed by row number, in columns that are either numbers already or untouched.

    `proven_mark` is the decimal mark of the columns that are numbers already. `points_are_usual`
    is False for a kind of file that mostly comes from countries which write decimal commas.
    """

    cells: pd.DataFrame
    names: list[str]
    proven_mark: str | None
    points_are_usual: bool


class Column:
    """An untouched column. Each different cell is examined once, however often it occurs."""

    def __init__(self, name: str, raw: pd.Series, request: Request) -> None:
        self.name = name
        self.rows = raw.index
        self.request = request
        self.codes, different = pd.factorize(raw.to_numpy(), use_na_sentinel=False)
        self.cells = [tidy(cell) for cell in different]
        self.counts = np.bincount(self.codes, minlength=len(self.cells))
        self.declared = self._where(str(cell) in request.missing for cell in self.cells)
        self.present = ~(self.declared | self._where(map(is_missing, self.cells)))
        if name not in request.categories:
            self._drop_fillers()
        self.numbers = [
            as_number(cell) if present else None
            for cell, present in zip(self.cells, self.present, strict=True)
        ]
        units = Counter[str]()
        marks = Counter[str]()
        for number, count in zip(self.numbers, self.counts.tolist(), strict=True):
            if number:
                units[number.unit] += count
                if number.mark:
                    marks[number.mark] += count
        self.unit, alike = units.most_common(1)[0] if units else ("", 0)
        # A true unit is shared by nearly every cell, and follows more than one number. So "1st",
        # "2nd" and "3rd" are labels, as are "0 daily" and "1-5 daily".
        lone = sum(number is not None for number in self.numbers) == 1 < self.present.sum()
        shared = (alike >= 0.75 * units.total() and not lone) or not self.unit
        self.is_numeric = shared and self._is_most(alike) and name not in request.categories
        self.mark = marks.most_common(1)[0][0] if marks and self.is_numeric else None
        if not (shared or lone) and self._is_most(units.total()) and name not in request.categories:
            request.notes.append(
                f"Column {name!r} mixes the endings {', '.join(map(repr, list(units)[:3]))}, so it "
                "was kept as text. If they are units, convert the column to one of them."
            )

    def _drop_fillers(self) -> None:
        """Count punctuation as missing among values. Stars on their own are a rating or a flag."""
        fillers = self._where(map(is_filler, self.cells)) & self.present
        if marks := list(compress(self.cells, fillers)):
            rest = self.present & ~fillers
            values = self.counts[rest & self._where(map(is_value, self.cells))].sum()
            if 2 * values >= self.counts[rest].sum() and (values or "*" not in "".join(marks)):
                self.present = rest
                self.request.notes.append(f"Read {shown(marks)} in {self.name!r} as missing.")

    def convert(self, table_marks: set[str], points_are_usual: bool) -> Any:
        if self.name in self.request.categories:
            return pd.Categorical(self._as_text())
        if not self.present.any():
            return np.full(len(self.codes), np.nan)
        if self.is_numeric:
            mark = self.request.decimal or self.mark
            return self._as_numbers(mark or self._settle_mark(table_marks, points_are_usual))
        dated = self._where(map(looks_like_date, self.cells)) & self.present
        seasons = all(map(spans_two_years, compress(self.cells, dated)))
        if self._is_most(self.counts[dated].sum()) and not seasons:
            cells = [cell if here else "" for cell, here in zip(self.cells, dated, strict=True)]
            dates = read_dates(cells, self.name, self.request)
            if dates.notna().any():
                self._refuse(self.present & dates.isna().to_numpy(), "a date")
                return dates.to_numpy()[self.codes]
            self.request.notes.append(f"{self.name!r} stays text; write dates as 2024-01-31 14:30.")
        return self._as_text()

    def _where(self, flags: Any) -> np.ndarray:
        return np.fromiter(flags, dtype=bool, count=len(self.cells))

    def _is_most(self, count: int) -> bool:
        return count > 0 and 2 * count >= self.counts[self.present].sum()

    def _settle_mark(self, table_marks: set[str], points_are_usual: bool) -> str:
        """Choose for a column that proves no decimal mark: follow the other columns, or ask."""
        read = [(cell, n) for cell, n in zip(self.cells, self.numbers, strict=True) if n]
        doubtful = [(cell, number) for cell, number in read if number.point != number.comma]
        if len(table_marks) == 1:
            (table_mark,) = table_marks
            if grouped := [cell for cell, _ in doubtful if table_mark not in cell]:
                self.request.notes.append(
                    f"In column {self.name!r}, {quoted(grouped[0])} was read as thousands, because "
                    f'other columns use decimal="{table_mark}".'
                )
            return table_mark
        # 1.250 beside 980 hints at thousands, as a column that always has three decimals does not.
        by_habit = points_are_usual and not table_marks and len(doubtful) == len(read)
        for cell, number in doubtful:
            if "," in cell or not by_habit:
                cure = 'pass decimal="." for the first, or decimal="," for the second'
                if table_marks:
                    cure = "other columns use both marks, so no decimal= fits; make them alike"
                raise ValueError(
                    f"column {self.name!r} has {quoted(cell)}, which could be {number.point:g} or "
                    f"{number.comma:g}; {cure}"
                )
        return "."

    def _as_numbers(self, mark: str) -> np.ndarray:
        def value(number: Number | None) -> float | None:
            if number is None or number.unit != self.unit:
                return None
            return number.point if mark == "." else number.comma

        values = np.array([value(number) for number in self.numbers], dtype=float)
        wanted = f"a number in {self.unit}" if self.unit else "a number"
        bad = self.present & ~np.isfinite(values)
        first = self.numbers[bad.argmax()]
        if bad.any() and first and first.mark not in (None, mark):
            wanted += f' with decimal="{mark}"'
        self._refuse(bad, wanted)
        if self.unit:
            self.request.notes.append(f"Column {self.name!r} is in {self.unit}, as its cells said.")
        return values[self.codes]

    def _as_text(self) -> Any:
        labels = {cell for cell, here in zip(self.cells, self.present, strict=True) if here}
        # Among labels, "none" is a dose, "-" is a test result and "NA" is Namibia.
        meant = {"none", "None", "NONE", "nil", "Nil"} | ({"-", "−"} if "+" in labels else set())
        is_code = [len(text) == 2 and text.isupper() for text in map(str, labels)]
        if is_code and all(is_code) and "NA" in self.cells and "NA" not in self.request.missing:
            meant.add("NA")
            self.request.notes.append(
                f"'NA' in column {self.name!r} was kept as a two-letter code, like the rest. If it "
                f"marks a missing value, pass missing={[*self.request.missing, 'NA']}."
            )
        kept = self.present | (self._where(cell in meant for cell in self.cells) & ~self.declared)
        texts = [str(cell) if here else None for cell, here in zip(self.cells, kept, strict=True)]
        return pd.array(texts, dtype="str").take(self.codes)

    def _refuse(self, bad: np.ndarray, wanted: str) -> None:
        if not bad.any():
            return
        places = np.flatnonzero(bad[self.codes])
        cell = self.cells[self.codes[places[0]]]
        others = f" (the first of {len(places):,} such cells)" if len(places) > 1 else ""
        cure = f"categories={[*self.request.categories, self.name]} if the column holds labels"
        strays = [str(stray) for stray in compress(self.cells, bad)]
        # A number in `missing` would blank every cell of the same value, in every column.
        if len(strays) <= MOST_LISTED and all(n.unit for n in compress(self.numbers, bad) if n):
            cure = f"missing={[*self.request.missing, *strays]} to count it as missing, or {cure}"
        raise ValueError(
            f"row {self.rows[places[0]]}, column {self.name!r}: {quoted(cell)} is not {wanted}"
            f"{others}. Correct it, or pass {cure}"
        )
