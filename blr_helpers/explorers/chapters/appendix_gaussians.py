"""Explorers for appendix A, Gaussians in several dimensions."""

import numpy as np
from matplotlib.axes import Axes

from ... import plots
from ...inference.checks import read_only
from ..machinery.controls import Slider
from ..machinery.explorer import Explorer
from ..machinery.panels import Panel
from .common import CIRCLE, RADIUS_95, bell, correlated
from .drawing import note, polygon, stems, zero_line

_PLANE = (-3.7, 3.7)
_HEIGHTS = read_only(np.linspace(*_PLANE, 150))


def _one_scale(ax: Axes) -> None:
    ax.set_aspect("equal")


_WEIGHT_SPACE = Panel("The ellipse", "$w_0$", "$w_1$", _PLANE, _PLANE, backdrop=_one_scale)


def _draw_covariance(
    plane_ax: Axes, bar_ax: Axes, covariance: float, variance_0: float, variance_1: float
) -> str:
    cov = np.array([[variance_0, covariance], [covariance, variance_1]])
    eigenvalues, directions = np.linalg.eigh(cov)
    short, long = eigenvalues.round(10)  # so that a flat ellipse has a variance of exactly zero

    half_axes = RADIUS_95 * directions * np.sqrt([max(short, 0), long])
    short_axis = np.outer(half_axes[:, 0], [-1, 1])
    long_axis = np.outer(half_axes[:, 1], [-1, 1])
    outline = half_axes @ CIRCLE
    if short < 0:
        outline = np.zeros((2, 1))  # a mark with no size keeps the legend as it was
        note(plane_ax, "no such Gaussian")
    polygon(plane_ax, outline[0], outline[1], "posterior", "95% ellipse")
    plots.curve(plane_ax, long_axis[0], long_axis[1], "data", "long axis")
    plots.curve(plane_ax, short_axis[0], short_axis[1], "estimate", "short axis")

    across = RADIUS_95 * np.sqrt(variance_0) * np.array([-1, 1, 1, -1, -1])
    up = RADIUS_95 * np.sqrt(variance_1) * np.array([-1, -1, 1, 1, -1])
    plots.curve(plane_ax, across, up, "neutral", "±2.45 sd", linestyle=":", linewidth=1.5)

    stems(bar_ax, [0], 0, long, "data", linewidth=30)
    stems(bar_ax, [1], 0, short, "estimate", linewidth=30)

    rho = covariance / np.sqrt(variance_0 * variance_1)
    caption = f"Correlation {rho:z.2f}. Variances along the axes {long:.2f} and {short:z.2f}."
    if short < 0:
        return f"{caption} A variance cannot be negative."
    return f"{caption} The area is {np.sqrt(abs(short) * long):.0%} of the opening circle's."


def _name_bars(ax: Axes) -> None:
    ax.set_xticks([0, 1], ["long", "short"])
    zero_line(ax)


def covariance_ellipse() -> Explorer:
    """The three entries of a 2 × 2 covariance matrix, against its ellipse.

    Appendix A uses it to show what a covariance does, and which matrices cannot be one.

    Returns
    -------
    Explorer
        With the controls `covariance`, `variance_0` and `variance_1`.

    Examples
    --------
    >>> covariance_ellipse().set(covariance=0.8).values["covariance"]
    0.8
    """
    return Explorer(
        _draw_covariance,
        panels=[
            _WEIGHT_SPACE,
            Panel(
                "Variance along each axis",
                "axis of the ellipse",
                "variance",
                (-0.7, 1.7),
                (-1, 3.4),
                width=0.8,
                backdrop=_name_bars,
            ),
        ],
        controls={
            "covariance": Slider("covariance S₀₁", -1.2, 1.2, 0, 0.05),
            "variance_0": Slider("variance S₀₀", 0.25, 2, 1, 0.25),
            "variance_1": Slider("variance S₁₁", 0.25, 2, 1, 0.25),
        },
        stops={"covariance": [0.8, 1]},
        alt="The 95% ellipse of a Gaussian over two weights, with its two axes and the box that "
        "it touches, beside bars for the variance along each axis.",
    )


def _draw_slice(plane_ax: Axes, bell_ax: Axes, known: float, rho: float) -> str:
    # Both variances are 1, so w₁ | w₀ ~ N(ρ w₀, 1 − ρ²).
    centre = rho * known
    std = np.sqrt(1 - rho**2)

    plots.ellipses(plane_ax, correlated(rho), "posterior")
    # With equal variances the long axis is a diagonal. A circle has none.
    diagonal = np.array(_PLANE if rho else [])
    plots.curve(plane_ax, diagonal, np.sign(rho) * diagonal, "data", "long axis", linewidth=1)
    plots.curve(plane_ax, np.full(2, known), np.array(_PLANE), "estimate", linestyle=":")
    plots.curve(plane_ax, np.array([0.0, known]), np.array([0, centre]), "estimate")
    plots.marker(plane_ax, (known, centre), "estimate", "slice's mean")

    plots.curve(bell_ax, bell(_HEIGHTS), _HEIGHTS, "posterior", "shadow (marginal)")
    conditional = bell(_HEIGHTS, centre, std)
    plots.curve(bell_ax, conditional, _HEIGHTS, "estimate", "slice (conditional)", linestyle=":")
    return (
        f"Given w₀ = {known:z.1f}, w₁ is {centre:z.2f} ± {std:.2f} (mean ± sd). "
        "With w₀ unknown, it is 0 ± 1."
    )


def slice_and_shadow() -> Explorer:
    """One weight's conditional distribution beside its marginal, as the slice moves.

    Appendix A uses it to show that a slice's mean moves and its width does not.

    Returns
    -------
    Explorer
        With the controls `known`, the value of the other weight, and `rho`, their correlation.

    Examples
    --------
    >>> slice_and_shadow().frame(known=2)[1]
    'Given w₀ = 2.0, w₁ is 1.60 ± 0.60 (mean ± sd). With w₀ unknown, it is 0 ± 1.'
    """
    return Explorer(
        _draw_slice,
        panels=[_WEIGHT_SPACE, Panel("$w_1$ alone", "density", "$w_1$", (0, 1.35), _PLANE)],
        controls={
            "known": Slider("known value of w₀", -2.4, 2.4, 0, 0.1),
            "rho": Slider("correlation ρ", -0.95, 0.95, 0.8, 0.05),
        },
        stops={"known": [2], "rho": [0]},
        alt="A tilted ellipse cut by an upright slice, beside the density of the second weight "
        "along that slice and its wider marginal density.",
    )
