"""Find what there is to export: chapters, which are run, and problem sets, which never are."""

import re
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode

from ..errors import CourseError
from ..homework.problem_set import read_set
from ..homework.student_copy import student_copy
from ..notebook_files import COURSE, PROBLEMS, notebooks_in, read_notebook, sets_in

_ONLY_IN_A_SOURCE = re.compile(r"[#*\s]*(Hidden check|Rubric) \(", re.I)
_ONLY_IN_A_COPY = re.compile(r"\*\*Your answer to \d|# *Identifier\b")


@dataclass(frozen=True)
class Sources:
    """The chapters, and the sets, which may be sources, blank copies or someone's work."""

    chapters: list[Path]
    sets: list[Path]


def _has(path: Path, opening: re.Pattern[str]) -> bool:
    return any(opening.match(cell.source) for cell in read_notebook(path).cells)


def _is_a_set(path: Path) -> bool:
    in_their_folder = path.resolve().parent.name == PROBLEMS
    return in_their_folder or _has(path, _ONLY_IN_A_SOURCE) or _has(path, _ONLY_IN_A_COPY)


def sources_in(given: Path) -> Sources:
    """Sort the notebooks of a folder, or one notebook. A chapter brings its set along."""
    found = notebooks_in(given)
    chapters = [path for path in found if not _is_a_set(path)]
    sets = [path for path in found if path not in chapters]
    if given.is_dir():
        sets += sets_in(given)
    else:
        sets += [path for path in sets_in(given.parent) if path.name == given.name]
    return Sources(chapters, sets)


def blank_set(path: Path) -> NotebookNode | None:
    """Return a set as students get it, or None if there is no source to make that from.

    A student's copy may hold their work, so it stands for the course's set of the same name.
    """
    if _has(path, _ONLY_IN_A_SOURCE):
        return student_copy(read_set(path))
    source = COURSE / PROBLEMS / path.name
    return student_copy(read_set(source)) if source.is_file() else None


def refuse_names(chapters: list[Path], taken: list[str]) -> None:
    """Refuse a chapter whose page would be one that the export itself needs."""
    for path in chapters:
        if path.stem.casefold() in taken:
            raise CourseError(f"{path.name} would collide with the {path.stem} page; rename it")
