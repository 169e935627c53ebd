"""Explorers for chapter 07, model comparison."""

import numpy as np
from matplotlib.axes import Axes
from scipy.special import softmax

from ... import data, plots
from ...inference.bases import Polynomial
from ...inference.checks import Array, read_only
from ...inference.distributions import Gaussian
from ...inference.evidence import log_evidence
from ...inference.posterior import posterior
from ..machinery.controls import LogSlider, NewData, Slider
from ..machinery.explorer import Explorer
from ..machinery.panels import Panel
from .common import GRID, alpha_slider, assumed_beta_slider, sine, size_slider

_DEGREES = range(10)
_SINE_BETA, _LINE_BETA = 25, 4
_WIDTHS = read_only(np.geomspace(0.01, 1e4, 120))
_FACTOR_RANGE = (1e-4, 1e4)


def _draw_ranking(
    rank_ax: Axes, data_ax: Axes, n: int, alpha: float, beta: float, seed: int
) -> str:
    observed = data.generate(sine, n, beta=_SINE_BETA, seed=seed)
    # Not compare_models, whose leave-one-out scores would slow every frame.
    Phi, on_grid = map(Polynomial(_DEGREES[-1]), (observed.x, GRID))
    models = [(Phi[:, : degree + 1], observed.y) for degree in _DEGREES]
    chances = softmax([log_evidence(*model, alpha=alpha, beta=beta) for model in models])
    weights = [posterior(*model, alpha=alpha, beta=beta).mean for model in models]
    best, second = np.argsort(-chances.round(12), kind="stable")[:2]
    colors = [plots.COLORS["posterior" if degree == best else "neutral"] for degree in _DEGREES]
    rank_ax.vlines(_DEGREES, 0, chances, colors=colors, linewidth=16)
    means = [on_grid[:, : len(w)] @ w for w in weights]
    plots.curves(data_ax, GRID, np.transpose(means), "neutral", "other degrees", linewidth=0.9)
    plots.curve(data_ax, GRID, means[best], "posterior", "most probable degree")
    plots.curve(data_ax, GRID, sine(GRID), "truth", "truth")
    plots.points(data_ax, observed.x, observed.y)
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
    """The posterior probability of each polynomial degree, against N, α and β."""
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
        alt="A bar for the posterior probability of each polynomial degree from 0 to 9, beside "
        "the fitted curves and the noisy sine that they are fitted to.",
    )


def _log_bayes_factor(Phi: Array, y: Array, widths: Array) -> Array:
    """Return ln B for a slope with each prior sd, against no slope. The intercept is N(0, 1)."""
    # Dividing a unit prior out of its posterior leaves the likelihood exp(pull w − precision w²/2).
    unit = posterior(Phi, y, alpha=1, beta=_LINE_BETA)
    precision, pull = 1 / unit.cov[1, 1] - 1, unit.mean[1] / unit.cov[1, 1]
    narrowing = 1 + precision * widths**2
    return ((pull * widths) ** 2 / narrowing - np.log(narrowing)) / 2


def _draw_lindley(
    factor_ax: Axes, data_ax: Axes, width: float, n: int, slope: float, seed: int
) -> str:
    observed = data.generate(lambda x: slope * x, n, beta=_LINE_BETA, seed=seed)
    Phi, ends = Polynomial(1)(observed.x), np.array([-1.0, 1.0])
    factors = np.exp(_log_bayes_factor(Phi, observed.y, np.append(_WIDTHS, width)))
    factor = factors[-1]
    plots.curve(factor_ax, _WIDTHS, factors[:-1], "likelihood")
    plots.marker(factor_ax, (width, factor), "prior", "your prior")
    prior = Gaussian([0, 0], np.diag([1, width**2]))
    belief = posterior(Phi, observed.y, prior=prior, beta=_LINE_BETA)
    lines = Polynomial(1)(ends) @ belief.sample(12, rng=0).T
    plots.curves(data_ax, ends, lines, "posterior", "posterior draws, with a slope")
    plots.points(data_ax, observed.x, observed.y)
    odds, favoured = (factor, "a slope") if factor >= 1 else (1 / factor, "no slope")
    verdict = f"{odds:,.{int(odds < 10)}f}" if odds < 1e6 else "over a million"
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
    """The Bayes factor for a slope, against the width of the slope's prior."""
    return Explorer(
        _draw_lindley,
        panels=[
            Panel(
                "Is there a slope?",
                "prior sd of the slope, $s$",
                "Bayes factor",
                (_WIDTHS[0], _WIDTHS[-1]),
                _FACTOR_RANGE,
                "log",
                "log",
                backdrop=_mark_even_odds,
            ),
            Panel("If so, which?", "$x$", "$y$", (-1, 1), (-2.2, 2.2)),
        ],
        controls={
            "width": LogSlider("slope's prior sd s", 0.01, 1e4, 1),
            "n": size_slider(30),
            "slope": Slider("true slope", 0, 1, 0.5, step=0.05),
            "seed": NewData(),
        },
        alt="The Bayes factor for a slope rises and then falls without end as the prior widens, "
        "beside lines drawn from the posterior of the sloping model.",
    )
