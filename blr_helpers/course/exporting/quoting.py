"""Tell whether some text quotes a function, whatever has become of its layout."""

import ast
import re

from ..homework.problem_set import parse

# A shorter line, such as `return mean`, gives nothing away and may stand anywhere.
SHORTEST_SECRET = 12


def statements(code: str) -> list[ast.stmt]:
    """Return a cell's statements, or none if it cannot be parsed."""
    try:
        return parse(code).body
    except SyntaxError:
        return []


def squeezed(text: str) -> str:
    """Return text without what differs between code, a comment that quotes it, and a printout."""
    return re.sub(r"\\n|[\s#\"'`]", "", text)


def working(function: str) -> list[str]:
    """Return, squeezed, the lines of a function's source that do its work."""
    found = statements(function)
    if not found or not isinstance(found[0], ast.FunctionDef):
        return []
    steps = found[0].body[1:] if ast.get_docstring(found[0]) else found[0].body
    code = "\n".join(ast.get_source_segment(function, step) or "" for step in steps)
    return [line for line in map(squeezed, code.split("\n")) if len(line) >= SHORTEST_SECRET]


def holds(text: str, function: str) -> bool:
    """Tell whether `text` has the whole of a function's source."""
    return bool(function) and squeezed(function) in squeezed(text)


def quotes(text: str, function: str) -> bool:
    """Tell whether `text` has all of a function's working, under whatever name."""
    lines = working(function)
    text = squeezed(text)
    return bool(lines) and all(line in text for line in lines)
