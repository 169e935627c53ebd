"""What a sampler returns, and the loop that fills it."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

import numpy as np

from .checks import Array, as_finite, read_only, refuse_hidden, set_fields
from .diagnostics import Summary, summarize
from .labels import labels_of, match_labels

_PROGRESS_DELAY = 2  # seconds before a progress bar appears


class Proposals(NamedTuple):
    """What `metropolis` proposed at each step. A point was accepted if ln toss < log_ratio.

    Attributes
    ----------
    points : array, shape (chain, draw, D)
        The proposed points.
    log_ratio : array, shape (chain, draw)
        The log of the acceptance ratio.
    toss : array, shape (chain, draw)
        The uniform number that was set against the ratio.
    """

    points: Array
    log_ratio: Array
    toss: Array


@dataclass(frozen=True, eq=False, repr=False)
class Chains:
    """The draws of `metropolis` or `gibbs`, or of a sampler of your own (chapter 3).

    Parameters
    ----------
    draws : array, shape (chain, draw, D)
        The draws after warm-up.
    names : sequence of D str, optional
        The parameters' names; w0, w1, … by default.
    warmup : array, shape (chain, step, D), optional
        The draws before those.
    log_density, accepted : array, shape (chain, draw), optional
        Each draw's log density, and whether its move was accepted. `metropolis` records them.
    proposals : Proposals, optional
        What it proposed, if asked to `keep_proposals`.
    n_nan : int
        How many proposals were rejected for a density of NaN.
    interrupted : bool
        Whether the run was stopped early.

    Examples
    --------
    >>> blr.Chains(np.random.default_rng(0).normal(size=(4, 500, 2)), ["level", "slope"])
    Chains(4 × 500 draws of level, slope)
    """

    draws: Array
    names: Sequence[str] | None = None
    _: KW_ONLY
    warmup: Array | None = None
    log_density: Array | None = None
    accepted: Array | None = None
    proposals: Proposals | None = None
    n_nan: int = 0
    interrupted: bool = False

    def __post_init__(self) -> None:
        draws = as_finite("draws", self.draws)
        if draws.ndim != 3 or not draws.shape[0] or not draws.shape[2]:
            raise ValueError(f"draws must have shape (chain, draw, parameter), not {draws.shape}")
        names = name_parameters(self.names, draws.shape[2])
        match_labels({"draws": labels_of(draws).last, "names": self.names})
        set_fields(self, names=names, draws=read_only(np.ascontiguousarray(draws)))
        for name in ("warmup", "log_density", "accepted"):
            given = getattr(self, name)
            if given is not None:
                refuse_hidden(name, given)
                kept = np.array(given)
                kept.flags.writeable = False
                set_fields(self, **{name: kept})

    @property
    def pooled(self) -> Array:
        """All the chains' draws together, (chain × draw, D)."""
        return self.draws.reshape(-1, self.draws.shape[2])

    @property
    def acceptance_rate(self) -> float:
        """The share of steps after warm-up that moved."""
        moved = np.diff(self.draws, axis=1).any(axis=2) if self.accepted is None else self.accepted
        return float(moved.mean()) if moved.size else np.nan

    @property
    def best(self) -> Array:
        """The draw of highest density, (D,): a rough MAP estimate."""
        if self.log_density is None or not self.log_density.size:
            raise ValueError("best needs draws with their log densities, as metropolis records")
        return self.pooled[self.log_density.argmax()]

    def as_dict(self) -> dict[str, Array]:
        """Return the draws by name, as `arviz.convert_to_dataset` takes them (chapter 3).

        Returns
        -------
        dict from str to array, shape (chain, draw)

        Examples
        --------
        >>> blr.Chains([[[1, 5], [2, 6]]], ["level", "slope"]).as_dict()
        {'level': array([[1., 2.]]), 'slope': array([[5., 6.]])}
        """
        return dict(zip(self.names or (), np.moveaxis(self.draws, 2, 0), strict=True))

    def summary(self, level: float = 0.95) -> Summary:
        """Tabulate each parameter, and warn of chains that cannot be trusted (chapter 3).

        Parameters
        ----------
        level : float
            The probability that each interval holds.

        Returns
        -------
        Summary
            It displays as a table, and has `mean`, `sd`, `mcse`, `ess`, `r_hat` and `warnings`.

        Examples
        --------
        >>> blr.Chains(np.random.default_rng(0).normal(size=(4, 500, 1))).summary().warnings
        ()
        """
        notes = []
        if self.interrupted:
            notes.append("the run was interrupted; these are the draws so far.")
        if self.n_nan:
            notes.append(
                f"{self.n_nan:,} proposals gave NaN and were rejected. If they were impossible "
                "values, return -np.inf for those; if not, the log density has a bug."
            )
        return summarize(self.draws, tuple(self.as_dict()), level, notes)

    def __repr__(self) -> str:
        n_chains, n_draws, _ = self.draws.shape
        return f"Chains({n_chains} × {n_draws} draws of {', '.join(self.as_dict())})"


def name_parameters(names: Sequence[str] | None, count: int) -> tuple[str, ...]:
    """Return `count` different names: w0, w1, … unless others are given."""
    if names is None:
        return tuple(f"w{j}" for j in range(count))
    if isinstance(names, str) or not len(names) == len(set(map(str, names))) == count:
        raise ValueError(f"names must be a list of {count} different names, not {names!r}")
    return tuple(map(str, names))


def record(
    steps: Iterator[Any], fields: Sequence[str], n_expected: int
) -> tuple[dict[str, Array], bool]:
    """Stack the named fields of each step as (chain, step, …), and say if it was interrupted."""
    from tqdm import tqdm

    first = next(steps)
    logs = {name: np.repeat(getattr(first, name)[None], n_expected, axis=0) for name in fields}
    room = n_expected
    n_done = 1
    interrupted = False
    try:
        bar = tqdm(steps, "Sampling", n_expected, initial=1, delay=_PROGRESS_DELAY, unit=" steps")
        with bar:
            for step in bar:
                if n_done == room:  # a warm-up has run longer than planned
                    extra = 1 + room // 4
                    logs = {name: np.concatenate([log, log[:extra]]) for name, log in logs.items()}
                    room += extra
                for name, log in logs.items():
                    log[n_done] = getattr(step, name)
                n_done += 1
    except KeyboardInterrupt:
        interrupted = True
        message = f"Interrupted after {n_done:,} steps; keeping the draws so far."
        warnings.warn(message, stacklevel=3)
    return {name: log[:n_done].swapaxes(0, 1) for name, log in logs.items()}, interrupted
