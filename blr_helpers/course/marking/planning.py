"""Turn a submission into a list of steps: its statements, with the set's checks between them.

A step is one statement, not one cell, so that an error or an endless loop costs nothing else.
"""

import ast
import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from nbformat import NotebookNode

from ..homework.problem_set import Cell, ProblemSet, Role, parse
from ..homework.student_copy import stub
from .matching import Placed
from .worker import Step

# A blank line, followed by one that is not indented.
_PARAGRAPH_BREAK = re.compile(r"\n\s*\n(?=\S)")
_UNPARSABLE = (SyntaxError, ValueError, RecursionError, MemoryError)


@dataclass
class Plan:
    """What to run, for whom. `answers` are the names that the checks take from the student."""

    identifier: str = ""
    answers: list[str] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def _statements(cell: Placed, remarks: list[str]) -> list[ast.stmt]:
    """Return a cell's statements. A syntax error spoils only the paragraph that it is in."""
    try:
        return parse(cell.node.source).body
    except _UNPARSABLE as error:
        remarks.append(f"Cell {cell.number} has a syntax error: {getattr(error, 'msg', error)}.")
    statements = []
    for paragraph in _PARAGRAPH_BREAK.split(cell.node.source):
        try:
            statements += parse(paragraph).body
        except _UNPARSABLE:
            continue
    return statements


def _typed_identifier(statement: ast.stmt) -> str | None:
    match statement:
        case ast.Assign([ast.Name("identifier")], ast.Constant(str() | int() as typed)):
            return str(typed).strip()
    return None


def _names_bound(statements: Iterable[ast.stmt]) -> list[str]:
    names = []
    for statement in statements:
        match statement:
            case ast.FunctionDef(name=name) | ast.Assign(targets=[ast.Name(name)]):
                names.append(name)
    return names


def _blanks(source: ProblemSet) -> list[ast.stmt]:
    stubs = [stub(cell.node.source) for cell in source.with_role(Role.ANSWER)]
    return [statement for code in stubs for statement in parse(code).body]


def _needless(source: ProblemSet) -> set[str]:
    """Return the statements that are not worth running, if a student has left them as they were."""
    shown = source.with_role(Role.CHECK, Role.FIGURE)
    statements = [statement for cell in shown for statement in parse(cell.node.source).body]
    blocks = [statement for statement in statements if isinstance(statement, ast.With)]
    # Without its blanks, a second copy of a cell cannot wipe out the answer in the first.
    return {ast.dump(statement) for statement in blocks + _blanks(source)}


def _code(cell: Cell) -> str:
    return ast.unparse(parse(cell.node.source))


def _check_steps(source: ProblemSet, problems: Iterable[int]) -> list[Step]:
    return [
        Step("check", _code(part.cell), problem, f"The check of {part.name}", index)
        for problem in problems
        for index, part in enumerate(source.checks)
        if part.cell.problem == problem
    ]


def _add_own_code(plan: Plan, cell: Placed, needless: set[str]) -> None:
    role = cell.original.role if cell.original else None
    if role is Role.GIVEN and cell.node.source.strip() != cell.given_text.strip():
        plan.remarks.append(f"Cell {cell.number}, which was given, has been changed.")
    if role is Role.HIDDEN_CHECK and cell.node.source == cell.given_text:
        return
    where = f"Cell {cell.number}"
    for statement in _statements(cell, plan.remarks):
        typed = _typed_identifier(statement)
        if typed is not None:
            plan.identifier = typed or plan.identifier
        elif ast.dump(statement) not in needless:
            plan.steps.append(Step("own", ast.unparse(statement), cell.problem, where))
    plan.steps.append(Step("figures", "", cell.problem, where))


def _remarks_on_cells(cells: list[Placed], blank: NotebookNode, answers: list[str]) -> list[str]:
    present = {cell.original.node.id for cell in cells if cell.original}
    missing = sum(cell.id not in present for cell in blank.cells if cell.cell_type == "code")
    remarks = [f"Code cells of the set that were not found: {missing}."] if missing else []
    first_with: dict[str, int] = {}
    for cell in cells:
        if cell.node.cell_type == "code" and cell.node.source.strip():
            answered = set(_names_bound(_statements(cell, []))) & set(answers)
            keys = [cell.node.source, *answered]
            first = min(first_with.setdefault(key, cell.number) for key in keys)
            if first != cell.number:
                remarks.append(f"Cell {cell.number} repeats all or part of cell {first}.")
    return remarks


def make_plan(cells: list[Placed], source: ProblemSet, blank: NotebookNode) -> Plan:
    """Plan a run from top to bottom, with each problem checked where it ends."""
    answers = _names_bound(_blanks(source))
    plan = Plan(answers=answers, remarks=_remarks_on_cells(cells, blank, answers))
    givens = source.with_role(Role.GIVEN)
    # The checks get their own data first, which the student's code then has no way to disturb.
    for given in givens:
        plan.steps.append(Step("given", _code(given), given.problem, "A given cell of the set"))

    present = [cell.original for cell in cells]
    deleted = [given for given in givens if given not in present]
    last_cell_of = {cell.problem: cell for cell in cells}
    needless = _needless(source)
    recognised = any(cell.problem for cell in cells)
    for cell in cells:
        while deleted and (deleted[0].problem <= cell.problem or not recognised):
            given = deleted.pop(0)
            plan.steps.append(Step("own", _code(given), given.problem, "A given cell, put back,"))
        if cell.node.cell_type == "code":
            _add_own_code(plan, cell, needless)
        if last_cell_of[cell.problem] is cell:
            plan.steps += _check_steps(source, [cell.problem])
    # Whatever had no answer at its own place may have been answered further down.
    plan.steps += _check_steps(source, source.problems)
    return plan


def has_answers(plan: Plan) -> bool:
    """Tell whether the student's code defines any of the names that the set asks for."""
    own = [step.code for step in plan.steps if step.kind == "own"]
    bound = {name for code in own for name in _names_bound(ast.parse(code).body)}
    return not bound.isdisjoint(plan.answers)
