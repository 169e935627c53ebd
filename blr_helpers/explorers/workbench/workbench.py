"""The Workbench: upload a table or name one, pick from menus, and save what comes out."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import pandas as pd
from matplotlib.figure import Figure

from ...analysis import describe, example_table, save_csv, show
from ...analysis.columns import checked_table, kind_of
from ...analysis.encoding import check_basis
from ...analysis.selecting import check_target, default_predictors, default_target
from ...analysis.showing import as_html
from ...data import check_name
from ...data.table import Source, fulfil
from ...plots.figure import Bundle, new_figure, picture_bundle, pixels
from ...plots.style import SCREEN_DPI, WIDTH_INCHES, course_style
from ..machinery.controls import button
from ..machinery.picture import Picture
from ..machinery.showing import Showable
from ..machinery.stills import with_footer
from ..scenes.scene import record
from .fit import WorkbenchFit
from .menus import Menus
from .reading_options import ReadingOptions, labelled
from .reproducing import analysis_code, reading_code
from .results import ALT, TABS, draw, partner, strongest
from .upload import Upload

_CODE_CAPTION = "The same in Python. Click it, copy it, and paste it into a cell:"
_CODE_STYLE = "font-family:monospace;background:#8080801a;padding:8px 12px;user-select:all"
_ERROR_STYLE = "border-left:4px solid #D55E00;background:#D55E001a;padding:8px 12px"


def _row(*children: widgets.Widget) -> widgets.Box:
    return widgets.Box(children, layout={"flex_flow": "row wrap", "align_items": "center"})


def _paragraph(text: str, style: str = "") -> str:
    return f'<div style="line-height:1.5;white-space:pre-wrap;{style}">{as_html(text)}</div>'


class Workbench(Showable):
    """The whole analysis of a table, driven by menus (chapter 10).

    Parameters
    ----------
    source : path, bytes or DataFrame, optional
        The table. By default it opens on an example, and takes an upload.
    target : column name, optional
        What to predict. By default, as for `analysis.analyse`.
    predictors : sequence of column names, optional
        What to predict it from. By default, as for `analysis.analyse`.
    basis : str
        A name from `analysis.BASES`, for the menu to open at.

    Attributes
    ----------
    table : DataFrame
        The table on show. After an error, this and the next two are None if it affects them.
    fit : result of `regress`
        The model on show.
    code : str
        The Python that reproduces the screen.

    Examples
    --------
    >>> bench = Workbench(blr.data.engel(), target="food")
    >>> list(bench.fit.weights().index)
    ['intercept', 'income']
    """

    def __init__(
        self,
        source: Source | pd.DataFrame | None = None,
        target: Any = None,
        predictors: Iterable[Any] | None = None,
        basis: str = "line",
    ) -> None:
        self.table: pd.DataFrame | None = None
        self.fit: WorkbenchFit | None = None
        self.code: str | None = None
        self._source = source
        self._name = _name_of(source)
        self._notes: list[str] = []
        self._reading = ""
        self._version: tuple[int, ...] | None = None
        self._problem = ""
        self._waiting = False
        super().__init__(self._build(source))
        with self._reporting():
            self._read(target, predictors, basis)

    def _build(self, source: Source | pd.DataFrame | None) -> widgets.Widget:
        self._upload = Upload(self._on_upload)
        self._path = widgets.Text(
            value=str(source) if isinstance(source, str | PathLike) else "",
            placeholder="or type its path and press Enter",
            continuous_update=False,
            layout={"width": "300px", "max_width": "99%"},
        )
        self._options = ReadingOptions(lambda: self._respond(self._read))
        self._menus = Menus(lambda: self._respond(self._on_menu))
        self._formula = widgets.Text(continuous_update=False, **labelled("formula"))
        self._formula.layout.width = "804px"
        self._along = widgets.Dropdown(**labelled("plot along"))
        self._message = widgets.HTML()
        self._picture = Picture(alt=ALT)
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
        self._code = widgets.HTML()
        whole = widgets.VBox(
            [
                _row(self._upload, self._path),
                self._options.widget,
                self._menus.widget,
                self._formula,
                self._along,
                self._message,
                self._picture,
                self._tabs,
                _row(*self._save_buttons, self._saved),
                self._code,
            ],
            layout={"max_width": f"{WIDTH_INCHES * SCREEN_DPI}px"},
        )
        whole.add_class("blr-workbench")
        for control, trait, action in (
            (self._path, "value", self._on_path),
            (self._formula, "value", self._refit),
            (self._along, "value", self._redraw),
            (self._picture, "narrow", self._redraw),
            (self._tabs, "selected_index", self._fill_tab),
        ):
            control.observe(lambda _, action=action: self._respond(action), trait)
        # Enter on an unchanged path changes no value, but the box still sends a message.
        self._path.on_msg(lambda *_: self._respond(self._on_enter))
        return whole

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

    def _on_upload(self, content: bytes, name: str) -> None:
        with self._reporting():
            self._path.value = ""
            self._open(content, name)

    def _on_path(self) -> None:
        # Windows' "Copy as path" puts quotes round it.
        path = self._path.value.strip().strip('"')
        if path:
            self._open(path, _name_of(path))

    def _on_enter(self) -> None:
        """Read the same file again if it has changed, and keep the choices that still apply."""
        if not isinstance(self._source, str | PathLike) or not self._path.value:
            return
        if self.table is None or _version_of(self._source) != self._version:
            self._read(keep_choices=True)

    def _open(self, source: Source, name: str) -> None:
        self._source = source
        self._name = name
        self._options.reset()
        self._read()

    def _read(
        self,
        target: Any = None,
        predictors: Any = None,
        basis: str | None = None,
        *,
        keep_choices: bool = False,
    ) -> None:
        kinds_before = None if self.table is None else _kinds(self.table)
        self.table = None
        table = self._load()
        self._tabs.children[-1].value = show(describe(table))._repr_html_()
        self.table = table
        if keep_choices and _kinds(table) == kinds_before and self._menus.target.options:
            self._menus.update(table)
            self._refit()
            return
        self._clear_choices()
        target = default_target(table) if target is None else target
        check_name(target, list(table))
        predictors = [predictors] if isinstance(predictors, str) else predictors
        if predictors is None:
            predictors = default_predictors(table, target, self._notes)
        predictors = [name for name in predictors if name != target]
        for name in predictors:
            check_name(name, list(table))
        if kind_of(table[target]) != "number":
            check_target(table, target)  # says why; other faults can be mended from the menus
        if basis is not None:
            check_basis(basis)
            self._menus.basis.value = basis
        self._menus.choose(table, target, predictors)
        self._on_menu()

    def _load(self) -> pd.DataFrame:
        self._message.value = _paragraph(f"Reading {self._name}…")
        request = self._options.request()
        self._notes = request.notes
        self._reading = reading_code(self._source, self._name, request)
        if self._source is None:
            return example_table()
        if isinstance(self._source, pd.DataFrame):
            return checked_table(self._source)
        self._version = _version_of(self._source)
        return fulfil(self._source, request)

    def _clear_choices(self) -> None:
        self._menus.clear()
        self._formula.value = ""
        self._along.options = ()

    def _on_menu(self) -> None:
        if self.table is not None and self._menus.target.options:
            self._menus.update(self.table)
            self._formula.value = self._menus.formula(self.table)
            self._refit()

    def _refit(self) -> None:
        if self.table is None:
            return
        self.fit = WorkbenchFit.of(self._formula.value, self.table, self._menus.basis.value)
        self._problem = ""
        along = self._along.value
        names = self.fit.predictors
        self._along.options = [(str(name), name) for name in names]
        self._along.value = along if along in names else strongest(self.fit)
        notes = [f"{self._name}: {self._summary()}", *self._notes, *self.fit.notes]
        basis = self._menus.basis.value
        if basis != "line" and f"{basis}(" not in self._formula.value:
            notes.append(f"The basis {basis!r} bends none of this formula's predictors.")
        self._message.value = _paragraph("\n".join(notes))
        self._reset_results()
        self._redraw()

    def _figure(self, narrow: bool) -> Figure:
        if self.fit is None:
            return new_figure(0.1)
        along = self._along.value
        return draw(self.fit, along, partner(self.fit, along), narrow)

    def _redraw(self) -> None:
        if self.fit:
            with course_style():
                scene = record(self._figure(self._picture.narrow))
            self._picture.show(scene)
            self._fill_tab()

    def _summary(self) -> str:
        """Return what the fit says of itself, less the formula, which has its own box."""
        return " ".join(repr(self.fit).splitlines()[-2:])

    def _fail(self, problem: str) -> None:
        # The last model's results go too, so that they cannot be taken for this one's.
        self.fit = None
        self._problem = f"{self._name}: {problem}"
        self._message.value = _paragraph(self._problem, _ERROR_STYLE)
        if self.table is None:
            self._tabs.children[-1].value = ""
            self._options.reveal()
            self._clear_choices()
        self._reset_results()

    def _reset_results(self) -> None:
        self._picture.layout.display = None if self.fit else "none"
        self._tabs.layout.display = "none" if self.table is None else None
        for page in (*self._tabs.children[:-1], self._saved, self._code):
            page.value = ""
        self.code = None
        for save in self._save_buttons:
            save.disabled = self.fit is None

    def _fill_tab(self) -> None:
        """Work out only the table on show: comparing models takes a while on a large file."""
        if not self.fit:
            return
        page = self._tabs.children[self._tabs.selected_index]
        tab = TABS.get(self._tabs.titles[self._tabs.selected_index])
        along = self._along.value
        shown = tab.code if tab else "analysis.describe(table)"
        by = partner(self.fit, along)
        self.code = analysis_code(self._reading, self.fit.formula, along, by, shown)
        self._code.value = _paragraph(_CODE_CAPTION) + _paragraph(self.code, _CODE_STYLE)
        if tab and not page.value:
            page.value = _paragraph("Working…")
            page.value = _paragraph(tab.caption) + show(tab.make(self.fit))._repr_html_()

    def _save(self, what: str) -> None:
        if self.fit:
            table = self.fit.weights() if what == "weights" else self.fit.predict()
            try:
                path = save_csv(table, f"{what}.csv")
            except OSError as error:
                self._saved.value = _paragraph(f"Could not save: {error}", _ERROR_STYLE)
            else:
                self._saved.value = _paragraph(f"Saved {path.name} beside this notebook.")

    def _still(self) -> Bundle:
        with course_style():
            picture = pixels(self._figure(narrow=False))
        caption = self._problem
        if self.fit:
            caption = f"{self._name}: {self.fit.formula}. {self._summary()}"
        footer = "Still picture. Run this cell to upload a table and choose from the menus."
        return picture_bundle(with_footer(picture, footer, caption), ALT)


def _kinds(table: pd.DataFrame) -> dict[Any, str]:
    return {name: kind_of(column) for name, column in table.items()}


def _version_of(source: Source) -> tuple[int, ...] | None:
    """Return something that changes whenever a file is saved or replaced."""
    if not isinstance(source, str | PathLike):
        return None
    try:
        status = Path(source).expanduser().stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size


def _name_of(source: Source | pd.DataFrame | None) -> str:
    if source is None:
        return "The diabetes example"
    return Path(source).name if isinstance(source, str | PathLike) else "The table"
