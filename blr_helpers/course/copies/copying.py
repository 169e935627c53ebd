"""Give a student a copy of the course. Nothing that is already in their folder is written to."""

import os
import shutil
import tempfile
from pathlib import Path

from ... import files
from ..errors import CourseError
from ..notebook_files import COURSE, notebooks_in
from .editions import Edition, current_edition, stashed_edition
from .merging import merge
from .origin import fingerprints

# The copy that `python run.py` opens, beside the checkout's notebooks/.
WORKING_COPY = COURSE.with_name("my-course")


def is_working_copy(folder: Path) -> bool:
    return folder.resolve() == WORKING_COPY.resolve()


def is_source(folder: Path) -> bool:
    return folder.resolve() == COURSE.resolve()


def add_chapter(source: Path, folder: Path) -> None:
    """Copy a chapter that `folder` lacks."""
    files.create(folder / source.name, current_edition(source).as_copy())
    print(f"Copied {source.name}")


def copy_course(folder: Path, *, name_kept: bool) -> None:
    """Copy each chapter that `folder` lacks. `name_kept` lists those that it has changed."""
    if folder.exists() and not folder.is_dir():
        raise CourseError(f"{folder} is a file; name a folder for the course")
    if is_working_copy(folder) and not folder.exists():
        _start_working_copy()
    folder.mkdir(parents=True, exist_ok=True)
    for source in notebooks_in(COURSE):
        target = folder / source.name
        if not os.path.lexists(target):
            add_chapter(source, folder)
        elif name_kept and not _is_fresh(target, source):
            print(f"Kept your {target.name}, which differs (`blr update` brings it up to date)")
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
        for other in sorted(set(COURSE.glob("[!.]*")) - set(chapters)):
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
