"""Read a table as people really save it, and never misread it in silence."""

import json
import logging
from collections.abc import Iterable, Iterator
from dataclasses import replace
from difflib import get_close_matches
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from .reading.cells import is_word, tidy
from .reading.limits import check_bytes
from .reading.messages import HeaderError, SplitError
from .reading.request import Request

if TYPE_CHECKING:
    from pandas import DataFrame

    from .reading.columns import Grid

Source = str | PathLike[str] | bytes
_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
_HEADERS = {1: "the first column holds row names", None: "that row is only a title"}


def read_table(
    path: Source,
    *,
    sep: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header_row: int | Literal["auto"] | None = "auto",
    dayfirst: bool | None = None,
    sheet: str | None = None,
    missing: Iterable[str | float] = (),
    categories: Iterable[str] = (),
) -> "DataFrame":
    r"""Read CSV, TSV, space-separated text or .xlsx (chapter 10).

    Whatever was skipped or assumed is logged as a warning. Where the file can be read in two
    ways, a ValueError names the argument that settles it.

    Parameters
    ----------
    path : str, Path or bytes
        A file's name, or its contents.
    sep : str, optional
        The character between cells; " " for any run of spaces.
    decimal : "." or ",", optional
        The decimal mark.
    encoding : str, optional
        A codec, such as "cp1251".
    header_row : int, "auto" or None
        The row of column names, counted from 1; None if there is none.
    dayfirst : bool, optional
        Whether 03/04/2020 is 3 April.
    sheet : str, optional
        The name of a workbook's sheet.
    missing : list, optional
        More ways of writing a missing value, such as [-999, "not measured"].
    categories : list of str, optional
        Columns that hold labels, even if those look like numbers.

    Returns
    -------
    DataFrame
        Each column holds numbers, dates or text.

    Examples
    --------
    >>> blr.read_table(b"dose;growth\n1;2,5\n2;1.004,0\n").growth.tolist()
    [2.5, 1004.0]
    """
    request = Request(
        sep, decimal, encoding, header_row, dayfirst, sheet, _texts(missing), _texts(categories)
    )
    table = fulfil(path, request)
    for note in request.notes:
        logging.getLogger(__name__).warning(note)
    return table


def fulfil(source: Source, request: Request) -> "DataFrame":
    """Read a table, leaving what should be said about it in `request.notes`."""
    from .reading.assembly import assemble

    raw = _load(source)
    try:
        grid = _split(raw, request)
    except SplitError as error:
        raise ValueError(". ".join([str(error), *_cures(raw, request, error)])) from None
    return assemble(grid, request)


def _cures(raw: bytes, request: Request, error: SplitError) -> Iterator[str]:
    """Advise only the arguments that, when tried, divide this file into columns with numbers."""
    trials = {
        f"If {name} divide the cells, pass sep={json.dumps(sep)}": replace(request, sep=sep)
        for sep, name in _SEPARATORS.items()
        if sep.encode() in raw
    }
    if isinstance(error, HeaderError):
        for row, condition in _HEADERS.items():
            trials[f"If {condition}, pass header_row={row}"] = replace(request, header_row=row)
    for advice, trial in trials.items():
        try:
            cells = _split(raw, replace(trial, notes=[])).cells
        except ValueError:
            continue
        # A wrong separator can give even rows too, but it leaves no column of numbers.
        has_words = cells.tail(20).map(tidy).astype(object).map(is_word).any()
        if len(has_words) > 1 and not has_words.all():
            yield advice


def _split(raw: bytes, request: Request) -> "Grid":
    # The contents decide, because a file's extension is often wrong.
    if raw.startswith(b"PK\x03\x04"):
        from .reading.workbook import read_workbook

        return read_workbook(raw, request)
    from .reading.delimited import read_delimited

    return read_delimited(raw, request)


def _texts(values: Iterable[str | float] | float | None) -> tuple[str, ...]:
    if isinstance(values, Iterable) and not isinstance(values, str):
        return tuple(map(str, values))
    return () if values is None else (str(values),)


def _load(source: Source) -> bytes:
    if isinstance(source, bytes):
        check_bytes(len(source))
        return source
    if not isinstance(source, str | PathLike):
        raise ValueError(f"path must be a file's name or its bytes, not a {type(source).__name__}")
    if "://" in str(source):
        raise ValueError("path is a web address; download the file, and give its name instead")
    path = Path(source).expanduser().absolute()
    if path.is_dir():
        raise ValueError(f"{path} is a folder; give the name of a file inside it")
    if not path.is_file():
        beside = [other.name for other in path.parent.iterdir()] if path.parent.is_dir() else []
        near = get_close_matches(path.name, beside, n=1)
        raise FileNotFoundError(
            f"there is no file {path}" + (f"; did you mean {near[0]!r}?" if near else "")
        )
    check_bytes(path.stat().st_size)
    return path.read_bytes()
