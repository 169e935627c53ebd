"""The folder that an export goes to. Only files that an earlier export wrote are ever replaced."""

import hashlib
import html
import json
import os
import re
from collections.abc import Iterable
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

from ... import files
from ..errors import CourseError

ASSETS = "blr-assets"
_RECORD = f"{ASSETS}/files.json"


def _digest(content: bytes) -> str:
    # Git may change the ends of a published site's lines.
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:16]


class Site:
    """An export of one `edition`, such as "slides" or "book with solutions", in `folder`."""

    def __init__(self, folder: Path, edition: str) -> None:
        if folder.exists() and not folder.is_dir():
            raise CourseError(f"{folder} is a file; name a folder for --out")
        self.folder = folder
        self.edition = edition
        self._mark = f'<meta name="generator" content="blr {edition}">'
        self._record = self._read_record()

    def titles(self) -> dict[str, str]:
        """Return by file name the title of each page that is already here, but for the index."""
        titles = {}
        for path in sorted(self.folder.glob("*.html")):
            page = path.read_text(encoding="utf-8", errors="replace")
            title = re.search(r"<title>(.*?)</title>", page, re.S)
            if title and self._mark in page and path.name != "index.html":
                titles[path.name] = html.unescape(title[1])
        return titles

    def claim(self, names: Iterable[str]) -> None:
        """Refuse to go on if any of these files is here and is someone else's."""
        for name in names:
            if os.path.lexists(self.folder / name) and not self.is_ours(name):
                raise CourseError(
                    f"{self.folder / name} is not from an export of {self.edition}, "
                    "or has been changed since; choose another --out"
                )

    def publish(self, draft: Path) -> None:
        """Copy in the files of the folder `draft`, and remove those that no page needs any more."""
        drafts = [path for path in sorted(draft.rglob("*")) if path.is_file()]
        new = {path.relative_to(draft).as_posix(): path.read_bytes() for path in drafts}
        changed = [name for name, content in new.items() if self._read(name) != content]
        self.claim(changed)
        # Recorded first, so that an export that is interrupted still knows its own files.
        for name in new:
            self._record[name] = [*self._record.get(name, []), _digest(new[name])]
        self._write_record()
        for name in changed:
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            files.write(self.folder / name, new[name])
        self._record |= {name: [_digest(content)] for name, content in new.items()}
        self._remove_unused([name for name in self._record if name not in new])
        self._write_record()

    def _read(self, name: str) -> bytes | None:
        path = self.folder / name
        return path.read_bytes() if path.is_file() else None

    def _read_record(self) -> dict[str, list[str]]:
        content = self._read(_RECORD)
        if content is None:
            return {}
        try:
            record = json.loads(content)
            edition = record["edition"]
            listed = dict(record["files"])
        except (ValueError, KeyError, TypeError):
            raise CourseError(f"{self.folder / _RECORD} is damaged; choose another --out") from None
        if edition != self.edition:
            raise CourseError(
                f"{self.folder} holds an export of {edition}, not of {self.edition}; "
                "choose another --out"
            )
        inside = self.folder.resolve()
        return {n: d for n, d in listed.items() if (inside / n).resolve().is_relative_to(inside)}

    def _write_record(self) -> None:
        record = {"edition": self.edition, "files": self._record}
        content = json.dumps(record, sort_keys=True).encode()
        if content != self._read(_RECORD):
            (self.folder / ASSETS).mkdir(parents=True, exist_ok=True)
            files.write(self.folder / _RECORD, content)

    def is_ours(self, name: str) -> bool:
        """Tell whether a file here is as an export wrote it."""
        content = self._read(name)
        if content is None:
            return False
        if name in self._record:
            return _digest(content) in self._record[name]
        # The first release kept no record. It marked its pages, and wrote nothing else but assets.
        page = self._read("index.html") if name.startswith(f"{ASSETS}/") else content
        return self._mark.encode() in (page or b"")

    def _remove_unused(self, names: list[str]) -> None:
        pages = [self._read(name) or b"" for name in self._record if name.endswith(".html")]
        text = unquote(html.unescape(b"".join(pages).decode(errors="replace")))
        for name in names:
            # A page names all of an explorer's files by the digest that their names start with.
            digest = re.match(r"[0-9a-f]{8,}", PurePosixPath(name).name)
            is_needed = name.endswith(".html") or (digest[0] if digest else name) in text
            is_ours = self.is_ours(name)
            if is_ours and not is_needed:
                (self.folder / name).unlink()
            if self._read(name) is None:
                del self._record[name]
