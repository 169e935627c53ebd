"""The files that a page needs for its explorers to work."""

import re
import shutil
from collections.abc import Iterable
from pathlib import Path

from ....explorers.scenes.bundling import bundled

MIME_TYPE = "application/blr-scenes+html"
PAGE = Path(__file__).parent / "page"

_SURFACE_STYLE = Path(__file__).parents[3] / "explorers/machinery/surface.css"
_DIGEST = re.compile(r'data-scenes="([0-9a-f]+)"')


def scene_files(store: Path, html: str) -> list[Path]:
    """Return the files in `store` that the figures in some HTML need."""
    return [store / f"{digest}.js" for digest in dict.fromkeys(_DIGEST.findall(html))]


def write_assets(store: Path, pages_html: Iterable[str], folder: Path) -> None:
    """Write explorers.js, explorers.css and these pages' scenes into `folder`."""
    (folder / "scenes").mkdir(parents=True, exist_ok=True)
    script = f'(() => {{\n"use strict";\n{bundled(PAGE / "explorers.js")}\n}})();\n'
    (folder / "explorers.js").write_bytes(script.encode())
    style = _SURFACE_STYLE.read_bytes() + (PAGE / "explorers.css").read_bytes()
    (folder / "explorers.css").write_bytes(style)
    for source in scene_files(store, "".join(pages_html)):
        shutil.copyfile(source, folder / "scenes" / source.name)
