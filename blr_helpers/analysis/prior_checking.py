"""Test a stated prior against what is known beforehand, without reading the target."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..inference.checks import Array, Seed, as_vector, read_only
from ..inference.reduction import reduce_rows
from .encoding import Encoding
from .fitted import sampled
from .problem import Design
from .regressing import read_formula
from .selecting import announce, check_predictors, complete_rows
from .showing import as_html, show
from .target import Transform
from .weak_prior import AVERAGE, Normal, checked_priors, noise_prior, stated_columns, weight_prior

_REPLICATES = 2000
_MOST_OUTSIDE = 0.1


@dataclass(frozen=True, eq=False, repr=False)
class PriorCheck:
    """What `check_prior` found. `report.prior_check` draws it.

    Attributes
    ----------
    table : DataFrame
        A row for each stated prior alone, and one for them `together`. `low` and `high` hold 95%
        of the invented targets, `outside` is the share that are implausible, and a prior is
        `suspect` if that is above 10%.
    replicates : array, shape (2000, N)
        Targets invented by the stated priors together, for the `rows`, in the target's own units.
    unstated : tuple of str
        What had no stated prior, and so added nothing to the invented targets.
    plausible : (low, high)
        The range that was given.
    target : column name
        What was invented.
    rows : DataFrame, with N rows
        The predictors for which it was invented.
    """

    table: pd.DataFrame
    replicates: Array
    unstated: tuple[str, ...]
    plausible: tuple[float, float]
    target: Any
    rows: pd.DataFrame
    _design: Design
    _middle: float
    _weights: Array

    @property
    def passed(self) -> bool:
        """Whether no row of the table is suspect."""
        return not self.table.suspect.any()

    @property
    def encoding(self) -> Encoding:
        """How the predictors become columns. It serves the package, and may change."""
        return self._design.encoding

    def curves(self, rows: pd.DataFrame) -> Array:
        """Return the noise-free target that each replicate believes in (chapter 10).

        Parameters
        ----------
        rows : DataFrame, with N rows
            A value for every predictor in each.

        Returns
        -------
        array, shape (2000, N)

        Examples
        --------
        >>> children = pd.DataFrame({"age": [2, 4, 6, 8, 10], "cm": None})
        >>> checked = blr.analysis.check_prior("cm ~ age", children, plausible=(60, 170), noise=5)
        >>> checked.curves(children).shape
        (2000, 5)
        """
        Phi = (self.encoding(rows) - self._design.centre) / self._design.scale
        transform = Transform.of(self.encoding.formula.target)
        return transform.backward(self._middle + self._weights @ Phi.T)

    def _verdict(self) -> str:
        low, high = self.plausible
        verdict = (
            f"{'Passed' if self.passed else 'Failed'}: {self.table.outside.iloc[-1]:.0%} of the "
            f"values of {self.target!r} that the prior invents are outside {low:g} to {high:g}."
        )
        if self.unstated:
            verdict += f"\nNot stated, so not checked: {', '.join(self.unstated)}."
        return verdict

    def __repr__(self) -> str:
        return f"{show(self.table.round({'outside': 2}))!r}\n{self._verdict()}"

    def _repr_html_(self) -> str:
        table = show(self.table.round({"outside": 2}))._repr_html_()
        return f"{table}<p>{as_html(self._verdict())}</p>"


def check_prior(
    formula: str,
    table: pd.DataFrame,
    *,
    plausible: tuple[float, float],
    priors: Mapping[str, Normal] | None = None,
    noise: float | None = None,
    rng: Seed = None,
) -> PriorCheck:
    """Let stated priors invent targets, and count those that you know to be implausible.

    The target's values are never read, so its column may still be blank. The default prior is
    scaled by those values, so it takes no part: an unstated term adds no spread, and an unstated
    average is the middle of the plausible range. Chapter 10 teaches the check.

    Parameters
    ----------
    formula, table, priors, noise
        As for `regress`.
    plausible : (low, high)
        The range in which you expect nearly every target, in the target's own units.
    rng : int or Generator, optional
        The source of randomness.

    Returns
    -------
    PriorCheck
        It displays as a table and a verdict, and has `passed`, `table` and `replicates`.

    Examples
    --------
    >>> children = pd.DataFrame({"age": [2, 4, 6, 8, 10], "cm": None})
    >>> def passes(growth):
    ...     stated = {"priors": {"age": growth}, "plausible": (60, 170)}
    ...     return blr.analysis.check_prior("cm ~ age", children, **stated).passed
    >>> passes(blr.Normal(mean=6, sd=2)), passes(blr.Normal(mean=0, sd=100))
    (True, False)
    """
    stated = checked_priors(priors)
    if not stated and noise is None:
        raise ValueError(
            "state priors or noise to be checked. The default prior takes its scale from the "
            "data, so there is nothing to check it against beforehand"
        )
    notes: list[str] = []
    parsed, table = read_formula(formula, table, notes)
    target = parsed.target.columns[0]
    transform = Transform.of(parsed.target)
    low, high = _checked_range(plausible)
    ends = transform.forward(np.array([low, high]))
    if not np.isfinite(ends).all():
        raise ValueError(
            f"{parsed.target.source} has no value at one end of plausible={plausible!r}; give the "
            f"least and the greatest {target!r} that would not astonish you"
        )
    middle = float(ends.mean()) if parsed.has_intercept else 0.0
    check_predictors(table, target, parsed.predictors)
    rows = complete_rows(table[parsed.predictors], notes)
    announce(notes)

    design = Design.of(Encoding.learn(parsed, rows), rows)
    reduced = reduce_rows(design.Phi, np.zeros(len(rows)))
    kept = sampled(rows.reset_index(drop=True)).index
    rng = np.random.default_rng(rng)

    def invent(beliefs: Mapping[str, Normal], guess: float | None) -> tuple[Array, Array]:
        prior = weight_prior(design, reduced, beliefs, middle, 1.0)
        offsets = rng.standard_normal((_REPLICATES, prior.stated.shape[1])) @ prior.stated.T
        weights = prior.mean + offsets
        modelled = weights @ design.Phi[kept].T + middle
        if not parsed.has_intercept and not beliefs:
            modelled += ends.mean()
        if guess is not None:
            noise_stds = noise_prior(guess, 1.0).quantile(rng.uniform(size=(_REPLICATES, 1)))
            modelled += noise_stds * rng.standard_normal(modelled.shape)
        return weights, transform.backward(modelled)

    def judge(invented: Array) -> dict[str, Any]:
        least, most = np.quantile(invented, [0.025, 0.975], method="nearest")
        outside = np.mean((invented < low) | (invented > high))
        return {"low": least, "high": most, "outside": outside, "suspect": outside > _MOST_OUTSIDE}

    lines = {}
    if len(stated) + (noise is not None) > 1:
        for name, belief in stated.items():
            lines[name] = judge(invent({name: belief}, None)[1])
        if noise is not None:
            lines["noise sd"] = judge(invent({}, noise)[1])
    weights, replicates = invent(stated, noise)
    lines["together" if lines else next(iter(stated), "noise sd")] = judge(replicates)
    return PriorCheck(
        table=pd.DataFrame.from_dict(lines, orient="index").rename_axis("prior"),
        replicates=read_only(replicates),
        unstated=_unstated(design.encoding, stated, noise),
        plausible=(low, high),
        target=target,
        rows=rows.iloc[kept],
        _design=design,
        _middle=middle,
        _weights=weights,
    )


def _checked_range(plausible: tuple[float, float]) -> tuple[float, float]:
    ends = as_vector("plausible", plausible)
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise ValueError(f"plausible must be (low, high), with low first, not {plausible!r}")
    return float(ends[0]), float(ends[1])


def _unstated(
    encoding: Encoding, stated: Mapping[str, Normal], noise: float | None
) -> tuple[str, ...]:
    covered = {j for name in stated for j in stated_columns(encoding, name)[0]}
    names = [
        block.term
        for block in encoding.blocks
        if not covered.issuperset(range(block.columns.start, block.columns.stop))
    ]
    if encoding.formula.has_intercept and covered.isdisjoint({0, len(encoding.labels)}):
        names.append(AVERAGE)
    if noise is None:
        names.append("noise sd")
    return tuple(dict.fromkeys(names))
