"""Give a student a copy of the course. Nothing that is already in their folder is written to."""

import os
import shutil
import tempfile
from pathlib import Path

from ... import files
from ..errors import CourseError
from ..ipynb.notebook_files import COURSE, PROBLEMS, notebooks_in, sets_in
from .editions import Edition, current_edition, stashed_edition
from .merging import merge
from .origin import fingerprints

# The copy that `python run.py` opens, beside the checkout's notebooks/.
WORKING_COPY = COURSE.with_name("my-course")


def is_working_copy(folder: Path) -> bool:
    return folder.resolve() == WORKING_COPY.resolve()


def is_source(folder: Path) -> bool:
    return folder.resolve() == COURSE.resolve()


def course_names() -> list[str]:
    """Return the path of each chapter and problem set, which is the same in a copy."""
    sources = notebooks_in(COURSE) + sets_in(COURSE)
    return [source.relative_to(COURSE).as_posix() for source in sources]


def add_notebook(name: str, folder: Path) -> None:
    """Copy a chapter or problem set that `folder` lacks."""
    (folder / name).parent.mkdir(exist_ok=True)
    files.create(folder / name, current_edition(COURSE / name).as_copy())
    print(f"Copied {name}")


def copy_course(folder: Path, *, name_kept: bool) -> None:
    """Copy each notebook that `folder` lacks. `name_kept` lists those that it has changed."""
    if folder.exists() and not folder.is_dir():
        raise CourseError(f"{folder} is a file; name a folder for the course")
    if is_working_copy(folder) and not folder.exists():
        _start_working_copy()
    folder.mkdir(parents=True, exist_ok=True)
    for name in course_names():
        if not os.path.lexists(folder / name):
            add_notebook(name, folder)
        elif name_kept and not _is_fresh(folder / name, COURSE / name):
            print(f"Kept your {name}, which differs (`blr update` brings it up to date)")
    print(f"The course is in {folder}", flush=True)


def _is_fresh(target: Path, source: Path) -> bool:
    fresh = (source.read_bytes(), current_edition(source).as_copy())
    return target.is_file() and target.read_bytes() in fresh


def _start_working_copy() -> None:
    """Make the copy from all that is in notebooks/, where the first release had students work."""
    # Built aside, because a folder that was left half made would never be given the rest.
    with tempfile.TemporaryDirectory(prefix=".my-course-", dir=WORKING_COPY.parent) as scratch:
        draft = Path(scratch, WORKING_COPY.name)
        chapters = notebooks_in(COURSE)
        draft.mkdir()
        for source in chapters:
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
    stashed = stashed_edition(source)
    if stashed:
        merged = merge(stashed.notebook, stashed.origin.cells, edition.notebook)
        edition = Edition(merged.notebook, edition.origin)
    if fingerprints(edition.notebook) != edition.origin.cells:
        print(f"Carried over your work in {source.name}")
    return edition.as_copy()
