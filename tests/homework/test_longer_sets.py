"""What an instructor's own set may have: half points, pictures, and several written parts."""

import nbformat
import pytest
from nbformat.v4 import new_markdown_cell

from blr_helpers.course.homework.problem_set import read_set
from blr_helpers.course.homework.student_copy import student_copy
from blr_helpers.course.marking.matching import place_cells, written_answers
from tests.homework.small_set import fill_in, write_source

PART_C = {
    "when": "**(c)** When not?",
    "written_c": "**Written answer (c).** With outliers.",
    "rubric_c": "**Rubric (c).**\n\n- 1 point: outliers",
}


@pytest.mark.parametrize("bullets", ["--", "**", "-*"])
def test_every_point_is_counted_whatever_its_bullet_or_its_size(tmp_path, bullets):
    first, second = bullets
    path = write_source(
        tmp_path / "set.ipynb",
        check_mean="# Hidden check (a), 1.5 points: the mean\nexpect(average, x.mean())",
        rubric=f"**Rubric (b).**\n\n{first} 1 point: why\n{second} 0.25 points: not 3 points: more",
    )
    blank = student_copy(read_set(path))
    assert "2.75 points: (a) 1.5 for code; (b) 1.25 for writing." in nbformat.writes(blank)


def test_students_get_a_questions_picture_and_not_an_answers(tmp_path):
    path = write_source(tmp_path / "set.ipynb")
    notebook = nbformat.read(path, 4)
    for cell in notebook.cells:
        if cell.id in ("why", "written", "rubric"):
            cell.attachments = {"sketch.png": {"image/png": f"PictureIn{cell.id}"}}
    nbformat.write(notebook, path)
    handed_out = nbformat.writes(student_copy(read_set(path)))
    assert "PictureInwhy" in handed_out
    assert handed_out.count("PictureIn") == 1


@pytest.fixture
def source(tmp_path):
    return read_set(write_source(tmp_path / "set.ipynb", **PART_C))


def writing_in(notebook, source):
    answers = written_answers(place_cells(notebook, source, student_copy(source)), source)
    return {name: writing.text for name, writing in answers.items()}


def test_each_written_part_gets_all_of_its_own_cells_and_no_others(source):
    typed = {"written": ["Errors cancel,", "slowly."], "written-c": ["With outliers,", "or bias."]}
    assert writing_in(fill_in(student_copy(source), "ab1", **typed), source) == {
        "2(b)": "Errors cancel,\n\nslowly.",
        "2(c)": "With outliers,\n\nor bias.",
    }


def test_a_labelled_answer_goes_to_its_part_wherever_it_stands(source):
    notebook = fill_in(student_copy(source), "ab1")
    notebook.cells.insert(1, new_markdown_cell("**Your answer to 2(c).** With outliers."))
    notebook.cells.append(new_markdown_cell("**Your answer to 2(b).** Errors cancel."))
    assert writing_in(notebook, source) == {"2(b)": "Errors cancel.", "2(c)": "With outliers."}
