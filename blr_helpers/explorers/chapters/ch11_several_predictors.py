"""Explorers for chapter 11, several predictors."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ... import plots
from ...inference.checks import Array, read_only
from ...inference.posterior import posterior as update
from ..machinery.controls import Choice, NewData, Slider
from ..machinery.explorer import Explorer
from ..machinery.panels import Panel
from .drawing import crowd, stems, zero_line

_PLOTS = 150
_WEAK_ALPHA = 0.01
_TRUE_EFFECT = 1.0
_WATER_ENDS = read_only(np.array([-4.0, 4.0]))
_SUN = "sun (a confounder)"
_ROOTS = "roots (a mediator)"
_COST = "cost (a collider)"
_LEFT_OUT = "left out"
_PLACES = {"water": (0.17, 0.2), "crop": (0.85, 0.2), "third": (0.5, 0.85)}

_ROWS = 50
_TRUE_WEIGHTS = read_only(np.array([1.0, 1.0]))
_ALPHAS = {"weak (sd 10)": _WEAK_ALPHA, "shrinking (sd 0.5)": 4.0}
_QUANTITIES = read_only(np.array([[1.0, 0.0], [0.0, 1.0], [1.0, 1.0]]))
_WEIGHT_LIMITS = (-3, 5)


class _Arrow(NamedTuple):
    cause: str
    effect: str
    weight: float


def _arrows(world: str, strength: float) -> list[_Arrow]:
    """Return a world's arrows, causes first. In each world, water's total effect is 1."""
    if world == _SUN:
        return [
            _Arrow("third", "water", strength),
            _Arrow("third", "crop", 2 * strength),
            _Arrow("water", "crop", _TRUE_EFFECT),
        ]
    if world == _ROOTS:
        return [
            _Arrow("water", "third", strength),
            _Arrow("third", "crop", strength),
            _Arrow("water", "crop", _TRUE_EFFECT - strength**2),
        ]
    return [
        _Arrow("water", "crop", _TRUE_EFFECT),
        _Arrow("water", "third", strength),
        _Arrow("crop", "third", strength),
    ]


def _grow(arrows: list[_Arrow], seed: int) -> dict[str, Array]:
    """Return each column: its own noise, plus its causes."""
    rng = np.random.default_rng(seed)
    columns = {name: rng.standard_normal(_PLOTS) for name in _PLACES}
    for arrow in arrows:
        columns[arrow.effect] += arrow.weight * columns[arrow.cause]
    return columns


def _draw_arrow(ax: Axes, arrow: _Arrow) -> None:
    start = np.array(_PLACES[arrow.cause])
    end = np.array(_PLACES[arrow.effect])
    along = (end - start) / np.linalg.norm(end - start)
    across = np.array([-along[1], along[0]])
    # It stops short at each end, to leave room for the names.
    gap = 0.19 if along[1] == 0 else 0.1
    tail = start + gap * along
    tip = end - gap * along
    back = tip - 0.08 * along
    x, y = np.transpose([tail, tip, back + 0.04 * across, tip, back - 0.04 * across])
    style = "-" if arrow.weight > 0 else ":"
    plots.curve(ax, x, y, "data", linewidth=0.6 + 2 * arrow.weight, linestyle=style)


def _name_the_nodes(ax: Axes) -> None:
    for name, (x, y) in _PLACES.items():
        ax.text(x, y, "third column" if name == "third" else name, ha="center", va="center")
    ax.set(xticks=[], yticks=[])
    ax.spines[:].set_visible(False)


def _mark_true_effect(ax: Axes) -> None:
    zero_line(ax)
    plots.curve(ax, [-1, 1], [_TRUE_EFFECT, _TRUE_EFFECT], "truth")
    ax.set_xticks([])


def _draw_choice(
    cause_ax: Axes,
    data_ax: Axes,
    weight_ax: Axes,
    strength: float,
    world: str,
    model: str,
    seed: int,
) -> str:
    arrows = _arrows(world, strength)
    for arrow in arrows:
        _draw_arrow(cause_ax, arrow)

    columns = _grow(arrows, seed)
    names = ["water"] if model == _LEFT_OUT else ["water", "third"]
    Phi = np.column_stack([np.ones(_PLOTS), *(columns[name] for name in names)])
    crop = columns["crop"]
    residuals = crop - Phi @ np.linalg.lstsq(Phi, crop)[0]
    noise_std = residuals.std(ddof=Phi.shape[1])
    belief = update(Phi, crop, alpha=_WEAK_ALPHA, beta=noise_std**-2)
    intercept, slope = belief.mean[:2]

    # Each plot is moved by what the model credits to the third column, if it has one.
    crowd(data_ax, columns["water"], crop - Phi[:, 2:] @ belief.mean[2:], "plots")
    plots.curve(data_ax, _WATER_ENDS, _TRUE_EFFECT * _WATER_ENDS, "truth", "true effect", zorder=5)
    plots.curve(data_ax, _WATER_ENDS, intercept + slope * _WATER_ENDS, "posterior", "fit", zorder=5)

    low, high = belief.interval()
    stems(weight_ax, [0], low[1], high[1], "posterior", linewidth=4)
    plots.marker(weight_ax, (0, slope), "posterior")
    return (
        f"Water's weight is {slope:z.2f} ({low[1]:z.2f} to {high[1]:z.2f}), and its true effect is "
        f"{_TRUE_EFFECT:g}. The fit leaves noise of sd {noise_std:.2f}."
    )


def choose_predictors() -> Explorer:
    """Water's weight, with and without a confounder, a mediator or a collider (chapter 11).

    Returns
    -------
    Explorer
        Its controls are `strength`, `world`, `model` and `seed`.

    Examples
    --------
    >>> choose_predictors().values["model"]
    'left out'
    """
    return Explorer(
        _draw_choice,
        panels=[
            Panel(
                "What causes what",
                "thicker is stronger",
                "",
                (0, 1),
                (0, 1),
                width=0.8,
                backdrop=_name_the_nodes,
            ),
            Panel("The fit", "water", "crop (adjusted, if included)", (-4, 4), (-9, 9)),
            Panel(
                "Water's weight",
                "95% interval",
                "crop per unit of water",
                (-1, 1),
                (-0.6, 2.6),
                width=0.52,
                backdrop=_mark_true_effect,
            ),
        ],
        controls={
            "strength": Slider("arrows' strength", 0, 1, 0, 0.05),
            "world": Choice("third column", (_SUN, _ROOTS, _COST)),
            "model": Choice("in the model", (_LEFT_OUT, "included")),
            "seed": NewData(),
        },
        alt="Arrows between water, crop and a third column; plots with the fitted line and the "
        "true effect of water; and the 95% interval for water's weight beside that truth.",
    )


def _correlated_columns(rho: float, rng: np.random.Generator) -> Array:
    """Return two columns with mean 0, sd 1 and a correlation of exactly ρ."""
    raw = rng.standard_normal((_ROWS, 2))
    unrelated = np.sqrt(_ROWS) * np.linalg.qr(raw - raw.mean(axis=0))[0]
    return unrelated @ np.array([[1, rho], [0, np.sqrt(1 - rho**2)]])


def _mark_true_quantities(ax: Axes) -> None:
    zero_line(ax)
    ax.set_xticks(range(3), ["$w_1$", "$w_2$", "sum"])
    for place, value in enumerate(_QUANTITIES @ _TRUE_WEIGHTS):
        plots.marker(ax, (place, value), "truth", marker="_", markersize=22)


def _draw_correlated(
    data_ax: Axes, weight_ax: Axes, interval_ax: Axes, rho: float, prior: str, seed: int
) -> str:
    rng = np.random.default_rng(seed)
    Phi = _correlated_columns(rho, rng)
    y = Phi @ _TRUE_WEIGHTS + rng.standard_normal(_ROWS)
    belief = update(Phi, y, alpha=_ALPHAS[prior], beta=1)
    crowd(data_ax, Phi[:, 0], Phi[:, 1], "rows")
    plots.ellipses(weight_ax, belief, "posterior", "posterior")

    means = _QUANTITIES @ belief.mean
    stds = np.linalg.norm(_QUANTITIES @ belief.cov_root, axis=1)
    reach = 1.96 * stds
    stems(interval_ax, range(3), means - reach, means + reach, "posterior", linewidth=5)
    correlation = belief.cov[0, 1] / belief.std.prod()
    return (
        f"Each weight has an sd of {stds[0]:.2f}, and their sum {stds[2]:.2f}. "
        f"The weights' correlation is {correlation:z.2f}."
    )


def correlated_predictors() -> Explorer:
    """The posterior over two weights, as their predictors become alike (chapter 11).

    Returns
    -------
    Explorer
        Its controls are `rho`, `prior` and `seed`.

    Examples
    --------
    >>> list(correlated_predictors().controls)
    ['rho', 'prior', 'seed']
    """
    return Explorer(
        _draw_correlated,
        panels=[
            Panel("The predictors", "$x_1$", "$x_2$", (-4, 4), (-4, 4)),
            Panel(
                "Weight space",
                "$w_1$",
                "$w_2$",
                _WEIGHT_LIMITS,
                _WEIGHT_LIMITS,
                backdrop=lambda ax: plots.marker(ax, _TRUE_WEIGHTS, "truth", "truth", markersize=7),
            ),
            Panel(
                "95% intervals",
                "quantity",
                "value",
                (-0.6, 2.6),
                _WEIGHT_LIMITS,
                width=0.7,
                backdrop=_mark_true_quantities,
            ),
        ],
        controls={
            "rho": Slider("predictors' correlation ρ", 0, 0.99, 0, 0.01),
            "prior": Choice("prior", list(_ALPHAS)),
            "seed": NewData(),
        },
        alt="Two predictors plotted against each other, the posterior ellipse over their two "
        "weights, and 95% intervals for each weight and for their sum.",
        height=3.4,
    )
