"""What one cell says: nothing, a number, perhaps a date, or just text."""

import re
import unicodedata
from datetime import date
from typing import Any, NamedTuple

MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "n.a", "nan", "-nan", "nat", "null", "none", "nil", "missing", "<na>"}
    | {"#n/a", "#na", "#nv", "\\n", "?", ".", "..", "...", "…", "-", "--", "---", "–", "—", "−"}
)

_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\0\x1a\u200b\u200e\u200f\ufeff]")
_FILLER = re.compile(r"[-*:?._/–—…]+|##+")
_DASHES = str.maketrans("−–‒‐’", "----'")
_BRACKETED = re.compile(r"([$€£¥₹]?) ?\((.*)\)")  # how accounts write a negative amount
_NUMBER = re.compile(
    r"(?![12]\d{3} ?[QqHS]\d$)"  # 2020Q2 is a quarter, and Q2 is no unit
    r"(?P<sign>[-+]?) ?(?P<currency>[$€£¥₹]?) ?(?P<late_sign>-?)"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?\.?)(?P<exponent>[eEdD][-+]?[0-9]+)?"
    r"(?!(?<=\.) [A-Z][a-z]{2})"  # "2. Senior" is an item of a numbered list
    r"(?P<last_sign>-?) ?(?P<unit>[%‰$€£¥₹°]|°?[^\W\d_]{1,6}(?:[/·]?[^\W\d_]{1,3})?[23]?)?"
)


def _grouped(mark: str, others: str) -> re.Pattern[str]:
    # Groups of three, or India's twos and then a three, all divided by the same character.
    thousands = rf"[1-9]\d{{0,2}}([{others}])(?:\d{{3}}\1)*\d{{3}}"
    lakhs = r"|[1-9]\d?,(?:\d\d,)+\d{3}" if mark == "." else ""
    return re.compile(rf"(?:\d*|{thousands}{lakhs})(?:[{mark}]\d*)?")


_GROUPED = {".": _grouped(".", ",' "), ",": _grouped(",", ".' ")}
MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
WEEKDAY = r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? "
_DATE = re.compile(
    rf"(?:{WEEKDAY})?"
    rf"(?:\d{{4}}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2(?:\d\d){{1,2}}|[12]\d{{3}}[-/][01]\d"
    r"|[01]\d[-/][12]\d{3}"
    rf"|\d\d?\.?[- ]{MONTH},?[- ](?:\d\d){{1,2}}|{MONTH}(?: \d\d?,?)?[- ]\d{{4}})"
    r"(?:(?:T|,? )\d\d?:\d\d.*)?",
    re.IGNORECASE,
)


class Number(NamedTuple):
    """A cell's value if the decimal mark is a point, and if it is a comma. Either may be None."""

    point: float | None
    comma: float | None
    unit: str = ""

    @property
    def value(self) -> float | None:
        """The reading with a decimal point, or else with a comma."""
        return self.comma if self.point is None else self.point

    @property
    def mark(self) -> str | None:
        """The decimal mark that this number proves to be in use, if it proves one."""
        return "." if self.comma is None else "," if self.point is None else None


def tidy(cell: Any) -> Any:
    """Strip stray spaces and invisible characters, and spell each accent in one way."""
    if not isinstance(cell, str):
        return "" if cell is None else cell
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
    return " ".join(cell.split())


def is_missing(cell: Any) -> bool:
    return isinstance(cell, str) and cell.lower() in MISSING


def is_filler(cell: Any) -> bool:
    """Say whether a cell is mere punctuation, which among numbers stands for a missing one."""
    return isinstance(cell, str) and bool(_FILLER.fullmatch(cell))


def as_number(cell: Any) -> Number | None:
    """Read a tidied cell as a number, under both conventions.

    >>> as_number("1,234")
    Number(point=1234.0, comma=1.234, unit='')
    >>> as_number("−1.234,5 €")
    Number(point=None, comma=-1234.5, unit='€')
    """
    if not isinstance(cell, str):
        return Number(float(cell), float(cell)) if type(cell) in (int, float) else None
    if not cell.isascii():
        # Folding would turn 10² into 102, so a raised digit may only follow a letter, as in m².
        if re.search("(?<![a-z])[⁰¹²³⁴-⁹₀-₉]", cell):
            return None
        cell = unicodedata.normalize("NFKC", cell).translate(_DASHES)
    if cell.endswith(")") and (bracketed := _BRACKETED.fullmatch(cell)):
        cell = f"-{bracketed[1]}{bracketed[2]}"
    if not (found := _NUMBER.fullmatch(cell)):
        return None
    sign, currency, late_sign, digits, exponent, last_sign, unit = found.groups("")
    # Fortran writes 2.0D3, but 2D3 is a label.
    if exponent[:1] in ("d", "D") and "." not in digits:
        return None
    sign += late_sign + last_sign
    if len(sign) > 1:
        return None
    point = _reading(sign, digits, exponent, ".")
    comma = _reading(sign, digits, exponent, ",")
    if exponent and point is not None and comma is not None:
        # Nobody groups thousands in scientific notation.
        point = None if "," in digits else point
        comma = None if "." in digits else comma
    return None if point is None and comma is None else Number(point, comma, currency + unit)


def _reading(sign: str, digits: str, exponent: str, mark: str) -> float | None:
    """Return the value if `mark` is the decimal mark, or None if the digits rule that out."""
    if not _GROUPED[mark].fullmatch(digits):
        return None
    plain = re.sub(f"[^0-9{mark}]", "", digits).replace(",", ".")
    return float(f"{sign}{plain}e{exponent[1:] or 0}")


def as_code(cell: Any) -> float | None:
    """Return the value of a bare number, such as the -999 that marks a missing one."""
    number = as_number(cell)
    return number.value if number and not number.unit else None


def looks_like_date(cell: Any) -> bool:
    return isinstance(cell, date) or (isinstance(cell, str) and bool(_DATE.fullmatch(cell)))


def is_value(cell: Any) -> bool:
    """Say whether a cell is a number or a date, as column names seldom are."""
    return as_number(cell) is not None or looks_like_date(cell)


def is_word(cell: Any) -> bool:
    return not (is_missing(cell) or is_filler(cell) or is_value(cell))
