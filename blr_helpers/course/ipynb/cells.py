"""Questions that are often asked of a notebook's cells."""

from collections.abc import Iterable

from nbformat import NotebookNode


def has_tag(cell: NotebookNode, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])


def code_cells(cells: Iterable[NotebookNode]) -> list[NotebookNode]:
    return [cell for cell in cells if cell.cell_type == "code"]


def shown_as(mime_type: str, cells: Iterable[NotebookNode]) -> str:
    """Return, joined, all that these cells' outputs hold of one type."""
    outputs = [output for cell in code_cells(cells) for output in cell.outputs]
    return "".join(output.get("data", {}).get(mime_type, "") for output in outputs)
