"""The notebooks that a reader downloads: copies like those of `blr init`, less their outputs."""

import json

from nbformat import NotebookNode

from ...copies.editions import current_edition
from ...homework.problem_set import ProblemSet, data_files
from ...homework.student_copy import student_copy
from ...ipynb.notebook_files import COURSE, PROBLEMS
from ..running import Run
from ..site import ASSETS
from ..spoilers import arranged

FOLDER = f"{ASSETS}/notebooks"
# Anything else may hold what was on the instructor's screen, as the state of widgets does.
_KEPT_METADATA = ("blr_origin", "kernelspec", "language_info")
_KEPT_CELL_METADATA = ("jupyter", "slideshow", "tags")


def _only(metadata: NotebookNode, keys: tuple[str, ...]) -> NotebookNode:
    return NotebookNode({key: metadata[key] for key in keys if key in metadata})


def _packed(notebook: NotebookNode) -> bytes:
    """Return a notebook's file without the indentation, which is a quarter of it."""
    return json.dumps(notebook, separators=(",", ":")).encode()


def chapter_files(run: Run) -> dict[str, bytes]:
    """Return a chapter's download, by its path in the site. It never has solutions."""
    notebook = arranged(run, solutions=False, checks=True)
    notebook.metadata = _only(notebook.metadata, _KEPT_METADATA)
    for cell in notebook.cells:
        cell.metadata = _only(cell.metadata, _KEPT_CELL_METADATA)
        if cell.cell_type == "code":
            cell.outputs = []
    # A copy records its origin already.
    if run.path.resolve().parent == COURSE.resolve():
        current_edition(run.path).origin.stamp(notebook)
    return {f"{FOLDER}/{run.path.name}": _packed(notebook)}


def set_files(source: ProblemSet) -> dict[str, bytes]:
    """Return the students' copy of a set, and then its data files, by their paths in the site."""
    path = source.path
    blank = student_copy(source)
    if path.parent.name == PROBLEMS:
        current_edition(path).origin.stamp(blank)
    contents = {path.name: _packed(blank)}
    contents |= {
        file.name: file.read_bytes() for file in sorted(data_files(source)) if file != path
    }
    return {f"{FOLDER}/{PROBLEMS}/{name}": content for name, content in contents.items()}
