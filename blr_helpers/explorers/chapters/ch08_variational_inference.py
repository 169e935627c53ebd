"""Explorers for chapter 08, variational inference."""

from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import StrMethodFormatter
from scipy.special import logsumexp, ndtr, softmax

from ... import data, plots
from ...inference.bases import GaussianBasis, kmeans_centers
from ...inference.checks import Array, read_only
from ...inference.distributions import Gamma, Gaussian
from ...inference.evidence import log_evidence_grid
from ...inference.predictive import predictive
from ...inference.reduction import reduce_rows
from ...inference.variational import MeanField
from ..machinery.controls import Choice, LogSlider, Slider, Steps
from ..machinery.explorer import Explorer
from ..machinery.panels import Panel
from .common import GRID

Factors = tuple[Gaussian, Gamma, Gamma]

_SINE = data.offset_sine()
_WEIGHT_PRIOR, _NOISE_PRIOR = Gamma(shape=1, rate=1), Gamma(shape=1, rate=0.01)
_ALPHAS, _BETAS = np.geomspace(0.01, 40, 110), np.geomspace(0.05, 600, 130)
_UPDATES = 30
_FACTOR_NAMES = ("q(w)", "q(α)", "q(β)")


@lru_cache(maxsize=1)
def _basis() -> GaussianBasis:
    return GaussianBasis(kmeans_centers(_SINE.x, 9), 0.3)


def _log_density_on_grid(over_alpha: Gamma, over_beta: Gamma) -> Array:
    """Return the log density of (ln α, ln β), with a row for each β."""
    return np.add.outer(
        over_beta.logpdf(_BETAS) + np.log(_BETAS), over_alpha.logpdf(_ALPHAS) + np.log(_ALPHAS)
    )


@lru_cache(maxsize=1)
def _log_joint() -> Array:
    evidence = log_evidence_grid(_basis()(_SINE.x), _SINE.y, alphas=_ALPHAS, betas=_BETAS)
    return read_only(evidence + _log_density_on_grid(_WEIGHT_PRIOR, _NOISE_PRIOR))


def _level(log_density: Array) -> float:
    """Return the height of the contour that encloses 95% of the probability."""
    descending = np.sort(log_density, axis=None)[::-1]
    return descending[np.searchsorted(np.cumsum(softmax(descending)), 0.95)]


def _outline(ax: Axes, q_alpha: Gamma, q_beta: Gamma, role: str, dashes: str) -> None:
    heights = _log_density_on_grid(q_alpha, q_beta)
    levels = [_level(heights)]
    ax.contour(_ALPHAS, _BETAS, heights, levels, colors=plots.COLORS[role], linestyles=dashes)


@lru_cache(maxsize=1)
def _climb(alpha: float, beta: float) -> tuple[tuple[Factors, ...], Array]:
    """Return the factors, and their KL divergence from the posterior, after each single update."""
    problem = MeanField(reduce_rows(_basis()(_SINE.x), _SINE.y), _WEIGHT_PRIOR, _NOISE_PRIOR)
    size = len(problem.data.R)
    q_w = Gaussian(np.zeros(size), np.eye(size) / alpha)
    q_alpha, q_beta = Gamma(shape=4, rate=4 / alpha), Gamma(shape=4, rate=4 / beta)
    states = [(q_w, q_alpha, q_beta)]
    while len(states) <= _UPDATES:
        q_w = problem.update_weights(q_alpha.mean, q_beta.mean)
        states.append((q_w, q_alpha, q_beta))
        q_alpha = problem.update_alpha(q_w)
        states.append((q_w, q_alpha, q_beta))
        q_beta = problem.update_beta(q_w)
        states.append((q_w, q_alpha, q_beta))
    cell = np.log(_ALPHAS[1] / _ALPHAS[0]) * np.log(_BETAS[1] / _BETAS[0])
    log_evidence = logsumexp(_log_joint(), b=cell)
    return tuple(states), read_only([log_evidence - problem.elbo(*state) for state in states])


def _draw_updates(
    curve_ax: Axes, plane_ax: Axes, gap_ax: Axes, step: int, beta: float, alpha: float
) -> str:
    states, gaps = _climb(alpha, beta)
    q_w, q_alpha, q_beta = states[step]
    fit = predictive(_basis()(GRID), q_w, beta=q_beta.mean)
    plots.band(curve_ax, GRID, *fit.function_interval(), "estimate")
    plots.curve(curve_ax, GRID, fit.mean, "estimate", "q (95%)")
    path = np.array([(state[1].mean, state[2].mean) for state in states[: step + 1]])
    plots.curve(plane_ax, path[:, 0], path[:, 1], "neutral", "path of q's mean", linewidth=1.2)
    # A dotted ghost marks the one factor that has just moved.
    plots.curve(curve_ax, [], [], "data", "one update ago", linestyle=":")
    if step % 3 == 1:
        plots.curve(
            curve_ax, GRID, _basis()(GRID) @ states[step - 1][0].mean, "data", linestyle=":"
        )
    elif step:
        _outline(plane_ax, *states[step - 1][1:], "data", ":")
    _outline(plane_ax, q_alpha, q_beta, "estimate", "-")
    plots.marker(plane_ax, path[-1], "estimate", markersize=6)
    plots.curve(gap_ax, np.arange(step + 1), gaps[: step + 1], "estimate")
    plots.marker(gap_ax, (step, gaps[step]), "estimate", markersize=6)
    done = f"Updated {_FACTOR_NAMES[(step - 1) % 3]}" if step else "A first guess"
    return (
        f"{done}. E[α] = {q_alpha.mean:.2f}, E[β] = {q_beta.mean:.1f}, and the ELBO is "
        f"{gaps[step]:,.2f} below the log evidence. Next: {_FACTOR_NAMES[step % 3]}."
    )


def _plain_ticks(ax: Axes) -> None:
    ax.minorticks_off()
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(StrMethodFormatter("{x:,g}"))


def _draw_exact(ax: Axes) -> None:
    levels = [_level(_log_joint()), _log_joint().max()]
    ax.contourf(_ALPHAS, _BETAS, _log_joint(), levels, colors=plots.COLORS["posterior"], alpha=0.3)
    plots.band(ax, [], [], [], "posterior", "exact (95%)")
    _plain_ticks(ax)


def variational_updates() -> Explorer:
    """Step through the mean-field updates, one factor at a time."""
    return Explorer(
        _draw_updates,
        panels=[
            Panel(
                "q(w), as curves",
                "$x$",
                "$y$",
                (-1, 1),
                (-2, 3),
                backdrop=lambda ax: plots.points(ax, _SINE.x, _SINE.y, markersize=5),
            ),
            Panel(
                "q(α) q(β)", "α", "β", (0.03, 40), (0.1, 400), "log", "log", backdrop=_draw_exact
            ),
            Panel(
                "The gap",
                "updates",
                "KL divergence",
                (-1, _UPDATES + 1),
                (0.1, 3e4),
                yscale="log",
                width=0.8,
                backdrop=_plain_ticks,
            ),
        ],
        controls={
            "step": Steps("updates made", 0, _UPDATES, 9, interval=350),
            "beta": LogSlider("first guess at β", 1, 100, 1),
            "alpha": LogSlider("first guess at α", 0.2, 10, 5),
        },
        alt="Three views of a variational fit in progress: its band around the data, its region "
        "for α and β approaching the exact one, and its falling KL divergence.",
    )


_WEIGHT = np.linspace(-3.2, 3.2, 400)
_DIRECTIONS = ("KL(q ‖ p), as in this chapter", "KL(p ‖ q), the other way round")


def _bell(variance: float) -> Array:
    return np.exp(Gaussian([0], [[variance]]).logpdf(_WEIGHT[:, None]))


def _draw_factorised(plane_ax: Axes, margin_ax: Axes, correlation: float, minimise: str) -> str:
    exact = Gaussian([0, 0], [[1, correlation], [correlation, 1]])
    variance = 1 / exact.precision[0, 0] if minimise == _DIRECTIONS[0] else exact.cov[0, 0]
    factorised = Gaussian([0, 0], variance * np.eye(2))
    plots.ellipses(plane_ax, exact, "posterior", "posterior p")
    plots.ellipses(plane_ax, factorised, "estimate", "best factorised q", fill=False)
    plots.curve(margin_ax, _WEIGHT, _bell(variance), "estimate")
    # q's 95% interval, measured in the posterior's own standard deviations.
    held = 2 * ndtr(1.96 * np.sqrt(variance)) - 1
    return (
        f"q keeps {variance:.0%} of each weight's variance and {np.sqrt(variance):.0%} of its "
        f"standard deviation. Its 95% interval holds {held:.0%} of the posterior."
    )


def lost_variance() -> Explorer:
    """The best factorised fit to two correlated weights, against their correlation."""
    return Explorer(
        _draw_factorised,
        panels=[
            Panel("Both weights", "$w_0$", "$w_1$", (-3, 3), (-3, 3), width=0.47),
            Panel(
                "One weight alone",
                "$w_0$",
                "density",
                (-3.2, 3.2),
                (0, 2.9),
                backdrop=lambda ax: plots.band(ax, _WEIGHT, 0, _bell(1), "posterior"),
            ),
        ],
        controls={
            "correlation": Slider("posterior correlation ρ", -0.99, 0.99, 0.9, step=0.01),
            "minimise": Choice("minimise", _DIRECTIONS),
        },
        alt="A tilted posterior ellipse with a small round factorised fit inside it. Beside them, "
        "the fit's density for one weight is much narrower than the posterior's.",
    )
