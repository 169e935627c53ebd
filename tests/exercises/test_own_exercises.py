"""An exercise that an instructor defines in a notebook, by the steps in the reference."""

import doctest

import nbformat
import pytest

from blr_helpers import exercises
from blr_helpers.course.ipynb.execution import execute
from blr_helpers.exercises import checker
from tests.chapters import ROOT
from tests.exercises.typing_in import run_cell

DEFINITION = """
exercise = exercises.Exercise(
    solution=NAME, cases=lambda: [{"x": 2.0}, {"x": 3.0}], hint="Hint", explanation="Why"
)
"""


@pytest.fixture(autouse=True)
def forgotten_afterwards():
    before = dict(checker.DEFINED)
    yield
    checker.DEFINED.clear()
    checker.DEFINED.update(before)


def define(source, name="mine"):
    cell = source + DEFINITION.replace("NAME", name)
    return run_cell(cell, {"exercises": exercises})["exercise"]


def test_the_references_steps_work_in_a_kernel(tmp_path):
    section = (ROOT / "docs/reference.md").read_text("utf-8").partition("## `exercises`")[2]
    steps = doctest.DocTestParser().get_examples(section.partition("\n## ")[0])
    cells = [nbformat.v4.new_code_cell(step.source) for step in steps]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "mine.ipynb")
    outputs = [cell.outputs for cell in execute(tmp_path / "mine.ipynb").cells]
    shown = [output.data["text/plain"] for each in outputs for output in each]
    assert len(shown) == 3
    assert shown == [step.want.strip() for step in steps if step.want]


@pytest.mark.parametrize(
    ("source", "shown"),
    [
        ("def mine(x): return 2 * x", "def mine(x):\n    return 2 * x"),
        (
            "def mine(x: float, k: int = 2):\n    return k * x",
            "def mine(x, k=2):\n    return k * x",
        ),
        (
            "def mine(\n    x,\n) -> float:\n    # Double it.\n    return 2 * x",
            "def mine(x):\n    # Double it.\n    return 2 * x",
        ),
    ],
)
def test_a_solution_is_shown_however_it_is_laid_out(source, shown):
    assert define(source).show_solution().detail == exercises.solution("mine").detail == shown


def test_running_the_cell_again_replaces_it():
    define("def mine(x): return x")
    second = define("def mine(x): return -x")
    assert exercises.check(second.solution)


def test_a_name_of_the_courses_stays_the_courses():
    with pytest.warns(UserWarning, match="another name"):
        clash = define("def grid_mean(x): return x", "grid_mean")
    assert "candidate" in exercises.hint("grid_mean").message
    assert clash.check(lambda x: x)


def test_checking_leaves_the_students_function_in_place():
    names = define("def mine(x): return x").solution.__globals__
    theirs = run_cell("def mine(x): return 5", names)["mine"]
    assert not exercises.check(theirs)
    assert names["mine"] is theirs
