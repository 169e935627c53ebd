"""Write a file whole or not at all, so that a full disk or Ctrl+C cannot leave half of one."""

import errno
import os
import secrets
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class FileChangedError(OSError):
    """Someone saved the file after we read it, so writing would lose their work."""


@contextmanager
def _draft(path: Path, content: bytes) -> Iterator[Path]:
    """Put `content` on the disk beside `path`, under a hidden name that does not outlast us."""
    draft = path.with_name(f".{secrets.token_hex(4)}.part")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        yield draft
    except OSError as error:
        if error.errno is None:
            raise
        # The draft's name would mean nothing to the reader.
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)


def create(path: Path, content: bytes) -> None:
    """Write a new file, or raise FileExistsError if the name is taken."""
    with _draft(path, content) as draft:
        try:
            # Unlike a rename, a link refuses a name that is taken.
            os.link(draft, path)
        except OSError:
            if os.path.lexists(path):
                raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST)) from None
            # Memory sticks and some network drives have no links.
            draft.rename(path)


def check_writable(path: Path) -> None:
    """Refuse a read-only file, which a rename would replace regardless."""
    has_write_bit = path.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH)
    if not has_write_bit or not os.access(path, os.W_OK):
        raise PermissionError(f"{path.name} is read-only, so it was left as it is")


def replace(path: Path, content: bytes, *, expected: bytes) -> None:
    """Give a file new content, provided that it still holds `expected`. A symlink stays one."""
    target = path.resolve()
    check_writable(target)
    with _draft(target, content) as draft:
        shutil.copymode(target, draft)
        if target.read_bytes() != expected:
            raise FileChangedError(
                f"{path.name} was saved meanwhile, so it was left as it is; run the command again"
            )
        draft.replace(target)


def write(path: Path, content: bytes) -> None:
    """Create or replace a file that holds nobody's work."""
    if path.exists():
        replace(path, content, expected=path.read_bytes())
    else:
        create(path, content)
