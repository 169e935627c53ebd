"""Explorers for chapter 02, the posterior."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes

from ... import data, plots
from ...inference.bases import GaussianBasis, Polynomial
from ...inference.checks import Array
from ...inference.distributions import Gaussian
from ...inference.posterior import posterior as update
from ..machinery.controls import Choice, Clicks, NewData
from ..machinery.explorer import Explorer
from ..machinery.panels import Panel, Point
from .common import GRID, LINE_WEIGHTS, alpha_slider, assumed_beta_slider, line, sine, size_slider

_TRUE_BETA = 25
_ENDS = np.array([-1.0, 1.0])
_WEIGHT_REACH, _CURVE_REACH, _INTERVAL_REACH = 1.8, 3, 4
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


def _draw_beliefs(
    weight_ax: Axes, data_ax: Axes, x: Array, y: Array, alpha: float, beta: float
) -> str:
    belief = update(Polynomial(1)(x), y, alpha=alpha, beta=beta)
    draws = belief.sample(12, rng=0)
    plots.ellipses(weight_ax, Gaussian([0, 0], np.eye(2) / alpha), "prior", "prior", fill=False)
    plots.ellipses(weight_ax, belief, "posterior", "posterior")
    plots.points(
        weight_ax, draws[:, 0], draws[:, 1], "posterior", None, markersize=4, markeredgewidth=0
    )
    plots.curves(data_ax, _ENDS, Polynomial(1)(_ENDS) @ draws.T, "posterior", "posterior draws")
    plots.points(data_ax, x, y)
    (intercept, slope), std = belief.mean, belief.std
    correlation = belief.cov[0, 1] / std.prod()
    caption = (
        f"Intercept {intercept:z.2f} ± {std[0]:.2f}, slope {slope:z.2f} ± {std[1]:.2f} "
        f"(mean ± sd), correlation {correlation:z.2f}."
    )
    return caption + " Some draws are off the axes." * bool(np.abs(draws).max() > _WEIGHT_REACH)


def _draw_line(weight_ax: Axes, data_ax: Axes, n: int, alpha: float, beta: float, seed: int) -> str:
    observed = data.generate(line, n, beta=_TRUE_BETA, seed=seed)
    summary = _draw_beliefs(weight_ax, data_ax, observed.x, observed.y, alpha, beta)
    plots.marker(weight_ax, LINE_WEIGHTS, "truth")
    plots.curve(data_ax, _ENDS, line(_ENDS), "truth", "truth")
    return f"{summary} The data's true β is {_TRUE_BETA}."


def posterior() -> Explorer:
    """The posterior over a line's two weights, against N, α and β."""
    return Explorer(
        _draw_line,
        panels=[_WEIGHT_SPACE, _DATA_SPACE],
        controls={
            "n": size_slider(2),
            "alpha": alpha_slider(2),
            "beta": assumed_beta_slider(_TRUE_BETA),
            "seed": NewData(),
        },
        alt="Prior and posterior ellipses over intercept and slope, beside lines drawn from the "
        "posterior and the data that they pass through.",
    )


def _draw_placed(
    weight_ax: Axes, data_ax: Axes, beta: float, alpha: float, placed: tuple[Point, ...]
) -> str:
    x, y = np.reshape(placed, (-1, 2)).T
    summary = _draw_beliefs(weight_ax, data_ax, x, y, alpha, beta)
    return f"N = {len(placed)}. {summary}"


def place_points() -> Explorer:
    """Click to place points, and watch the posterior over lines follow."""
    return Explorer(
        _draw_placed,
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
    observed, phi = data.generate(sine, n, beta=_TRUE_BETA, seed=seed), _BASES[basis]
    belief = update(phi(observed.x), observed.y, alpha=alpha, beta=beta)
    curves = phi(GRID) @ belief.sample(8, rng=0).T
    plots.curves(curve_ax, GRID, curves, "posterior", "posterior draws")
    plots.curve(curve_ax, GRID, sine(GRID), "truth", "truth")
    plots.points(curve_ax, observed.x, observed.y)
    index = np.arange(len(belief.mean))
    color = plots.COLORS["posterior"]
    weight_ax.vlines(index, *belief.interval(), color=color, linewidth=3, alpha=0.5)
    plots.points(weight_ax, index, belief.mean, "posterior", "mean, 95% interval", marker="s")
    kept = belief.std * np.sqrt(alpha)
    least, most = f"{kept.min():.0%}", f"{kept.max():.0%}"
    share = least if least == most else f"between {least} and {most}"
    caption = (
        f"The weights keep {share} of their prior standard deviation. "
        f"The data's true β is {_TRUE_BETA}."
    )
    hidden = np.abs(curves).max() > _CURVE_REACH
    hidden = hidden or np.abs(belief.interval()).max() > _INTERVAL_REACH
    return caption + " Not everything fits on the axes." * bool(hidden)


def posterior_curves() -> Explorer:
    """Curves drawn from the posterior, beside each weight's credible interval."""
    return Explorer(
        _draw_curves,
        panels=[
            Panel("Data space", "$x$", "$y$", (-1, 1), (-_CURVE_REACH, _CURVE_REACH)),
            Panel(
                "The weights",
                "index $j$",
                "$w_j$",
                (-0.6, 9.6),
                (-_INTERVAL_REACH, _INTERVAL_REACH),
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
        alt="Curves drawn from the posterior around a noisy sine, beside the 95% credible "
        "interval of each weight.",
    )
