"""Explorers for chapter 05, the predictive distribution."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from scipy.special import ndtr

from ... import plots
from ...inference.bases import GaussianBasis, Polynomial
from ...inference.checks import Array
from ...inference.posterior import posterior
from ...inference.predictive import Predictive, equivalent_kernel, predictive
from ..machinery.controls import Choice, NewData, Slider
from ..machinery.explorer import Explorer
from ..machinery.panels import Panel
from .common import ENDS, GRID, alpha_slider, assumed_beta_slider, observe, sine, size_slider
from .drawing import crowd, note, stems, zero_line

_TRUE_BETA = 25
_BAND_REACH = 2.4
_VARIANCES = (1e-4, 30)
_INNER_OPACITY = 0.35  # to stand out from the outer band
_SHARES = (-0.17, 0.33)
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
    observed = observe(sine, n, _TRUE_BETA, seed)
    phi = _BASES[basis]
    belief = posterior(phi(observed.x), observed.y, alpha=alpha, beta=beta)
    prediction = predictive(phi(GRID), belief, beta=beta)
    plots.band(band_ax, GRID, *prediction.interval(), "predictive", "new observation")
    low, high = prediction.function_interval()
    plots.band(band_ax, GRID, low, high, "posterior", "function", alpha=_INNER_OPACITY)
    plots.curve(band_ax, GRID, sine(GRID), "truth", "truth", linewidth=1.4)
    crowd(band_ax, observed.x, observed.y, label=None)

    weights = prediction.weight_variance
    noise = prediction.noise_variance
    plots.curve(variance_ax, GRID, weights + noise, "predictive", "total", linewidth=3)
    floor = _VARIANCES[0] / 2
    plots.band(variance_ax, GRID, floor, weights, "posterior", "weights", alpha=_INNER_OPACITY)
    plots.curve(variance_ax, ENDS, [noise, noise], "data", "noise", linestyle=":")
    caption = (
        f"On average, weights cause {np.mean(weights / (weights + noise)):.0%} of the variance. "
        f"The outer band catches {_true_coverage(prediction):.0%} of new data, "
        f"whose true β is {_TRUE_BETA}."
    )
    variance_hidden = weights.min() < _VARIANCES[0] or (weights + noise).max() > _VARIANCES[1]
    band_hidden = np.abs(prediction.interval()).max() > _BAND_REACH
    if variance_hidden or band_hidden:
        caption += " Not everything fits on the axes."
    return caption


def predictive_bands() -> Explorer:
    """The bands for the function and for a new observation, beside the variance's two parts.

    Returns
    -------
    Explorer
        As chapter 5 shows it. The example lists the controls, by the names that `set` takes.

    Examples
    --------
    >>> list(predictive_bands().values)
    ['n', 'alpha', 'beta', 'basis', 'seed']
    """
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
        stops={"n": [200], "alpha": [1000], "beta": [1000]},
        alt="The 95% bands for the function and for a new observation around a noisy sine, "
        "beside the predictive variance split into the weights' part and the noise's.",
    )


def _draw_kernel(
    fit_ax: Axes, kernel_ax: Axes, x_new: float, n: int, alpha: float, basis: str, seed: int
) -> str:
    observed = observe(sine, n, _TRUE_BETA, seed)
    phi = _BASES[basis]
    Phi = phi(observed.x)
    on_grid = phi(GRID)
    belief = posterior(Phi, observed.y, alpha=alpha, beta=_TRUE_BETA)
    at_new = phi(np.array([x_new]))
    shares = equivalent_kernel(at_new, Phi, belief, beta=_TRUE_BETA)[0]
    prediction = shares @ observed.y

    # The basis is squeezed into a strip under the data, to be compared with the kernel's shape.
    strip = np.interp(on_grid[::3, 1:], [on_grid.min(), 1], [-2.55, -1.75])
    plots.curves(fit_ax, GRID[::3], strip, "neutral", "basis, shrunk", linewidth=0.8, alpha=1)
    plots.curve(fit_ax, GRID, on_grid @ belief.mean, "posterior", "predictive mean")
    plots.points(fit_ax, observed.x, observed.y, markersize=5)
    plots.marker(fit_ax, (x_new, prediction), "estimate", "weighted sum of targets", markersize=10)

    stems(kernel_ax, observed.x, 0, shares, "estimate", linewidth=1.5)
    plots.points(kernel_ax, observed.x, shares, "estimate", None)
    note(kernel_ax, f"total {shares.sum():z.2f}", side="left" if x_new >= 0 else "right")
    for ax in (fit_ax, kernel_ax):
        plots.curve(ax, [x_new, x_new], ax.get_ylim(), "data", linestyle=":", linewidth=1.2)
    if not n:
        return "With no targets to count, the prediction is the prior's mean, zero."
    caption = (
        f"The kernel values add up to {shares.sum():z.2f}. Multiplied by the targets, they "
        f"give the prediction {prediction:z.2f}."
    )
    if shares.min() < _SHARES[0] or shares.max() > _SHARES[1]:
        caption += " Some values are off the axes."
    return caption


def kernel_at_x() -> Explorer:
    """How much each target counts towards the prediction at a movable input.

    Returns
    -------
    Explorer
        As chapter 5 shows it. The example lists the controls, by the names that `set` takes.

    Examples
    --------
    >>> list(kernel_at_x().values)
    ['x_new', 'n', 'alpha', 'basis', 'seed']
    """
    return Explorer(
        _draw_kernel,
        panels=[
            Panel("The prediction", "$x$", "$y$", (-1.03, 1.03), (-2.6, 1.8)),
            Panel(
                "How much each target counts",
                "$x_n$",
                r"$k(x_\ast, x_n)$",
                (-1.03, 1.03),
                _SHARES,
                backdrop=zero_line,
            ),
        ],
        controls={
            "x_new": Slider("new input x∗", -1, 1, 0, step=0.02),
            "n": size_slider(40),
            "alpha": alpha_slider(1),
            "basis": Choice("basis", list(_BASES)),
            "seed": NewData(),
        },
        stops={"x_new": [0.5, 1], "alpha": [1000]},
        alt="The predictive mean through a noisy sine, above its basis functions, with one input "
        "marked. A stem for each data point shows how much it counts towards that prediction.",
    )
