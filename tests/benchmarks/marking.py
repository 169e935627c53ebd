"""`blr mark` on a generated class, beside merely running notebooks with nbclient."""

import contextlib
import io
import tempfile
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from blr_helpers.course.cli import main
from blr_helpers.course.homework.problem_set import Role, read_set
from blr_helpers.course.homework.student_copy import student_copy
from tests.chapters import ROOT

STUDENTS = 80
PEER_RUNS = 4
# A student in twenty has each of these.
TROUBLES = {
    0: "while True: pass",
    1: "undefined_name",
    2: "hog = []\nwhile True: hog.append(np.ones(10**7))",
}


def submission(source, number):
    """Return a worked copy. A student in four has left one answer blank."""
    notebook = student_copy(source)
    answers = source.with_role(Role.ANSWER, Role.WRITTEN_ANSWER)
    texts = {cell.node.id: cell.node.source for cell in answers}
    if number % 4 == 3:
        del texts[answers[number % len(answers)].node.id]
    for cell in notebook.cells:
        cell.source = texts.get(cell.id, cell.source)
        cell.source = cell.source.replace('identifier = ""', f'identifier = "s{number}"')
    notebook.cells.insert(12, nbformat.v4.new_code_cell(TROUBLES.get(number % 20, "")))
    return notebook


def run(name="03_metropolis_hastings") -> None:
    path = ROOT / f"notebooks/problems/{name}.ipynb"
    source = read_set(path)
    with tempfile.TemporaryDirectory() as home:
        folder = Path(home, "class")
        folder.mkdir()
        for number in range(STUDENTS):
            nbformat.write(submission(source, number), folder / f"{number}.ipynb")
        start = time.perf_counter()
        with contextlib.redirect_stdout(io.StringIO()):
            assert main(["mark", str(path), str(folder), "--out", f"{home}/marks"]) == 0
        ours = time.perf_counter() - start

    start = time.perf_counter()
    for number in range(1, PEER_RUNS + 1):
        NotebookClient(
            submission(source, 4 * number), extra_arguments=["--log-level=ERROR"]
        ).execute()
    peer = (time.perf_counter() - start) / PEER_RUNS
    print(
        "| Set | Whole class | A notebook | nbclient, a notebook | Ratio |\n|---|--:|--:|--:|--:|"
    )
    each = ours / STUDENTS
    print(f"| {path.stem} | {ours:.0f} s | {each:.1f} s | {peer:.1f} s | {peer / each:.1f} |")
