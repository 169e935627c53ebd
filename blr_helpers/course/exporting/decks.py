"""Cut a notebook into slides, by the rules that the presenter's outline.js follows too."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import nbformat
from nbformat import NotebookNode

from ..ipynb.cells import has_tag
from .rendering import CellRenderer


@dataclass
class Slide:
    """HTML in steps: the first shows at once, and each later one on a key press."""

    steps: list[str] = field(default_factory=lambda: [""])
    notes: str = ""


def _on_slide(cell: NotebookNode, renderer: CellRenderer) -> str:
    """Render a cell. An exercise's output is its solution, which waits for a press of its own."""
    if not has_tag(cell, "exercise") or not cell.get("outputs"):
        return renderer.render(cell)
    stub = renderer.render(nbformat.from_dict({**cell, "outputs": []}))
    solution = renderer.render(nbformat.from_dict({**cell, "source": ""}))
    return (
        f'<div class="solved"><div class="stub">{stub}</div>'
        f'<div class="fragment">{solution}</div></div>'
    )


def slides_of(cells: Sequence[NotebookNode], renderer: CellRenderer) -> list[Slide]:
    slides = [Slide()]
    for cell in cells:
        kind = cell.metadata.get("slideshow", {}).get("slide_type")
        is_unseen = kind == "skip" or has_tag(cell, "setup")
        if is_unseen or cell.cell_type == "raw" or not cell.source.strip():
            continue
        if kind == "notes":
            slides[-1].notes += renderer.render(cell)
            continue
        # A heading that an instructor added without slide metadata starts a slide too.
        is_heading = cell.cell_type == "markdown" and cell.source.lstrip().startswith("#")
        has_begun = bool(slides[-1].steps[0])
        if has_begun and (kind in ("slide", "subslide") or (is_heading and not kind)):
            slides.append(Slide())
        elif has_begun and kind == "fragment":
            slides[-1].steps.append("")
        slides[-1].steps[-1] += _on_slide(cell, renderer)
    return slides
