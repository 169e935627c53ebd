"""Give a student a copy of the course. Nothing that is already in their folder is written to."""

import os
import re
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

from ... import files
from ..errors import CourseError
from ..homework.problem_set import data_files, read_set
from ..ipynb.notebook_files import COURSE, PROBLEMS, notebooks_in, sets_in
from .editions import Edition, current_edition, stashed_edition, untracked_in
from .merging import MARK, merge
from .origin import fingerprints

# The copy that `python run.py` opens, beside the checkout's notebooks/.
WORKING_COPY = COURSE.with_name("my-course")
_CHAPTER_NAME = re.compile(r"(\d+|[A-Z])_\w+\.ipynb")
_CLUTTER = re.compile(r"\.|__pycache__")


def is_working_copy(folder: Path) -> bool:
    return folder.resolve() == WORKING_COPY.resolve()


def is_source(folder: Path) -> bool:
    return folder.resolve() == COURSE.resolve()


def course_names() -> list[str]:
    """Return the path of each chapter and problem set, which is the same in a copy."""
    # The first release had students keep their own notebooks among the chapters.
    strays = {path for path in untracked_in(COURSE) if not _CHAPTER_NAME.fullmatch(path.name)}
    sources = [path for path in notebooks_in(COURSE) + sets_in(COURSE) if path not in strays]
    return [source.relative_to(COURSE).as_posix() for source in sources]


def _companions() -> list[str]:
    """Return the path of each picture or data file that goes with the notebooks."""
    found = set(COURSE.rglob("*")) - set(notebooks_in(COURSE)) - set(sets_in(COURSE))
    beside_sets = {path for path in found if COURSE / PROBLEMS in path.parents}
    found -= beside_sets
    # What else lies beside a set may give its solutions away.
    if beside_sets:
        for source in sets_in(COURSE):
            with suppress(CourseError):
                found.update(data_files(read_set(source)))
    paths = [path.relative_to(COURSE) for path in found - untracked_in(COURSE) if path.is_file()]
    shown = [path for path in paths if not any(map(_CLUTTER.match, path.parts))]
    return sorted(path.as_posix() for path in shown)


def missing_from(folder: Path) -> list[str]:
    """Return the path of each of the course's files that a copy lacks."""
    return [name for name in course_names() + _companions() if not os.path.lexists(folder / name)]


def add_file(name: str, folder: Path) -> None:
    """Copy a file that `folder` lacks. A problem set goes in its students' form."""
    source = COURSE / name
    is_ours = source in notebooks_in(COURSE) + sets_in(COURSE)
    content = current_edition(source).as_copy() if is_ours else source.read_bytes()
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    files.create(folder / name, content)


def copy_course(folder: Path, *, name_kept: bool) -> None:
    """Copy each file that `folder` lacks. `name_kept` lists the notebooks that it has changed."""
    if folder.exists() and not folder.is_dir():
        raise CourseError(f"{folder} is a file; name a folder for the course")
    is_new = not folder.exists()
    if is_new and is_working_copy(folder):
        _start_working_copy()
    folder.mkdir(parents=True, exist_ok=True)
    if name_kept:
        for name in course_names():
            if os.path.lexists(folder / name) and not _is_fresh(folder / name, COURSE / name):
                print(f"Kept your {name}, which differs (`blr update` merges any corrections)")
    for name in missing_from(folder):
        try:
            add_file(name, folder)
        except CourseError as error:
            # One faulty source must not keep a class from the rest of the course.
            print(f"Not copied: {error}")
            continue
        if not is_new:
            print(f"Copied {name}")
    print(f"The course is in {folder}", flush=True)


def _is_fresh(target: Path, source: Path) -> bool:
    fresh = (source.read_bytes(), current_edition(source).as_copy())
    return target.is_file() and target.read_bytes() in fresh


def _start_working_copy() -> None:
    """Make the copy from all that is in notebooks/, where the first release had students work."""
    # Built aside, because a folder that was left half made would never be given the rest.
    with tempfile.TemporaryDirectory(prefix=".my-course-", dir=WORKING_COPY.parent) as scratch:
        draft = Path(scratch, WORKING_COPY.name)
        chapters = {COURSE / name for name in course_names()} - set(sets_in(COURSE))
        draft.mkdir()
        for source in sorted(chapters):
            (draft / source.name).write_bytes(_with_earlier_work(source))
        # The problem sets there are solved. The students' forms of them are added afterwards.
        for other in sorted(set(COURSE.glob("[!.]*")) - {*chapters, COURSE / PROBLEMS}):
            if other.is_dir():
                shutil.copytree(other, draft / other.name, symlinks=True)
            else:
                shutil.copy(other, draft, follow_symlinks=False)
            print(f"Carried over {other.name}")
        draft.rename(WORKING_COPY)


def _with_earlier_work(source: Path) -> bytes:
    try:
        edition = current_edition(source)
    except CourseError:
        return source.read_bytes()
    advice = ""
    stashed = stashed_edition(source)
    if stashed:
        merged = merge(stashed.notebook, stashed.origin.cells, edition.notebook)
        edition = Edition(merged.notebook, edition.origin)
        advice = f'; look for "{MARK}"' if merged.marked else ""
    if fingerprints(edition.notebook) != edition.origin.cells:
        print(f"Carried over your work in {source.name}{advice}")
    return edition.as_copy()
