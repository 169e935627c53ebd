"""Write a folder of decks, of handouts or of the book, that needs no network and no Python."""

import shutil
import tempfile
from pathlib import Path

import jinja2
from pygments.formatters import HtmlFormatter

from ...explorers.scenes.bundling import bundled
from ..errors import CourseError
from ..homework.problem_set import title_of
from .book.building import write_book
from .borrowing import mathjax, reveal
from .cache import scene_store
from .decks import slides_of
from .rendering import TEMPLATES, CellRenderer
from .running import run_all
from .scenes.assets import write_assets
from .site import ASSETS, Site
from .sources import refuse_names, sources_in
from .spoilers import arranged, say_what_was_hidden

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

    def write(page: str, template: str, **content: object) -> str:
        markup = _PAGES.get_template(template).render(content, edition=site.edition)
        (draft / page).write_bytes(markup.encode())
        return markup

    titles = site.titles()
    names = [f"{Path(page).stem}.ipynb" for page in titles] + [path.name for path in paths]
    renderer = CellRenderer(paths[0].parent, names)
    decks = []
    for run in run_all(paths, scenes=True):
        notebook = arranged(run, solutions=solutions)
        say_what_was_hidden(run, notebook)
        page = f"{run.path.stem}.html"
        titles[page] = title_of(notebook) or run.path.stem
        slides = slides_of(notebook.cells, renderer)
        decks.append(write(page, "slides.html.j2", title=titles[page], slides=slides))
    chapters = sorted(titles.items())
    write("index.html", "contents.html.j2", title="Bayesian linear regression", chapters=chapters)
    write_assets(scene_store(), decks, draft / ASSETS)


def _copy_assets(folder: Path) -> None:
    borrowed = {
        "reveal.js": reveal("dist/reveal.js"),
        "reveal.css": reveal("dist/reveal.css"),
        "reveal-notes.js": reveal("plugin/notes/notes.js"),
        "reveal-LICENSE.txt": reveal("LICENSE"),
        "mathjax.js": mathjax("tex-svg-full.js"),
    }
    own = {path.name: path for path in TEMPLATES.iterdir() if path.suffix in (".css", ".js")}
    folder.mkdir()
    for name, source in (borrowed | own).items():
        shutil.copyfile(source, folder / name)
    (folder / "slides.js").write_bytes(f"{{\n{bundled(TEMPLATES / 'slides.mjs')}\n}}".encode())
    (folder / "code.css").write_bytes(HtmlFormatter().get_style_defs(".highlight").encode())
