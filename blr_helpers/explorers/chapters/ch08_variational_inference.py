"""Explorers for chapter 08, variational inference."""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from contourpy import contour_generator
from matplotlib.axes import Axes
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
from .common import GRID, bell, correlated
from .drawing import note, plain_ticks, polygon

_SINE = data.offset_sine()
_WEIGHT_PRIOR = Gamma(shape=1, rate=1)
_NOISE_PRIOR = Gamma(shape=1, rate=0.01)
_ALPHAS = read_only(np.geomspace(0.01, 40, 110))
_BETAS = read_only(np.geomspace(0.05, 600, 130))
_UPDATES = 30
_FACTOR_NAMES = ("q(w)", "q(α)", "q(β)")


class _State(NamedTuple):
    """The three factors, and their KL divergence from the posterior."""

    q_w: Gaussian
    q_alpha: Gamma
    q_beta: Gamma
    gap: float


@cache
def _basis() -> GaussianBasis:
    return GaussianBasis(kmeans_centers(_SINE.x, 9), 0.3)


@cache
def _problem() -> MeanField:
    return MeanField(reduce_rows(_basis()(_SINE.x), _SINE.y), _WEIGHT_PRIOR, _NOISE_PRIOR)


def _log_density_on_grid(over_alpha: Gamma, over_beta: Gamma) -> Array:
    """Return the log density of (ln α, ln β), with a row for each β."""
    return np.add.outer(
        over_beta.logpdf(_BETAS) + np.log(_BETAS), over_alpha.logpdf(_ALPHAS) + np.log(_ALPHAS)
    )


@cache
def _log_joint() -> Array:
    evidence = log_evidence_grid(_basis()(_SINE.x), _SINE.y, alphas=_ALPHAS, betas=_BETAS)
    return read_only(evidence + _log_density_on_grid(_WEIGHT_PRIOR, _NOISE_PRIOR))


@cache
def _log_evidence() -> float:
    cell = np.log(_ALPHAS[1] / _ALPHAS[0]) * np.log(_BETAS[1] / _BETAS[0])
    return float(logsumexp(_log_joint(), b=cell))


def _contour(log_density: Array) -> Array:
    """Return the contour that encloses 95% of the probability, as rows (α, β)."""
    descending = np.sort(log_density, axis=None)[::-1]
    level = descending[np.searchsorted(np.cumsum(softmax(descending)), 0.95)]
    tracer = contour_generator(_ALPHAS, _BETAS, log_density, line_type="Separate")
    return read_only(np.asarray(tracer.lines(level)[0]))


@cache
def _unit_contour(alpha_shape: float, beta_shape: float) -> Array:
    over_alpha = Gamma(shape=alpha_shape, rate=alpha_shape)
    over_beta = Gamma(shape=beta_shape, rate=beta_shape)
    return _contour(_log_density_on_grid(over_alpha, over_beta))


def _region(state: _State) -> Array:
    """Return the 95% contour of q(α) q(β), as a row of α and a row of β."""
    # A Gamma's rate only rescales it, so one contour serves every q with the same shapes.
    unit = _unit_contour(state.q_alpha.shape, state.q_beta.shape)
    return np.transpose(unit * [state.q_alpha.mean, state.q_beta.mean])


@lru_cache(maxsize=4 * _UPDATES)
def _after(step: int, alpha: float, beta: float) -> _State:
    """Return the state that this many single updates reach from the first guesses at α and β."""
    problem = _problem()
    if step == 0:
        size = len(problem.data.R)
        q_w = Gaussian(np.zeros(size), np.eye(size) / alpha)
        q_alpha = Gamma(shape=4, rate=4 / alpha)
        q_beta = Gamma(shape=4, rate=4 / beta)
    else:
        q_w, q_alpha, q_beta, _ = _after(step - 1, alpha, beta)
        if step % 3 == 1:
            q_w = problem.update_weights(q_alpha.mean, q_beta.mean)
        elif step % 3 == 2:
            q_alpha = problem.update_alpha(q_w)
        else:
            q_beta = problem.update_beta(q_w)
    return _State(q_w, q_alpha, q_beta, _log_evidence() - problem.elbo(q_w, q_alpha, q_beta))


def _draw_updates(
    curve_ax: Axes, plane_ax: Axes, gap_ax: Axes, step: int, beta: float, alpha: float
) -> str:
    states = [_after(earlier, alpha, beta) for earlier in range(step + 1)]
    now = states[-1]
    on_grid = _basis()(GRID)
    fit = predictive(on_grid, now.q_w, beta=now.q_beta.mean)
    plots.band(curve_ax, GRID, *fit.function_interval(), "estimate")
    plots.curve(curve_ax, GRID, fit.mean, "estimate", "q (95%)")

    # A dotted ghost marks the one factor that has just moved.
    ghost = np.empty((2, 0))
    if step % 3 == 1:
        plots.curve(curve_ax, GRID, on_grid @ states[-2].q_w.mean, "data", linestyle=":")
    elif step:
        ghost = _region(states[-2])
    plots.curve(plane_ax, ghost[0], ghost[1], "data", "one update ago", linestyle=":")
    region = _region(now)
    plots.curve(plane_ax, region[0], region[1], "estimate", "q (95%)")
    path = np.array([(state.q_alpha.mean, state.q_beta.mean) for state in states])
    plots.curve(plane_ax, path[:, 0], path[:, 1], "neutral", "path of q's mean", linewidth=1.2)
    plots.marker(plane_ax, path[-1], "estimate", markersize=6)

    gaps = [state.gap for state in states]
    plots.curve(gap_ax, range(step + 1), gaps, "estimate", marker="D", markevery=[step])
    note(gap_ax, f"{now.gap:,.2f}")
    done = f"Updated {_FACTOR_NAMES[(step - 1) % 3]}" if step else "A first guess"
    return (
        f"{done}. E[α] = {now.q_alpha.mean:.2f}, E[β] = {now.q_beta.mean:.1f}, and the ELBO is "
        f"{now.gap:,.2f} below the log evidence. Next: {_FACTOR_NAMES[step % 3]}."
    )


def _draw_exact(ax: Axes) -> None:
    alphas, betas = _contour(_log_joint()).T
    polygon(ax, alphas, betas, "posterior", "exact (95%)")
    plain_ticks(ax)


def variational_updates() -> Explorer:
    """Step through the mean-field updates, one factor at a time.

    Returns
    -------
    Explorer
        As chapter 8 shows it. The example lists the controls, by the names that `set` takes.

    Examples
    --------
    >>> list(variational_updates().values)
    ['step', 'beta', 'alpha']
    """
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
                backdrop=plain_ticks,
            ),
        ],
        controls={
            "step": Steps("updates made", 0, _UPDATES, 2, interval=350),
            "beta": LogSlider("first guess at β", 1, 100, 1),
            "alpha": LogSlider("first guess at α", 0.2, 10, 5),
        },
        alt="Three views of a variational fit in progress: its band around the data, its region "
        "for α and β beside the exact one, and its KL divergence after each update so far.",
    )


_WEIGHT = read_only(np.linspace(-3.2, 3.2, 241))
_DIRECTIONS = ("KL(q ‖ p), as in this chapter", "KL(p ‖ q), the other way round")


def _draw_factorised(plane_ax: Axes, margin_ax: Axes, correlation: float, minimise: str) -> str:
    exact = correlated(correlation)
    variance = 1 / exact.precision[0, 0] if minimise == _DIRECTIONS[0] else exact.cov[0, 0]
    factorised = Gaussian([0, 0], variance * np.eye(2))
    plots.ellipses(plane_ax, exact, "posterior", "posterior p")
    plots.ellipses(plane_ax, factorised, "estimate", "best factorised q", fill=False)
    plots.curve(margin_ax, _WEIGHT, bell(_WEIGHT, std=np.sqrt(variance)), "estimate")

    # q's 95% interval, measured in the posterior's own standard deviations.
    reach = 1.96 * np.sqrt(variance)
    held = 2 * ndtr(reach) - 1
    inside = np.linspace(-reach, reach, 60)
    label = "p within q's 95% interval"
    polygon(margin_ax, np.r_[-reach, inside, reach], np.r_[0, bell(inside), 0], "estimate", label)
    note(margin_ax, f"shaded: {held:.0%} of p")
    return (
        f"q keeps {variance:.0%} of each weight's variance and {np.sqrt(variance):.0%} of its "
        f"standard deviation. Its 95% interval holds {held:.0%} of the posterior."
    )


def lost_variance() -> Explorer:
    """The best factorised fit to two correlated weights, against their correlation.

    Returns
    -------
    Explorer
        As chapter 8 shows it. The example lists the controls, by the names that `set` takes.

    Examples
    --------
    >>> list(lost_variance().values)
    ['correlation', 'minimise']
    """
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
                backdrop=lambda ax: plots.curve(ax, _WEIGHT, bell(_WEIGHT), "posterior"),
            ),
        ],
        controls={
            "correlation": Slider("posterior correlation ρ", -0.99, 0.99, 0.3, step=0.01),
            "minimise": Choice("minimise", _DIRECTIONS),
        },
        stops={"correlation": [0, 0.5]},
        alt="A posterior ellipse with the round factorised fit to it. Beside them are their two "
        "densities for one weight, shaded where the posterior lies within the fit's 95% interval.",
    )
