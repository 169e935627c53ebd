"""Pictures of a sampler's chains. Each draws on the axes that `figure` gives."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.lines import Line2D

from ..inference.chains import Chains
from ..inference.checks import Array, as_count
from .style import GROUP_ROLES, color, faintest

_MOST_DOTS = 1500  # in each panel of a pair plot


def _locate(chains: Chains, parameter: int | str) -> tuple[int, str]:
    names = list(chains.as_dict())
    if parameter in names:
        return names.index(str(parameter)), str(parameter)
    if isinstance(parameter, int | np.integer) and -len(names) <= parameter < len(names):
        return int(parameter), names[parameter]
    raise ValueError(f"parameter must be one of {names} or its position, not {parameter!r}")


def trace(
    ax: Axes, chains: Chains, parameter: int | str = 0, *, warmup: bool = False, **style: Any
) -> None:
    """Draw one parameter against time, with a line for each chain (chapter 3).

    Parameters
    ----------
    ax : Axes
        Where to draw.
    chains : Chains
        A sampler's result.
    parameter : int or str
        Its position, or its name.
    warmup : bool
        Whether to show the warm-up too, shaded.
    **style
        Passed to matplotlib's `plot`.

    Examples
    --------
    >>> chains = blr.gibbs([[1, 1], [1, 2]], [2, 3], alpha=1, beta=1, n_draws=200, rng=0)
    >>> with blr.plots.figure("Four traces in one level band.") as ax:
    ...     blr.plots.trace(ax, chains, "w1")
    """
    j, name = _locate(chains, parameter)
    paths = chains.draws[:, :, j]
    if warmup and chains.warmup is not None and chains.warmup.size:
        paths = np.hstack([chains.warmup[:, :, j], paths])
        ax.axvspan(0, chains.warmup.shape[1], color="#E6E6E6", linewidth=0, label="warm-up")
    for k, path in enumerate(paths):
        role = GROUP_ROLES[k % len(GROUP_ROLES)]
        label = f"chain {k + 1}" if len(paths) <= len(GROUP_ROLES) else None
        look: dict[str, Any] = {"color": color(role), "label": label, "linewidth": 0.9}
        ax.plot(path, **(look | normalize_kwargs(style, Line2D)))
    ax.set(xlabel="step", ylabel=name)
    ax.margins(x=0)


def _autocorrelation(paths: Array, max_lag: int) -> Array:
    from arviz_stats.base import array_stats

    # A chain that never moved is perfectly correlated with its past, though the formula gives 0/0.
    each = [array_stats.autocorr(path) if np.ptp(path) else np.ones(len(path)) for path in paths]
    return np.mean(each, axis=0)[: max_lag + 1]


def autocorrelation(
    ax: Axes,
    chains: Chains,
    parameter: int | str = 0,
    role: str = "posterior",
    label: str | None = None,
    *,
    max_lag: int = 50,
    **style: Any,
) -> None:
    """Draw the correlation between draws against their lag, averaged over chains (chapter 3).

    Parameters
    ----------
    ax : Axes
        Where to draw.
    chains : Chains
        A sampler's result.
    parameter : int or str
        Its position, or its name.
    role : str
        A key of `COLORS`, which picks the colour.
    label : str, optional
        Its entry in the legend.
    max_lag : int
        The greatest distance between draws, in steps.
    **style
        Passed to matplotlib's `plot`.

    Examples
    --------
    >>> chains = blr.gibbs([[1, 1], [1, 2]], [2, 3], alpha=1, beta=1, n_draws=200, rng=0)
    >>> with blr.plots.figure("The correlation falls to zero at once.") as ax:
    ...     blr.plots.autocorrelation(ax, chains, "w1")
    """
    j, name = _locate(chains, parameter)
    correlations = _autocorrelation(chains.draws[:, :, j], as_count("max_lag", max_lag, least=1))
    ax.axhline(0, color=color("neutral"), linewidth=0.6)
    look: dict[str, Any] = {"color": color(role), "label": label}
    ax.plot(correlations, **(look | normalize_kwargs(style, Line2D)))
    ax.set(xlabel="lag (steps)", ylabel=f"autocorrelation of {name}")
    ax.margins(x=0)


def pairs(axes: Any, chains: Chains, parameters: Sequence[int | str] | None = None) -> None:
    """Draw each parameter's histogram and KDE, and below them a scatter of each pair (chapter 4).

    Parameters
    ----------
    axes : array of Axes, shape (K, K)
        Where to draw.
    chains : Chains
        A sampler's result.
    parameters : sequence of K positions or names, optional
        Which to show; all of them by default.

    Examples
    --------
    >>> chains = blr.gibbs([[1, 1], [1, 2]], [2, 3], alpha=1, beta=1, n_draws=200, rng=0)
    >>> with blr.plots.figure("Two weights that trade off.", rows=2, columns=2) as axes:
    ...     blr.plots.pairs(axes, chains)
    """
    import seaborn as sns

    wanted = list(chains.as_dict()) if parameters is None else parameters
    chosen = [_locate(chains, parameter) for parameter in wanted]
    axes = np.atleast_2d(axes)
    size = len(chosen)
    if axes.shape != (size, size):
        raise ValueError(f"pairs needs figure(rows={size}, columns={size}), not {axes.shape} axes")
    draws = chains.pooled
    shade = color("posterior")
    dots = draws[:: 1 + len(draws) // _MOST_DOTS]
    for (row, (i, y_name)), (column, (j, x_name)) in product(enumerate(chosen), repeat=2):
        ax = axes[row, column]
        if column > row:
            ax.set_axis_off()
            continue
        if column == row:
            look = {"color": shade, "alpha": 0.3, "linewidth": 0, "element": "step"}
            sns.histplot(x=draws[:, j], bins=30, stat="density", kde=True, ax=ax, **look)
            ax.set(yticks=[], ylabel="density")
        else:
            look = {"color": shade, "alpha": faintest("posterior"), "linewidth": 0, "s": 4}
            sns.scatterplot(x=dots[:, j], y=dots[:, i], ax=ax, **look)
            ax.sharex(axes[column, column])
            ax.set(ylabel=y_name)
        ax.set(xlabel=x_name if row == size - 1 else "")
        ax.tick_params(labelbottom=row == size - 1)
