"""Points typed beside written answers, when a student hands in a second version."""

import csv

import nbformat

from blr_helpers.course.cli import main
from blr_helpers.course.homework.problem_set import read_set
from blr_helpers.course.homework.student_copy import student_copy
from tests.homework.small_set import fill_in, write_source
from tests.homework.test_longer_sets import PART_C

WHO = 'Lee, "Ann"'


def test_points_outlast_only_an_unchanged_answer_and_must_be_possible(browser, tmp_path):
    source = write_source(tmp_path / "small.ipynb", **PART_C)
    blank = student_copy(read_set(source))

    def mark(answer_to_c):
        typed = {"written": "Errors cancel.", "written-c": answer_to_c}
        nbformat.write(fill_in(blank, WHO, **typed), tmp_path / "a.ipynb")
        assert main(["mark", str(source), str(tmp_path / "a.ipynb"), f"--out={tmp_path}/out"]) == 0
        return (tmp_path / "out/written.html").as_uri()

    with browser.new_page() as page:
        boxes = page.get_by_role("spinbutton")
        page.goto(mark("Never."))
        boxes.first.press_sequentially("2")
        boxes.last.press_sequentially("0")
        page.goto(mark("With outliers."))
        assert [box.input_value() for box in boxes.all()] == ["2", ""]

        # 11 is a slip of the finger, so the first table to arrive must be the one with 1.
        with page.expect_download() as download:
            boxes.last.press_sequentially("11")
            page.get_by_role("button").click()
            boxes.last.press("End")
            boxes.last.press("Backspace")
            page.get_by_role("button").click()
        (row,) = csv.DictReader(download.value.path().read_text("utf-8").splitlines())
    assert (row["identifier"], row["total"]) == (WHO, "10")
