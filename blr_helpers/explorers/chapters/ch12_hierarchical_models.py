"""Explorers for chapter 12, hierarchical models."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ... import plots
from ...inference.checks import Array, read_only
from ..machinery.controls import Choice, LogSlider, NewData, Slider, Steps
from ..machinery.explorer import Explorer
from ..machinery.panels import Panel
from .drawing import plain_ticks, stems

_TRUE_MEAN = 10
_NOISE_SD = 20  # of one observation
_RELATIVE_SIZES = read_only([1, 2, 3, 5, 7, 10, 14, 20, 28, 40])
_TAUS = read_only(np.geomspace(0.3, 100, 60))
_EFFECTS = (-20, 40)
_LARGEST_ERROR = 13


class _Pooling(NamedTuple):
    """How J groups' averages become estimates, under each of T values of τ."""

    shrinkage: Array  # (T, J): how far each group moves towards the common mean
    votes: Array  # (T, J): each group's share in that mean
    blend: Array  # (T, J, J): the estimates are blend @ averages


def _pooling(taus: Array, variances: Array) -> _Pooling:
    """Pool averages that have these noise variances, under a flat prior on the common mean."""
    precisions = 1 / (variances + taus[:, None] ** 2)
    shrinkage = variances * precisions
    votes = precisions / precisions.sum(axis=1, keepdims=True)
    # estimate = (1 − B) × own average + B × common mean
    own = (1 - shrinkage)[:, :, None] * np.eye(len(variances))
    borrowed = shrinkage[:, :, None] * votes[:, None, :]
    return _Pooling(shrinkage, votes, own + borrowed)


def _expected_error(blend: Array, variances: Array, true_tau: float) -> Array:
    """Return the root of the squared error, averaged over the groups and over all data sets."""
    from_shrinking = true_tau**2 * (blend - np.eye(len(variances))) ** 2
    from_noise = variances * blend**2
    return np.sqrt((from_shrinking + from_noise).sum(axis=2).mean(axis=1))


def _draw_shrinkage(
    group_ax: Axes, error_ax: Axes, tau: float, smallest: int, true_tau: str, seed: int
) -> str:
    sizes = smallest * _RELATIVE_SIZES
    variances = _NOISE_SD**2 / sizes
    offsets, noise = np.random.default_rng(seed).standard_normal((2, len(sizes)))
    effects = _TRUE_MEAN + float(true_tau) * offsets
    averages = effects + np.sqrt(variances) * noise

    # The chosen τ comes first. Smaller ones stay undrawn, so that the answer has to be found.
    taus = np.append(tau, _TAUS[tau < _TAUS])
    pooling = _pooling(taus, variances)
    estimates = pooling.blend @ averages
    common_mean = pooling.votes[0] @ averages

    span = np.array(group_ax.get_xlim())
    plots.curve(group_ax, span, np.full(2, common_mean), "prior", "common mean", linewidth=1.2)
    stems(group_ax, sizes, averages, estimates[0], "posterior", linewidth=1.2)
    plots.points(
        group_ax,
        sizes,
        averages,
        label="own average",
        markerfacecolor="white",
        markeredgecolor=plots.COLORS["data"],
        markeredgewidth=1.3,
        markersize=8,
    )
    plots.points(group_ax, sizes, estimates[0], "posterior", "pooled estimate")
    plots.points(
        group_ax,
        sizes,
        effects,
        "truth",
        "truth",
        marker="+",
        markersize=10,
        markeredgewidth=1.8,
        markeredgecolor=plots.COLORS["truth"],
    )

    errors = np.sqrt(np.mean((estimates - effects) ** 2, axis=1))
    expected = _expected_error(pooling.blend, variances, float(true_tau))
    plots.curve(error_ax, taus, errors, "estimate", "this data")
    plots.curve(error_ax, taus, expected, "neutral", "on average", linestyle=":")
    plots.marker(error_ax, (tau, errors[0]), "estimate")

    unpooled_error = np.sqrt(np.mean((averages - effects) ** 2))
    caption = (
        f"The smallest group moves {pooling.shrinkage[0, 0]:.0%} of the way to the common mean, "
        f"and the largest {pooling.shrinkage[0, -1]:.0%}. The error is {errors[0]:.1f}, against "
        f"{unpooled_error:.1f} for their own averages."
    )
    heights = np.append(averages, effects)
    if heights.min() < _EFFECTS[0] or heights.max() > _EFFECTS[1] or errors[0] > _LARGEST_ERROR:
        caption += " Not everything fits on the axes."
    return caption


def shrinkage() -> Explorer:
    """Ten groups' estimates, pulled together as the assumed spread between them narrows.

    Chapter 12 teaches this.

    Returns
    -------
    Explorer
        With the controls `tau`, `smallest` (the smallest group's size), `true_tau` and `seed`.

    Examples
    --------
    >>> shrinkage().set(tau=5).values["tau"]
    5.0
    """
    return Explorer(
        _draw_shrinkage,
        panels=[
            Panel(
                "The groups",
                "observations in the group",
                "effect",
                (1.5, 520),
                _EFFECTS,
                xscale="log",
                backdrop=plain_ticks,
            ),
            Panel(
                "The error",
                r"assumed $\tau$",
                "root mean square error",
                (0.25, 125),
                (0, _LARGEST_ERROR),
                xscale="log",
                width=0.6,
                backdrop=plain_ticks,
            ),
        ],
        controls={
            "tau": LogSlider("assumed spread τ", 0.3, 100, 100),
            "smallest": Slider("smallest group's size", 2, 10, 2),
            "true_tau": Choice("true spread τ", ["5", "2", "10"]),
            "seed": NewData(),
        },
        stops={"tau": [5, 2, 10]},
        alt="Ten groups in order of size, each with its own average, its pooled estimate and its "
        "true effect, beside the estimates' error against the assumed spread between groups.",
        height=3.9,
    )


_LAST_STEP = 60
_REACH = 3.6
_HIGHEST_ENERGY = 8
_DIVERGED = 1000  # an error in the total energy at which a path is given up
_RHO = 0.95
_ANGLES = read_only(np.linspace(0, 2 * np.pi, 90))
_CONTOUR_ENERGIES = (0.5, 2, 4.5)  # a Gaussian's 1, 2 and 3 standard deviations


class _Landscape(NamedTuple):
    """A target over two unknowns, whose energy is 0 at its lowest."""

    energy: Callable[[float, float], float]
    gradient: Callable[[float, float], tuple[float, float]]
    from_round: Callable[[Array, Array], tuple[Array, Array]]  # maps circles to its contours
    start: tuple[float, float]


def _ridge_energy(w0: float, w1: float) -> float:
    return (w0**2 - 2 * _RHO * w0 * w1 + w1**2) / (2 * (1 - _RHO**2))


def _ridge_gradient(w0: float, w1: float) -> tuple[float, float]:
    return (w0 - _RHO * w1) / (1 - _RHO**2), (w1 - _RHO * w0) / (1 - _RHO**2)


def _ridge_from_round(across: Array, up: Array) -> tuple[Array, Array]:
    return across, _RHO * across + np.sqrt(1 - _RHO**2) * up


def _funnel_precision(w1: float) -> float:
    """In the funnel w₁ is a standard Gaussian, and given w₁ the sd of w₀ is exp(w₁) / 2."""
    # The floor, far beyond any path that has not diverged, keeps the exponential finite.
    return 4 * math.exp(-2 * max(w1, -100))


def _funnel_energy(w0: float, w1: float) -> float:
    return ((w1 + 1) ** 2 + _funnel_precision(w1) * w0**2) / 2


def _funnel_gradient(w0: float, w1: float) -> tuple[float, float]:
    precision = _funnel_precision(w1)
    return precision * w0, w1 + 1 - precision * w0**2


def _funnel_from_round(across: Array, up: Array) -> tuple[Array, Array]:
    return across * np.exp(up - 1) / 2, up - 1


_LANDSCAPES = {
    "ridge": _Landscape(_ridge_energy, _ridge_gradient, _ridge_from_round, (-1.8, -1.3)),
    "funnel": _Landscape(_funnel_energy, _funnel_gradient, _funnel_from_round, (0.3, 1.5)),
}


@lru_cache(maxsize=2)
def _contours(target: str) -> Array:
    """Return all the contours as one line, a row for each unknown. The pen lifts at each NaN."""
    radii = np.sqrt(2 * np.array(_CONTOUR_ENERGIES))
    angles = np.append(_ANGLES, np.nan)
    across = np.outer(radii, np.cos(angles)).ravel()
    up = np.outer(radii, np.sin(angles)).ravel()
    return read_only(_LANDSCAPES[target].from_round(across, up))


class _Path(NamedTuple):
    """The puck at the start and after each leapfrog step."""

    w0: Array
    w1: Array
    potential: Array
    total: Array


def _glide(landscape: _Landscape, n_steps: int, h: float, seed: int) -> _Path:
    """Take leapfrog steps, stopping early at a divergence. Plain floats keep a frame quick."""
    w0, w1 = landscape.start
    v0, v1 = np.random.default_rng(seed).standard_normal(2).tolist()
    first_total = landscape.energy(w0, w1) + (v0**2 + v1**2) / 2
    states = [(w0, w1, landscape.energy(w0, w1), first_total)]
    slope0, slope1 = landscape.gradient(w0, w1)
    for _ in range(n_steps):
        v0 -= h / 2 * slope0
        v1 -= h / 2 * slope1
        w0 += h * v0
        w1 += h * v1
        slope0, slope1 = landscape.gradient(w0, w1)
        v0 -= h / 2 * slope0
        v1 -= h / 2 * slope1
        potential = landscape.energy(w0, w1)
        total = potential + (v0**2 + v1**2) / 2
        states.append((w0, w1, potential, total))
        if total - first_total > _DIVERGED:
            break
    return _Path(*np.transpose(states))


def _draw_path(path_ax: Axes, energy_ax: Axes, step: int, h: float, target: str, seed: int) -> str:
    landscape = _LANDSCAPES[target]
    path = _glide(landscape, step, h, seed)
    contours = _contours(target)
    plots.curve(path_ax, contours[0], contours[1], "neutral", "contours", linewidth=0.9)
    # A diverged path can end astronomically far away.
    w0 = path.w0.clip(-1000, 1000)
    w1 = path.w1.clip(-1000, 1000)
    plots.curve(path_ax, w0, w1, "posterior", "path", linewidth=1.2, marker=".")
    plots.marker(path_ax, landscape.start, "data", "start")
    plots.points(path_ax, w0[-1:], w1[-1:], "posterior", "puck", markersize=11, zorder=6)

    taken = np.arange(len(w0))
    potential = path.potential.clip(max=_DIVERGED)
    total = path.total.clip(max=_DIVERGED)
    plots.band(energy_ax, taken, potential, total, "predictive", "kinetic")
    plots.curve(energy_ax, taken, potential, "prior", "potential U", linestyle="--")
    plots.curve(energy_ax, taken, total, "estimate", "total H")

    gain = path.total[-1] - path.total[0]
    if gain > _DIVERGED:
        return (
            f"A divergence at step {taken[-1]}: the total energy has risen by over {_DIVERGED:,}. "
            "The path is given up, and the chain stays at the start."
        )
    distance = math.dist(landscape.start, (w0[-1], w1[-1]))
    chance = math.exp(-max(gain, 0))
    return (
        f"The puck is {distance:.1f} from its start, and the total energy has changed by "
        f"{gain:+z.2f}. As a proposal, this point has a {chance:.0%} chance of being accepted."
    )


def hamiltonian_path() -> Explorer:
    """One proposal of Hamiltonian Monte Carlo, a leapfrog step at a time, with its energy.

    Chapter 12 teaches this.

    Returns
    -------
    Explorer
        With the controls `step`, `h` (the step size), `target` and `seed`.

    Examples
    --------
    >>> hamiltonian_path().set(target="funnel", step=20).values["step"]
    20
    """
    return Explorer(
        _draw_path,
        panels=[
            Panel("The path", "$w_0$", "$w_1$", (-_REACH, _REACH), (-4.2, _REACH), width=0.75),
            Panel("The energy", "leapfrog steps", "energy", (0, _LAST_STEP), (0, _HIGHEST_ENERGY)),
        ],
        controls={
            "step": Steps("steps taken", 0, _LAST_STEP, 2),
            "h": LogSlider("step size h", 0.03, 0.6, 0.15),
            "target": Choice("target", list(_LANDSCAPES)),
            "seed": NewData("New push", start=1),
        },
        stops={"step": [30, 60], "h": [0.06, 0.4, 0.5], "seed": [4, 5, 6]},
        alt="A puck's path over the contours of a posterior, beside its potential, kinetic and "
        "total energy at each leapfrog step.",
        height=3.8,
    )
