"""Metropolis-Hastings: sample any density that can be computed up to a constant."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .adaptation import LearningWalk, usual_warmup
from .chains import Chains, Proposals, name_parameters, record
from .checks import Array, Seed, as_count, as_finite, hidden_as_nan, read_only
from .labels import labels_of, match_labels
from .proposals import GaussianWalk, Proposal

Density = Callable[[Array], Array]

# A chain may well try the log of an impossible value. NaNs are counted, in place of warnings.
_IMPOSSIBLE_IS_EXPECTED: dict[str, Any] = {
    "divide": "ignore",
    "invalid": "ignore",
    "over": "ignore",
}


class _Step(NamedTuple):
    """Where each chain stands after one step, and how that was decided."""

    position: Array
    height: Array  # the log density there
    proposed: Array
    log_ratio: Array
    toss: Array
    accepted: Array


def _step(
    position: Array, height: Array, evaluate: Density, proposal: Proposal, rng: np.random.Generator
) -> _Step:
    """Take one step of every chain."""
    proposed, log_correction = _propose(proposal, position, rng)
    proposed_height = evaluate(proposed)
    # A = p(w′) q(w | w′) / (p(w) q(w′ | w))
    log_ratio = proposed_height - height + log_correction
    toss = rng.random(len(position))
    # Any comparison with NaN is false, so NaN rejects.
    accepted = np.log(toss) < log_ratio
    position = np.where(accepted[:, None], proposed, position)
    height = np.where(accepted, proposed_height, height)
    return _Step(position, height, proposed, log_ratio, toss, accepted)


def _steps(
    position: Array, evaluate: Density, proposal: Proposal, n_fixed: int, rng: np.random.Generator
) -> Iterator[_Step]:
    """Step for as long as the proposal is learning, and then `n_fixed` times more."""
    height = evaluate(position)
    while n_fixed:
        step = _step(position, height, evaluate, proposal, rng)
        position = step.position
        height = step.height
        if isinstance(proposal, LearningWalk) and proposal.is_learning:
            proposal.learn(position, height, step.accepted)
        else:
            n_fixed -= 1
        yield step


def _propose(proposal: Proposal, position: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """Call a proposal, which may be a student's own, and check what it returns."""
    position.flags.writeable = False
    offer = proposal(position, rng)
    if isinstance(offer, tuple):
        proposed, log_correction = offer
        if np.shape(proposed) == position.shape and np.ndim(log_correction) <= 1:
            return hidden_as_nan(proposed), hidden_as_nan(log_correction)
    raise ValueError(
        f"proposal must return a pair: points of shape {position.shape}, and a log correction of "
        f"shape {(len(position),)} or 0"
    )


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
        inside = np.isfinite(evaluate(points + scatter))
        if inside.all():
            return points + scatter
        # Turning back as well as shrinking finds room beside a start on the support's edge.
        scatter[~inside] *= rng.choice([-0.5, 0.5], scatter[~inside].shape)
    return points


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
    """Sample D parameters from a log density that is known up to a constant (chapter 3).

    Parameters
    ----------
    log_density : function
        From a point (D,) to a number, which is −inf where the point is impossible.
    start : array, shape (D,) or (n_chains, D)
        One point, about which the chains are scattered by ±2 or more, or a row for each chain.
        Give rows for a fixed proposal on a tiny scale.
    n_draws : int
        The draws to keep from each chain.
    n_warmup : int, optional
        The steps to discard first. By default there are 500 (D + 1), and the default proposal
        takes more, up to 20 times as many, while a chain is still climbing towards the target.
    n_chains : int
        How many chains to run side by side.
    proposal : GaussianWalk, UniformWalk or function, optional
        By default a Gaussian walk learns its scale and covariance in warm-up, and is then frozen.
        With more than five parameters, every eighth step is instead a leap, proposed from the
        Gaussian that it fitted to the target.
        One that you give is never tuned. Your own `proposal(current, rng)` returns the proposed
        points (n_chains, D), and for each ln q(current | proposed) − ln q(proposed | current).
    vectorized : bool
        Whether `log_density` takes every chain's point, (n_chains, D), and returns (n_chains,).
    keep_proposals : bool
        Whether to record every proposal, in the result's `proposals`.
    names : sequence of D str, optional
        The parameters' names.
    rng : int or Generator, optional
        The source of randomness.

    Returns
    -------
    Chains
        Its `draws` are (n_chains, n_draws, D). Read its `summary()` before you trust them.

    Examples
    --------
    >>> blr.metropolis(lambda w: -w @ w / 2, [0.0, 0.0], n_draws=100, rng=0)
    Chains(4 × 100 draws of w0, w1)
    """
    evaluate = _for_all_chains(log_density, vectorized)
    rng = np.random.default_rng(rng)
    n_chains = as_count("n_chains", n_chains, least=1)
    n_draws = as_count("n_draws", n_draws, least=1)
    if not (proposal is None or callable(proposal)):
        raise ValueError(f"proposal must be callable, as GaussianWalk(0.5) is, not {proposal!r}")
    with np.errstate(**_IMPOSSIBLE_IS_EXPECTED):
        position = _starts(evaluate, start, n_chains, rng)
    n_parameters = position.shape[1]
    all_names = name_parameters(names, n_parameters)
    cov = proposal.cov_root if isinstance(proposal, GaussianWalk) else None
    match_labels({"start": labels_of(start).last, "cov": labels_of(cov).last, "names": names})

    n_planned = usual_warmup(n_parameters) if n_warmup is None else as_count("n_warmup", n_warmup)
    if proposal is None:
        proposal = LearningWalk(n_chains, n_parameters, n_warmup)
        steps = _steps(position, evaluate, proposal, n_draws, rng)
    else:
        steps = _steps(position, evaluate, proposal, n_planned + n_draws, rng)
    fields = ["position", "height", "log_ratio", "accepted"]
    if keep_proposals:
        fields += ["proposed", "toss"]
    with np.errstate(**_IMPOSSIBLE_IS_EXPECTED):
        logs, interrupted = record(steps, fields, n_planned + n_draws)
    if np.isposinf(logs["height"]).any() or not np.isfinite(logs["position"]).all():
        raise ValueError("a chain or its log_density reached +inf; is the density's area finite?")

    n_warmup = proposal.n_learnt if isinstance(proposal, LearningWalk) else n_planned
    kept = {name: log[:, n_warmup:] for name, log in logs.items()}
    proposals = None
    if keep_proposals:
        proposals = Proposals(
            read_only(kept["proposed"]), read_only(kept["log_ratio"]), read_only(kept["toss"])
        )
    return Chains(
        kept["position"],
        all_names,
        warmup=logs["position"][:, :n_warmup],
        log_density=kept["height"],
        accepted=kept["accepted"],
        proposals=proposals,
        n_nan=int(np.isnan(logs["log_ratio"]).sum()),
        interrupted=interrupted,
    )
