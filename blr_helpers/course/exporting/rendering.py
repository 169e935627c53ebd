"""Turn one cell into HTML, through nbconvert."""

import base64
import mimetypes
import re
from collections.abc import Collection
from pathlib import Path
from urllib.parse import unquote

import nbformat
from bs4 import BeautifulSoup
from nbconvert import HTMLExporter
from nbformat import NotebookNode

from ..ipynb.cells import has_tag

TEMPLATES = Path(__file__).parent / "templates"
EXPLORER_CALL = re.compile(r"\s*explorers\.\w+\(.*\)\s*")


def embedded(address: str, folder: Path) -> str:
    """Return a picture in `folder` as a data address. Any other address stays as it is."""
    path = folder / unquote(address)
    kind = mimetypes.guess_type(path)[0] or ""
    if ":" in address or not kind.startswith("image/") or not path.is_file():
        return address
    return f"data:{kind};base64,{base64.b64encode(path.read_bytes()).decode()}"


class CellRenderer:
    """Renders cells of the notebooks in `folder`. Links among the `exported` ones still work."""

    def __init__(self, folder: Path, exported: Collection[str]) -> None:
        self._folder = folder
        self._exported = exported
        self._exporter = HTMLExporter(
            template_name="basic",
            template_file="cell.html.j2",
            extra_template_paths=[str(TEMPLATES)],
            exclude_anchor_links=True,
        )

    def render(self, cell: NotebookNode) -> str:
        only_draws = has_tag(cell, "figure") or bool(EXPLORER_CALL.fullmatch(cell.source))
        language = {"language_info": {"name": "python"}}
        notebook = nbformat.v4.new_notebook(cells=[cell], metadata=language)
        markup, _ = self._exporter.from_notebook_node(notebook, {"hide_source": only_draws})
        # Parsing closes any tag that a cell left open, which would swallow the cells after it.
        page = BeautifulSoup(markup, "html.parser")
        self._relink(page)
        # nbconvert's own embed_images closes each <details> early, which exposes the answers.
        for picture in page.select("img[src]:not([src*=':'])"):
            picture["src"] = embedded(str(picture["src"]), self._folder)
        return str(page).strip()

    def _relink(self, page: BeautifulSoup) -> None:
        for link in page.select("a[href]"):
            target, mark, anchor = str(link["href"]).partition("#")
            if unquote(target) in self._exported:
                link["href"] = f"{target.removesuffix('.ipynb')}.html{mark}{anchor}"
            elif target and ":" not in target:
                link.unwrap()
