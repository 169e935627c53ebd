"""Squeeze a thousand scenes into a few hundred kilobytes. page/unpack.js opens them again.

A layer is a row of four numbers for each shape: its style, its commands, and the runs of points
for its `outline` and its `at`. Whatever recurs is stored once. A new run is stored as what is left
after predicting it from the like run of the scene before, and from its own earlier points.
"""

import gzip
import json
import re
from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

Run = NDArray[np.int64]  # a row of xs and a row of ys

_UNIT = 0.25  # in a scene's pixels, of which a screen's pixel usually holds two
_ESCAPE = 255
_NONE = -1
_COMMAND = re.compile(r"([MLQCZ])([^MLQCZ]*)")


class Table:
    """Numbers each different thing that it is given."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    def number(self, thing: Any) -> int:
        return self._numbers.setdefault(json.dumps(thing), len(self._numbers))

    def things(self) -> list[Any]:
        return [json.loads(text) for text in self._numbers]


def _residuals(run: Run, like: Run) -> tuple[Run, list[int]]:
    """Return the least that is left of the xs and of the ys, and how each was predicted.

    Ways 0, 1 and 2 take differences that many times. Ways 3, 4 and 5 subtract `like` first.
    """
    shared = min(run.shape[1], like.shape[1])
    ways = np.empty((2, 3, *run.shape), dtype=np.int64)
    ways[:, 0] = run
    ways[1, 0, :, :shared] -= like[:, :shared]
    for order in (1, 2):
        ways[:, order] = ways[:, order - 1]
        ways[:, order, :, 1:] -= ways[:, order - 1, :, :-1]
    left = ways.reshape(6, *run.shape)
    best = np.log1p(np.abs(left)).sum(axis=2).argmin(axis=0)
    return left[best, [0, 1]], best.tolist()


class Packer:
    """Takes layers one by one, and then gives the bytes of them all."""

    def __init__(self) -> None:
        self._styles = Table()
        self._commands = Table()
        self._layers: dict[str, int] = {}
        self._rows: list[list[int]] = []
        self._outlines: dict[str, tuple[int, int]] = {}
        self._run_numbers: dict[bytes, int] = {}
        self._runs: list[Run] = []
        self._recipes: list[list[int]] = []
        self._left: list[Run] = []
        # The run that was last seen as, say, the outline of the third shape in some style.
        self._latest: dict[tuple[str, int, int], int] = {}

    def layer(self, text: str) -> int:
        """Take a layer as the recorder wrote it, and return its number."""
        if text not in self._layers:
            self._layers[text] = len(self._rows)
            self._rows.append(self._row(json.loads(text)))
        return self._layers[text]

    def _row(self, shapes: list[dict[str, Any]]) -> list[int]:
        row = []
        seen: Counter[int] = Counter()
        for shape in shapes:
            outline = shape.pop("outline", "")
            at = shape.pop("at", None)
            style = self._styles.number(shape)
            seen[style] += 1
            role = (style, seen[style])
            commands, corners = self._outline(outline, ("outline", *role))
            places = _NONE if at is None else self._run(at, ("at", *role))
            row += [style, commands, corners, places]
        return row

    def _outline(self, outline: str, role: tuple[str, int, int]) -> tuple[int, int]:
        if outline not in self._outlines:
            parts = [(letter, numbers.split()) for letter, numbers in _COMMAND.findall(outline)]
            commands = self._commands.number([(letter, len(words) // 2) for letter, words in parts])
            corners = self._run([float(word) for _, words in parts for word in words], role)
            self._outlines[outline] = (commands, corners)
        self._latest[role] = self._outlines[outline][1]
        return self._outlines[outline]

    def _run(self, numbers: list[float], role: tuple[str, int, int]) -> int:
        run = np.rint(np.reshape(numbers, (-1, 2)).T / _UNIT).astype(np.int64)
        number = self._run_numbers.setdefault(run.tobytes(), len(self._runs))
        if number == len(self._runs):
            like = self._latest.get(role)
            left, ways = _residuals(run, run[:, :0] if like is None else self._runs[like])
            self._runs.append(run)
            self._left.append(left.ravel())
            self._recipes.append([run.shape[1], 0 if like is None else number - like, *ways])
        self._latest[role] = number
        return number

    def _row_changes(self) -> list[list[int]]:
        changes = []
        before: list[int] = []
        for row in self._rows:
            padded = before + [0] * len(row)
            changes.append([new - old for new, old in zip(row, padded, strict=False)])
            before = row
        return changes

    def pack(self, about: dict[str, Any]) -> bytes:
        """Return, gzipped: a line of JSON that includes `about`, and a byte for each residual."""
        left = np.concatenate([np.zeros(0, dtype=np.int64), *self._left])
        # 0, -1, 1, -2, 2, ... become 0, 1, 2, 3, 4, ...
        folded = np.where(left < 0, -2 * left - 1, 2 * left)
        header = {
            "about": about,
            "unit": _UNIT,
            "styles": self._styles.things(),
            "commands": self._commands.things(),
            "rows": self._row_changes(),
            "recipes": np.reshape(self._recipes, (-1, 4)).T.tolist(),
            "large": folded[folded >= _ESCAPE].tolist(),
        }
        line = json.dumps(header, separators=(",", ":")).encode()
        small = np.minimum(folded, _ESCAPE).astype(np.uint8).tobytes()
        # Level 9 takes many times as long on such bytes, for a fiftieth less.
        return gzip.compress(line + b"\n" + small, compresslevel=6, mtime=0)
