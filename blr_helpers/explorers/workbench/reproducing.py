"""Write the Python that reproduces what the Workbench shows."""

from inspect import signature
from typing import Any

import pandas as pd

from ...data.reading.request import Request
from ...data.table import Source, read_table
from .results import TITLES

_IMPORTS = """\
import blr_helpers as blr
from blr_helpers import analysis, plots
from blr_helpers.analysis import report
"""
_FIGURE = """\
with plots.figure("The fit and its checks.", rows=2, columns=2, height=5.4) as axes:
    report.effect(axes[0, 0], fit, {along})
    report.weights(axes[0, 1], fit)
    report.residuals(axes[1, 0], fit)
    report.replicates(axes[1, 1], fit)
    for ax, title in zip(axes.flat, {titles}):
        ax.set_title(title)"""


def reading_code(source: Source | pd.DataFrame | None, name: str, request: Request) -> str:
    """Return the line that gets the table. An upload is known only by its `name`."""
    if source is None:
        return "table = analysis.example_table()"
    if isinstance(source, pd.DataFrame):
        return "# `table` is the DataFrame that you gave to the Workbench."
    is_upload = isinstance(source, bytes)
    arguments = [repr(name if is_upload else str(source))]
    _, *options = signature(read_table).parameters.values()
    for option in options:
        value = getattr(request, option.name)
        if value != option.default:
            shown = list(value) if isinstance(value, tuple) else value
            arguments.append(f"{option.name}={shown!r}")
    line = f"table = blr.read_table({', '.join(arguments)})"
    return f"# First put the file beside this notebook.\n{line}" if is_upload else line


def analysis_code(reading: str, formula: str, along: Any, by: Any, tab: str) -> str:
    """Return a whole cell: the table, the fit, the picture and the table of the open tab."""
    arguments = repr(along) if by is None else f"{along!r}, by={by!r}"
    lines = [
        _IMPORTS,
        reading,
        f"fit = blr.regress({formula!r}, table)",
        _FIGURE.format(along=arguments, titles=list(TITLES)),
        f"analysis.show({tab})",
    ]
    return "\n".join(lines)
