"""Bring a student's copy up to date."""

import time
from pathlib import Path

from ... import files
from ..errors import CourseError
from ..ipynb.notebook_files import COURSE, decode, encode
from .copying import add_file, copy_course, course_names, is_source, is_working_copy, missing_from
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
        raise CourseError(f"{name} has none of the course's cells. Rename it to get a fresh copy")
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


def _update_notebook(name: str, folder: Path, backups: Path) -> bool:
    """Return whether anything had to change."""
    target = folder / name
    before = target.read_bytes()
    merged = _merged(before, name, current_edition(COURSE / name))
    if merged is None:
        return False
    files.check_writable(target)
    (backups / name).parent.mkdir(parents=True, exist_ok=True)
    files.create(backups / name, before)
    files.replace(target, encode(merged.notebook), expected=before)
    print(_report(name, merged))
    return True


def update_course(folder: Path) -> None:
    """Update each notebook in `folder`. One that cannot be updated does not hold up the rest."""
    if is_working_copy(folder) and not folder.exists():
        copy_course(folder, name_kept=False)
    if is_source(folder):
        raise CourseError(f"{folder} is the course itself; name a copy of it")
    names = course_names()
    if not any((folder / name).exists() for name in names):
        raise CourseError(
            f"{folder} is not a copy of the course; name the folder that you work in, "
            "as in `blr update DIR`, or make one with `blr init DIR`"
        )
    backups = _unused_backup_folder(folder)
    missing = missing_from(folder)
    changed = len(missing)
    failed = 0
    for name in dict.fromkeys(names + missing):
        try:
            if name in missing:
                add_file(name, folder)
                print(f"Copied {name}")
            else:
                changed += _update_notebook(name, folder, backups)
        except (CourseError, OSError) as error:
            print(f"Not updated: {error}")
            failed += 1
    if backups.exists():
        print(f"Your files as they were are in {backups}")
        print("If a notebook is open in JupyterLab, choose File → Reload Notebook from Disk.")
    if failed:
        raise CourseError(f"{_counted(failed, 'file')} could not be updated, as said above")
    if not changed:
        print(f"{folder} is up to date")


def _is_behind(name: str, folder: Path) -> bool:
    try:
        content = (folder / name).read_bytes()
        return _merged(content, name, current_edition(COURSE / name)) is not None
    except (CourseError, OSError):
        return False


def update_notice(folder: Path) -> str:
    """Return a line that says how to get a waiting update, or "" if none is waiting."""
    if is_source(folder):
        return ""
    behind = sum(_is_behind(name, folder) for name in course_names())
    if not behind:
        return ""
    command = "python run.py update" if is_working_copy(folder) else f'blr update "{folder}"'
    return (
        f"An update is waiting for {_counted(behind, 'notebook')}. "
        f"To get it and keep your work, run: {command}"
    )
