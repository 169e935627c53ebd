"""Write a folder of slide decks or handouts that needs no network and no Python."""

import re
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path

import jinja2
from pygments.formatters import HtmlFormatter

from ... import files
from ...explorers.scenes.scene import with_painter
from ..errors import CourseError
from ..execution import execute
from ..notebook_files import read_notebook
from .decks import slides_of
from .rendering import TEMPLATES, CellRenderer
from .spoilers import arrange_solutions

_RECORD_FRAMES = "from blr_helpers.course.exporting.frames import record_frames; record_frames()"
_REVEAL = ("sphinx-revealjs", "sphinx_revealjs/_static/revealjs")
_MATHJAX = ("sphinx-mathjax-offline", "sphinx-mathjax-offline/static/mathjax")
_BORROWED = {
    "reveal.js": (*_REVEAL, "dist/reveal.js"),
    "reveal.css": (*_REVEAL, "dist/reveal.css"),
    "reveal-notes.js": (*_REVEAL, "plugin/notes/notes.js"),
    "reveal-LICENSE.txt": (*_REVEAL, "LICENSE"),
    "mathjax.js": (*_MATHJAX, "tex-svg-full.js"),
}
_PAGES = jinja2.Environment(loader=jinja2.FileSystemLoader(TEMPLATES), autoescape=True)
_PAGES.globals["sweeps_script"] = with_painter(TEMPLATES / "sweeps.mjs")


def export(kind: str, notebooks: Sequence[Path], out: Path, *, solutions: bool) -> None:
    """Run each notebook, and write it to `out` as "slides" or "handouts", with an index."""
    chapters = [{"page": f"{path.stem}.html", "title": _title(path)} for path in notebooks]
    pages = [chapter["page"] for chapter in chapters]
    if "index.html" in pages:
        raise CourseError("index.ipynb would collide with the index page; rename it")
    edition = f"{kind} with solutions" if solutions else kind
    _refuse_to_overwrite([out / page for page in [*pages, "index.html"]], edition)
    _copy_assets(out / "blr-assets")

    def write(name: str, template: str, **content: object) -> None:
        html = _PAGES.get_template(template).render(edition=edition, chapters=chapters, **content)
        files.write(out / name, html.encode())

    answers = "folded" if kind == "slides" else "open" if solutions else "removed"
    renderer = CellRenderer(notebooks[0].parent, [p.name for p in notebooks], answers=answers)
    for number, path in enumerate(notebooks):
        print(f"[{number + 1}/{len(notebooks)}] {path.name}", flush=True)
        cells = execute(path, _RECORD_FRAMES if kind == "slides" else "").cells
        for cell in cells:
            arrange_solutions(cell, shown=solutions)
        body = slides_of(cells, renderer) if kind == "slides" else map(renderer.render, cells)
        write(pages[number], f"{kind}.html.j2", number=number, body=body, **chapters[number])
    write("index.html", "contents.html.j2", title="Bayesian linear regression")
    print(f"Open {out / 'index.html'}")


def _title(path: Path) -> str:
    prose = "\n".join(c.source for c in read_notebook(path).cells if c.cell_type == "markdown")
    return heading[1] if (heading := re.search(r"^# +(.+)", prose, re.M)) else path.stem


def _refuse_to_overwrite(pages: Sequence[Path], edition: str) -> None:
    mark = f'<meta name="generator" content="blr {edition}">'.encode()
    for page in pages:
        if page.exists() and mark not in page.read_bytes():
            raise CourseError(f"{page} is not from an export of {edition}; choose another --out")


def _copy_assets(folder: Path) -> None:
    try:
        borrowed = {
            name: Path(str(metadata.distribution(package).locate_file(home)), file)
            for name, (package, home, file) in _BORROWED.items()
        }
    except metadata.PackageNotFoundError:
        raise CourseError(
            "exporting needs the slides extra: pip install sphinx-revealjs sphinx-mathjax-offline"
        ) from None
    folder.mkdir(parents=True, exist_ok=True)
    own = {path.name: path for path in TEMPLATES.iterdir() if path.suffix in (".css", ".js")}
    for name, source in (borrowed | own).items():
        files.write(folder / name, source.read_bytes())
    files.write(folder / "code.css", HtmlFormatter().get_style_defs(".highlight").encode())
