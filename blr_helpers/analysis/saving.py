"""Save a table as CSV, replacing nothing, so that no name can run as a formula."""

import re
from contextlib import suppress
from itertools import count
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from .. import files
from .columns import kind_of

# A spreadsheet set up for another separator may begin a cell in the middle of ours.
_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@＝＋－＠])")


def _defused(cell: Any) -> Any:
    return _FORMULA.sub(r"\1'", cell) if isinstance(cell, str) else cell


def save_csv(table: pd.DataFrame, path: str | PathLike[str]) -> Path:
    """Save a table as CSV, and never replace a file (chapter 10).

    Parameters
    ----------
    table : DataFrame
        Text that a spreadsheet would run as a formula, since it starts with =, +, - or @, gets an
        apostrophe in front. The index is saved too, unless it only numbers the rows.
    path : str or Path
        Where to save it. If that name is taken, it becomes name-2.csv, and so on.

    Returns
    -------
    Path
        Where it went.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     for _ in range(2):
    ...         print(blr.analysis.save_csv(blr.data.nile(), f"{folder}/nile.csv").name)
    nile.csv
    nile-2.csv
    """
    wanted = Path(path).expanduser()
    if wanted.is_dir() or not wanted.parent.is_dir():
        raise ValueError(f"{wanted} must be the name of a file in a folder that exists")
    is_row_numbers = not any(table.index.names) and pd.api.types.is_integer_dtype(table.index)
    safe = pd.DataFrame(table).reset_index(drop=is_row_numbers, allow_duplicates=True)
    for j, (_, column) in enumerate(safe.items()):
        if kind_of(column) == "category":
            safe.isetitem(j, column.map(_defused))
    header = [_defused(str(name)) for name in safe]
    # The byte-order mark tells Excel that this is UTF-8.
    content = safe.to_csv(index=False, header=header).encode("utf-8-sig")
    for copy in count(1):
        free = wanted if copy == 1 else wanted.with_stem(f"{wanted.stem}-{copy}")
        if not free.exists():
            with suppress(FileExistsError):
                files.create(free, content)
                break
    return free
