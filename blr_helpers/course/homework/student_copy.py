"""Make the students' copy of a problem set: no solution, hidden check, rubric or output."""

import ast
import re
import textwrap
from copy import deepcopy

import nbformat
from nbformat import NotebookNode

from .problem_set import ANSWER_MARK, HEADING, Cell, Part, ProblemSet, Role, parse

PLACEHOLDER = "*Double-click this cell, and write here. Put formulas between dollar signs.*"
_ANSWER_COMMENT = re.compile(rf"{ANSWER_MARK.pattern}.*(?:\n#.*)*", ANSWER_MARK.flags)
_LEFT_OUT = (Role.HIDDEN_CHECK, Role.RUBRIC, Role.SOLUTION)


def counted_points(points: float) -> str:
    return "1 point" if points == 1 else f"{points:g} points"


def _blank_function(function: ast.FunctionDef) -> list[str]:
    header = f"def {function.name}({ast.unparse(function.args)}):"
    docstring = ast.get_docstring(function)
    if not docstring:
        return [header, "    return ..."]
    closing = '\n"""' if "\n" in docstring else '"""'
    opening = 'r"""' if "\\" in docstring else '"""'
    return [header, textwrap.indent(f"{opening}{docstring}{closing}\nreturn ...", "    ")]


def _blank(statement: ast.stmt) -> list[str]:
    if isinstance(statement, ast.FunctionDef):
        return _blank_function(statement)
    if isinstance(statement, ast.Assign | ast.AnnAssign):
        target = statement.targets[0] if isinstance(statement, ast.Assign) else statement.target
        names = target.elts if isinstance(target, ast.Tuple) else [target]
        return [f"{name.id} = ..." for name in names if isinstance(name, ast.Name)]
    return []


def stub(code: str) -> str:
    """Return each '# Answer' comment of a cell, with a blank for the statement under it."""
    blocks = []
    for comment in _ANSWER_COMMENT.finditer(code):
        following = _ANSWER_COMMENT.split(code[comment.end() :])[0]
        blanks = [line for statement in parse(following).body[:1] for line in _blank(statement)]
        blocks.append("\n".join([comment[0], *blanks]))
    has_function = any("\ndef " in block for block in blocks)
    return ("\n\n\n" if has_function else "\n\n").join(blocks)


def _share(label: str, parts: list[Part]) -> str:
    shares = []
    for is_written, purpose in [(False, "code"), (True, "writing")]:
        points = sum(p.points for p in parts if p.label == label and p.is_written == is_written)
        if points:
            shares.append(f"{points:g} for {purpose}")
    return f"({label}) {' and '.join(shares)}"


def _with_points(text: str, parts: list[Part]) -> str:
    total = counted_points(sum(part.points for part in parts))
    labels = dict.fromkeys(part.label for part in parts)
    shares = "; ".join(_share(label, parts) for label in labels)
    return HEADING.sub(lambda heading: f"{heading[0]}\n\n*{total}: {shares}.*", text)


def _text(cell: Cell, source: ProblemSet) -> str:
    parts = [part for part in source.parts if part.cell.problem == cell.problem]
    text = cell.node.source
    match cell.role:
        case Role.ANSWER:
            return stub(text)
        case Role.IDENTIFIER:
            return re.sub(r"^identifier *=.*", 'identifier = ""', text, flags=re.M)
        case Role.WRITTEN_ANSWER:
            name = next(part.name for part in parts if part.cell is cell)
            return f"**Your answer to {name}.** {PLACEHOLDER}"
        case Role.TEXT:
            return _with_points(text, parts)
    return text


def _for_students(cell: Cell, source: ProblemSet) -> NotebookNode:
    # A new cell, so that only what is named here can reach a student.
    text = _text(cell, source)
    if cell.node.cell_type == "code":
        node = nbformat.v4.new_code_cell(text, id=cell.node.id)
    else:
        node = nbformat.v4.new_markdown_cell(text, id=cell.node.id)
    if cell.role is Role.TEXT and cell.node.get("attachments"):
        node.attachments = deepcopy(cell.node.attachments)
    if cell.role is Role.FIGURE:
        node.metadata = {"jupyter": {"source_hidden": True}, "tags": ["figure"]}
    return node


def student_copy(source: ProblemSet) -> NotebookNode:
    """Return the notebook that a student works in. Its cells keep the source's ids."""
    cells = [_for_students(cell, source) for cell in source.cells if cell.role not in _LEFT_OUT]
    metadata = {
        "kernelspec": {"display_name": "Python 3 (ipykernel)", "name": "python3"},
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    return nbformat.v4.new_notebook(cells=cells, metadata=nbformat.from_dict(metadata))
