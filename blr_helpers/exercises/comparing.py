"""Compare a student's values with the right ones, and name the kind of difference."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np


class Tolerance(NamedTuple):
    """How far a value may be from the right one: `atol`, plus `rtol` of its size."""

    rtol: float
    atol: float


def agrees(answer: Any, right: Any, tolerance: Tolerance) -> bool:
    """Tell whether `answer` holds the right real numbers. A column will do for a vector."""
    if isinstance(right, tuple):
        is_sequence = isinstance(answer, tuple | list | np.ndarray) and np.iterable(answer)
        if not is_sequence or len(answer) != len(right):
            return False
        return all(agrees(*pair, tolerance) for pair in zip(answer, right, strict=True))
    try:
        answer = np.asarray(answer)
    except (TypeError, ValueError):
        return False
    if answer.dtype.kind not in "biuf" or answer.squeeze().shape != np.squeeze(right).shape:
        return False
    return np.allclose(answer.squeeze(), np.squeeze(right), *tolerance, equal_nan=True)


def diagnose(answers: Sequence[Any], rights: Sequence[Any], tolerance: Tolerance) -> str:
    """Name a fault that all the answers share, or return "" if none is recognised."""
    pairs = list(zip(answers, rights, strict=True))
    if any(isinstance(right, tuple) for right in rights):
        return ""
    if all(agrees(answer, -np.asarray(right, dtype=float), tolerance) for answer, right in pairs):
        return "The size is right, but the sign is wrong."
    return ""


def is_blank(answer: Any) -> bool:
    """Tell whether a `...` still stands where a value should be."""
    return answer is ... or (isinstance(answer, tuple) and any(map(is_blank, answer)))


def show(value: Any) -> str:
    """Write a value for a student to read."""
    with np.printoptions(precision=6, suppress=True, threshold=40, linewidth=70):
        return f"{value:.8g}" if isinstance(value, float) else str(value)
