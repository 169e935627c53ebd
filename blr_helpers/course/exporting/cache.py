"""Remember what a notebook's code gave, until that code or a file that it opened changes."""

import functools
import hashlib
import json
import os
import re
import shutil
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any

import platformdirs

from ... import files

_PACKAGE = Path(__file__).parents[2].resolve()
# The rest of course/ only lays out what a kernel has made.
_IN_THE_KERNEL = tuple(
    f"course/exporting/{name}" for name in ("scenes/", "watching.py", "book/stacking.py")
)
_SOURCES = (".py", ".j2", ".html")
_NOT_FILES = ("/dev/", "/proc/", "/sys/")
_KEPT_SECONDS = 30 * 24 * 3600


def cache_folder() -> Path:
    """Return the cache. It holds solutions, so it is never inside an export."""
    folder = os.environ.get("BLR_CACHE") or platformdirs.user_cache_dir("blr-helpers")
    return Path(folder).resolve()


def scene_store() -> Path:
    """Return the folder of the explorers' recorded scenes."""
    return cache_folder() / "scenes"


def _digest(paths: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for path in sorted(paths):
        digest.update(path.relative_to(_PACKAGE).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()


@functools.cache
def _package_digest() -> str:
    """Return a digest of the package's code, as far as a notebook runs it."""
    names = {path: path.relative_to(_PACKAGE).as_posix() for path in _PACKAGE.rglob("*")}
    return _digest(
        path
        for path, name in names.items()
        if path.suffix in _SOURCES
        if not name.startswith("course/") or name.startswith(_IN_THE_KERNEL)
    )


@contextmanager
def workshop(site: Path, settings: object) -> Iterator[Path]:
    """Give a folder that is as the last export to `site` left it, or empty if that cannot serve.

    It cannot if that export failed, or if the package or the JSON `settings` have changed.
    """
    folder = cache_folder() / "sites" / hashlib.sha256(os.fsencode(site.resolve())).hexdigest()[:20]
    code = _digest(path for path in _PACKAGE.rglob("*") if path.suffix in _SOURCES)
    key = json.dumps([settings, code, sys.version]).encode()
    finished = folder / "finished"
    if folder.exists() and not (finished.exists() and finished.read_bytes() == key):
        shutil.rmtree(folder)
    folder.mkdir(parents=True, exist_ok=True)
    finished.unlink(missing_ok=True)
    yield folder
    finished.write_bytes(key)


def _stamp(path: Path) -> list[int] | None:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return [status.st_size, status.st_mtime_ns]


def _as_source(path: Path) -> Path:
    """Python opens a module's compiled form, which changes only after its source has."""
    try:
        return Path(source_from_cache(str(path)))
    except ValueError:
        return path


class Entry:
    """The place in the cache for one notebook's code. `folder` is where that code runs."""

    def __init__(self, code: Sequence[str], preamble: str, folder: Path) -> None:
        key = json.dumps([code, preamble, sys.version, _package_digest()])
        self._file = cache_folder() / "runs" / f"{hashlib.sha256(key.encode()).hexdigest()}.json"
        self._folder = folder.resolve()

    def read(self) -> Any:
        """Return what was stored, or None if there is nothing that still holds."""
        try:
            stored = json.loads(self._file.read_bytes())
            self._file.touch()
        except (OSError, ValueError):
            return None
        inputs = stored["inputs"].items()
        is_current = all(_stamp(self._folder / name) == stamp for name, stamp in inputs)
        return stored["result"] if is_current else None

    def write(self, result: Any, opened: Iterable[str]) -> None:
        """Store a result, and the state of each file that was `opened` on the way to it."""
        inputs = {}
        for name in opened:
            path = _as_source(Path(name))
            is_ours = path.is_relative_to(_PACKAGE) or path.is_relative_to(cache_folder())
            if is_ours or name.startswith(_NOT_FILES) or path.is_dir():
                continue
            # The same code in another folder would read that folder's files.
            if path.is_relative_to(self._folder):
                path = path.relative_to(self._folder)
            inputs[str(path)] = _stamp(self._folder / path)
        self._file.parent.mkdir(parents=True, exist_ok=True)
        files.write(self._file, json.dumps({"inputs": inputs, "result": result}).encode())


def forget_unused(scenes_in_use: Iterable[Path]) -> None:
    """Delete whatever no export has used for a month."""
    for path in scenes_in_use:
        path.touch()
    for kind in ("runs", "scenes", "sites"):
        for path in (cache_folder() / kind).glob("*"):
            is_ours = re.fullmatch("[0-9a-f]{20,}", path.stem)
            if is_ours and path.stat().st_mtime < time.time() - _KEPT_SECONDS:
                if path.is_dir():
                    shutil.rmtree(path)
                else:
                    path.unlink()
