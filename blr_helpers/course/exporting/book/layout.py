"""Lay the pages out with Sphinx, and finish them. A page that has not changed is not done again."""

import inspect
import json
import os
import re
import shutil
import subprocess
import sys
from importlib import import_module, metadata
from pathlib import Path

import jinja2
import nbformat
from nbconvert.filters import markdown2html_mistune

from ...errors import CourseError
from ...ipynb.notebook_files import PROBLEMS
from ..borrowing import installed, mathjax
from ..cache import workshop
from ..site import ASSETS, Site
from .finishing import THEME, Book, finished
from .pages import Page
from .reference import MODULES, reference_pages

_HERE = Path(__file__).parent
_LIBRARIES = ("myst-nb", "myst-parser", "sphinx", "sphinx-book-theme", "sphinx-copybutton")
_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(_HERE / "templates"), autoescape=True, trim_blocks=True
)


def _inline(markdown: str) -> str:
    """Return one line of Markdown as HTML, since Sphinx reads none between HTML tags."""
    return markdown2html_mistune(markdown).strip().removeprefix("<p>").removesuffix("</p>")


def write_if_new(path: Path, content: str | bytes) -> None:
    """Write a file of a draft. Sphinx goes by dates, so one that is the same is left alone."""
    content = content if isinstance(content, bytes) else content.encode(errors="replace")
    if not path.exists() or path.read_bytes() != content:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


def copy_assets(folder: Path) -> None:
    """Copy the scripts and styles, or say which library is missing."""
    for library in _LIBRARIES:
        installed(library)
    shutil.copytree(_HERE / "static", folder / "book", copy_function=shutil.copyfile)
    for path in [mathjax("tex-chtml-full.js"), *mathjax("output/chtml/fonts/woff-v2").iterdir()]:
        write_if_new(folder / "mathjax" / path.relative_to(mathjax()), path.read_bytes())


def _write_sources(folder: Path, pages: list[Page], explorer: str, *, solutions: bool) -> None:
    """Write what Sphinx reads. Handouts have no `explorer` on their front page."""
    language = {"language_info": {"name": "python", "pygments_lexer": "ipython3"}}
    for page in pages:
        cells = page.cells or [nbformat.v4.new_markdown_cell(f"# {page.title}", id="title")]
        notebook = {"cells": cells, "metadata": language, "nbformat": 4, "nbformat_minor": 5}
        write_if_new(folder / f"{page.name}.ipynb", json.dumps(notebook))
    chapters = [page for page in pages if not page.is_set]
    sets = [page for page in pages if page.is_set]
    front = _TEMPLATES.get_template("index.md.j2").render(
        chapters=chapters, sets=sets, explorer=explorer, solutions=solutions, inline=_inline
    )
    write_if_new(folder / "index.md", front)
    if sets:
        contents = _TEMPLATES.get_template("problems.md.j2").render(sets=sets)
        write_if_new(folder / PROBLEMS / "index.md", contents)
    if explorer:
        docs = {alias: inspect.getdoc(import_module(name)) or "" for alias, name in MODULES.items()}
        summaries = {alias: text.partition("\n")[0] for alias, text in docs.items()}
        contents = _TEMPLATES.get_template("reference.md.j2").render(modules=summaries)
        write_if_new(folder / "reference/index.md", contents)
        for alias, text in reference_pages().items():
            write_if_new(folder / f"reference/{alias}.rst", text)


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
            write_if_new(target, content)
            waiting.append(path.with_name(f"{path.name}.LICENSE.txt"))
            named = re.findall(rb"""(?:url\(|@import *)["']?([\w./-]+)["')?]""", content)
            waiting += [path.parent / name.decode() for name in named if path.suffix == ".css"]


def _finished(work: Path, name: str, book: Book) -> tuple[str, list[list[str]]]:
    built = work / "built" / f"{name}.html"
    kept = work / "done" / f"{name}.json"
    markup = built.read_text(encoding="utf-8")
    earlier = json.loads(kept.read_bytes()) if kept.exists() else {}
    if earlier.get("built") != markup:
        earlier = {"built": markup, "finished": finished(markup, name, book)}
        write_if_new(kept, json.dumps(earlier))
    return earlier["finished"]


def _finish(work: Path, draft: Path, pages: dict[str, Page], *, live: bool) -> None:
    """Write the finished pages, the search's text and the theme."""
    built = work / "built"
    files = [path.relative_to(built).as_posix() for path in sorted(built.rglob("*.html"))]
    files = [file for file in files if not file.startswith("_static/")]
    book = Book(pages, files, live)
    markups = []
    sections = []
    for file in files:
        name = file.removesuffix(".html")
        if name not in pages or pages[name].cells:
            markup, found = _finished(work, name, book)
            write_if_new(draft / file, markup)
            markups.append(markup)
            sections += found
    listing = json.dumps(sections, ensure_ascii=False, separators=(",", ":"))
    write_if_new(draft / ASSETS / "book/sections.js", f"globalThis.SECTIONS = {listing};\n")
    _copy_theme(built / "_static", draft, "".join(markups))


def lay_out(
    pages: dict[str, Page], explorer: str, site: Site, draft: Path, *, solutions: bool
) -> None:
    """Write the pages into `draft`. The front page has the HTML `explorer`, but for handouts."""
    # Every page has every title at its side, and Sphinx would not notice that one had changed.
    contents = [[page.name, page.title, page.downloads] for page in pages.values()]
    versions = [metadata.version(library) for library in _LIBRARIES]
    with workshop(site.folder, [site.edition, contents, versions]) as work:
        _write_sources(work / "source", list(pages.values()), explorer, solutions=solutions)
        _run_sphinx(work / "source", work / "built", site.edition)
        _finish(work, draft, pages, live=bool(explorer))
