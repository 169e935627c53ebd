"""The course's chapters as a student first gets them: which cells they have, and their stubs."""

import functools
import re
from dataclasses import dataclass

from ...exercises.checker import RESERVED
from ..copies.editions import published_chapter
from ..ipynb.cells import has_tag, shown_as
from ..ipynb.notebook_files import COURSE, notebooks_in, read_notebook

_CHECK = re.compile(r"^exercises\.check\((\w+)\)", re.M)


@dataclass(frozen=True)
class Stub:
    """An exercise's cell. Its source is None if someone has solved it in the course itself."""

    chapter: str
    cell_id: str
    source: str | None


@dataclass(frozen=True)
class Course:
    """The stubs by exercise, and the id and source of each cell that is not one."""

    stubs: dict[str, Stub]
    lesson: set[tuple[str, str]]


@functools.cache
def course() -> Course:
    """Read the course. A checkout's own notebooks may hold solutions, so git is asked first."""
    stubs: dict[str, Stub] = {}
    lesson = set()
    for path in notebooks_in(COURSE):
        for cell in (published_chapter(path) or read_notebook(path)).cells:
            is_exercise = cell.cell_type == "code" and has_tag(cell, "exercise")
            checked = _CHECK.search(cell.source)
            # An instructor may have added an exercise that only its own notebook defines.
            if is_exercise and checked and checked[1] in RESERVED:
                is_unsolved = '<div class="blr-untouched"' in shown_as("text/html", [cell])
                source = cell.source if is_unsolved else None
                # A later chapter may have begun as a copy of this one.
                stubs.setdefault(checked[1], Stub(path.name, cell.id, source))
            elif not is_exercise:
                lesson.add((cell.id, cell.source))
    return Course(stubs, lesson)
