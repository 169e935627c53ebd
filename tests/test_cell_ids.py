"""An update finds a student's cells by their ids, so an id stays with its cell for good."""

import re

import nbformat
import pytest

from tests.chapters import FIRST_RELEASE, NOTEBOOKS, ROOT, SETS, cells, git

LINES = (ROOT / "tests/retired_cells.txt").read_text(encoding="utf-8").splitlines()
RETIRED = {line.split()[0]: set(line.split()[1:]) for line in LINES if not line.startswith("#")}


def test_no_chapter_has_been_renamed(released):
    assert released.keys() <= {path.name for path in NOTEBOOKS}


@pytest.mark.parametrize("path", NOTEBOOKS + SETS, ids=lambda path: path.stem)
def test_every_id_that_was_ever_committed_is_still_there_or_retired(path, released):
    name = path.relative_to(ROOT / "notebooks").as_posix()
    history = git("log", "--patch", "--unified=0", f"{FIRST_RELEASE}..", "--", path)
    history += released.get(name, b"")
    ever = set(re.findall(r'^[+-]?   "id": "(.+)",', history.decode(), re.M))
    assert ever or name not in released
    today = {cell.id for cell in cells(path)}
    retired = RETIRED.get(name.removesuffix(".ipynb"), set())
    assert ever - today - retired == set()
    assert not today & retired


def test_no_released_cell_has_come_back_under_another_id(released):
    for name, content in released.items():
        today = cells(ROOT / "notebooks" / name)
        for old in nbformat.reads(content.decode(), 4).cells:
            twins = [cell.id for cell in today if cell.source == old.source]
            assert not twins or old.id in twins, old.source
