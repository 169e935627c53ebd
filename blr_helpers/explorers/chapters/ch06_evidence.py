"""Explorers for chapter 06, the evidence."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from contourpy import contour_generator
from matplotlib.axes import Axes

from ... import data, plots
from ...inference.bases import GaussianBasis
from ...inference.checks import Array, read_only
from ...inference.evidence import EvidenceParts, Spectrum, evidence_parts
from ...inference.posterior import posterior
from ...inference.predictive import predictive
from ...inference.reduction import reduce_rows
from ...inference.tuning import EvidenceFit, maximize_evidence
from ..machinery.controls import NewData
from ..machinery.explorer import Explorer
from ..machinery.panels import Panel
from .common import GRID, alpha_slider, assumed_beta_slider, observe, size_slider
from .drawing import crowd, note, stems, zero_line

_SINE = data.offset_sine()
_BASIS = GaussianBasis(np.linspace(-1, 1, 9), 0.25)
_ON_GRID = read_only(_BASIS(GRID))
_ALPHA_RANGE = (1e-3, 1e3)
_BETA_RANGE = (0.1, 1e4)
_LOG_ALPHAS = read_only(np.log(np.geomspace(*_ALPHA_RANGE, 40)))
_LOG_BETAS = read_only(np.log(np.geomspace(*_BETA_RANGE, 70)))
_PART_RANGE = (-70, 85)
_DROPS = (1, 3, 10, 30)
_NO_SUMMIT = {
    "no_signal": "There is no summit: the evidence rises until α is infinite.",
    "exact_fit": "There is no summit: the evidence rises until β is infinite.",
    "undetermined": "With so few points there is no single summit.",
    "unfinished": "The top is too flat to find a summit.",
}


class _Landscape(NamedTuple):
    """The summit, its two parts, and the contours as rows (α, β) with NaN between the pieces."""

    summit: EvidenceFit
    summit_parts: EvidenceParts | None
    contours: Array


@lru_cache(maxsize=128)
def _landscape(n: int, seed: int) -> _Landscape:
    observed = observe(_SINE.truth, n, _SINE.beta, seed)
    Phi = _BASIS(observed.x)
    summit = maximize_evidence(Phi, observed.y)
    parts = None
    if summit.converged:
        parts = evidence_parts(Phi, observed.y, alpha=summit.alpha, beta=summit.beta)
    spectrum = Spectrum.of(reduce_rows(Phi, observed.y))
    heights = spectrum.log_evidence(np.exp(_LOG_ALPHAS), np.exp(_LOG_BETAS)[:, None])
    tracer = contour_generator(_LOG_ALPHAS, _LOG_BETAS, heights, line_type="Separate")
    pen_up = np.full((1, 2), np.nan)
    pieces = [pen_up]
    for drop in _DROPS:
        for piece in tracer.lines(summit.log_evidence - drop):
            pieces += [np.asarray(piece), pen_up]
    return _Landscape(summit, parts, read_only(np.exp(np.vstack(pieces))))


def _bar_heights(parts: EvidenceParts) -> list[float]:
    return [parts.fit, parts.occam, parts.fit + parts.occam]


def _name_parts(ax: Axes) -> None:
    ax.set_xticks(range(3), ["fit", "Occam", "sum"])
    zero_line(ax)


def _draw_climb(
    map_ax: Axes, parts_ax: Axes, data_ax: Axes, alpha: float, beta: float, n: int, seed: int
) -> str:
    summit, summit_parts, contours = _landscape(n, seed)
    label = "1, 3, 10, 30 below the top"
    plots.curve(map_ax, contours[:, 0], contours[:, 1], "likelihood", label, linewidth=1.4)
    top = (summit.alpha, summit.beta) if summit.converged else (np.nan, np.nan)
    plots.marker(map_ax, top, "data", "summit", marker="^", markersize=10)
    plots.marker(map_ax, (alpha, beta), "estimate", "you", clip_on=False)

    observed = observe(_SINE.truth, n, _SINE.beta, seed)
    Phi = _BASIS(observed.x)
    parts = evidence_parts(Phi, observed.y, alpha=alpha, beta=beta)
    bars = _bar_heights(parts)
    stems(parts_ax, range(3), 0, bars, "estimate", linewidth=18)
    if summit_parts:
        tops = _bar_heights(summit_parts)
        plots.points(parts_ax, np.arange(3), tops, "data", "summit", marker="^", markersize=10)

    belief = posterior(Phi, observed.y, alpha=alpha, beta=beta)
    forecast = predictive(_ON_GRID, belief, beta=beta)
    plots.band(data_ax, GRID, *forecast.interval(), "predictive", "95% band")
    plots.curve(data_ax, GRID, forecast.mean, "posterior", "mean")
    crowd(data_ax, observed.x, observed.y)

    height = parts.fit + parts.occam
    if summit.converged:
        verdict = (
            f"That is {summit.log_evidence - height:z.1f} below the summit, which is at "
            f"α = {summit.alpha:.2g}, β = {summit.beta:.3g}."
        )
    else:
        verdict = _NO_SUMMIT[summit.status]
    caption = (
        f"Data fit {parts.fit:z.1f} plus log Occam factor {parts.occam:z.1f} gives "
        f"{height:z.1f}. {verdict} The data's true β is {_SINE.beta:g}."
    )
    if min(bars) < _PART_RANGE[0] or max(bars) > _PART_RANGE[1]:
        caption += " Long bars are cut off."
    return caption


def climb_evidence() -> Explorer:
    """Climb the evidence over α and β by hand, beside the fit that each choice gives.

    Returns
    -------
    Explorer
        As chapter 6 shows it. The example lists the controls, by the names that `set` takes.

    Examples
    --------
    >>> list(climb_evidence().values)
    ['alpha', 'beta', 'n', 'seed']
    """
    return Explorer(
        _draw_climb,
        panels=[
            Panel("Log evidence", r"$\alpha$", r"$\beta$", _ALPHA_RANGE, _BETA_RANGE, "log", "log"),
            Panel(
                "Its two parts",
                "part",
                "logarithm",
                (-0.5, 2.5),
                _PART_RANGE,
                width=0.75,
                backdrop=_name_parts,
            ),
            Panel("Your prediction", "$x$", "$y$", (-1, 1), (-1.5, 3)),
        ],
        controls={
            "alpha": alpha_slider(100, *_ALPHA_RANGE),
            "beta": assumed_beta_slider(10, *_BETA_RANGE),
            "n": size_slider(20),
            "seed": NewData(),
        },
        stops={"alpha": [1, 0.001], "beta": [40, 1000], "n": [100, 5]},
        alt="Contours of the log evidence over α and β, with the summit and the chosen point "
        "marked. Bars compare its data fit and Occam factor with the summit's, beside the "
        "predictive band that it gives.",
    )


_WIDE_ALPHAS = read_only(np.geomspace(1e-4, 1e5, 90))
_ZERO_EIGENVALUE = 1e-12
_WEIGHT_SIZES = (1e-4, 100)
_INDEX = np.arange(10)
_RANKS = _INDEX + 1


def _gamma(eigenvalues: Array, alphas: Array | float) -> Array:
    return (eigenvalues / np.add.outer(alphas, eigenvalues)).sum(axis=-1)


def _draw_directions(ax: Axes, directions: Array, measured: Array) -> None:
    """Draw each row of `directions` as a little bar chart, at the height of its rank."""
    # An eigenvector's sign is arbitrary, so make its largest entry point up.
    largest = directions[_INDEX, np.abs(directions).argmax(axis=1)]
    tips = _RANKS[:, None] + 0.48 * directions / largest[:, None]
    for chosen, role in [(measured, "likelihood"), (~measured, "prior")]:
        places = np.tile(_INDEX, chosen.sum())
        floors = _RANKS[chosen].repeat(len(_INDEX))
        stems(ax, places, floors, tips[chosen].ravel(), role, linewidth=8)


def _draw_weight_sizes(ax: Axes, weights: Array) -> None:
    # On a linear axis a small weight would pass for zero.
    sizes = np.abs(weights).clip(_WEIGHT_SIZES[0] / 10)
    stems(ax, _INDEX, _WEIGHT_SIZES[0] / 10, sizes, "posterior")
    for chosen, label, sign in [(weights > 0, "positive", "^"), (weights < 0, "negative", "v")]:
        plots.points(
            ax, _INDEX[chosen], sizes[chosen], "posterior", label, marker=sign, markersize=10
        )


def _draw_gamma(
    direction_ax: Axes, gamma_ax: Axes, weight_ax: Axes, alpha: float, n: int, beta: float
) -> str:
    observed = observe(_SINE.truth, n, _SINE.beta)
    Phi = _BASIS(observed.x)
    ascending, vectors = np.linalg.eigh(Phi.T @ Phi)
    eigenvalues = (beta * ascending[::-1]).clip(_ZERO_EIGENVALUE)
    measured = eigenvalues > alpha
    _draw_directions(direction_ax, vectors.T[::-1], measured)

    gamma = float(_gamma(eigenvalues, alpha))
    plots.points(gamma_ax, eigenvalues[measured], _RANKS[measured], "likelihood", "data decides")
    plots.points(
        gamma_ax, eigenvalues[~measured], _RANKS[~measured], "prior", "prior decides", marker="s"
    )
    plots.curve(gamma_ax, _WIDE_ALPHAS, _gamma(eigenvalues, _WIDE_ALPHAS), "neutral", "γ against α")
    top = 10 if alpha < 30 else 9.3  # on the right, it stops short of the note
    plots.curve(gamma_ax, [alpha, alpha], [-1, top], "data", "your α", linestyle=":")
    plots.marker(gamma_ax, (alpha, gamma), "data", markersize=7)
    note(gamma_ax, f"γ = {gamma:.1f}")

    mean = posterior(Phi, observed.y, alpha=alpha, beta=beta).mean
    _draw_weight_sizes(weight_ax, mean)

    caption = (
        f"γ = {gamma:.1f}. Eigenvalues above α: {measured.sum()}. "
        f"Non-zero weights: {np.count_nonzero(mean)} of 10."
    )
    hidden = np.sum(eigenvalues < _WIDE_ALPHAS[0])
    if hidden:
        caption += f" Eigenvalues too small to show: {hidden}."
    if n and np.abs(mean).min() < _WEIGHT_SIZES[0]:
        caption += " Some weights are too small to show."
    return caption


def _rule_rows(ax: Axes) -> None:
    ax.hlines(_RANKS, -0.5, 9.5, color=plots.COLORS["neutral"], linewidth=0.8)
    ax.set(xticks=_INDEX, yticks=_RANKS)


def effective_parameters() -> Explorer:
    """The directions, their eigenvalues against α, the γ that results, and the weights.

    Returns
    -------
    Explorer
        As chapter 6 shows it. The example lists the controls, by the names that `set` takes.

    Examples
    --------
    >>> list(effective_parameters().values)
    ['alpha', 'n', 'beta']
    """
    span = (_WIDE_ALPHAS[0], _WIDE_ALPHAS[-1])
    indices = (-0.7, 9.7)
    ranks = (-0.2, 10.8)
    return Explorer(
        _draw_gamma,
        panels=[
            Panel("Directions", "weight $j$", "direction $i$", indices, ranks, backdrop=_rule_rows),
            Panel(
                "Their eigenvalues",
                r"precision: $\lambda_i$ and $\alpha$",
                r"direction $i$, and $\gamma$",
                span,
                ranks,
                xscale="log",
                width=1.15,
            ),
            Panel(
                "Weights",
                "weight $j$",
                "size of posterior mean",
                indices,
                _WEIGHT_SIZES,
                yscale="log",
                backdrop=lambda ax: ax.set_xticks(_INDEX),
            ),
        ],
        controls={
            "alpha": alpha_slider(1e-3, 1e-3, 1e4),
            "n": size_slider(20),
            "beta": assumed_beta_slider(_SINE.beta, 1, 200),
        },
        stops={"alpha": [200], "n": [3]},
        alt="Ten directions in weight space, each a pattern of bars across the ten weights. Beside "
        "them are their eigenvalues, with the curve of γ against α, and the size of each weight.",
        height=4,
    )
