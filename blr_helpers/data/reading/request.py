"""What the caller asked for, and what we have to tell them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal


@dataclass(frozen=True)
class Request:
    """The arguments of `read_table`. `notes` collects each decision that the caller should hear."""

    sep: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header_row: int | Literal["auto"] | None = "auto"
    dayfirst: bool | None = None
    sheet: str | None = None
    missing: tuple[str, ...] = ()
    categories: tuple[str, ...] = ()
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        is_character = isinstance(self.sep, str) and len(self.sep.encode()) == 1
        if self.sep is not None and (not is_character or self.sep in '"\r\n'):
            raise ValueError(f'sep must be one character (" " for any spaces), not {self.sep!r}')
        if self.decimal not in (None, ".", ","):
            raise ValueError(f'decimal must be "." or ",", not {self.decimal!r}')
        if self.dayfirst not in (None, True, False):
            raise ValueError(f"dayfirst must be True or False, not {self.dayfirst!r}")
        row = self.header_row
        if row not in ("auto", None) and (type(row) is not int or row < 1):
            raise ValueError(
                "header_row counts from 1, as a spreadsheet does, and is None for a table with no "
                f"header; it cannot be {row!r}"
            )

    @property
    def rows_above(self) -> int:
        """How many rows the caller has said come before the header."""
        return self.header_row - 1 if isinstance(self.header_row, int) else 0

    def marked(self, row: Sequence[Any]) -> list[Any]:
        """Write NA for each cell that the caller counts as missing."""
        return ["NA" if cell != "" and str(cell) in self.missing else cell for cell in row]
