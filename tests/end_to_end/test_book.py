"""The book's files: the whole course's, and those of an instructor's own edition."""

import base64
import gzip
import html
import io
import json
import re
import shutil
from importlib import import_module
from urllib.parse import unquote

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from PIL import Image

from blr_helpers import exercises
from blr_helpers.course.cli import main
from blr_helpers.course.copies.editions import current_edition
from blr_helpers.course.exporting.book.reference import MODULES
from blr_helpers.course.exporting.book.stacking import STACKED
from blr_helpers.course.exporting.running import run_all
from blr_helpers.course.homework.problem_set import Role, read_set
from blr_helpers.course.homework.student_copy import student_copy
from blr_helpers.course.ipynb.notebook_files import encode, read_notebook
from tests.chapters import NOTEBOOKS, ROOT, SETS, cells

STUB = cells(NOTEBOOKS[2], tag="exercise")[0]
SOLVED = """def posterior_covariance(Phi, alpha, beta):
    SECRET = alpha * np.eye(Phi.shape[1]) + beta * Phi.T @ Phi
    return np.linalg.inv(SECRET)
exercises.check(posterior_covariance)  # works"""
OWN = """def variance(beta):
    return 1 / beta  # SECRET
exercise = exercises.Exercise(
    solution=variance, cases=lambda: [{"beta": 2}], hint="Think.", explanation="A SECRET"
)"""


def soup(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


def letters(text):
    return re.sub(r"[^A-Za-z0-9]", "", text)


def all_that_is_in(site):
    """The letters and digits of each file of text, whether it is packed, escaped or marked up."""
    found = {}
    for path in site.rglob("*"):
        if path.is_file() and path.suffix not in (".webp", ".png", ".woff", ".woff2"):
            content = path.read_bytes()
            text = (gzip.decompress(content) if path.suffix == ".gz" else content).decode()
            text = html.unescape(re.sub(r"</?[a-z][^<>]*>", "", text))
            found[path.relative_to(site).as_posix()] = letters(text.replace(r"\n", ""))
    return found


@pytest.fixture(scope="module")
def book(exported):
    return exported("book")


@pytest.fixture(scope="module")
def pages(book):
    return {path: soup(path) for path in book.rglob("*.html")}


def test_the_whole_book_is_at_most_40_mb(book):
    assert sum(path.stat().st_size for path in book.rglob("*") if path.is_file()) <= 40e6


def test_every_link_and_picture_is_in_the_book(pages):
    ids = {path: {each["id"] for each in page.select("[id]")} for path, page in pages.items()}
    broken = []
    for path, page in pages.items():
        for tag in page.select("[href], [src], [srcset]"):
            address = tag.get("href") or tag.get("src") or tag.get("srcset") or ""
            if tag.name == "a" and address.startswith("http"):
                continue
            file, _, anchor = map(unquote, address.partition("#"))
            target = (path.parent / file.partition("?")[0]).resolve() if file else path
            if not target.is_file() or (anchor and anchor not in ids[target]):
                broken.append((path.name, address))
    assert broken == []


def test_no_link_between_notebooks_is_lost(book, pages):
    for source in NOTEBOOKS + SETS:
        shown = student_copy(read_set(source)) if source in SETS else read_notebook(source)
        prose = "\n".join(cell.source for cell in shown.cells if cell.cell_type == "markdown")
        page = pages[book / source.relative_to(ROOT / "notebooks").with_suffix(".html")]
        addresses = {link["href"].partition("#")[0] for link in page.article.select("a")}
        assert {f"{name}.html" for name in re.findall(r"\]\((\S+?)\.ipynb", prose)} <= addresses


def test_the_reference_has_each_public_name_with_its_docstring(book, pages):
    for alias, name in MODULES.items():
        page = pages[book / f"reference/{alias}.html"]
        assert page.select(".problematic, .system-message") == []
        module = import_module(name)
        for public in module.__all__:
            entry = page.find(id=f"{name}.{public}")
            assert entry.text.strip().removeprefix("class ").startswith(f"{alias}.{public}")
            if callable(getattr(module, public)):
                summary = getattr(module, public).__doc__.strip().partition("\n")[0]
                assert letters(summary) in letters(entry.parent.text)
    entries = [entry["id"] for entry in pages[book / "reference/blr.html"].select("dt[id]")]
    for ending in ("Regression.predict", ".Summary", ".StudentPredictive"):
        assert any(entry.endswith(ending) for entry in entries), ending
    listed = (ROOT / "tests/public_names.txt").read_text(encoding="utf-8")
    assert set(re.findall(r"^(\w+)\.", listed, re.M)) == set(MODULES)


def test_nothing_of_our_solutions_is_in_it(book):
    published = "".join(all_that_is_in(book).values())
    given = [cell for path in NOTEBOOKS for cell in read_notebook(path).cells]
    given += [cell for path in SETS for cell in student_copy(read_set(path)).cells]
    known = letters(json.dumps(given, ensure_ascii=False).replace(r"\n", ""))
    code = "\n".join(cell.source for path in NOTEBOOKS for cell in cells(path, tag="exercise"))
    secrets = [exercises.solution(name).message for name in re.findall(r"check\((\w+)\)", code)]
    for path in SETS:
        hidden = read_set(path).with_role(Role.WRITTEN_ANSWER, Role.RUBRIC, Role.HIDDEN_CHECK)
        secrets += [cell.node.source for cell in hidden]
    endings = {letters(secret)[-60:] for secret in secrets}
    endings = [ending for ending in endings if len(ending) == 60 and ending not in known]
    assert len(endings) > 50
    assert [ending for ending in endings if ending in published] == []


def test_the_downloads_are_copies_that_update_knows(book, tmp_path, capsys):
    copy = shutil.copytree(book / "blr-assets/notebooks", tmp_path / "copy")
    for path in SETS:
        assert (
            encode(read_notebook(copy / "problems" / path.name)) == current_edition(path).as_copy()
        )
    for path in NOTEBOOKS:
        downloaded = read_notebook(copy / path.name)
        assert downloaded.metadata.blr_origin == current_edition(path).origin.record()
        assert [cell.source for cell in downloaded.cells] == [cell.source for cell in cells(path)]
    before = {path: path.read_bytes() for path in copy.rglob("*") if path.is_file()}
    assert main(["update", str(copy)]) == 0
    assert {path: path.read_bytes() for path in before} == before


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    """A copy with solutions in a chapter, and work in its problems/."""
    folder = tmp_path_factory.mktemp("a copy")
    lesson = [
        new_markdown_cell(
            "# Mine\n\n% of it, and [the set](problems/02_posterior.ipynb#Problem-1)"
        ),
        new_code_cell("import numpy as np\nfrom blr_helpers import exercises"),
        new_code_cell(SOLVED, id=STUB.id, metadata={"comment": "SECRET"}),
        new_code_cell(OWN),
        new_code_cell("def variance(beta):\n    return ...\nexercise.check(variance)"),
        new_code_cell("print(6 * 7)", outputs=[new_output("stream", text="An old SECRET")]),
        new_code_cell(
            "# Not run",
            metadata={"tags": ["skip-execution"]},
            outputs=[new_output("stream", text="SECRET")],
        ),
    ]
    notebook = new_notebook(cells=lesson, metadata={"widgets": {"state": "SECRET"}})
    nbformat.write(notebook, folder / "my lesson.ipynb")
    worked = student_copy(read_set(ROOT / "notebooks/problems/02_posterior.ipynb"))
    worked.cells[0].source += "SECRET"
    worked.cells.append(new_code_cell("open('was run', 'w')  # SECRET"))
    (folder / "problems").mkdir()
    for name in ("02_posterior", "02_posterior-Copy1"):
        nbformat.write(worked, folder / f"problems/{name}.ipynb")
    return folder


def test_no_file_of_a_students_book_has_a_solution_or_anyones_work(copy, tmp_path, capsys):
    assert main(["book", str(copy), "--out", str(tmp_path)]) == 0
    said = capsys.readouterr()
    assert "Left out 02_posterior-Copy1.ipynb" in said.out
    assert "my lesson.ipynb: hid what may be a solution, in cells 3, 4\n" in said.out
    assert said.err == ""
    texts = all_that_is_in(tmp_path)
    assert [name for name, text in texts.items() if "SECRET" in text] == []
    # The same search does find what is meant to be there.
    assert len([name for name, text in texts.items() if "defvariancebeta" in text]) == 4
    assert "Problemset2" in texts["problems/02_posterior.html"]
    assert "% of it" in soup(tmp_path / "my lesson.html").article.text
    assert list(copy.rglob("was run")) == []


def test_with_solutions_only_the_chapters_pages_have_them(copy, tmp_path):
    assert main(["book", str(copy), "--out", str(tmp_path), "--solutions"]) == 0
    assert len(soup(tmp_path / "my lesson.html").select("details:not([open]) .blr-solution")) == 2
    texts = all_that_is_in(tmp_path)
    assert [
        name for name in texts if re.search("problems|notebooks", name) and "SECRET" in texts[name]
    ] == []


def test_a_sets_source_is_blanked_wherever_it_is_and_whatever_its_name(tmp_path):
    source = shutil.copy(SETS[0], tmp_path / "week two.ipynb")
    assert main(["handouts", str(source), "--out", str(tmp_path / "out"), "--solutions"]) == 0
    text = soup(tmp_path / "out/problems/week two.html").text
    assert "Your answer to" in text
    assert not re.search("Hidden check|Rubric|Written answer", text)


def test_a_figure_is_stacked_for_a_phone_unless_its_words_would_collide(write_notebook):
    path = write_notebook(
        "from blr_helpers import plots",
        "with plots.figure('Two', columns=2) as (left, right): left.plot([0, 1])",
        "with plots.figure('Crowded') as ax: ax.bar([f'category {n}' for n in range(6)], 1)",
    )
    (run,) = run_all([path], scenes=True)
    two, crowded = (cell.outputs[0].metadata["image/png"] for cell in run.notebook.cells[1:])
    stacked = Image.open(io.BytesIO(base64.b64decode(two[STACKED])))
    assert stacked.height > stacked.width
    assert STACKED not in crowded
