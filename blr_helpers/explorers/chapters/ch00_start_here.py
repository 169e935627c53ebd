"""Explorers for chapter 00, Bayes' theorem on a grid."""

import numpy as np
from matplotlib.axes import Axes
from scipy.special import softmax

from ... import data, plots
from ...inference.checks import Array, read_only
from ..machinery.controls import NewData, Slider
from ..machinery.explorer import Explorer
from ..machinery.panels import Panel
from .common import bell, observe, size_slider
from .drawing import polygon

_TRUE_W = 3
_NOISE_STD = 0.5
_CANDIDATES = read_only(np.linspace(0, 6, 601))
_ENDS = read_only([0, 1.05])
_MISSES = read_only(np.linspace(-3, 3, 41) * _NOISE_STD)
_BELL_REACH = 0.085  # the bells lie on their sides, this many kilograms for each unit of density
_W_LABEL = "stretch per kilogram $w$ (cm/kg)"
_SPRING = Panel("The measurements", "load $x$ (kg)", "stretch $y$ (cm)", (0, 1.05), (-1.3, 6.3))


def _stretch(x: Array) -> Array:
    return _TRUE_W * x


def _measure(n: int, seed: int = 0) -> data.Dataset:
    return observe(_stretch, n, _NOISE_STD**-2, seed, span=(0.1, 1))


def _log_likelihood(spring: data.Dataset, candidates: Array) -> Array:
    misses = spring.y - np.outer(candidates, spring.x)
    log_densities = -0.5 * (misses / _NOISE_STD) ** 2 - np.log(_NOISE_STD * np.sqrt(2 * np.pi))
    return log_densities.sum(axis=1)


def _two_figures(value: float) -> str:
    return np.format_float_positional(value, precision=2, fractional=False)


def _draw_guess(data_ax: Axes, likelihood_ax: Axes, w: float) -> str:
    spring = _measure(3)
    heights = bell(spring.y - w * spring.x, std=_NOISE_STD)
    bulge = _BELL_REACH * bell(_MISSES, std=_NOISE_STD)
    for x in spring.x:
        polygon(data_ax, x - bulge, w * x + _MISSES, "likelihood", "readings it expects")
    # One line draws all three bars, because the pen lifts at each NaN.
    bars = np.column_stack([spring.x - _BELL_REACH * heights, spring.x, np.full(3, np.nan)])
    plots.curve(data_ax, bars.ravel(), spring.y.repeat(3), "likelihood", linewidth=3)
    plots.curve(data_ax, _ENDS, w * _ENDS, "estimate", "your guess")
    plots.points(data_ax, spring.x, spring.y)

    # Higher guesses stay hidden until the slider reaches them, so there is something to predict.
    tried = np.linspace(0.8, w, 120)
    likelihood = np.exp(_log_likelihood(spring, tried))
    plots.curve(likelihood_ax, tried, likelihood, "likelihood", "likelihood so far")
    plots.marker(likelihood_ax, (w, heights.prod()), "estimate", markersize=10)
    factors = " × ".join(map(_two_figures, heights[np.argsort(spring.x)]))
    product = _two_figures(heights.prod())
    return f"The bells' heights at the data, from left to right: {factors} ≈ {product}."


def guess_the_stretch() -> Explorer:
    """Move one candidate line, and see how its likelihood is built from three readings.

    Returns
    -------
    Explorer
        As chapter 0 shows it. The example lists the controls, by the names that `set` takes.

    Examples
    --------
    >>> list(guess_the_stretch().values)
    ['w']
    """
    return Explorer(
        _draw_guess,
        panels=[
            _SPRING,
            Panel("How well each guess does", _W_LABEL, "likelihood", (0.8, 5.2), (-0.01, 0.25)),
        ],
        controls={"w": Slider("your guess w (cm/kg)", 1, 5, 2.3, step=0.05)},
        alt="A guessed line through three spring measurements, with a bell curve of expected "
        "readings at each load, beside the likelihood of every guess up to this one.",
    )


def _grid_beliefs(
    spring: data.Dataset, prior_mean: float, prior_std: float
) -> tuple[Array, Array, Array]:
    """Return the prior, likelihood and posterior on the grid, each scaled to sum to one."""
    log_prior = -0.5 * ((_CANDIDATES - prior_mean) / prior_std) ** 2
    log_likelihood = _log_likelihood(spring, _CANDIDATES)
    return softmax(log_prior), softmax(log_likelihood), softmax(log_prior + log_likelihood)


def _mark_truth(ax: Axes) -> None:
    plots.curve(ax, [_TRUE_W, _TRUE_W], ax.get_ylim(), "truth", linewidth=1.2)


def _draw_update(
    data_ax: Axes, belief_ax: Axes, n: int, prior_mean: float, prior_std: float, seed: int
) -> str:
    spring = _measure(n, seed)
    prior, likelihood, posterior = _grid_beliefs(spring, prior_mean, prior_std)
    low, high = _CANDIDATES[np.searchsorted(posterior.cumsum(), [0.025, 0.975])]
    plots.band(data_ax, _ENDS, low * _ENDS, high * _ENDS, "posterior", "middle 95%")
    plots.curve(data_ax, _ENDS, _stretch(_ENDS), "truth", "truth")
    plots.points(data_ax, spring.x, spring.y)

    # Equal heights keep a wide prior visible beside a narrow posterior. Every second candidate is
    # enough for a smooth curve.
    for role, belief, width in [
        ("prior", prior, 3.5),
        ("likelihood", likelihood, 2),
        ("posterior", posterior, 2),
    ]:
        heights = belief[::2] / belief.max()
        plots.curve(belief_ax, _CANDIDATES[::2], heights, role, role, linewidth=width)
    middle = np.linspace(low, high, 40)
    heights = np.interp(middle, _CANDIDATES, posterior / posterior.max())
    plots.band(belief_ax, middle, 0, heights, "posterior")
    return (
        f"The posterior peaks at {_CANDIDATES[posterior.argmax()]:.2f} cm/kg, and 95% of it lies "
        f"between {low:.2f} and {high:.2f}. The truth is {_TRUE_W}."
    )


def bayes_on_a_grid() -> Explorer:
    """Prior, likelihood and posterior for one weight, against N and the choice of prior.

    Returns
    -------
    Explorer
        As chapter 0 shows it. The example lists the controls, by the names that `set` takes.

    Examples
    --------
    >>> list(bayes_on_a_grid().values)
    ['n', 'prior_mean', 'prior_std', 'seed']
    """
    return Explorer(
        _draw_update,
        panels=[
            _SPRING,
            Panel(
                "What we believe",
                _W_LABEL,
                "height relative to peak",
                (0, 6),
                (0, 1.05),
                backdrop=_mark_truth,
            ),
        ],
        controls={
            "n": size_slider(3, high=50),
            "prior_mean": Slider("prior mean", 1, 5, 2, step=0.05),
            "prior_std": Slider("prior standard deviation", 0.15, 3, 0.6, step=0.05),
            "seed": NewData(),
        },
        stops={"n": [50], "prior_mean": [1, 5], "prior_std": [0.15]},
        alt="Spring measurements with the wedge of lines that the posterior finds plausible, "
        "beside the prior, likelihood and posterior for the stretch per kilogram.",
    )
