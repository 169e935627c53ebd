"""Make a notebook ready for myst-nb: its pictures and explorers as HTML, its prose as Jupyter's."""

import re
from pathlib import Path
from urllib.parse import unquote

import nbformat
from nbformat import NotebookNode

from ...jupyter.stills import WIDGET_VIEW
from ..folds import with_tidy_folds, without_folds
from ..rendering import EXPLORER_CALL, embedded
from ..scenes.assets import MIME_TYPE as SCENES
from .pictures import Pictures
from .stacking import STACKED

_EMBEDDED = re.compile(r'src="data:image/png;base64,([^"]*)"')
_PICTURE_ADDRESS = re.compile(r"""(!\[[^\]]*\]\(|<img\b[^>]*\bsrc=["'])([^)"'\s]+)""")
_NEEDS_PYTHON = "The controls here need Python: open this chapter's notebook to use them."


def _embedded(address: str, cell: NotebookNode, folder: Path) -> str:
    attached = cell.get("attachments", {}).get(unquote(address).removeprefix("attachment:"))
    if attached:
        kind, encoded = next(iter(attached.items()))
        return f"data:{kind};base64,{''.join(encoded.split())}"
    return embedded(address, folder)


def _prose(cell: NotebookNode, folder: Path, *, answers: bool) -> NotebookNode:
    text = cell.source if answers else without_folds(cell.source, "Answer")
    text = _PICTURE_ADDRESS.sub(lambda found: found[1] + _embedded(found[2], cell, folder), text)
    return nbformat.v4.new_markdown_cell(with_tidy_folds(text))


def _figure(output: NotebookNode, kind: str, pictures: Pictures, *, live: bool) -> str:
    about = output.get("metadata", {}).get(kind, {})
    alt = about.get("alt") or output.data.get("text/plain", "")
    style = f' style="width: {int(about["width"])}px"' if "width" in about else ""
    image = pictures.image(output.data[kind], alt, style)
    if live and STACKED in about:
        narrow = pictures.attributes(about[STACKED], "srcset")
        source = f'<source media="screen and (max-width: 600px)" {narrow}>'
        return f'<figure class="blr-figure"><picture>{source}{image}</picture></figure>'
    # One of the course's own would be too small to read if it shrank to fit a phone.
    scrolls = " blr-scrolls" if "alt" in about else ""
    return f'<figure class="blr-figure{scrolls}">{image}</figure>'


def _as_html(output: NotebookNode, pictures: Pictures, *, live: bool) -> str | None:
    data = output.get("data", {})
    if live and SCENES in data:
        return _EMBEDDED.sub(
            lambda found: f'{pictures.attributes(found[1])} loading="lazy"', data[SCENES]
        )
    for kind in ("image/png", "image/jpeg"):
        if data.get(kind):
            return _figure(output, kind, pictures, live=live)
    if "image/svg+xml" in data:
        return f'<figure class="blr-figure">{data["image/svg+xml"]}</figure>'
    if WIDGET_VIEW in data:
        return f"<p><em>{_NEEDS_PYTHON}</em></p>"
    return None


def _output(output: NotebookNode, pictures: Pictures, *, live: bool) -> NotebookNode:
    if "data" not in output:
        return output
    page = _as_html(output, pictures, live=live)
    texts = {kind: text for kind, text in output.data.items() if kind.startswith("text/")}
    return nbformat.v4.new_output("display_data", {"text/html": page} if page else texts)


def _code(cell: NotebookNode, pictures: Pictures, *, live: bool) -> NotebookNode:
    tags = [tag for tag in cell.metadata.get("tags", []) if tag in ("exercise", "figure", "setup")]
    if EXPLORER_CALL.fullmatch(cell.source):
        tags = ["explorer"]
    outputs = [_output(output, pictures, live=live) for output in cell.outputs]
    return nbformat.v4.new_code_cell(cell.source, outputs=outputs, metadata={"tags": tags})


def prepared(
    notebook: NotebookNode, folder: Path, pictures: Pictures, *, live: bool, answers: bool
) -> list[NotebookNode]:
    """Return new cells that hold only what the page shows, and need no file in `folder`."""
    cells = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cells.append(_prose(cell, folder, answers=answers))
        elif cell.cell_type == "code" and (cell.source.strip() or cell.outputs):
            cells.append(_code(cell, pictures, live=live))
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"  # not a random one, so that the same page gives the same bytes
    return cells
