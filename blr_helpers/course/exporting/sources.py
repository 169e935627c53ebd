"""Find what there is to export: chapters, which are run, and problem sets, which never are."""

import re
from dataclasses import dataclass
from pathlib import Path

from ..errors import CourseError
from ..homework.problem_set import ProblemSet, read_set
from ..ipynb.notebook_files import COURSE, PROBLEMS, notebooks_in, read_notebook, sets_in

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


def source_of_set(path: Path) -> ProblemSet | None:
    """Return the source that a set's blank copy is made from, if there is one.

    A student's copy may hold their work, so it stands for the course's set of the same name.
    """
    source = path if _has(path, _ONLY_IN_A_SOURCE) else COURSE / PROBLEMS / path.name
    return read_set(source) if source.is_file() else None


def refuse_names(notebooks: list[Path], taken: list[str]) -> None:
    """Refuse a notebook whose page would be one that the export itself needs."""
    for path in notebooks:
        if path.stem.casefold() in taken:
            raise CourseError(f"{path.name} would collide with the {path.stem} page; rename it")
