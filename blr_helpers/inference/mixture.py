"""A prior with more than one hill."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .checks import Array, as_vector, read_only, set_fields
from .distributions import Gaussian
from .labels import match_weights


@dataclass(frozen=True, init=False, eq=False)
class GaussianMixture:
    """A weighted sum of K Gaussian densities over M weights (chapter 3).

    Parameters
    ----------
    proportions : array, shape (K,)
        Each above zero, adding up to 1.
    components : sequence of K Gaussians
        The hills.

    Examples
    --------
    >>> hills = [blr.Gaussian([-3], [[1]]), blr.Gaussian([3], [[1]])]
    >>> blr.GaussianMixture([0.25, 0.75], hills).proportions
    array([0.25, 0.75])
    """

    proportions: Array
    components: tuple[Gaussian, ...]

    def __init__(self, proportions: ArrayLike, components: Sequence[Gaussian]) -> None:
        shares = as_vector("proportions", proportions)
        if (shares <= 0).any() or not np.isclose(shares.sum(), 1):
            raise ValueError(f"proportions must be above zero and add up to 1, not {shares}")
        if len(components) != len(shares) or not all(isinstance(c, Gaussian) for c in components):
            raise ValueError(f"components must be {len(shares)} Gaussians, one for each proportion")
        if len({len(component.mean) for component in components}) > 1:
            raise ValueError("components must all have the same number of weights")
        match_weights(**{f"components[{k}]": part.mean for k, part in enumerate(components)})
        set_fields(self, proportions=read_only(shares), components=tuple(components))

    def logpdf(self, w: ArrayLike) -> Array:
        """Return the log density (chapter 3).

        Parameters
        ----------
        w : array, shape (..., M)
            One set of weights, or many.

        Returns
        -------
        array, shape (...)

        Examples
        --------
        >>> hills = [blr.Gaussian([-3], [[1]]), blr.Gaussian([3], [[1]])]
        >>> blr.GaussianMixture([0.5, 0.5], hills).logpdf([[0], [3]]).round(2)
        array([-5.42, -1.61])
        """
        pairs = zip(np.log(self.proportions), self.components, strict=True)
        terms = [log_share + component.logpdf(w) for log_share, component in pairs]
        # ln Σ exp(·), without ever leaving log space
        return np.logaddexp.reduce(terms)
