"""Cut a notebook into slides."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from nbformat import NotebookNode

from .rendering import CellRenderer


@dataclass
class Slide:
    """HTML in steps: the first shows at once, and each later one on a key press."""

    steps: list[str] = field(default_factory=lambda: [""])
    notes: str = ""


def slides_of(cells: Sequence[NotebookNode], renderer: CellRenderer) -> list[Slide]:
    slides: list[Slide] = []
    for cell in cells:
        kind = cell.metadata.get("slideshow", {}).get("slide_type")
        if kind == "skip" or "setup" in cell.metadata.get("tags", []):
            continue
        # A heading that an instructor added without slide metadata starts a slide too.
        new_heading = not kind and cell.cell_type == "markdown" and cell.source.startswith("#")
        if kind in ("slide", "subslide") or new_heading or not slides:
            slides.append(Slide())
        if kind == "notes":
            slides[-1].notes += renderer.render(cell)
        elif kind == "fragment":
            slides[-1].steps.append(renderer.render(cell))
        else:
            slides[-1].steps[-1] += renderer.render(cell)
    return slides
