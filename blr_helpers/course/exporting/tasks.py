"""The exercises of one notebook: which cells set or solve each, and what its stub is."""

import re
from dataclasses import dataclass, field

from nbformat import NotebookNode

from ... import exercises
from ...exercises.feedback import Feedback
from ..ipynb.cells import code_cells, has_tag
from .quoting import holds, quotes
from .running import Run, Use
from .stubs import Stub, course


@dataclass
class Task:
    """An exercise as one notebook uses it. `ours` is None for one of the instructor's own."""

    name: str
    ours: Stub | None
    uses: list[Use] = field(default_factory=list)

    def solution(self) -> Feedback:
        if self.ours:
            return exercises.solution(self.name)
        return Feedback("solution", self.uses[0].explanation, self.uses[0].solution)

    def attempts(self) -> list[dict[str, str]]:
        """Return each solution in the notebook, whole or not, followed by its helpers."""
        uses = self._used("define") + [u for u in self._used("check") if not self._is_stub(u)]
        return [use.sources for use in uses if use.sources]

    def helpers(self) -> list[tuple[str, str]]:
        """Return the name and source of each function that one of the solutions calls."""
        return [helper for attempt in self.attempts() for helper in list(attempt.items())[1:]]

    def is_in(self, cell: NotebookNode) -> bool:
        """Tell whether a cell is known to set, solve or check this exercise."""
        if self.ours and cell.get("id") == self.ours.cell_id:
            return True
        ran_it = any(use.cell == cell.source for use in self._used("define", "check"))
        return ran_it or any(holds(cell.source, function) for function in self._functions())

    def seems_to_be_in(self, cell: NotebookNode) -> bool:
        """Tell whether a cell defines this exercise's function, or quotes a solution of it."""
        if any(quotes(cell.source, each) for each in [self.solution().detail, *self._functions()]):
            return True
        name = re.escape(self.name)
        defines = re.search(rf"\bdef +{name}\b|^{name} *=[^=]", cell.source, re.M)
        # An instructor's own stub defines the function too, and need not be checked.
        is_own_stub = not self.ours and (
            re.search(r"(return|=) +\.\.\.", cell.source) or holds(cell.source, self._own_stub())
        )
        return bool(defines) and cell.cell_type == "code" and not is_own_stub

    def place_among(self, cells: list[NotebookNode]) -> NotebookNode | None:
        """Return the one of this exercise's cells that is to hold its stub."""
        code = code_cells(cells)
        checks = self._used("check")
        if self.ours:
            places = [cell for cell in code if cell.get("id") == self.ours.cell_id]
        else:
            given = [use.cell for use in checks if self._is_stub(use)]
            places = [cell for cell in code if cell.source in given]
        places += [cell for cell in code if has_tag(cell, "exercise")]
        places += [cell for cell in code if cell.source in [use.cell for use in checks]]
        return places[0] if places else None

    def stub(self, place: NotebookNode) -> str:
        """Return what a student is to see in the cell `place`."""
        if self.ours:
            return self._course_stub(self.ours)
        uses = [use for use in self._used("define", "check") if use.cell == place.source]
        is_untouched = bool(uses) and all(map(self._is_stub, uses))
        if is_untouched and not any(holds(place.source, each) for each in self._functions()):
            return place.source
        name = self.name if self.name.isidentifier() else "answer"
        bare = f"def {name}({', '.join(self.uses[0].arguments)}):\n    return ..."
        return self._own_stub() or bare

    def _used(self, *actions: str) -> list[Use]:
        return [use for use in self.uses if use.action in actions]

    def _functions(self) -> list[str]:
        return [next(iter(attempt.values())) for attempt in self.attempts()]

    def _is_stub(self, use: Use) -> bool:
        # Half of a solution is "untouched" too, so one of our stubs must be so to the letter.
        return use.status == "untouched" and (not self.ours or use.cell == self.ours.source)

    def _own_stub(self) -> str:
        given = [use.sources for use in self._used("check") if self._is_stub(use)]
        return next(iter(given[0].values()), "") if given else ""

    def _course_stub(self, ours: Stub) -> str:
        # With no git to ask, the course's stub may be the very cell that someone has solved.
        checks = [use for use in self._used("check") if use.cell == ours.source]
        if ours.source and all(map(self._is_stub, checks)):
            return ours.source
        signature = self.solution().detail.partition("\n")[0]
        return f"{signature}\n    return ...\n\n\nexercises.check({self.name})"


def tasks_in(run: Run) -> list[Task]:
    """Return the exercises that a notebook uses, and those that its chapter came with."""
    stubs = course().stubs
    sources = {cell.get("id"): cell.source for cell in run.notebook.cells}
    own = {(use.name, use.solution) for use in run.uses if use.action == "define"}
    own_cells = {use.cell for use in run.uses if (use.name, use.solution) in own}
    tasks = {
        name: Task(name, stub)
        for name, stub in stubs.items()
        if stub.cell_id in sources or stub.chapter == run.path.name
        # A cell keeps its id when an instructor types an exercise of their own over ours.
        if sources.get(stub.cell_id) not in own_cells
    }
    for use in run.uses:
        is_own = (use.name, use.solution) in own
        # An instructor's exercise may share its name with one of ours, or with another of theirs.
        key = f"{use.name}: {use.solution}" if is_own else use.name
        task = tasks.setdefault(key, Task(use.name, None if is_own else stubs.get(use.name)))
        task.uses.append(use)
    return list(tasks.values())
