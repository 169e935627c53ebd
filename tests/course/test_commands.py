import subprocess
import sys

import nbformat
import pytest

from blr_helpers.course.cli import main
from tests.chapters import NOTEBOOKS, ROOT, cells


def test_init_copies_the_course_and_never_overwrites(tmp_path, capsys):
    folder = tmp_path / "my course"
    assert main(["init", str(folder)]) == 0
    assert [cells(path) for path in sorted(folder.glob("*.ipynb"))] == [cells(p) for p in NOTEBOOKS]
    edited, deleted = folder / NOTEBOOKS[0].name, folder / NOTEBOOKS[1].name
    edited.write_text("my work")
    deleted.unlink()
    capsys.readouterr()
    assert main(["init", str(folder)]) == 0
    assert (edited.read_text(), deleted.exists()) == ("my work", True)
    kept, copied, _ = capsys.readouterr().out.splitlines()
    assert kept.startswith(f"Kept your {edited.name}")
    assert copied == f"Copied {deleted.name}"


@pytest.mark.parametrize(
    "command", ["init", "lab", "update", "refresh", "assign", "mark", "slides", "handouts"]
)
def test_each_command_has_help(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert f"usage: blr {command}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("init broken.ipynb", "is a file"),
        ("update empty", "is not a copy of the course"),
        ("slides nowhere --out out", "nowhere does not exist"),
        ("slides empty --out out", "holds no notebooks"),
        ("handouts broken.ipynb --out out", "broken.ipynb is not a valid notebook"),
        ("refresh broken.ipynb", "broken.ipynb is not a valid notebook"),
    ],
)
def test_errors_take_one_line(arguments, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty").mkdir()
    (tmp_path / "broken.ipynb").write_text("{")
    assert main(arguments.split()) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


def test_refresh_stores_a_still_and_gives_the_same_bytes_twice(write_notebook):
    path = write_notebook("from blr_helpers import explorers", "explorers.posterior()")
    assert main(["refresh", str(path)]) == 0
    first = path.read_bytes()
    assert main(["refresh", str(path)]) == 0
    assert path.read_bytes() == first
    assert set(nbformat.read(path, 4).cells[1].outputs[0].data) == {"image/png", "text/plain"}


def test_a_failed_refresh_leaves_the_notebook_alone(write_notebook):
    path = write_notebook("1 / 0")
    before = path.read_bytes()
    assert main(["refresh", str(path)]) == 1
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("source", "complaint"),
    [
        ("import warnings; warnings.warn('careful', DeprecationWarning)", "careful"),
        ("print('not what is stored')", "Cell outputs differ|Unexpected output"),
    ],
)
def test_the_test_settings_fail_a_notebook_that_warns_or_prints_something_new(
    write_notebook, source, complaint
):
    cell = nbformat.v4.new_code_cell(source, execution_count=1)
    if "warn" in source:
        cell.metadata.tags = ["nbval-ignore-output"]
    command = [sys.executable, "-m", "pytest", "-c", ROOT / "pyproject.toml", write_notebook(cell)]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 1
    assert any(words in result.stdout for words in complaint.split("|"))
