"""Match a submission's cells with the set's, however they were moved, copied or deleted."""

import re
from dataclasses import dataclass

from nbformat import NotebookNode

from ..copies.merging import NOTES, identify
from ..copies.origin import digest, fingerprints
from ..homework.problem_set import Cell, Part, ProblemSet, Role, without_label
from ..homework.student_copy import PLACEHOLDER

_OWN_LABEL = re.compile(r"\s*\*\*Your answer to (\d+\(\w+\))\.?\*\*")
_PICTURE_TYPES = ("image/png", "image/jpeg", "image/gif", "image/webp")


@dataclass(frozen=True)
class Placed:
    """A submitted cell. `original` is the set's cell that it stands for, if any."""

    node: NotebookNode
    number: int
    original: Cell | None
    after: Cell  # `original`, or for a cell that the student added, the nearest one above
    given_text: str  # what the student found in it

    @property
    def problem(self) -> int:
        return self.after.problem


@dataclass(frozen=True)
class Writing:
    """A student's text for one part, and the pictures pasted into it, as data addresses."""

    text: str = ""
    pictures: tuple[str, ...] = ()

    @property
    def key(self) -> str:
        """A short name for this answer, which another text or picture would not have."""
        return digest(ascii((self.text, self.pictures)).encode())


def place_cells(notebook: NotebookNode, source: ProblemSet, blank: NotebookNode) -> list[Placed]:
    """Return the notebook's cells, each with its place in the set, whose copy is `blank`."""
    originals = {cell.node.id: cell for cell in source.cells}
    given_texts = {cell.id: cell.source for cell in [*source.notebook.cells, *blank.cells]}
    ids = identify(notebook.cells, fingerprints(blank), fingerprints(source.notebook))
    placed = []
    after = source.cells[0]
    for number, (node, cell_id) in enumerate(zip(notebook.cells, ids, strict=True), start=1):
        original = originals.get(cell_id)
        after = original or after
        placed.append(Placed(node, number, original, after, given_texts.get(cell_id, "")))
    return placed


def _part_for(cell: Placed, source: ProblemSet) -> Part | None:
    """Return the written part that a text cell most likely answers."""
    label = _OWN_LABEL.match(cell.node.source)
    for part in source.written:
        if label and part.name == label[1]:
            return part
    # A cell that is outside every problem, as in a notebook made afresh, must still be read.
    candidates = [part for part in source.written if part.cell.problem == cell.problem]
    candidates = candidates or list(source.written)
    place = source.cells.index(cell.after)
    later = [part for part in candidates if source.cells.index(part.cell) >= place]
    return next(iter(later + candidates[-1:]), None)


def _own_words(cell: Placed) -> str:
    text = cell.node.source
    if text in NOTES:
        return ""
    if cell.original and cell.original.role is not Role.WRITTEN_ANSWER:
        given = {line.strip() for line in cell.given_text.splitlines()}
        given |= {line.strip() for line in cell.original.node.source.splitlines()}
        text = "\n".join(line for line in text.splitlines() if line.strip() not in given)
    if text.startswith("**Written answer"):
        text = without_label(text)
    return _OWN_LABEL.sub("", text).replace(PLACEHOLDER, "").strip()


def _pasted_pictures(node: NotebookNode) -> list[str]:
    pictures = []
    attachments = node.get("attachments")
    for attachment in attachments.values() if isinstance(attachments, dict) else []:
        for kind in _PICTURE_TYPES:
            if isinstance(attachment, dict) and isinstance(attachment.get(kind), str):
                pictures.append(f"data:{kind};base64,{attachment[kind]}")
    return pictures


def written_answers(cells: list[Placed], source: ProblemSet) -> dict[str, Writing]:
    """Return what the student wrote, by the part's name. No text of theirs is left out."""
    answers = {part.name: Writing() for part in source.written}
    for cell in cells:
        words = _own_words(cell) if cell.node.cell_type != "code" else ""
        part = _part_for(cell, source) if words else None
        if part:
            earlier = answers[part.name]
            text = f"{earlier.text}\n\n{words}".strip()
            answers[part.name] = Writing(text, (*earlier.pictures, *_pasted_pictures(cell.node)))
    return answers


def own_code(cells: list[Placed]) -> dict[int, str]:
    """Return the code cells that the student changed or added, joined up by problem."""
    code: dict[int, str] = {}
    for cell in cells:
        if cell.node.cell_type == "code" and cell.node.source.strip() != cell.given_text:
            code[cell.problem] = f"{code.get(cell.problem, '')}\n\n{cell.node.source}".strip()
    return code
