"""What a problem set imports: a student's own random numbers, and checks on their answers."""

import hashlib
import inspect
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from types import CodeType, TracebackType
from typing import Any

import numpy as np
from IPython.display import display

from .exercises.comparing import Tolerance, agrees, diagnose, is_blank, show
from .exercises.feedback import Feedback
from .exercises.stumbles import explain

__all__ = ["Student", "check", "expect"]


def standard_form(identifier: str | int) -> str:
    """Return an identifier without the differences of case and spacing that typing brings."""
    if not isinstance(identifier, str | int):
        raise ValueError(f'identifier must be text in quotes, such as "ab123", not {identifier!r}')
    folded = unicodedata.normalize("NFKC", str(identifier)).casefold()
    return " ".join(folded.split())


@dataclass(frozen=True, repr=False)
class Student:
    """The source of one student's data for one problem set.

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
        """Return a new generator, which starts at the same place each time for one `problem`."""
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

    Parameters
    ----------
    answer : object
        The student's value.
    right : number, array, str, or a tuple of numbers and arrays
        The right value. Text is compared without regard to case.
    rtol, atol : float
        A number may be out by `atol`, plus `rtol` times the right one. The default accepts an
        answer that was rounded to four significant figures.

    Examples
    --------
    >>> expect(0.3333, 1 / 3)
    """
    if is_blank(answer):
        raise _NotAnsweredError("a `...` still stands in place of an answer")
    if isinstance(right, str):
        if not isinstance(answer, str) or standard_form(answer) != standard_form(right):
            raise AssertionError(f"You gave {answer!r}, where {right!r} is expected.")
        return
    if answer is None:
        raise AssertionError("Your result is None. Is a `return` missing?")
    tolerance = Tolerance(rtol, atol)
    if not agrees(answer, right, tolerance):
        diagnosis = diagnose([answer], [right], tolerance)
        values = f"You gave {show(answer)}, where {show(right)} is expected."
        raise AssertionError(f"{values} {diagnosis}".strip())


def _names_in(code: CodeType) -> set[str]:
    inner = [_names_in(part) for part in code.co_consts if isinstance(part, CodeType)]
    return set(code.co_names).union(*inner)


def _is_untouched(value: Any) -> bool:
    if not inspect.isfunction(value):
        return value is ...
    # A stub does nothing but return `...`, so it names nothing.
    return ... in value.__code__.co_consts and not value.__code__.co_names


def _met_a_blank(trace: TracebackType | None) -> bool:
    """Tell whether the code that failed had used an answer that is not there yet."""
    while trace:
        frame = trace.tb_frame
        if any(_is_untouched(frame.f_globals.get(name)) for name in _names_in(frame.f_code)):
            return True
        trace = trace.tb_next
    return False


def verdict(error: BaseException) -> Feedback:
    """Say what it means for the student that a check raised `error`."""
    if isinstance(error, _NotAnsweredError) or _met_a_blank(error.__traceback__):
        return Feedback("untouched", "Replace each `...` above with your own code.")
    if isinstance(error, AssertionError):
        return Feedback("wrong", str(error) or "It does not pass this check.")
    return Feedback("error", explain(error))


@contextmanager
def check(what: str) -> Iterator[None]:
    """Run a block of `expect` calls and assertions, and show how it went, with no traceback.

    Parameters
    ----------
    what : str
        What is being checked, in a few words.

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
