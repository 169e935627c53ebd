"""Marking written answers by eye, with the keys and the button that an instructor would use."""

import csv

import nbformat

from blr_helpers.course.cli import main
from blr_helpers.course.homework.problem_set import read_set
from blr_helpers.course.homework.student_copy import student_copy
from tests.homework.small_set import fill_in, write_source

PLOT = "average = x.mean()\nimport matplotlib.pyplot as plt\nplt.plot(x)\nplt.show()"
MARKUP = "<img src=x onerror='document.title=1'> <b>bold</b>"


def test_typed_points_survive_a_reload_and_are_added_to_the_table(browser, tmp_path):
    source = write_source(tmp_path / "small.ipynb")
    blank = student_copy(read_set(source))
    (tmp_path / "class").mkdir()
    for who, words in {"a": "It falls as $N^{-1/2}$.", "b": MARKUP, "c": "No idea."}.items():
        notebook = fill_in(blank, who, written=words, means=PLOT)
        nbformat.write(notebook, tmp_path / f"class/{who}.ipynb")
    assert main(["mark", str(source), str(tmp_path / "class"), f"--out={tmp_path / 'out'}"]) == 0

    page = browser.new_page()
    page.goto((tmp_path / "out/written.html").as_uri())
    page.locator("article mjx-container").wait_for()
    assert page.locator("article .maths").nth(1).inner_text() == MARKUP
    assert page.locator("article img").count() == 3
    assert page.locator("aside li").first.inner_text() == "2 points: secret cancelling"
    page.locator("aside mjx-container").wait_for()
    assert "Nothing written" not in page.inner_text("main")
    page.get_by_text("Their code for problem 2, which earned 4 points").first.click()
    assert page.locator("article .code").first.inner_text() == PLOT
    page.locator("input").first.click()
    page.keyboard.type("9")
    assert page.locator("output").inner_text().endswith(": 3")
    page.keyboard.press("Backspace")
    page.keyboard.type("2.5")
    page.keyboard.press("Tab")
    page.keyboard.type("1")
    page.reload()
    assert page.locator("output").inner_text().endswith(": 1")
    with page.expect_download() as download:
        page.get_by_role("button").click()
    rows = list(csv.DictReader(download.value.path().read_text("utf-8").splitlines()))
    assert [(row["problem_2"], row["total"], row["remark"]) for row in rows] == [
        ("6.5", "9.5", ""),
        ("5", "8", ""),
        ("4", "7", "2(b) is not marked yet."),
    ]
    page.close()
