"""The scale on which the target is modelled, and the way back to its own units."""

import ast
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from ..inference.checks import Array
from .expressions import Expression

_LOG_OF_BASE = {"log": 1.0, "log1p": 1.0, "log2": np.log(2), "log10": np.log(10)}
_LARGEST_LOG = 300


@dataclass(frozen=True)
class Transform:
    """z = function(slope × y + offset), where the function is "I", "sqrt" or a logarithm."""

    function: str = "I"
    slope: float = 1.0
    offset: float = 0.0

    @classmethod
    def of(cls, target: Expression) -> "Transform":
        function = "I"
        inner = target
        if target.function in (*_LOG_OF_BASE, "sqrt", "I") and len(target.arguments) == 1:
            function = target.function
            inner = target.arguments[0]
        if len(target.columns) != 1 or target.keywords or not _is_straight(inner):
            raise ValueError(
                f"the target cannot be {target.source}, because predictions could not be brought "
                "back to its units. Use a column, or its log, log2, log10, log1p or sqrt, perhaps "
                "shifted or scaled, as in log(y / 1000 + 1). For anything else, add it to the "
                "table as a column of its own"
            )
        slope, offset = _line(inner)
        if not (np.isfinite(slope + offset) and slope):
            raise ValueError(f"the target {target.source} does not vary with its column")
        return cls(function, slope, offset + 1 if function == "log1p" else offset)

    @property
    def bends(self) -> bool:
        """Whether the median and the mean differ, back in the target's own units."""
        return self.function != "I"

    def forward(self, y: Array) -> Array:
        inner = self.slope * y + self.offset
        with np.errstate(all="ignore"):
            if self.function in _LOG_OF_BASE:
                return np.log(inner) / _LOG_OF_BASE[self.function]
            return np.sqrt(inner) if self.function == "sqrt" else inner

    def backward(self, z: Array) -> Array:
        if self.function in _LOG_OF_BASE:
            # Capped, because a weak prior can invent values that would overflow.
            z = np.exp(np.minimum(z * _LOG_OF_BASE[self.function], _LARGEST_LOG))
        elif self.function == "sqrt":
            # The Gaussian strays below zero, where no square root can be.
            z = np.maximum(z, 0) ** 2
        return (z - self.offset) / self.slope

    def log_jacobian(self, y: Array) -> Array:
        """Return ln |dz/dy|, which turns a log density of z into one of y.

        Where a square root is infinitely steep, the density stays one of z: see `is_steep`.
        """
        inner = self.slope * y + self.offset
        stretch = np.full(len(y), np.log(abs(self.slope)))
        if self.function in _LOG_OF_BASE:
            return stretch - np.log(inner * _LOG_OF_BASE[self.function])
        if self.function == "sqrt":
            return stretch - np.log(np.where(inner > 0, 4 * inner, 1)) / 2
        return stretch

    def is_steep(self, y: Array) -> bool:
        """Say whether some y is at a square root's zero, where it has no density of its own."""
        return self.function == "sqrt" and bool((self.forward(y) == 0).any())

    def average(self, centre: Array, noise_std: Array) -> Array:
        """Return the z whose `backward` is the mean of y, when z ~ N(centre, noise_std²)."""
        if self.function in _LOG_OF_BASE:
            # E[exp z] = exp(μ + σ²/2)
            return centre + _LOG_OF_BASE[self.function] * noise_std**2 / 2
        if self.function == "sqrt":
            # E[max(z, 0)²] = (μ² + σ²) Φ(μ/σ) + μσ φ(μ/σ)
            ratio = centre / noise_std
            density = np.exp(-(ratio**2) / 2) / np.sqrt(2 * np.pi)
            square = (ratio**2 + 1) * ndtr(ratio) + ratio * density
            return noise_std * np.sqrt(np.maximum(square, 0))
        return centre


def _is_straight(expression: Expression) -> bool:
    """Say whether an expression only shifts and scales its column."""
    if expression.is_column or not expression.columns:
        return True
    match expression.node:
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return _is_straight(expression.part(operand))
        case ast.BinOp(left=left, op=ast.Add() | ast.Sub() | ast.Mult() | ast.Div() as op):
            first = expression.part(left)
            second = expression.part(expression.node.right)
            if not second.columns:
                return _is_straight(first)
            return not first.columns and not isinstance(op, ast.Div) and _is_straight(second)
    return False


def _line(expression: Expression) -> tuple[float, float]:
    """Return the slope and the offset of a straight expression."""
    name = expression.columns[0]
    offset = float(expression.evaluate({name: 0.0}, {}))
    # So long a step that the offset cannot swamp the slope, and a power of 2, so nothing rounds.
    step = 2.0**200
    return (float(expression.evaluate({name: step}, {})) - offset) / step, offset
