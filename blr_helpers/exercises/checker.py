"""The one checker: compare a student's function with the solution, and say what went wrong."""

import contextlib
import copy
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .comparing import Tolerance, agrees, is_blank, remark_on_shape, show
from .diagnosing import close_call, diagnose
from .feedback import Feedback
from .near_misses import find_near_miss
from .probing import Case, stray_term, unused_arguments
from .reading import Function, is_bare_stub, plain_source
from .stumbles import explain, is_due_to_a_blank, spot, suspect

# Every exercise by name, and the names that belong to the course.
DEFINED: dict[str, "Exercise"] = {}
RESERVED: set[str] = set()

# An edit may pair each entry of an array with every other, which must fit in memory.
_LARGEST_INPUT_TO_EDIT = 500


def _call(function: Function, *arguments: Any) -> Any:
    return function(*arguments)


@dataclass(frozen=True, kw_only=True)
class Exercise:
    """A function for the student to write, named like `solution`. Chapter 0 has the first.

    Making one is enough for `check`, `hint` and `solution` to find it. It replaces an earlier
    one of the same name, unless that is one of the course's.

    Parameters
    ----------
    solution : callable
        The right function, which returns numbers, an array, or a tuple of those. Its source is
        shown as the worked solution.
    cases : callable
        Returns the inputs: a list of mappings from argument to value, in the function's own
        order. Three or more tell a mistake from a coincidence.
    hint, explanation : str
        A nudge, and the words that go with the solution. Put code in backticks.
    slips : mapping from callable to str, optional
        Known wrong functions, each with its diagnosis.
    bug : callable, optional
        In a spot-the-bug exercise, behaves like the code that the student is handed.
    observe : callable, optional
        `observe(function, *arguments)` returns what is compared, by default the function's
        result. To judge a sampler, return a named tuple that sums up its draws: the names of the
        fields label the numbers.
    rtol, atol : float
        A number may be out by `atol`, plus `rtol` times the right one.

    Examples
    --------
    >>> def noise_std(beta):
    ...     return beta**-0.5
    >>> exercise = Exercise(
    ...     solution=noise_std,
    ...     cases=lambda: [{"beta": 0.5}, {"beta": 4.0}, {"beta": 25.0}],
    ...     slips={lambda beta: 1 / beta: "This is the variance."},
    ...     hint="A precision is one over a variance.",
    ...     explanation="Invert the precision, and take the root.",
    ... )
    >>> exercise.check(lambda beta: beta**-1)
    ✗ Not yet. This is the variance.
    """

    solution: Function
    cases: Callable[[], Sequence[Case]]
    hint: str
    explanation: str
    slips: Mapping[Any, str] = field(default_factory=dict)
    bug: Function | None = None
    observe: Function = _call
    rtol: float = 1e-6
    atol: float = 1e-9

    def __post_init__(self) -> None:
        if not callable(self.cases):
            raise ValueError('cases must be a function, such as `lambda: [{"beta": 4.0}]`')
        if self.name in RESERVED:
            warnings.warn(
                f"the course has an exercise named {self.name!r}, which `exercises.check` will go "
                "on using; give your solution another name",
                stacklevel=3,
            )
        else:
            DEFINED[self.name] = self

    @property
    def name(self) -> str:
        """The name of the function to be written."""
        return getattr(self.solution, "__name__", repr(self.solution))

    def check(self, function: Function) -> Feedback:
        """Try a function on every case. Whatever it raises is reported, not passed on.

        Parameters
        ----------
        function : callable
            The student's answer, under any name.

        Returns
        -------
        Feedback
            The verdict, which is true only if the answer passed.
        """
        cases = self.cases()
        if not cases:
            raise ValueError(f"the exercise {self.name!r} has no cases, so anything would pass")
        rights = [self._run_ours(self.solution, case) for case in cases]
        answers = []
        for case in cases:
            try:
                answers.append(self._run(function, case))
            except Exception as error:
                if is_due_to_a_blank(error):
                    return self._invite("Replace each `...` with your own code")
                if self._passes(function, _with_arrays(cases), rights):
                    return _passed(rights, rights)
                message = explain(error, advice=self._stumble(function, cases, rights))
                return Feedback("error", f"{message} The input was:", _listing(case))
        if any(is_blank(answer) for answer in answers) or is_bare_stub(function):
            return self._invite("Replace each `...` with your own code")
        if all(map(self._same, answers, rights)):
            return _passed(answers, rights)
        if self._passes(function, _with_arrays(cases), rights):
            return _passed(rights, rights)
        if self.bug and self._behaves_like(self.bug, cases, answers):
            return self._invite("The bug is still in there. Find it, mend it")
        return self._criticise(function, cases, answers, rights)

    def show_hint(self) -> Feedback:
        """Return the hint, as a box to display."""
        return Feedback("hint", self.hint)

    def show_solution(self) -> Feedback:
        """Return the explanation and the solution's source, as a box to display."""
        return Feedback("solution", self.explanation, plain_source(self.solution))

    def _criticise(
        self, function: Function, cases: Sequence[Case], answers: list[Any], rights: list[Any]
    ) -> Feedback:
        """Give the most particular account of a wrong answer that can be found."""
        if not spot(function):
            for slip, diagnosis in self.slips.items():
                if self._behaves_like(slip, cases, answers):
                    return Feedback("slip", diagnosis)
        misses = [k for k in range(len(cases)) if not self._same(answers[k], rights[k])]
        first = misses[0]
        diagnosis = diagnose(answers, rights, Tolerance(self.rtol, self.atol))
        clue = (
            self._stumble(function, cases, rights)
            or suspect(function)
            or unused_arguments(function, self.solution)
        )
        if not diagnosis and not clue:
            clue = self._last_clue(function, cases[first], answers, rights)
        sentences = [
            f"It is right on {len(cases) - len(misses)} of {len(cases)} inputs.",
            diagnosis,
            clue,
            "Here is an input that it misses:",
        ]
        values = {**cases[first], "your result": answers[first], "expected": rights[first]}
        return Feedback("wrong", " ".join(filter(None, sentences)), _listing(values))

    def _stumble(self, function: Function, cases: Sequence[Case], rights: list[Any]) -> str:
        stumble = spot(function)
        if stumble:
            return stumble
        sizes = [max(map(_size, case.values()), default=0) for case in cases]
        if min(sizes) > _LARGEST_INPUT_TO_EDIT:
            return ""
        # Nearly every edit fails at once, so let it fail on the cheapest case.
        order = np.argsort(sizes, kind="stable")
        cases = [cases[k] for k in order]
        rights = [rights[k] for k in order]
        return find_near_miss(function, lambda edited: self._passes(edited, cases, rights))

    def _last_clue(
        self, function: Function, case: Case, answers: list[Any], rights: list[Any]
    ) -> str:
        return close_call(answers, rights) or stray_term(
            lambda near: self._run(function, near),
            lambda near: self._run_ours(self.solution, near),
            case,
        )

    def _invite(self, task: str) -> Feedback:
        return Feedback(
            "untouched",
            f"{task}, and run the cell again. If you get stuck, try "
            f"`exercises.hint({self.name})`, then `exercises.solution({self.name})`.",
        )

    def _run(self, function: Function, case: Case) -> Any:
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            # Copies, because a function may edit its arguments or use up a generator's numbers.
            return self.observe(function, *copy.deepcopy(list(case.values())))

    def _run_ours(self, function: Function, case: Case) -> Any:
        with _under_its_own_name(self.solution):
            return self._run(function, case)

    def _passes(self, function: Function, cases: Sequence[Case], rights: list[Any]) -> bool:
        answers = (self._run(function, case) for case in cases)
        try:
            return bool(cases) and all(map(self._same, answers, rights))
        except Exception:
            return False

    def _behaves_like(self, other: Function, cases: Sequence[Case], answers: list[Any]) -> bool:
        others = (self._run_ours(other, case) for case in cases)
        return all(map(self._same, answers, others))

    def _same(self, answer: Any, right: Any) -> bool:
        return agrees(answer, right, Tolerance(self.rtol, self.atol))


@contextlib.contextmanager
def _under_its_own_name(solution: Function) -> Iterator[None]:
    """In a notebook the student's function has taken the name by which slips call the solution."""
    names = getattr(solution, "__globals__", {})
    name = getattr(solution, "__name__", "")
    if name not in names:
        yield
        return
    theirs = names[name]
    names[name] = solution
    try:
        yield
    finally:
        names[name] = theirs


def _with_arrays(cases: Sequence[Case]) -> list[Case]:
    """Return the cases with arrays for lists, if there are any. An answer may expect either."""
    if not any(isinstance(value, list) for case in cases for value in case.values()):
        return []
    try:
        return [
            {name: np.array(v) if isinstance(v, list) else v for name, v in case.items()}
            for case in cases
        ]
    except ValueError:  # lists of unequal length
        return []


def _size(value: Any) -> int:
    return value.size if isinstance(value, np.ndarray) else 1


def _passed(answers: list[Any], rights: list[Any]) -> Feedback:
    remark = next(filter(None, map(remark_on_shape, answers, rights)), "")
    message = f"It gives the right answer on all {len(rights)} inputs. {remark}"
    return Feedback("passed", message.strip())


def _listing(values: Mapping[str, Any]) -> str:
    width = max(map(len, values), default=0)
    indent = " " * (width + len(" = "))
    return "\n".join(
        f"{name:>{width}} = " + show(value).replace("\n", f"\n{indent}")
        for name, value in values.items()
    )
