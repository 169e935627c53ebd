"""Finding notebooks in the layouts that course sites use, and the written answers in them."""

import io
import zipfile

import nbformat
import pytest
from nbformat.v4 import new_markdown_cell

from blr_helpers.course.copies.merging import merge
from blr_helpers.course.copies.origin import fingerprints
from blr_helpers.course.errors import CourseError
from blr_helpers.course.homework.problem_set import read_set
from blr_helpers.course.homework.student_copy import PLACEHOLDER, student_copy
from blr_helpers.course.marking.matching import Writing, place_cells, written_answers
from blr_helpers.course.marking.submissions import find_submissions
from tests.homework.small_set import TEXTS, fill_in, write_source


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


WANTED = [
    "a_12_34_02_posterior-1.ipynb",
    "B b_56_assignsubmission_file_/02_posterior (2).IPYNB",
    "c_78_assignsubmission_file_/only.pdf",
    "d/deeper/Łukasz.ipynb.json",
    "Set 2_e_attempt_2026-01-05_set.ipynb",
]
IGNORED = [
    "B b_56_assignsubmission_file_/data.csv",
    "B b_56_assignsubmission_file_/.ipynb_checkpoints/02_posterior-checkpoint.ipynb",
    "d/figure.png",
    "Set 2_e_attempt_2026-01-05.txt",
    "__MACOSX/d/x.ipynb",
    ".DS_Store",
]


@pytest.mark.parametrize("wrapper", ["", "download/"])
@pytest.mark.parametrize("as_zip", [False, True])
def test_each_student_is_found_once(tmp_path, as_zip, wrapper):
    files = {wrapper + name: b"x" for name in WANTED + IGNORED}
    files[f"{wrapper}z.zip"] = zipped({"work/set.ipynb": "inner", "work/data.csv": ""})
    place = tmp_path / "class"
    if as_zip:
        place.write_bytes(zipped(files))
    else:
        for name, content in files.items():
            (place / name).parent.mkdir(parents=True, exist_ok=True)
            (place / name).write_bytes(content)
    found = find_submissions(place)
    expected = [wrapper + name for name in [*WANTED, "z.zip/work/set.ipynb"]]
    assert [str(file.path) for file in found] == expected
    assert found[-1].content() == b"inner"


def test_a_damaged_member_of_a_zip_is_only_that_students_trouble(tmp_path):
    content = zipped({"a.ipynb": "first" * 9, "b.ipynb": "second", "c.zip": "not a zip"})
    (tmp_path / "class.zip").write_bytes(content.replace(b"first", b"FIRST", 1))
    first, second, third = find_submissions(tmp_path / "class.zip")
    with pytest.raises(CourseError, match="could not be read"):
        first.notebook()
    assert (second.content(), third.path.name) == (b"second", "c.zip")


@pytest.mark.parametrize(
    "changes",
    [
        {"written": "**Your answer to 2(b).** Errors cancel."},
        {"written": "Errors cancel."},
        {"written": f"**Your answer to 2(b).** {PLACEHOLDER}\n\nErrors cancel."},
        {"written": [f"**Your answer to 2(b).** {PLACEHOLDER}", "Errors cancel."]},
        {"written": None, "why": [TEXTS["why"], "Errors cancel."]},
        {"why": TEXTS["why"] + "\n\nErrors cancel."},
    ],
)
@pytest.mark.parametrize("keeps_ids", [True, False])
def test_a_written_answer_is_found_wherever_it_was_typed(tmp_path, changes, keeps_ids):
    source = read_set(write_source(tmp_path / "set.ipynb"))
    blank = student_copy(source)
    notebook = fill_in(blank, "ab1", **changes)
    if not keeps_ids:
        for cell in notebook.cells:
            cell.id = new_markdown_cell().id
    (writing,) = written_answers(place_cells(notebook, source, blank), source).values()
    assert writing.text.removeprefix(TEXTS["why"]).strip() == "Errors cancel."


def test_a_pasted_photograph_comes_with_its_answer(tmp_path):
    source = read_set(write_source(tmp_path / "set.ipynb"))
    blank = student_copy(source)
    notebook = fill_in(blank, "ab1", written="![](attachment:page.png)")
    pasted = {"page.png": {"image/png": "AAAA"}, "script.svg": {"image/svg+xml": "BBBB"}}
    notebook.cells[-1].attachments = nbformat.from_dict(pasted)
    (writing,) = written_answers(place_cells(notebook, source, blank), source).values()
    assert writing.pictures == ("data:image/png;base64,AAAA",)


def test_the_note_that_an_update_leaves_is_not_a_written_answer(tmp_path):
    earlier = student_copy(read_set(write_source(tmp_path / "small.ipynb")))
    corrected = TEXTS["means"].replace("(a)", "(a): one number")
    source = read_set(write_source(tmp_path / "small.ipynb", means=corrected))
    blank = student_copy(source)
    merged = merge(fill_in(earlier, "a"), fingerprints(earlier), blank)
    assert merged.marked == 1
    (writing,) = written_answers(place_cells(merged.notebook, source, blank), source).values()
    assert writing.text == ""


def test_points_are_remembered_by_an_answers_pictures_as_well_as_its_text():
    answers = [Writing("a"), Writing("b"), Writing("a", ("red",)), Writing("a", ("blue",))]
    assert len({answer.key for answer in answers}) == 4
