"""The shape that every problem set keeps. nbval runs its solutions against its checks."""

import ast
import re

import nbformat
import pytest

from blr_helpers.course.homework.problem_set import Role, parse, read_set
from blr_helpers.course.homework.student_copy import student_copy
from tests.chapters import SETS

pytestmark = pytest.mark.parametrize("path", SETS, ids=lambda path: path.stem)


def test_it_is_an_evenings_work_to_the_syllabus(path):
    source = read_set(path)
    assert 6 <= len(source.problems) <= 10
    assert len(source.written) >= 4
    assert len(source.with_role(Role.CHECK)) >= 4
    assert len(source.with_role(Role.IDENTIFIER)) == 1
    assert source.title.startswith(f"Problem set {int(path.name[:2])}: ")
    prose = "\n".join(cell.node.source for cell in source.with_role(Role.TEXT))
    assert len(re.findall(r"^## Problem .*\(hard\)$", prose, re.M)) == 1
    assert "We estimate" in prose
    assert f"](../{path.name})" in prose


def test_its_stored_run_passed_every_open_check(path):
    source = read_set(path)
    code = [cell for cell in source.notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    for cell in source.with_role(Role.CHECK):
        verdicts = [output.data["text/plain"][0] for output in cell.node.outputs]
        assert verdicts == ["✓"] * cell.node.source.count("with check(")
    assert path.stat().st_size < 400_000


def test_the_students_copy_has_no_line_of_a_solution_check_or_rubric(path):
    source = read_set(path)
    blank = student_copy(source)
    nbformat.validate(blank)
    assert not any(cell.get("outputs") for cell in blank.cells)
    shown = "\n".join(cell.source for cell in blank.cells)
    for cell in source.with_role(Role.WRITTEN_ANSWER, Role.RUBRIC, Role.SOLUTION):
        assert cell.node.source.strip()[-60:] not in shown
    assert "Hidden check" not in shown
    answers = {cell.node.id for cell in source.with_role(Role.ANSWER)}
    for statement in [s for c in blank.cells if c.id in answers for s in parse(c.source).body]:
        if isinstance(statement, ast.FunctionDef):
            assert ast.get_docstring(statement)
            assert [ast.unparse(line) for line in statement.body[1:]] == ["return ..."]
        else:
            assert statement.value.value is ...


def test_its_links_and_formulas_work_on_github(path):
    for cell in read_set(path).notebook.cells:
        if cell.cell_type == "markdown":
            assert cell.source.count("$") % 2 == 0, cell.source
            assert not re.search(r"\\(newcommand|def|operatorname)\b|\\[(\[]\s", cell.source)
            for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", cell.source):
                assert (path.parent / target).exists()
