"""What the tests need to know about the course as a whole."""

import re
import subprocess
from pathlib import Path

import nbformat

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
SETS = sorted((ROOT / "notebooks/problems").glob("*.ipynb"))
FIRST_RELEASE = "2716b5d"


def git(*arguments, folder=ROOT):
    """Run git, as nobody in particular, and return what it prints."""
    settings = ["user.name=test", "user.email=test@example.invalid", "commit.gpgsign=false"]
    options = [word for setting in settings for word in ("-c", setting)]
    return subprocess.check_output(
        ["git", *options, *arguments], cwd=folder, stderr=subprocess.PIPE
    )


def cells(path, kind=None, tag=None):
    return [
        cell
        for cell in nbformat.read(path, as_version=4).cells
        if kind in (None, cell.cell_type) and tag in (None, *cell.metadata.get("tags", []))
    ]


def explorers_in(path):
    code = "\n".join(cell.source for cell in cells(path, "code"))
    return list(dict.fromkeys(re.findall(r"\bexplorers\.([a-z_0-9]+)\(", code)))


EXPLORERS = [name for path in NOTEBOOKS for name in explorers_in(path)]
