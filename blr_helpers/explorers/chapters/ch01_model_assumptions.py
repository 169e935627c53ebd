"""Explorers for chapter 01, the model and its assumptions."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy.linalg import lstsq, null_space

from ... import data, plots
from ...inference.bases import GaussianBasis, Polynomial, SigmoidBasis
from ...inference.checks import Array, read_only
from ...inference.least_squares import gradient_descent, least_squares
from ..machinery.controls import Choice, NewData, Slider, Steps
from ..machinery.explorer import Explorer
from ..machinery.panels import Panel
from .common import GRID, alpha_slider, sine, size_slider, true_beta_slider

_MOST_WEIGHTS = 12
_FAMILIES = ("polynomial", "Gaussian", "sigmoid")
_FIT_REACH, _ERROR_REACH, _PRIOR_REACH = 2.5, 1.2, 6

_RAMP = data.generate(lambda x: 2 - 0.5 * x, 10, beta=25, span=(0, 2))
_RAMP_DESIGN = Polynomial(1)(_RAMP.x)
_RAMP_ENDS = np.array([0.0, 2.0])
_RAMP_BEST = least_squares(_RAMP_DESIGN, _RAMP.y).weights
_INTERCEPTS, _SLOPES = (-0.7, 3.3), (-1.5, 1.7)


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
    """Gradient descent on a line's two weights, against the step size."""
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
        alt="The path of gradient descent across elliptical error contours, beside the line that "
        "it has reached and the error after each step.",
    )


def _basis(family: str, m: int) -> Callable[[Array], Array]:
    """Return m functions, the constant included. Local ones share [−1, 1] out evenly."""
    if family == "polynomial" or m == 1:
        return Polynomial(m - 1)
    spacing = 2 / (m - 1)
    centers = -1 + spacing * (np.arange(m - 1) + 0.5)
    if family == "Gaussian":
        return GaussianBasis(centers, 0.8 * spacing)
    return SigmoidBasis(centers, 0.3 * spacing)


def _unique_fit(Phi: Array, y: Array) -> Array | None:
    """Return the least-squares weights, or None where the data does not single any out."""
    try:
        return least_squares(Phi, y).weights
    except ValueError:
        return None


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


@lru_cache(maxsize=64)
def _errors_by_size(family: str, n: int, beta: float, seed: int) -> Array:
    """Return the RMS error on the data and on new data, (M, 2). NaN marks no unique fit."""
    observed = data.generate(sine, n, beta=beta, seed=seed)
    errors = np.full((_MOST_WEIGHTS, 2), np.nan)
    for m in range(1, _MOST_WEIGHTS + 1):
        phi = _basis(family, m)
        if (w := _unique_fit(Phi := phi(observed.x), observed.y)) is not None:
            # A new target misses by the curve's error and by its own noise, independently.
            new = np.mean((phi(GRID) @ w - sine(GRID)) ** 2) + 1 / beta
            errors[m - 1] = np.sqrt([np.mean((observed.y - Phi @ w) ** 2), new])
    return read_only(errors)


def _draw_fit(
    fit_ax: Axes, error_ax: Axes, m: int, n: int, beta: float, basis: str, seed: int
) -> str:
    observed, phi = data.generate(sine, n, beta=beta, seed=seed), _basis(basis, m)
    w = _unique_fit(phi(observed.x), observed.y)
    fits = phi(GRID) @ (
        _equally_good_fits(phi, observed.x, observed.y) if w is None else w[:, None]
    )
    plots.curves(fit_ax, GRID, phi(GRID), "neutral", "basis", linewidth=0.8, alpha=0.35)
    width = 1.2 if w is None else 2.2
    plots.curves(fit_ax, GRID, fits, "estimate", "least squares", linewidth=width, alpha=1)
    plots.points(fit_ax, observed.x, observed.y)
    # Larger models stay hidden until the slider reaches them, so there is something to predict.
    errors, sizes = _errors_by_size(basis, n, beta, seed)[:m], np.arange(1, m + 1)
    plots.curve(error_ax, sizes, errors[:, 0], "data", "on the data", marker="o", markersize=4)
    plots.curve(
        error_ax, sizes, errors[:, 1], "predictive", "on new data", marker="s", markersize=4
    )
    if w is None:
        cause = f"M = {m} exceeds N = {n}" if m > n else "Φ has dependent columns"
        caption = f"{cause}, so infinitely many curves fit equally well. Here are six."
    else:
        seen, new = errors[m - 1]
        caption = (
            f"RMS error {seen:.2f} on the data, {new:,.2f} on new data; noise sd {beta**-0.5:.2f}. "
            f"Size of the largest weight: {np.abs(w).max():,.1f}."
        )
        caption += " The error on new data is above its axes." * bool(new > _ERROR_REACH)
    return caption + " Part of a curve is off the axes." * bool(np.abs(fits).max() > _FIT_REACH)


def _weights_slider(start: int) -> Slider:
    return Slider("number of weights M", 1, _MOST_WEIGHTS, start)


def basis_fit() -> Explorer:
    """Least squares on a noisy sine, against the basis, M, N and the noise."""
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
            "beta": true_beta_slider(25, low=4),
            "basis": Choice("basis", _FAMILIES),
            "seed": NewData(),
        },
        alt="A least-squares fit to a noisy sine, beside its error on the data and on new data "
        "for each number of weights so far.",
    )


def _draw_prior(
    weight_ax: Axes, curve_ax: Axes, alpha: float, m: int, basis: str, seed: int
) -> str:
    Phi, std = _basis(basis, m)(GRID), alpha**-0.5
    weights = std * np.random.default_rng(seed).standard_normal((_MOST_WEIGHTS, 8))[:m]
    index, drawn = np.arange(m), Phi @ weights
    plots.band(weight_ax, [-0.5, m - 0.5], -1.96 * std, 1.96 * std, "prior", alpha=0.15)
    plots.points(weight_ax, np.repeat(index, 7), weights[:, 1:], "prior", None, markersize=5)
    plots.points(weight_ax, index, weights[:, 0], "data", None, markersize=6)
    # The weights are independent, so wᵀφ has variance ‖φ‖²/α.
    spread = std * np.linalg.norm(Phi, axis=1)
    plots.band(curve_ax, GRID, -1.96 * spread, 1.96 * spread, "prior", "middle 95%", alpha=0.15)
    plots.curves(curve_ax, GRID, drawn[:, 1:], "prior", "prior draws", alpha=1, linewidth=1.3)
    plots.curve(curve_ax, GRID, drawn[:, 0], "data", "one of the draws")
    caption = (
        f"Each weight has a standard deviation of {std:.2f}. The curve's is "
        f"{np.interp(0, GRID, spread):.2f} at x = 0 and {spread[-1]:.2f} at x = 1."
    )
    beyond = max(np.abs(drawn).max(), np.abs(weights).max()) > _PRIOR_REACH
    return caption + " Some draws leave the axes." * bool(beyond)


def prior_curves() -> Explorer:
    """Weights drawn from the prior, and the curves that they describe."""
    reach = (-_PRIOR_REACH, _PRIOR_REACH)
    return Explorer(
        _draw_prior,
        panels=[
            Panel(
                "Weights from the prior",
                "index $j$",
                "$w_j$",
                (-0.6, _MOST_WEIGHTS - 0.4),
                reach,
                width=0.6,
            ),
            Panel("The curves they make", "$x$", "$y$", (-1, 1), reach),
        ],
        controls={
            "alpha": alpha_slider(1, low=0.1, high=100),
            "m": _weights_slider(10),
            "basis": Choice("basis", ("Gaussian", "polynomial", "sigmoid")),
            "seed": NewData("New draws"),
        },
        alt="Eight sets of weights drawn from the prior, beside the eight curves that they make "
        "and the band that holds 95% of such curves at each x.",
    )
