"""Explorers for chapter 03, Metropolis-Hastings."""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon, Rectangle
from matplotlib.ticker import NullLocator, StrMethodFormatter

from ... import plots
from ...inference.chains import Chains
from ...inference.checks import Array, read_only
from ...inference.distributions import Gaussian
from ...inference.metropolis import metropolis
from ...inference.proposals import GaussianWalk, UniformWalk
from ..machinery.controls import Choice, LogSlider, NewData, Steps
from ..machinery.explorer import Explorer
from ..machinery.panels import Panel

_REACH = 3.2
_W = read_only(np.linspace(-_REACH, _REACH, 321))
_EDGES = read_only(np.linspace(-_REACH, _REACH, 33))
_START, _LAST_STEP, _SHOWN_STEPS = -0.8, 400, 20
_TOP, _PILED_DRAWS = 1.25, 100
_ACCEPTED = {"marker": "o", "markersize": 7}
_REJECTED = {
    "marker": "x",
    "markersize": 7,
    "markeredgewidth": 2,
    "markeredgecolor": plots.COLORS["estimate"],
}


def _two_humps(w: Array) -> Array:
    return w**2 * np.exp(-(w**2) + np.sin(w))


def _shade(ax: Axes, x: Array, heights: Array, role: str, label: str | None) -> None:
    corners = np.column_stack([np.r_[x[0], x, x[-1]], np.r_[0, heights, 0]])
    ax.add_artist(Polygon(corners, facecolor=plots.COLORS[role], alpha=0.4, label=label))


@lru_cache(maxsize=32)
def _walk(size: float, kind: str, seed: int) -> Chains:
    return metropolis(
        lambda w: np.log(_two_humps(w)),
        [[_START]],
        proposal=GaussianWalk(size) if kind == "Gaussian" else UniformWalk(size),
        n_draws=_LAST_STEP,
        n_warmup=0,
        n_chains=1,
        vectorized=True,
        keep_proposals=True,
        rng=seed,
    )


def _draw_histogram(ax: Axes, draws: Array) -> float:
    """Draw the histogram with the latest draw as its top brick, and return its height."""
    # The first draws pile up; after that the pile keeps the target's area.
    width = _EDGES[1] - _EDGES[0]
    brick = np.trapezoid(_two_humps(_W), _W) / (max(len(draws), _PILED_DRAWS) * width)
    heights = np.histogram(draws, _EDGES)[0] * brick
    _shade(ax, _EDGES.repeat(2)[1:-1], heights.repeat(2), "predictive", "draws")
    top = np.histogram(draws[-1:], _EDGES)[0] @ heights
    left = np.floor(draws[-1] / width) * width
    corner, color = (left, top - brick), plots.COLORS["posterior"]
    ax.add_artist(Rectangle(corner, width, brick, color=color, zorder=2.5, label="latest draw"))
    return heights.max()


def _draw_step(
    target_ax: Axes, toss_ax: Axes, path_ax: Axes, step: int, size: float, kind: str, seed: int
) -> str:
    chain = _walk(size, kind, seed)
    assert chain.proposals is not None and chain.accepted is not None
    path, accepted = np.r_[_START, chain.draws[0, :step, 0]], chain.accepted[0, :step]
    offers, log_ratios, tosses = (values[0, :step].ravel() for values in chain.proposals)
    here, offer, ratio, toss = path[-2], offers[-1], np.exp(log_ratios[-1]), tosses[-1]
    in_view, heights = offers.clip(-_REACH, _REACH), _two_humps(np.array([here, offer]))
    role, look = ("posterior", _ACCEPTED) if accepted[-1] else ("estimate", _REJECTED)
    large = look | {"markersize": 11, "zorder": 6, "clip_on": False}

    too_tall = _draw_histogram(target_ax, path[1:]) > _TOP
    offsets = (_W - here) / size
    reach = np.exp(-(offsets**2) / 2) if kind == "Gaussian" else np.abs(offsets) <= 1
    plots.curve(target_ax, _W, 0.13 * reach - 0.23, "prior", "proposals")
    # Down from the current height, along the move, and up to the proposed height.
    route = np.repeat([here, in_view[-1]], 2), [heights[0], -0.05, -0.05, heights[1]]
    dashes = "-" if accepted[-1] else ":"
    plots.curve(target_ax, *route, role, linewidth=1.5, linestyle=dashes)
    plots.marker(target_ax, (here, heights[0]), "data", "current")
    plots.points(target_ax, in_view[-1], heights[1], role, None, **large)

    _shade(toss_ax, np.array([0.15, 0.85]), np.full(2, min(ratio, 1)), "posterior", None)
    plots.points(toss_ax, 0.5, toss, role, None, **large)

    ago, recent = np.arange(-step, 1), slice(-_SHOWN_STEPS - 1, None)
    plots.curve(path_ax, ago[recent], path[recent], "posterior", linewidth=1.2, marker=".")
    for chosen, role, name, look in [
        (accepted, "posterior", "accepted", _ACCEPTED),
        (~accepted, "estimate", "rejected", _REJECTED),
    ]:
        plots.points(path_ax, ago[1:][chosen], in_view[chosen], role, name, **look)

    where = " (off the plot)" if abs(offer) > _REACH else ""
    shown = "> 100" if ratio > 100 else f"= {ratio:.2f}"
    verdict = "< r: accept and move" if accepted[-1] else f"> r: reject, repeat {here:z.2f}"
    return (
        f"From {here:z.2f}, propose {offer:z.2f}{where}. Ratio r = {heights[1]:.3f} / "
        f"{heights[0]:.3f} {shown}. Toss u = {toss:.2f} {verdict}. "
        f"Accepted {accepted.sum()} of {step}." + (" Tall bars are cut off." if too_tall else "")
    )


def _target(ax: Axes) -> None:
    plots.curve(ax, _W, _two_humps(_W), "truth", "target")
    ax.set(yticks=[0, 0.5, 1])


def _toss_frame(ax: Axes) -> None:
    ax.plot([0.15, 0.15, 0.85, 0.85], [0, 1, 1, 0], color=plots.COLORS["neutral"], linewidth=1)
    ax.set(xticks=[], yticks=[0, 0.5, 1])


def metropolis_steps() -> Explorer:
    """One Metropolis chain, a step at a time: proposal, ratio, toss and histogram."""
    return Explorer(
        _draw_step,
        panels=[
            Panel(
                "The proposal",
                "$w$",
                r"height $\tilde{p}(w)$",
                (-_REACH, _REACH),
                (-0.25, _TOP),
                backdrop=_target,
            ),
            Panel(
                "The toss",
                "accept if\n$u < r$",
                "$u$",
                (0, 1),
                (0, 1.04),
                width=0.16,
                backdrop=_toss_frame,
            ),
            Panel(
                "The chain",
                "steps from now",
                "$w$",
                (0.5 - _SHOWN_STEPS, 0.8),
                (-_REACH - 0.2, _REACH + 0.2),
                width=0.7,
            ),
        ],
        controls={
            "step": Steps("steps taken", 1, _LAST_STEP, 46, interval=250),
            "size": LogSlider("step size s", 0.05, 10, 1.5),
            "kind": Choice("proposal", ["Gaussian", "uniform"]),
            "seed": NewData("New chain"),
        },
        alt="A two-humped target with the current and the proposed point, the coin toss that "
        "decides between them, and the chain's recent path with rejected proposals crossed.",
    )


_RIDGE = Gaussian([0, 0], [[1, -0.97], [-0.97, 1]])
_SIZES = read_only(np.logspace(-1, 1, 21))
_SHAPES = {"round": np.eye(2), "like the posterior": _RIDGE.cov_root}
_TRACE_STEPS, _SURVEY_STEPS, _SURVEY_CHAINS = 300, 2500, 40


class _Survey(NamedTuple):
    """For each step size: the start of one chain, and two counts for every 100 steps."""

    paths: Array
    accepted: Array
    effective: Array


@cache
def _survey(shape: str) -> _Survey:
    """Run every step size at once, so that dragging has only to look up the result."""
    from arviz_stats.base import array_stats

    def propose(current: Array, rng: np.random.Generator) -> tuple[Array, float]:
        moves = rng.standard_normal((_SURVEY_CHAINS, 2)) @ _SHAPES[shape].T
        return current + np.multiply.outer(_SIZES, moves).reshape(-1, 2), 0.0

    starts = np.tile(_RIDGE.sample(_SURVEY_CHAINS, rng=0), (len(_SIZES), 1))
    chains = metropolis(
        _RIDGE.logpdf,
        starts,
        proposal=propose,
        n_draws=_SURVEY_STEPS,
        n_warmup=0,
        n_chains=len(starts),
        vectorized=True,
        rng=1,
    )
    draws = chains.draws.reshape(len(_SIZES), _SURVEY_CHAINS, _SURVEY_STEPS, 2)
    accepted = np.reshape(np.asarray(chains.accepted), (len(_SIZES), -1)).mean(axis=1)
    effective = array_stats.ess(draws[..., 0], method="mean", relative=True)
    return _Survey(*map(read_only, (draws[:, 0, :_TRACE_STEPS], 100 * accepted, 100 * effective)))


def _draw_size(weight_ax: Axes, trace_ax: Axes, score_ax: Axes, size: float, shape: str) -> str:
    survey, k = _survey(shape), np.abs(np.log(_SIZES / size)).argmin()
    path, accepted, effective = (values[k] for values in survey)
    plots.curve(
        weight_ax,
        path[:, 0],
        path[:, 1],
        "estimate",
        "chain",
        linewidth=0.8,
        marker=".",
        markersize=3,
    )
    plots.curve(trace_ax, np.arange(len(path)), path[:, 0], "estimate", linewidth=1.2)
    plots.curve(score_ax, _SIZES, survey.accepted, "neutral", "accepted moves", linestyle=":")
    plots.curve(score_ax, _SIZES, survey.effective, "data", "effective draws")
    plots.points(score_ax, _SIZES[[k, k]], [accepted, effective], "estimate", None, markersize=9)
    return (
        f"Of every 100 proposals, {accepted:.2g} are accepted. Those 100 steps are worth about "
        f"{effective:.2g} independent draws; the best step for this shape gives "
        f"{survey.effective.max():.2g}."
    )


def _plain_ticks(ax: Axes) -> None:
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axis.set_minor_locator(NullLocator())


def step_size() -> Explorer:
    """A random walk's step size and shape, against its acceptance rate and its ESS."""
    span = (-3.6, 3.6)
    return Explorer(
        _draw_size,
        panels=[
            Panel(
                f"{_TRACE_STEPS} steps",
                "$w_0$",
                "$w_1$",
                span,
                span,
                backdrop=lambda ax: plots.ellipses(ax, _RIDGE, "posterior", "posterior"),
            ),
            Panel("Their trace", "step", "$w_0$", (0, _TRACE_STEPS), span),
            Panel(
                "In the long run",
                "step size $s$",
                "per 100 steps",
                (0.08, 12.5),
                (0.05, 140),
                xscale="log",
                yscale="log",
                backdrop=_plain_ticks,
            ),
        ],
        controls={
            "size": LogSlider("step size s", 0.1, 10, 0.1, step=0.1),
            "shape": Choice("proposal's shape", list(_SHAPES)),
        },
        alt="A chain's path over a narrow posterior, its trace, and curves showing that acceptance "
        "falls as the step grows while the number of effective draws peaks in the middle.",
    )
