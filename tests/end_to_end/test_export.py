"""Exporting an instructor's own notebooks."""

import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell
from PIL import Image

from blr_helpers import exercises
from blr_helpers.course.cli import main

QUESTION = (
    "# Mine\n\nWhy?\n\n<details>\n<summary>Answer</summary>\n\nBecause $a < b$.\n\n</details>"
)
SOLVED = exercises.solution("posterior_covariance").detail


@pytest.fixture
def edited(write_notebook):
    return write_notebook(
        new_markdown_cell(QUESTION),
        "import numpy as np\nfrom blr_helpers import exercises",
        f"{SOLVED}\n\n\nexercises.check(posterior_covariance)",
        "exercises.solution(posterior_covariance)",
        "print('<b>', 6 * 7)",
    )


def export(kind, source, *options):
    out = source.parent.parent / "out"
    assert main([kind, str(source.parent), "--out", str(out), *options]) == 0
    return BeautifulSoup((out / "lesson.html").read_text(encoding="utf-8"), "html.parser")


def test_a_students_handout_has_fresh_output_and_no_answers(edited):
    before = edited.read_bytes()
    text = export("handouts", edited).text
    assert "<b> 42" in text
    assert "return ..." in text
    assert "linalg.inv" not in text
    assert "Because" not in text
    assert edited.read_bytes() == before


def test_an_instructors_handout_has_them_all(edited):
    page = export("handouts", edited, "--solutions")
    assert r"Because \(a < b\)" in page.select_one("details[open]").text
    assert SOLVED in page.select_one(".blr-solution").text


def test_a_deck_folds_the_answer_and_restores_the_stub(edited):
    page = export("slides", edited)
    assert "Because" in page.select_one("details:not([open])").text
    assert "linalg.inv" not in page.text


@pytest.mark.parametrize("kind", ["slides", "handouts"])
def test_links_and_pictures_survive_the_move(write_notebook, kind):
    write_notebook(new_markdown_cell("# Other"), name="other.ipynb")
    path = write_notebook(
        new_markdown_cell("[a](other.ipynb#x) [b](gone.ipynb) ![c](my%20dot.png)"),
        new_markdown_cell("![d](attachment:d.png)", attachments={"d.png": {"image/png": "AAAA"}}),
    )
    Image.new("RGB", (1, 1)).save(path.parent / "my dot.png")
    page = export(kind, path).select_one("article, .slides")
    assert [link["href"] for link in page.select("a:not(.headerlink)")] == ["other.html#x"]
    beside, pasted = page.select("img")
    assert beside["src"].startswith("data:image/png;base64,iVBOR")
    assert pasted["src"] == "data:image/png;base64,AAAA"


def test_the_front_page_reads_a_chapters_title_and_question_as_markdown(write_notebook, tmp_path):
    opening = "# 1. The *best* line\n\n**Is a *linear* `fit` at $x^* < y^*$ & beyond?**"
    export("handouts", write_notebook(new_markdown_cell(opening)))
    front = (tmp_path / "out/index.html").read_text(encoding="utf-8")
    card = BeautifulSoup(front, "html.parser").select_one(".blr-contents a")
    assert card.text == r"1. The best line Is a linear fit at \(x^* < y^*\) & beyond?"
    assert [each.text for each in card.select("em, code")] == ["best", "linear", "fit"]


def test_a_deck_shows_an_error_that_is_meant_to_happen(write_notebook):
    meant = new_code_cell("int('<b>')", metadata={"tags": ["raises-exception"]})
    printed = export("slides", write_notebook(meant)).select_one(".printed").text
    assert printed.startswith("ValueError") and printed.endswith("'<b>'")


def test_a_failure_names_the_notebook_and_the_cell(write_notebook, tmp_path, capsys):
    path = write_notebook(new_markdown_cell("# Mine"), "x = 1", "x / 0")
    assert main(["slides", str(path), "--out", str(tmp_path / "out")]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "lesson.ipynb, cell 3 (x / 0) failed: ZeroDivisionError" in line


def test_it_replaces_only_its_own_earlier_pages(write_notebook, tmp_path, capsys):
    path, index = write_notebook("1"), tmp_path / "out/index.html"
    export("handouts", path)
    export("handouts", path)
    assert main(["handouts", str(path), "--out", str(index.parent), "--solutions"]) == 1
    index.write_text("my home page")
    assert main(["handouts", str(path), "--out", str(index.parent)]) == 1
    assert index.read_text() == "my home page"
    assert "choose another --out" in capsys.readouterr().err
