"""A second export: what is run again, and what becomes of the files that are there."""

import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_markdown_cell

from blr_helpers.course.cli import main
from blr_helpers.course.exporting.running import run_all
from tests.chapters import SETS

READS = "from pathlib import Path\nprint(Path('data.txt').read_text(), helper.WORD)"


def export(kind, source, out, *options):
    return main([kind, str(source), "--out", str(out), *options])


def page(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


def test_a_chapter_is_run_again_only_if_its_code_or_its_files_change(
    write_notebook, tmp_path, capsys
):
    def is_run(*cells):
        path = write_notebook(*cells)
        assert export("slides", path, tmp_path / "out") == 0
        return "Running" in capsys.readouterr().out

    folder = write_notebook().parent
    (folder / "data.txt").write_text("first")
    (folder / "helper.py").write_text("WORD = 'one'")
    assert is_run("import helper", READS)
    assert not is_run(new_markdown_cell("New prose"), "import helper", READS)
    assert "New prose" in page(tmp_path / "out/lesson.html").text
    (folder / "data.txt").write_text("second")
    assert is_run("import helper", READS)
    (folder / "helper.py").write_text("WORD = 'three'")
    assert is_run("import helper", READS)
    assert "second three" in page(tmp_path / "out/lesson.html").text
    assert export("handouts", folder, tmp_path / "handouts") == 0
    assert "Running" not in capsys.readouterr().out
    assert is_run("import helper", f"{READS}\n1")


@pytest.mark.parametrize("kind", ["slides", "handouts"])
def test_one_chapter_joins_an_existing_site(write_notebook, tmp_path, kind):
    write_notebook(new_markdown_cell("# First & best"), name="a.ipynb")
    second = write_notebook(new_markdown_cell("# Second"), name="b.ipynb")
    assert export(kind, second.parent, tmp_path / "out") == 0
    out = (tmp_path / "out").rename(tmp_path / "moved")
    write_notebook(new_markdown_cell("# Mended\n\n[Go back](a.ipynb)"), name="b.ipynb")
    assert export(kind, second, out) == 0
    links = {link["href"]: link.text for link in page(out / "index.html").select("main a")}
    assert "First & best" in links["a.html"]
    assert "Mended" in links["b.html"]
    assert page(out / "b.html").find("a", string="Go back")["href"] == "a.html"

    (out / "a.html").unlink()
    assert export(kind, second, out) == 0
    assert "First" not in page(out / "index.html").text


def test_a_run_from_the_cache_is_the_same_as_a_fresh_one(write_notebook, tmp_path, capsys):
    path = write_notebook(f"print({tmp_path.as_posix()!r})")
    (fresh,) = run_all([path], scenes=False)
    (cached,) = run_all([path], scenes=False)
    assert capsys.readouterr().out.count("Running") == 1
    assert cached == fresh


def test_a_problem_set_is_never_a_deck(tmp_path, capsys):
    renamed = tmp_path / "week two.ipynb"
    renamed.write_bytes(SETS[0].read_bytes())
    for source in (SETS[0], SETS[0].parent, renamed):
        assert export("slides", source, tmp_path / "out") == 1
        assert "problem sets" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_other_files_are_never_replaced_and_our_unused_ones_go(write_notebook, tmp_path, capsys):
    draws = "from blr_helpers import plots\nwith plots.figure('A line') as ax: ax.plot([0, {}])"
    out = tmp_path / "out"
    (out / "problems").mkdir(parents=True)
    mine = [out / "search.html", out / "notes.txt"]
    for path in mine:
        path.write_text("mine")
    assert export("handouts", write_notebook(draws.format(1)), out) == 1
    assert "search.html is not from an export" in capsys.readouterr().err
    assert sorted(path for path in out.rglob("*") if path.is_file()) == sorted(mine)

    mine[0].unlink()
    assert export("handouts", write_notebook(draws.format(1)), out) == 0
    (first,) = out.glob("blr-assets/pictures/*")
    assert export("handouts", write_notebook(draws.format(2)), out) == 0
    (second,) = out.glob("blr-assets/pictures/*")
    assert first != second
    assert mine[1].read_text() == "mine"


@pytest.mark.parametrize("kind", ["slides", "handouts"])
def test_one_chapter_joins_a_site_from_the_first_release(write_notebook, tmp_path, kind):
    out = tmp_path / "out"
    (out / "blr-assets").mkdir(parents=True)
    old = f'<meta name="generator" content="blr {kind}"><title>Old one</title>'
    for name in ("index.html", "a.html", "lesson.html", "blr-assets/slides.js"):
        (out / name).write_text(old)
    assert export(kind, write_notebook(new_markdown_cell("# New one")), out) == 0
    assert "Old one" in page(out / "index.html").select_one("main a[href='a.html']").text
    assert "New one" in page(out / "lesson.html").text
    assert (out / "a.html").read_text() == old
