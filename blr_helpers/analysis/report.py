"""The figures of an analysis. Each function draws on given axes, whatever the table holds."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.ticker import MaxNLocator

from ..data import check_name
from ..inference.checks import Array
from ..plots.marks import band, curve, curves, points
from ..plots.style import GROUP_ROLES, color, faintest
from .checking import replicate
from .columns import kind_of, levels_of
from .encoding import Encoding
from .fitted import Fit, sampled
from .prior_checking import PriorCheck

__all__ = ["effect", "prior_check", "replicates", "residuals", "scatter", "weights"]

_MOST_WEIGHTS = 15
_MOST_TICKS = 12
_PRIOR_CURVES = 40
_GROUP_MARKERS = "os^Dv<"
MOST_GROUPS = len(GROUP_ROLES)


def _plain(name: Any, most: int = 34) -> str:
    """Return a name that matplotlib will not take for mathematics, cut short if it is long."""
    text = " ".join(str(name).split())
    if len(text) > most:
        text = f"{text[: most // 2]}…{text[1 - most // 2 :]}"
    return text.replace("$", r"\$")


def _positions(ax: Axes, column: pd.Series, levels: list[Any]) -> Any:
    """Set up the horizontal axis for a predictor, and return where its values go."""
    ax.set_xlabel(_plain(column.name))
    if kind_of(column) == "date":
        locator = AutoDateLocator(minticks=2, maxticks=5)
        ax.xaxis.set_major_locator(locator)
        ax.xaxis.set_major_formatter(ConciseDateFormatter(locator))
        return (column if column.dt.tz is None else column.dt.tz_convert(None)).to_numpy()
    if kind_of(column) == "number":
        ax.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        return column.to_numpy(dtype=float)
    ticks = range(0, len(levels), 1 + (len(levels) - 1) // _MOST_TICKS)
    crowded = sum(len(str(level)) + 2 for level in levels) > 22
    slant: dict[str, Any] = {"rotation": 40, "ha": "right", "size": 9} if crowded else {}
    ax.set_xticks(ticks, [_plain(levels[k], 12) for k in ticks], **slant)
    ax.set_xlim(-0.6, len(levels) - 0.4)
    jitter = np.random.default_rng(0).uniform(-0.2, 0.2, len(column))
    return pd.Index(levels).get_indexer(column) + jitter


def _label(name: str, shown: int, total: int) -> str:
    return name if shown == total else f"{name} ({shown:,} of {total:,} shown)"


def scatter(axes: Any, rows: pd.DataFrame, target: Any) -> None:
    """Plot the target against each of the other columns (chapter 10).

    Parameters
    ----------
    axes : Axes, or an array of them
        Where to draw. As many columns are shown as there are axes.
    rows : DataFrame
        Complete rows, as from `select`.
    target : column name
        The vertical axis.

    Examples
    --------
    >>> from blr_helpers.analysis import report
    >>> with blr.plots.figure("Stack loss rises with air flow.", columns=3) as axes:
    ...     report.scatter(axes, blr.data.stack_loss(), "stack_loss")
    """
    check_name(target, list(rows))
    axes = np.atleast_2d(axes)
    names = [name for name in rows if name != target]
    for ax, name in zip(axes.flat, names, strict=False):
        levels = levels_of(rows[name])
        x = _positions(ax, rows[name], levels)
        points(ax, x, rows[target].to_numpy(dtype=float), alpha=0.6)
    for ax in axes.flat[len(names) :]:
        ax.set_visible(False)
    for ax in axes[:, 0]:
        ax.set_ylabel(_plain(target, 20))


class _Sweep(NamedTuple):
    """Values that run along a predictor, and their places on the horizontal axis."""

    values: Any
    places: Any


def _sweep(column: pd.Series, levels: list[Any]) -> _Sweep:
    if levels:
        # Each label gets a short flat piece, and NaN breaks the line between them.
        present = levels_of(column.astype("category"))
        places = pd.Index(levels).get_indexer(present)[:, None] + [-0.35, 0.35, np.nan]
        return _Sweep([level for level in present for _ in range(3)], places.ravel())
    if kind_of(column) == "date":
        dates = pd.date_range(column.min(), column.max(), 400)
        return _Sweep(dates, dates)
    numbers = np.linspace(column.min(), column.max(), 200)
    return _Sweep(numbers, numbers)


def _with_labels(rows: pd.DataFrame, encoding: Encoding) -> pd.DataFrame:
    """Mark as categories the columns of numbers that C() treats as labels."""
    for factor in encoding.formula.factors:
        if factor.function == "C" and factor.arguments[0].is_column:
            rows = rows.astype({factor.columns[0]: "category"})
    return rows


def _typical(rows: pd.DataFrame) -> dict[Any, Any]:
    """Return each column's commonest label, or its median."""
    return {
        name: column.mode().iloc[0] if kind_of(column) == "category" else column.median()
        for name, column in rows.items()
    }


def _chosen(predictor: Any, predictors: Sequence[Any]) -> Any:
    if predictor is None:
        return predictors[0]
    check_name(predictor, list(predictors))
    return predictor


def _fitted(fit: Fit, rows: pd.DataFrame) -> Array:
    """Return the posterior mean at some rows, on the scale that is modelled."""
    return fit.target_centre + fit.target_scale * (fit.design(rows) @ fit.posterior.mean)


def _residuals(fit: Fit, rows: pd.DataFrame) -> Array:
    return fit.transform.forward(rows[fit.target].to_numpy(dtype=float)) - _fitted(fit, rows)


def effect(ax: Axes, fit: Fit, predictor: Any = None, *, by: Any = None) -> None:
    """Draw the fit along one predictor, with the rest held typical (chapters 10 and 11).

    Each point is moved by what the model credits to its other predictors. The vertical axis is in
    the target's own units, so for log(y) the line is the median of y.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    fit : a result of `regress` or `analyse`
        The model.
    predictor : column name, optional
        The horizontal axis; by default the first predictor.
    by : column name, optional
        Another predictor, with up to six labels. Each gets a line, which shows an interaction.

    Examples
    --------
    >>> from blr_helpers.analysis import report
    >>> fit = blr.regress("body_mass_g ~ bill_depth_mm * species", blr.data.penguins().dropna())
    >>> with blr.plots.figure("A rising line for each species.") as ax:
    ...     report.effect(ax, fit, "bill_depth_mm", by="species")
    """
    if not fit.predictors:
        ax.text(0.5, 0.5, "no predictors", ha="center", transform=ax.transAxes)
        return
    predictor = _chosen(predictor, fit.predictors)
    whole = _with_labels(fit.rows, fit.encoding)
    rows = sampled(whole)
    typical = _typical(rows[list(fit.predictors)])
    levels = levels_of(whole[predictor])
    x = _positions(ax, rows[predictor], levels)
    held = rows.copy()
    for name in set(typical) - {predictor, by}:
        held[name] = typical[name]
    adjusted = fit.transform.backward(_fitted(fit, held) + _residuals(fit, rows))
    ax.set_ylabel(_plain(fit.target, 26))
    centre = "median" if fit.transform.bends else "mean"

    def draw_line(column: pd.Series, fixed: dict[Any, Any], role: str) -> None:
        sweep = _sweep(column, levels)
        new = pd.DataFrame(fixed | {predictor: sweep.values})
        line = fit.predict(new)
        belief = fit.posterior.predictive(fit.design(new))
        low, high = (
            fit.transform.backward(fit.target_centre + fit.target_scale * edge)
            for edge in belief.function_interval()
        )
        if by is None:
            band(ax, sweep.places, line.low, line.high, "predictive", "95% for a new row")
            band(ax, sweep.places, low, high, role, f"95% for the {centre}", alpha=0.45)
        else:
            band(ax, sweep.places, low, high, role)
        curve(ax, sweep.places, line.predicted, role)

    if by is None:
        points(ax, x, adjusted, label=_label("data", len(rows), len(whole)), alpha=0.55, zorder=2)
        draw_line(whole[predictor], typical, "posterior")
        return
    groups = _groups(whole, by, [name for name in fit.predictors if name != predictor])
    for group, role, marker in zip(groups, GROUP_ROLES, _GROUP_MARKERS, strict=False):
        inside = (rows[by] == group).to_numpy()
        label = _plain(f"{by}: {group}")
        look: dict[str, Any] = {"marker": marker, "alpha": faintest(role), "zorder": 2}
        points(ax, x[inside], adjusted[inside], role, label, **look)
        draw_line(whole[predictor][whole[by] == group], typical | {by: group}, role)


def _groups(rows: pd.DataFrame, by: Any, others: list[Any]) -> list[Any]:
    if by not in others:
        raise ValueError(f"by must be another of the model's predictors, {others}, not {by!r}")
    groups = levels_of(rows[by].astype("category"))
    if len(groups) > MOST_GROUPS:
        raise ValueError(
            f"by can show up to {MOST_GROUPS} groups, but {by!r} has {len(groups):,} values"
        )
    return groups


def weights(ax: Axes, fit: Fit) -> None:
    """Draw the 95% intervals of the standardised slopes, or of the 15 largest (chapter 10).

    Parameters
    ----------
    ax : Axes
        Where to draw.
    fit : a result of `regress` or `analyse`
        The model.

    Examples
    --------
    >>> from blr_helpers.analysis import report
    >>> fit = blr.regress("log(food) ~ log(income)", blr.data.engel())
    >>> with blr.plots.figure("One interval, far above zero.") as ax:
    ...     report.weights(ax, fit)
    """
    mean = fit.posterior.mean
    low, high = fit.posterior.interval()
    slopes = np.arange(fit.encoding.formula.has_intercept, len(mean))
    kept = slopes[np.argsort(-np.abs(mean[slopes]), kind="stable")[:_MOST_WEIGHTS][::-1]]
    places = np.arange(len(kept))
    ax.axvline(0, color=color("neutral"), linewidth=1)
    ax.hlines(places, low[kept], high[kept], color=color("posterior"), linewidth=3, alpha=0.7)
    points(ax, mean[kept], places, "posterior", None, marker="s")
    names = [_tick_label(fit.encoding.labels[j]) for j in kept]
    ax.set_yticks(places, names, size=11 if len(kept) < 11 else 9)
    some = f" ({len(kept)} largest)" if len(kept) < len(slopes) else ""
    ax.set(xlabel=f"standardised weight{some}", ylim=(-0.6, max(len(kept), 1) - 0.4))


def _tick_label(label: str) -> str:
    """Shorten an interaction such as "(soil: sand vs clay):water" to "sand × water"."""
    # A standardised weight has no units, so a date needs only its name.
    label = re.sub(r" \((days|years) since [\d-]+\)", "", label)
    factors = re.split(r"(?<=\)):|:(?=\()", label)
    if len(factors) > 1:
        short = [re.sub(r"^\(.+?: (.+?)( vs .+)?\)$", r"\1", factor) for factor in factors]
        label = " × ".join(short)
    return _plain(label, 28)


def residuals(ax: Axes, fit: Fit, predictor: Any = None) -> None:
    """Draw each row's residual (chapter 10).

    Parameters
    ----------
    ax : Axes
        Where to draw.
    fit : a result of `regress` or `analyse`
        The model. For a target such as log(y), residuals and predictions are those of log(y).
    predictor : column name, optional
        The horizontal axis; by default the prediction.

    Examples
    --------
    >>> from blr_helpers.analysis import report
    >>> fit = blr.regress("log(food) ~ log(income)", blr.data.engel())
    >>> with blr.plots.figure("Residuals scattered about zero.") as ax:
    ...     report.residuals(ax, fit)
    """
    rows = fit.sample_rows()
    if predictor is None:
        x = _fitted(fit, rows)
        ax.set_xlabel(f"predicted {_plain(fit.encoding.formula.target.label, 24)}")
    else:
        column = _with_labels(rows, fit.encoding)[_chosen(predictor, fit.predictors)]
        x = _positions(ax, column, levels_of(column))
    ax.axhline(0, color=color("neutral"), linewidth=1)
    points(ax, x, _residuals(fit, rows), label=_label("data", len(rows), len(fit.rows)), alpha=0.55)
    ax.set_ylabel("residual")


def prior_check(ax: Axes, checked: PriorCheck, predictor: Any = None) -> None:
    """Draw 40 lines that a stated prior believes in, over the range that is plausible.

    No target is shown, because the check comes before the data. Chapter 10 teaches it.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    checked : PriorCheck
        A result of `analysis.check_prior`.
    predictor : column name, optional
        The horizontal axis; by default the first predictor. The rest are held typical.

    Examples
    --------
    >>> from blr_helpers.analysis import report
    >>> children = pd.DataFrame({"age": [2, 4, 6, 8, 10], "cm": None})
    >>> stated = {"priors": {"age": blr.Normal(mean=6, sd=2)}, "plausible": (60, 170)}
    >>> with blr.plots.figure("Rising lines, within the plausible range.") as ax:
    ...     report.prior_check(ax, blr.analysis.check_prior("cm ~ age", children, **stated))
    """
    rows = _with_labels(checked.rows, checked.encoding)
    if rows.columns.empty:
        places = np.arange(2)
        new = pd.DataFrame(index=places)
        ax.set_xticks([])
    else:
        predictor = _chosen(predictor, list(rows))
        levels = levels_of(rows[predictor])
        _positions(ax, rows[predictor], levels)
        values, places = _sweep(rows[predictor], levels)
        new = pd.DataFrame(_typical(rows) | {predictor: values})
    low, high = checked.plausible
    ax.axhspan(low, high, color=color("neutral"), alpha=0.2, linewidth=0, label="plausible")
    lines = checked.curves(new)[:_PRIOR_CURVES]
    for k, line in enumerate(lines):
        curve(ax, places, line, "prior", None if k else "prior lines", linewidth=0.8)
    # Wide enough to show lines leaving the range, but never so wide that the range vanishes.
    bottom = max(min(lines.min(), low), low - 2 * (high - low))
    top = min(max(lines.max(), high), high + 2 * (high - low))
    margin = 0.08 * (top - bottom)
    ax.set(ylabel=_plain(checked.target, 26), ylim=(bottom - margin, top + margin))


def replicates(ax: Axes, fit: Fit, *, prior: bool = False) -> None:
    """Draw the target's cumulative distribution over those of 40 invented data sets (chapter 10).

    Parameters
    ----------
    ax : Axes
        Where to draw.
    fit : a result of `regress` or `analyse`
        The model.
    prior : bool
        Whether the prior invents them, in place of the posterior.

    Examples
    --------
    >>> from blr_helpers.analysis import report
    >>> fit = blr.regress("log(food) ~ log(income)", blr.data.engel())
    >>> with blr.plots.figure("The data's curve runs among the replicates.") as ax:
    ...     report.replicates(ax, fit)
    """
    y = fit.sample_rows()[fit.target].to_numpy(dtype=float)
    shares = np.linspace(0, 1, min(len(y), 300))
    role = "prior" if prior else "posterior"
    invented = np.quantile(replicate(fit, 40, prior=prior, rng=0), shares, axis=1)
    for k, values in enumerate(invented.T):
        curves(ax, values, shares[:, None], role, None if k else f"{role} replicates")
    label = _label("data", len(y), len(fit.rows))
    curve(ax, np.quantile(y, shares), shares, "data", label, linewidth=2.5)
    reach = (0.9 if prior else 0.35) * np.ptp(y) or fit.target_scale
    ax.set(xlim=(y.min() - reach, y.max() + reach), ylim=(0, 1))
    ax.set(xlabel=_plain(fit.target), ylabel="share of rows below")
