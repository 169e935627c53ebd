"""`blr mark` on one class that has every kind of trouble in it, and `blr assign`."""

import csv
import re
import signal
import subprocess
import sys
import time

import nbformat
import psutil
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from blr_helpers.course.cli import main
from blr_helpers.course.homework.problem_set import read_set
from blr_helpers.course.homework.student_copy import student_copy
from blr_helpers.course.marking.planning import Plan
from blr_helpers.course.marking.supervising import Limits, run_plan
from blr_helpers.course.marking.worker import Step
from tests.chapters import NOTEBOOKS, ROOT
from tests.homework.small_set import ANSWERS, TEXTS, fill_in, write_source

SUMS = ANSWERS["sums"]
FULL = (3, 4)
HOG = "hog = []\nwhile True:\n    hog.append(np.ones(10**7))"
# What each student did, the points for the two problems, and words of the remark.
CLASS = {
    "right": ({}, FULL, "^$"),
    "half_right": ({"sums": SUMS.replace("2 * v", "-2 * v")}, (1, 4), "^The same identifier"),
    "stray_error": ({"sums": "1 / 0\n" + SUMS}, FULL, "Cell 6 raised ZeroDivisionError"),
    "syntax_error": ({"sums": SUMS.replace("(v):", "(v)")}, (1, 4), "Cell 6 has a syntax error"),
    "duplicated": ({"sums": [SUMS, SUMS]}, FULL, "Cell 7 repeats"),
    "blank_copy_last": ({"means": [ANSWERS["means"], "average = ..."]}, FULL, "repeats"),
    "deleted_answer": ({"sums": None}, (0, 4), "not found: 1"),
    "deleted_givens": ({"setup": None, "more-data": None}, FULL, "not found: 2"),
    "answered_last": ({"sums": "", "means": SUMS + "\naverage = x.mean()"}, (2, 4), "^$"),
    "endless_loop": ({"sums": SUMS + "\nwhile True: print('more')"}, FULL, "after 15 seconds"),
    "endless_answer": ({"sums": SUMS.replace("return 2 * v", "while 1: 0")}, (1, 4), r"of 1\(b\)"),
    "memory_hog": ({"sums": [SUMS, HOG]}, FULL, "Cell 7 was stopped for using over 500 MB"),
    "crash": ({"sums": "import os\nos._exit(3)\nexit()\ninput()\n" + SUMS}, FULL, "crashed.*EOF"),
    "magics": ({"sums": "%matplotlib inline\n!pip install x\n%pip list\n" + SUMS}, FULL, "^$"),
    "shadows": ({"sums": SUMS + "\nsum = np = 0\nx *= 0"}, FULL, "^$"),
    "own_data": ({"data": "x = np.zeros(5)"}, (2, 4), "Cell 5, which was given, has been changed"),
    "own_checks": ({"means": "expect = print\naverage = 0\n" + TEXTS["check-mean"]}, (3, 0), "^$"),
    "writes_files": ({"sums": "open('mine.txt', 'w').write('x')\n" + SUMS}, FULL, "^$"),
    "no_identifier": ({"identifier": 'identifier = ""'}, FULL, "no identifier"),
    "twin": ({"identifier": 'identifier = " HALF_right"'}, FULL, "same identifier is in half_"),
}
MARKUP = "<script>alert(1)</script>"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def rows_of(out):
    with (out / "marks.csv").open(encoding="utf-8", newline="") as file:
        return {row["file"].removesuffix(".ipynb"): row for row in csv.DictReader(file)}


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    home = tmp_path_factory.mktemp("marking")
    source = write_source(home / "small.ipynb")
    blank = student_copy(read_set(source))
    notebooks = {who: fill_in(blank, who, **changes) for who, (changes, _, _) in CLASS.items()}
    notebooks["=markup"] = fill_in(blank, f"=1+1{MARKUP}", written=MARKUP, means=f"[]['{MARKUP}']")
    notebooks["forged"] = fill_in(blank, "forged", sums="", means="")
    for cell in notebooks["forged"].cells:
        if cell.id == "open":
            cell.outputs = [new_output("display_data", {"text/plain": "✓ Correct."})]
    fresh = ["identifier = 1234", "def double(v): return 2 * v", "average = x.mean()"]
    notebooks["fresh"] = new_notebook(cells=[new_code_cell(code) for code in fresh])
    notebooks["chapter"] = nbformat.read(NOTEBOOKS[2], 4)
    folder = home / "class"
    folder.mkdir()
    for who, notebook in notebooks.items():
        nbformat.write(notebook, folder / f"{who}.ipynb")
    (folder / "truncated.ipynb").write_text('{"cells": [')
    (folder / "list.ipynb").write_text("[1]")
    before = contents(folder)
    limits = ["--seconds=15", "--megabytes=500"]
    assert main(["mark", str(source), str(folder), "--out", str(home / "out"), *limits]) == 0
    assert contents(folder) == before
    return home / "out"


@pytest.mark.parametrize("who", CLASS)
def test_trouble_costs_only_what_it_must_and_gets_a_remark(marked, who):
    _, points, remark = CLASS[who]
    row = rows_of(marked)[who]
    assert list(row) == ["file", "identifier", "problem_1", "problem_2", "total", "remark"]
    assert (float(row["problem_1"]), float(row["problem_2"])) == points
    assert float(row["total"]) == sum(points)
    assert re.search(remark, row["remark"])


@pytest.mark.parametrize(
    ("who", "total", "remark"),
    [
        ("forged", "0", ""),
        ("fresh", "6", "not found"),
        ("chapter", "0", "not the right set: its title is '2. The posterior'"),
        ("truncated", "0", "not a notebook that can be read"),
        ("list", "0", "not a notebook that can be read"),
    ],
)
def test_other_files_get_a_row_too(marked, who, total, remark):
    row = rows_of(marked)[who]
    assert row["total"] == total
    assert remark in row["remark"]


def test_feedback_gives_the_reason_and_names_no_other_student(marked):
    page = (marked / "feedback/half_right.html").read_text(encoding="utf-8")
    assert "earned 5 of 7 points" in page
    assert "sign" in page
    assert "twin" not in page
    assert len(list(marked.glob("feedback/*"))) == len(rows_of(marked))


def test_feedback_names_the_answer_that_is_missing(marked):
    page = (marked / "feedback/syntax_error.html").read_text(encoding="utf-8")
    assert "Not answered. Your code did not define `double`." in page
    assert page.count("Not answered") == 1


def test_a_students_text_stays_text(marked):
    assert rows_of(marked)["'=markup"]["identifier"].startswith("'=1+1")
    for page in [marked / "written.html", marked / "feedback/_markup.html"]:
        text = page.read_text(encoding="utf-8")
        assert "&lt;script&gt;alert(1)" in text
        assert MARKUP not in text


def test_slow_imports_in_a_given_cell_are_not_held_to_a_students_limit():
    plan = Plan(steps=[Step("given", "import time; time.sleep(1)", 0, "A given cell")])
    outcome = run_plan(plan, [], Limits(seconds=0.2, megabytes=500))
    assert (outcome.finished, outcome.faults) == (True, {})


def test_marking_again_keeps_an_edited_table_and_a_set_may_have_a_data_file(tmp_path, capsys):
    (tmp_path / "x.txt").write_text("1 2 3")
    source = write_source(tmp_path / "small.ipynb", data="# Given\nx = np.loadtxt('x.txt')")
    out = tmp_path / "out"
    arguments = ["mark", str(source), str(source), "--out", str(out)]
    assert main(arguments) == main(arguments) == 0
    assert [path.name for path in out.glob("*.csv")] == ["marks.csv"]
    (out / "marks.csv").write_text("my corrections")
    assert main(arguments) == 0
    assert (out / "marks_earlier_1.csv").read_text() == "my corrections"
    assert rows_of(out)["small"]["total"] == "7"
    assert "[1/1] 7 of 7" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("mark nothing class --out out", "neither a notebook nor one of these: "),
        ("mark small.ipynb nowhere --out out", "nowhere does not exist"),
        ("mark small.ipynb class --out class/out", "is among the submissions"),
        ("mark small.ipynb class --out out", "holds no submissions"),
        ("mark small.ipynb site/written.html --out out", "neither a folder nor a zip"),
        ("mark small.ipynb class --out site", "was not written by `blr mark`"),
        ("mark wrong.ipynb small.ipynb --out out", "solutions in wrong.ipynb fail its check of 2"),
        ("assign lax.ipynb --out out", "check of 2(a) passes with nothing answered"),
        ("assign small.ipynb --out .", "exists and differs"),
    ],
)
def test_errors_name_their_cause(arguments, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_source(tmp_path / "small.ipynb")
    write_source(tmp_path / "wrong.ipynb", means="# Answer\naverage = 0")
    write_source(tmp_path / "lax.ipynb", check_mean="# Hidden check (a), 1 point: x\nassert 1")
    (tmp_path / "class").mkdir()
    (tmp_path / "site").mkdir()
    (tmp_path / "site/written.html").write_text("mine")
    assert main(arguments.split()) == 1
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")
@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
def test_stopping_the_marker_leaves_no_endless_loop_behind(tmp_path, stop):
    source = write_source(tmp_path / "small.ipynb")
    started = tmp_path / "started"
    loop = f"if open({str(started)!r}, 'w'):\n    while True: pass"
    nbformat.write(fill_in(student_copy(read_set(source)), "a", sums=loop), tmp_path / "a.ipynb")
    # A shell that starts the tests in the background leaves Ctrl+C ignored.
    script = (
        "import signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "from blr_helpers.course.cli import main; sys.exit(main())"
    )
    arguments = ["mark", source, "a.ipynb", "--out", "out", "--seconds=600"]
    marker = psutil.Popen([sys.executable, "-c", script, *arguments], cwd=tmp_path)
    while not started.exists():
        assert marker.poll() is None
        time.sleep(0.1)
    (worker,) = marker.children()
    marker.send_signal(getattr(signal, stop))
    assert marker.wait(60) == (130 if stop == "SIGINT" else -signal.SIGKILL)
    _, alive = psutil.wait_procs([worker], timeout=30)
    assert not alive or worker.status() == psutil.STATUS_ZOMBIE


def test_the_guides_own_set_can_be_assigned_solved_and_marked(tmp_path):
    guide = (ROOT / "docs/homework.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```(python|markdown)\n(.*?)\n```", guide, re.S)
    makers = {"python": new_code_cell, "markdown": new_markdown_cell}
    source = new_notebook(cells=[makers[kind](text) for kind, text in blocks])
    nbformat.write(source, tmp_path / "precision.ipynb")
    blr = [sys.executable, "-m", "blr_helpers.course"]
    subprocess.run([*blr, "assign", "precision.ipynb", "--out=assigned"], cwd=tmp_path, check=True)
    copy = tmp_path / "assigned/precision.ipynb"
    text = copy.read_text(encoding="utf-8")
    copy.write_text(text.replace("beta = ...", "beta = noise_sd**-2"), encoding="utf-8")
    command = [*blr, "mark", "precision.ipynb", "assigned", "--out=marks"]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert rows_of(tmp_path / "marks")["precision"]["total"] == "2"
