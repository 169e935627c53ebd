"""Bayes' theorem over models: rank them by their evidence, and average their predictions."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logsumexp, softmax

from .checks import Array, Precisions, as_data, as_positive, as_vector, read_only, tail_probability
from .evidence import Spectrum
from .labels import labels_of, match_labels, match_rows, with_labels
from .leave_one_out import score_left_out
from .noise_mixture import Components
from .posterior import choose_prior
from .predictive import Predictive, predictive
from .reduction import reduce_rows
from .tuning import EvidenceFit, fit_along, maximize_evidence

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False)
class AveragedPredictive:
    """A mixture of K models' predictions, from `Comparison.predictive`. It is not Gaussian.

    Attributes
    ----------
    parts : tuple of K Predictives
        Each model's own predictions.
    probabilities : array, shape (K,)
        How much each counts.
    """

    parts: tuple[Predictive, ...]
    probabilities: Array

    @property
    def mean(self) -> Array:
        """The averaged prediction, (N_new,)."""
        mean = read_only(self.probabilities @ [part.mean for part in self.parts])
        return with_labels(mean, labels_of(self.parts[0].mean).first)

    @property
    def std(self) -> Array:
        """The standard deviation of a new observation, (N_new,)."""
        # variance = the models' own variance + their disagreement, each averaged
        mean = self.mean
        spread = [part.std**2 + (part.mean - mean) ** 2 for part in self.parts]
        return read_only(np.sqrt(self.probabilities @ spread))

    def interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """Return the band for a new observation, from the mixture's own quantiles (chapter 7).

        Parameters
        ----------
        level : float
            The probability that each interval holds.

        Returns
        -------
        low, high : array, shape (N_new,)

        Examples
        --------
        >>> designs = {"level": [[1], [1]], "slope": [[-1], [1]]}
        >>> comparison = blr.compare_models(designs, [1, 1], alpha=1, beta=1)
        >>> average = comparison.predictive({"level": [[1]], "slope": [[0]]})
        >>> np.round(average.interval(0.95), 2).tolist()
        [[-1.76], [2.74]]
        """
        tail = tail_probability(level)
        means = np.column_stack([part.mean for part in self.parts])
        stds = np.column_stack([part.std for part in self.parts])
        mixture = Components(means, stds, self.probabilities)
        return mixture.quantile(tail), mixture.quantile(1 - tail)

    def logpdf(self, y: ArrayLike) -> Array:
        """Return the log density that each prediction gives to a value (chapter 7).

        Parameters
        ----------
        y : array, shape (N_new,)
            One observed value at each new input.

        Returns
        -------
        array, shape (N_new,)

        Examples
        --------
        >>> designs = {"level": [[1], [1]], "slope": [[-1], [1]]}
        >>> comparison = blr.compare_models(designs, [1, 1], alpha=1, beta=1)
        >>> average = comparison.predictive({"level": [[1]], "slope": [[0]]})
        >>> average.logpdf([0]).round(2)
        array([-1.11])
        """
        densities = [part.logpdf(y) for part in self.parts]
        return logsumexp(densities, b=self.probabilities[:, None], axis=0)


@dataclass(frozen=True, eq=False)
class Comparison:
    """K models, from `compare_models`. Each array is in the order in which they were given.

    Attributes
    ----------
    fits : mapping from name to EvidenceFit
        Each model's α, β and posterior.
    log_evidence : array, shape (K,)
        ln p(y | model).
    probabilities : array, shape (K,)
        p(model | y).
    loo : array, shape (K,)
        Σ ln p(y_n | rest), with α and β held fixed, which flatters tuned models a little.
    """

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
        """Average the models' predictions, weighted by their probabilities (chapter 7).

        Parameters
        ----------
        designs_new : mapping from name to array, shape (N_new, M_k)
            Each model's design matrix at the same new inputs.

        Returns
        -------
        AveragedPredictive
            It has `mean`, `std`, `interval(level)` and `logpdf(y)`.

        Examples
        --------
        >>> designs = {"level": [[1], [1]], "slope": [[-1], [1]]}
        >>> comparison = blr.compare_models(designs, [1, 1], alpha=1, beta=1)
        >>> comparison.predictive({"level": [[1]], "slope": [[0]]}).mean.round(2)
        array([0.44])
        """
        if not isinstance(designs_new, Mapping) or any(k not in designs_new for k in self.fits):
            raise ValueError(f"designs_new must give a design matrix for each of {list(self.fits)}")
        parts = {
            name: predictive(designs_new[name], fit.posterior, beta=fit.beta)
            for name, fit in self.fits.items()
        }
        if len({len(part.mean) for part in parts.values()}) > 1:
            raise ValueError("the matrices in designs_new must have the same number of rows")
        match_rows(**{f"designs_new[{name!r}]": part.mean for name, part in parts.items()})
        return AveragedPredictive(tuple(parts.values()), self.probabilities)


def _assess(Phi: Array, y: Array, given: Precisions | None) -> tuple[EvidenceFit, float]:
    """Return one model's fit and its leave-one-out score."""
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
    """Rank K models of the same targets by their evidence (chapter 7).

    Parameters
    ----------
    designs : mapping from name to array, shape (N, M_k)
        Each model's design matrix, which is looked up once and not kept. The prior is N(0, I/α).
    y : array, shape (N,)
        The targets.
    alpha, beta : float, optional
        Give both to share them, or neither to maximise each model's own evidence, which flatters
        every model a little.
    prior_probabilities : array, shape (K,), optional
        Equal by default. They need not add up to one.

    Returns
    -------
    Comparison
        It has `table`, `best`, `probabilities`, and `predictive(designs_new)` for the average.

    Examples
    --------
    >>> line = blr.data.noisy_line()
    >>> designs = {degree: blr.Polynomial(degree)(line.x) for degree in (0, 1)}
    >>> blr.compare_models(designs, line.y).best
    1
    """
    if not isinstance(designs, Mapping) or not designs:
        raise ValueError('designs must map names to design matrices, as in {"line": Phi}')
    if (alpha is None) != (beta is None):
        raise ValueError("give both alpha and beta, or neither to tune them for each model")
    given = None
    if alpha is not None:
        given = Precisions(as_positive("alpha", alpha), as_positive("beta", beta))
    odds = np.ones(len(designs)) if prior_probabilities is None else prior_probabilities
    odds = as_vector("prior_probabilities", odds)
    y = as_vector("y", y)
    if len(odds) != len(designs) or odds.min() < 0 or not odds.any():
        raise ValueError(
            f"prior_probabilities must be {len(designs)} numbers, none negative and not all zero"
        )
    match_labels({"designs": list(designs), "prior_probabilities": labels_of(odds).first})
    fits = {}
    loo = {}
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
    return Comparison(
        fits=MappingProxyType(fits),
        log_evidence=evidence,
        probabilities=probabilities,
        loo=read_only(list(loo.values())),
    )
