"""Mark one notebook against a set."""

from dataclasses import dataclass, field

from nbformat import NotebookNode

from ...exercises.feedback import Feedback
from ..errors import CourseError
from ..homework.problem_set import Part, ProblemSet, Role, data_files, title_of
from ..homework.student_copy import student_copy
from .matching import Writing, own_code, place_cells, written_answers
from .planning import has_answers, make_plan
from .supervising import Limits, run_plan

_MOST_FAULTS_NAMED = 6
_NOT_REACHED = Feedback("error", "Not run.")


@dataclass(frozen=True)
class Score:
    """How one hidden check went."""

    part: Part
    feedback: Feedback

    @property
    def points(self) -> float:
        return self.part.points if self.feedback.status == "passed" else 0


@dataclass
class Result:
    """All that marking one file found. The student's `code`, and its `figures`, are by problem."""

    file: str
    scores: list[Score]
    identifier: str = ""
    remarks: list[str] = field(default_factory=list)
    writing: dict[str, Writing] = field(default_factory=dict)
    code: dict[int, str] = field(default_factory=dict)
    figures: dict[int, list[str]] = field(default_factory=dict)

    @property
    def total(self) -> float:
        return sum(score.points for score in self.scores)

    def points_for(self, problem: int) -> float:
        return sum(score.points for score in self.scores if score.part.cell.problem == problem)


class Marker:
    """Marks notebooks against one set, under one pair of limits."""

    def __init__(self, source: ProblemSet, limits: Limits) -> None:
        self.source = source
        self.blank = student_copy(source)
        self._limits = limits
        self._data = data_files(source)

    def unmarked(self, file: str, remark: str) -> Result:
        """Return the result for a file that cannot be run at all."""
        scores = [Score(part, _NOT_REACHED) for part in self.source.checks]
        return Result(file, scores, remarks=[remark])

    def mark(self, file: str, notebook: NotebookNode) -> Result:
        """Run a notebook's code against the set's checks, and gather its written answers."""
        cells = place_cells(notebook, self.source, self.blank)
        plan = make_plan(cells, self.source, self.blank)
        title = title_of(notebook)
        is_recognised = any(cell.problem for cell in cells)
        if not is_recognised and (not has_answers(plan) or self._is_another(title)):
            result = self.unmarked(file, f"This is not the right set: its title is '{title}'.")
            result.identifier = plan.identifier
            return result

        outcome = run_plan(plan, self._data, self._limits)
        scores = [
            Score(part, outcome.verdicts.get(index, _NOT_REACHED))
            for index, part in enumerate(self.source.checks)
        ]
        result = Result(file, scores, plan.identifier, writing=written_answers(cells, self.source))
        result.code = own_code(cells)
        for number, pictures in outcome.pictures.items():
            addresses = [f"data:image/png;base64,{picture}" for picture in pictures]
            result.figures.setdefault(plan.steps[number].problem, []).extend(addresses)

        if not plan.identifier and self.source.with_role(Role.IDENTIFIER):
            result.remarks.append("It has no identifier, so it was marked on the practice data.")
        if not outcome.finished:
            result.remarks.append("It broke the limits so often that some checks were not run.")
        faults = list(dict.fromkeys(outcome.faults.values()))
        result.remarks += plan.remarks + faults[:_MOST_FAULTS_NAMED]
        if len(faults) > _MOST_FAULTS_NAMED:
            result.remarks.append(f"Further errors: {len(faults) - _MOST_FAULTS_NAMED}.")
        return result

    def _is_another(self, title: str) -> bool:
        return title.startswith("Problem set") and title != self.source.title

    def try_the_solutions(self) -> None:
        """Refuse a set whose own solutions would not get full marks."""
        result = self.mark(self.source.path.name, self.source.notebook)
        for score in result.scores:
            if score.feedback.status != "passed":
                causes = " ".join([score.feedback.message, *result.remarks])
                raise CourseError(
                    f"the solutions in {result.file} fail its check of {score.part.name}: {causes}"
                )
