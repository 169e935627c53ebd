"""Exercises that check themselves. Each is known by the name of the function to be written."""

import difflib
import re
from collections.abc import Callable
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from .checker import Exercise
from .feedback import Feedback

__all__ = ["Exercise", "check", "hint", "solution"]

_CHAPTERS = [
    import_module(f".{module.name}", __name__)
    for module in iter_modules(__path__)
    if re.match(r"ch\d\d_|appendix_", module.name)
]
_BY_NAME = {exercise.name: exercise for chapter in _CHAPTERS for exercise in chapter.EXERCISES}


def _find(function: Callable[..., Any] | str) -> Exercise:
    name = function if isinstance(function, str) else getattr(function, "__name__", None)
    if name is None:
        raise ValueError("give the function itself, without brackets: exercises.check(grid_mean)")
    if name not in _BY_NAME:
        nearest = difflib.get_close_matches(name, _BY_NAME, n=1)
        advice = f"did you mean {nearest[0]!r}?" if nearest else "keep the name that it came with"
        raise ValueError(f"no exercise is named {name!r}; {advice}")
    return _BY_NAME[name]


def check(function: Callable[..., Any]) -> Feedback:
    """Try your function on several inputs, and say how it did."""
    return _find(function).check(function)


def hint(function: Callable[..., Any] | str) -> Feedback:
    """Show a nudge in the right direction."""
    return _find(function).show_hint()


def solution(function: Callable[..., Any] | str) -> Feedback:
    """Show a worked solution."""
    return _find(function).show_solution()
