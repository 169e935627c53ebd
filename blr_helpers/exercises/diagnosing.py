"""Name the kind of difference between wrong values and right ones, whatever the question was."""

import itertools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..inference.checks import Array
from .comparing import Tolerance, agrees, as_numbers, as_parts, describe, labels_of

Pairs = list[tuple[Array, Array]]

_ORDINALS = ("first", "second", "third", "fourth")

# What may have been done to the right value. Each of these shows even in a single number.
_RELATIONS: dict[str, Callable[[Array], Array]] = {
    "has the right size but the wrong sign": np.negative,
    "is twice the right value": lambda right: 2 * right,
    "is half the right value": lambda right: right / 2,
    "is the square of the right value": np.square,
    "is the square root of the right value": np.sqrt,
    "is one over the right value": lambda right: 1 / right,
    "is one over the square of the right value": lambda right: right**-2,
    "is one over the square root of the right value": lambda right: right**-0.5,
    "is the logarithm of the right value": np.log,
    "is the exponential of the right value": np.exp,
    "is one minus the right value": lambda right: 1 - right,
    "is 100 times the right value, like a percentage": lambda right: 100 * right,
    "is a hundredth of the right value": lambda right: right / 100,
    "has the right entries in reverse order": np.flip,
    "is the transpose of the right matrix": np.transpose,
    "is the inverse of the right matrix": np.linalg.inv,
}

# What may be left to do to an answer of the wrong shape.
_LAST_STEPS: dict[str, Callable[[Array], Any]] = {
    "Its transpose is right.": np.transpose,
    "Its entries add up to the right value.": np.sum,
    "The mean of its entries is right.": np.mean,
    "Its diagonal is right.": np.diagonal,
    "Its first entry is right.": lambda answer: answer[0],
    "Its last entry is right.": lambda answer: answer[-1],
    "Without its first entry it is right.": lambda answer: answer[1:],
    "Without its last entry it is right.": lambda answer: answer[:-1],
}


def diagnose(
    answers: Sequence[Any],
    rights: Sequence[Any],
    tolerance: Tolerance,
    subject: str = "Your result",
) -> str:
    """Name a fault that accounts for the answers, or return "" if none is recognised."""
    given = list(zip(answers, rights, strict=True))
    misses = [pair for pair in given if not agrees(*pair, tolerance)]
    if not misses:
        return ""
    if isinstance(misses[0][1], tuple):
        return _diagnose_parts(answers, rights, tolerance)
    pairs: Pairs = []
    for answer, right in given:
        numbers = as_numbers(answer)
        if numbers is None:
            return f"{subject} {_what_else(answer)}"
        pairs.append((numbers, np.asarray(right, dtype=float)))
    with np.errstate(all="ignore"):
        for find in (_wrong_shape, _relation, _out_of_range, _constant):
            fault = find(pairs, tolerance)
            if fault:
                return f"{subject} {fault}"
    return ""


def close_call(answers: Sequence[Any], rights: Sequence[Any], subject: str = "It") -> str:
    """Point out answers that are all within 1% of the right ones, or return ""."""
    pairs = zip(answers, rights, strict=True)
    if all(agrees(*pair, Tolerance(0.01, 1e-12)) for pair in pairs):
        return f"{subject} is within 1%, so look for a rounded number or a small missing term."
    return ""


def _diagnose_parts(answers: Sequence[Any], rights: Sequence[Any], tolerance: Tolerance) -> str:
    """Diagnose functions that return several values, one value at a time."""
    count = len(rights[0])
    labels = labels_of(rights[0])
    for answer in answers:
        if not isinstance(answer, tuple | list) and as_numbers(answer) is None:
            return f"Your result {_what_else(answer)}"
        if len(as_parts(answer)) != count:
            return f"Your result is {describe(answer)}, where {count} values are expected."
    rows = [as_parts(answer) for answer in answers]
    if not labels and _is_reordered(rows, rights, tolerance):
        return "The values are right, but they are in the wrong order."

    names = labels or [_place(index) for index in range(count)]
    right_names = []
    faults = []
    for index, name in enumerate(names):
        column = [row[index] for row in rows]
        wanted = [right[index] for right in rights]
        if all(agrees(*pair, tolerance) for pair in zip(column, wanted, strict=True)):
            right_names.append(name)
        else:
            fault = diagnose(column, wanted, tolerance, f"The {name}")
            fault = fault or close_call(column, wanted, f"The {name}")
            faults.append(fault or _which_way(column, wanted, tolerance, f"The {name}"))
    if count == 2 and right_names:
        return f"The {right_names[0]} is right. {faults[0]}"
    return " ".join(faults[:2])


def _which_way(answers: list[Any], rights: list[Any], tolerance: Tolerance, subject: str) -> str:
    if not all(map(_is_alike, map(np.asarray, answers), map(np.asarray, rights))):
        return f"{subject} has the wrong shape on some inputs."
    gaps = [
        np.squeeze(answer).astype(float) - np.squeeze(right)
        for answer, right in zip(answers, rights, strict=True)
        if not agrees(answer, right, tolerance)
    ]
    if all(np.all(gap > 0) for gap in gaps):
        return f"{subject} is too large."
    if all(np.all(gap < 0) for gap in gaps):
        return f"{subject} is too small."
    return f"{subject} is not right."


def _place(index: int) -> str:
    return f"{_ORDINALS[index]} value" if index < len(_ORDINALS) else f"value at [{index}]"


def _is_reordered(rows: list[list[Any]], rights: Sequence[Any], tolerance: Tolerance) -> bool:
    if len(rows[0]) > len(_ORDINALS):
        return False
    for order in itertools.permutations(range(len(rows[0]))):
        reordered = [[row[index] for index in order] for row in rows]
        if all(agrees(*pair, tolerance) for pair in zip(reordered, rights, strict=True)):
            return True
    return False


def _what_else(answer: Any) -> str:
    """Say what an answer is, if not real numbers."""
    if answer is None:
        return "is None. Is a `return` missing?"
    if callable(answer):
        return "is a function, not its value. To call it, put brackets after its name: `x.sum()`."
    try:
        kind = np.asarray(answer).dtype.kind
    except (TypeError, ValueError):
        return f"is {describe(answer)} whose entries differ in length."
    if kind in "US":
        return "is text, where numbers are expected. Leave out any quotes or formatting."
    if kind == "c":
        return (
            "is complex, where real numbers are expected. That comes from the root of a negative "
            "number, or from `eig` where a symmetric matrix should have `eigh`."
        )
    return f"is {describe(answer)}, where numbers are expected."


def _holds(change: Callable[[Array], Any], pairs: Pairs, tolerance: Tolerance) -> bool:
    """Tell whether `change` turns the second of each pair into the first."""
    try:
        changed = [change(second) for _, second in pairs]
    except (ValueError, IndexError):  # a change that only a matrix or a vector allows
        return False
    # Anything is near a value that is itself within the tolerance of zero.
    if all(np.all(np.abs(value) <= tolerance.atol) for value in changed):
        return False
    if any(np.isnan(value).any() for value in changed):
        return False
    firsts = [first for first, _ in pairs]
    return all(agrees(*pair, tolerance) for pair in zip(firsts, changed, strict=True))


def _is_alike(answer: Array, right: Array) -> bool:
    return answer.squeeze().shape == right.squeeze().shape


def _wrong_shape(pairs: Pairs, tolerance: Tolerance) -> str:
    # The first miss is the one that the student is shown.
    answer, right = next(pair for pair in pairs if not agrees(*pair, tolerance))
    if _is_alike(answer, right):
        return ""
    fault = f"is {describe(answer)}, where {describe(right)} is expected."
    backwards = [(second, first) for first, second in pairs]
    for step, change in _LAST_STEPS.items():
        if answer.size and _holds(change, backwards, tolerance):
            return f"{fault} {step}"
    return fault


def _relation(pairs: Pairs, tolerance: Tolerance) -> str:
    # Zero and one are their own squares and roots, so a yes-or-no answer shows none of these.
    if all(
        np.isin(right, (0, 1)).all() and np.isin(answer, (0, 1)).all() for answer, right in pairs
    ):
        return ""
    found = [name for name, change in _RELATIONS.items() if _holds(change, pairs, tolerance)]
    # A single number can fit two: 4 is both the square of 2 and twice 2.
    return ", or ".join(found[:2]) + "." if found else ""


def _out_of_range(pairs: Pairs, tolerance: Tolerance) -> str:
    misses = [pair for pair in pairs if not agrees(*pair, tolerance)]
    broken = [answer for answer, _ in misses if not np.isfinite(answer).all()]
    if not broken:
        return ""
    what = "NaN" if np.isnan(broken[0]).any() else "infinity"
    if len(broken) == len(misses) < len(pairs):
        return (
            f"is right on some inputs, but has {what} on others. The usual cause is a long "
            "product, a determinant or `np.exp` that has left the range of a float. If so, work "
            "with logarithms throughout."
        )
    return (
        f"has {what} in it. Look for a division by zero, the root or logarithm of a number that "
        "is not positive, or a product or `np.exp` that has left the range of a float."
    )


def _constant(pairs: Pairs, tolerance: Tolerance) -> str:
    """Recognise a constant factor or term, which takes at least two different right values."""
    if not all(_is_alike(*pair) for pair in pairs):
        return ""
    answers = np.concatenate([answer.ravel() for answer, _ in pairs])
    rights = np.concatenate([right.ravel() for _, right in pairs])
    # Under a sampler's loose tolerance, almost any two numbers would seem to be in proportion.
    strict = Tolerance(min(tolerance.rtol, 1e-3), min(tolerance.atol, 1e-9))
    factor = _factor(answers, rights, strict)
    if factor:
        return f"is right up to a constant factor: it is {factor:.4g} times the right value."
    offset = _offset(answers, rights, strict)
    if offset:
        direction = "large" if offset > 0 else "small"
        return f"is right up to a constant: it is too {direction} by {abs(offset):.4g}."
    flat = [(answer.ravel(), right.ravel()) for answer, right in pairs if right.size > 1]
    if flat and all(_factor(*pair, strict) for pair in flat):
        return "has its entries in the right proportions, but not on the right scale."
    if flat and all(_offset(*pair, strict) for pair in flat):
        return "has the right differences between its entries, but they are all shifted."
    return ""


def _varies(values: Array, tolerance: Tolerance) -> bool:
    return values.size > 1 and np.ptp(values) > 100 * tolerance.rtol * np.abs(values).max()


def _factor(answers: Array, rights: Array, tolerance: Tolerance) -> float:
    if not _varies(rights[rights != 0], tolerance):
        return 0
    factor = answers @ rights / (rights @ rights)
    return factor if agrees(answers / factor, rights, tolerance) else 0


def _offset(answers: Array, rights: Array, tolerance: Tolerance) -> float:
    if not _varies(rights, tolerance):
        return 0
    gaps = answers - rights
    return gaps[0] if np.allclose(gaps, gaps[0], *tolerance) else 0
