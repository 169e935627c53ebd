"""Put Python's usual stumbles into words, whether or not they raise an error."""

import ast
import linecache
import re
import traceback
from types import FrameType

from .reading import Function, definition_of, is_library

_CARET = "In Python `^` is not a power. Write `**`, as in `x**2`."

# The first pattern that is found in "ErrorType: message" gives the advice. \1 is its group.
_ADVICE = {
    r"ellipsis": "A `...` still stands in place of a value.",
    r"for \^|bitwise_xor": _CARET,
    r"name '(e|pi|exp|log|sqrt|eye|diag|trace|outer|dot)' is not": r"NumPy has it: `np.\1`.",
    r"name '(inv|det|slogdet|solve|cholesky|eigh|eigvalsh)' is not": r"It is `np.linalg.\1`.",
    r"name 'ln' is not|attribute 'ln'": "The natural logarithm is `np.log`.",
    r"name '(\w+)' is not defined": (
        r"Nothing is called `\1` here. Check its spelling and capitals, and that it is an "
        "argument, is imported, or is worked out on an earlier line."
    ),
    r"local variable '(\w+)'": r"`\1` is used before it has been given a value.",
    r"NoneType": "Something is None, which is what a function gives if it has no `return`.",
    r"'(?:builtin_function_or_method|method|function)' object is not subscriptable": (
        "A function is called with round brackets, not square ones."
    ),
    r"'(?:builtin_function_or_method|method|function)'": (
        "A function has been used in place of its value. Call it, with brackets: `x.sum()`."
    ),
    r"'(?:numpy.ndarray|tuple|list)' object is not callable": (
        "Round brackets call a function, and this is not one. An index takes square brackets, a "
        "product needs `*` or `@`, and `.T` and `.shape` take no brackets."
    ),
    r"object is not callable": "A number cannot be called. To multiply, write the `*`: `a * (b)`.",
    r"matmul: Input operand \d does not have enough|for @": (
        "`@` is for vectors and matrices. To multiply by a single number, use `*`."
    ),
    r"matmul: .*size (\d+) is different from (\d+)": (
        r"In `A @ B`, A needs as many columns as B has rows, but here they are \2 and \1. Print "
        "each `.shape`, and check the order and the transposes."
    ),
    r"broadcast together with shapes (\(\d+,\)) (\(\d+,\))": (
        r"Arrays of shapes \1 and \2 cannot be combined entry by entry. If they should be equally "
        "long, one is the wrong array, or lacks a step. Only if you mean to pair each entry of one "
        "with each of the other, make the first a column: `a[:, None]`."
    ),
    r"could not be broadcast|could not broadcast|cannot be broadcast": (
        "`+`, `-`, `*` and `/` work entry by entry, so the shapes must match; the matrix product "
        "is `@`. Print each `.shape`."
    ),
    r"must be square|must be at least two-dim": "This needs a square matrix. Print its `.shape`.",
    r"Singular matrix|not positive definite|positive (?:semi)?definite": (
        "The matrix cannot be inverted or factorised. Is a term missing from its diagonal?"
    ),
    r"truth value of an array": (
        "`if`, `and`, `or`, `min` and `max` want one value, and got an array. For each entry by "
        "itself, use `np.where`, `&`, `|`, `np.minimum` or `np.maximum`."
    ),
    r"can be converted to Python scalars|setting an array element with a sequence": (
        "An array has been given where one number fits. `math`'s functions take only one; "
        "NumPy's take arrays."
    ),
    r"as an integer|indices must be integers|only integers|sequence of integers": (
        "A count, an index or an axis must be a whole number: `/` gives a float, and `//` does "
        "not. The second argument of `np.min`, `np.max` or `np.sum` is an axis; to compare two "
        "numbers, use `min` or `max`."
    ),
    r"multiply sequence|only concatenate|unsupported operand.*'(?:list|tuple|\w+Result)'": (
        "This is arithmetic on a list or a tuple. Make a list into an array with `np.array`. If a "
        "function returns several things, as `eigh` and `slogdet` do, pick the one that you need."
    ),
    r"inhomogeneous|must have same number of dim|dimensions except for the concat": (
        "Pieces of different shapes cannot make one array. Print each `.shape`. If a function "
        "returns several things, as `eigh` does, pick the one that you need."
    ),
    r"values to unpack|cannot unpack": "The number of values is not the number of names for them.",
    r"out of bounds|index out of range|too many indices|invalid index to scalar": (
        "Indices start at 0, and there is one for each axis: row j is `A[j]`, and column j is "
        "`A[:, j]`. Print the `.shape`."
    ),
    r"(\w+)\(\) got an unexpected keyword argument '(\w+)'": (
        r"`\1` has no argument called `\2`. Shift+Tab shows the ones that it has."
    ),
    r"(\w+)\(\) (?:missing \d+ required|takes .*positional)": (
        r"`\1` is not called with the arguments that it takes. Keep the `def` line that you were "
        "given; for a library's function, Shift+Tab shows them."
    ),
    r"module '([\w.]+)' has no attribute '(\w+)'": r"`\1` has no `\2`. Check the spelling.",
    r"'(?:list|tuple|float|int)' object has no attribute": (
        "That belongs to NumPy's arrays. Make this value into one with `np.array`."
    ),
    r"ZeroDivisionError|math domain error|OverflowError": (
        "A value is zero, negative or huge where it may not be. Try the line by hand on this "
        "input, and remember that dividing two numbers means subtracting their logarithms."
    ),
}

# How many arguments a distribution's function has been given, if the last of them is `loc`.
_ARGUMENTS_UP_TO_LOC = {
    r"\.normal$|\bnorm\.rvs$|\bstats\.norm$|\bexpon\.rvs$": 1,
    r"\bnorm\.(logpdf|pdf|cdf|ppf|interval)$|gamma\.rvs$|\bstats\.(inv)?gamma$": 2,
    r"gamma\.(logpdf|pdf|cdf|ppf|interval)$": 3,
}


def own_frames(error: BaseException) -> list[tuple[FrameType, str]]:
    """Return the frames outside libraries, outermost first, each with the line that it was at."""
    return [
        (frame, linecache.getline(frame.f_code.co_filename, number or 0).strip())
        for frame, number in traceback.walk_tb(error.__traceback__)
        if not is_library(frame.f_code.co_filename)
    ]


def explain(error: BaseException, *, advice: str = "", check_file: str = "") -> str:
    """Say what stopped the code, where, and what that usually means unless there is `advice`.

    No line of `check_file` is quoted, since a hidden check's code would give its answer away.
    """
    lines = [line for frame, line in own_frames(error) if frame.f_code.co_filename != check_file]
    # Generated code, such as a dataclass's `__init__`, has no line to show.
    line = next(filter(None, reversed(lines)), "")
    where = f" at `{line}`" if line else ""
    # NumPy's account of its own signatures is no help to anyone.
    words = re.sub(r", (with gufunc|gufunc core with) signature \S+", "", str(error)).strip(" .")
    what = f"{type(error).__name__}: {words}" if words else type(error).__name__
    return f"Your code stopped{where} with {what}. {advice or _usual_advice(what)}".strip()


def _usual_advice(what: str) -> str:
    for pattern, advice in _ADVICE.items():
        found = re.search(pattern, what)
        if found:
            return found.expand(advice)
    return ""


def is_due_to_a_blank(error: BaseException) -> bool:
    """Tell whether a leftover `...` caused an error, as opposed to lying elsewhere."""
    if isinstance(error, NotImplementedError) or "ellipsis" in str(error).lower():
        return True
    frames = own_frames(error)
    if not frames or isinstance(error, NameError | AttributeError):
        return False
    frame, line = frames[-1]
    code = line.partition("#")[0] or " ".join(frame.f_locals)
    without_indices = re.sub(r"(?<=[\w)\]])\[[^\]]*\]", "", code)
    values = [frame.f_locals.get(name) for name in re.findall(r"\w+", code)]
    return "..." in without_indices or any(value is ... for value in values)


def spot(function: Function) -> str:
    """Name a stumble that can be seen in a function's source, or return ""."""
    definition = definition_of(function)
    for node in ast.walk(definition) if definition else ():
        match node:
            case ast.BinOp(op=ast.BitXor(), right=right) if _starts_with_a_number(right):
                return _CARET
            case ast.For() | ast.While() if _always_returns(node):
                return (
                    "The `return` is inside the loop, so the function ends on its first trip "
                    "round. Finish the loop, and return after it."
                )
            case ast.BinOp(
                left=ast.BinOp(op=ast.Pow(), right=power), op=ast.Div(), right=ast.Constant(2)
            ) if ast.unparse(power) == "1":
                return "`x**1/2` is half of x, because `**` comes first. A root is `x**(1/2)`."
    return ""


def suspect(function: Function) -> str:
    """Name a call that gives a distribution a centre but no spread, or return ""."""
    definition = definition_of(function)
    for node in ast.walk(definition) if definition else ():
        if isinstance(node, ast.Call) and all(word.arg != "scale" for word in node.keywords):
            name = ast.unparse(node.func)
            has_loc = any(word.arg == "loc" for word in node.keywords)
            for pattern, count in _ARGUMENTS_UP_TO_LOC.items():
                if re.search(pattern, name) and len(node.args) + has_loc == count:
                    return (
                        f"`{name}` is given a centre, `loc`, but no `scale`, which is then 1. "
                        "If you meant that value as the spread, pass it as `scale=`."
                    )
    return ""


def _always_returns(loop: ast.For | ast.While) -> bool:
    can_skip = any(isinstance(node, ast.Continue) for node in ast.walk(loop))
    return isinstance(loop.body[-1], ast.Return) and not can_skip


def _starts_with_a_number(node: ast.expr) -> bool:
    """Tell a power from `^` between two arrays of truth values, where it is meant."""
    return bool(re.match(r"-?\d", ast.unparse(node)))
