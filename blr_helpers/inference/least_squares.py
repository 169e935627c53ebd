"""Maximum likelihood: in one step by QR, or in many by gradient descent."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import solve_triangular

from .checks import Array, as_count, as_data, as_positive, as_vector, read_only
from .labels import labels_of, match_weights, with_labels
from .reduction import reduce_rows


@dataclass(frozen=True, eq=False)
class LeastSquares:
    """What `least_squares` found. With N = M no residual is left, so the last two are NaN.

    Attributes
    ----------
    weights : array, shape (M,)
        The best-fitting weights.
    std_errors : array, shape (M,)
        Their standard errors.
    noise_std : float
        The noise's estimated size, √(‖y − Φw‖² / (N − M)).
    """

    weights: Array
    std_errors: Array
    noise_std: float


def least_squares(Phi: ArrayLike, y: ArrayLike) -> LeastSquares:
    """Find the weights that minimise ‖y − Φw‖² (chapter 1).

    Parameters
    ----------
    Phi : array, shape (N, M)
        The design matrix. It is refused if N < M, or if its columns depend on one another.
    y : array, shape (N,)
        The targets.

    Returns
    -------
    LeastSquares
        It has `weights`, `std_errors` and `noise_std`.

    Examples
    --------
    >>> blr.least_squares([[1, 0], [1, 1], [1, 2]], [1, 3, 5]).weights.round(6)
    array([1., 2.])
    """
    Phi, y = as_data(Phi, y)
    n_points, n_weights = Phi.shape
    if n_points < n_weights:
        raise ValueError(
            f"Phi has {n_points} rows and {n_weights} columns, so many weights fit equally well; "
            "use fewer basis functions, or a prior (see posterior)"
        )
    data = reduce_rows(Phi, y)
    # R's diagonal is how much of each column the earlier columns cannot imitate.
    rounding = 10 * np.sqrt(n_points) * np.finfo(float).eps * np.linalg.norm(data.R, axis=0)
    redundant = np.flatnonzero(np.abs(np.diag(data.R)) <= rounding)
    if len(redundant):
        raise ValueError(
            f"Phi[:, {redundant[0]}] is zero or a combination of the columns before it, so many "
            "weights fit equally well; drop that column, or use a prior (see posterior)"
        )
    # R w = Qᵀy solves the normal equations without forming ΦᵀΦ, which would square the error.
    weights = with_labels(solve_triangular(data.R, data.z), labels_of(Phi).last)
    spare = n_points - n_weights
    noise_std = float(np.sqrt(data.leftover / spare)) if spare else np.nan
    # (ΦᵀΦ)⁻¹ = R⁻¹R⁻ᵀ
    spread = np.linalg.norm(solve_triangular(data.R, np.eye(n_weights)), axis=1)
    return LeastSquares(read_only(weights), read_only(noise_std * spread), noise_std)


@dataclass(frozen=True, eq=False)
class Descent:
    """The way that `gradient_descent` went.

    Attributes
    ----------
    path : array, shape (n_steps + 1, M)
        The start, and the weights after each step.
    errors : array, shape (n_steps + 1,)
        E(w) = ½‖y − Φw‖² at each.
    diverged : bool
        Whether the step was too long. Such a path stops early rather than overflow.
    """

    path: Array
    errors: Array
    diverged: bool

    @property
    def weights(self) -> Array:
        """Where the path ended, (M,)."""
        return self.path[-1]


def gradient_descent(
    Phi: ArrayLike, y: ArrayLike, *, step_size: float, n_steps: int, start: ArrayLike | None = None
) -> Descent:
    """Walk downhill on E(w) = ½‖y − Φw‖² (chapter 1).

    Parameters
    ----------
    Phi : array, shape (N, M)
        The design matrix.
    y : array, shape (N,)
        The targets.
    step_size : float
        η, which multiplies the gradient.
    n_steps : int
        How many steps to take.
    start : array, shape (M,), optional
        The first weights; zero by default.

    Returns
    -------
    Descent
        It has `path`, `errors`, `weights` and `diverged`.

    Examples
    --------
    >>> blr.gradient_descent([[1]], [8], step_size=0.5, n_steps=3).path.ravel()
    array([0., 4., 6., 7.])
    """
    Phi, y = as_data(Phi, y)
    step_size = as_positive("step_size", step_size)
    n_steps = as_count("n_steps", n_steps)
    w = np.zeros(Phi.shape[1]) if start is None else as_vector("start", start)
    if len(w) != Phi.shape[1]:
        raise ValueError(f"start has {len(w)} weights but Phi has {Phi.shape[1]} columns")
    match_weights(Phi=Phi, start=w)
    data = reduce_rows(Phi, y)
    path = [w]
    while len(path) <= n_steps and np.abs(w).max() < 1e50:
        # w ← w + η Φᵀ(y − Φw)
        w = w + step_size * data.R.T @ (data.z - data.R @ w)
        path.append(w)
    # The steepest direction grows from step to step once η passes 2 / (largest eigenvalue of ΦᵀΦ).
    diverged = bool(step_size * np.linalg.norm(data.R, 2) ** 2 > 2)
    errors = data.squared_error(np.array(path)) / 2
    return Descent(read_only(path), read_only(errors), diverged)
