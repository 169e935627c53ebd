"""Metropolis-Hastings: sample any density that can be computed up to a constant."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .adaptation import LearningWalk, usual_warmup
from .chains import Chains, Proposals, name_parameters, record
from .checks import Array, Seed, as_count, as_finite, hidden_as_nan, read_only
from .labels import labels_of, match_labels
from .proposals import GaussianWalk, Proposal

Density = Callable[[Array], Array]


def _for_all_chains(log_density: Callable[[Array], Any], vectorized: bool) -> Density:
    def evaluate(points: Array) -> Array:
        points.flags.writeable = False
        values = log_density(points) if vectorized else [log_density(point) for point in points]
        values = np.array(hidden_as_nan(values), dtype=np.float64)
        if values.size != len(points):
            raise ValueError(
                f"log_density must return one number for each point, but {len(points)} points "
                f"gave shape {values.shape}; is a sum missing, or over the wrong axis?"
            )
        return values.reshape(-1)

    return evaluate


def _starts(evaluate: Density, start: ArrayLike, n_chains: int, rng: np.random.Generator) -> Array:
    """Return a point for each chain. A lone start serves the first, and the rest scatter."""
    start = np.atleast_1d(as_finite("start", start))
    if start.shape[:-1] not in ((), (n_chains,)) or not start.size:
        raise ValueError(
            f"start must be one point, or a row for each of the n_chains={n_chains} chains, but "
            f"has shape {start.shape}"
        )
    points = start + np.zeros((n_chains, 1))
    for point, value in zip(points, evaluate(points), strict=True):
        if not np.isfinite(value):
            raise ValueError(f"log_density is {value} at start {point}; start where it is finite")
    if start.ndim == 2:
        return points
    scatter = rng.uniform(-2, 2, points.shape) * np.maximum(1, np.abs(start) / 10)
    scatter[0] = 0
    for _ in range(100):
        if (inside := np.isfinite(evaluate(points + scatter))).all():
            return points + scatter
        # Turning back as well as shrinking finds room beside a start on the support's edge.
        scatter[~inside] *= rng.choice([-0.5, 0.5], scatter[~inside].shape)
    return points


def _steps(
    evaluate: Density, current: Array, proposal: Proposal, n_fixed: int, rng: np.random.Generator
) -> Iterator[tuple[Array, ...]]:
    height = evaluate(current)
    while n_fixed:
        current.flags.writeable = False
        offer = proposal(current, rng)
        proposed, log_correction = offer if isinstance(offer, tuple) else (np.empty(0), 0.0)
        if np.shape(proposed) != current.shape or np.ndim(log_correction) > 1:
            raise ValueError(
                f"proposal must return a pair: points of shape {current.shape}, and a log "
                f"correction of shape {height.shape} or 0"
            )
        proposed = hidden_as_nan(proposed)
        log_correction = hidden_as_nan(log_correction)
        new_height = evaluate(proposed)
        # A = p(w′) q(w | w′) / (p(w) q(w′ | w)). Any comparison with NaN is false, so NaN rejects.
        log_ratio, toss = new_height - height + log_correction, rng.random(len(current))
        accepted = np.log(toss) < log_ratio
        current = np.where(accepted[:, None], proposed, current)
        height = np.where(accepted, new_height, height)
        if isinstance(proposal, LearningWalk) and proposal.is_learning:
            proposal.learn(current, height, accepted)
        else:
            n_fixed -= 1
        yield current, height, accepted, log_ratio, proposed, toss


def metropolis(
    log_density: Callable[[Array], Any],
    start: ArrayLike,
    *,
    n_draws: int = 5000,
    n_warmup: int | None = None,
    n_chains: int = 4,
    proposal: Proposal | None = None,
    vectorized: bool = False,
    keep_proposals: bool = False,
    names: Sequence[str] | None = None,
    rng: Seed = None,
) -> Chains:
    """Sample D parameters from a log density that is known up to a constant.

    `log_density` takes a point (D,), or if `vectorized` every chain's point (n_chains, D), and
    returns one number for each: −inf where the point is impossible. `start` is a row for each
    chain, or one point for the chains to be scattered around.

    By default a Gaussian walk learns its scale and covariance during a warm-up of 500 (D + 1)
    steps, and is then frozen. It starts afresh whenever a chain is still climbing, which makes the
    warm-up longer unless `n_warmup` is given.

    A `proposal` is never tuned. It is a `GaussianWalk`, a `UniformWalk`
    or your own `proposal(current, rng)`, which returns the proposed points (n_chains, D) and each
    one's ln q(current | proposed) − ln q(proposed | current). `keep_proposals` records them all.

    >>> metropolis(lambda w: -w @ w / 2, [0.0, 0.0], n_draws=100, rng=0)
    Chains(4 × 100 draws of w0, w1)
    """
    evaluate, rng = _for_all_chains(log_density, vectorized), np.random.default_rng(rng)
    if not (proposal is None or callable(proposal)):
        raise ValueError(f"proposal must be callable, as GaussianWalk(0.5) is, not {proposal!r}")
    # The log of an impossible value is expected here; NaNs are counted instead.
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        current = _starts(evaluate, start, as_count("n_chains", n_chains, least=1), rng)
        cov = proposal.cov_root if isinstance(proposal, GaussianWalk) else None
        order = {"start": labels_of(start).last, "cov": labels_of(cov).last, "names": names}
        names = name_parameters(names, size := current.shape[1])
        match_labels(order)
        planned = as_count("n_warmup", usual_warmup(size) if n_warmup is None else n_warmup)
        n_steps = planned + as_count("n_draws", n_draws, least=1)
        if proposal is None:
            proposal = LearningWalk(n_chains, size, n_warmup)
            steps = _steps(evaluate, current, proposal, n_draws, rng)
        else:
            steps = _steps(evaluate, current, proposal, n_steps, rng)
        logs, interrupted = record(steps if keep_proposals else (s[:4] for s in steps), n_steps)
    n_warmup = proposal.n_learnt if isinstance(proposal, LearningWalk) else planned
    if np.isposinf(logs[1]).any() or not np.isfinite(logs[0]).all():
        raise ValueError("a chain or its log_density reached +inf; is the density's area finite?")
    draws, heights, accepted, log_ratio, *extra = (log[:, n_warmup:] for log in logs)
    return Chains(
        draws,
        names,
        warmup=logs[0][:, :n_warmup],
        log_density=heights,
        accepted=accepted,
        proposals=Proposals(*map(read_only, (extra[0], log_ratio, extra[1]))) if extra else None,
        n_nan=int(np.isnan(logs[3]).sum()),
        interrupted=interrupted,
    )
