"""What a sampler returns, and the loop that fills it."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

import numpy as np

from .checks import Array, as_finite, read_only, refuse_hidden, set_fields
from .diagnostics import Summary, summarize
from .labels import labels_of, match_labels

_PROGRESS_DELAY = 2  # seconds before a progress bar appears


class Proposals(NamedTuple):
    """Each step's proposed point, and what decided its fate: it was accepted if toss < ratio."""

    points: Array  # (chain, draw, parameter)
    log_ratio: Array  # (chain, draw)
    toss: Array  # (chain, draw)


@dataclass(frozen=True, eq=False, repr=False)
class Chains:
    """A sampler's `draws` (chain, draw, parameter), with the `warmup` draws kept apart.

    Wrap a sampler of your own as `Chains(draws, names)` to summarise or plot it. `metropolis` also
    records, for each (chain, draw), its `log_density` and whether the move was `accepted`.
    To carry on in ArviZ, use `arviz.convert_to_dataset(chains.as_dict())`.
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
        if draws.ndim != 3 or 0 in draws.shape[::2]:
            raise ValueError(f"draws must have shape (chain, draw, parameter), not {draws.shape}")
        names = name_parameters(self.names, draws.shape[2])
        match_labels({"draws": labels_of(draws).last, "names": self.names})
        set_fields(self, names=names)
        set_fields(self, draws=read_only(np.ascontiguousarray(draws)))
        for name in ("warmup", "log_density", "accepted"):
            if (values := getattr(self, name)) is not None:
                refuse_hidden(name, values)
                set_fields(self, **{name: (values := np.array(values))})
                values.flags.writeable = False

    @property
    def pooled(self) -> Array:
        """All the chains' draws together, of shape (chain × draw, parameter)."""
        return self.draws.reshape(-1, self.draws.shape[2])

    @property
    def acceptance_rate(self) -> float:
        """The share of steps after warm-up that moved."""
        moved = np.diff(self.draws, axis=1).any(axis=2) if self.accepted is None else self.accepted
        return float(moved.mean()) if moved.size else np.nan

    @property
    def best(self) -> Array:
        """The draw of highest density: a rough MAP estimate."""
        if self.log_density is None or not self.log_density.size:
            raise ValueError("best needs draws with their log densities, as metropolis records")
        return self.pooled[self.log_density.argmax()]

    def as_dict(self) -> dict[str, Array]:
        """Return each parameter's (chain, draw) array under its name."""
        return dict(zip(self.names or (), np.moveaxis(self.draws, 2, 0), strict=True))

    def summary(self, level: float = 0.95) -> Summary:
        """Tabulate each parameter, and warn of chains that are stuck, unmixed or too short."""
        notes = ["the run was interrupted; these are the draws so far."] * self.interrupted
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


def record(steps: Iterator[Sequence[Array]], n_expected: int) -> tuple[list[Array], bool]:
    """Stack each thing that the steps yield as (chain, step, …); say if they were interrupted."""
    from tqdm import tqdm

    logs = [np.repeat(value[None], n_expected, axis=0) for value in next(steps)]
    n_done = 1
    interrupted = False
    options = {"initial": 1, "delay": _PROGRESS_DELAY, "unit": " steps"}
    try:
        with tqdm(steps, "Sampling", n_expected, **options) as bar:
            for step in bar:
                if n_done == len(logs[0]):
                    logs = [np.concatenate([log, log[: 1 + n_done // 4]]) for log in logs]
                for log, value in zip(logs, step, strict=True):
                    log[n_done] = value
                n_done += 1
    except KeyboardInterrupt:
        interrupted = True
        message = f"Interrupted after {n_done:,} steps; keeping the draws so far."
        warnings.warn(message, stacklevel=3)
    return [log[:n_done].swapaxes(0, 1) for log in logs], interrupted
