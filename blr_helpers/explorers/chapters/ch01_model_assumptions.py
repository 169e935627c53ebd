"""Explorers for chapter 01, the model and its assumptions."""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from scipy.linalg import lstsq, null_space

from ... import data, plots
from ...inference.bases import GaussianBasis, Polynomial, SigmoidBasis
from ...inference.checks import Array, read_only
from ...inference.least_squares import gradient_descent, least_squares
from ..machinery.controls import Choice, LogSlider, NewData, Slider, Steps
from ..machinery.explorer import Explorer
from ..machinery.panels import Panel
from .common import GRID, alpha_slider, observe, sine, size_slider
from .drawing import note

_MOST_WEIGHTS = 12
_FAMILIES = ("polynomial", "Gaussian", "sigmoid")
_FIT_REACH = 2.5
_ERROR_REACH = 1.2
_PRIOR_REACH = 6
_FRACTIONS = read_only((np.arange(200) + 0.5) / 200)  # even steps from 0 to 1, without the ends

_RAMP = data.generate(lambda x: 2 - 0.5 * x, 10, beta=25, span=(0, 2))
_RAMP_DESIGN = Polynomial(1)(_RAMP.x)
_RAMP_ENDS = np.array([0.0, 2.0])
_RAMP_BEST = least_squares(_RAMP_DESIGN, _RAMP.y).weights
_INTERCEPTS = (-0.7, 3.3)
_SLOPES = (-1.5, 1.7)


def _ramp_error(w: Array) -> Array:
    return 0.5 * ((_RAMP.y - w @ _RAMP_DESIGN.T) ** 2).sum(axis=-1)


def _error_contours(ax: Axes) -> None:
    w0, w1 = np.meshgrid(np.linspace(*_INTERCEPTS, 150), np.linspace(*_SLOPES, 150))
    levels = _ramp_error(_RAMP_BEST) + 0.12 * np.arange(1, 30, 2) ** 2
    errors = _ramp_error(np.stack([w0, w1], axis=-1))
    ax.contour(w0, w1, errors, levels, colors=plots.COLORS["likelihood"], linewidths=0.9)
    plots.marker(ax, _RAMP_BEST, "neutral", "least squares")


def _error_floor(ax: Axes) -> None:
    ax.axhline(float(_ramp_error(_RAMP_BEST)), color=plots.COLORS["neutral"], linestyle=":")


def _draw_descent(
    weight_ax: Axes, data_ax: Axes, error_ax: Axes, step_size: float, steps: int
) -> str:
    descent = gradient_descent(_RAMP_DESIGN, _RAMP.y, step_size=step_size, n_steps=steps)
    w0, w1 = descent.path.T
    dotted: dict[str, Any] = {"marker": "o", "markersize": 3.5, "linewidth": 1.2}
    plots.curve(weight_ax, w0, w1, "estimate", "gradient descent", zorder=6, **dotted)
    plots.curve(data_ax, _RAMP_ENDS, w0[-1] + w1[-1] * _RAMP_ENDS, "estimate")
    plots.curve(error_ax, np.arange(len(w0)), descent.errors, "estimate", **dotted)
    summary = (
        f"At step {steps} the error is {descent.errors[-1]:.3g}; "
        f"the least possible is {_ramp_error(_RAMP_BEST):.3g}."
    )
    if descent.diverged:
        summary += " Each step overshoots by more than the last, so the path soon leaves the axes."
    return summary


def descent_path() -> Explorer:
    """Gradient descent on a line's two weights, against the step size.

    Returns
    -------
    Explorer
        As chapter 1 shows it. The example lists the controls, by the names that `set` takes.

    Examples
    --------
    >>> list(descent_path().values)
    ['step_size', 'steps']
    """
    return Explorer(
        _draw_descent,
        panels=[
            Panel(
                "Contours of the error",
                "intercept $w_0$",
                "slope $w_1$",
                _INTERCEPTS,
                _SLOPES,
                width=1.5,
                backdrop=_error_contours,
            ),
            Panel(
                "The line so far",
                "$x$",
                "$y$",
                (0, 2),
                (-0.3, 3),
                backdrop=lambda ax: plots.points(ax, _RAMP.x, _RAMP.y),
            ),
            Panel(
                "Progress",
                "step",
                "error $E$",
                (0, 60),
                (0.05, 300),
                yscale="log",
                backdrop=_error_floor,
            ),
        ],
        controls={
            "step_size": Slider("step size η", 0.002, 0.12, 0.03, step=0.002),
            "steps": Steps("steps taken", 0, 60, 30),
        },
        stops={"step_size": [0.06, 0.09, 0.12]},
        alt="The path of gradient descent across elliptical error contours, beside the line that "
        "it has reached and the error after each step.",
    )


@cache
def _basis(family: str, m: int) -> Callable[[Array], Array]:
    """Return m functions, the constant included. Local ones share [−1, 1] out evenly."""
    if family == "polynomial" or m == 1:
        return Polynomial(m - 1)
    spacing = 2 / (m - 1)
    centers = -1 + spacing * (np.arange(m - 1) + 0.5)
    if family == "Gaussian":
        return GaussianBasis(centers, 0.8 * spacing)
    return SigmoidBasis(centers, 0.3 * spacing)


@cache
def _design_on_grid(family: str, m: int) -> Array:
    return read_only(_basis(family, m)(GRID))


def _equally_good_fits(phi: Callable[[Array], Array], x: Array, y: Array) -> Array:
    """Return six weight vectors, as columns, that all leave the least possible error."""
    # In these coordinates every direction moves the curve equally far, so the six look unalike.
    to_weights = np.linalg.inv(np.linalg.qr(phi(GRID) / np.sqrt(len(GRID)), mode="r"))
    moves = 0.3 * np.random.default_rng(0).standard_normal((_MOST_WEIGHTS, 6))[: len(to_weights)]
    if not len(y):
        return to_weights @ moves
    # Any move in the null space leaves the curve where it was at every data point.
    design = phi(x) @ to_weights
    unseen = null_space(design)
    return to_weights @ (lstsq(design, y)[0][:, None] + unseen @ (unseen.T @ moves))


class _Fit(NamedTuple):
    """Least-squares weights and their RMS errors: None and NaN where the fit is not unique.

    The errors are on the data, on new data between its outermost inputs, and on new data in the
    rest of [−1, 1]. Pooling the last two would pass off extrapolation as overfitting.
    """

    weights: Array | None
    seen_error: float
    between_error: float
    beyond_error: float


def _between_and_beyond(x: Array) -> Array:
    """Return even points inside the range of x, then as many in the rest of [−1, 1]."""
    span = np.ptp(x)
    between = x.min() + span * _FRACTIONS
    beyond = -1 + (2 - span) * _FRACTIONS
    beyond[beyond > x.min()] += span
    return np.concatenate([between, beyond])


@lru_cache(maxsize=256)
def _fit(family: str, m: int, n: int, beta: float, seed: int) -> _Fit:
    observed = observe(sine, n, beta, seed)
    Phi = _basis(family, m)(observed.x)
    try:
        w = least_squares(Phi, observed.y).weights
    except ValueError:
        return _Fit(None, np.nan, np.nan, np.nan)
    seen = np.mean((observed.y - Phi @ w) ** 2)
    x_new = _between_and_beyond(observed.x)
    misses = _basis(family, m)(x_new) @ w - sine(x_new)
    # A new target misses by the curve's error and by its own noise, independently.
    between, beyond = np.mean(misses.reshape(2, -1) ** 2, axis=1) + 1 / beta
    return _Fit(w, np.sqrt(seen), np.sqrt(between), np.sqrt(beyond))


def _shade_beyond(ax: Axes, x: Array) -> None:
    """Shade the parts of [−1, 1] that lie outside the range of x: all of it, if x is empty."""
    gaps = [(-1, x.min()), (x.max(), 1)] if len(x) else [(-1, 1)]
    top = np.full(2, 2 * _FIT_REACH)
    for gap in gaps:
        plots.band(ax, np.array(gap), -top, top, "neutral", "beyond the inputs", alpha=0.12)


def _draw_fit(
    fit_ax: Axes, error_ax: Axes, m: int, n: int, beta: float, basis: str, seed: int
) -> str:
    # Larger models stay hidden until the slider reaches them, so there is something to predict.
    sizes = range(1, m + 1)
    fits = [_fit(basis, size, n, beta, seed) for size in sizes]
    seen = [fit.seen_error for fit in fits]
    between = [fit.between_error for fit in fits]
    beyond = [fit.beyond_error for fit in fits]
    plots.curve(error_ax, sizes, seen, "data", "on the data", marker="o", markersize=4)
    plots.curve(error_ax, sizes, beyond, "neutral", "new data beyond", marker="^", linestyle=":")
    plots.curve(
        error_ax, sizes, between, "predictive", "new data between", marker="s", markersize=4
    )

    observed = observe(sine, n, beta, seed)
    on_grid = _design_on_grid(basis, m)
    weights = fits[-1].weights
    if weights is None:
        curves = on_grid @ _equally_good_fits(_basis(basis, m), observed.x, observed.y)
        cause = f"M = {m} exceeds N = {n}" if m > n else "Φ has dependent columns"
        caption = f"{cause}, so infinitely many curves fit equally well. Here are six."
    else:
        curves = on_grid @ weights[:, None]
        caption = (
            f"RMS error {seen[-1]:.2f} on the data; on new data, {between[-1]:,.2f} between the "
            f"inputs and {beyond[-1]:,.2f} beyond them. Noise sd {beta**-0.5:.2f}. "
            f"Size of the largest weight: {np.abs(weights).max():,.1f}."
        )
    width = 1.2 if weights is None else 2.4
    plots.curves(fit_ax, GRID[::3], on_grid[::3], "neutral", "basis", linewidth=0.8, alpha=1)
    plots.curves(fit_ax, GRID, curves, "estimate", "least squares", linewidth=width, alpha=1)
    plots.points(fit_ax, observed.x, observed.y)
    _shade_beyond(fit_ax, observed.x)
    if max(between[-1], beyond[-1]) > _ERROR_REACH:
        caption += " An error is above its axes."
    if np.abs(curves).max() > _FIT_REACH:
        caption += " Part of a curve is off the axes."
    return caption


def _weights_slider(start: int) -> Slider:
    return Slider("number of weights M", 1, _MOST_WEIGHTS, start)


def basis_fit() -> Explorer:
    """Least squares on a noisy sine, against the basis, M, N and the noise.

    Returns
    -------
    Explorer
        As chapter 1 shows it. The example lists the controls, by the names that `set` takes.

    Examples
    --------
    >>> list(basis_fit().values)
    ['m', 'n', 'beta', 'basis', 'seed']
    """
    return Explorer(
        _draw_fit,
        panels=[
            Panel(
                "The fit",
                "$x$",
                "$y$",
                (-1, 1),
                (-_FIT_REACH, _FIT_REACH),
                backdrop=lambda ax: plots.curve(ax, GRID, sine(GRID), "truth", "truth"),
            ),
            Panel(
                "Its error",
                "number of weights $M$",
                "RMS error",
                (0.5, _MOST_WEIGHTS + 0.5),
                (-0.03, _ERROR_REACH),
                width=0.65,
            ),
        ],
        controls={
            "m": _weights_slider(4),
            "n": size_slider(12),
            "beta": LogSlider("true noise precision β", 4, 1000, 25),
            "basis": Choice("basis", _FAMILIES),
            "seed": NewData(),
        },
        stops={"m": [9, 10, 12], "n": [100]},
        alt="A least-squares fit to a noisy sine, beside three errors for each number of weights "
        "so far: on the data, on new data between the inputs, and on new data beyond them.",
    )


def _turning_points(heights: Array) -> Array:
    """Return the indices of a curve's peaks and troughs."""
    rises = np.diff(heights)
    return 1 + np.flatnonzero(rises[:-1] * rises[1:] < 0)


def _draw_prior(
    weight_ax: Axes, curve_ax: Axes, magnified_ax: Axes, alpha: float, m: int, basis: str, seed: int
) -> str:
    std = alpha**-0.5
    weights = std * np.random.default_rng(seed).standard_normal((_MOST_WEIGHTS, 8))[:m]
    index = np.arange(m)
    plots.band(weight_ax, [-0.5, m - 0.5], -1.96 * std, 1.96 * std, "prior")
    plots.points(weight_ax, np.repeat(index, 7), weights[:, 1:], "prior", None, markersize=5)
    plots.points(weight_ax, index, weights[:, 0], "data", None, markersize=6)

    Phi = _design_on_grid(basis, m)
    drawn = Phi @ weights
    # The weights are independent, so wᵀφ has variance ‖φ‖²/α.
    spread = std * np.linalg.norm(Phi, axis=1)
    plots.band(curve_ax, GRID, -1.96 * spread, 1.96 * spread, "prior", "middle 95%")
    plots.curves(curve_ax, GRID, drawn[:, 1:], "prior", "prior draws", alpha=1, linewidth=1)
    plots.curve(curve_ax, GRID, drawn[:, 0], "data", "one of the draws")

    # A low curve looks flat whatever its shape, so show that draw at a readable height too.
    magnified = np.sqrt(alpha) * drawn[:, 0]
    turns = _turning_points(magnified)
    plots.curve(magnified_ax, GRID, magnified, "data", "one of the draws")
    plots.points(magnified_ax, GRID[turns], magnified[turns], "estimate", "peaks and troughs")
    note(magnified_ax, f"height × {np.sqrt(alpha):.3g}")

    caption = (
        f"Each weight has a standard deviation of {std:.2f}. The curve's is "
        f"{np.interp(0, GRID, spread):.2f} at x = 0 and {spread[-1]:.2f} at x = 1."
    )
    if max(np.abs(drawn).max(), np.abs(weights).max(), np.abs(magnified).max()) > _PRIOR_REACH:
        caption += " Some draws leave the axes."
    return caption


def prior_curves() -> Explorer:
    """Weights drawn from the prior, and the curves that they describe.

    Returns
    -------
    Explorer
        As chapter 1 shows it. The example lists the controls, by the names that `set` takes.

    Examples
    --------
    >>> list(prior_curves().values)
    ['alpha', 'm', 'basis', 'seed']
    """
    reach = (-_PRIOR_REACH, _PRIOR_REACH)
    return Explorer(
        _draw_prior,
        panels=[
            Panel(
                "Prior weights", "index $j$", "$w_j$", (-0.6, _MOST_WEIGHTS - 0.4), reach, width=0.7
            ),
            Panel("The curves they make", "$x$", "$y$", (-1, 1), reach),
            Panel("One draw, rescaled", "$x$", r"$\sqrt{\alpha}\,y$", (-1, 1), reach),
        ],
        controls={
            "alpha": alpha_slider(1, low=0.1, high=100),
            "m": _weights_slider(10),
            "basis": Choice("basis", ("Gaussian", "polynomial", "sigmoid")),
            "seed": NewData("New draws"),
        },
        stops={"alpha": [100]},
        alt="Eight sets of weights drawn from the prior, and the eight curves that they make. One "
        "curve is shown again, multiplied by √α, with its peaks and troughs marked.",
    )
