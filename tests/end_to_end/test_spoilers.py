"""However an instructor has solved or defined an exercise, students get only its stub."""

import json
import shutil

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from blr_helpers import exercises
from blr_helpers.course.exporting import stubs
from blr_helpers.course.exporting.running import run_all
from blr_helpers.course.exporting.spoilers import arranged
from blr_helpers.course.ipynb.notebook_files import read_notebook
from tests.chapters import NOTEBOOKS, cells, git

SET_UP = "import inspect\nimport numpy as np\nfrom blr_helpers import exercises"
STUB = cells(NOTEBOOKS[2], tag="exercise")[0]
WORKED = exercises.solution("posterior_covariance")
SOLVED = """def posterior_covariance(Phi, alpha, beta):
    SECRET = alpha * np.eye(Phi.shape[1]) + beta * Phi.T @ Phi
    return np.linalg.inv(SECRET)
"""
CHECK = "exercises.check(posterior_covariance)"
OWN = "def variance(beta):\n    SECRET = beta**-1\n    return SECRET\n"
DEFINITION = """exercise = exercises.Exercise(
    solution={},
    cases=lambda: [{{"beta": 0.5}}, {{"beta": 4}}],
    hint="Think.",
    explanation="The SECRET is to invert it.",
)
"""
OWN_STUB = 'def variance(beta):\n    """Mine."""\n    return ...\n'


def tagged(source, *tags):
    return new_code_cell(source, metadata={"tags": list(tags)})


OURS = {
    "a comment after the check": [f"{SOLVED}\n{CHECK}  # works"],
    "a statement after the check": [f"{SOLVED}\nprint({CHECK});\nprint('done')"],
    "the check under another name": [
        f"{SOLVED}\ntry_it = exercises.check\ntry_it(function=posterior_covariance)"
    ],
    "the check in its own cell": [SOLVED, CHECK],
    "no check, and another name": [new_code_cell(SOLVED.replace("posterior_", "my_"), id=STUB.id)],
    "half a solution": [f"{SOLVED.replace('np.linalg.inv(SECRET)', '...')}\n{CHECK}"],
    "a solution in a comment": [STUB.source.replace("    return", "    # SECRET\n    return")],
    "a second copy below the stub": [STUB, SOLVED],
    "a helper in another cell": [
        "def SECRET(Phi, alpha, beta):\n"
        "    return alpha * np.eye(Phi.shape[1]) + beta * Phi.T @ Phi",
        f"def posterior_covariance(*given):\n    return np.linalg.inv(SECRET(*given))\n{CHECK}",
    ],
    "its source printed": [f"{SOLVED}\n{CHECK}", "print(inspect.getsource(posterior_covariance))"],
    "ours printed": [
        STUB,
        "it = exercises.solution(posterior_covariance)",
        "it",
        "print(it)",
        "it.detail",
    ],
    "ours pasted into prose": [STUB, new_markdown_cell(f"SECRET\n```python\n{WORKED.detail}\n```")],
    "a folded solution": [
        STUB,
        new_markdown_cell("<details><summary>Solution</summary>SECRET</details>"),
    ],
    "a cell tagged solution": [STUB, tagged("print('SECRET')", "solution")],
}
THEIR_OWN = {
    "defined above its stub": [
        OWN + DEFINITION.format("variance"),
        f"{OWN_STUB}\nexercise.check(variance)",
    ],
    "defined over two cells": [
        OWN,
        DEFINITION.format("variance"),
        OWN_STUB,
        "exercise.check(variance)",
    ],
    "all in one cell": [
        OWN + DEFINITION.format("variance") + OWN_STUB + "exercise.check(variance)"
    ],
    "checked by name": [
        OWN + DEFINITION.format("variance").removeprefix("exercise = "),
        tagged(f"{OWN_STUB}\nexercises.check(variance)", "exercise"),
    ],
    "checked against itself": [OWN, DEFINITION.format("variance"), "exercise.check(variance)"],
    "a lambda": [
        DEFINITION.format("lambda beta: 1 / beta + 0 * len('SECRET')"),
        f"{OWN_STUB}\nexercise.check(variance)",
    ],
    "with a helper, and quoted in prose": [
        "def SECRET(beta):\n    return beta**-1",
        "def variance(beta):\n    return SECRET(beta)\n" + DEFINITION.format("variance"),
        new_markdown_cell("It is `return SECRET(beta)`."),
        tagged(f"{OWN_STUB}\nexercises.check(variance)", "exercise"),
    ],
    "typed over one of ours": [
        tagged(OWN + DEFINITION.format("variance"), "solution"),
        new_code_cell(f"{OWN_STUB}\nexercises.check(variance)", id=STUB.id),
    ],
    "solved and shown": [
        OWN + DEFINITION.format("variance"),
        tagged("def mine(beta):\n    return 1 / beta  # SECRET\nexercise.check(mine)", "exercise"),
        "exercise.show_solution()",
    ],
}


def write(path, *sources):
    made = [new_code_cell(each) if isinstance(each, str) else each for each in sources]
    nbformat.write(new_notebook(cells=made), path)
    return path


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("attempts")
    cases = OURS | THEIR_OWN
    paths = [write(folder / f"{n}.ipynb", SET_UP, *c, "print(6 * 7)") for n, c in cases.items()]
    return dict(zip(cases, run_all(paths, scenes=False), strict=True))


@pytest.mark.parametrize("case", OURS)
def test_one_of_our_exercises_gets_its_stub_back(runs, case):
    notebook = arranged(runs[case], solutions=False, checks=True)
    text = json.dumps(notebook)
    assert [
        word for word in ("SECRET", "linalg", "np.eye", WORKED.message[:20]) if word in text
    ] == []
    assert [cell.source for cell in notebook.cells].count(STUB.source) == 1
    assert notebook.cells[-1].outputs[0].text == "42\n"


@pytest.fixture
def move_the_course(monkeypatch):
    def move(folder):
        monkeypatch.setattr(stubs, "COURSE", folder)
        stubs.course.cache_clear()

    yield move
    stubs.course.cache_clear()


@pytest.mark.parametrize("is_in_the_course", [False, True])
@pytest.mark.parametrize("case", THEIR_OWN)
def test_an_instructors_own_exercise_leaves_only_a_stub(
    runs, case, is_in_the_course, move_the_course, tmp_path
):
    if is_in_the_course:
        nbformat.write(runs[case].notebook, tmp_path / runs[case].path.name)
        move_the_course(tmp_path)
    notebook = arranged(runs[case], solutions=False, checks=True)
    code = "\n".join(cell.source for cell in notebook.cells)
    assert "SECRET" not in json.dumps(notebook)
    assert code.count("def variance(beta):") == code.count("return ...") == 1
    assert "check(" not in code
    assert notebook.cells[-1].outputs[0].text == "42\n"


@pytest.mark.parametrize("case", [*OURS, *THEIR_OWN])
def test_with_solutions_the_stub_is_followed_by_one(runs, case):
    notebook = arranged(runs[case], solutions=True)
    (cell,) = [cell for cell in notebook.cells if "exercise" in cell.metadata.get("tags", [])]
    (output,) = cell.outputs
    assert output.data["text/html"].startswith('<div class="blr-solution"')
    assert ("linalg" if case in OURS else "SECRET") in output.data["text/html"]


@pytest.mark.parametrize("history", ["none", "uncommitted", "committed"])
def test_a_solution_written_into_the_course_itself_stays_hidden(tmp_path, move_the_course, history):
    course = tmp_path / "notebooks"
    course.mkdir()
    path = write(course / NOTEBOOKS[2].name, SET_UP, STUB)
    git("init", folder=tmp_path)
    git("add", ".", folder=tmp_path)
    git("commit", "-m", "Publish", folder=tmp_path)
    notebook = read_notebook(path)
    notebook.cells[1].source = f"{SOLVED}\n{CHECK}"
    nbformat.write(notebook, path)
    if history == "committed":
        git("commit", "-am", "Solve", folder=tmp_path)
    elif history == "none":
        shutil.move(tmp_path / ".git", tmp_path / "elsewhere")
    move_the_course(course)
    (run,) = run_all([path], scenes=False)
    source = arranged(run, solutions=False).cells[1].source
    assert source.startswith("def posterior_covariance(Phi, alpha, beta):")
    assert source.endswith("    return ...")
    assert "SECRET" not in source
