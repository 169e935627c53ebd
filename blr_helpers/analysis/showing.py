"""Show a table, rounded for reading, so that no name turns into mathematics or markup."""

import html
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .columns import kind_of

_MOST_SHOWN = 40


def as_html(text: object) -> str:
    """Escape text for a page. MathJax never pairs delimiters that lie in different elements."""
    return re.sub(r"[$\\]", r"<span>\g<0></span>", html.escape(str(text)))


def _written(value: Any, figures: int) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, pd.Timestamp):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, float):
        whole_digits = len(f"{abs(value):.0f}")
        return f"{value:z.{max(figures, whole_digits) if whole_digits < 16 else figures}g}"
    return str(value)


def _figures(table: pd.DataFrame) -> Any:
    """Return four significant figures for each row, or more if its interval needs them."""
    if not {"low", "high"} <= set(table) or {kind_of(table.low), kind_of(table.high)} != {"number"}:
        return np.full(len(table), 4)
    with np.errstate(all="ignore"):
        ratio = np.abs(table.high / (table.high - table.low)).to_numpy(dtype=float)
        return np.clip(np.nan_to_num(np.log10(ratio)) + 3, 4, 12).astype(int)


@dataclass(frozen=True, repr=False, eq=False)
class Shown:
    """A table from `show`, which displays as text or as HTML.

    Attributes
    ----------
    cells : DataFrame
        The table, already written as text.
    footer : str
        A line to go under it.
    """

    cells: pd.DataFrame
    footer: str

    def __repr__(self) -> str:
        return f"{self.cells.to_string(index_names=False)}\n{self.footer}".rstrip()

    def _repr_html_(self) -> str:
        def line(tag: str, first: Any, cells: Any) -> str:
            rest = "".join(f"<{tag}>{as_html(cell)}</{tag}>" for cell in cells)
            return f'<tr><th style="text-align:left">{as_html(first)}</th>{rest}</tr>'

        head = line("th", self.cells.index.name or "", self.cells.columns)
        body = "".join(line("td", name, cells) for name, *cells in self.cells.itertuples())
        table = f'<table class="dataframe"><thead>{head}</thead><tbody>{body}</tbody></table>'
        return f"{table}<p>{self.footer}</p>" if self.footer else table


def show(table: pd.DataFrame) -> Shown:
    """Display a table's first 40 rows, rounded for reading (chapter 10).

    Parameters
    ----------
    table : DataFrame or Series
        Any table. Names that hold `$` or `<b>` stay plain text.

    Returns
    -------
    Shown
        It displays as the last line of a cell.

    Examples
    --------
    >>> blr.analysis.show(pd.DataFrame({"mean": [3.14159]}, index=["slope"]))
            mean
    slope  3.142
    """
    head = pd.DataFrame(table).head(_MOST_SHOWN)
    cells = [
        [_written(value, figures) for value in row]
        for row, figures in zip(head.itertuples(index=False), _figures(head), strict=True)
    ]
    footer = f"The first {len(head)} of {len(table):,} rows." if len(table) > len(head) else ""
    return Shown(pd.DataFrame(cells, head.index, head.columns), footer)
