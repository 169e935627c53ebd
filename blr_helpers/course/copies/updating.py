"""Bring a student's copy up to date."""

import os
import time
from pathlib import Path

from ... import files
from ..errors import CourseError
from ..notebook_files import COURSE, decode, encode, notebooks_in
from .copying import add_chapter, copy_course, is_source, is_working_copy
from .editions import Edition, current_edition
from .merging import MARK, Merge, identify, merge
from .origin import fingerprints, origin_of


def _merged(content: bytes, name: str, edition: Edition) -> Merge | None:
    """Return a copy's next form, or None if it is up to date."""
    try:
        mine = decode(content, name)
    except CourseError as error:
        raise CourseError(f"{error}. Rename it to get a fresh copy") from None
    origin = origin_of(mine, name)
    if origin.edition == edition.origin.edition:
        return None
    if not any(identify(mine.cells, origin.cells, fingerprints(edition.notebook))):
        raise CourseError(f"{name} has none of the chapter's cells. Rename it to get a fresh copy")
    merged = merge(mine, origin.cells, edition.notebook)
    edition.origin.stamp(merged.notebook)
    return merged


def _counted(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number} {noun}s"


def _report(name: str, merged: Merge) -> str:
    if not merged.kept:
        return f"Replaced {name}, in which you had typed nothing"
    report = f"Merged {name}, keeping {_counted(merged.kept, 'cell')} of yours"
    if merged.marked:
        report += f'; look for "{MARK}", in {_counted(merged.marked, "place")}'
    return report


def _unused_backup_folder(folder: Path) -> Path:
    now = time.strftime("%Y-%m-%d_%H-%M-%S")
    backups = folder / "backups" / now
    while backups.exists():
        backups = backups.with_name(f"{backups.name}_again")
    return backups


def _update_chapter(source: Path, folder: Path, backups: Path) -> bool:
    """Return whether anything had to change."""
    target = folder / source.name
    if not os.path.lexists(target):
        add_chapter(source, folder)
        return True
    before = target.read_bytes()
    merged = _merged(before, target.name, current_edition(source))
    if merged is None:
        return False
    files.check_writable(target)
    backups.mkdir(parents=True, exist_ok=True)
    files.create(backups / target.name, before)
    files.replace(target, encode(merged.notebook), expected=before)
    print(_report(target.name, merged))
    return True


def update_course(folder: Path) -> None:
    """Update each chapter in `folder`. One that cannot be updated does not hold up the rest."""
    if is_working_copy(folder) and not folder.exists():
        copy_course(folder, name_kept=False)
    if is_source(folder):
        raise CourseError(f"{folder} is the course itself; name a copy of it")
    sources = notebooks_in(COURSE)
    if not any((folder / source.name).exists() for source in sources):
        raise CourseError(f"{folder} is not a copy of the course; `blr init {folder}` makes one")
    backups = _unused_backup_folder(folder)
    changed = failed = 0
    for source in sources:
        try:
            changed += _update_chapter(source, folder, backups)
        except (CourseError, OSError) as error:
            print(f"Not updated: {error}")
            failed += 1
    if backups.exists():
        print(f"Your files as they were are in {backups}")
        print("If a chapter is open in JupyterLab, choose File → Reload Notebook from Disk.")
    if failed:
        raise CourseError(f"{_counted(failed, 'chapter')} could not be updated, as said above")
    if not changed:
        print(f"{folder} is up to date")


def _is_behind(target: Path, source: Path) -> bool:
    try:
        return _merged(target.read_bytes(), target.name, current_edition(source)) is not None
    except (CourseError, OSError):
        return False


def update_notice(folder: Path) -> str:
    """Return a line that says how to get a waiting update, or "" if none is waiting."""
    if is_source(folder):
        return ""
    behind = sum(_is_behind(folder / source.name, source) for source in notebooks_in(COURSE))
    if not behind:
        return ""
    command = "python run.py update" if is_working_copy(folder) else f'blr update "{folder}"'
    return (
        f"An update is waiting for {_counted(behind, 'chapter')}. "
        f"To get it and keep your work, run: {command}"
    )
