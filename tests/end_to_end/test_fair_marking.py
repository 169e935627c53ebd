"""One answer's mark must not depend on another's, nor one student's page on another's name."""

import csv

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from blr_helpers.course.cli import main
from blr_helpers.course.homework.problem_set import read_set
from blr_helpers.course.homework.student_copy import student_copy
from tests.homework.small_set import ANSWERS, fill_in, write_source

# The function is checked first, so that it has the chance to spoil the data for the total.
CHECKS = {
    "check_total": "# Hidden check (b), 2 points: double\ntwice = 2 * x\nexpect(double(x), twice)",
    "check_double": "# Hidden check (a), 1 point: the total\nexpect(total, sum(x))",
}
IN_PLACE = "total = x.sum()\n\ndef double(v):\n    v *= 2\n    return v"
ALIKE = ["Ann Lee.ipynb", "Ann_Lee.ipynb", "ann+lee.ipynb"]


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    home = tmp_path_factory.mktemp("fair")
    source = write_source(home / "small.ipynb", **CHECKS)
    blank = student_copy(read_set(source))
    twice_typed = ["identifier = 'ab1'", 'identifier = ""']
    reused = ANSWERS["means"] + "\ntotal = 777\ndouble = None"
    last_weeks = [new_markdown_cell("# Problem set 98: Smaller"), new_code_cell(ANSWERS["sums"])]
    notebooks = {
        "in_place": fill_in(blank, "ab1", sums=IN_PLACE, identifier=twice_typed),
        "reuses": fill_in(blank, "ab2", sums=ANSWERS["sums"] + "\ntotal = 555", means=reused),
        "last_week": new_notebook(cells=last_weeks),
    }
    folder = home / "class"
    folder.mkdir()
    for who, notebook in notebooks.items():
        nbformat.write(notebook, folder / f"{who}.ipynb")
    for name in ALIKE:
        (folder / name).write_text("not a notebook")
    assert main(["mark", str(source), str(folder), "--out", str(home / "out")]) == 0
    return home / "out"


def row_of(who, out):
    with (out / "marks.csv").open(encoding="utf-8", newline="") as file:
        return next(row for row in csv.DictReader(file) if row["file"] == f"{who}.ipynb")


def test_a_function_that_changes_its_argument_spoils_no_other_check(marked):
    assert row_of("in_place", marked)["total"] == "7"


def test_a_blank_second_identifier_does_not_undo_the_first(marked):
    assert row_of("in_place", marked)["identifier"] == "ab1"


def test_an_answer_right_or_wrong_is_judged_before_its_name_is_used_again(marked):
    assert row_of("reuses", marked)["problem_1"] == "2"
    assert "Your code gives 555" in (marked / "feedback/reuses.html").read_text(encoding="utf-8")


def test_another_set_earns_nothing_by_having_the_same_names(marked):
    row = row_of("last_week", marked)
    assert row["total"] == "0"
    assert "not the right set" in row["remark"]


def test_files_with_like_names_get_pages_that_any_disk_keeps_apart(marked):
    pages = {page.name.casefold(): page.read_text("utf-8") for page in marked.glob("feedback/*")}
    for name in ALIKE:
        assert sum(name in text for text in pages.values()) == 1


def test_an_instructors_own_page_among_the_feedback_is_kept(tmp_path, capsys):
    source = str(write_source(tmp_path / "small.ipynb"))
    mine = tmp_path / "out/feedback/to_all.html"
    mine.parent.mkdir(parents=True)
    mine.write_text("Well done")
    assert main(["mark", source, source, "--out", str(tmp_path / "out")]) == 1
    assert "to_all.html" in capsys.readouterr().err
    assert mine.read_text() == "Well done"
