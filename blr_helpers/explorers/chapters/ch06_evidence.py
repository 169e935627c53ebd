"""Explorers for chapter 06, the evidence."""

from functools import lru_cache

import numpy as np
from contourpy import contour_generator
from matplotlib.axes import Axes

from ... import data, plots
from ...inference.bases import GaussianBasis
from ...inference.checks import Array, read_only
from ...inference.evidence import evidence_parts, log_evidence_grid
from ...inference.posterior import posterior
from ...inference.predictive import predictive
from ...inference.tuning import EvidenceFit, maximize_evidence
from ..machinery.controls import NewData
from ..machinery.explorer import Explorer
from ..machinery.panels import Panel
from .common import GRID, alpha_slider, assumed_beta_slider, size_slider

_SINE = data.offset_sine()
_BASIS = GaussianBasis(np.linspace(-1, 1, 9), 0.25)
_ALPHA_RANGE, _BETA_RANGE = (1e-3, 1e3), (0.1, 1e4)
_DROPS = (1, 3, 10, 30)
_NO_SUMMIT = {
    "no_signal": "There is no summit: the evidence rises until α is infinite.",
    "exact_fit": "There is no summit: the evidence rises until β is infinite.",
    "undetermined": "With so few points there is no single summit.",
    "unfinished": "The top is too flat to find a summit.",
}


def _observe(n: int, seed: int = 0) -> tuple[Array, Array]:
    observed = data.generate(_SINE.truth, n, beta=_SINE.beta, seed=seed)
    return observed.x, observed.y


@lru_cache(maxsize=128)
def _landscape(n: int, seed: int) -> tuple[EvidenceFit, tuple[Array, ...]]:
    """Return the summit, and each contour below it as rows (α, β) with NaN between its pieces."""
    x, y = _observe(n, seed)
    alphas, betas = np.geomspace(*_ALPHA_RANGE, 70), np.geomspace(*_BETA_RANGE, 70)
    summit = maximize_evidence(_BASIS(x), y)
    heights = log_evidence_grid(_BASIS(x), y, alphas=alphas, betas=betas)
    tracer = contour_generator(np.log(alphas), np.log(betas), heights, line_type="ChunkCombinedNan")
    traced = (tracer.lines(summit.log_evidence - drop)[0][0] for drop in _DROPS)
    lines = (np.empty((0, 2)) if line is None else np.asarray(line) for line in traced)
    return summit, tuple(read_only(np.exp(line)) for line in lines)


def _draw_climb(map_ax: Axes, data_ax: Axes, alpha: float, beta: float, n: int, seed: int) -> str:
    x, y = _observe(n, seed)
    summit, contours = _landscape(n, seed)
    for rank, line in enumerate(contours):
        label = None if rank else "1, 3, 10, 30 below the top"
        look = {"linewidth": 2.2 - 0.45 * rank}
        plots.curve(map_ax, line[:, 0], line[:, 1], "likelihood", label, **look)
    top = (summit.alpha, summit.beta) if summit.converged else (np.nan, np.nan)
    plots.marker(map_ax, top, "likelihood", "summit", marker="^", markersize=10)
    plots.marker(map_ax, (alpha, beta), "estimate", "you", clip_on=False)
    forecast = predictive(_BASIS(GRID), posterior(_BASIS(x), y, alpha=alpha, beta=beta), beta=beta)
    plots.band(data_ax, GRID, *forecast.interval(), "predictive", "95% band")
    plots.curve(data_ax, GRID, forecast.mean, "posterior", "mean")
    plots.points(data_ax, x, y)
    parts = evidence_parts(_BASIS(x), y, alpha=alpha, beta=beta)
    height = parts.fit + parts.occam
    if summit.converged:
        verdict = (
            f"That is {summit.log_evidence - height:z.1f} below the summit, which is at "
            f"α = {summit.alpha:.2g}, β = {summit.beta:.3g}."
        )
    else:
        verdict = _NO_SUMMIT[summit.status]
    return (
        f"Data fit {parts.fit:z.1f} plus log Occam factor {parts.occam:z.1f} gives "
        f"{height:z.1f}. {verdict} The data's true β is {_SINE.beta:g}."
    )


def climb_evidence() -> Explorer:
    """Climb the evidence over α and β by hand, beside the fit that each choice gives."""
    return Explorer(
        _draw_climb,
        panels=[
            Panel("Log evidence", r"$\alpha$", r"$\beta$", _ALPHA_RANGE, _BETA_RANGE, "log", "log"),
            Panel("Your prediction", "$x$", "$y$", (-1, 1), (-1.5, 3), width=1.2),
        ],
        controls={
            "alpha": alpha_slider(100, *_ALPHA_RANGE),
            "beta": assumed_beta_slider(10, *_BETA_RANGE),
            "n": size_slider(20),
            "seed": NewData(),
        },
        alt="Contours of the log evidence over α and β, with the summit and the chosen point "
        "marked, beside the predictive band that the chosen point gives.",
    )


_WIDE_ALPHAS = read_only(np.geomspace(1e-4, 1e5, 90))
_ZERO_EIGENVALUE = 1e-12


def _draw_gamma(
    eigen_ax: Axes, gamma_ax: Axes, weight_ax: Axes, alpha: float, n: int, beta: float
) -> str:
    x, y = _observe(n)
    Phi, index = _BASIS(x), np.arange(10)
    eigenvalues = np.linalg.eigvalsh(beta * Phi.T @ Phi)[::-1].clip(_ZERO_EIGENVALUE)
    above = eigenvalues > alpha
    for chosen, label, face in [(above, "data decides", None), (~above, "prior decides", "white")]:
        look = {"markerfacecolor": face, "markeredgecolor": plots.COLORS["likelihood"]}
        plots.points(
            eigen_ax,
            index[chosen] + 1,
            eigenvalues[chosen],
            "likelihood",
            label,
            markeredgewidth=1.5,
            **look,
        )
    plots.curve(eigen_ax, [0, 11], [alpha, alpha], "prior", "your α")
    gammas = (eigenvalues / (_WIDE_ALPHAS[:, None] + eigenvalues)).sum(axis=1)
    gamma = np.sum(eigenvalues / (alpha + eigenvalues))
    plots.curve(gamma_ax, _WIDE_ALPHAS, gammas, "neutral")
    plots.marker(gamma_ax, (alpha, gamma), "prior")
    mean = posterior(Phi, y, alpha=alpha, beta=beta).mean
    weight_ax.vlines(index, 0, mean, color=plots.COLORS["posterior"], linewidth=9)
    notes = [
        f"γ = {gamma:.1f}. Eigenvalues above α: {above.sum()}. "
        f"Non-zero weights: {np.count_nonzero(mean)} of 10."
    ]
    if hidden := np.sum(eigenvalues < _WIDE_ALPHAS[0]):
        notes.append(f"Eigenvalues too small to show: {hidden}.")
    if np.abs(mean).max() > 4:
        notes.append("Some bars run off the panel.")
    return " ".join(notes)


def effective_parameters() -> Explorer:
    """The eigenvalues against α, the γ that they add up to, and the weights themselves."""
    span = (_WIDE_ALPHAS[0], _WIDE_ALPHAS[-1])
    return Explorer(
        _draw_gamma,
        panels=[
            Panel("Directions", "direction $i$", r"$\lambda_i$", (0.3, 10.7), span, yscale="log"),
            Panel("Effective number", r"$\alpha$", r"$\gamma$", span, (-0.3, 10.3), xscale="log"),
            Panel(
                "Weights",
                "index $j$",
                "posterior mean",
                (-0.7, 9.7),
                (-4, 4),
                backdrop=lambda ax: ax.axhline(0, color=plots.COLORS["neutral"], linewidth=0.8),
            ),
        ],
        controls={
            "alpha": alpha_slider(1, 1e-3, 1e4),
            "n": size_slider(20),
            "beta": assumed_beta_slider(_SINE.beta, 1, 200),
        },
        alt="Ten eigenvalues with a line at α, the curve of γ falling as α rises, and a bar for "
        "each weight's posterior mean.",
    )
