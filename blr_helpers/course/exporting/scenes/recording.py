"""Runs in the kernel during an export: each explorer shows as a figure that needs no kernel."""

import base64
import hashlib
import inspect
import json
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import jinja2
from IPython.core.getipython import get_ipython

from .... import files
from ....explorers.machinery.explorer import Explorer
from ....explorers.machinery.showing import Showable
from ....explorers.machinery.stage import Stage
from ....plots.figure import Bundle, picture_bundle
from ...jupyter.stills import WIDGET_VIEW
from . import filming, planning
from .assets import MIME_TYPE, PAGE
from .positions import Axis, axes_of

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(PAGE), autoescape=True, trim_blocks=True, lstrip_blocks=True
)

_times_shown: Counter[str] = Counter()


def start(store: str) -> None:
    """From now on, give each explorer and widget in this kernel HTML that needs no kernel."""
    shell: Any = get_ipython()
    formatter = shell.display_formatter.mimebundle_formatter
    formatter.for_type(Explorer, lambda explorer: _explorer_output(explorer, Path(store)))
    formatter.for_type(Showable, _still_output)
    formatter.for_type(widgets.Widget, lambda _: {MIME_TYPE: _render("still.html.j2")})


def _render(template: str, **content: Any) -> str:
    return _TEMPLATES.get_template(template).render(**content)


def _still(showable: Showable) -> Bundle:
    data, metadata = showable._repr_mimebundle_()
    del data[WIDGET_VIEW]
    return data, {kind: about for kind, about in metadata.items() if kind in data}


def _still_output(showable: Showable) -> Bundle:
    data, metadata = _still(showable)
    html = _render("still.html.j2", png=data["image/png"], **metadata["image/png"])
    return data | {MIME_TYPE: html}, metadata


def _explorer_output(explorer: Explorer, store: Path) -> Bundle:
    data, metadata = _still(explorer)
    return data | {MIME_TYPE: figure_html(explorer, store)}, metadata


def _source(explorer: Explorer) -> str:
    """Return the drawing function's module or, if a notebook defined it, the cells so far."""
    module = inspect.getmodule(explorer.draw)
    if module and getattr(module, "__file__", "").endswith(".py"):
        return inspect.getsource(module)
    shell: Any = get_ipython()
    # The first two are a blank and the preamble.
    return "\n".join(shell.history_manager.input_hist_raw[2:]) if shell else ""


def _digest(explorer: Explorer, axes: list[Axis]) -> str:
    # The sample stands for all that the drawing function reaches: data, libraries and styles.
    digest = hashlib.sha256(filming.sample(explorer, axes))
    usual_plan = planning.plan(axes, filming.most_scenes(axes))
    digest.update(json.dumps([_source(explorer), usual_plan]).encode())
    return digest.hexdigest()[:20]


def figure_html(explorer: Explorer, store: Path) -> str:
    """Return an explorer's figure, and record its scenes unless `store` has them already."""
    axes = axes_of(explorer)
    digest = _digest(explorer, axes)
    path = store / f"{digest}.js"
    if not path.exists():
        packed = base64.b64encode(filming.record(explorer, axes)).decode()
        store.mkdir(parents=True, exist_ok=True)
        # A page that is opened from a disk may load a script, but may not fetch a file.
        script = f'document.currentScript.scenes = "{packed}";\n'
        # Another chapter may have just recorded the same explorer.
        with suppress(FileExistsError):
            files.create(path, script.encode())

    picture, caption = explorer.frame()
    stage = Stage(explorer.draw, explorer.panels, explorer.height)
    stacked, _ = stage.scene(explorer.values, narrow=True)
    _times_shown[digest] += 1
    return _render(
        "figure.html.j2",
        id=f"explorer-{digest[:8]}-{_times_shown[digest]}",
        digest=digest,
        explorer=explorer,
        axes={axis.name: axis for axis in axes},
        opening=json.dumps(explorer.values, default=lambda number: number.tolist()),
        takes_clicks=filming.is_computed_in_page(explorer),
        png=picture_bundle(picture, explorer.alt)[0]["image/png"],
        caption=caption,
        wide=picture.size,
        narrow=stacked.size,
    )
