"""Explorers for chapter 07, model comparison."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from scipy.special import softmax

from ... import plots
from ...inference.bases import Polynomial
from ...inference.checks import Array
from ...inference.distributions import Gaussian
from ...inference.posterior import posterior
from ..machinery.controls import LogSlider, NewData, Slider
from ..machinery.explorer import Explorer
from ..machinery.panels import Panel
from .common import ENDS, GRID, alpha_slider, assumed_beta_slider, observe, sine, size_slider
from .drawing import crowd, stems

_DEGREES = range(10)
_POWERS = Polynomial(_DEGREES[-1])
_SINE_BETA = 25
_LINE_BETA = 4
_WIDTH_RANGE = (0.01, 1e4)
_FACTOR_RANGE = (1e-4, 1e4)


class _Ranking(NamedTuple):
    """Each degree's posterior probability, and its mean weights as a column padded with zeros."""

    chances: Array
    weights: Array


def _rank_degrees(x: Array, y: Array, alpha: float, beta: float) -> _Ranking:
    """Fit every degree for the price of the highest."""
    # Write S_N⁻¹ = RᵀR with R upper triangular, and t = R m_N. A lower degree has the leading
    # block of R and the leading entries of t, so each new power adds one term to the log evidence,
    # ½t_j² + ln(√α / R_jj), and one column of R⁻¹, times t_j, to the mean.
    highest = posterior(_POWERS(x), y, alpha=alpha, beta=beta)
    R = highest.precision_root
    t = R @ highest.mean
    gains = t**2 / 2 + np.log(np.sqrt(alpha) / np.diag(R))
    return _Ranking(softmax(gains.cumsum()), np.cumsum(highest.cov_root * t, axis=1))


def _draw_ranking(
    rank_ax: Axes, data_ax: Axes, n: int, alpha: float, beta: float, seed: int
) -> str:
    observed = observe(sine, n, _SINE_BETA, seed)
    chances, weights = _rank_degrees(observed.x, observed.y, alpha, beta)
    best, second = np.argsort(-chances.round(12), kind="stable")[:2]
    others = np.delete(_DEGREES, best)
    stems(rank_ax, others, 0, chances[others], "neutral", linewidth=16)
    stems(rank_ax, best, 0, chances[best], "posterior", linewidth=16)

    means = _POWERS(GRID) @ weights
    rivals = means[::3, others]
    plots.curves(data_ax, GRID[::3], rivals, "neutral", "other degrees", linewidth=0.8, alpha=1)
    plots.curve(data_ax, GRID, means[:, best], "posterior", "most probable degree")
    plots.curve(data_ax, GRID, sine(GRID), "truth", "truth")
    crowd(data_ax, observed.x, observed.y)
    if not n:
        return "With no data, each of the ten degrees keeps its prior probability of 10%."
    if chances[second] < 0.005:
        rival = "and no other comes close"
    else:
        rival = f"then degree {second} with {chances[second]:.0%}"
    return (
        f"Degree {best} leads with probability {chances[best]:.0%}, {rival}. "
        f"The data's true β is {_SINE_BETA}."
    )


def model_ranking() -> Explorer:
    """The posterior probability of each polynomial degree, against N, α and β.

    Returns
    -------
    Explorer
        As chapter 7 shows it. The example lists the controls, by the names that `set` takes.

    Examples
    --------
    >>> list(model_ranking().values)
    ['n', 'alpha', 'beta', 'seed']
    """
    return Explorer(
        _draw_ranking,
        panels=[
            Panel(
                "Which degree?",
                "degree",
                "posterior probability",
                (-0.7, 9.7),
                (0, 1),
                width=0.8,
                backdrop=lambda ax: ax.set_xticks(_DEGREES),
            ),
            Panel("Each model's mean", "$x$", "$y$", (-1, 1), (-2, 2)),
        ],
        controls={
            "n": size_slider(20, high=300),
            "alpha": alpha_slider(0.1, 1e-6, 100),
            "beta": assumed_beta_slider(_SINE_BETA),
            "seed": NewData(),
        },
        stops={"n": [5, 300], "alpha": [10], "beta": [0.1, 1000]},
        alt="A bar for the posterior probability of each polynomial degree from 0 to 9, beside "
        "the fitted curves and the noisy sine that they are fitted to.",
    )


def _log_bayes_factor(Phi: Array, y: Array, widths: Array) -> Array:
    """Return ln B for a slope with each prior sd, against no slope. The intercept is N(0, 1)."""
    # Dividing a unit prior out of its posterior leaves the likelihood exp(pull w − precision w²/2).
    unit = posterior(Phi, y, alpha=1, beta=_LINE_BETA)
    precision = 1 / unit.cov[1, 1] - 1
    pull = unit.mean[1] / unit.cov[1, 1]
    narrowing = 1 + precision * widths**2
    return ((pull * widths) ** 2 / narrowing - np.log(narrowing)) / 2


def _draw_lindley(
    factor_ax: Axes, data_ax: Axes, width: float, n: int, slope: float, seed: int
) -> str:
    noise = observe(np.zeros_like, n, _LINE_BETA, seed)
    Phi = Polynomial(1)(noise.x)
    y = slope * noise.x + noise.y
    # Wider priors stay hidden until the slider reaches them, so there is something to predict.
    tried = np.geomspace(_WIDTH_RANGE[0], width, 120)
    factors = np.exp(_log_bayes_factor(Phi, y, tried))
    factor = factors[-1]
    plots.curve(factor_ax, tried, factors, "likelihood", "narrower priors")
    plots.marker(factor_ax, (width, factor), "prior", "your prior")

    prior = Gaussian([0, 0], np.diag([1, width**2]))
    belief = posterior(Phi, y, prior=prior, beta=_LINE_BETA)
    lines = Polynomial(1)(ENDS) @ belief.sample(12, rng=0).T
    plots.curves(data_ax, ENDS, lines, "posterior", "posterior draws, with a slope")
    plots.points(data_ax, noise.x, y)

    favoured = "a slope" if factor >= 1 else "no slope"
    odds = max(factor, 1 / factor)
    if round(odds, 1) == 1:
        favoured = "either model"
    decimals = 1 if odds < 10 else 0
    verdict = f"{odds:,.{decimals}f}" if odds < 1e6 else "over a million"
    outside = "" if _FACTOR_RANGE[0] < factor < _FACTOR_RANGE[1] else " (off the panel)"
    return (
        f"The Bayes factor is {verdict} to 1 for {favoured}{outside}. If there is a slope, it is "
        f"{belief.mean[1]:z.2f} ± {belief.std[1]:.2f} (mean ± sd)."
    )


def _mark_even_odds(ax: Axes) -> None:
    ax.axhline(1, color=plots.COLORS["neutral"], linewidth=1)
    ax.text(0.98, 0.93, "favours a slope", ha="right", transform=ax.transAxes)
    ax.text(0.03, 0.04, "favours no slope", transform=ax.transAxes)


def prior_width() -> Explorer:
    """The Bayes factor for a slope, against the width of the slope's prior.

    Returns
    -------
    Explorer
        As chapter 7 shows it. The example lists the controls, by the names that `set` takes.

    Examples
    --------
    >>> list(prior_width().values)
    ['width', 'n', 'slope', 'seed']
    """
    return Explorer(
        _draw_lindley,
        panels=[
            Panel(
                "Is there a slope?",
                r"prior sd of the slope, $\sigma_w$",
                "Bayes factor",
                _WIDTH_RANGE,
                _FACTOR_RANGE,
                "log",
                "log",
                backdrop=_mark_even_odds,
            ),
            Panel("If so, which?", "$x$", "$y$", (-1, 1), (-2.2, 2.2)),
        ],
        controls={
            "width": LogSlider("slope's prior sd", *_WIDTH_RANGE, 0.3),
            "n": size_slider(30),
            "slope": Slider("true slope", 0, 1, 0.5, step=0.05),
            "seed": NewData(),
        },
        stops={"width": [0.5, 1, 1000], "slope": [0]},
        alt="The Bayes factor for a slope against the width of its prior, up to the chosen width, "
        "beside lines drawn from the posterior of the sloping model.",
    )
