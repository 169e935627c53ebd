"""Write the book, or the handouts: gather the pages, and all that goes with them."""

import tempfile
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from ...homework.problem_set import title_of
from ...homework.student_copy import PLACEHOLDER, student_copy
from ...ipynb.cells import shown_as
from ...ipynb.notebook_files import PROBLEMS, encode
from ..cache import scene_store
from ..running import Run, run_all
from ..scenes.assets import write_assets
from ..site import ASSETS, Site
from ..sources import Sources, source_of_set
from ..spoilers import arranged, say_what_was_hidden
from .cells import prepared
from .downloads import chapter_files, set_files
from .layout import copy_assets, lay_out, write_if_new
from .pages import Page, kept_pages
from .pictures import Pictures

_FRONT_EXPLORER = "from blr_helpers import explorers\nexplorers.place_points()"


class _Gatherer:
    """Makes pages, and writes into `draft` the pictures and downloads that go with them."""

    def __init__(self, draft: Path, *, live: bool, solutions: bool) -> None:
        self._draft = draft
        self._live = live
        self._solutions = solutions
        self.pictures = Pictures(compact=live)

    def chapter(self, run: Run) -> Page:
        notebook = arranged(run, solutions=self._solutions)
        say_what_was_hidden(run, notebook)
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
            write_if_new(self._draft / path, content)
        answers = self._live or self._solutions
        cells = prepared(notebook, folder, self.pictures, live=self._live, answers=answers)
        return Page(name, title, cells, list(files))


def _front_explorer(pictures: Pictures) -> str:
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(_FRONT_EXPLORER)])
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "the front page")
        path.write_bytes(encode(notebook))
        (run,) = run_all([path], scenes=True)
    cells = prepared(run.notebook, path.parent, pictures, live=True, answers=True)
    return shown_as("text/html", cells)


def write_book(sources: Sources, site: Site, draft: Path, *, live: bool, solutions: bool) -> None:
    """Write into `draft` a book of these sources and of the site's other pages.

    Handouts are not `live`: they have stills for explorers, and no reference or downloads.
    """
    copy_assets(draft / ASSETS)
    gatherer = _Gatherer(draft, live=live, solutions=solutions)
    # The sets come first, so that a faulty one is reported before minutes have been spent.
    new = [gatherer.problem_set(path) for path in sources.sets]
    new += [gatherer.chapter(run) for run in run_all(sources.chapters, scenes=live)]
    pages = kept_pages(site) | {page.name: page for page in new if page}
    pages = dict(sorted(pages.items()))
    for page in pages.values():
        if page.cells:
            page.keep(draft)

    explorer = _front_explorer(gatherer.pictures) if live else ""
    print("Laying out the pages", flush=True)
    gatherer.pictures.write(draft, site.folder)
    lay_out(pages, explorer, site, draft, solutions=solutions)
    if live:
        shown = [shown_as("text/html", page.cells) for page in new if page]
        write_assets(scene_store(), [explorer, *shown], draft / ASSETS)
