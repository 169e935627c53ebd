"""Find out which arguments a mistake involves, by changing them one at a time."""

import ast
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..inference.checks import Array
from .comparing import as_numbers
from .reading import Function, definition_of

Case = Mapping[str, Any]


def unused_arguments(function: Function, solution: Function) -> str:
    """Name the arguments that the solution needs and `function` never reads, or return ""."""
    pairs = zip(_reads(function).items(), _reads(solution).values(), strict=False)
    unused = [name for (name, is_read), is_needed in pairs if is_needed and not is_read]
    return f"Your function never uses {_listed(unused)}." if unused else ""


def _reads(function: Function) -> dict[str, bool]:
    definition = definition_of(function)
    if definition is None:
        return {}
    names = {node.id for node in ast.walk(definition) if isinstance(node, ast.Name)}
    return {argument.arg: argument.arg in names for argument in definition.args.args}


def stray_term(mine: Callable[[Case], Any], right: Callable[[Case], Any], case: Case) -> str:
    """Recognise an answer that is out by a term or a factor which ignores some arguments."""
    nudged = {name: {**case, name: _nudge(case[name])} for name in case if _is_real(case[name])}
    try:
        before = (_flat(mine(case)), _flat(right(case)))
        after = {name: (_flat(mine(near)), _flat(right(near))) for name, near in nudged.items()}
        matter = [name for name in after if not _same(after[name][1], before[1])]
        for kind, compare in (("an added term", np.subtract), ("a factor", np.divide)):
            with np.errstate(all="ignore"):
                gap = compare(*before)
                ignored = [name for name in matter if _same(compare(*after[name]), gap)]
            if ignored and np.all(gap != 0):
                return f"It is right up to {kind} that does not depend on {_listed(ignored)}."
    except Exception:  # a nudged input is no promise, so the function may well refuse it
        pass
    return ""


def _is_real(value: Any) -> bool:
    return isinstance(value, float | np.ndarray) and np.asarray(value).dtype.kind == "f"


def _nudge(value: Any) -> Any:
    """Scale each entry differently, in a way that leaves a covariance matrix valid."""
    if np.ndim(value) == 2:
        return value * np.outer(*[np.linspace(0.8, 0.95, size) for size in value.shape])
    return value * np.linspace(0.8, 0.95, np.size(value)).reshape(np.shape(value))


def _flat(value: Any) -> Array:
    numbers = as_numbers(value)
    if numbers is None:
        raise ValueError("not real numbers")
    return numbers.ravel()


def _same(first: Array, second: Array) -> bool:
    return bool(np.isfinite(first).all()) and np.allclose(first, second, rtol=1e-9, atol=1e-12)


def _listed(names: list[str]) -> str:
    *most, last = [f"`{name}`" for name in names]
    return f"{', '.join(most)} or {last}" if most else last
