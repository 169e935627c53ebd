"""The prior of `regress`: what the caller states, and a weak default for everything else."""

from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from numbers import Real
from typing import Any

import numpy as np
from scipy.linalg import block_diag, qr, solve_triangular
from scipy.special import ndtri

from ..inference.checks import Array, as_positive, set_fields
from ..inference.independent_prior import LogNormalNoise, LogUniformNoise
from ..inference.reduction import Reduction
from .encoding import Block, Encoding
from .problem import Design

AVERAGE = "average row"
DEFAULT_WIDTH = 2.5
_DEFAULT_NOISE = LogUniformNoise(1e-12, 100)
_NOISE_FACTOR = 3
_NO_SPREAD = 1e-11  # columns that vary less than this together are copies of one another


@dataclass(frozen=True, kw_only=True)
class Normal:
    """A belief about one term of `regress`, in the table's own units. Chapter 10 teaches it.

    Both arguments are keywords, because `Gaussian` expects a variance in second place.

    Parameters
    ----------
    mean : float
        Your best guess at the weight.
    sd : float
        Its standard deviation. You are 95% sure that the weight is within two of these.

    Examples
    --------
    >>> blr.Normal(mean=0.5, sd=0.2)
    Normal(mean=0.5, sd=0.2)
    """

    mean: float
    sd: float

    def __post_init__(self) -> None:
        if not isinstance(self.mean, Real) or not np.isfinite(self.mean):
            raise ValueError(f"mean must be one finite number, not {self.mean!r}")
        set_fields(self, mean=float(self.mean), sd=as_positive("sd", self.sd))


@dataclass(frozen=True, eq=False)
class WeightPrior:
    """The standardised weights are `mean` + `stated` u + `default` v, with u and v N(0, I)."""

    mean: Array
    stated: Array
    default: Array

    @property
    def root(self) -> Array:
        return np.hstack([self.stated, self.default])


def checked_priors(priors: Mapping[Any, Normal] | None) -> dict[str, Normal]:
    example = '{"dose": blr.Normal(mean=0, sd=2)}'
    if priors is None:
        return {}
    if not isinstance(priors, Mapping):
        raise ValueError(f"priors must be a dict from terms to beliefs, such as {example}")
    for name, belief in priors.items():
        if not isinstance(belief, Normal):
            raise ValueError(f"the prior for {name!r} must be a Normal, as in {example}")
    return {str(name): belief for name, belief in priors.items()}


def noise_prior(guess: float | None, target_scale: float) -> LogUniformNoise | LogNormalNoise:
    """Return the prior on the standardised noise. A guess is 95% sure to a factor of three."""
    if guess is None:
        return _DEFAULT_NOISE
    spread = np.log(_NOISE_FACTOR) / ndtri(0.975)
    return LogNormalNoise(as_positive("noise", guess) / target_scale, spread)


def weight_prior(
    design: Design,
    data: Reduction,
    priors: Mapping[str, Normal],
    target_centre: float,
    target_scale: float,
) -> WeightPrior:
    """Give the stated weights their priors, and the rest the default, given the stated ones."""
    root = _default_root(data)
    if not priors:
        return WeightPrior(np.zeros(len(root)), root[:, :0], root)
    rows, means, spread = _statements(design, priors, target_centre)
    # By default w = root v, with v ~ N(0, I). Turn v until the stated weights depend on its first
    # entries alone. Those entries then take the stated prior, and the others keep theirs.
    rotation, triangle = qr((target_scale * rows @ root).T)
    turned = root @ rotation
    count = len(rows)
    if count > len(root) or _is_singular(triangle[:count]):
        raise ValueError(
            f"the prior for {AVERAGE!r} follows from the other stated priors; leave one of them out"
        )
    per_unit = solve_triangular(triangle[:count], turned[:, :count].T).T
    return WeightPrior(per_unit @ means, per_unit @ spread, turned[:, count:])


def _is_singular(triangle: Array) -> bool:
    return bool((np.abs(np.diag(triangle)) < 1e-14 * np.linalg.norm(triangle, axis=0)).any())


def _default_root(data: Reduction) -> Array:
    """Return a root of 2.5² (ΦᵀΦ / N)⁻¹, found from R and never from ΦᵀΦ.

    Each independent direction in which the columns vary may move the target by 2.5 of its
    standard deviations. So the prior depends on what the columns can fit, and not on how they
    were coded. Uncorrelated columns get independent weights, each N(0, 2.5²).
    """
    _, spreads, directions = np.linalg.svd(data.R / np.sqrt(data.n_points))
    spreads[spreads < _NO_SPREAD] = 1
    return DEFAULT_WIDTH * directions.T / spreads


def _statements(
    design: Design, priors: Mapping[str, Normal], target_centre: float
) -> tuple[Array, Array, Array]:
    """Return the K stated functions of w, (K, M), their means, and a root of their covariance."""
    encoding = design.encoding
    functions, shifts = design.reported_rows(target_centre)
    places: list[int] = []
    means: list[float] = []
    spreads = []
    for name, belief in priors.items():
        columns, correlation = stated_columns(encoding, name)
        if set(columns) & set(places):
            raise ValueError(f"{name!r} has a weight that another of the priors also states")
        places += columns
        means += [belief.mean - shifts[j] for j in columns]
        spreads.append(belief.sd * np.linalg.cholesky(correlation))
    return functions[places], np.array(means), block_diag(*spreads)


def prior_names(encoding: Encoding) -> list[str]:
    """Return everything that a prior can be stated for."""
    terms = [block.term for block in encoding.blocks]
    return list(dict.fromkeys([*encoding.labels, *terms, AVERAGE]))


def stated_columns(encoding: Encoding, name: str) -> tuple[list[int], Array]:
    """Return the weights that a name stands for, and their correlation. The average row is M."""
    name = prior_name(encoding, name)
    if name in encoding.labels:
        return [encoding.labels.index(name)], np.eye(1)
    if name == AVERAGE:
        return [len(encoding.labels)], np.eye(1)
    blocks = [block for block in encoding.blocks if block.term == name]
    columns = [j for block in blocks for j in range(block.columns.start, block.columns.stop)]
    return columns, block_diag(*(_correlation(encoding, block) for block in blocks))


def prior_name(encoding: Encoding, name: str) -> str:
    """Return a name as the model spells it, whatever its spaces and backticks."""
    names = prior_names(encoding)
    if name in names:
        return name
    spellings = {_squeezed(known): known for known in names}
    if _squeezed(name) in spellings:
        return spellings[_squeezed(name)]
    near = get_close_matches(name, names, n=1, cutoff=0.5)
    listing = ", ".join(map(repr, names))
    advice = f"did you mean {near[0]!r}?" if near else f"priors can be stated for {listing}"
    raise ValueError(f"the model has no term named {name!r}; {advice}")


def _squeezed(name: str) -> str:
    return "".join(name.replace("`", "").replace("np.", "").replace("^", "**").split())


def _correlation(encoding: Encoding, block: Block) -> Array:
    """Differences from one reference share its uncertainty, and so have correlation ½.

    Then the difference between any two labels has the stated sd, whichever is the reference.
    """
    correlation: Array = np.eye(1)
    for part in block.parts:
        size = len(encoding.variables[part.variable].labels)
        within = (np.eye(size - 1) + 1) / 2 if part.reduced else np.eye(size)
        correlation = np.kron(correlation, within)
    return correlation
