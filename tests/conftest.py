import os
import subprocess

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from blr_helpers.course.cli import main
from tests.chapters import FIRST_RELEASE, git


@pytest.fixture(scope="session")
def released(unavailable):
    """The first release's notebooks, as bytes by file name."""
    try:
        names = git("ls-tree", "--name-only", f"{FIRST_RELEASE}:notebooks").decode().split()
    except (OSError, subprocess.CalledProcessError):
        unavailable("this copy of the course lacks its git history")
    return {name: git("show", f"{FIRST_RELEASE}:notebooks/{name}") for name in names}


@pytest.fixture(scope="session")
def exported(tmp_path_factory):
    """Return the folder of an export of the whole course, as `exported("book")`. Only read it.

    Each is made once for all the workers, and the chapters are run once for all the kinds.
    """
    from filelock import FileLock  # only the slow tests install this

    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base

    def export(kind, *options):
        folder = shared / " ".join(["whole", kind, *options])
        with FileLock(shared / "export.lock"):
            if not folder.exists():
                assert main([kind, "--out", str(shared / f"new {folder.name}"), *options]) == 0
                # Moved, as on to a USB stick.
                (shared / f"new {folder.name}").rename(folder)
        return folder

    return export


@pytest.fixture
def write_notebook(tmp_path):
    """Write a notebook whose cells are given ready-made, or as code."""

    def write(*cells, name="lesson.ipynb"):
        cells = [new_code_cell(cell) if isinstance(cell, str) else cell for cell in cells]
        path = tmp_path / "source" / name
        path.parent.mkdir(exist_ok=True)
        nbformat.write(new_notebook(cells=cells), path)
        return path

    return write
