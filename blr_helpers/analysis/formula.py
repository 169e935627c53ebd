"""Read a formula such as "y ~ a * b + log(c)". formulaic does the algebra of its terms."""

import ast
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

import formulaic
from formulaic.errors import FormulaicError
from formulaic.parser import DefaultFormulaParser
from formulaic.parser.types import Token

from ..data import check_name
from .expressions import (
    CONSTANTS,
    JOINING_COMPARISONS,
    Expression,
    StandIns,
    check_function,
    written,
)

Term = tuple[Expression, ...]

_PIECE = re.compile(
    r"""`(?P<backticked>(?:[^`]|``)*)`
    | \bQ\(\s*(?P<mark>["'])(?P<patsy_quoted>.*?)(?P=mark)\s*\)
    | (?P<text>"(?:\\.|[^"\\])*" | '(?:\\.|[^'\\])*')
    | (?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?![\w.]))
    | (?P<word>\w[\w.]*)(?P<follower>\s*\(|\s*=(?!=))?
    | (?P<unclosed>[`"'])""",
    re.VERBOSE | re.DOTALL,
)
_OTHER_CODING = re.compile(r"Sum|Helmert|Diff|contr\.\w+")
_EXAMPLE = '"y ~ a + b"'


@dataclass(frozen=True, eq=False)
class Formula:
    """A target and terms. Each term is the product of its factors."""

    target: Expression
    terms: tuple[Term, ...]
    has_intercept: bool = True

    @classmethod
    def of_columns(cls, target: Any, predictors: Iterable[Any]) -> "Formula":
        terms = tuple((Expression.of_column(name),) for name in predictors)
        return cls(Expression.of_column(target), terms)

    @property
    def factors(self) -> list[Expression]:
        return list({factor.source: factor for term in self.terms for factor in term}.values())

    @property
    def predictors(self) -> list[Any]:
        return list(dict.fromkeys(name for factor in self.factors for name in factor.columns))

    def simpler(self) -> dict[str, "Formula"]:
        """Return the formula without each term that no interaction contains, by that term."""
        factor_sets = [{factor.source for factor in term} for term in self.terms]
        return {
            term_label(term): replace(self, terms=tuple(t for t in self.terms if t is not term))
            for term, factors in zip(self.terms, factor_sets, strict=True)
            if not any(factors < others for others in factor_sets)
        }

    def __str__(self) -> str:
        terms = [":".join(factor.source for factor in term) for term in self.terms]
        if not self.has_intercept:
            terms.insert(0, "0")
        return f"{self.target.source} ~ {' + '.join(terms) or '1'}"


def term_label(term: Term) -> str:
    return ":".join(factor.label for factor in term)


class FormulaText:
    """A formula as it was typed, checked against the table's columns."""

    def __init__(self, text: str, columns: list[Any]) -> None:
        if not isinstance(text, str):
            raise ValueError(
                f"the formula comes first, as text such as {_EXAMPLE}; it cannot be a "
                f"{type(text).__name__}"
            )
        if "~" not in text or text.rstrip().endswith("~"):
            raise ValueError(f"a formula has ~ between the target and the terms, as in {_EXAMPLE}")
        self._text = text
        self._columns = {str(name): name for name in columns}
        self._stand_ins = StandIns()
        try:
            # R writes a power as ^, which Python would read as something else.
            self._code = _PIECE.sub(self._replace, text).replace("^", "**").strip()
        except ValueError:
            self._suggest_backticks()
            raise
        self.named = list(self._stand_ins.columns.values())
        with self._explaining():
            tokens = list(DefaultFormulaParser().get_tokens(self._code))
        self._check_operators(tokens)
        self.has_dot = any(token.token == "." for token in tokens)

    def parse(self, others: Iterable[Any] = ()) -> Formula:
        """Return the formula, with a dot standing for the columns `others`."""
        available = [self._stand_ins.for_column(name) for name in others]
        context = {"__formulaic_variables_available__": available}
        with self._explaining():
            sides: Any = formulaic.Formula(self._code, _context=context)
        left = [factor for term in getattr(sides, "lhs", []) for factor in term.factors]
        if len(left) != 1:
            raise ValueError(f"a formula needs one target to the left of ~, as in {_EXAMPLE}")
        terms = [term for term in sides.rhs if term.degree > 0]
        formula = Formula(
            self._expression(left[0]),
            tuple(tuple(map(self._expression, term.factors)) for term in terms),
            has_intercept=len(terms) < len(sides.rhs),
        )
        if not (formula.terms or formula.has_intercept):
            raise ValueError("the formula has no terms and no intercept, so nothing to fit")
        return formula

    def _expression(self, factor: Any) -> Expression:
        expression = Expression(ast.parse(factor.expr, mode="eval").body, self._stand_ins)
        if not expression.columns:
            raise ValueError(
                f"{expression.label} in the formula is not a column. A column's name goes between "
                "backticks (`), not quotes, and arithmetic goes inside I(), as in I(2 * x)"
            )
        return expression

    def _replace(self, piece: re.Match[str]) -> str:
        if piece["unclosed"]:
            raise ValueError(f"the formula opens a {piece['unclosed']} and never closes it")
        if piece["number"]:
            return piece[0]
        if piece["text"]:
            return f" {self._stand_ins.for_text(_unquoted(piece['text']))} "
        if piece["backticked"] is not None:
            return self._column(piece["backticked"].replace("``", "`"))
        if piece["patsy_quoted"] is not None:
            return self._column(piece["patsy_quoted"])
        bare = re.sub(r"^(np|numpy)\.", "", piece["word"]).replace("contr.treatment", "Treatment")
        if _OTHER_CODING.fullmatch(bare) and bare not in self._columns:
            raise ValueError(
                f"{bare} coding is not offered. Each label is measured from a reference, which "
                'C(x, Treatment("label")) chooses; the fit is the same under any coding'
            )
        if bare in ("and", "or") and bare not in self._columns:
            raise ValueError(f"a formula has no {bare!r}; {JOINING_COMPARISONS}")
        if not piece["follower"]:
            is_number = bare in CONSTANTS and piece["word"] not in self._columns
            return bare if is_number else self._column(piece["word"])
        if piece["follower"].endswith("="):
            return piece[0]
        check_function(bare)
        return f"{bare}("

    def _column(self, name: str) -> str:
        if name not in self._columns:
            near = get_close_matches(name, self._columns, n=1, cutoff=0.5)
            # People leave off the unit: "dose" for "dose (mg)".
            near = [known for known in self._columns if known.startswith(f"{name} ")] or near
            if near and written(near[0]) != near[0]:
                raise ValueError(
                    f"there is no column named {name!r}; did you mean {written(near[0])}, "
                    "backticks included?"
                )
            check_name(name, list(self._columns))
        return f" {self._stand_ins.for_column(self._columns[name])} "

    def _suggest_backticks(self) -> None:
        outside_backticks = re.sub(r"`[^`]*`", "", self._text)
        for name in sorted(self._columns, key=len, reverse=True):
            needs_them = not re.fullmatch(r"[\w.]*", name)
            if needs_them and re.search(rf"(?<!\w){re.escape(name)}(?!\w)", outside_backticks):
                raise ValueError(
                    f"the name {name!r} has spaces or signs in it, so the formula needs it between "
                    f"backticks: {written(name)}"
                ) from None

    def _check_operators(self, tokens: list[Token]) -> None:
        """Refuse what formulaic would accept with a meaning that the writer did not intend."""
        if any(token.token == "|" for token in tokens):
            self._suggest_backticks()
            raise ValueError(
                "effects that vary by group, written with |, need a hierarchical model. For a "
                "separate intercept in each group, add C(group)"
            )
        for base, sign, exponent in zip(tokens, tokens[1:], tokens[2:], strict=False):
            if sign.token == "**" and base.kind in (Token.Kind.NAME, Token.Kind.PYTHON):
                name = self._stand_ins.restore(base.token)
                power = self._stand_ins.restore(f"{base.token}**{exponent.token}")
                raise ValueError(
                    f"in a formula, a power crosses terms with each other, so {power} is just "
                    f"{name}. For the power of a number, write I({power})"
                )

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        """Put formulaic's complaints in plain words, with the table's own names."""
        try:
            yield
        except (FormulaicError, SyntaxError, ValueError, KeyError, StopIteration) as error:
            self._suggest_backticks()
            reason = self._stand_ins.restore(_plain_reason(error))
            raise ValueError(f"the formula {self._text!r} cannot be read: {reason}") from None


def _unquoted(text: str) -> str:
    return re.sub(r"""\\(["'\\])""", r"\1", text[1:-1])


def _plain_reason(error: Exception) -> str:
    reason = str(error).partition("\n")[0]
    if "context" in reason:
        return "its brackets do not match"
    if "literals" in reason or "numerical scaling" in reason:
        return "arithmetic goes inside I(), as in I(2 * x)"
    if isinstance(error, FormulaicError):
        return reason.replace("`", "").replace("insuffient", "too few")
    return "check its brackets, commas and signs"
