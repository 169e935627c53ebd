"""Explorers for chapter 00, Bayes' theorem on a grid."""

import numpy as np
from matplotlib.axes import Axes
from scipy.special import softmax

from ... import data, plots
from ...inference.checks import Array
from ..machinery.controls import NewData, Slider
from ..machinery.explorer import Explorer
from ..machinery.panels import Panel
from .common import size_slider

_TRUE_W, _NOISE_STD = 3, 0.5
_CANDIDATES = np.linspace(0, 6, 601)
_ENDS = np.array([0, 1.05])
_W_LABEL = "stretch per kilogram $w$ (cm/kg)"
_SPRING = Panel("The measurements", "load $x$ (kg)", "stretch $y$ (cm)", (0, 1.05), (-1.3, 6.3))


def _measure(n: int, seed: int = 0) -> data.Dataset:
    return data.generate(lambda x: _TRUE_W * x, n, beta=_NOISE_STD**-2, seed=seed, span=(0.1, 1))


def _log_noise_density(miss: Array) -> Array:
    return -0.5 * (miss / _NOISE_STD) ** 2 - np.log(_NOISE_STD * np.sqrt(2 * np.pi))


def _log_likelihood(spring: data.Dataset) -> Array:
    return _log_noise_density(spring.y - np.outer(_CANDIDATES, spring.x)).sum(axis=1)


def _trace_likelihood(ax: Axes) -> None:
    plots.curve(ax, _CANDIDATES, np.exp(_log_likelihood(_measure(3))), "likelihood", "likelihood")


def _two_figures(value: float) -> str:
    return np.format_float_positional(value, precision=2, fractional=False)


def _draw_guess(data_ax: Axes, likelihood_ax: Axes, w: float) -> str:
    spring = _measure(3)
    heights = np.exp(_log_noise_density(spring.y - w * spring.x))
    misses = np.linspace(-3, 3, 41) * _NOISE_STD
    # The bells lie on their sides, drawn this many kilograms wide for each unit of density.
    reach, color = 0.085, plots.COLORS["likelihood"]
    for x in spring.x:
        bell = x - reach * np.exp(_log_noise_density(misses))
        data_ax.fill(bell, w * x + misses, color=color, alpha=0.3, label="readings it expects")
    data_ax.hlines(spring.y, spring.x - reach * heights, spring.x, color=color, linewidth=3)
    plots.curve(data_ax, _ENDS, w * _ENDS, "estimate", "your guess")
    plots.points(data_ax, spring.x, spring.y)
    plots.marker(likelihood_ax, (w, heights.prod()), "estimate", markersize=10)
    factors = " × ".join(map(_two_figures, heights[np.argsort(spring.x)]))
    product = _two_figures(heights.prod())
    return f"The bells' heights at the data, from left to right: {factors} ≈ {product}."


def guess_the_stretch() -> Explorer:
    """Move one candidate line, and see how its likelihood is built from three readings."""
    return Explorer(
        _draw_guess,
        panels=[
            _SPRING,
            Panel(
                "How well each guess does",
                _W_LABEL,
                "likelihood",
                (0.8, 5.2),
                (-0.01, 0.25),
                backdrop=_trace_likelihood,
            ),
        ],
        controls={"w": Slider("your guess w (cm/kg)", 1, 5, 2.3, step=0.05)},
        alt="A guessed line through three spring measurements, with a bell curve of expected "
        "readings at each load, beside the likelihood of every guess.",
    )


def _grid_beliefs(
    spring: data.Dataset, prior_mean: float, prior_std: float
) -> tuple[Array, Array, Array]:
    """Return the prior, likelihood and posterior on the grid, each scaled to sum to one."""
    log_prior = -0.5 * ((_CANDIDATES - prior_mean) / prior_std) ** 2
    log_likelihood = _log_likelihood(spring)
    return softmax(log_prior), softmax(log_likelihood), softmax(log_prior + log_likelihood)


def _draw_update(
    data_ax: Axes, belief_ax: Axes, n: int, prior_mean: float, prior_std: float, seed: int
) -> str:
    spring = _measure(n, seed)
    prior, likelihood, posterior = _grid_beliefs(spring, prior_mean, prior_std)
    low, high = _CANDIDATES[np.searchsorted(posterior.cumsum(), [0.025, 0.975])]
    plots.band(data_ax, _ENDS, low * _ENDS, high * _ENDS, "posterior", "middle 95%")
    plots.curve(data_ax, _ENDS, _TRUE_W * _ENDS, "truth", "truth")
    plots.points(data_ax, spring.x, spring.y)
    # Equal heights keep a wide prior visible beside a narrow posterior.
    prior, likelihood, posterior = (p / p.max() for p in (prior, likelihood, posterior))
    plots.curve(belief_ax, _CANDIDATES, prior, "prior", "prior", linewidth=3.5)
    plots.curve(belief_ax, _CANDIDATES, likelihood, "likelihood", "likelihood")
    plots.curve(belief_ax, _CANDIDATES, posterior, "posterior", "posterior")
    middle = (low <= _CANDIDATES) & (high >= _CANDIDATES)
    plots.band(belief_ax, _CANDIDATES[middle], 0, posterior[middle], "posterior")
    plots.curve(belief_ax, [_TRUE_W, _TRUE_W], [0, 1.05], "truth", linewidth=1.2)
    return (
        f"The posterior peaks at {_CANDIDATES[posterior.argmax()]:.2f} cm/kg, and 95% of it lies "
        f"between {low:.2f} and {high:.2f}. The truth is {_TRUE_W}."
    )


def bayes_on_a_grid() -> Explorer:
    """Prior, likelihood and posterior for one weight, against N and the choice of prior."""
    return Explorer(
        _draw_update,
        panels=[
            _SPRING,
            Panel("What we believe", _W_LABEL, "height relative to peak", (0, 6), (0, 1.05)),
        ],
        controls={
            "n": size_slider(3, high=50),
            "prior_mean": Slider("prior mean", 1, 5, 2, step=0.05),
            "prior_std": Slider("prior standard deviation", 0.15, 3, 0.6, step=0.05),
            "seed": NewData(),
        },
        alt="Spring measurements with the wedge of lines that the posterior finds plausible, "
        "beside the prior, likelihood and posterior for the stretch per kilogram.",
    )
