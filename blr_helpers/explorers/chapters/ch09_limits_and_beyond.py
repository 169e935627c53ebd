"""Explorers for chapter 09, the model's limits and what lies beyond them."""

from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes
from scipy.special import softmax

from ... import data, plots
from ...inference.bases import GaussianBasis, Polynomial
from ...inference.checks import Array, read_only
from ...inference.posterior import posterior
from ...inference.predictive import predictive
from ..machinery.controls import Choice, Handle, LogSlider, Slider
from ..machinery.explorer import Explorer
from ..machinery.panels import Panel, Point
from .common import line, sine

_ALPHA, _BETA = 1.0, 25.0
_ENDS = np.array([-1.0, 1.0])
_ON_LINE = data.generate(line, 12, beta=_BETA)
_RESIDUALS = np.linspace(-4, 4, 240)
# Wide enough for any outlier in the panel, and finer than the posterior's narrowest width.
_AXIS = np.linspace(-1.6, 1.6, 101)
_LINES = np.stack(np.meshgrid(_AXIS, _AXIS), axis=-1).reshape(-1, 2)


def _student_penalty(residuals: Array, nu: float) -> Array:
    return (nu + 1) / 2 * np.log1p(_BETA * residuals**2 / nu)


@lru_cache(maxsize=1)
def _log_posterior_without_outlier(nu: float) -> Array:
    residuals = _ON_LINE.y - _LINES @ Polynomial(1)(_ON_LINE.x).T
    log_prior = -_ALPHA / 2 * (_LINES**2).sum(axis=1)
    return read_only(log_prior - _student_penalty(residuals, nu).sum(axis=1))


def _student_mean(nu: float, outlier: Point) -> Array:
    """Return the posterior mean of intercept and slope under Student-t noise, from a grid."""
    penalty = _student_penalty(outlier[1] - _LINES @ [1, outlier[0]], nu)
    return softmax(_log_posterior_without_outlier(nu) - penalty) @ _LINES


def _draw_clean_data(ax: Axes) -> None:
    plots.curve(ax, _ENDS, line(_ENDS), "truth", "truth")
    plots.points(ax, _ON_LINE.x, _ON_LINE.y)


def _draw_outlier(data_ax: Axes, penalty_ax: Axes, nu: float, outlier: Point) -> str:
    x, y = np.append(_ON_LINE.x, outlier[0]), np.append(_ON_LINE.y, outlier[1])
    gaussian = posterior(Polynomial(1)(x), y, alpha=_ALPHA, beta=_BETA).mean
    student = _student_mean(nu, outlier)
    plots.curve(data_ax, _ENDS, Polynomial(1)(_ENDS) @ gaussian, "estimate", "Gaussian noise")
    plots.curve(data_ax, _ENDS, Polynomial(1)(_ENDS) @ student, "posterior", "Student-t noise")
    plots.marker(data_ax, outlier, "likelihood", "your point", markersize=12)
    plots.curve(penalty_ax, _RESIDUALS, _student_penalty(_RESIDUALS, nu), "posterior")
    residual = outlier[1] - student @ [1, outlier[0]]
    penalty = _student_penalty(residual, nu)
    plots.marker(penalty_ax, (residual, penalty), "likelihood", markersize=10)
    return (
        f"Slope: {gaussian[1]:z.2f} with Gaussian noise, {student[1]:z.2f} with Student-t noise. "
        f"The Student-t penalty on your point is {penalty:.1f}"
        f"{', above the top of the panel' if penalty > 30 else ''}."
    )


def drag_outlier() -> Explorer:
    """Drag one point, and see how far it moves the fit under Gaussian and Student-t noise."""
    return Explorer(
        _draw_outlier,
        panels=[
            Panel(
                "Posterior mean lines", "$x$", "$y$", (-1, 1), (-3, 2), backdrop=_draw_clean_data
            ),
            Panel(
                "Penalty",
                "residual $r$",
                "fall in log likelihood",
                (-4, 4),
                (-1.5, 30),
                width=0.6,
                backdrop=lambda ax: plots.curve(
                    ax, _RESIDUALS, _BETA / 2 * _RESIDUALS**2, "estimate"
                ),
            ),
        ],
        controls={
            "nu": LogSlider("degrees of freedom ν", 1, 1000, 4),
            "outlier": Handle("Drag in the left panel to move your point.", 0, (0.8, -2.5)),
        },
        alt="Twelve points on a line and one outlier. The fit with Gaussian noise tilts towards "
        "the outlier and the fit with Student-t noise does not. Beside them, the two penalties.",
    )


_WIDTH = 0.25
_WIDE = np.linspace(-3, 3, 200)
_ON_SINE = data.generate(sine, 10, beta=_BETA)
_REACHES = {"from −4 to 4": 4.0, "from −1 to 1, as the data is": 1.0}


def _limit_kernel(a: Array, b: Array) -> Array:
    return np.exp(-((a[:, None] - b) ** 2) / (4 * _WIDTH**2))


@lru_cache(maxsize=1)
def _process_band() -> Array:
    """Return the lower and upper edges of the Gaussian process's 95% band for the function."""
    x, y = _ON_SINE.x, _ON_SINE.y
    cross = _limit_kernel(_WIDE, x)
    gain = np.linalg.solve(_limit_kernel(x, x) + np.eye(len(x)) / _BETA, cross.T).T
    reach = 1.96 * np.sqrt(1 - (gain * cross).sum(axis=1))
    return read_only([gain @ y - reach, gain @ y + reach])


def _draw_process(ax: Axes) -> None:
    plots.curves(ax, _WIDE, _process_band().T, "estimate", "Gaussian process", alpha=1, linewidth=2)
    plots.points(ax, _ON_SINE.x, _ON_SINE.y)


def _draw_limit_kernel(ax: Axes) -> None:
    plots.curve(ax, _WIDE, _limit_kernel(_WIDE, np.zeros(1)), "estimate")


def _draw_bumps(band_ax: Axes, kernel_ax: Axes, count: int, span: str) -> str:
    centers, spacing = np.linspace(-_REACHES[span], _REACHES[span], count, retstep=True)
    basis, alpha = GaussianBasis(centers, _WIDTH), float(np.sqrt(np.pi) * _WIDTH / spacing)
    # The process has no constant term, so the basis goes without its first column.
    Phi, Phi_wide, at_zero = (basis(x)[:, 1:] for x in (_ON_SINE.x, _WIDE, [0]))
    belief = posterior(Phi, _ON_SINE.y, alpha=alpha, beta=_BETA)
    low, high = predictive(Phi_wide, belief, beta=_BETA).function_interval()
    plots.band(band_ax, _WIDE, low, high, "posterior", "M bumps")
    floor = np.full(count, -3.3)
    plots.points(band_ax, centers, floor, "posterior", "their centres", marker="^", markersize=7)
    kernel = Phi_wide @ at_zero[0] / alpha
    plots.curve(kernel_ax, _WIDE, kernel, "posterior", "their kernel", linestyle=":", lw=3)
    gap = np.abs([low, high] - _process_band()).max()
    return (
        f"{count} bumps of width {_WIDTH}, {spacing:.2f} apart, with α = {alpha:.2f}. "
        f"The edges of the two bands differ by up to {gap:.2f}."
    )


def bumps_to_process() -> Explorer:
    """More and more Gaussian basis functions, beside the Gaussian process that they approach."""
    return Explorer(
        _draw_bumps,
        panels=[
            Panel(
                "95% band for the function",
                "$x$",
                "$y$",
                (-3, 3),
                (-3.5, 3.5),
                backdrop=_draw_process,
            ),
            Panel(
                "Kernel",
                "$x$",
                "$k(0, x)$",
                (-2, 2),
                (-0.05, 2.4),
                width=0.5,
                backdrop=_draw_limit_kernel,
            ),
        ],
        controls={
            "count": Slider("number of bumps M", 9, 50, 11),
            "span": Choice("centres spread", list(_REACHES)),
        },
        alt="The credible band from a few Gaussian bumps swells and pinches, while the Gaussian "
        "process's band is smooth. Beside them, the two kernels.",
    )
