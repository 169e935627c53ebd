"""Work out how a text file's bytes stand for characters."""

import re

from .messages import quoted
from .request import Request

# UTF-32's little-endian mark begins with UTF-16's, so it must be tried first.
_UNICODE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an old (.xls) or password-protected Office file",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a gzip archive",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"PAR1": "a Parquet file",
}
_CODE_PAGES = {
    "cp1252": "Western",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "gbk": "Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
    "mac_roman": "old Mac",
}
# Western text has accents in ones and twos inside Latin words, and a few symbols between words.
_WESTERN = re.compile(
    r"(?<=[A-Za-z])[À-ÖØ-öø-ÿœŒ]{1,2}(?![^\0-\x7f²³’”»\xa0])|[À-ÖØ-öø-ÿœŒ]{1,2}(?=[A-Za-z])"
    r"|(?<= )[àèé](?= )|[€£¥°µ±×·§©®‰–—‘’“”«»…\xa0]|[²³ºª](?![A-Za-z])"
)


def find_encoding(raw: bytes, request: Request) -> str:
    """Return a codec that decodes all of `raw`, or say which ones might."""
    for start, kind in _NOT_TEXT.items():
        if raw.startswith(start):
            raise ValueError(f"this is {kind}; save the table as CSV or as a plain .xlsx")
    marked = next((name for name in _UNICODE if raw.startswith("\ufeff".encode(name))), None)
    if encoding := request.encoding or marked or _unmarked_utf16(raw[:2000]):
        if (place := _first_fault(raw, encoding)) is not None:
            cure = "leave encoding out" if request.encoding else "save the file again as UTF-8"
            raise ValueError(f"line {_line_at(raw, place)} is not valid {encoding}; {cure}")
        return encoding
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", raw[:2000])) > 5:
        raise ValueError("this is not a text file; save the table as CSV or as .xlsx")
    place = _first_fault(raw, "utf-8")
    return "utf-8" if place is None else _code_page(raw, place, request)


def _unmarked_utf16(head: bytes) -> str | None:
    even = head[::2].count(0)
    odd = head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _first_fault(raw: bytes, encoding: str) -> int | None:
    try:
        raw.decode(encoding)
    except LookupError:
        raise ValueError(f"encoding={encoding!r} is not known; leave encoding out") from None
    except UnicodeError as error:
        return getattr(error, "start", 0)
    return None


def _line_at(raw: bytes, place: int) -> int:
    return 1 + max(raw.count(b"\n", 0, place), raw.count(b"\r", 0, place))


def _code_page(raw: bytes, place: int, request: Request) -> str:
    before = re.split(rb"[\r\n\t,;]", raw[max(place - 20, 0) : place])[-1]
    word = before + re.split(rb"[\r\n\t,;]", raw[place : place + 200])[0]
    line = _line_at(raw, place)
    cells = set(re.split(rb"[\r\n\t,;]", raw[max(place - 10**6, 0) : place + 10**6]))
    foreign = [cell for cell in cells if not cell.isascii()]
    if _first_fault(raw, "cp1252") is None and all(map(_is_western, foreign)):
        request.notes.append(
            f"The file is not UTF-8, so it was read as Western European text, in which line {line} "
            f'has {quoted(word.decode("cp1252"))}. If that is garbled, pass encoding="cp1250" '
            "for Central European."
        )
        return "cp1252"
    if sum(_first_fault(cell, "utf-8") is None for cell in foreign) >= len(foreign) / 2:
        raise ValueError(
            f"the file mixes two encodings: most of it is UTF-8, but "
            f"{quoted(word.decode(errors='replace'))} on line {line} is not; type that cell again"
        )
    readings = [
        f'encoding="{name}" ({script}) gives {quoted(word.decode(name, errors="replace"))}'
        for name, script in _CODE_PAGES.items()
        if _first_fault(raw, name) is None
    ]
    raise ValueError(
        "the file is not UTF-8, and does not say which code page it uses. Pass the encoding that "
        f"reads line {line} properly:\n  " + "\n  ".join(readings)
    )


def _is_western(cell: bytes) -> bool:
    text = cell.decode("cp1252")
    is_utf8 = _first_fault(cell, "utf-8") is None
    return not is_utf8 and not re.search("[À-ÿ]{3}", text) and _WESTERN.sub("", text).isascii()
