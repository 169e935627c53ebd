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
from .common import ENDS, line, sine
from .drawing import plain_ticks

_ALPHA = 1.0
_BETA = 25.0
_ON_LINE = data.generate(line, 12, beta=_BETA)
_DISTANCES = read_only(np.linspace(0, 3.6, 145))
_PULLS = (0.4, 100)
# Wide enough for any outlier in the panel, and finer than the posterior's narrowest width.
_AXIS = np.linspace(-1.6, 1.6, 101)
_LINES = read_only(np.reshape(np.meshgrid(_AXIS, _AXIS), (2, -1)))  # a column for each line
_LOG_PRIOR = read_only(-_ALPHA / 2 * (_LINES**2).sum(axis=0))
_SQUARES = read_only((_ON_LINE.y[:, None] - Polynomial(1)(_ON_LINE.x) @ _LINES) ** 2)


def _student_penalty(residuals: Array, nu: float) -> Array:
    return (nu + 1) / 2 * np.log1p(_BETA * residuals**2 / nu)


def _student_pull(residuals: Array, nu: float) -> Array:
    """Return the slope of the penalty."""
    return (nu + 1) * _BETA * residuals / (nu + _BETA * residuals**2)


@lru_cache(maxsize=1)
def _log_posterior_without_outlier(nu: float) -> Array:
    # The twelve penalties add up to the logarithm of one product, which saves eleven logarithms.
    product = np.ones_like(_LOG_PRIOR)
    for squares in _SQUARES:
        product *= 1 + _BETA / nu * squares
    return read_only(_LOG_PRIOR - (nu + 1) / 2 * np.log(product))


def _student_mean(nu: float, outlier: Point) -> Array:
    """Return the posterior mean of intercept and slope under Student-t noise, from a grid."""
    x, y = outlier
    intercepts, slopes = _LINES
    penalty = _student_penalty(y - intercepts - slopes * x, nu)
    return _LINES @ softmax(_log_posterior_without_outlier(nu) - penalty)


def _draw_clean_data(ax: Axes) -> None:
    plots.curve(ax, ENDS, line(ENDS), "truth", "truth")
    plots.points(ax, _ON_LINE.x, _ON_LINE.y)


def _draw_gaussian_penalty(ax: Axes) -> None:
    plots.curve(ax, _DISTANCES, _BETA / 2 * _DISTANCES**2, "estimate")


def _draw_gaussian_pull(ax: Axes) -> None:
    plots.curve(ax, _DISTANCES[1:], _BETA * _DISTANCES[1:], "estimate")
    plain_ticks(ax)


def _draw_outlier(data_ax: Axes, penalty_ax: Axes, pull_ax: Axes, nu: float, outlier: Point) -> str:
    x, y = outlier
    Phi = Polynomial(1)(np.append(_ON_LINE.x, x))
    gaussian = posterior(Phi, np.append(_ON_LINE.y, y), alpha=_ALPHA, beta=_BETA).mean
    student = _student_mean(nu, outlier)
    at_ends = Polynomial(1)(ENDS)
    plots.curve(data_ax, ENDS, at_ends @ gaussian, "estimate", "Gaussian noise")
    plots.curve(data_ax, ENDS, at_ends @ student, "posterior", "Student-t noise")
    plots.marker(data_ax, outlier, "likelihood", "your point", markersize=12, clip_on=False)

    distance = np.abs(y - student @ [1, x])
    penalty = _student_penalty(distance, nu)
    plots.curve(penalty_ax, _DISTANCES, _student_penalty(_DISTANCES, nu), "posterior")
    plots.marker(penalty_ax, (distance, penalty), "likelihood", markersize=10)

    pull = _student_pull(distance, nu)
    plots.curve(pull_ax, _DISTANCES[1:], _student_pull(_DISTANCES[1:], nu), "posterior")
    # A logarithmic axis has no zero, so a point that lies on the line rests on the panel's floor.
    plots.marker(pull_ax, (distance, np.maximum(pull, _PULLS[0])), "likelihood", markersize=10)
    return (
        f"Slope: {gaussian[1]:z.2f} with Gaussian noise, {student[1]:z.2f} with Student-t noise, "
        f"under which your point has a penalty of {penalty:.1f} and a pull of {pull:.1f}."
    )


def drag_outlier() -> Explorer:
    """Drag one point, and see how far it moves the fit under Gaussian and Student-t noise.

    Returns
    -------
    Explorer
        As chapter 9 shows it. The example lists the controls, by the names that `set` takes.

    Examples
    --------
    >>> list(drag_outlier().values)
    ['nu', 'outlier']
    """
    distances = (0, _DISTANCES[-1])
    return Explorer(
        _draw_outlier,
        panels=[
            Panel(
                "Posterior mean lines", "$x$", "$y$", (-1, 1), (-3, 2), backdrop=_draw_clean_data
            ),
            Panel(
                "Penalty",
                "residual's size $|r|$",
                "fall in log likelihood",
                distances,
                (-4, 100),
                width=0.5,
                backdrop=_draw_gaussian_penalty,
            ),
            Panel(
                "Pull on the fit",
                "residual's size $|r|$",
                "slope of the penalty",
                distances,
                _PULLS,
                yscale="log",
                width=0.5,
                backdrop=_draw_gaussian_pull,
            ),
        ],
        controls={
            "nu": LogSlider("degrees of freedom ν", 1, 1000, 1000),
            "outlier": Handle("Drag your point around the mean lines.", 0, (0.8, -2.5)),
        },
        stops={"nu": [4, 100]},
        alt="Twelve points on a line and one outlier, fitted with Gaussian and with Student-t "
        "noise. Beside them, each noise's penalty and pull against the size of a residual.",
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
    x = _ON_SINE.x
    cross = _limit_kernel(_WIDE, x)
    gain = np.linalg.solve(_limit_kernel(x, x) + np.eye(len(x)) / _BETA, cross.T).T
    reach = 1.96 * np.sqrt(1 - (gain * cross).sum(axis=1))
    mean = gain @ _ON_SINE.y
    return read_only([mean - reach, mean + reach])


def _draw_process(ax: Axes) -> None:
    plots.curves(ax, _WIDE, _process_band().T, "estimate", "Gaussian process", alpha=1, linewidth=2)
    plots.points(ax, _ON_SINE.x, _ON_SINE.y)


def _draw_limit_kernel(ax: Axes) -> None:
    plots.curve(ax, _WIDE, _limit_kernel(_WIDE, np.zeros(1)), "estimate")


def _draw_bumps(band_ax: Axes, kernel_ax: Axes, count: int, span: str) -> str:
    centers, spacing = np.linspace(-_REACHES[span], _REACHES[span], count, retstep=True)
    basis = GaussianBasis(centers, _WIDTH)
    alpha = float(np.sqrt(np.pi) * _WIDTH / spacing)
    # The process has no constant term, so the basis goes without its first column.
    Phi = basis(_ON_SINE.x)[:, 1:]
    Phi_wide = basis(_WIDE)[:, 1:]
    at_zero = basis([0])[0, 1:]
    belief = posterior(Phi, _ON_SINE.y, alpha=alpha, beta=_BETA)
    low, high = predictive(Phi_wide, belief, beta=_BETA).function_interval()
    plots.band(band_ax, _WIDE, low, high, "posterior", "M bumps")
    floor = np.full(count, -3.3)
    plots.points(band_ax, centers, floor, "posterior", "their centres", marker="^", markersize=7)
    kernel = Phi_wide @ at_zero / alpha
    plots.curve(kernel_ax, _WIDE, kernel, "posterior", "their kernel", linestyle=":", linewidth=3)
    gap = np.abs([low, high] - _process_band()).max()
    return (
        f"{count} bumps of width {_WIDTH}, {spacing:.2f} apart, with α = {alpha:.2f}. "
        f"The edges of the two bands differ by up to {gap:.2f}."
    )


def bumps_to_process() -> Explorer:
    """More and more Gaussian basis functions, beside the Gaussian process that they approach.

    Returns
    -------
    Explorer
        As chapter 9 shows it. The example lists the controls, by the names that `set` takes.

    Examples
    --------
    >>> list(bumps_to_process().values)
    ['count', 'span']
    """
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
