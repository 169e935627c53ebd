"""The record, in a copy's metadata, of the chapter that it was made from.

A cell that still matches its fingerprint is the course's, and any other is the student's. The
record is inside the notebook, so that renaming, restoring or overwriting one cannot part the two.
"""

import functools
import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from nbformat import NotebookNode

from ..errors import CourseError

_KEY = "blr_origin"
_FORMAT = 2
# Format 1 had no record, so the package carries the one that its copies would have had.
_FIRST_RELEASE = Path(__file__).with_name("first_release.json")


def digest(content: bytes) -> str:
    """Return a short name for some content."""
    return hashlib.sha256(content).hexdigest()[:12]


class Fingerprint(NamedTuple):
    """Digests of what a person can type into a cell, and of its tags and slide type."""

    text: str
    settings: str


def fingerprint(cell: NotebookNode) -> Fingerprint:
    """Running, folding or merely inspecting a cell leaves this as it was."""
    text = [cell.cell_type, cell.source, cell.get("attachments") or {}]
    slide_type = cell.metadata.get("slideshow", {}).get("slide_type") or ""
    settings = [slide_type, sorted(cell.metadata.get("tags", []))]
    return Fingerprint(
        text=digest(json.dumps(text, sort_keys=True).encode()),
        settings=digest(json.dumps(settings).encode()),
    )


@dataclass(frozen=True)
class Origin:
    """`edition` is the digest of the course's file, and `cells` has its cells by id, in order."""

    edition: str
    cells: dict[str, Fingerprint]

    def record(self) -> dict[str, Any]:
        """Return it as JSON. The cells are a list, because Jupyter sorts the keys of a dict."""
        cells = [" ".join([cell_id, *marks]) for cell_id, marks in self.cells.items()]
        return {"format": _FORMAT, "edition": self.edition, "cells": cells}

    def stamp(self, notebook: NotebookNode) -> None:
        """Record this as the notebook's origin."""
        notebook.metadata[_KEY] = self.record()


def fingerprints(notebook: NotebookNode) -> dict[str, Fingerprint]:
    """Return the fingerprint of each cell, by id."""
    return {cell.get("id", ""): fingerprint(cell) for cell in notebook.cells}


def _from_record(record: dict[str, Any]) -> Origin:
    rows = [row.split() for row in record["cells"]]
    cells = {cell_id: Fingerprint(text, settings) for cell_id, text, settings in rows}
    return Origin(record["edition"], cells)


@functools.cache
def _first_records() -> dict[str, Any]:
    return json.loads(_FIRST_RELEASE.read_text(encoding="utf-8"))


def first_origin(name: str) -> Origin:
    """Return the origin of the first release's chapter of this file name, or an empty one."""
    return _from_record(_first_records().get(name, {"edition": "", "cells": []}))


def origin_of(notebook: NotebookNode, name: str) -> Origin:
    """Return what a copy, with the file name `name`, was made from."""
    try:
        record = notebook.metadata[_KEY]
        if record["format"] > _FORMAT:
            raise CourseError(f"{name} comes from a later release; upgrade the course first")
        return _from_record(record)
    except (KeyError, TypeError, ValueError, AttributeError):
        # A wrong origin loses nothing: it only makes more cells look like the student's.
        return first_origin(name)
