"""Ways to propose a Metropolis move that never change: two random walks."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .checks import Array, as_positive, read_only, set_fields
from .distributions import cholesky

# From the current points (n_chains, D) to proposed ones, and ln q(back) − ln q(forth) for each.
Proposal: TypeAlias = Callable[[Array, np.random.Generator], tuple[Array, Array | float]]


@dataclass(frozen=True)
class UniformWalk:
    """A proposal for `metropolis` that moves each parameter by a uniform amount (chapter 3).

    Parameters
    ----------
    half_width : float
        The longest move, in either direction.

    Examples
    --------
    >>> blr.metropolis(lambda w: -w @ w / 2, [0], proposal=blr.UniformWalk(3), n_draws=100)
    Chains(4 × 100 draws of w0)
    """

    half_width: float

    def __post_init__(self) -> None:
        as_positive("half_width", self.half_width)

    def __call__(self, current: Array, rng: np.random.Generator) -> tuple[Array, float]:
        return current + rng.uniform(-self.half_width, self.half_width, current.shape), 0.0


@dataclass(frozen=True, init=False, eq=False)
class GaussianWalk:
    """A proposal for `metropolis` that moves by a draw from N(0, step² cov) (chapter 3).

    Parameters
    ----------
    step : float
        The scale of a move. Without `cov`, it is each parameter's standard deviation.
    cov : array, shape (D, D), optional
        The shape of a move; the identity by default.

    Examples
    --------
    >>> blr.metropolis(lambda w: -w @ w / 2, [0], proposal=blr.GaussianWalk(2.4), n_draws=100)
    Chains(4 × 100 draws of w0)
    """

    step: float
    cov_root: Array | None

    def __init__(self, step: float, cov: ArrayLike | None = None) -> None:
        root = None
        if cov is not None:
            size = len(np.atleast_2d(cov))
            root = read_only(cholesky("cov", cov, size))
        set_fields(self, step=as_positive("step", step), cov_root=root)

    def __call__(self, current: Array, rng: np.random.Generator) -> tuple[Array, float]:
        move = self.step * rng.standard_normal(current.shape)
        if self.cov_root is None:
            return current + move, 0.0
        size = current.shape[1]
        if len(self.cov_root) != size:
            raise ValueError(f"cov must have shape {(size, size)}, not {self.cov_root.shape}")
        return current + move @ self.cov_root.T, 0.0
