"""Merge a student's notebook with the course's new one, cell by cell."""

from collections.abc import Collection
from copy import deepcopy
from dataclasses import dataclass, field

import nbformat
from nbformat import NotebookNode

from .origin import Fingerprint, digest, fingerprint

MARK = "Your version"
_BOTH_CHANGED = (
    f"> **{MARK} is below.** The course changed the cell above, and so did you. Keep what you "
    "need from each, then delete this note."
)
_BOTH_RUN = f"{_BOTH_CHANGED} Yours runs last, so it may undo the course's correction."
_DROPPED = (
    f"> **{MARK} is below.** The course no longer has this cell, but you had changed it. Keep it "
    "if you need it, and delete this note."
)
NOTES = (_BOTH_CHANGED, _BOTH_RUN, _DROPPED)
_SETTINGS = ("slideshow", "tags")
_TOP = ""  # stands for an id, for what comes before the first of the course's cells


@dataclass
class Merge:
    """The merged notebook, with counts of the student's changes and of those that need a look."""

    notebook: NotebookNode
    kept: int = 0
    marked: int = 0


@dataclass
class _Groups:
    """Each course cell, by id, with the student's cells that follow it wherever it goes."""

    cells: dict[str, list[NotebookNode]] = field(default_factory=lambda: {_TOP: []})
    latest: str = _TOP

    def start(self, cell_id: str, cell: NotebookNode) -> None:
        cell.id = cell_id
        self.cells[cell_id] = [cell]
        self.latest = cell_id

    def follow(self, *cells: NotebookNode) -> None:
        self.cells[self.latest].extend(cells)


def identify(cells: list[NotebookNode], *editions: dict[str, Fingerprint]) -> list[str | None]:
    """Return the id of the course cell that each one stands for, or None for an added cell."""
    known = dict.fromkeys(cell_id for edition in editions for cell_id in edition)
    ids: list[str | None] = []
    for cell in cells:
        cell_id = cell.get("id")
        ids.append(cell_id if cell_id in known and cell_id not in ids else None)
    # Pasting a cell, or saving in some editors, gives it a new id. Its text still tells.
    for position, cell in enumerate(cells):
        if ids[position] is None:
            text = fingerprint(cell).text
            twins = (i for edition in editions for i in edition if edition[i].text == text)
            ids[position] = next((i for i in twins if i not in ids), None)
    return ids


def _carry_settings(mine: NotebookNode, new: NotebookNode, old: Fingerprint | None) -> NotebookNode:
    """Return the metadata for a cell: the course's, plus whatever the student set."""
    changed = old is None or fingerprint(mine).settings != old.settings
    settings = mine.metadata if changed else new.metadata
    # Whether a cell is folded, and how long it took, go with the text that is replaced.
    passing = (*_SETTINGS, "jupyter", "collapsed", "scrolled", "execution", "trusted")
    metadata = {key: value for key, value in new.metadata.items() if key not in _SETTINGS}
    metadata |= {key: value for key, value in mine.metadata.items() if key not in passing}
    metadata |= {key: settings[key] for key in _SETTINGS if key in settings}
    return nbformat.from_dict(metadata)


def _note(text: str) -> NotebookNode:
    note = nbformat.v4.new_markdown_cell(text, metadata={"slideshow": {"slide_type": "skip"}})
    del note["id"]  # a random one would make two updates of one notebook differ
    return note


def _order(new: list[str], old: Collection[str], mine: list[str]) -> list[str]:
    """Return the course's order, unless only the student has moved cells."""
    shared = set(new) & set(old) & set(mine)
    if [i for i in new if i in shared] != [i for i in old if i in shared]:
        return new
    moved = (i for i in mine if i in shared)
    return [next(moved) if i in shared else i for i in new]


def _give_ids(cells: list[NotebookNode], course: list[NotebookNode], taken: set[str]) -> None:
    """Give an id of its own to each of the student's cells that lacks one."""
    is_course = {id(cell) for cell in course}
    for cell in cells:
        if id(cell) not in is_course:
            while cell.get("id", _TOP) in taken:
                cell.id = digest(repr((cell.get("id"), cell.source)).encode())
            taken.add(cell.id)


def merge(mine: NotebookNode, old: dict[str, Fingerprint], course: NotebookNode) -> Merge:
    """Return the course's notebook with the student's work in it. `old` is what both came from."""
    mine = deepcopy(mine)
    result = Merge(deepcopy(course))
    new = {cell.id: cell for cell in result.notebook.cells}
    latest = {cell_id: fingerprint(cell) for cell_id, cell in new.items()}
    groups = _Groups()

    for cell, cell_id in zip(mine.cells, identify(mine.cells, old, latest), strict=True):
        if cell_id is None:
            groups.follow(cell)
            result.kept += 1
            continue
        text = fingerprint(cell).text
        before = old.get(cell_id)
        untouched = before is not None and text == before.text
        if cell_id not in new:
            if not untouched:
                groups.follow(_note(_DROPPED), cell)
                result.kept += 1
                result.marked += 1
        elif untouched or text == latest[cell_id].text:
            new[cell_id].metadata = _carry_settings(cell, new[cell_id], before)
            groups.start(cell_id, new[cell_id])
        elif before is not None and latest[cell_id].text == before.text:
            cell.metadata = _carry_settings(cell, new[cell_id], before)
            groups.start(cell_id, cell)
            result.kept += 1
        else:
            # The student's comes last, so that it is their function that later cells use.
            groups.start(cell_id, new[cell_id])
            note = _BOTH_RUN if cell.cell_type == "code" else _BOTH_CHANGED
            groups.follow(_note(note), cell)
            result.kept += 1
            result.marked += 1

    order = _order(list(new), old, list(groups.cells))
    for cell_id in order:
        # A cell that the student deleted comes back only if the course has changed it since.
        is_news = cell_id not in old or old[cell_id].text != latest[cell_id].text
        if cell_id not in groups.cells and is_news:
            groups.start(cell_id, new[cell_id])

    cells = [cell for cell_id in [_TOP, *order] for cell in groups.cells.get(cell_id, [])]
    leaders = [group[0] for cell_id, group in groups.cells.items() if cell_id != _TOP]
    _give_ids(cells, leaders, {_TOP, *old, *new})
    result.notebook.cells = cells
    # The student's choice of kernel, and any setting that the course does not make, stay.
    kernel = {key: mine.metadata[key] for key in ["kernelspec"] if key in mine.metadata}
    result.notebook.metadata = mine.metadata | course.metadata | kernel
    return result
