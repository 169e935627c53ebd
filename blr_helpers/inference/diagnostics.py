"""What a set of chains says about each parameter, and whether to believe it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .checks import Array, read_only, tail_probability

if TYPE_CHECKING:
    from pandas import DataFrame

# The thresholds that Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021) recommend.
_LARGEST_R_HAT = 1.01
_SMALLEST_ESS = 400
_FEWEST_DRAWS = 20  # in a chain, below which even the diagnostics are noise


@dataclass(frozen=True, eq=False, repr=False)
class Summary:
    """What `Chains.summary` found for D parameters. A diagnostic that cannot be judged is NaN.

    Attributes
    ----------
    names : tuple of D str
        The parameters.
    level : float
        The probability between `low` and `high`.
    warnings : tuple of str
        They name chains that are stuck, unmixed (R-hat above 1.01) or too short (ESS below 400).
    mean : array, shape (D,)
        The draws' mean.
    sd : array, shape (D,)
        Their standard deviation.
    low : array, shape (D,)
        The lower end of the central credible interval.
    high : array, shape (D,)
        Its upper end.
    mcse : array, shape (D,)
        The Monte Carlo error of the mean.
    ess : array, shape (D,)
        The bulk effective sample size.
    r_hat : array, shape (D,)
        The rank-normalised split R-hat.
    """

    names: tuple[str, ...]
    level: float
    warnings: tuple[str, ...]
    mean: Array
    sd: Array
    low: Array
    high: Array
    mcse: Array
    ess: Array
    r_hat: Array

    @property
    def table(self) -> "DataFrame":
        """The same numbers, unrounded, as a pandas table."""
        from pandas import DataFrame

        tail = 100 * tail_probability(self.level)
        columns = ["mean", "sd", f"{tail:g}%", f"{100 - tail:g}%", "MC error", "ESS", "R-hat"]
        values = [self.mean, self.sd, self.low, self.high, self.mcse, self.ess, self.r_hat]
        return DataFrame(np.transpose(values), index=self.names, columns=columns)

    def __repr__(self) -> str:
        from textwrap import fill

        table = self.table
        shown = table.astype(str)
        for name, (mean, sd, low, high, mcse, ess, r_hat) in table.iterrows():
            # Each row is rounded where its standard deviation has three digits.
            places = 2 - int(np.floor(np.log10(sd))) if sd > 0 else 3
            texts = [f"{amount:z.{max(places, 0)}f}" for amount in (mean, sd, low, high, mcse)]
            shown.loc[name] = [*texts, f"{ess:.0f}", f"{r_hat:.3f}"]
        notes = [fill(f"Warning: {text}", 70, subsequent_indent="  ") for text in self.warnings]
        return "\n".join([shown.replace("nan", "?").to_string(col_space=7), *notes])


def _diagnose(draws: Array) -> tuple[float, float, float]:
    """Return the Monte Carlo error, ESS and R-hat of one parameter's (chain, draw) array."""
    from arviz_stats.base import array_stats

    # ArviZ takes a spread below 1e-15 for a constant, whatever the units.
    scaled = (draws - draws.mean()) / draws.std()
    with np.errstate(divide="ignore", invalid="ignore"):
        mcse = draws.std() * array_stats.mcse(scaled)
        ess = array_stats.ess(scaled)
        r_hat = array_stats.rhat(scaled) if len(draws) > 1 else np.nan
    return mcse, ess, r_hat


def _complaints(names: tuple[str, ...], stuck: Array, ess: Array, r_hat: Array) -> list[str]:
    """Return a warning for each kind of trouble, naming the parameters that have it."""

    def listed(affected: Array) -> str:
        return ", ".join(np.array(names)[affected])

    unmixed = r_hat > _LARGEST_R_HAT
    short = ess < _SMALLEST_ESS
    complaints = []
    if stuck.any():
        complaints.append(
            f"stuck. A chain never moved in {listed(stuck)}. Try smaller steps or another start."
        )
    if unmixed.any():
        complaints.append(
            f"not mixed. R-hat is above {_LARGEST_R_HAT} for {listed(unmixed)}, so the chains "
            "disagree. Look at the traces, and run for longer."
        )
    if short.any():
        complaints.append(
            f"too short. ESS is below {_SMALLEST_ESS} for {listed(short)}. Take more draws, or "
            "help the sampler to move further."
        )
    return complaints


def summarize(draws: Array, names: tuple[str, ...], level: float, notes: list[str]) -> Summary:
    """Summarise (chain, draw, parameter) draws. `notes` are the sampler's own warnings."""
    n_chains, n_draws, n_parameters = draws.shape
    tail = tail_probability(level)
    pooled = draws.reshape(-1, n_parameters)
    mean, sd, low, high, mcse, ess, r_hat = np.full((7, n_parameters), np.nan)
    if len(pooled) > 1:
        mean = pooled.mean(axis=0)
        # Measured from one of the draws, so that a constant has a spread of exactly zero.
        sd = (pooled - pooled[0]).std(axis=0, ddof=1)
        low, high = np.quantile(pooled, [tail, 1 - tail], axis=0)

    warnings = list(notes)
    if n_draws < _FEWEST_DRAWS:
        warnings.append(f"too short to judge, with {n_draws} draws a chain. Run for longer.")
    else:
        # ArviZ would credit a chain that never moved with a full effective sample size.
        stuck = (np.ptp(draws, axis=1) == 0).any(axis=0)
        for j in np.flatnonzero(~stuck):
            mcse[j], ess[j], r_hat[j] = _diagnose(draws[:, :, j])
        warnings += _complaints(names, stuck, ess, r_hat)
        if n_chains == 1:
            warnings.append("one chain has nothing to be compared with, so there is no R-hat.")
    columns = read_only([mean, sd, low, high, mcse, ess, r_hat])
    return Summary(names, level, tuple(warnings), *columns)
