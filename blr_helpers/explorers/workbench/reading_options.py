"""The Workbench's form for the arguments of `read_table`, each under the name that errors use."""

import ast
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import ipywidgets as widgets

from ...data.reading.request import Request

_AUTO = ("work it out", None)
_MENUS: dict[str, list[tuple[str, Any]]] = {
    "sep": [_AUTO, ("comma", ","), ("semicolon", ";"), ("tab", "\t"), ("|", "|"), ("spaces", " ")],
    "decimal": [_AUTO, ('"." as in 2.5', "."), ('"," as in 2,5', ",")],
    "dayfirst": [_AUTO, ("True: 31/12/2020", True), ("False: 12/31/2020", False)],
}
_BOXES = {
    "header_row": "a row number, or None",
    "encoding": "such as cp1251",
    "sheet": "a sheet's name",
    "missing": "such as -999; not measured",
    "categories": "column names, with ; between",
}


def labelled(label: str) -> dict[str, Any]:
    layout = {"width": "400px", "max_width": "99%"}
    return {"description": label, "style": {"description_width": "90px"}, "layout": layout}


class ReadingOptions:
    """A form, folded away until it is needed, that calls `on_change` when an entry changes."""

    def __init__(self, on_change: Callable[[], None]) -> None:
        self.entries = {
            name: widgets.Dropdown(options=options, **labelled(name))
            for name, options in _MENUS.items()
        } | {
            name: widgets.Text(placeholder=example, continuous_update=False, **labelled(name))
            for name, example in _BOXES.items()
        }
        for entry in self.entries.values():
            entry.observe(lambda _: on_change(), "value")
        form = widgets.Box(list(self.entries.values()), layout={"flex_flow": "row wrap"})
        self.widget = widgets.Accordion([form], titles=["How to read the file"])

    def reveal(self) -> None:
        self.widget.selected_index = 0

    def reset(self) -> None:
        """Forget the answers, which may be wrong for the next file."""
        self.widget.selected_index = None
        for name, entry in self.entries.items():
            if name in _MENUS:
                entry.index = 0
            else:
                entry.value = ""

    def request(self) -> Request:
        typed = {name: self.entries[name].value for name in _BOXES}
        row = _bare(typed["header_row"]) or "auto"
        header_row: Any = None if row.lower() == "none" else int(row) if row.isdecimal() else row
        return Request(
            **{name: self.entries[name].value for name in _MENUS},
            header_row=header_row,
            encoding=_bare(typed["encoding"]) or None,
            sheet=_bare(typed["sheet"]) or None,
            missing=_listed(typed["missing"]),
            categories=_listed(typed["categories"]),
        )


def _bare(text: str) -> str:
    """Accept a value copied from a message, with its quotes and brackets."""
    text = text.strip()
    for opening, closing in (("['", "']"), ('["', '"]'), ("'", "'"), ('"', '"')):
        if text.startswith(opening) and text.endswith(closing):
            return text[len(opening) : -len(closing)]
    return text


def _listed(text: str) -> tuple[str, ...]:
    """Accept values with ; between them, or a list copied from a message."""
    with suppress(ValueError, SyntaxError):
        pasted = ast.literal_eval(text.strip())
        if isinstance(pasted, list):
            return tuple(str(value) for value in pasted)
    return tuple(_bare(part) for part in text.split(";") if part.strip())
