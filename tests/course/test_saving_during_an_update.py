"""JupyterLab saves every two minutes, and so may save while `blr update` is at work."""

import os

import nbformat
from nbformat.v4 import new_code_cell

from blr_helpers.course.cli import main
from tests.chapters import cells


def test_work_saved_meanwhile_stays_and_a_second_update_keeps_it(
    released, tmp_path, monkeypatch, capsys
):
    name = min(released)
    mine = tmp_path / name
    mine.write_bytes(released[name])
    in_the_browser = nbformat.read(mine, 4)
    in_the_browser.cells.append(new_code_cell("my latest work"))
    saved = nbformat.writes(in_the_browser).encode()

    def autosave(_):
        """Happens at the update's first write, by when it has read the notebook."""
        monkeypatch.undo()
        mine.write_bytes(saved)

    monkeypatch.setattr(os, "fsync", autosave)
    assert main(["update", str(tmp_path)]) == 1
    assert "run the command again" in capsys.readouterr().out
    assert mine.read_bytes() == saved

    assert main(["update", str(tmp_path)]) == 0
    assert mine.read_bytes() != saved
    assert "my latest work" in [cell.source for cell in cells(mine)]
