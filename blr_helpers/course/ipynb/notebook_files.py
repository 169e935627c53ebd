"""Find, read and encode notebooks."""

import warnings
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from ..errors import CourseError

# A wheel carries the notebooks inside the package; a checkout has them at its top.
PACKAGED = Path(__file__).parents[1] / "notebooks"
COURSE = PACKAGED if PACKAGED.is_dir() else Path(__file__).parents[3] / "notebooks"
PROBLEMS = "problems"


def notebooks_in(path: Path) -> list[Path]:
    """Return the notebooks in a folder, in order, or the one notebook that `path` names."""
    if not path.exists():
        raise CourseError(f"{path} does not exist")
    if path.is_file():
        return [path]
    found = sorted(path.glob("[!.]*.ipynb"))
    if not found:
        raise CourseError(f"{path} holds no notebooks; `blr init {path}` copies the course there")
    return found


def sets_in(course: Path) -> list[Path]:
    """Return the sources of a course's problem sets, in order."""
    return sorted((course / PROBLEMS).glob("[!.]*.ipynb"))


def decode(content: bytes, name: str) -> NotebookNode:
    """Return the notebook that a file called `name` holds, or say that it is not one."""
    try:
        with warnings.catch_warnings():
            # Other editors drop or repeat cell ids. Validation mends that, and warns.
            warnings.simplefilter("ignore")
            text = content.decode("utf-8-sig")
            notebook = nbformat.reads(text, as_version=4, capture_validation_error={})
        if all(isinstance(cell.source, str) and cell.cell_type for cell in notebook.cells):
            return notebook
    except (ValueError, AttributeError, KeyError, TypeError, nbformat.ValidationError):
        pass
    if b"\n<<<<<<< " in content:
        raise CourseError(
            f"{name} is not a valid notebook file, because git left conflict marks in it; "
            'see "git pull aborts" in docs/troubleshooting.md'
        )
    raise CourseError(f"{name} is not a valid notebook file")


def read_notebook(path: Path) -> NotebookNode:
    """Read a notebook, or say that it is not one."""
    return decode(path.read_bytes(), path.name)


def encode(notebook: NotebookNode) -> bytes:
    """Return a notebook's file, laid out as Jupyter saves it."""
    text = nbformat.v4.writes(notebook) + "\n"
    # JSON can hold half of an emoji, which UTF-8 cannot. It stays an escape.
    return text.encode("utf-8", "backslashreplace")
