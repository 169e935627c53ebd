"""The Workbench: upload a table or name one, pick from menus, and save what comes out."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import pandas as pd
from PIL import Image

from ...analysis import BASES, Analysis, describe, example_table, save_csv, show
from ...analysis.columns import kind_of
from ...analysis.fitting import fit_quietly
from ...analysis.selecting import default_predictors, default_target
from ...analysis.showing import as_html
from ...data.reading.messages import check_name
from ...data.table import Source, fulfil
from ...plots.figure import (
    Bundle,
    new_canvas,
    picture_bundle,
)
from ...plots.style import SCREEN_DPI, WIDTH_INCHES
from ..machinery.controls import button
from ..machinery.explorer import Picture, jpeg
from ..machinery.stage import with_footer
from .reading_options import ReadingOptions, labelled
from .results import ALT, TABS, draw

_UPLOAD_LIMIT = (
    "Uploads can be up to 250 MB under “blr lab”, or 10 MB in a Jupyter started another way. "
    "For a larger file, type the path."
)
_ERROR_STYLE = "border-left:4px solid #D55E00;background:#D55E001a;padding:8px 12px"


def _row(*children: widgets.Widget) -> widgets.Box:
    return widgets.Box(children, layout={"flex_flow": "row wrap", "align_items": "center"})


def _paragraph(text: str, style: str = "") -> str:
    return f'<div style="line-height:1.5;white-space:pre-wrap;{style}">{as_html(text)}</div>'


class Workbench:
    """The whole analysis of a table, driven by menus. `source` is a path or a DataFrame.

    `table` is the table on show and `fit` its current Analysis; either is None after an error.
    """

    def __init__(
        self,
        source: Source | pd.DataFrame | None = None,
        target: Any = None,
        predictors: Iterable[Any] | None = None,
        basis: str = "line",
    ) -> None:
        self.table: pd.DataFrame | None = None
        self.fit: Analysis | None = None
        self._source, self._name = source, _name_of(source)
        self._notes: list[str] = []
        self._frame: Image.Image | None = None
        self._problem, self._waiting = "", False
        self._build()
        with self._reporting():
            self._read(target, predictors, basis)

    def _build(self) -> None:
        self._upload = widgets.FileUpload(
            description="Upload", layout={"width": "auto", "padding": "0 14px"}
        )
        self._path = widgets.Text(
            placeholder="or type its path and press Enter",
            continuous_update=False,
            layout={"width": "300px", "max_width": "99%"},
        )
        self._options = ReadingOptions(lambda: self._respond(self._read))
        self._target = widgets.Dropdown(**labelled("target"))
        self._basis = widgets.Dropdown(options=BASES, **labelled("basis"))
        self._along = widgets.Dropdown(**labelled("plot along"))
        self._predictors = widgets.SelectMultiple(rows=6, **labelled("predictors"))
        self._message = widgets.HTML()
        self._picture = Picture(format="jpeg", tooltip=ALT, layout={"width": "100%"})
        pane = {"max_height": "300px", "overflow": "auto"}
        names = [*TABS, "Columns"]
        self._tabs = widgets.Tab([widgets.HTML(layout=pane) for _ in names], titles=names)
        for page in self._tabs.children:
            page.add_class("jp-RenderedHTMLCommon")
        self._saved = widgets.HTML()
        self._save_buttons = [
            button(f"Save {what} as CSV", lambda what=what: self._save(what))  # type: ignore[misc]
            for what in ("weights", "predictions")
        ]
        hint = widgets.Label("Ctrl-click (⌘ on a Mac) adds or removes a predictor.")
        hint.layout.margin = "2px 0 2px 40px"
        menus = _row(widgets.VBox([self._target, self._basis, self._along, hint]), self._predictors)
        self.widget = widgets.VBox(
            [
                _row(self._upload, self._path),
                widgets.HTML(_paragraph(_UPLOAD_LIMIT)),
                self._options.widget,
                menus,
                self._message,
                self._picture,
                self._tabs,
                _row(*self._save_buttons, self._saved),
            ],
            layout={"max_width": f"{WIDTH_INCHES * SCREEN_DPI}px"},
        )
        self.widget.add_class("blr-workbench")
        for control, trait, action in (
            (self._upload, "value", self._on_upload),
            (self._path, "value", self._on_path),
            (self._target, "value", self._on_target),
            (self._predictors, "value", self._refit),
            (self._basis, "value", self._refit),
            (self._along, "value", self._refit),
            (self._tabs, "selected_index", self._fill_tab),
        ):
            control.observe(lambda _, action=action: self._respond(action), trait)

    def _respond(self, action: Callable[[], None]) -> None:
        if not self._waiting:
            with self._reporting():
                action()

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        """Ignore the menus while they are set from code, and put any error on the page."""
        self._waiting = True
        try:
            yield
        except (ValueError, OSError) as error:
            self._fail(str(error))
        except Exception as error:
            self._fail(f"something went wrong. {type(error).__name__}: {error}")
            raise
        finally:
            self._waiting = False

    def _on_upload(self) -> None:
        if self._upload.value:
            file = self._upload.value[0]
            self._path.value = ""
            self._open(bytes(file["content"]), file["name"])

    def _on_path(self) -> None:
        # Windows' "Copy as path" puts quotes round it.
        if path := self._path.value.strip().strip('"'):
            self._upload.value = ()
            self._open(path, _name_of(path))

    def _open(self, source: Source, name: str) -> None:
        self._source, self._name = source, name
        self._options.reset()
        self._read()

    def _read(self, target: Any = None, predictors: Any = None, basis: str | None = None) -> None:
        self.table, self._notes = None, []
        self._target.options = self._predictors.options = self._along.options = ()
        self._message.value = _paragraph(f"Reading {self._name}…")
        if self._source is None or isinstance(self._source, pd.DataFrame):
            table = example_table() if self._source is None else self._source
        else:
            request = self._options.request()
            table, self._notes = fulfil(self._source, request), request.notes
        self._tabs.children[-1].value = show(describe(table))._repr_html_()
        self.table = table
        numbers = [name for name, column in table.items() if kind_of(column) == "number"]
        self._target.options = [(str(name), name) for name in numbers]
        target = default_target(table) if target is None else target
        predictors = [predictors] if isinstance(predictors, str) else predictors
        if predictors is None:
            predictors = default_predictors(table, target, self._notes)
        predictors = [name for name in predictors if name != target]
        for name in (target, *predictors):
            check_name(name, list(table))
        if target not in numbers or basis not in (None, *BASES):
            raise ValueError(f"the target must hold numbers, and basis be one of {list(BASES)}")
        self._target.value, self._basis.value = target, basis or self._basis.value
        self._offer_predictors(predictors)
        self._refit()

    def _on_target(self) -> None:
        self._offer_predictors(self._predictors.value)
        self._refit()

    def _offer_predictors(self, chosen: Iterable[Any]) -> None:
        columns = [] if self.table is None else self.table.columns
        others = [name for name in columns if name != self._target.value]
        self._predictors.options = [(str(name), name) for name in others]
        self._predictors.value = [name for name in chosen if name in others]

    def _refit(self) -> None:
        if self.table is None:
            return
        chosen, along = self._predictors.value, self._along.value
        self._along.options = [(str(name), name) for name in chosen]
        self._along.value = along if along in chosen else next(iter(chosen), None)
        self.fit = fit_quietly(self.table, self._target.value, chosen, self._basis.value)
        self._frame, self._problem = draw(self.fit, self._along.value), ""
        self._picture.value = jpeg(self._frame)
        summary = f"{self._name}: {' '.join(repr(self.fit).splitlines())}"
        self._message.value = _paragraph("\n".join([summary, *self._notes, *self.fit.notes]))
        self._reset_results()
        self._fill_tab()

    def _fail(self, problem: str) -> None:
        # The last model's results go too, so that they cannot be taken for this one's.
        self.fit, self._frame, self._problem = None, None, f"{self._name}: {problem}"
        self._message.value = _paragraph(self._problem, _ERROR_STYLE)
        if self.table is None:
            self._tabs.children[-1].value = ""
            self._options.reveal()
        self._reset_results()

    def _reset_results(self) -> None:
        self._picture.layout.display = None if self.fit else "none"
        self._tabs.layout.display = "none" if self.table is None else None
        for page in (*self._tabs.children[:-1], self._saved):
            page.value = ""
        for save in self._save_buttons:
            save.disabled = self.fit is None

    def _fill_tab(self) -> None:
        """Work out only the table on show: comparing models takes a while on a large file."""
        page = self._tabs.children[self._tabs.selected_index]
        if self.fit and not page.value:
            caption, make = TABS[self._tabs.titles[self._tabs.selected_index]]
            page.value = _paragraph("Working…")
            page.value = _paragraph(caption) + show(make(self.fit))._repr_html_()

    def _save(self, what: str) -> None:
        if self.fit:
            table = self.fit.weights() if what == "weights" else self.fit.predict()
            try:
                path = save_csv(table, f"{what}.csv")
            except OSError as error:
                self._saved.value = _paragraph(f"Could not save: {error}", _ERROR_STYLE)
            else:
                self._saved.value = _paragraph(f"Saved {path.name} beside this notebook.")

    def _repr_mimebundle_(self, **_: Any) -> Bundle:
        """Offer the live widget, and a still picture for wherever no kernel runs."""
        picture = self._frame or Image.new("RGB", new_canvas(0.1).get_width_height(), "white")
        caption = " ".join(repr(self.fit).splitlines()) if self.fit else self._problem
        footer = "Still picture. Run this cell to upload a table and choose from the menus."
        data, metadata = picture_bundle(with_footer(picture, footer, caption), ALT)
        return self.widget._repr_mimebundle_() | data, metadata


def _name_of(source: Source | pd.DataFrame | None) -> str:
    if source is None:
        return "The diabetes example"
    return "The table" if isinstance(source, pd.DataFrame | bytes) else Path(source).name
