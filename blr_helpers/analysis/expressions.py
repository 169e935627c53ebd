"""The calculations inside a formula, such as log(x + 1), done without running any text as code."""

import ast
import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Any

import numpy as np
import pandas as pd
from formulaic import transforms

_ELEMENTWISE: dict[str, Callable[..., Any]] = {
    name: getattr(np, name)
    for name in (
        *("log", "log2", "log10", "log1p", "exp", "sqrt", "square", "power", "abs"),
        *("sin", "cos", "tanh", "floor", "minimum", "maximum"),
    )
} | {"I": transforms.identity}
# These remember what they learn from the fitted rows, so that new rows are treated alike.
_LEARNING: dict[str, tuple[Callable[..., Any], dict[str, Any]]] = {
    "center": (transforms.center, {}),
    "scale": (transforms.scale, {}),
    "standardize": (transforms.scale, {"ddof": 0}),
    "poly": (transforms.poly, {}),
    "bs": (transforms.basis_spline, {"extrapolation": "extend"}),
    # Centred, or else their columns would add up to the intercept's.
    "cr": (transforms.natural_cubic_spline, {"constraints": "center"}),
    "cc": (transforms.cyclic_cubic_spline, {"constraints": "center"}),
}
CURVES = ("quadratic", "cubic", "bumps", "seasons")
FUNCTIONS = (*_ELEMENTWISE, *_LEARNING, *CURVES, "C", "Treatment")
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.FloorDiv: np.floor_divide,
    ast.Mod: np.mod,
    ast.Pow: np.float_power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
    ast.BitAnd: np.logical_and,
    ast.BitOr: np.logical_or,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
CONSTANTS = {"pi": np.pi, "True": True, "False": False}
JOINING_COMPARISONS = "join comparisons with & or |, each in brackets, as in I((a > 1) & (b < 2))"
_PLAIN_NAME = re.compile(r"[^\W\d]\w*")
_STAND_IN = re.compile(r"\b_[ct]\d+\b")


def written(name: Any) -> str:
    """Return a column's name as a formula must spell it.

    >>> written("dose"), written("dose (mg)")
    ('dose', '`dose (mg)`')
    """
    text = str(name)
    return text if _PLAIN_NAME.fullmatch(text) else "`" + text.replace("`", "``") + "`"


def check_function(name: str) -> None:
    if name not in FUNCTIONS:
        folded = {known.casefold(): known for known in FUNCTIONS}
        folded |= {"ln": "log", "factor": "C", "mean": "center"}
        near = get_close_matches(name.casefold().rpartition(".")[2], folded, n=1)
        advice = f"did you mean {folded[near[0]]}?" if near else f"it has {', '.join(FUNCTIONS)}"
        raise ValueError(f"a formula has no function named {name!r}; {advice}")


def _stand_in(original: Any, known: dict[str, Any], prefix: str) -> str:
    """Return the key under which `known` holds `original`, adding it if need be."""
    fresh = f"{prefix}{len(known)}"
    stand_in = next((key for key, value in known.items() if value == original), fresh)
    known.setdefault(stand_in, original)
    return stand_in


@dataclass(frozen=True, eq=False)
class StandIns:
    """What replaces each name and each quoted label, so that no parser ever sees one."""

    columns: dict[str, Any] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)

    def for_column(self, name: Any) -> str:
        return _stand_in(name, self.columns, "_c")

    def for_text(self, text: str) -> str:
        return _stand_in(text, self.texts, "_t")

    def restore(self, code: str, spell: Callable[[Any], str] = written) -> str:
        def original(found: re.Match[str]) -> str:
            if found[0] in self.texts:
                return repr(self.texts[found[0]])
            return spell(self.columns[found[0]])

        return _STAND_IN.sub(original, code)


@dataclass(frozen=True, eq=False)
class Expression:
    """One factor of a formula: a column, or something calculated from columns."""

    node: ast.expr
    stand_ins: StandIns

    @classmethod
    def of_column(cls, name: Any) -> "Expression":
        stand_ins = StandIns()
        return cls(ast.Name(stand_ins.for_column(name)), stand_ins)

    @property
    def label(self) -> str:
        """The expression as a reader sees it, with no backticks."""
        return self.stand_ins.restore(ast.unparse(self.node), str)

    @property
    def source(self) -> str:
        """The expression as a formula spells it."""
        text = self.stand_ins.restore(ast.unparse(self.node))
        return text if isinstance(self.node, ast.Name | ast.Call) else f"I({text})"

    @property
    def columns(self) -> list[Any]:
        known = self.stand_ins.columns
        found = _STAND_IN.findall(ast.unparse(self.node))
        return list(dict.fromkeys(known[stand_in] for stand_in in found if stand_in in known))

    @property
    def is_column(self) -> bool:
        return isinstance(self.node, ast.Name) and self.node.id in self.stand_ins.columns

    @property
    def function(self) -> str | None:
        """The name of the outermost function, if the expression is a call."""
        return ast.unparse(self.node.func) if isinstance(self.node, ast.Call) else None

    @property
    def arguments(self) -> list["Expression"]:
        nodes = self.node.args if isinstance(self.node, ast.Call) else []
        return [self.part(node) for node in nodes]

    @property
    def keywords(self) -> dict[str, "Expression"]:
        keywords = self.node.keywords if isinstance(self.node, ast.Call) else []
        return {str(keyword.arg): self.part(keyword.value) for keyword in keywords}

    def part(self, node: ast.expr) -> "Expression":
        return replace(self, node=node)

    def evaluate(self, inputs: Mapping[Any, Any], memory: dict[str, Any]) -> Any:
        """Return the value, given each column's. `memory` keeps what functions have learnt."""
        try:
            with np.errstate(all="ignore"):
                return self._value(inputs, memory)
        except (TypeError, ValueError, ArithmeticError, RuntimeError, LookupError) as error:
            raise ValueError(f"{self.source} cannot be calculated: {error}") from None

    def _value(self, inputs: Mapping[Any, Any], memory: dict[str, Any]) -> Any:
        def value(node: ast.expr) -> Any:
            return self.part(node)._value(inputs, memory)

        def number(node: ast.expr) -> Any:
            return _as_number(value(node), self.part(node))

        match self.node:
            case ast.Name(id=name) if name in self.stand_ins.columns:
                return inputs[self.stand_ins.columns[name]]
            case ast.Name(id=name):
                return (self.stand_ins.texts | CONSTANTS)[name]
            case ast.Constant(value=int() | float() as constant):
                return constant
            case ast.List(elts=items) | ast.Tuple(elts=items):
                return [value(item) for item in items]
            case ast.UnaryOp(op=op, operand=operand) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](number(operand))
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](number(left), number(right))
            case ast.Compare() if _lacks_brackets(self.node):
                raise ValueError(JOINING_COMPARISONS)
            case ast.Compare(left=left, ops=[op], comparators=[right]) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](value(left), value(right))
            case ast.Call(args=arguments, keywords=[]) if self.function in _ELEMENTWISE:
                function = _ELEMENTWISE[self.function]
                # NumPy would take one argument too many as a place to write its result.
                if len(arguments) != getattr(function, "nin", 1):
                    raise ValueError(f"{self.function} has the wrong number of arguments")
                if self.function == "I":
                    return value(arguments[0])
                return function(*map(number, arguments))
            case ast.Call(args=[first, *rest]) if self.function in _LEARNING:
                function, defaults = _LEARNING[self.function]
                options = {name: value(given.node) for name, given in self.keywords.items()}
                state = memory.setdefault(ast.unparse(self.node), {})
                x = number(first)
                return _as_array(function(x, *map(value, rest), _state=state, **defaults | options))
        raise ValueError(f"a formula cannot hold {self.label} there")


def _lacks_brackets(comparison: ast.Compare) -> bool:
    """Catch x > 1 & flag, which Python reads as x > (1 & flag), and 1 < x < 2."""
    sides = [comparison.left, *comparison.comparators]
    operators = [side.op for side in sides if isinstance(side, ast.BinOp)]
    return len(sides) > 2 or any(isinstance(op, ast.BitAnd | ast.BitOr) for op in operators)


def _as_number(value: Any, expression: Expression) -> Any:
    if isinstance(value, pd.Series) and not pd.api.types.is_bool_dtype(value):
        raise ValueError(
            f"{expression.label!r} holds labels or dates, not numbers. For an interaction with it, "
            f"write {expression.source} * x, outside any function"
        )
    return np.asarray(value, dtype=float)


def _as_array(result: Any) -> Any:
    """Unwrap what one of formulaic's functions returns, which may be a dict of columns."""
    result = getattr(result, "__wrapped__", result)
    return np.column_stack(list(result.values())) if isinstance(result, dict) else result
