"""Take the solutions out of a notebook that has been run, or put them in for instructors.

Each exercise is left as one cell, its stub. Any other cell that holds a solution, or part of one,
is left out, and so is any output that quotes one.
"""

import ast
import copy
import html
import re

import nbformat
from nbformat import NotebookNode

from ..ipynb.cells import code_cells, has_tag
from .folds import without_folds
from .quoting import SHORTEST_SECRET, holds, squeezed, statements, working
from .running import Run
from .stubs import course
from .tasks import Task, tasks_in

_VERDICT = re.compile(r'<div class="blr-(solution|passed|slip|wrong|error)"')


def _is_innocent(cell: NotebookNode, task: Task) -> bool:
    """Our lessons may well use the name or formula of one of our exercises."""
    return bool(task.ours) and (cell.get("id"), cell.source) in course().lesson


def _cells_of(task: Task, cells: list[NotebookNode]) -> list[NotebookNode]:
    return [
        cell
        for cell in cells
        if task.is_in(cell) or (not _is_innocent(cell, task) and task.seems_to_be_in(cell))
    ]


def _helper_cells(tasks: list[Task], cells: list[NotebookNode]) -> list[NotebookNode]:
    """Return the cells that define a solution's helper, unless the lesson has a use for it."""
    homes = [
        (name, cell)
        for task in tasks
        for name, source in task.helpers()
        for cell in cells
        if holds(cell.source, source) and not _is_innocent(cell, task)
    ]
    others = [cell for cell in cells if all(cell is not home for _, home in homes)]
    used = re.findall(r"\w+", "\n".join(cell.source for cell in code_cells(others)))
    return [cell for name, cell in homes if name not in used]


def _secret_lines(tasks: list[Task], cells: list[NotebookNode]) -> set[str]:
    lines = set()
    for task in tasks:
        solution = task.solution()
        attempts = [source for attempt in task.attempts() for source in attempt.values()]
        lines |= {line for source in [solution.detail, *attempts] for line in working(source)}
        lines.add(squeezed(solution.message))
    on_show = squeezed("".join(cell.source for cell in cells))
    return {line for line in lines if len(line) >= SHORTEST_SECRET and line not in on_show}


def _gives_away(output: NotebookNode, secrets: set[str]) -> bool:
    texts = [output.get("text", ""), *output.get("traceback", [])]
    texts += [text for kind, text in output.get("data", {}).items() if kind.startswith("text/")]
    text = re.sub(r"\x1b\[[\d;]*m", "", "".join(texts))
    plain = squeezed(text + html.unescape(re.sub(r"<[^>]*>", "", text)))
    return bool(_VERDICT.search(text)) or any(line in plain for line in secrets)


def _without_checks(code: str) -> str:
    lines = code.strip().split("\n")
    for statement in reversed(statements(code.strip())):
        is_simple = isinstance(statement, ast.Expr | ast.Assign)
        if is_simple and re.search(r"\bcheck\(", ast.unparse(statement)):
            del lines[statement.lineno - 1 : statement.end_lineno]
    return "\n".join(lines).rstrip()


def _imports(code: str) -> str:
    found = [line for line in statements(code) if isinstance(line, ast.Import | ast.ImportFrom)]
    return "\n".join(map(ast.unparse, found))


def _set_tasks(cell: NotebookNode, tasks: list[Task], *, solutions: bool, checks: bool) -> None:
    stubs = []
    for task in tasks:
        # An instructor's own exercise cannot be checked once its solution has gone.
        stubs.append(task.stub(cell) if checks and task.ours else _without_checks(task.stub(cell)))
    cell.source = "\n\n\n".join(dict.fromkeys(stubs))
    cell.metadata.tags = list(dict.fromkeys([*cell.metadata.get("tags", []), "exercise"]))
    boxes = [{"text/html": task.solution()._repr_html_()} for task in tasks if solutions]
    cell.outputs = [nbformat.v4.new_output("display_data", box) for box in boxes]


def _without(cells: list[NotebookNode], hidden: list[NotebookNode]) -> list[NotebookNode]:
    """Leave out the hidden cells, but for their imports, which later cells may need."""
    kept = []
    for cell in cells:
        if any(cell is each for each in hidden):
            if cell.cell_type != "code" or not _imports(cell.source):
                continue
            cell.source = _imports(cell.source)
            cell.outputs = []
        kept.append(cell)
    return kept


def arranged(run: Run, *, solutions: bool, checks: bool = False) -> NotebookNode:
    """Return a run's notebook with each exercise as a stub, in a cell tagged `exercise`.

    With `solutions`, a stub's output is its solution, and other cells stay as they are. `checks`
    keeps the line that checks each stub, for a notebook that is to be run.
    """
    notebook = copy.deepcopy(run.notebook)
    tasks = tasks_in(run)
    suspects = [cell for cell in notebook.cells if not has_tag(cell, "worked-example")]
    for cell in suspects:
        if cell.cell_type == "markdown" and not solutions:
            cell.source = without_folds(cell.source, "Solution")
    parts = [_cells_of(task, suspects) for task in tasks]
    places = [task.place_among(cells) for task, cells in zip(tasks, parts, strict=True)]
    hidden = [cell for cell in suspects if has_tag(cell, "solution")]
    hidden += [cell for cells in parts for cell in cells]
    for cell in suspects:
        set_here = [task for task, place in zip(tasks, places, strict=True) if place is cell]
        if set_here:
            _set_tasks(cell, set_here, solutions=solutions, checks=checks)
            hidden = [each for each in hidden if each is not cell]
    if solutions:
        return notebook

    cells = _without(notebook.cells, hidden)
    helpers = [cell for cell in _helper_cells(tasks, cells) if not has_tag(cell, "worked-example")]
    notebook.cells = _without(cells, helpers)
    secrets = _secret_lines(tasks, notebook.cells)
    revealing = {use.cell for use in run.uses if use.action == "reveal"}
    for cell in code_cells(suspects):
        outputs = [] if cell.source in revealing else cell.outputs
        cell.outputs = [output for output in outputs if not _gives_away(output, secrets)]
    return notebook


def say_what_was_hidden(run: Run, shown: NotebookNode) -> None:
    """Name the cells that `arranged` left out or cut down, since it may have been too careful."""
    kept = {cell.get("id"): cell.source for cell in shown.cells}
    numbers = []
    for number, cell in enumerate(run.notebook.cells, start=1):
        source = kept.get(cell.get("id"))
        if source != cell.source and source != _without_checks(cell.source):
            numbers.append(str(number))
    if numbers:
        noun = "cell" if len(numbers) == 1 else "cells"
        print(f"{run.path.name}: hid what may be a solution, in {noun} {', '.join(numbers)}")
