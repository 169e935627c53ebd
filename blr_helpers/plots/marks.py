"""The marks that figures are made of. A role picks the colour; extra keywords go to matplotlib."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import Collection, LineCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from numpy.typing import ArrayLike

from ..inference.checks import hidden_as_nan, keep_masks
from ..inference.distributions import Gaussian
from ..inference.labels import match_rows
from .style import color, faintest

_MOST_POINTS = 3000  # more than this only blackens the panel
_PLOT_OPTIONS = {"data", "scalex", "scaley"}  # what only plot understands
_FILL_OPTIONS = {"where", "step", "interpolate", "data"}  # what only fill_between understands


def _is_fixed(ax: Axes) -> bool:
    return not (ax.get_autoscalex_on() or ax.get_autoscaley_on())


def _hurried(ax: Axes, *columns: Any) -> tuple[Any, ...]:
    """Return the columns as arrays if they are plain numbers, on axes whose limits are fixed.

    An explorer's marks are. They can skip matplotlib's search for units and limits, which is most
    of a mark's cost. For any others, return ().
    """
    if not _is_fixed(ax):
        return ()
    for column in columns:
        is_plain = type(column) in (np.ndarray, list, tuple) or isinstance(column, int | float)
        if not is_plain or keep_masks(column) is not column:
            return ()
    arrays = [np.asarray(column) for column in columns]
    if any(array.dtype.kind not in "fi" or array.ndim > 1 for array in arrays):
        return ()
    if {array.shape for array in arrays} - {()} != {arrays[0].shape}:
        return ()
    return tuple(np.broadcast_arrays(*arrays))


def _line(ax: Axes, x: Any, y: Any, look: dict[str, Any], style: dict[str, Any]) -> None:
    look = look | normalize_kwargs(style, Line2D)
    if _hurried(ax, x, y) and np.shape(x) == np.shape(y) and not _PLOT_OPTIONS & set(look):
        ax.add_artist(Line2D(x, y, **look))
    else:
        ax.plot(keep_masks(x), keep_masks(y), **look)


def points(
    ax: Axes,
    x: ArrayLike,
    y: ArrayLike,
    role: str = "data",
    label: str | None = "data",
    **style: Any,
) -> None:
    """Draw observations as dots, smaller when they are many (chapter 0).

    Parameters
    ----------
    ax : Axes
        Where to draw.
    x, y : array, shape (N,)
        The points. Of more than 3,000, a fixed random 3,000 are drawn.
    role : str
        A key of `COLORS`, which picks the colour.
    label : str, optional
        Its entry in the legend.
    **style
        Passed to matplotlib's `plot`.

    Examples
    --------
    >>> with blr.plots.figure("Three rising points.") as ax:
    ...     blr.plots.points(ax, [1, 2, 3], [2, 3, 5])
    """
    match_rows(x=x, y=y)
    x = np.ravel(keep_masks(x))
    y = np.ravel(keep_masks(y))
    if len(x) != len(y):
        raise ValueError(f"x has {len(x)} values but y has {len(y)}; they must match")
    if len(x) > _MOST_POINTS:
        label = label and f"{label} ({_MOST_POINTS:,} of {len(x):,} shown)"
        kept = np.random.default_rng(0).choice(len(x), _MOST_POINTS, replace=False)
        x = x[kept]
        y = y[kept]
    size = np.interp(len(x), [20, 200, 1000], [7, 4.5, 3])
    dots = {"marker": "o", "markersize": size, "markeredgewidth": size / 10}
    look = {"color": color(role), "markeredgecolor": "white", "linestyle": "none", "zorder": 4}
    _line(ax, x, y, {**dots, **look, "label": label}, style)


def curve(
    ax: Axes, x: ArrayLike, y: ArrayLike, role: str, label: str | None = None, **style: Any
) -> None:
    """Draw one line. The truth is always dashed (chapter 1).

    Parameters
    ----------
    ax : Axes
        Where to draw.
    x, y : array, shape (N,)
        The points to join.
    role : str
        A key of `COLORS`, which picks the colour.
    label : str, optional
        Its entry in the legend.
    **style
        Passed to matplotlib's `plot`.

    Examples
    --------
    >>> with blr.plots.figure("A rising line.") as ax:
    ...     blr.plots.curve(ax, [0, 1], [2, 5], "truth", "the truth")
    """
    match_rows(x=x, y=y)
    dashes = "--" if role == "truth" else "-"
    _line(ax, x, y, {"color": color(role), "linestyle": dashes, "zorder": 3, "label": label}, style)


def curves(
    ax: Axes, x: ArrayLike, ys: ArrayLike, role: str, label: str | None = None, **style: Any
) -> None:
    """Draw many thin lines (chapter 2).

    Parameters
    ----------
    ax : Axes
        Where to draw.
    x : array, shape (N,)
        The inputs that they share.
    ys : array, shape (N, count)
        A column for each line, as `Phi @ draws.T` has.
    role : str
        A key of `COLORS`, which picks the colour.
    label : str, optional
        Its entry in the legend.
    **style
        Passed to matplotlib's `LineCollection`.

    Examples
    --------
    >>> draws = blr.Gaussian([0, 0], np.eye(2)).sample(20, rng=0)
    >>> with blr.plots.figure("Twenty lines in all directions.") as ax:
    ...     blr.plots.curves(ax, [-1, 1], blr.Polynomial(1)([-1, 1]) @ draws.T, "prior")
    """
    match_rows(x=x, ys=ys)
    x = hidden_as_nan(x)
    ys = np.asarray(hidden_as_nan(ys))
    if ys.size and (ys.ndim != 2 or len(ys) != np.size(x)):
        raise ValueError(f"ys needs {np.size(x)} rows and a column for each line, not {ys.shape}")
    lines = [np.column_stack([x, y]) for y in ys.T]
    look = {"color": color(role), "linewidth": 0.9, "alpha": faintest(role), "zorder": 2}
    style = normalize_kwargs(style, LineCollection)
    collection = LineCollection(lines, label=label, **{**look, **style})
    ax.add_collection(collection, autolim=not _is_fixed(ax))
    ax.autoscale_view()


def band(
    ax: Axes,
    x: ArrayLike,
    low: ArrayLike,
    high: ArrayLike,
    role: str,
    label: str | None = None,
    **style: Any,
) -> None:
    """Shade between two curves, with a thin edge where the pale shade ends (chapter 5).

    Parameters
    ----------
    ax : Axes
        Where to draw.
    x, low, high : array, shape (N,)
        The inputs, and the band's edges there.
    role : str
        A key of `COLORS`, which picks the colour.
    label : str, optional
        Its entry in the legend.
    **style
        Passed to matplotlib's `fill_between`.

    Examples
    --------
    >>> with blr.plots.figure("A band that widens.") as ax:
    ...     blr.plots.band(ax, [0, 1], [-1, -2], [1, 2], "predictive", "95%")
    """
    match_rows(x=x, low=low, high=high)
    style = normalize_kwargs(style, Collection)
    ink = style.pop("color", color(role))
    look: dict[str, Any] = {
        "facecolor": to_rgba(style.pop("facecolor", ink), style.pop("alpha", 0.22)),
        "edgecolor": ink,
        "linewidth": 0.8,
        "zorder": 1,
    }
    look |= style
    edges = _hurried(ax, x, low, high)
    if edges and np.isfinite(edges).all() and not _FILL_OPTIONS & set(look):
        x, low, high = edges
        there_and_back = np.vstack([np.column_stack([x, low]), np.column_stack([x, high])[::-1]])
        look.setdefault("joinstyle", "round")
        ax.add_artist(Polygon(there_and_back, label=label, **look))
    else:
        ax.fill_between(*map(keep_masks, (x, low, high)), label=label, **look)


def marker(ax: Axes, point: ArrayLike, role: str, label: str | None = None, **style: Any) -> None:
    """Mark one point: a cross for the truth, a diamond for anything else (chapter 2).

    Parameters
    ----------
    ax : Axes
        Where to draw.
    point : array, shape (2,)
        Its x and y.
    role : str
        A key of `COLORS`, which picks the colour.
    label : str, optional
        Its entry in the legend.
    **style
        Passed to matplotlib's `plot`.

    Examples
    --------
    >>> with blr.plots.figure("A cross at (2, −3).") as ax:
    ...     blr.plots.marker(ax, [2, -3], "truth", "true weights")
    """
    cross = {"marker": "+", "markersize": 16, "markeredgewidth": 2}
    diamond = {"marker": "D", "markersize": 8, "markeredgecolor": "white"}
    shape = cross if role == "truth" else diamond
    look = {"color": color(role), "linestyle": "none", "zorder": 5, "label": label}
    x, y = np.reshape(keep_masks(point), (2, 1))
    _line(ax, x, y, {**shape, **look}, style)


def ellipses(
    ax: Axes, gaussian: Gaussian, role: str, label: str | None = None, *, fill: bool = True
) -> None:
    """Outline the regions that hold 50% and 95% of a Gaussian (chapter 2).

    Parameters
    ----------
    ax : Axes
        Where to draw.
    gaussian : Gaussian
        A belief about two weights.
    role : str
        A key of `COLORS`, which picks the colour.
    label : str, optional
        Its entry in the legend.
    fill : bool
        Whether to shade the regions.

    Examples
    --------
    >>> with blr.plots.figure("Two tilted ellipses.") as ax:
    ...     blr.plots.ellipses(ax, blr.Gaussian([0, 0], [[2, 1], [1, 2]]), "posterior")
    """
    if len(gaussian.mean) != 2:
        raise ValueError(f"ellipses need a Gaussian over 2 weights, not {len(gaussian.mean)}")
    angles = np.linspace(0, 2 * np.pi, 80)
    outline = np.column_stack([np.cos(angles), np.sin(angles)]) @ gaussian.cov_root.T
    look: dict[str, Any] = {"edgecolor": color(role), "facecolor": to_rgba(color(role), 0.18)}
    for mass, name in ((0.95, label), (0.5, None)):
        # In two dimensions, the probability within r standard deviations is 1 − exp(−r²/2).
        corners = gaussian.mean + np.sqrt(-2 * np.log1p(-mass)) * outline
        # add_patch would walk the outline in Python to find its extent, which is slow.
        ax.add_artist(Polygon(corners, linewidth=1.5, fill=fill, label=name, **look))
        if not _is_fixed(ax):
            ax.update_datalim(corners)
    ax.autoscale_view()
