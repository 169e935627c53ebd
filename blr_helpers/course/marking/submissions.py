"""Find the notebooks in a course site's download. Nothing is unpacked, and nothing is changed."""

import io
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from nbformat import NotebookNode

from ..errors import CourseError
from ..ipynb.notebook_files import decode

_MOST_MEGABYTES = 200
_MOST_NESTED_ZIPS = 2
_CLUTTER = {"__macosx", "__pycache__", "thumbs.db", "desktop.ini"}

Opener = Callable[[], IO[bytes]]


@dataclass(frozen=True)
class Submission:
    """A file, by its path inside the download."""

    path: PurePosixPath
    open: Opener

    @property
    def is_notebook(self) -> bool:
        # A browser may save it as name.ipynb.json or name.ipynb.txt.
        name = self.path.name.lower().removesuffix(".json").removesuffix(".txt")
        return name.endswith(".ipynb")

    def content(self) -> bytes:
        try:
            with self.open() as file:
                content = file.read(_MOST_MEGABYTES * 2**20 + 1)
        # A damaged or locked archive raises errors of half a dozen kinds.
        except Exception as error:
            raise CourseError(f"{self.path.name} could not be read: {error}") from None
        if len(content) > _MOST_MEGABYTES * 2**20:
            raise CourseError(f"{self.path.name} is larger than {_MOST_MEGABYTES} MB")
        return content

    def notebook(self) -> NotebookNode:
        """Return the notebook, whatever its file is called, or raise CourseError."""
        content = self.content()
        try:
            return decode(content, self.path.name)
        except (CourseError, RecursionError):
            raise CourseError(f"{self.path.name} is not a notebook that can be read") from None


def _open(path: Path) -> IO[bytes]:
    return path.open("rb")


def _is_clutter(path: PurePosixPath) -> bool:
    hidden = (part.startswith(".") and part != ".." for part in path.parts)
    return any(hidden) or any(part.lower() in _CLUTTER for part in path.parts)


def _in_archive(archive: zipfile.ZipFile, under: PurePosixPath) -> Iterator[Submission]:
    for entry in archive.infolist():
        if not entry.is_dir():
            # Some Windows programs write backslashes.
            name = entry.filename.replace("\\", "/").lstrip("/")
            yield Submission(under / name, partial(archive.open, entry))


def _opened_up(file: Submission, depth: int = 0) -> list[Submission]:
    """Return the files in a student's own zip, or else just this file."""
    if file.path.suffix.lower() != ".zip" or depth == _MOST_NESTED_ZIPS:
        return [file]
    try:
        archive = zipfile.ZipFile(io.BytesIO(file.content()))
    except (CourseError, zipfile.BadZipFile, NotImplementedError, ValueError):
        return [file]
    inside = [found for found in _in_archive(archive, file.path) if not _is_clutter(found.path)]
    return [found for each in inside for found in _opened_up(each, depth + 1)] or [file]


def _all_files(place: Path) -> list[Submission]:
    if place.is_dir():
        paths = [path for path in place.rglob("*") if path.is_file() or not path.exists()]
        names = [PurePosixPath(path.relative_to(place).as_posix()) for path in paths]
        return [Submission(name, partial(_open, place / name)) for name in names]
    if not place.exists():
        raise CourseError(f"{place} does not exist")
    if place.suffix.lower() == ".ipynb":
        return [Submission(PurePosixPath(place.name), partial(_open, place))]
    try:
        return list(_in_archive(zipfile.ZipFile(place), PurePosixPath()))
    except zipfile.BadZipFile:
        raise CourseError(f"{place} is neither a folder nor a zip that can be read") from None


def _common_folder(files: list[Submission]) -> PurePosixPath:
    """Return the folder that holds the whole class. A download is often wrapped in one."""
    folders = files[0].path.parents
    return next(f for f in folders if all(f in file.path.parents for file in files))


def _comes_with(file: Submission, notebook: Submission, top: PurePosixPath) -> bool:
    """Tell whether a file is only a notebook's data, or the site's receipt for it."""
    if file.path.parent == top:
        return file.path.suffix == ".txt" and notebook.path.name.startswith(f"{file.path.stem}_")
    students_folder = top / file.path.relative_to(top).parts[0]
    return students_folder in notebook.path.parents


def find_submissions(place: Path) -> list[Submission]:
    """Return every notebook, and any other file that may be all that a student handed in."""
    kept = [file for file in _all_files(place) if not _is_clutter(file.path)]
    files = [found for file in kept for found in _opened_up(file)]
    if not files:
        raise CourseError(f"{place} holds no submissions")
    notebooks = [file for file in files if file.is_notebook]
    top = _common_folder(files)
    alone = [
        file
        for file in files
        if not file.is_notebook and not any(_comes_with(file, each, top) for each in notebooks)
    ]
    return sorted(notebooks + alone, key=lambda file: str(file.path).casefold())
