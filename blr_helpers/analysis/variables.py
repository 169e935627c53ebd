"""Turn one factor of a formula into labelled columns of numbers, in the table's own units.

Each kind learns what it needs from the fitted rows, so that new rows are treated alike.
"""

from typing import Any

import numpy as np
import pandas as pd

from ..data import quoted
from ..inference.bases import FourierBasis, GaussianBasis
from ..inference.checks import Array
from .columns import kind_of, levels_of, objection
from .expressions import CURVES, Expression

_BUMPS = 6
_DAYS = {"days": 1.0, "years": 365.25}
_SPLINES = ("poly", "bs", "cr", "cc")


class Ruler:
    """Reads a column of numbers as they are, and a column of dates as the time elapsed."""

    def __init__(self, column: pd.Series) -> None:
        self.name = column.name
        self.label = str(self.name)
        self.origin = None
        self.unit = "days"
        if kind_of(column) == "date":
            self.origin = _as_dates(column).min().normalize()
            self.unit = "years" if self(column).max() > 730 else "days"
            self.label = f"{self.name} ({self.unit} since {self.origin:%Y-%m-%d})"
        x = self(column)
        self.low = x.min()
        self.high = x.max()

    def is_outside(self, rows: pd.DataFrame) -> Array:
        x = self(rows[self.name])
        return (x < self.low) | (x > self.high)

    def __call__(self, column: pd.Series) -> Array:
        if self.origin is not None:
            days = (_as_dates(column) - self.origin) / pd.Timedelta(days=1)
            return days.to_numpy() / _DAYS[self.unit]
        if kind_of(column) == "category":
            # Numbers may be held as objects, or marked as labels for a C() in the same formula.
            column = column.astype(object).infer_objects()
        if kind_of(column) != "number" and len(column):
            raise ValueError(f"{self.name!r} must hold numbers, as it did when the model was made")
        x = column.to_numpy(dtype=float)
        if np.isinf(x).any():
            raise ValueError(f"{self.name!r} has an infinite value")
        return x


class Calculation:
    """Works out an expression for any rows."""

    def __init__(self, expression: Expression, rows: pd.DataFrame) -> None:
        self.expression = expression
        self.rulers = {
            name: Ruler(rows[name])
            for name in expression.columns
            if kind_of(rows[name]) != "category"
        }
        self._memory: dict[str, Any] = {}

    def __call__(self, rows: pd.DataFrame) -> Any:
        inputs = {name: self._input(rows[name]) for name in self.expression.columns}
        return self.expression.evaluate(inputs, self._memory)

    def _input(self, column: pd.Series) -> Any:
        ruler = self.rulers.get(column.name)
        if ruler is None:
            return column.infer_objects()
        # A spline needs the time elapsed. Anything else can only compare one date with another.
        if ruler.origin is None or self.expression.function in _SPLINES:
            return ruler(column)
        return _as_dates(column)


class Indicators:
    """A column of 0s and 1s for each label. A term may leave out the first, as its reference."""

    def __init__(self, expression: Expression, rows: pd.DataFrame, first: list[Any]) -> None:
        self.name = expression.label
        self._expression = expression
        self._calculation = None if expression.is_column else Calculation(expression, rows)
        column = self._column(rows).astype("category")
        if reason := objection(column):
            raise ValueError(f"the predictor {self.name!r} {reason}")
        self.levels = tuple(dict.fromkeys(map(str, levels_of(column))))
        if first:
            chosen = [self.levels[code] for code in self._known_codes(pd.Series(first))]
            self.levels = tuple(dict.fromkeys([*chosen, *self.levels]))
        self.labels = [f"{self.name}: {level}" for level in self.levels]
        self.contrasts = [f"{label} vs {self.levels[0]}" for label in self.labels[1:]]

    def is_unknown(self, rows: pd.DataFrame) -> Array:
        return self._codes(self._column(rows)) < 0

    def is_outside(self, rows: pd.DataFrame) -> Array:
        return self.is_unknown(rows)

    def __call__(self, rows: pd.DataFrame) -> Array:
        return self._known_codes(self._column(rows))[:, None] == np.arange(len(self.levels))

    def _column(self, rows: pd.DataFrame) -> pd.Series:
        if self._calculation is None:
            return rows[self._expression.columns[0]]
        return pd.Series(self._calculation(rows), name=self.name)

    def _known_codes(self, column: pd.Series) -> Array:
        codes = self._codes(column)
        if (codes < 0).any():
            raise ValueError(
                f"the model never saw {quoted(column.iloc[codes.argmin()])} in {self.name!r}; it "
                f"knows {', '.join(map(quoted, self.levels))}"
            )
        return codes

    def _codes(self, column: pd.Series) -> Array:
        """Return each row's place among the levels, or −1."""
        by_text = {level: code for code, level in enumerate(self.levels)}
        # A blank cell turns a whole column of codes into floats, and 2.0 is still the label 2.
        by_value = {_plain_value(level): code for level, code in by_text.items()}
        places, different = pd.factorize(column, use_na_sentinel=False)
        texts = map(str, different)
        codes = [by_text.get(text, by_value.get(_plain_value(text), -1)) for text in texts]
        return np.array(codes, dtype=int)[places]


def _plain_value(text: str) -> str:
    """Drop the ending that a whole number gains as a float, or a day as a time."""
    return text.removesuffix(".0").removesuffix(" 00:00:00")


class Curve:
    """A number or a date as a straight line, followed by whatever the basis adds to that."""

    def __init__(self, column: pd.Series, basis: str) -> None:
        self.ruler = ruler = Ruler(column)
        self.basis = basis
        self.labels = [ruler.label]
        x = ruler(column)
        if ruler.high == ruler.low:
            raise ValueError(f"the predictor {ruler.name!r} needs two or more different values")
        # Rounded, so that a label states the very number that was used.
        digits = 1 - int(np.floor(np.log10(ruler.high - ruler.low) - 0.5))
        self.centre = round(float(x.mean()), digits)
        # k different values can tell apart no more than k − 1 columns and the intercept.
        room = 0 if basis == "line" else len(pd.unique(x)) - 1
        self.powers = range(2, min({"quadratic": 2, "cubic": 3}.get(basis, 1), room) + 1)
        shifted = f"({ruler.label} {'−' if self.centre >= 0 else '+'} {abs(self.centre):.15g})"
        self.labels += [shifted + "²³"[power - 2] for power in self.powers]
        self.extra: GaussianBasis | FourierBasis | None = None
        if basis == "bumps" and room > _BUMPS:
            # Each bump sits on a data point, so that none is all but zero in every row.
            even = np.linspace(ruler.low, ruler.high, _BUMPS)
            centres = np.unique([x[np.abs(x - place).argmin()] for place in even])
            self.extra = GaussianBasis(centres, even[1] - even[0])
            figures = _figures(even)
            self.labels += [f"{ruler.label}: bump at {place:.{figures}g}" for place in centres]
        if basis == "seasons" and ruler.origin is not None and _covers_a_year(_as_dates(column)):
            self.extra = FourierBasis(2, _DAYS["years"] / _DAYS[ruler.unit])
            waves = ("yearly sine", "yearly cosine", "half-yearly sine", "half-yearly cosine")
            self.labels += [f"{ruler.name}: {wave}" for wave in waves]

    def is_unknown(self, rows: pd.DataFrame) -> Array:
        return np.zeros(len(rows), dtype=bool)

    def is_outside(self, rows: pd.DataFrame) -> Array:
        return self.ruler.is_outside(rows)

    def __call__(self, rows: pd.DataFrame) -> Array:
        x = self.ruler(rows[self.ruler.name])
        if len(self.labels) == 1:
            return x[:, None]
        extra = [self.extra(x)[:, 1:]] if self.extra else []
        return np.column_stack([x, *((x - self.centre) ** power for power in self.powers), *extra])


class Calculated:
    """Numbers worked out from the columns, such as log(x), or the several columns of a spline."""

    def __init__(self, calculation: Calculation, rows: pd.DataFrame) -> None:
        self._calculation = calculation
        label = calculation.expression.label
        width = self(rows).shape[1]
        self.labels = [label] if width == 1 else [f"{label}[{k + 1}]" for k in range(width)]

    def is_unknown(self, rows: pd.DataFrame) -> Array:
        return np.logical_not(np.isfinite(self._values(rows)).all(axis=1))

    def is_outside(self, rows: pd.DataFrame) -> Array:
        outside = np.zeros(len(rows), dtype=bool)
        for ruler in self._calculation.rulers.values():
            outside |= ruler.is_outside(rows)
        return outside

    def __call__(self, rows: pd.DataFrame) -> Array:
        values = self._values(rows)
        check_finite(self._calculation.expression, values, rows)
        return values

    def _values(self, rows: pd.DataFrame) -> Array:
        values = np.asarray(self._calculation(rows), dtype=float)
        if values.ndim not in (1, 2) or len(values) != len(rows):
            raise ValueError(
                f"{self._calculation.expression.source} must give a number for each row"
            )
        return values[:, None] if values.ndim == 1 else values


Variable = Indicators | Curve | Calculated


def learn_variable(factor: Expression, rows: pd.DataFrame, basis: str) -> Variable:
    """Return the kind of variable that a factor calls for. `basis` bends the bare columns."""
    if factor.is_column:
        column = rows[factor.columns[0]]
        return (
            Indicators(factor, rows, []) if kind_of(column) == "category" else Curve(column, basis)
        )
    if factor.function == "C" and factor.arguments:
        return Indicators(factor.arguments[0], rows, _first_labels(factor))
    if factor.function in CURVES and len(factor.arguments) == 1 and not factor.keywords:
        inner = factor.arguments[0]
        if not inner.is_column or kind_of(rows[inner.columns[0]]) == "category":
            raise ValueError(
                f"{factor.function}() takes a column of numbers or dates, as it stands"
            )
        return Curve(rows[inner.columns[0]], factor.function)
    calculation = Calculation(factor, rows)
    values = calculation(rows)
    if isinstance(values, pd.Series) or np.asarray(values).dtype == bool:
        return Indicators(factor, rows, [])
    return Calculated(calculation, rows)


def _first_labels(factor: Expression) -> list[Any]:
    """Return the labels that C(x, Treatment("a")) or C(x, levels=["a", "b"]) puts first."""
    labels: list[Any] = []
    options = [*factor.arguments[1:], *factor.keywords.values()]
    for option in options:
        is_treatment = option.function == "Treatment"
        for given in [*option.arguments, *option.keywords.values()] if is_treatment else [option]:
            if given.columns:
                raise ValueError(f"in {factor.source}, a label needs quotes round it")
            value = given.evaluate({}, {})
            labels += value if isinstance(value, list) else [value]
    return labels


def check_finite(expression: Expression, values: Array, rows: pd.DataFrame) -> None:
    """Refuse a calculation that has no answer in some row, and show the first such row."""
    bad = ~np.isfinite(values)
    if bad.any():
        places = np.flatnonzero(bad.reshape(len(rows), -1).any(axis=1))
        cells = ", ".join(
            f"{name!r} is {rows[name].iloc[places[0]]}" for name in expression.columns
        )
        advice = "Correct those rows, or leave them out"
        if expression.function in ("log", "log2", "log10"):
            advice = "A logarithm needs values above zero; sqrt() and log1p() allow zeros"
        raise ValueError(
            f"{expression.source} is not a finite number in {len(places):,} of {len(rows):,} rows, "
            f"such as the row with index {rows.index[places[0]]}, where {cells}. {advice}"
        )


def _as_dates(column: pd.Series) -> pd.Series:
    if kind_of(column) == "date":
        return column if column.dt.tz is None else column.dt.tz_convert(None)
    dates = pd.to_datetime(column.astype(str), format="ISO8601", errors="coerce", utc=True)
    if dates.isna().any() or (kind_of(column) == "number" and len(column)):
        raise ValueError(f"{column.name!r} must hold dates, written like 2030-12-31")
    return dates.dt.tz_localize(None)


def _covers_a_year(dates: pd.Series) -> bool:
    return (dates.max() - dates.min()).days >= 330 and dates.dt.month.nunique() >= 6


def _figures(places: Array) -> int:
    """Return enough significant figures to tell these places apart."""
    return 3 + int(np.log10(np.abs(places).max() / (places[1] - places[0])))
