"""Join a script to those that it imports.

Neither a widget nor a page opened from a disk can import a file that lies beside it.
"""

import re
from pathlib import Path

_IMPORT = re.compile(r'^import \{[^}]*\} from "(\.[^"]+)";\n', re.MULTILINE)
_NAMED_EXPORT = re.compile(r"^export (?!default)", re.MULTILINE)


def bundled(script: Path) -> str:
    """Return the script, after one copy of each that it needs. They share their top-level names."""
    texts: dict[Path, str] = {}

    def add(path: Path) -> None:
        if path not in texts:
            text = path.read_text(encoding="utf-8")
            for needed in _IMPORT.findall(text):
                add((path.parent / needed).resolve())
            texts[path] = _NAMED_EXPORT.sub("", _IMPORT.sub("", text))

    add(script)
    return "\n".join(texts.values())
