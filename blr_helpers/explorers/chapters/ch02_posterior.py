"""Explorers for chapter 02, the posterior."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from ... import plots
from ...inference.bases import GaussianBasis, Polynomial
from ...inference.checks import Array
from ...inference.distributions import Gaussian
from ...inference.posterior import posterior as update
from ..machinery.controls import Choice, Clicks, NewData
from ..machinery.explorer import Explorer
from ..machinery.panels import Panel, Point
from .common import (
    CIRCLE,
    ENDS,
    GRID,
    LINE_WEIGHTS,
    RADIUS_95,
    alpha_slider,
    assumed_beta_slider,
    line,
    observe,
    sine,
    size_slider,
)
from .drawing import crowd, stems

DRAWS = 12
_TRUE_BETA = 25
_WEIGHT_REACH = 1.8
_CURVE_REACH = 3.5
_YARDSTICK = 10  # later posteriors are compared with the one from this many points
_CLOSE_INTERCEPTS = (-0.75, 0.15)
_CLOSE_SLOPES = (0.05, 0.95)
_WEIGHTS = (-_WEIGHT_REACH, _WEIGHT_REACH)
_WEIGHT_SPACE = Panel(
    "Weight space", "intercept $w_0$", "slope $w_1$", _WEIGHTS, _WEIGHTS, width=0.5
)
_DATA_SPACE = Panel("Data space", "$x$", "$y$", (-1, 1), (-1.5, 1.5))
_BASES: dict[str, Callable[[Array], Array]] = {
    "constant + 9 Gaussians": GaussianBasis(np.linspace(-1, 1, 9), 0.2),
    "polynomial of degree 3": Polynomial(3),
    "polynomial of degree 9": Polynomial(9),
}


def _draw_belief(
    weight_ax: Axes, data_ax: Axes, belief: Gaussian, alpha: float, decimals: int = 2
) -> str:
    draws = belief.sample(DRAWS, rng=0)
    plots.ellipses(weight_ax, Gaussian([0, 0], np.eye(2) / alpha), "prior", "prior", fill=False)
    plots.ellipses(weight_ax, belief, "posterior", "posterior")
    plots.points(
        weight_ax, draws[:, 0], draws[:, 1], "posterior", None, markersize=4, markeredgewidth=0
    )
    plots.curves(data_ax, ENDS, Polynomial(1)(ENDS) @ draws.T, "posterior", "posterior draws")
    intercept, slope = belief.mean
    std = belief.std
    correlation = belief.cov[0, 1] / std.prod()
    caption = (
        f"Intercept {intercept:z.{decimals}f} ± {std[0]:.{decimals}f}, "
        f"slope {slope:z.{decimals}f} ± {std[1]:.{decimals}f} "
        f"(mean ± sd), correlation {correlation:z.2f}."
    )
    if np.abs(draws).max() > _WEIGHT_REACH:
        caption += " Some draws are off the axes."
    return caption


def _draw_line(
    weight_ax: Axes, close_ax: Axes, data_ax: Axes, n: int, alpha: float, beta: float, seed: int
) -> str:
    observed = observe(line, n, _TRUE_BETA, seed)
    Phi = Polynomial(1)(observed.x)
    belief = update(Phi, observed.y, alpha=alpha, beta=beta)
    decimals = 3 if belief.std.min() < 0.01 else 2
    summary = _draw_belief(weight_ax, data_ax, belief, alpha, decimals)
    crowd(data_ax, observed.x, observed.y)
    plots.curve(data_ax, ENDS, line(ENDS), "truth", "truth")

    plots.ellipses(close_ax, belief, "posterior", "posterior")
    ring = np.empty((2, 0))
    if n >= _YARDSTICK:
        early = update(Phi[:_YARDSTICK], observed.y[:_YARDSTICK], alpha=alpha, beta=beta)
        # On a shared centre, the two sizes can be compared by eye.
        ring = belief.mean[:, None] + RADIUS_95 * early.cov_root @ CIRCLE
    plots.curve(close_ax, ring[0], ring[1], "data", f"size at N = {_YARDSTICK}", linestyle=":")
    caption = f"{summary} The data's true β is {_TRUE_BETA}."
    if n < _YARDSTICK:
        caption += f" The dotted ring appears at N = {_YARDSTICK}."
    return caption


def _mark_truth(ax: Axes) -> None:
    plots.marker(ax, LINE_WEIGHTS, "truth", markersize=11)


def _frame_close_up(ax: Axes) -> None:
    across = np.take(_CLOSE_INTERCEPTS, [0, 1, 1, 0, 0])
    up = np.take(_CLOSE_SLOPES, [0, 0, 1, 1, 0])
    plots.curve(ax, across, up, "neutral", linewidth=0.8)
    _mark_truth(ax)


def posterior() -> Explorer:
    """The posterior over a line's two weights, against N, α and β.

    Returns
    -------
    Explorer
        As chapter 2 shows it. The example lists the controls, by the names that `set` takes.

    Examples
    --------
    >>> list(posterior().values)
    ['n', 'alpha', 'beta', 'seed']
    """
    return Explorer(
        _draw_line,
        panels=[
            replace(_WEIGHT_SPACE, width=0.9, backdrop=_frame_close_up),
            Panel(
                "The box, close up",
                "intercept $w_0$",
                "slope $w_1$",
                _CLOSE_INTERCEPTS,
                _CLOSE_SLOPES,
                width=0.9,
                backdrop=_mark_truth,
            ),
            _DATA_SPACE,
        ],
        controls={
            "n": size_slider(2),
            "alpha": alpha_slider(2),
            "beta": assumed_beta_slider(_TRUE_BETA),
            "seed": NewData(),
        },
        stops={"n": [10, 20, 40], "alpha": [1000], "beta": [1000]},
        alt="Prior and posterior ellipses over intercept and slope, a close-up of the posterior "
        "around the true weights, and lines drawn from it through the data.",
        height=3.2,
    )


def draw_placed(
    weight_ax: Axes, data_ax: Axes, beta: float, alpha: float, placed: tuple[Point, ...]
) -> str:
    """Draw `place_points`. For pages with no kernel, the exporter's line.js does the same."""
    x, y = np.reshape(placed, (-1, 2)).T
    belief = update(Polynomial(1)(x), y, alpha=alpha, beta=beta)
    summary = _draw_belief(weight_ax, data_ax, belief, alpha)
    plots.points(data_ax, x, y)
    return f"N = {len(placed)}. {summary}"


def place_points() -> Explorer:
    """Click to place points, and watch the posterior over lines follow.

    Returns
    -------
    Explorer
        As chapter 2 shows it. The example lists the controls, by the names that `set` takes.

    Examples
    --------
    >>> list(place_points().values)
    ['beta', 'alpha', 'placed']
    """
    return Explorer(
        draw_placed,
        panels=[_WEIGHT_SPACE, _DATA_SPACE],
        controls={
            "beta": assumed_beta_slider(25),
            "alpha": alpha_slider(2),
            "placed": Clicks(panel=1, start=((0.8, 0.5),)),
        },
        alt="The posterior over intercept and slope for points placed by hand, beside lines "
        "drawn from it.",
    )


def _draw_curves(
    curve_ax: Axes, weight_ax: Axes, n: int, alpha: float, beta: float, basis: str, seed: int
) -> str:
    observed = observe(sine, n, _TRUE_BETA, seed)
    phi = _BASES[basis]
    belief = update(phi(observed.x), observed.y, alpha=alpha, beta=beta)
    curves = phi(GRID) @ belief.sample(8, rng=0).T
    plots.curves(curve_ax, GRID, curves, "posterior", "posterior draws")
    plots.curve(curve_ax, GRID, sine(GRID), "truth", "truth")
    crowd(curve_ax, observed.x, observed.y)

    index = np.arange(len(belief.mean))
    low, high = belief.interval()
    prior_reach = 1.96 / np.sqrt(alpha)
    plots.band(weight_ax, [-0.5, index[-1] + 0.5], -prior_reach, prior_reach, "prior", "prior 95%")
    stems(weight_ax, index, low, high, "posterior", "posterior 95%", linewidth=3)
    plots.points(weight_ax, index, belief.mean, "posterior", None, marker="s")

    kept = belief.std * np.sqrt(alpha)
    least = f"{kept.min():.0%}"
    most = f"{kept.max():.0%}"
    share = least if least == most else f"between {least} and {most}"
    caption = (
        f"The weights keep {share} of their prior standard deviation. "
        f"The data's true β is {_TRUE_BETA}."
    )
    if max(np.abs(curves).max(), -low.min(), high.max()) > _CURVE_REACH:
        caption += " Not everything fits on the axes."
    return caption


def posterior_curves() -> Explorer:
    """Curves drawn from the posterior, beside each weight's credible interval.

    Returns
    -------
    Explorer
        As chapter 2 shows it. The example lists the controls, by the names that `set` takes.

    Examples
    --------
    >>> list(posterior_curves().values)
    ['n', 'alpha', 'beta', 'basis', 'seed']
    """
    return Explorer(
        _draw_curves,
        panels=[
            Panel("Data space", "$x$", "$y$", (-1, 1), (-_CURVE_REACH, _CURVE_REACH)),
            Panel(
                "The weights",
                "index $j$",
                "$w_j$",
                (-0.6, 9.6),
                (-_CURVE_REACH, _CURVE_REACH),
                width=0.65,
                backdrop=lambda ax: ax.set_xticks(range(10)),
            ),
        ],
        controls={
            "n": size_slider(4),
            "alpha": alpha_slider(1),
            "beta": assumed_beta_slider(_TRUE_BETA),
            "basis": Choice("basis", list(_BASES)),
            "seed": NewData(),
        },
        stops={"n": [100]},
        alt="Curves drawn from the posterior around a noisy sine, beside the 95% credible "
        "interval of each weight, on the same scale and against the prior's interval.",
    )
