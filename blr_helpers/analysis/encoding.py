"""Multiply a formula's variables together into the columns of a design matrix."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from math import prod
from typing import NamedTuple

import formulaic
import numpy as np
import pandas as pd

from ..inference.checks import Array
from .columns import checked_table, objection
from .expressions import CURVES
from .formula import Formula, term_label
from .variables import Curve, Indicators, Variable, learn_variable

BASES = ("line", *CURVES)
MOST_WEIGHTS = 300
MOST_ENTRIES = 2 * 10**8


class Part(NamedTuple):
    """A variable within a term. A `reduced` category leaves out its first label."""

    variable: int
    reduced: bool


class Block(NamedTuple):
    """Neighbouring columns of the matrix: every product of one column from each part."""

    term: str
    parts: tuple[Part, ...]
    columns: slice


@dataclass(frozen=True, eq=False)
class Encoding:
    """How the predictors become columns. It is learnt once, so new rows are treated alike."""

    formula: Formula
    variables: tuple[Variable, ...]
    blocks: tuple[Block, ...]
    labels: tuple[str, ...]

    @classmethod
    def learn(cls, formula: Formula, rows: pd.DataFrame, basis: str = "line") -> "Encoding":
        check_basis(basis)
        check_size(len(rows), len(formula.terms) + formula.has_intercept)
        factors = formula.factors
        variables = tuple(learn_variable(factor, rows, basis) for factor in factors)
        places = {factor.source: place for place, factor in enumerate(factors)}
        codings = _codings(
            tuple(tuple(places[factor.source] for factor in term) for term in formula.terms),
            tuple(isinstance(variable, Indicators) for variable in variables),
            formula.has_intercept,
        )
        blocks = []
        size = int(formula.has_intercept)
        for term, coding in zip(formula.terms, codings, strict=True):
            for parts in coding:
                width = prod(map(len, _part_labels(variables, parts)))
                blocks.append(Block(term_label(term), parts, slice(size, size + width)))
                size += width
        check_size(len(rows), size)
        labels = ["intercept"] if formula.has_intercept else []
        for block in blocks:
            labels += map(":".join, product(*_part_labels(variables, block.parts)))
        return cls(formula, variables, tuple(blocks), _distinct(labels))

    def formula_with_curves(self) -> str:
        """Spell out a formula of bare columns, with the basis round each that it bent."""
        terms = []
        for factor, variable in zip(self.formula.factors, self.variables, strict=True):
            if isinstance(variable, Curve) and len(variable.labels) > 1:
                terms.append(f"{variable.basis}({factor.source})")
            else:
                terms.append(factor.source)
        return f"{self.formula.target.source} ~ {' + '.join(terms) or '1'}"

    def __call__(self, rows: pd.DataFrame) -> Array:
        """Return the (N, M) matrix. Its first column is constant if there is an intercept."""
        check_size(len(rows), len(self.labels))
        matrix = np.ones((len(rows), len(self.labels)), order="F")
        if not len(rows):
            return matrix
        for block in self.blocks:
            pieces = []
            for part in block.parts:
                values = self.variables[part.variable](rows)
                pieces.append(values.T[1:] if part.reduced else values.T)
            for j, chosen in enumerate(product(*pieces), block.columns.start):
                for column in chosen:
                    matrix[:, j] *= column
        return matrix


@lru_cache(maxsize=64)
def _codings(
    terms: tuple[tuple[int, ...], ...], is_category: tuple[bool, ...], has_intercept: bool
) -> list[list[tuple[Part, ...]]]:
    """Ask formulaic which categories in each term must drop a label, so that no column repeats.

    The answer depends only on which variables are categories, so a stand-in table will do.
    """
    stand_in = pd.DataFrame(
        {f"v{k}": pd.Categorical([0, 1]) if kind else [0, 1] for k, kind in enumerate(is_category)},
        index=range(2),
    )
    spelt = [":".join(f"v{k}" for k in term) for term in terms]
    formula = formulaic.Formula(["1", *spelt] if has_intercept else spelt, _ordering="none")
    structure = formula.get_model_matrix(stand_in, context={}).model_spec.structure
    return [
        [
            tuple(Part(int(part.factor.expr[1:]), part.reduced) for part in scoped.factors)
            for scoped in entry.scoped_terms
        ]
        for entry in structure[has_intercept:]
    ]


def _part_labels(variables: tuple[Variable, ...], parts: tuple[Part, ...]) -> list[list[str]]:
    pieces = []
    for part in parts:
        variable = variables[part.variable]
        labels = variable.labels
        if isinstance(variable, Indicators):
            labels = variable.contrasts if part.reduced else labels
            if len(parts) > 1:
                labels = [f"({label})" for label in labels]
        pieces.append(labels)
    return pieces


def _distinct(labels: list[str]) -> tuple[str, ...]:
    """Number any repeats, as when a column is itself named "intercept"."""
    kept: dict[str, None] = {}
    for label in labels:
        free = label
        copy = 1
        while free in kept:
            copy += 1
            free = f"{label} ({copy})"
        kept[free] = None
    return tuple(kept)


def check_basis(basis: str) -> None:
    if basis not in BASES:
        raise ValueError(f"basis must be one of {', '.join(BASES)}, not {basis!r}")


def check_size(rows: int, weights: int) -> None:
    if weights > MOST_WEIGHTS or rows * weights > MOST_ENTRIES:
        raise ValueError(
            f"this model needs at least {weights:,} basis functions on {rows:,} rows; the limits "
            f"are {MOST_WEIGHTS} functions, and {MOST_ENTRIES:,} for rows × functions. Choose "
            "fewer predictors or a simpler basis"
        )


def encode(inputs: pd.DataFrame, basis: str = "line") -> pd.DataFrame:
    """Turn predictors into the labelled columns of a design matrix (chapter 10).

    Parameters
    ----------
    inputs : DataFrame, with N rows
        The predictors, with no missing value.
    basis : str
        One of `BASES`, which is applied to every number and date.

    Returns
    -------
    DataFrame, shape (N, M − 1)
        Columns of numbers, not yet scaled, and without the constant.

    Examples
    --------
    >>> blr.analysis.encode(pd.DataFrame({"soil": ["clay", "sand", "clay"]})).to_dict("list")
    {'soil: sand vs clay': [0.0, 1.0, 0.0]}
    """
    inputs = checked_table(inputs)
    for name, column in inputs.items():
        reason = "has missing values" if column.hasnans else objection(column)
        if reason:
            raise ValueError(f"the predictor {name!r} {reason}")
    encoding = Encoding.learn(Formula.of_columns(None, inputs.columns), inputs, basis)
    return pd.DataFrame(encoding(inputs)[:, 1:], inputs.index, encoding.labels[1:], copy=False)
