"""Exercises that check themselves. Each is known by the name of the function to be written."""

import difflib
import re
from collections.abc import Callable
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from .checker import DEFINED, RESERVED, Exercise
from .feedback import Feedback

__all__ = ["Exercise", "check", "hint", "solution"]

_CHAPTERS = [
    import_module(f".{module.name}", __name__)
    for module in iter_modules(__path__)
    if re.match(r"ch\d\d_|appendix_", module.name)
]
_BY_NAME = {exercise.name: exercise for chapter in _CHAPTERS for exercise in chapter.EXERCISES}
RESERVED.update(_BY_NAME)


def _find(function: Callable[..., Any] | str) -> Exercise:
    name = function if isinstance(function, str) else getattr(function, "__name__", None)
    if name is None:
        raise ValueError("give the function itself, without brackets: exercises.check(grid_mean)")
    if name not in DEFINED:
        nearest = difflib.get_close_matches(name, DEFINED, n=1)
        advice = f"did you mean {nearest[0]!r}?" if nearest else "keep the name that it came with"
        raise ValueError(f"no exercise is named {name!r}; {advice}")
    return DEFINED[name]


def check(function: Callable[..., Any]) -> Feedback:
    """Try your function on several inputs, and say how it did (chapter 0).

    Parameters
    ----------
    function : callable
        Your answer, under the name that it came with.

    Returns
    -------
    Feedback
        The verdict, which a notebook shows as a box. It is true only if the answer passed, so
        `assert exercises.check(function)` works.

    Examples
    --------
    >>> def precision_from_std(std):
    ...     return std**2
    >>> check(precision_from_std)
    ✗ Not yet. This is the variance. The precision is one over it.
    """
    if isinstance(function, str):
        raise ValueError(f"give the function itself, without quotes: exercises.check({function})")
    return _find(function).check(function)


def hint(function: Callable[..., Any] | str) -> Feedback:
    """Show a nudge in the right direction (chapter 0).

    Parameters
    ----------
    function : callable or str
        The exercise's function, or its name.

    Returns
    -------
    Feedback
        The hint, which a notebook shows as a box.

    Examples
    --------
    >>> hint("grid_mean")
    Hint. Multiply each candidate by its probability, and add up the results.
    """
    return _find(function).show_hint()


def solution(function: Callable[..., Any] | str) -> Feedback:
    """Show a worked solution (chapter 0).

    Parameters
    ----------
    function : callable or str
        The exercise's function, or its name.

    Returns
    -------
    Feedback
        The explanation and the code, which a notebook shows as a box.

    Examples
    --------
    >>> solution("precision_from_std")
    Solution. Square the standard deviation to get the variance, then take one over it.
    def precision_from_std(std):
        return 1 / std**2
    """
    return _find(function).show_solution()
