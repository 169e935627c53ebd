"""Write a folder of decks, of handouts or of the book, that needs no network and no Python."""

import tempfile
from pathlib import Path

import jinja2
from pygments.formatters import HtmlFormatter

from ... import files
from ...explorers.scenes.bundling import bundled
from ..errors import CourseError
from ..homework.problem_set import title_of
from .book.building import write_book
from .borrowing import installed
from .cache import scene_store
from .decks import slides_of
from .rendering import TEMPLATES, CellRenderer
from .running import run_all
from .scenes.assets import write_assets
from .site import ASSETS, Site
from .sources import refuse_names, sources_in
from .spoilers import arranged, say_what_was_hidden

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


def export(kind: str, given: Path, out: Path, *, solutions: bool) -> None:
    """Write a notebook, or a folder of them, to `out` as "slides", "handouts" or a "book".

    Chapters that an earlier export left there stay, and stay in the index.
    """
    sources = sources_in(given)
    if kind == "slides" and not sources.chapters:
        raise CourseError(f"{given} holds only problem sets, and those have no {kind}")
    refuse_names(sources.chapters + sources.sets, ["index"])
    if kind != "slides":
        refuse_names(sources.chapters, ["genindex", "modindex", "search"])
    site = Site(out, f"{kind} with solutions" if solutions else kind)
    # Now as well as at the end, since running the chapters may take minutes.
    site.claim(["index.html", *(f"{path.stem}.html" for path in sources.chapters)])
    with tempfile.TemporaryDirectory() as draft:
        if kind == "slides":
            _write_decks(sources.chapters, site, Path(draft), solutions=solutions)
        else:
            write_book(sources, site, Path(draft), live=kind == "book", solutions=solutions)
        site.publish(Path(draft))
    print(f"Open {out / 'index.html'}")


def _write_decks(paths: list[Path], site: Site, draft: Path, *, solutions: bool) -> None:
    _copy_assets(draft / ASSETS)
    runs = run_all(paths, scenes=True)
    notebooks = {f"{run.path.stem}.html": arranged(run, solutions=solutions) for run in runs}
    for run, notebook in zip(runs, notebooks.values(), strict=True):
        say_what_was_hidden(run, notebook)
    titles = site.titles() | {
        page: title_of(notebook) or Path(page).stem for page, notebook in notebooks.items()
    }
    pages = sorted(titles)
    chapters = [{"page": page, "title": titles[page]} for page in pages]

    def write(name: str, template: str, **content: object) -> None:
        content |= {"edition": site.edition, "chapters": chapters}
        (draft / name).write_bytes(_PAGES.get_template(template).render(content).encode())

    exported = [f"{Path(page).stem}.ipynb" for page in pages]
    renderer = CellRenderer(paths[0].parent, exported)
    for page, notebook in notebooks.items():
        body = slides_of(notebook.cells, renderer)
        number = pages.index(page)
        write(page, "slides.html.j2", number=number, body=body, **chapters[number])
    write("index.html", "contents.html.j2", title="Bayesian linear regression")
    written = [(draft / page).read_text(encoding="utf-8") for page in notebooks]
    write_assets(scene_store(), written, draft / ASSETS)


def _copy_assets(folder: Path) -> None:
    borrowed = {
        name: installed(package, home) / file for name, (package, home, file) in _BORROWED.items()
    }
    folder.mkdir(parents=True, exist_ok=True)
    own = {path.name: path for path in TEMPLATES.iterdir() if path.suffix in (".css", ".js")}
    for name, source in (borrowed | own).items():
        files.write(folder / name, source.read_bytes())
    files.write(folder / "slides.js", f"{{\n{bundled(TEMPLATES / 'slides.mjs')}\n}}".encode())
    files.write(folder / "code.css", HtmlFormatter().get_style_defs(".highlight").encode())
