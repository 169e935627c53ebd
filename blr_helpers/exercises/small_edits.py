"""The small changes to a function that undo common mistakes, each with what to say about it."""

import ast
import copy
import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple, TypeGuard


class Edit(NamedTuple):
    """Put `new` in place of `old`, a node or a list of statements. `advice` is about `place`."""

    old: Any
    new: Any
    place: ast.AST
    advice: str


# A rule gives new code for an expression, and advice in which {} stands for the expression.
Rewrites = Iterator[tuple[str, str]]

_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.MatMult: "@", ast.Pow: "**"}
_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2, "@": 2, "**": 3}

_FOR_MATRICES = "In {}, `*` multiplies entry by entry. The matrix or dot product is `@`."
_BRACKETS = (
    "Check the brackets in {}: Python does `**` first, then `*`, `/` and `@`, then `+` and `-`."
)
_INSIDE = "In {}, check what belongs inside the function's brackets, and what outside."
_SIGN = "Check the sign in {}."
_OPERATION = "Check the operation in {}."

_OTHER_OPERATORS = {
    "*": [("@", _FOR_MATRICES), ("/", _OPERATION), ("+", _OPERATION)],
    "@": [("*", "In {}, `@` is a matrix or dot product. To work entry by entry, use `*`.")],
    "/": [("*", _OPERATION), ("-", _OPERATION)],
    "+": [("-", _SIGN), ("*", _OPERATION)],
    "-": [("+", _SIGN), ("/", _OPERATION)],
}
_LOOKALIKES = (
    ("sum", "mean", "prod", "min", "max"),
    ("argmin", "argmax"),
    ("std", "var"),
    ("log", "log2", "log10"),
    ("pdf", "logpdf"),
    ("quantile", "percentile"),
    ("eigh", "eigvalsh"),
    ("eig", "eigvals"),
    ("row_stack", "vstack", "hstack", "column_stack"),
)
# Powers are floats, so that a squared count cannot ask for a vast array.
_MISSING = {
    "{}.T": "Check whether {} needs transposing.",
    "-{}": "Check the sign of {}.",
    "{}**2.0": "Check whether {} should be squared.",
    "{}**0.5": "Check whether {} needs a square root.",
    "1 / {}": "Check whether you need {}, or one over it.",
    "_np.linalg.inv({})": "Check whether you need {}, or its inverse.",
    "{} / 2": "A factor of 2 is astray at {}.",
    "2 * {}": "A factor of 2 is astray at {}.",
    "_np.sum({})": "{} has several entries. Should they be added up?",
    "_np.diagonal({})": "{} is a whole matrix. Do you need only its diagonal?",
    "_np.log({})": "Check whether you need {}, or its logarithm.",
    "_np.exp({})": "Check whether {} is a logarithm that needs undoing.",
}


def small_edits(definition: ast.FunctionDef) -> Iterator[Edit]:
    """Yield edits, with those that have the most definite explanations first."""
    nodes = [node for statement in definition.body for node in ast.walk(statement)]
    called = {node.func for node in nodes if isinstance(node, ast.Call)}
    owners = {node.value for node in nodes if isinstance(node, ast.Attribute | ast.Subscript)}
    # Innermost first, so that the advice quotes no more than it must.
    values = [node for node in reversed(nodes) if _is_read(node) and node not in called]
    whole_values = [node for node in values if not (node in owners and isinstance(node, ast.Name))]
    names = _variables(definition)

    yield from _indentation(definition)
    for rule in (_numpy_habits, _brackets, _operators, _calls, _indices, _extras, _missing_steps):
        for node in whole_values:
            yield from _as_edits(node, rule(node))
    for node in values:
        yield from _as_edits(node, _other_names(node, names))
    yield from _exchanged_arguments(definition)
    for node in whole_values:
        yield from _as_edits(node, _missing_factors(node, names))


def _is_read(node: ast.AST) -> TypeGuard[ast.expr]:
    if isinstance(node, ast.Name | ast.Attribute | ast.Subscript):
        return isinstance(node.ctx, ast.Load)
    return isinstance(node, ast.Call | ast.BinOp | ast.Compare | ast.UnaryOp)


def _as_edits(node: ast.expr, rewrites: Rewrites) -> Iterator[Edit]:
    for code, advice in rewrites:
        try:
            new = ast.parse(code, mode="eval").body
        except SyntaxError:  # not every rule suits every expression: `f(*values)`, say
            continue
        yield Edit(node, new, node, advice)


def _variables(definition: ast.FunctionDef) -> list[str]:
    """Return the function's own names, but no list: NumPy never finishes with one inside itself."""
    names = []
    lists = set()
    for node in ast.walk(definition):
        match node:
            case ast.arg(arg=name) | ast.Name(id=name, ctx=ast.Store()):
                names.append(name)
            case ast.Attribute(value=ast.Name(id=name), attr="append" | "extend" | "insert"):
                lists.add(name)
            case ast.Assign(targets=[ast.Name(id=name)], value=value):
                if any(isinstance(part, ast.List | ast.ListComp) for part in ast.walk(value)):
                    lists.add(name)
    return [name for name in dict.fromkeys(names) if name not in lists]


def _text(node: ast.AST) -> str:
    return f"({ast.unparse(node)})"


def _changed(node: ast.expr, **fields: Any) -> str:
    twin = copy.copy(node)
    vars(twin).update(fields)
    return ast.unparse(twin)


def _sign(node: ast.AST) -> str:
    return _SIGNS.get(type(node.op), "") if isinstance(node, ast.BinOp) else ""


def _indentation(definition: ast.FunctionDef) -> Iterator[Edit]:
    """Move a line out of the end of a loop or an `if`, or move the next line into it."""
    advice = "Check the indentation of {}: it decides when that line runs."
    for parent in ast.walk(definition):
        body: Any = getattr(parent, "body", None)
        for k, block in enumerate(body if isinstance(body, list) else []):
            if not isinstance(block, ast.For | ast.If):
                continue
            before = body[:k]
            after = body[k + 1 :]
            if len(block.body) > 1:
                shorter = copy.copy(block)
                shorter.body = block.body[:-1]
                yield Edit(body, [*before, shorter, block.body[-1], *after], block.body[-1], advice)
            if after and not isinstance(after[0], ast.Return):
                longer = copy.copy(block)
                longer.body = [*block.body, after[0]]
                yield Edit(body, [*before, longer, *after[1:]], after[0], advice)


def _numpy_habits(node: ast.expr) -> Rewrites:
    """Undo the mistakes that come from reading NumPy as if it were mathematics."""
    if not isinstance(node, ast.BinOp):
        return
    left = _text(node.left)
    right = _text(node.right)
    inverse = "{} inverts each entry by itself. The matrix inverse is `np.linalg.inv`."
    outer = "{} is not a matrix: a flat array has no transpose, so use `np.outer`."
    diagonal = "{} adds a number to every entry. To reach the diagonal alone, use `np.eye`."
    if _sign(node) == "**" and right == "(-1)":
        yield f"_np.linalg.inv{left}", inverse
    if _sign(node) == "/" and left in ("(1)", "(1.0)"):
        yield f"_np.linalg.inv{right}", inverse
    if _sign(node) == "*" and right == "(2)":
        yield f"{ast.unparse(node.left)}**2", "{} doubles. A square is `**2`."
    if _sign(node) == "@":
        yield f"{left} @ {right}.T", "In {}, check what needs transposing."
        yield f"{left}.T @ {right}", "In {}, check what needs transposing."
    if _sign(node) in ("*", "@"):
        yield f"_np.outer({left}, {right})", outer
    if _sign(node) == "*" and _sign(node.left) == "*":
        yield f"{_changed(node.left, op=ast.MatMult())} @ {right}", _FOR_MATRICES
    if _sign(node) in ("+", "-"):
        column = "To pair each entry with each in {}, one side must be a column: `a[:, None]`."
        yield f"{left} {_sign(node)} {right} * _np.eye(len{left})", diagonal
        yield f"{left} * _np.eye(len{right}) {_sign(node)} {right}", diagonal
        yield f"{left}[:, None] {_sign(node)} {right}", column


def _operators(node: ast.expr) -> Rewrites:
    if isinstance(node, ast.Compare) and len(node.ops) == 1:
        reverse = _changed(node, left=node.comparators[0], comparators=[node.left])
        yield reverse, "Check which way round {} should be."
    if isinstance(node, ast.BinOp):
        left = _text(node.left)
        right = _text(node.right)
        for sign, advice in _OTHER_OPERATORS.get(_sign(node), []):
            yield f"{left} {sign} {right}", advice
        if _sign(node) in ("-", "/", "@"):
            yield f"{right} {_sign(node)} {left}", "Check which way round {} should be."


def _calls(node: ast.expr) -> Rewrites:
    if not isinstance(node, ast.Call):
        return
    name = ast.unparse(node.func).rpartition(".")[2]
    for family in _LOOKALIKES:
        for other in family if name in family else ():
            function = ast.unparse(node.func).removesuffix(name) + other
            yield _changed(node, func=ast.Name(function)), f"In {{}}, is `{name}` what you need?"

    axis = "Check the axis in {}: `axis=0` works down each column, and `axis=1` along each row."
    others = [keyword for keyword in node.keywords if keyword.arg != "axis"]
    for number in (0, 1, None):
        yield _changed(node, keywords=[*others, ast.keyword("axis", ast.Constant(number))]), axis

    if len(node.args) >= 2:
        swapped = [node.args[1], node.args[0], *node.args[2:]]
        together = [ast.List(node.args)]
        yield _changed(node, args=swapped), "Check the order of the arguments in {}."
        yield _changed(node, args=together), "{} wants its values in one list: `[a, b]`."


def _terms(node: ast.expr) -> list[str]:
    """Return a formula as operands with signs between, as far as it needs no brackets."""
    if not isinstance(node, ast.BinOp) or not _sign(node):
        return [_text(node)]
    own = _PRECEDENCE[_sign(node)]
    left_is_open = _PRECEDENCE.get(_sign(node.left), 0) >= own and _sign(node) != "**"
    right_is_open = _PRECEDENCE.get(_sign(node.right), 0) > own
    left = _terms(node.left) if left_is_open else [_text(node.left)]
    right = _terms(node.right) if right_is_open else [_text(node.right)]
    return [*left, _sign(node), *right]


def _brackets(node: ast.expr) -> Rewrites:
    """Add a pair of brackets, drop a pair, or move the end of a function's argument."""
    if isinstance(node, ast.Call) and len(node.args) == 1 and _sign(node.args[0]):
        inner: Any = node.args[0]
        yield f"{_changed(node, args=[inner.left])} {_sign(inner)} {_text(inner.right)}", _INSIDE
    if not isinstance(node, ast.BinOp) or not _sign(node):
        return
    terms = _terms(node)
    for start in range(0, len(terms), 2):
        for stop in range(start + 3, len(terms) + 1, 2):
            grouped = [*terms[:start], "(", *terms[start:stop], ")", *terms[stop:]]
            yield " ".join(grouped), _BRACKETS
    if _sign(node.left) or _sign(node.right):
        yield " ".join([*_terms(node.left), _sign(node), *_terms(node.right)]), _BRACKETS
    if isinstance(node.left, ast.Call) and len(node.left.args) == 1:
        wider = ast.BinOp(node.left.args[0], node.op, node.right)
        yield _changed(node.left, args=[wider]), _INSIDE


def _indices(node: ast.expr) -> Rewrites:
    advice = "Check the index in {}. Counting starts at 0, and −1 is the last."
    if isinstance(node, ast.Call):
        for index in (0, 1):
            yield f"{_text(node)}[{index}]", "{} gives several things. Pick the one that you need."
    if isinstance(node, ast.Call) and ast.unparse(node.func) == "len" and node.args:
        yield f"{_text(node.args[0])}.shape[1]", "{} counts rows. Do you need the columns?"
    if not isinstance(node, ast.Subscript):
        return
    array = _text(node.value)
    inside = ast.unparse(node.slice)
    if isinstance(node.slice, ast.Slice):
        for limit in filter(None, (node.slice.lower, node.slice.upper)):
            for ends in ("{}:", ":{}", "-{}:", "{} + 1:", "{} - 1:"):
                yield f"{array}[{ends.format(_text(limit))}]", "Check which entries {} keeps."
    elif not isinstance(node.slice, ast.Tuple):
        yield f"{array}[:, {inside}]", "{} is a row. A column is `[:, j]`."
        yield f"{array}[{inside}, {inside}]", "{} is a whole row. One entry is `[j, j]`."
        for index in (0, 1, -1):
            yield f"{array}[{index}]", advice


def _extras(node: ast.expr) -> Rewrites:
    """Leave out one step."""
    advice = "Something in {} does not belong there."
    match node:
        case ast.BinOp(left=left, right=right):
            yield _text(left), advice
            yield _text(right), advice
        case ast.UnaryOp(operand=operand):
            yield _text(operand), "Check the sign of {}."
        case ast.Call(args=[only]) if not isinstance(only, ast.Starred):
            yield _text(only), advice
        case ast.Attribute(value=value) | ast.Subscript(value=value):
            yield _text(value), advice


def _missing_steps(node: ast.expr) -> Rewrites:
    for step, advice in _MISSING.items():
        yield step.format(_text(node)), advice


def _other_names(node: ast.expr, names: list[str]) -> Rewrites:
    if isinstance(node, ast.Name):
        for name in names:
            yield name, "Check whether {} is the variable that you mean."


def _exchanged_arguments(definition: ast.FunctionDef) -> Iterator[Edit]:
    arguments = definition.args.args
    for first, second in itertools.combinations(arguments, 2):
        exchanged = [{first: second, second: first}.get(each, each) for each in arguments]
        yield Edit(arguments, exchanged, first, f"{{}} and `{second.arg}` have changed places.")


def _missing_factors(node: ast.expr, names: list[str]) -> Rewrites:
    for name in names:
        yield f"{name} * {_text(node)}", "A factor is missing at {}."
        yield f"{_text(node)} / {name}", "A factor is missing at {}."
