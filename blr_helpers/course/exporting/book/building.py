"""Write the book, or the handouts: gather the pages, run Sphinx on them, and finish its work."""

import inspect
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path

import jinja2
import nbformat
from nbformat import NotebookNode

from ...errors import CourseError
from ...homework.problem_set import title_of
from ...homework.student_copy import PLACEHOLDER, student_copy
from ...notebook_files import PROBLEMS, encode
from ..borrowing import installed
from ..cache import scene_store
from ..running import Run, run_all
from ..scenes.assets import write_assets
from ..site import ASSETS, Site
from ..sources import Sources, source_of_set
from ..spoilers import arranged
from .cells import prepared
from .downloads import chapter_files, set_files
from .finishing import THEME, Book, finished
from .pages import Page, kept_pages
from .pictures import Pictures
from .reference import MODULES, reference_pages

_HERE = Path(__file__).parent
_LIBRARIES = ("myst-nb", "sphinx-book-theme", "sphinx-copybutton", "sphinx-mathjax-offline")
_FRONT_EXPLORER = "from blr_helpers import explorers\nexplorers.place_points()"
_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(_HERE / "templates"), autoescape=True, trim_blocks=True
)


class _Gatherer:
    """Makes pages, and writes into `draft` the pictures and downloads that go with them."""

    def __init__(self, draft: Path, *, live: bool, solutions: bool) -> None:
        self._draft = draft
        self._live = live
        self._solutions = solutions
        self.pictures = Pictures(compact=live)

    def chapter(self, run: Run) -> Page:
        notebook = arranged(run, solutions=self._solutions)
        downloads = chapter_files(run) if self._live else {}
        return self._page(run.path.stem, notebook, run.path.parent, downloads)

    def problem_set(self, path: Path) -> Page | None:
        source = source_of_set(path)
        if not source:
            print(f"Left out {path.name}, which is neither a set's source nor one of the course's")
            return None
        blank = student_copy(source)
        for cell in blank.cells:
            cell.source = cell.source.replace(PLACEHOLDER, "*Write it in the notebook.*")
        downloads = set_files(source) if self._live else {}
        return self._page(f"{PROBLEMS}/{path.stem}", blank, source.path.parent, downloads)

    def _page(
        self, name: str, notebook: NotebookNode, folder: Path, files: dict[str, bytes]
    ) -> Page:
        title = title_of(notebook)
        if not title:
            title = Path(name).name
            notebook.cells.insert(0, nbformat.v4.new_markdown_cell(f"# {title}"))
        for path, content in files.items():
            _write(self._draft / path, content)
        answers = self._live or self._solutions
        cells = prepared(notebook, folder, self.pictures, live=self._live, answers=answers)
        return Page(name, title, cells, list(files))


def _write(path: Path, content: str | bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode(errors="replace"))


def _front_explorer(scratch: Path, pictures: Pictures) -> str:
    path = scratch / "the front page"
    cell = nbformat.v4.new_code_cell(_FRONT_EXPLORER)
    _write(path, encode(nbformat.v4.new_notebook(cells=[cell])))
    (run,) = run_all([path], scenes=True)
    (shown,) = prepared(run.notebook, scratch, pictures, live=True, answers=True)
    return shown.outputs[-1].data["text/html"]


def _write_sources(folder: Path, pages: list[Page], explorer: str, *, solutions: bool) -> None:
    """Write what Sphinx reads. Handouts have no `explorer` on their front page."""
    language = {"language_info": {"name": "python", "pygments_lexer": "ipython3"}}
    for page in pages:
        cells = page.cells or [nbformat.v4.new_markdown_cell(f"# {page.title}")]
        notebook = {"cells": cells, "metadata": language, "nbformat": 4, "nbformat_minor": 5}
        _write(folder / f"{page.name}.ipynb", json.dumps(notebook))
    chapters = [page for page in pages if not page.is_set]
    sets = [page for page in pages if page.is_set]
    front = _TEMPLATES.get_template("index.md.j2").render(
        chapters=chapters, sets=sets, explorer=explorer, live=bool(explorer), solutions=solutions
    )
    _write(folder / "index.md", front)
    if sets:
        contents = _TEMPLATES.get_template("problems.md.j2").render(sets=sets)
        _write(folder / PROBLEMS / "index.md", contents)
    if explorer:
        docs = {alias: inspect.getdoc(import_module(name)) or "" for alias, name in MODULES.items()}
        summaries = {alias: text.partition("\n")[0] for alias, text in docs.items()}
        contents = _TEMPLATES.get_template("reference.md.j2").render(modules=summaries)
        _write(folder / "reference/index.md", contents)
        for alias, text in reference_pages().items():
            _write(folder / f"reference/{alias}.rst", text)


def _run_sphinx(source: Path, built: Path, edition: str) -> None:
    # In a process of its own, since Sphinx changes logging and docutils for good.
    options = ["--quiet", "--no-color", "-c", str(_HERE / "sphinx"), "-A", f"edition={edition}"]
    result = subprocess.run(
        [sys.executable, "-m", "sphinx", *options, source, built],
        capture_output=True,
        env=os.environ | {"PYTHONUTF8": "1"},
        encoding="utf-8",
        errors="replace",
    )
    remarks = result.stderr.replace(f"{source}{os.sep}", "").strip()
    if result.returncode:
        raise CourseError(f"Sphinx could not lay out the pages:\n{remarks}")
    if remarks:
        print(remarks, file=sys.stderr)


def _copy_theme(static: Path, draft: Path, markup: str) -> None:
    """Copy those of the theme's files that the pages ask for, and those that these do in turn."""
    waiting = [static / name for name in set(re.findall(rf'{THEME}/([^"?]+)', markup))]
    while waiting:
        path = Path(os.path.normpath(waiting.pop()))
        target = draft / THEME / path.relative_to(static)
        if path.is_file() and not target.exists() and "fa-brands" not in path.name:
            content = re.sub(rb"/[*/]# sourceMappingURL=.*", b"", path.read_bytes())
            _write(target, content)
            waiting.append(path.with_name(f"{path.name}.LICENSE.txt"))
            named = re.findall(rb"""(?:url\(|@import *)["']?([\w./-]+)["')?]""", content)
            waiting += [path.parent / name.decode() for name in named if path.suffix == ".css"]


def _copy_assets(folder: Path) -> None:
    shutil.copytree(_HERE / "static", folder / "book", copy_function=shutil.copyfile)
    mathjax = installed("sphinx-mathjax-offline", "sphinx-mathjax-offline/static/mathjax")
    for path in [mathjax / "tex-chtml-full.js", *mathjax.glob("output/chtml/fonts/woff-v2/*")]:
        _write(folder / "mathjax" / path.relative_to(mathjax), path.read_bytes())


def _finish(built: Path, draft: Path, pages: dict[str, Page], *, live: bool) -> None:
    """Write the finished pages, the search's text and the theme."""
    paths = [path for path in sorted(built.rglob("*.html")) if "_static" not in path.parts]
    files = [path.relative_to(built).as_posix() for path in paths]
    book = Book(pages, files, live)
    markups = []
    sections = []
    for file in files:
        name = file.removesuffix(".html")
        if name not in pages or pages[name].cells:
            markup, found = finished((built / file).read_text(encoding="utf-8"), name, book)
            _write(draft / file, markup)
            markups.append(markup)
            sections += found
    listing = json.dumps(sections, ensure_ascii=False, separators=(",", ":"))
    _write(draft / ASSETS / "book/sections.js", f"globalThis.SECTIONS = {listing};\n")
    _copy_theme(built / "_static", draft, "".join(markups))


def write_book(sources: Sources, site: Site, draft: Path, *, live: bool, solutions: bool) -> None:
    """Write into `draft` a book of these sources and of the site's other pages.

    Handouts are not `live`: they have stills for explorers, and no reference or downloads.
    """
    for library in _LIBRARIES:
        installed(library)
    _copy_assets(draft / ASSETS)
    gatherer = _Gatherer(draft, live=live, solutions=solutions)
    # The sets come first, so that a faulty one is reported before minutes have been spent.
    new = [gatherer.problem_set(path) for path in sources.sets]
    new += [gatherer.chapter(run) for run in run_all(sources.chapters, scenes=live)]
    pages = kept_pages(site) | {page.name: page for page in new if page}
    pages = dict(sorted(pages.items()))
    for page in pages.values():
        if page.cells:
            page.keep(draft)

    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder).resolve()
        explorer = _front_explorer(scratch, gatherer.pictures) if live else ""
        print(f"Laying out {len(pages)} pages", flush=True)
        gatherer.pictures.write(draft, site.folder)
        _write_sources(scratch / "source", list(pages.values()), explorer, solutions=solutions)
        _run_sphinx(scratch / "source", scratch / "built", site.edition)
        _finish(scratch / "built", draft, pages, live=live)
    if live:
        outputs = [
            out for page in new if page for cell in page.cells for out in cell.get("outputs", [])
        ]
        shown = [output.get("data", {}).get("text/html", "") for output in outputs]
        write_assets(scene_store(), [explorer, *shown], draft / ASSETS)
