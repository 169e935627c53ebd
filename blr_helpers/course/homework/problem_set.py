"""Read a problem set's source. Each cell says what it is by its first words."""

import ast
import re
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path

from IPython.core.inputtransformer2 import TransformerManager
from nbformat import NotebookNode

from ..errors import CourseError
from ..ipynb.notebook_files import read_notebook

ANSWER_MARK = re.compile(r"^# *Answer\b", re.I | re.M)
HEADING = re.compile(r"^## +Problem +(\d+)\b.*", re.M)
_POINTS = r"(\d+(?:\.\d+)?) points?"
_CHECK_HEADER = re.compile(rf"# *Hidden check \((\w+)\), {_POINTS}: *(.+)", re.I)
_RUBRIC_ITEM = re.compile(rf"^[-*] +{_POINTS}:", re.M)
_LABEL = re.compile(r"\*\*[\w ]+ \((\w+)\)[.:]?\*\*[.:]?\s*")


class Role(Enum):
    """What a cell is for. docs/homework.md has a table of these."""

    TEXT = auto()
    IDENTIFIER = auto()
    GIVEN = auto()
    FIGURE = auto()
    ANSWER = auto()
    CHECK = auto()
    HIDDEN_CHECK = auto()
    WRITTEN_ANSWER = auto()
    RUBRIC = auto()
    SOLUTION = auto()


_CODE_OPENINGS = {
    "identifier": Role.IDENTIFIER,
    "given": Role.GIVEN,
    "figure": Role.FIGURE,
    "check": Role.CHECK,
    "hidden check": Role.HIDDEN_CHECK,
}
_TEXT_OPENINGS = {
    "written answer": Role.WRITTEN_ANSWER,
    "rubric": Role.RUBRIC,
    "solution": Role.SOLUTION,
}


@dataclass(frozen=True)
class Cell:
    """A cell of the source, its role, and its problem's number, which is 0 before the first."""

    node: NotebookNode
    role: Role
    problem: int


@dataclass(frozen=True)
class Part:
    """Something that earns points. `cell` is its hidden check, or its written answer."""

    cell: Cell
    label: str
    points: float
    description: str  # what the check is of, or the rubric

    @property
    def name(self) -> str:
        return f"{self.cell.problem}({self.label})"

    @property
    def is_written(self) -> bool:
        return self.cell.role is Role.WRITTEN_ANSWER


@dataclass(frozen=True)
class ProblemSet:
    """A source notebook, understood."""

    path: Path
    notebook: NotebookNode
    cells: tuple[Cell, ...]
    parts: tuple[Part, ...]

    @property
    def title(self) -> str:
        return title_of(self.notebook) or self.path.stem

    @property
    def problems(self) -> range:
        return range(1, self.cells[-1].problem + 1)

    @property
    def checks(self) -> list[Part]:
        return [part for part in self.parts if not part.is_written]

    @property
    def written(self) -> list[Part]:
        return [part for part in self.parts if part.is_written]

    def with_role(self, *roles: Role) -> list[Cell]:
        return [cell for cell in self.cells if cell.role in roles]


def title_of(notebook: NotebookNode) -> str:
    """Return a notebook's first top-level heading, or ""."""
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    heading = re.search(r"^# +(.+)", prose, re.M)
    return heading[1] if heading else ""


def parse(code: str) -> ast.Module:
    """Parse a code cell, in which IPython's magics become calls."""
    return ast.parse(TransformerManager().transform_cell(code))


def data_files(source: ProblemSet) -> list[Path]:
    """Return the files beside a set that its given cells name."""
    trees = [parse(cell.node.source) for cell in source.with_role(Role.GIVEN)]
    nodes = [node for tree in trees for node in ast.walk(tree)]
    named = {node.value for node in nodes if isinstance(node, ast.Constant)}
    return [path for path in source.path.parent.iterdir() if path.name in named and path.is_file()]


def without_label(text: str) -> str:
    """Return a written answer or a rubric without its opening words."""
    return _LABEL.sub("", text.strip(), count=1)


def _role(node: NotebookNode) -> Role:
    opening = node.source.lstrip("#* \n").casefold()
    if node.cell_type != "code":
        # A plain sentence may well start with one of these words, as in "Solution A is blue".
        ending = r"\b" if node.source.lstrip().startswith(("*", "#")) else r" *[(.:\n]"
        for words, role in _TEXT_OPENINGS.items():
            if re.match(words + ending, opening):
                return role
        return Role.TEXT
    # This comes first, so that a solution stays hidden whatever else its cell claims to be.
    if ANSWER_MARK.search(node.source):
        return Role.ANSWER
    for words, role in _CODE_OPENINGS.items():
        if node.source.lstrip().startswith("#") and re.match(rf"{words}\b", opening):
            return role
    raise ValueError(
        "a code cell must hold an '# Answer' comment, or start with '# Identifier', '# Given', "
        "'# Figure', '# Check' or '# Hidden check'"
    )


def _label(cell: Cell) -> str:
    found = _LABEL.match(cell.node.source.strip())
    if not found:
        raise ValueError("it must start like '**Written answer (a).**' or '**Rubric (a).**'")
    return found[1]


def _part(cell: Cell, previous: Cell | None) -> Part | None:
    """Return the part that this cell completes, if it does."""
    follows_writing = previous is not None and previous.role is Role.WRITTEN_ANSWER
    if follows_writing != (cell.role is Role.RUBRIC):
        raise ValueError("each '**Written answer (a).**' must be followed by its '**Rubric (a).**'")
    if previous and follows_writing:
        points = sum(map(float, _RUBRIC_ITEM.findall(cell.node.source)))
        if not points:
            raise ValueError("a rubric lists its points, in lines like '- 2 points: for what'")
        if _label(cell) != _label(previous):
            raise ValueError(f"this rubric follows the written answer ({_label(previous)})")
        return Part(previous, _label(cell), points, without_label(cell.node.source))
    if cell.role is Role.HIDDEN_CHECK:
        header = _CHECK_HEADER.match(cell.node.source.strip())
        if not header:
            raise ValueError("its first line must be like '# Hidden check (a), 2 points: of what'")
        return Part(cell, header[1], float(header[2]), header[3])
    return None


def _next_cell(node: NotebookNode, problem: int) -> Cell:
    if node.cell_type == "code":
        parse(node.source)
    for heading in HEADING.finditer(node.source if node.cell_type == "markdown" else ""):
        problem += 1
        if int(heading[1]) != problem or heading.start():
            raise ValueError(f"the next heading must be '## Problem {problem}', at a cell's top")
    return Cell(node, _role(node), problem)


def _check_whole(found: ProblemSet) -> None:
    if not found.parts:
        raise ValueError("it has no hidden check and no rubric, so it is not a set's source")
    if found.cells[-1].role is Role.WRITTEN_ANSWER:
        raise ValueError("its last written answer has no rubric")
    if found.parts[0].cell.problem == 0:
        raise ValueError("points are given before the heading '## Problem 1'")
    for problem in found.problems:
        if not any(part.cell.problem == problem for part in found.parts):
            raise ValueError(f"problem {problem} has no hidden check and no rubric")
    names = [part.name for part in found.written]
    for name in names:
        if names.count(name) > 1:
            raise ValueError(f"two written answers are both {name}")


def read_set(path: Path) -> ProblemSet:
    """Read a set's source. Anything unclear is refused, since a guess could leak a solution."""
    notebook = read_notebook(path)
    cells: list[Cell] = []
    parts = []
    for position, node in enumerate(notebook.cells, start=1):
        if not node.source.strip():
            continue
        previous = cells[-1] if cells else None
        try:
            cells.append(_next_cell(node, previous.problem if previous else 0))
            part = _part(cells[-1], previous)
        except (ValueError, SyntaxError) as error:
            opening = node.source.strip().partition("\n")[0][:40]
            raise CourseError(f"{path.name}, cell {position} ({opening}): {error}") from None
        if part:
            parts.append(part)
    found = ProblemSet(path, notebook, tuple(cells), tuple(parts))
    try:
        _check_whole(found)
    except ValueError as error:
        raise CourseError(f"{path.name}: {error}") from None
    return found
