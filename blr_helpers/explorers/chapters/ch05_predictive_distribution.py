"""Explorers for chapter 05, the predictive distribution."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from scipy.special import ndtr

from ... import data, plots
from ...inference.bases import GaussianBasis, Polynomial
from ...inference.checks import Array
from ...inference.posterior import posterior
from ...inference.predictive import Predictive, equivalent_kernel, predictive
from ..machinery.controls import Choice, NewData, Slider
from ..machinery.explorer import Explorer
from ..machinery.panels import Panel
from .common import GRID, alpha_slider, assumed_beta_slider, sine, size_slider

_TRUE_BETA = 25
_BAND_REACH, _VARIANCES, _SHARES = 3, (1e-4, 30), (-0.2, 0.45)
_BASES: dict[str, Callable[[Array], Array]] = {
    "constant + 9 Gaussians": GaussianBasis(np.linspace(-1, 1, 9), 0.2),
    "polynomial of degree 9": Polynomial(9),
    "straight line": Polynomial(1),
}


def _true_coverage(prediction: Predictive) -> float:
    """Return the chance that a new observation, made anywhere on GRID, lands in the 95% band."""
    low, high = ((edge - sine(GRID)) * np.sqrt(_TRUE_BETA) for edge in prediction.interval())
    return float(np.mean(ndtr(high) - ndtr(low)))


def _draw_bands(
    band_ax: Axes, variance_ax: Axes, n: int, alpha: float, beta: float, basis: str, seed: int
) -> str:
    observed, phi = data.generate(sine, n, beta=_TRUE_BETA, seed=seed), _BASES[basis]
    belief = posterior(phi(observed.x), observed.y, alpha=alpha, beta=beta)
    prediction = predictive(phi(GRID), belief, beta=beta)
    plots.band(band_ax, GRID, *prediction.interval(), "predictive", "new observation")
    plots.band(band_ax, GRID, *prediction.function_interval(), "posterior", "function", alpha=0.4)
    plots.curve(band_ax, GRID, sine(GRID), "truth", "truth")
    # Small dots, so that a crowd of them does not hide the inner band.
    size = np.interp(n, [10, 100], [7, 2.5])
    plots.points(band_ax, observed.x, observed.y, label=None, markersize=size, markeredgewidth=0)
    weights, noise = prediction.weight_variance, prediction.noise_variance
    plots.curve(variance_ax, GRID, weights + noise, "predictive", "total", linewidth=4)
    plots.curve(variance_ax, GRID, weights, "posterior", "weights", linewidth=1.5)
    plots.curve(variance_ax, [-1, 1], [noise, noise], "data", "noise", linestyle=":")
    caption = (
        f"On average, weights cause {np.mean(weights / (weights + noise)):.0%} of the variance. "
        f"The outer band catches {_true_coverage(prediction):.0%} of new data, "
        f"whose true β is {_TRUE_BETA}."
    )
    hidden = weights.min() < _VARIANCES[0] or (weights + noise).max() > _VARIANCES[1]
    hidden = hidden or np.abs(prediction.interval()).max() > _BAND_REACH
    return caption + " Not everything fits on the axes." * bool(hidden)


def predictive_bands() -> Explorer:
    """The bands for the function and for a new observation, beside the variance's two parts."""
    reach = (-_BAND_REACH, _BAND_REACH)
    return Explorer(
        _draw_bands,
        panels=[
            Panel("95% bands", "$x$", "$y$", (-1, 1), reach),
            Panel(
                "Where the variance comes from",
                "$x$",
                "variance",
                (-1, 1),
                _VARIANCES,
                yscale="log",
                width=0.85,
            ),
        ],
        controls={
            "n": size_slider(5, high=200),
            "alpha": alpha_slider(1),
            "beta": assumed_beta_slider(_TRUE_BETA, low=1),
            "basis": Choice("basis", list(_BASES)),
            "seed": NewData(),
        },
        alt="The 95% bands for the function and for a new observation around a noisy sine, "
        "beside the predictive variance split into the weights' part and the noise's.",
    )


def _draw_kernel(
    fit_ax: Axes, kernel_ax: Axes, x_new: float, n: int, alpha: float, basis: str, seed: int
) -> str:
    observed, phi = data.generate(sine, n, beta=_TRUE_BETA, seed=seed), _BASES[basis]
    x, y, Phi = observed.x, observed.y, phi(observed.x)
    belief = posterior(Phi, y, alpha=alpha, beta=_TRUE_BETA)
    shares = equivalent_kernel(phi(np.array([x_new])), Phi, belief, beta=_TRUE_BETA)[0]
    plots.curve(fit_ax, GRID, phi(GRID) @ belief.mean, "posterior", "predictive mean")
    plots.points(fit_ax, x, y, markersize=5)
    plots.marker(fit_ax, (x_new, shares @ y), "estimate", "weighted sum of targets", markersize=10)
    kernel_ax.vlines(x, 0, shares, color=plots.COLORS["estimate"], linewidth=1.5)
    plots.points(kernel_ax, x, shares, "estimate", None)
    for ax in (fit_ax, kernel_ax):
        plots.curve(ax, [x_new, x_new], ax.get_ylim(), "data", linestyle=":", linewidth=1.2)
    if not n:
        return "With no targets to count, the prediction is the prior's mean, zero."
    caption = (
        f"The kernel values add up to {shares.sum():z.2f}. Multiplied by the targets, they "
        f"give the prediction {shares @ y:z.2f}."
    )
    hidden = np.any((shares < _SHARES[0]) | (shares > _SHARES[1]))
    return caption + " Some values are off the axes." * bool(hidden)


def kernel_at_x() -> Explorer:
    """How much each target counts towards the prediction at a movable input."""
    return Explorer(
        _draw_kernel,
        panels=[
            Panel("The prediction", "$x$", "$y$", (-1.03, 1.03), (-2, 2)),
            Panel(
                "How much each target counts",
                "$x_n$",
                r"$k(x_\ast, x_n)$",
                (-1.03, 1.03),
                _SHARES,
                backdrop=lambda ax: ax.axhline(0, color=plots.COLORS["neutral"], linewidth=0.8),
            ),
        ],
        controls={
            "x_new": Slider("new input x∗", -1, 1, 0, step=0.02),
            "n": size_slider(40),
            "alpha": alpha_slider(1),
            "basis": Choice("basis", list(_BASES)),
            "seed": NewData(),
        },
        alt="The predictive mean through a noisy sine with one input marked, beside a stem for "
        "each data point that shows how much it counts towards that prediction.",
    )
