"""Pictures of a sampler's chains. Each draws on the axes that `figure` gives."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..inference.chains import Chains
from ..inference.checks import Array, as_count
from .style import color, faintest

_CHAIN_ROLES = ("posterior", "estimate", "likelihood", "prior", "predictive", "neutral")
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
    """Draw one parameter against time, a line for each chain. Warm-up, if shown, is shaded."""
    j, name = _locate(chains, parameter)
    paths = chains.draws[:, :, j]
    if warmup and chains.warmup is not None and chains.warmup.size:
        paths = np.hstack([chains.warmup[:, :, j], paths])
        ax.axvspan(0, chains.warmup.shape[1], color="#E6E6E6", linewidth=0, label="warm-up")
    for k, path in enumerate(paths):
        label = f"chain {k + 1}" if len(paths) <= len(_CHAIN_ROLES) else None
        look: dict[str, Any] = {"color": color(_CHAIN_ROLES[k % len(_CHAIN_ROLES)]), "label": label}
        look["linewidth"] = 0.9
        ax.plot(path, **(look | style))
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
    """Draw the correlation between draws against their distance apart, averaged over chains."""
    j, name = _locate(chains, parameter)
    correlations = _autocorrelation(chains.draws[:, :, j], as_count("max_lag", max_lag, least=1))
    ax.axhline(0, color=color("neutral"), linewidth=0.6)
    look: dict[str, Any] = {"color": color(role), "label": label}
    ax.plot(correlations, **(look | style))
    ax.set(xlabel="lag (steps)", ylabel=f"autocorrelation of {name}")
    ax.margins(x=0)


def pairs(axes: Any, chains: Chains, parameters: Sequence[int | str] | None = None) -> None:
    """Fill a square grid: each parameter's histogram and KDE, and a scatter of each pair below."""
    import seaborn as sns

    wanted = list(chains.as_dict()) if parameters is None else parameters
    chosen, axes = [_locate(chains, parameter) for parameter in wanted], np.atleast_2d(axes)
    if axes.shape != (size := len(chosen), size):
        raise ValueError(f"pairs needs figure(rows={size}, columns={size}), not {axes.shape} axes")
    draws, shade = chains.pooled, color("posterior")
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
