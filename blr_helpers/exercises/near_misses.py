"""Find the one small mistake in a function, by trying small edits on a copy until it passes."""

import ast
import contextlib
import copy
import inspect
import io
import re
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from types import FrameType
from typing import Any

import numpy as np

from .reading import Function, definition_of, is_library, names_in, source_of
from .small_edits import Edit, small_edits

_CPU_SECONDS = 1.5
_LONGEST_QUOTE = 90
_MOST_ENTRIES_IN_A_LOOP = 5000
_EDITED = "<edited>"
# Code that reaches outside itself should not be run hundreds of times with changes.
_UNSAFE = re.compile(
    r"open|input|display|sleep|plt|plots|os|Path|shutil"
    r"|(save|write)\w*|tofile|dump|to_(csv|excel|json|parquet|pickle)"
)


class _OutOfTime(BaseException):
    """Not an Exception, so that the code being tried cannot catch it by accident."""


def find_near_miss(function: Function, passes: Callable[[Function], bool]) -> str:
    """Say where one small change would make `function` pass, or return ""."""
    definition = definition_of(function) if inspect.isfunction(function) else None
    if definition is None or definition.decorator_list:
        return ""
    if any(map(_UNSAFE.fullmatch, [*names_in(function.__code__), *function.__code__.co_freevars])):
        return ""
    namespace = {**function.__globals__, **inspect.getclosurevars(function).nonlocals, "_np": np}
    has_a_loop = any(isinstance(node, ast.For | ast.While) for node in ast.walk(definition))
    deadline = time.process_time() + _CPU_SECONDS
    with contextlib.suppress(_OutOfTime), contextlib.redirect_stdout(io.StringIO()):
        for edits in _attempts(definition):
            # An edit that raises an error is just not the one.
            with contextlib.suppress(Exception), _watched(deadline, has_a_loop):
                if passes(_edited(definition, edits, namespace)):
                    return _advice(edits[0], source_of(function), definition)
    return ""


def _attempts(definition: ast.FunctionDef) -> Iterator[list[Edit]]:
    """Yield each edit alone, and then those that mend one mistake in several places."""
    repeats = defaultdict(list)
    for edit in small_edits(definition):
        yield [edit]
        if isinstance(edit.old, ast.Call):
            repeats[edit.advice, ast.unparse(edit.old.func)].append(edit)
        if isinstance(edit.old, ast.expr):
            repeats[ast.unparse(edit.old), ast.unparse(edit.new)].append(edit)
    yield from (edits for edits in repeats.values() if len(edits) > 1)


def _edited(definition: ast.FunctionDef, edits: list[Edit], namespace: dict[str, Any]) -> Function:
    # `deepcopy` takes whatever its memo holds for an object as that object's copy.
    tree = copy.deepcopy(definition, {id(edit.old): edit.new for edit in edits})
    exec(compile(ast.Module([tree], []), _EDITED, "exec"), namespace)
    # Stopping at the first NaN saves time, and keeps it from LAPACK, which would complain aloud.
    return np.errstate(invalid="raise", divide="raise")(namespace[definition.name])


@contextlib.contextmanager
def _watched(deadline: float, has_a_loop: bool) -> Iterator[None]:
    """Look in after each line, since an edit can make a loop endless, or double an array in it."""

    def watch(frame: FrameType, event: str, _: Any) -> Any:
        if is_library(frame.f_code.co_filename):
            return None
        if time.process_time() > deadline:
            raise _OutOfTime
        is_looping = has_a_loop and frame.f_code.co_filename == _EDITED
        if is_looping and any(map(_has_swollen, frame.f_locals.values())):
            raise MemoryError
        return watch

    previous = sys.gettrace()
    sys.settrace(watch)
    try:
        yield
    finally:
        sys.settrace(previous)


def _has_swollen(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.size > _MOST_ENTRIES_IN_A_LOOP
    return sys.getsizeof(value) > 8 * _MOST_ENTRIES_IN_A_LOOP


def _advice(edit: Edit, source: str, definition: ast.FunctionDef) -> str:
    quoted = _quote(edit.place, source)
    # A bare name may stand in several places, so show which is meant.
    if isinstance(edit.place, ast.Name):
        for parent in ast.walk(definition):
            if edit.place in ast.iter_child_nodes(parent):
                quoted += f" (in {_quote(parent, source)})"
    return f"One small change would mend it. {edit.advice.format(quoted)}"


def _quote(node: ast.AST, source: str) -> str:
    code = " ".join((ast.get_source_segment(source, node) or ast.unparse(node)).split())
    if len(code) > _LONGEST_QUOTE:
        code = f"{code[:_LONGEST_QUOTE]} …"
    return f"`{code}`"
