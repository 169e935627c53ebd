"""What a problem set imports: a student's own random numbers, and checks on their answers."""

import hashlib
import inspect
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from types import FrameType
from typing import Any

import numpy as np
from IPython.display import display

from .exercises.comparing import Tolerance, agrees, as_numbers, is_blank, show
from .exercises.diagnosing import close_call, diagnose
from .exercises.feedback import Feedback
from .exercises.reading import is_library, names_in
from .exercises.stumbles import explain, own_frames, spot, suspect

__all__ = ["Student", "check", "expect"]

_LONGEST_LEAD = 200


def standard_form(identifier: str | int) -> str:
    """Return an identifier without the differences of case and spacing that typing brings."""
    if not isinstance(identifier, str | int):
        raise ValueError(f'identifier must be text in quotes, such as "ab123", not {identifier!r}')
    folded = unicodedata.normalize("NFKC", str(identifier)).casefold()
    return " ".join(folded.split())


@dataclass(frozen=True, repr=False)
class Student:
    """The source of one student's data for one problem set, as in those of chapters 1 to 13.

    Parameters
    ----------
    identifier : str or int
        What the student typed. Case, and spaces at either end, make no difference.
    set_name : str
        Any name that no other set uses, so that each set has numbers of its own.

    Examples
    --------
    >>> student = Student(" AB123", "posterior")
    >>> student
    Your data and numbers are those of the identifier 'ab123'.
    >>> student.rng(1).random() == Student("ab123", "posterior").rng(1).random()
    True
    """

    identifier: str | int
    set_name: str

    def __post_init__(self) -> None:
        standard_form(self.identifier)

    def rng(self, problem: int) -> np.random.Generator:
        """Return a new generator, which starts at the same place each time for one `problem`.

        Parameters
        ----------
        problem : int
            The problem's number, so that each has a stream of its own.

        Returns
        -------
        numpy.random.Generator
            It depends only on the identifier, the set's name and `problem`.
        """
        key = ascii((standard_form(self.identifier), self.set_name, problem))
        return np.random.default_rng(int.from_bytes(hashlib.sha256(key.encode()).digest()))

    def __repr__(self) -> str:
        identifier = standard_form(self.identifier)
        if identifier:
            return f"Your data and numbers are those of the identifier {identifier!r}."
        return (
            "You have no identifier yet, so your data is only for practice. "
            "Type it in the cell above, then run all the cells again."
        )


class _NotAnsweredError(AssertionError):
    """The answer is still the `...` that it came with."""


def expect(answer: Any, right: Any, *, rtol: float = 1e-3, atol: float = 1e-9) -> None:
    """Raise an AssertionError that explains the difference, unless `answer` is right.

    The problem sets of chapters 1 to 13 use it in their checks, open and hidden.

    Parameters
    ----------
    answer : object
        The student's value. A column, or a 1 × 1 array, will do for a vector or a number.
    right : number, array, str, or a tuple of numbers and arrays
        The right value. Text is compared without regard to case. NaN is never right.
    rtol, atol : float
        A number may be out by `atol`, plus `rtol` times the right one. The default accepts an
        answer that was rounded to four significant figures.

    Examples
    --------
    >>> expect(0.3333, 1 / 3)
    >>> expect(1.5, 3.0)
    Traceback (most recent call last):
    AssertionError: Your code gives 1.5, where 3.0 is expected. Your result is half the right value.
    """
    if is_blank(answer) or is_blank(right):
        raise _NotAnsweredError("a `...` still stands in place of an answer")
    if isinstance(right, str):
        if not isinstance(answer, str) or standard_form(answer) != standard_form(right):
            raise AssertionError(f"Your code gives {answer!r}, where {right!r} is expected.")
        return
    if answer is None:
        raise AssertionError("Your result is None. Is a `return` missing?")
    tolerance = Tolerance(rtol, atol)
    if _has_nan(right):
        raise AssertionError("The value to compare with has NaN in it, so nothing can match it.")
    if agrees(answer, right, tolerance):
        return
    diagnosis = diagnose([answer], [right], tolerance) or close_call([answer], [right])
    values = f"Your code gives {show(answer)}, where {show(right)} is expected."
    # The marker cuts a long message short, and arrays would crowd out the diagnosis.
    sentences = [diagnosis, values] if len(values) > _LONGEST_LEAD else [values, diagnosis]
    raise AssertionError(" ".join(filter(None, sentences)))


def _has_nan(right: Any) -> bool:
    if isinstance(right, tuple):
        return any(map(_has_nan, right))
    numbers = as_numbers(right)
    if numbers is None:
        raise TypeError(f"the value to compare with must be real numbers, not {show(right)}")
    return bool(np.isnan(numbers).any())


def _is_untouched(value: Any) -> bool:
    if not inspect.isfunction(value):
        return value is ...
    # A stub does nothing but return `...`, so it names nothing.
    return ... in value.__code__.co_consts and not value.__code__.co_names


def _named_by(frame: FrameType) -> list[Any]:
    """Return the values of the global names that a frame's code mentions."""
    return [frame.f_globals.get(name) for name in sorted(names_in(frame.f_code))]


def _is_in_a_finished_answer(error: BaseException, frame: FrameType) -> bool:
    """Tell whether an error arose in a function that was given no blank and uses none."""
    values = [*frame.f_locals.values(), *_named_by(frame)]
    return "ellipsis" not in str(error).lower() and not any(map(_is_untouched, values))


def _stumble_in_an_answer(check_frame: FrameType) -> str:
    for value in _named_by(check_frame):
        if inspect.isfunction(value):
            filename = value.__code__.co_filename
            is_an_answer = filename != check_frame.f_code.co_filename and not is_library(filename)
            stumble = spot(value) or suspect(value)
            if is_an_answer and stumble:
                return f"See `{value.__name__}`. {stumble}"
    return ""


def verdict(error: BaseException) -> Feedback:
    """Say what it means for the student that a check raised `error`."""
    frames = [frame for frame, _ in own_frames(error)]
    # The check is what ran first. Any frame from another file is code that the student has seen.
    check_file = frames[0].f_code.co_filename if frames else ""
    met_a_blank = any(_is_untouched(value) for frame in frames for value in _named_by(frame))
    if met_a_blank and frames[-1].f_code.co_filename != check_file:
        met_a_blank = not _is_in_a_finished_answer(error, frames[-1])
    if met_a_blank or isinstance(error, _NotAnsweredError):
        return Feedback("untouched", "Replace each `...` above with your own code.")
    if isinstance(error, AssertionError):
        stumble = _stumble_in_an_answer(frames[0]) if frames else ""
        message = str(error) or "It does not pass this check."
        return Feedback("wrong", f"{message} {stumble}".strip())
    return Feedback("error", explain(error, check_file=check_file))


@contextmanager
def check(what: str) -> Iterator[None]:
    """Run a block of `expect` calls and assertions, and show how it went, with no traceback.

    Parameters
    ----------
    what : str
        What is being checked, in a few words. See the problem set of chapter 2.

    Yields
    ------
    None
        When the block ends, a box says whether it passed, failed or met an unanswered `...`.

    Examples
    --------
    >>> with check("(a) Two and two"):
    ...     expect(2 + 2, 4)
    ✓ Correct. (a) Two and two.
    """
    try:
        yield
    except Exception as error:
        found = verdict(error)
        display(Feedback(found.status, f"{what}. {found.message}"))
    else:
        display(Feedback("passed", f"{what}."))
