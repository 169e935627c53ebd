"""Take solutions out of a notebook for students, or put them in for instructors."""

import functools
import re

import nbformat
from nbformat import NotebookNode

from ... import exercises
from ..notebook_files import COURSE, notebooks_in, read_notebook

_CHECK = re.compile(r"\s*^exercises\.check\((\w+)\)\s*\Z", re.M)


def _is_feedback(output: NotebookNode, status: str) -> bool:
    return output.get("data", {}).get("text/html", "").startswith(f'<div class="blr-{status}"')


@functools.cache
def _stubs() -> dict[str, str]:
    cells = [cell for path in notebooks_in(COURSE) for cell in read_notebook(path).cells]
    tagged = [cell for cell in cells if "exercise" in cell.metadata.get("tags", [])]
    return {found[1]: cell.source for cell in tagged if (found := _CHECK.search(cell.source))}


def arrange_solutions(cell: NotebookNode, *, shown: bool) -> None:
    """Leave an exercise as a bare question, or follow it with its worked solution."""
    if cell.cell_type != "code":
        return
    if not shown and "worked-example" not in cell.metadata.get("tags", []):
        cell.outputs = [output for output in cell.outputs if not _is_feedback(output, "solution")]
    if not (found := _CHECK.search(cell.source)) or (name := found[1]) not in _stubs():
        return
    if "worked-example" in cell.metadata.get("tags", []):
        return
    # An instructor's copy may hold their own attempt.
    if not shown and not any(_is_feedback(output, "untouched") for output in cell.outputs):
        # In a checkout the course's own notebook is the edited one, so no stub is left to restore.
        signature = exercises.solution(name).detail.partition("\n")[0]
        stub = _stubs()[name]
        cell.source = f"{signature}\n    return ..." if stub == cell.source else stub
    cell.source = _CHECK.sub("", cell.source)
    solution = {"text/html": exercises.solution(name)._repr_html_()}
    cell.outputs = [nbformat.v4.new_output("display_data", solution)] if shown else []
