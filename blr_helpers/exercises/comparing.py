"""Compare a student's values with the right ones, and write both for the student to read."""

import inspect
import numbers
from typing import Any, NamedTuple

import numpy as np

from ..inference.checks import Array


class Tolerance(NamedTuple):
    """How far a value may be from the right one: `atol`, plus `rtol` of its size."""

    rtol: float
    atol: float


def as_numbers(value: Any) -> Array | None:
    """Return a value as an array of floats, or None unless it is made of real numbers."""
    try:
        array = np.asarray(value)
        if array.dtype.kind in "biuf" or _holds_real_objects(array):
            return array.astype(float)
    except (TypeError, ValueError, OverflowError):  # rows of unequal length, or a vast integer
        pass
    return None


def _holds_real_objects(array: Array) -> bool:
    return array.dtype == object and all(isinstance(entry, numbers.Real) for entry in array.flat)


def as_parts(value: Any) -> list[Any]:
    """Return the values that a function gave back together, in whatever container."""
    if isinstance(value, tuple | list):
        return list(value)
    if hasattr(value, "__array__") and np.ndim(value) > 0:
        return list(np.asarray(value))
    return [value]


def agrees(answer: Any, right: Any, tolerance: Tolerance) -> bool:
    """Tell whether `answer` holds the right real numbers. A column will do for a vector."""
    if isinstance(right, tuple):
        parts = as_parts(answer)
        if len(parts) != len(right):
            return False
        return all(agrees(*pair, tolerance) for pair in zip(parts, right, strict=True))
    given = as_numbers(answer)
    wanted = as_numbers(right)
    if given is None or wanted is None or given.squeeze().shape != wanted.squeeze().shape:
        return False
    return np.allclose(given.squeeze(), wanted.squeeze(), *tolerance, equal_nan=True)


def remark_on_shape(answer: Any, right: Any) -> str:
    """For an answer that agrees, mention any shape that is not the one asked for."""
    if isinstance(right, tuple):
        return next(filter(None, map(remark_on_shape, as_parts(answer), right)), "")
    if np.shape(answer) == np.shape(right):
        return ""
    return (
        f"One remark: it gives {describe(answer)}, where {describe(right)} is usual. "
        "A spare axis can spoil later sums by broadcasting; `np.squeeze` removes it."
    )


def is_blank(answer: Any) -> bool:
    """Tell whether a `...` still stands where a value should be."""
    return answer is ... or (isinstance(answer, tuple | list) and any(map(is_blank, answer)))


def labels_of(value: Any) -> list[str]:
    """Return what each number in a named tuple stands for; other values have no labels."""
    return [name.replace("_", " ") for name in getattr(value, "_fields", ())]


def describe(value: Any) -> str:
    """Say what shape or type a value has."""
    if isinstance(value, tuple):
        return f"a tuple of {len(value)}"
    array = as_numbers(value)
    if array is None:
        return f"a {type(value).__name__}"
    return f"an array of shape {array.shape}" if array.ndim else "one number"


def show(value: Any) -> str:
    """Write a value for a student to read. A float keeps its point, so its type can be seen."""
    if labels_of(value):
        pairs = zip(labels_of(value), value, strict=True)
        return "\n".join(f"{label}: {show(part)}" for label, part in pairs)
    if isinstance(value, tuple):
        parts = [repr(part) if isinstance(part, str) else show(part) for part in value]
        comma = ",\n" if any("\n" in part for part in parts) else ", "
        return f"({comma.join(parts)})"
    if isinstance(value, np.random.Generator):
        return "a random number generator"
    if inspect.isfunction(value):
        return inspect.getdoc(value) or value.__name__
    if isinstance(value, float):
        return repr(float(f"{value:.8g}"))
    if isinstance(value, str):
        return repr(str(value))
    if isinstance(value, list) and as_numbers(value) is not None:
        value = np.asarray(value)
    # Without exponents an array is easier to read, unless all of it would round to zero.
    is_floats = isinstance(value, np.ndarray) and value.dtype.kind == "f"
    is_tiny = is_floats and bool(np.all(np.abs(value) < 1e-3))
    with np.printoptions(precision=6, suppress=not is_tiny, threshold=40, linewidth=70):
        return str(value)
