"""A set's source, the students' copy of it, and how that copy reaches them."""

import nbformat
import pytest
from nbformat.v4 import new_notebook

from blr_helpers.course.cli import main
from blr_helpers.course.copies import copying, updating
from blr_helpers.course.errors import CourseError
from blr_helpers.course.homework.problem_set import read_set
from blr_helpers.course.homework.student_copy import stub, student_copy
from tests.homework.small_set import TEXTS, fill_in, write_source


def test_the_students_copy_has_the_questions_and_points_and_no_secret(tmp_path):
    blank = student_copy(read_set(write_source(tmp_path / "set.ipynb")))
    texts = {cell.id: cell.source for cell in blank.cells}
    assert "secret" not in nbformat.writes(blank).lower()
    assert texts["identifier"].endswith('identifier = ""')
    assert texts["means"] == "# Answer (a)\naverage = ..."
    assert "*6.5 points: (a) 4 for code; (b) 2.5 for writing.*" in texts["second"]
    assert texts["written"].startswith("**Your answer to 2(b).**")
    assert set(TEXTS) - set(texts) == {"check-total", "check-double", "check-mean", "rubric"}


@pytest.mark.parametrize(
    ("solution", "blank"),
    [
        ("# Answer\nlow, high = f(\n    1,\n)\nprint(low)", "# Answer\nlow = ...\nhigh = ..."),
        ("\n\n#answer: in kg\n# or so\nm: float = 3", "#answer: in kg\n# or so\nm = ..."),
        ("# Answer: plot it\nplt.plot(secret)", "# Answer: plot it"),
        ("# Answer\ndef f(x, n=2): return secret", "# Answer\ndef f(x, n=2):\n    return ..."),
        ("%matplotlib inline\n# Answer\nx = 3  # secret", "# Answer\nx = ..."),
        (
            '# Answer\ndef f(x):\n  """Do it."""  # secret\n  return x',
            '# Answer\ndef f(x):\n    """Do it."""\n    return ...',
        ),
        ("# Answer\n@cache\ndef f(x):\n    return x", "# Answer\ndef f(x):\n    return ..."),
        ("# Answer\n\nx = 3", "# Answer\nx = ..."),
    ],
)
def test_only_the_outline_of_an_answer_is_kept(solution, blank):
    assert stub(solution) == blank


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"means": "# Anwser\naverage = 1"}, r"cell 12 \(# Anwser\): a code cell must hold"),
        ({"means": "# Answer\naverage = (1"}, "cell 12 .* never closed"),
        ({"check_mean": "# Hidden check: the mean"}, "first line must be like"),
        ({"written": "**Writen answer (b).** Secret"}, "must be followed by its"),
        ({"rubric": None}, "last written answer has no rubric"),
        ({"rubric": "**Rubric (b).** Be kind"}, "a rubric lists its points"),
        ({"rubric": "**Rubric (c).**\n- 1 point: x"}, r"follows the written answer \(b\)"),
        ({"second": "## Problem 3. Skipped"}, "must be '## Problem 2'"),
        ({"check_total": None, "check_double": None}, "problem 1 has no hidden check"),
        ({"first": None, "second": None}, "before the heading"),
    ],
)
def test_a_source_that_is_unclear_is_refused(tmp_path, changes, cause):
    with pytest.raises(CourseError, match=cause):
        read_set(write_source(tmp_path / "set.ipynb", **changes))


def test_text_that_merely_starts_with_a_reserved_word_is_still_a_question(tmp_path):
    path = write_source(tmp_path / "set.ipynb", why="**(b)** Why?", first="## Problem 1. Solutions")
    notebook = nbformat.read(path, 4)
    notebook.cells[13].source = "Solution concentrations were measured twice. Why average?"
    nbformat.write(notebook, path)
    assert "concentrations" in nbformat.writes(student_copy(read_set(path)))


def test_the_students_copy_is_not_taken_for_the_source(tmp_path):
    path = write_source(tmp_path / "set.ipynb")
    nbformat.write(student_copy(read_set(path)), path)
    with pytest.raises(CourseError, match="not a set's source"):
        read_set(path)


@pytest.mark.parametrize("name", ["elsewhere", "my-course"])
def test_init_and_update_hand_out_the_blank_set_and_keep_answers(name, tmp_path, monkeypatch):
    course = tmp_path / "notebooks"
    source = write_source(course / "problems/01_small.ipynb")
    nbformat.write(new_notebook(), course / "01_small.ipynb")
    for module in (copying, updating):
        monkeypatch.setattr(module, "COURSE", course)
    monkeypatch.setattr(copying, "WORKING_COPY", tmp_path / "my-course")
    mine = tmp_path / name / "problems/01_small.ipynb"
    assert main(["init", str(tmp_path / name)]) == 0
    nbformat.write(fill_in(nbformat.read(mine, 4), "ab1"), mine)

    write_source(source, check_mean=TEXTS["check-mean"] + "  # a secret change")
    assert updating.update_notice(tmp_path / name) == ""
    write_source(source, why="**(b)** Why take a mean?")
    assert main(["update", str(tmp_path / name)]) == 0
    text = mine.read_text(encoding="utf-8")
    assert all(words in text for words in ("Why take a mean?", "'ab1'", "average = x.mean()"))
    assert "secret" not in text.lower()
    assert len(list((tmp_path / name).glob("backups/*/problems/01_small.ipynb"))) == 1
