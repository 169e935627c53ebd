"""Explorers for chapter 03, Metropolis-Hastings."""

import math
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from ... import plots
from ...inference.checks import Array, read_only
from ...inference.metropolis import metropolis
from ..machinery.controls import Choice, LogSlider, NewData, Steps
from ..machinery.explorer import Explorer
from ..machinery.panels import Panel
from .common import correlated
from .drawing import histogram, plain_ticks, polygon

_REACH = 3.2
_W = read_only(np.linspace(-_REACH, _REACH, 321))
_EDGES = read_only(np.linspace(-_REACH, _REACH, 33))
_START = -0.8
_LAST_STEP = 400
_SHOWN_STEPS = 20
_TOP = 1.25
_PILED_DRAWS = 100
_ACCEPTED: dict[str, Any] = {"role": "posterior", "marker": "o", "markersize": 7}
_REJECTED: dict[str, Any] = {
    "role": "estimate",
    "marker": "x",
    "markersize": 7,
    "markeredgewidth": 2,
    "markeredgecolor": plots.COLORS["estimate"],
}


def _two_humps(w: float) -> float:
    return w**2 * math.exp(-(w**2) + math.sin(w))


_TARGET = read_only([_two_humps(w) for w in _W])


class _Walk(NamedTuple):
    """A chain's start and draws in `path`, and what happened at each step."""

    path: Array
    offers: Array
    tosses: Array
    accepted: Array


@lru_cache(maxsize=8)
def _luck(kind: str, seed: int) -> tuple[tuple[float, float], ...]:
    """Return each step's move, for a step size of 1, and its toss."""
    rng = np.random.default_rng(seed)
    move = rng.standard_normal if kind == "Gaussian" else lambda: rng.uniform(-1, 1)
    return tuple((move(), rng.random()) for _ in range(_LAST_STEP))


def _walk(n_steps: int, size: float, kind: str, seed: int) -> _Walk:
    """Take the steps that `metropolis` would. For one short chain, plain floats are far quicker."""
    path = [_START]
    offers = []
    tosses = []
    accepted = []
    for move, toss in _luck(kind, seed)[:n_steps]:
        here = path[-1]
        offer = here + size * move
        moves = toss < _two_humps(offer) / _two_humps(here)
        path.append(offer if moves else here)
        offers.append(offer)
        tosses.append(toss)
        accepted.append(moves)
    return _Walk(np.array(path), np.array(offers), np.array(tosses), np.array(accepted))


def _draw_histogram(ax: Axes, draws: Array) -> float:
    """Draw the histogram with the latest draw as its top brick, and return its height."""
    # The first draws pile up; after that the pile keeps the target's area.
    width = _EDGES[1] - _EDGES[0]
    brick = np.trapezoid(_TARGET, _W) / (max(len(draws), _PILED_DRAWS) * width)
    heights = np.histogram(draws, _EDGES)[0] * brick
    histogram(ax, _EDGES, heights, "predictive", "draws")
    top = np.histogram(draws[-1:], _EDGES)[0] @ heights
    corner = (np.floor(draws[-1] / width) * width, top - brick)
    color = plots.COLORS["posterior"]
    ax.add_artist(Rectangle(corner, width, brick, color=color, zorder=2.5, label="latest draw"))
    return heights.max()


def _draw_recent_steps(ax: Axes, walk: _Walk) -> None:
    path = walk.path[-_SHOWN_STEPS - 1 :]
    ago = np.arange(1 - len(path), 1)
    plots.curve(ax, ago, path, "posterior", linewidth=1.2, marker=".")
    offers = walk.offers[-_SHOWN_STEPS:].clip(-_REACH, _REACH)
    accepted = walk.accepted[-_SHOWN_STEPS:]
    plots.points(ax, ago[1:][accepted], offers[accepted], label="accepted", **_ACCEPTED)
    plots.points(ax, ago[1:][~accepted], offers[~accepted], label="rejected", **_REJECTED)


def _draw_step(
    target_ax: Axes, toss_ax: Axes, path_ax: Axes, step: int, size: float, kind: str, seed: int
) -> str:
    walk = _walk(step, size, kind, seed)
    here = walk.path[-2]
    offer = walk.offers[-1]
    toss = walk.tosses[-1]
    accepted = walk.accepted[-1]
    old_height = _two_humps(here)
    new_height = _two_humps(offer)
    ratio = new_height / old_height
    look = _ACCEPTED if accepted else _REJECTED
    large: dict[str, Any] = look | {"label": None, "markersize": 11, "zorder": 6, "clip_on": False}

    tallest = _draw_histogram(target_ax, walk.path[1:])
    offsets = (_W - here) / size
    reach = np.exp(-(offsets**2) / 2) if kind == "Gaussian" else np.abs(offsets) <= 1
    plots.curve(target_ax, _W, 0.13 * reach - 0.23, "prior", "proposals")
    # Down from the current height, along the move, and up to the proposed height.
    in_view = np.clip(offer, -_REACH, _REACH)
    across = [here, here, in_view, in_view]
    up = [old_height, -0.05, -0.05, new_height]
    dashes = "-" if accepted else ":"
    plots.curve(target_ax, across, up, look["role"], linewidth=1.5, linestyle=dashes)
    plots.marker(target_ax, (here, old_height), "data", "current")
    plots.points(target_ax, in_view, new_height, **large)

    chance = min(ratio, 1)
    polygon(toss_ax, [0.15, 0.15, 0.85, 0.85], [0, chance, chance, 0], "posterior")
    plots.points(toss_ax, 0.5, toss, **large)
    _draw_recent_steps(path_ax, walk)

    where = " (off the plot)" if abs(offer) > _REACH else ""
    shown = "> 100" if ratio > 100 else f"= {ratio:.2f}"
    verdict = "< A: accept and move" if accepted else f"> A: reject, repeat {here:z.2f}"
    caption = (
        f"From {here:z.2f}, propose {offer:z.2f}{where}. Ratio A = {new_height:.3f} / "
        f"{old_height:.3f} {shown}. Toss u = {toss:.2f} {verdict}. "
        f"Accepted {walk.accepted.sum()} of {step}."
    )
    if tallest > _TOP:
        caption += " Tall bars are cut off."
    return caption


def _target(ax: Axes) -> None:
    plots.curve(ax, _W, _TARGET, "truth", "target")
    ax.set(yticks=[0, 0.5, 1])


def _toss_frame(ax: Axes) -> None:
    ax.plot([0.15, 0.15, 0.85, 0.85], [0, 1, 1, 0], color=plots.COLORS["neutral"], linewidth=1)
    ax.set(xticks=[], yticks=[0, 0.5, 1])


def metropolis_steps() -> Explorer:
    """One Metropolis chain, a step at a time: proposal, ratio, toss and histogram.

    Returns
    -------
    Explorer
        As chapter 3 shows it. The example lists the controls, by the names that `set` takes.

    Examples
    --------
    >>> list(metropolis_steps().values)
    ['step', 'size', 'kind', 'seed']
    """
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
                "accept if\n$u < A$",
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
            "step": Steps("steps taken", 1, _LAST_STEP, 41, interval=250),
            "size": LogSlider("step size h", 0.05, 10, 1.5),
            "kind": Choice("proposal", ["Gaussian", "uniform"]),
            "seed": NewData("New chain"),
        },
        stops={"step": [400], "size": [0.05, 10]},
        alt="A two-humped target with the current and the proposed point, the coin toss that "
        "decides between them, and the chain's recent path with rejected proposals crossed.",
    )


_RIDGE = correlated(-0.97)
_SIZES = read_only(np.logspace(-1, 1, 21))
_SHAPES = {"round": np.eye(2), "like the posterior": _RIDGE.cov_root}
_TRACE_STEPS = 300
_SURVEY_STEPS = 2500
_SURVEY_CHAINS = 40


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
    return _Survey(
        paths=read_only(draws[:, 0, :_TRACE_STEPS]),
        accepted=read_only(100 * accepted),
        effective=read_only(100 * effective),
    )


def _draw_size(weight_ax: Axes, trace_ax: Axes, score_ax: Axes, size: float, shape: str) -> str:
    survey = _survey(shape)
    nearest = np.abs(np.log(_SIZES / size)).argmin()
    w0, w1 = survey.paths[nearest].T
    plots.curve(weight_ax, w0, w1, "estimate", "chain", linewidth=0.8, marker=".", markersize=3)
    plots.curve(trace_ax, np.arange(len(w0)), w0, "estimate", linewidth=1.2)

    # Longer steps stay hidden until the slider reaches them, so there is something to predict.
    tried = slice(nearest + 1)
    sizes = _SIZES[tried]
    accepted = survey.accepted[tried]
    effective = survey.effective[tried]
    tip: dict[str, Any] = {"markevery": [nearest], "markersize": 8}
    plots.curve(
        score_ax, sizes, accepted, "neutral", "accepted moves", linestyle=":", marker="s", **tip
    )
    plots.curve(score_ax, sizes, effective, "data", "effective draws", marker="o", **tip)
    if shape != "round":
        plots.curve(score_ax, _SIZES, _survey("round").effective, "data", linewidth=0.8)
        score_ax.text(1.4, 0.5, "round", ha="center", size=11)
    return (
        f"Of every 100 proposals, {accepted[-1]:.2g} are accepted. Those 100 steps are worth about "
        f"{effective[-1]:.2g} independent draws."
    )


def step_size() -> Explorer:
    """A random walk's step size and shape, against its acceptance rate and its ESS.

    Returns
    -------
    Explorer
        As chapter 3 shows it. The example lists the controls, by the names that `set` takes.

    Examples
    --------
    >>> list(step_size().values)
    ['size', 'shape']
    """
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
                "step size $h$",
                "per 100 steps",
                (0.08, 12.5),
                (0.05, 140),
                xscale="log",
                yscale="log",
                backdrop=plain_ticks,
            ),
        ],
        controls={
            "size": LogSlider("step size h", 0.1, 10, 0.1, step=0.1),
            "shape": Choice("proposal's shape", list(_SHAPES)),
        },
        alt="A chain's path over a narrow posterior, its trace, and the numbers of accepted moves "
        "and of effective draws for each step size up to the chosen one.",
    )
