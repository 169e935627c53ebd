"""The course's side of a copy: each chapter, and which of its cells are really the course's.

A checkout's notebooks/ may hold a student's work. If that were recorded as the course's text, a
later update would replace it. So in a checkout, only what git has published counts as the origin.
"""

import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode

from ..errors import CourseError
from ..homework.problem_set import read_set
from ..homework.student_copy import student_copy
from ..ipynb.notebook_files import PACKAGED, PROBLEMS, decode, encode
from .origin import Fingerprint, Origin, digest, fingerprints, first_origin


@dataclass(frozen=True)
class Edition:
    """A chapter as it stands, and the origin that a copy of it records."""

    notebook: NotebookNode
    origin: Origin

    def as_copy(self) -> bytes:
        """Return the file for a new copy."""
        self.origin.stamp(self.notebook)
        return encode(self.notebook)


def _git(folder: Path, *arguments: str) -> bytes | None:
    """Return what git prints, or None if it fails, or if `folder` is not a checkout's own."""
    if not (folder.parent / ".git").exists():
        return None
    try:
        result = subprocess.run(["git", *arguments], cwd=folder, capture_output=True)
    except OSError:
        return None
    return None if result.returncode else result.stdout


def _stored(path: Path, revision: str) -> bytes | None:
    return _git(path.parent, "show", f"{revision}:./{path.name}")


def _published_revision(folder: Path, commit: str) -> str | None:
    # A student may have committed their work, so prefer the last commit that came by a pull.
    found = _git(folder, "merge-base", commit, "@{upstream}") or _git(folder, "rev-parse", commit)
    return found.decode().strip() if found else None


def published_chapter(path: Path) -> NotebookNode | None:
    """Return a chapter of a checkout as git has published it, without anyone's work."""
    revision = _published_revision(path.parent, "HEAD")
    published = _stored(path, revision) if revision else None
    return decode(published, path.name) if published else None


def untracked_in(folder: Path) -> set[Path]:
    """Return the files under a checkout's folder that git does not track."""
    listing = _git(folder, "ls-files", "--others", "-z") or b""
    return {folder / os.fsdecode(name) for name in listing.split(b"\0") if name}


def _published_cells(path: Path, revision: str) -> dict[str, Fingerprint]:
    published = _stored(path, revision)
    return fingerprints(decode(published, path.name)) if published else {}


def current_edition(path: Path) -> Edition:
    """Return the chapter, or the students' form of the problem set, whose source is at `path`."""
    if path.parent.name == PROBLEMS:
        blank = student_copy(read_set(path))
        return Edition(blank, Origin(digest(encode(blank)), fingerprints(blank)))
    content = path.read_bytes()
    revision = _published_revision(path.parent, "HEAD")
    try:
        notebook = decode(content, path.name)
    except CourseError:
        # `git stash pop` leaves conflict marks in a chapter. The course itself is still sound.
        content = _stored(path, revision or "HEAD") or content
        notebook = decode(content, path.name)
    # With no git to ask, there is one clue: Jupyter saves Python's version, and `refresh` does not.
    saved_by_jupyter = "version" in notebook.metadata.get("language_info", {})
    if revision:
        cells = _published_cells(path, revision)
    elif saved_by_jupyter and path.parent != PACKAGED:
        cells = first_origin(path.name).cells
    else:
        cells = fingerprints(notebook)
    return Edition(notebook, Origin(digest(content), cells))


def stashed_edition(path: Path) -> Edition | None:
    """Return the chapter as `git stash` last put it aside, if that is where its work now is."""
    revision = _published_revision(path.parent, "stash^")
    stashed = _stored(path, "stash")
    if not revision or not stashed or stashed == _stored(path, "stash^"):
        return None
    current = current_edition(path)
    if fingerprints(current.notebook) != current.origin.cells:
        return None
    origin = Origin(digest(stashed), _published_cells(path, revision))
    return Edition(decode(stashed, path.name), origin)
