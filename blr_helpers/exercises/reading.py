"""Read the source of a function, and tell a student's code from a library's."""

import ast
import functools
import inspect
import os
import sysconfig
import textwrap
from collections.abc import Callable
from pathlib import Path
from types import CodeType
from typing import Any

Function = Callable[..., Any]

_PACKAGE = f"{Path(__file__).parents[1]}{os.sep}"
_INSTALLED = (_PACKAGE, sysconfig.get_path("stdlib"), "<frozen")


@functools.cache
def is_library(filename: str) -> bool:
    """Tell whether a file belongs to this package, another one, or Python itself."""
    if filename.startswith(_INSTALLED) or filename.endswith((".pyx", ".pxd", ".pxi")):
        return True
    return "site-packages" in filename or "dist-packages" in filename


def source_of(function: Function) -> str:
    """Return a function's source, or "" if Python has not kept it."""
    try:
        return textwrap.dedent(inspect.getsource(function))
    except (OSError, TypeError):
        return ""


def definition_of(function: Function) -> ast.FunctionDef | None:
    """Return the syntax tree of a function's `def`, if it has one."""
    try:
        first = ast.parse(source_of(function)).body[0]
    except (SyntaxError, IndexError):
        return None
    if isinstance(first, ast.FunctionDef) and first.name == function.__name__:
        return first
    return None


def is_bare_stub(function: Function) -> bool:
    """Tell whether a function's body is only `...`, with or without a docstring."""
    definition = definition_of(function) if inspect.isfunction(function) else None
    if definition is None:
        return False
    statements = definition.body[1:] if function.__doc__ else definition.body
    return [ast.unparse(statement) for statement in statements] == ["..."]


def plain_source(function: Function) -> str:
    """Return a function's source without its annotations, as the student's stub has none."""
    source = source_of(function)
    definition = definition_of(function)
    if definition is None:
        return source.strip()
    for argument in ast.walk(definition.args):
        if isinstance(argument, ast.arg):
            argument.annotation = None
    lines = source.rstrip().splitlines()
    start = definition.body[0].lineno - 1
    if lines[start][: definition.body[0].col_offset].strip():  # the body is on the `def`'s line
        body = [f"    {ast.unparse(statement)}" for statement in definition.body]
    else:
        while lines[start - 1].lstrip().startswith("#"):
            start -= 1
        body = lines[start:]
    return "\n".join([f"def {definition.name}({ast.unparse(definition.args)}):", *body])


def names_in(code: CodeType) -> set[str]:
    """Return the global and attribute names that some code mentions, at any depth."""
    inner = [names_in(part) for part in code.co_consts if isinstance(part, CodeType)]
    return set(code.co_names).union(*inner)
