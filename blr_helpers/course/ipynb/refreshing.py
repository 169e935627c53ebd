"""Run a notebook and store its outputs."""

from pathlib import Path

from ... import files
from ..jupyter.stills import keep_stills
from .execution import execute
from .notebook_files import encode


def refresh(path: Path) -> None:
    """Run a notebook and store its outputs. The same source gives the same file."""
    files.check_writable(path)
    before = path.read_bytes()
    notebook = execute(path)
    keep_stills(notebook)
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    files.replace(path, encode(notebook), expected=before)
