"""A page before Sphinx has seen it. The site keeps these, so that a chapter can join it later."""

import gzip
import json
import re
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ...ipynb.notebook_files import PROBLEMS
from ..site import ASSETS, Site

_KEPT = f"{ASSETS}/pages"


@dataclass(frozen=True)
class Page:
    """`name` is the page's path without its ending, and `downloads` are paths in the site."""

    name: str
    title: str
    cells: list[Any]
    downloads: list[str]

    @property
    def is_set(self) -> bool:
        return self.name.startswith(f"{PROBLEMS}/")

    @property
    def question(self) -> str:
        """The line in bold that a chapter opens with, if it has one."""
        opening = self.cells[0]["source"] if self.cells else ""
        found = re.match(r"# .*\n+\*\*(.+)\*\*$", opening, re.M)
        return found[1] if found else ""

    def keep(self, draft: Path) -> None:
        path = draft / _KEPT / f"{self.name}.json.gz"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(gzip.compress(json.dumps(asdict(self), sort_keys=True).encode(), mtime=0))


def kept_pages(site: Site) -> dict[str, Page]:
    """Return the pages that a site has. One from the first release has no cells, and is kept."""
    pages = {}
    for path in sorted((site.folder / _KEPT).rglob("*.json.gz")):
        name = path.relative_to(site.folder / _KEPT).as_posix().removesuffix(".json.gz")
        if site.is_ours(f"{_KEPT}/{name}.json.gz") and (site.folder / f"{name}.html").exists():
            pages[name] = Page(**json.loads(gzip.decompress(path.read_bytes())))
    for file, title in site.titles().items():
        name = file.removesuffix(".html")
        if name != "search":
            pages.setdefault(name, Page(name, title, [], []))
    return pages
