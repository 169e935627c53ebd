"""The Workbench's menus, and the formula that they spell."""

from collections.abc import Callable, Iterable
from itertools import combinations
from typing import Any

import ipywidgets as widgets
import pandas as pd

from ...analysis import BASES
from ...analysis.columns import kind_of, objection
from ...analysis.expressions import written
from ...analysis.variables import Curve
from .reading_options import labelled

_MOST_PAIRED = 20  # beyond this many predictors, the list of pairs is too long to use
_HINT = "Ctrl-click (⌘ on a Mac) adds or removes a choice."


def _offer(menu: widgets.SelectMultiple, options: list[tuple[str, Any]]) -> None:
    """Change what a menu offers, and keep the choices that are still among them."""
    if list(menu.options) != options:
        chosen = menu.value
        menu.options = options
        menu.value = [value for _, value in options if value in chosen]


def _named(names: Iterable[Any]) -> list[tuple[str, Any]]:
    return [(str(name), name) for name in names]


class Menus:
    """Choices that make a model. `on_change` is called when one of them changes."""

    def __init__(self, on_change: Callable[[], None]) -> None:
        self.target = widgets.Dropdown(**labelled("target"))
        self.basis = widgets.Dropdown(options=BASES, **labelled("basis"))
        self.predictors = widgets.SelectMultiple(rows=5, **labelled("predictors"))
        self.interactions = widgets.SelectMultiple(rows=5, **labelled("interactions"))
        self.logs = widgets.SelectMultiple(rows=3, **labelled("take logs of"))
        self.labels = widgets.SelectMultiple(rows=3, **labelled("as labels"))
        self._lists = [self.predictors, self.interactions, self.logs, self.labels]
        menus = [self.target, self.basis, *self._lists]
        for menu in menus:
            menu.observe(lambda _: on_change(), "value")
        hint = widgets.Label(_HINT, layout={"margin": "0 0 0 98px"})
        self.widget = widgets.VBox([widgets.Box(menus, layout={"flex_flow": "row wrap"}), hint])

    def clear(self) -> None:
        for menu in (self.target, *self._lists):
            menu.options = ()

    def choose(self, table: pd.DataFrame, target: Any, predictors: list[Any]) -> None:
        """Offer a table's columns, with these chosen."""
        self.target.options = _named(name for name in table if kind_of(table[name]) == "number")
        self.target.value = target
        self.predictors.options = _named(name for name in table if name != target)
        self.predictors.value = predictors
        self.update(table)

    def update(self, table: pd.DataFrame) -> None:
        """Make each list offer only what the choices above it allow."""
        target = self.target.value
        _offer(self.predictors, _named(name for name in table if name != target))
        chosen = self.predictors.value
        pairs = combinations(chosen[:_MOST_PAIRED], 2)
        _offer(self.interactions, [(f"{pair[0]} × {pair[1]}", pair) for pair in pairs])
        numbers = [name for name in chosen if kind_of(table[name]) == "number"]
        _offer(self.labels, _named(name for name in numbers if _is_whole(table[name])))
        measured = [name for name in numbers if name not in self.labels.value]
        _offer(self.logs, _named([target, *measured]))

    def formula(self, table: pd.DataFrame) -> str:
        factors = {name: self._factor(table[name]) for name in self.predictors.value}
        products = [f"{factors[a]}:{factors[b]}" for a, b in self.interactions.value]
        target = written(self.target.value)
        if self.target.value in self.logs.value:
            target = f"log({target})"
        return f"{target} ~ {' + '.join([*factors.values(), *products]) or '1'}"

    def _factor(self, column: pd.Series) -> str:
        name = written(column.name)
        if column.name in self.labels.value:
            return f"C({name})"
        if column.name in self.logs.value:
            return f"log({name})"
        return f"{self.basis.value}({name})" if _can_bend(column, self.basis.value) else name


def _is_whole(column: pd.Series) -> bool:
    return not (column.dropna() % 1).any()


def _can_bend(column: pd.Series, basis: str) -> bool:
    if basis == "line" or kind_of(column) == "category" or objection(column):
        return False
    return len(Curve(column.dropna(), basis).labels) > 1
