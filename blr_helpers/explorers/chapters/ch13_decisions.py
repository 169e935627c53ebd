"""Explorers for chapter 13, decisions: where to measure next, and where to park a van."""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ... import plots
from ...inference.bases import GaussianBasis, Polynomial
from ...inference.checks import Array, read_only
from ...inference.distributions import Gaussian
from ...inference.posterior import posterior
from ...inference.predictive import predictive
from ..machinery.controls import Choice, NewData, Slider, Steps
from ..machinery.explorer import Explorer
from ..machinery.panels import Panel
from .common import GRID
from .drawing import crowd

_ALPHA = 4.0
_BETA = 16.0
_PITCHES = read_only(np.arange(-10, 11) / 10)
_BUMPS = GaussianBasis(np.linspace(-1, 1, 9), 0.25)
_POSITION = "km from the pier"
_PROMENADE = (-1.06, 1.06)  # with room for a mark at either end

_BASES: dict[str, Callable[[Array], Array]] = {
    "constant + 9 bumps": _BUMPS,
    "straight line": Polynomial(1),
}
_FIRST_VISITS = read_only([-0.9, -0.7, -0.6, 0.5, 0.7, 0.8])
_MOST_ADDED = 10
_SPREADS = read_only(np.linspace(0, 0.8, 60))


def _belief_after(x: Array, basis: str) -> Gaussian:
    # Only the covariance is used, and it does not depend on the targets.
    return posterior(_BASES[basis](x), np.zeros(len(x)), alpha=_ALPHA, beta=_BETA)


def _function_std(x: Array, belief: Gaussian, basis: str) -> Array:
    return np.sqrt(predictive(_BASES[basis](x), belief, beta=_BETA).weight_variance)


def _information(std: Array) -> Array:
    """Return the nats gained by measuring where the function has this standard deviation."""
    return np.log1p(_BETA * std**2) / 2


@cache
def _visits(basis: str) -> Array:
    """Return the first visits, followed by the model's own choices in the order that it makes."""
    x = _FIRST_VISITS
    for _ in range(_MOST_ADDED):
        std = _function_std(_PITCHES, _belief_after(x, basis), basis)
        # Rounding lets the first of two equal pitches win on every machine.
        x = np.append(x, _PITCHES[std.round(9).argmax()])
    return read_only(x)


def _draw_information(ax: Axes) -> None:
    plots.curve(ax, _SPREADS, _information(_SPREADS), "neutral")


def _draw_measurement(band_ax: Axes, gain_ax: Axes, x: float, added: int, basis: str) -> str:
    first = len(_FIRST_VISITS)
    visited = _visits(basis)[: first + added]
    now = _belief_after(visited, basis)
    then = _belief_after(np.append(visited, x), basis)
    plots.band(band_ax, GRID, 0 * GRID, _function_std(GRID, now, basis), "predictive", "now")
    plots.curve(band_ax, GRID, _function_std(GRID, then, basis), "posterior", "after yours")

    # Repeated visits to one pitch pile up beneath the axis.
    repeats = np.tril(visited[:, None] == visited, -1).sum(axis=1)
    rug = -0.04 - 0.035 * repeats
    plots.points(band_ax, visited[:first], rug[:first], label="first visits")
    plots.points(band_ax, visited[first:], rug[first:], "estimate", "model's visits", marker="s")

    yours = _function_std(np.array([x]), now, basis)[0]
    best = _function_std(_PITCHES, now, basis).max()
    plots.marker(band_ax, (x, yours), "likelihood", "yours", markersize=10)
    ring = {"markerfacecolor": "none", "markeredgecolor": "auto", "markeredgewidth": 2}
    plots.points(
        gain_ax, [best], [_information(best)], "estimate", "model's next", markersize=17, **ring
    )
    plots.marker(gain_ax, (yours, _information(yours)), "likelihood", markersize=10)
    return (
        f"A visit at {x:z.1f} km would gain {_information(yours):.2f} nats. "
        f"The model's own choice would gain {_information(best):.2f}."
    )


def next_measurement() -> Explorer:
    """Choose where to measure next, and compare what you learn with the model's own choice.

    Chapter 13 teaches it.

    Returns
    -------
    Explorer
        Its controls are `x`, your choice; `added`, how many measurements the model has chosen
        already; and `basis`.

    Examples
    --------
    >>> next_measurement().set(x=0.0).values["x"]
    0.0
    """
    return Explorer(
        _draw_measurement,
        panels=[
            Panel(
                "What we do not know",
                _POSITION,
                "sd of the function",
                _PROMENADE,
                (-0.24, _SPREADS[-1]),
                backdrop=lambda ax: ax.set_yticks([0, 0.2, 0.4, 0.6, 0.8]),
            ),
            Panel(
                "What a visit teaches",
                "sd where you measure",
                "information gain (nats)",
                (0, _SPREADS[-1]),
                (-0.05, 1.3),
                width=0.55,
                backdrop=_draw_information,
            ),
        ],
        controls={
            "x": Slider("your next visit (km)", -1, 1, 0.6, step=0.1),
            "added": Steps("visits chosen by the model", 0, _MOST_ADDED, 0, interval=600),
            "basis": Choice("basis", list(_BASES)),
        },
        alt="The function's standard deviation along a promenade, before and after one more "
        "measurement. Beside it, the information that this gains, against the most on offer.",
    )


_LAST_DAY = 60
_PIER = 10  # the index of the pitch at which each season starts
_TRUE_WEIGHTS = read_only([-0.2, -0.2, -0.3, -0.2, 0.3, 0.8, -0.5, 0.1, 1.2, 0.2])
_AT_PITCHES = read_only(_BUMPS(_PITCHES))
_ON_GRID = read_only(_BUMPS(GRID))
_TRUE_TAKINGS = read_only(_AT_PITCHES @ _TRUE_WEIGHTS)
_GREEDY = "greedy"
_THOMPSON = "Thompson"


class _Evening(NamedTuple):
    """What is believed after a day's trade, and the weights that will choose tomorrow's pitch."""

    belief: Gaussian
    acted_on: Array


class _Season(NamedTuple):
    """For each day: the pitch's index, its takings, the regret so far, and the evening's plan."""

    pitches: list[int]
    takings: Array
    regret: Array
    evenings: list[_Evening]


@lru_cache(maxsize=4)
def _season(rule: str, seed: int) -> _Season:
    """Play a whole season, so that stepping has only to look up a day."""
    rng = np.random.default_rng(seed)
    noise = rng.standard_normal(_LAST_DAY) / np.sqrt(_BETA)  # the same luck for either rule
    pitches = [_PIER]
    evenings = []
    for day in range(1, _LAST_DAY + 1):
        takings = _TRUE_TAKINGS[pitches] + noise[:day]
        belief = posterior(_AT_PITCHES[pitches], takings, alpha=_ALPHA, beta=_BETA)
        acted_on = belief.mean if rule == _GREEDY else belief.sample(1, rng)[0]
        evenings.append(_Evening(belief, acted_on))
        pitches.append(int((_AT_PITCHES @ acted_on).round(9).argmax()))
    regret = np.cumsum(_TRUE_TAKINGS.max() - _TRUE_TAKINGS[pitches[:-1]])
    return _Season(pitches, takings, regret, evenings)


def _draw_true_takings(ax: Axes) -> None:
    plots.curve(ax, GRID, _ON_GRID @ _TRUE_WEIGHTS, "truth", "truth")


def _draw_day(street_ax: Axes, regret_ax: Axes, day: int, rule: str, seed: int) -> str:
    season = _season(rule, seed)
    evening = season.evenings[day - 1]
    low, high = predictive(_ON_GRID, evening.belief, beta=_BETA).function_interval()
    plots.band(street_ax, GRID, low, high, "predictive", "95% band")
    plots.curve(street_ax, GRID, _ON_GRID @ evening.acted_on, "posterior", "curve acted on")
    crowd(street_ax, _PITCHES[season.pitches[:day]], season.takings[:day], None)
    tomorrow = season.pitches[day]
    peak = (_PITCHES[tomorrow], _AT_PITCHES[tomorrow] @ evening.acted_on)
    plots.marker(street_ax, peak, "likelihood", "tomorrow", markersize=10)

    days = np.arange(day + 1)
    greedy = np.append(0, _season(_GREEDY, seed).regret[:day])
    thompson = np.append(0, _season(_THOMPSON, seed).regret[:day])
    plots.curve(regret_ax, days, greedy, "estimate", _GREEDY, linestyle=":")
    plots.curve(regret_ax, days, thompson, "data", _THOMPSON)
    return (
        f"After day {day}, the {rule} rule sends the van to {_PITCHES[tomorrow]:z.1f} km. Regret "
        f"so far: £{100 * greedy[-1]:,.0f} for greedy, £{100 * thompson[-1]:,.0f} for Thompson."
    )


def bandit() -> Explorer:
    """Park a van day by day, by the greedy rule or by Thompson sampling, and count the regret.

    Chapter 13 teaches it.

    Returns
    -------
    Explorer
        Its controls are `day`; `rule`, whose beliefs are shown; and `seed`, the season's luck.

    Examples
    --------
    >>> bandit().set(day=30, rule="Thompson").values["day"]
    30
    """
    return Explorer(
        _draw_day,
        panels=[
            Panel(
                "The promenade",
                _POSITION,
                "extra takings (£100)",
                _PROMENADE,
                (-2.2, 2.8),
                backdrop=_draw_true_takings,
            ),
            Panel(
                "Regret so far", "day", "takings lost (£100)", (0, _LAST_DAY), (0, 50), width=0.55
            ),
        ],
        controls={
            "day": Steps("days traded", 1, _LAST_DAY, 3, interval=300),
            "rule": Choice("rule", [_GREEDY, _THOMPSON]),
            "seed": NewData("New season"),
        },
        stops={"seed": [3, 4, 5]},
        alt="Takings along a promenade with two hills, what a van's owner believes about them, "
        "and tomorrow's pitch. Beside that, the regret of the greedy and Thompson rules.",
    )
