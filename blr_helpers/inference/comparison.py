"""Bayes' theorem over models: rank them by their evidence, and average their predictions."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logsumexp, ndtr, softmax

from .checks import Array, as_data, as_positive, as_vector, read_only, tail_probability
from .evidence import Spectrum
from .labels import labels_of, match_labels, match_rows, with_labels
from .leave_one_out import score_left_out
from .posterior import choose_prior
from .predictive import Predictive, predictive
from .reduction import reduce_rows
from .tuning import EvidenceFit, fit_along, maximize_evidence

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False)
class AveragedPredictive:
    """A mixture of the models' predictions, weighted by their probabilities. It is not Gaussian."""

    parts: tuple[Predictive, ...]
    probabilities: Array

    @property
    def mean(self) -> Array:
        mean = read_only(self.probabilities @ [part.mean for part in self.parts])
        return with_labels(mean, labels_of(self.parts[0].mean).first)

    @property
    def std(self) -> Array:
        # variance = the models' own variance + their disagreement, each averaged
        mean = self.mean
        spread = [part.std**2 + (part.mean - mean) ** 2 for part in self.parts]
        return read_only(np.sqrt(self.probabilities @ spread))

    def interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """Return the edges of the band for a new observation: the mixture's own quantiles."""
        tail = tail_probability(level)
        means, stds = np.swapaxes([(part.mean, part.std) for part in self.parts], 0, 1)
        # Each edge lies among the models' own edges, and bisection finds it there.
        edges = np.array([part.interval(level) for part in self.parts])
        low, high = edges.min(axis=0), edges.max(axis=0)
        for _ in range(60):
            middle = (low + high) / 2
            below = self.probabilities @ ndtr((middle[:, None] - means) / stds)
            short = below < [[tail], [1 - tail]]
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return low[0], high[1]

    def logpdf(self, y: ArrayLike) -> Array:
        """Return the log density of one observed value at each new input."""
        densities = [part.logpdf(y) for part in self.parts]
        return logsumexp(densities, b=self.probabilities[:, None], axis=0)


@dataclass(frozen=True, eq=False)
class Comparison:
    """Each model's fit by name, and (K,) arrays in the same order. `loo` is Σ ln p(y_n | rest)."""

    fits: Mapping[Any, EvidenceFit]
    log_evidence: Array
    probabilities: Array
    loo: Array

    @property
    def best(self) -> Hashable:
        """The name of the most probable model."""
        return list(self.fits)[self.probabilities.argmax()]

    @property
    def table(self) -> "DataFrame":
        """A row for each model. Its Bayes factor is against the model of highest evidence."""
        from pandas import DataFrame, Index

        columns = {
            "log_evidence": self.log_evidence,
            "bayes_factor": np.exp(self.log_evidence - self.log_evidence.max()),
            "probability": self.probabilities,
            "loo": self.loo,
        }
        for name in ("gamma", "alpha", "beta", "status"):
            columns[name] = np.array([getattr(fit, name) for fit in self.fits.values()])
        return DataFrame(columns, Index(list(self.fits), name="model", tupleize_cols=False))

    def predictive(self, designs_new: Mapping[Any, ArrayLike]) -> AveragedPredictive:
        """Average the predictions, given each model's design matrix at the same new inputs."""
        if not isinstance(designs_new, Mapping) or any(k not in designs_new for k in self.fits):
            raise ValueError(f"designs_new must give a design matrix for each of {list(self.fits)}")
        parts = [predictive(designs_new[k], f.posterior, beta=f.beta) for k, f in self.fits.items()]
        if len({len(part.mean) for part in parts}) > 1:
            raise ValueError("the matrices in designs_new must have the same number of rows")
        match_rows(**{f"designs_new[{k!r}]": p.mean for k, p in zip(self.fits, parts, strict=True)})
        return AveragedPredictive(tuple(parts), self.probabilities)


def _assess(Phi: Array, y: Array, given: tuple[float, float] | None) -> tuple[EvidenceFit, float]:
    if given:
        data = reduce_rows(Phi, y)
        fit = fit_along([given], "given", data, Spectrum.of(data))
    else:
        fit = maximize_evidence(Phi, y)
    prior = choose_prior(Phi.shape[1], fit.alpha, None)
    return fit, score_left_out(Phi, y, prior, fit.posterior, fit.beta)


def compare_models(
    designs: Mapping[Any, ArrayLike],
    y: ArrayLike,
    *,
    alpha: float | None = None,
    beta: float | None = None,
    prior_probabilities: ArrayLike | None = None,
) -> Comparison:
    """Compare models of the same y (N,), given as a mapping from name to design matrix (N, M_k).

    Give `alpha` and `beta` to share them, or neither to maximise each model's own evidence, which
    flatters every model a little. `prior_probabilities` (K,) are equal unless given, and need not
    add up to one. Each matrix is looked up once and not kept.

    >>> compare_models({"level": [[1], [1]], "slope": [[-1], [1]]}, [3, 3], alpha=1, beta=1).best
    'level'
    """
    if not isinstance(designs, Mapping) or not designs:
        raise ValueError('designs must map names to design matrices, as in {"line": Phi}')
    if (alpha is None) != (beta is None):
        raise ValueError("give both alpha and beta, or neither to tune them for each model")
    given = None if alpha is None else (as_positive("alpha", alpha), as_positive("beta", beta))
    odds = np.ones(len(designs)) if prior_probabilities is None else prior_probabilities
    odds, y = as_vector("prior_probabilities", odds), as_vector("y", y)
    if len(odds) != len(designs) or odds.min() < 0 or not odds.any():
        raise ValueError(
            f"prior_probabilities must be {len(designs)} numbers, none negative and not all zero"
        )
    match_labels({"designs": list(designs), "prior_probabilities": labels_of(odds).first})
    fits, loo = {}, {}
    for name in designs:
        try:
            # A y with no index takes the first design's, for the others to be checked against.
            Phi, y = as_data(designs[name], y)
            fits[name], loo[name] = _assess(Phi, y, given)
        except ValueError as error:
            raise ValueError(f"model {name!r}: {error}") from None
    evidence = read_only([fit.log_evidence for fit in fits.values()])
    # p(M_k | y) ∝ p(y | M_k) p(M_k)
    with np.errstate(divide="ignore"):
        probabilities = read_only(softmax(evidence + np.log(odds)))
    return Comparison(MappingProxyType(fits), evidence, probabilities, read_only([*loo.values()]))
