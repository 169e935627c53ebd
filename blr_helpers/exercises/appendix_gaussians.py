"""Exercises for appendix A, Gaussians in several dimensions."""

from typing import Any, NamedTuple

import numpy as np

from ..inference.checks import Array
from .checker import Case, Exercise
from .comparing import as_numbers
from .reading import Function


def mahalanobis_distance(w: Array, mean: Array, cov: Array) -> float:
    offset = w - mean
    return np.sqrt(offset @ np.linalg.solve(cov, offset))


def combination_variance(phi: Array, cov: Array) -> float:
    return float(phi @ cov @ phi)


def correlated_draws(mean: Array, cov: Array, z: Array) -> Array:
    root = np.linalg.cholesky(cov)
    return mean + z @ root.T


def slice_stds(cov: Array) -> Array:
    precision = np.linalg.inv(cov)
    return 1 / np.sqrt(np.diag(precision))


_MEANS = (np.array([1.0, -2.0]), np.array([0.5, 3.0]), np.array([2.0, 1.0, -1.0]))
_COVS = (
    np.array([[4.0, 1.2], [1.2, 1.0]]),
    np.array([[0.25, -0.4], [-0.4, 9.0]]),
    np.array([[3.0, 1.0, 0.2], [1.0, 2.0, -0.5], [0.2, -0.5, 0.8]]),
)


def _distance_cases() -> list[Case]:
    return [
        {"w": np.linspace(2, -1, len(mean)), "mean": mean, "cov": cov}
        for mean, cov in zip(_MEANS, _COVS, strict=True)
    ]


def _combination_cases() -> list[Case]:
    return [{"phi": np.linspace(1, -2, len(cov)), "cov": cov} for cov in _COVS]


def _draw_cases() -> list[Case]:
    cases: list[Case] = []
    for mean, cov in zip(_MEANS, _COVS, strict=True):
        # These rows have a mean of exactly 0 and a covariance of exactly I.
        steps = np.sqrt(len(mean)) * np.eye(len(mean))
        cases.append({"mean": mean, "cov": cov, "z": np.vstack([steps, -steps])})
    return cases


def _slice_cases() -> list[Case]:
    return [{"cov": cov} for cov in _COVS]


class _Draws(NamedTuple):
    shape_of_the_draws: Array
    mean_of_the_draws: Array
    covariance_of_the_draws: Array


def _mean_and_cov(function: Function, *arguments: Any) -> Any:
    """Judge draws by their mean and covariance, so that any square root passes."""
    result = function(*arguments)
    draws = as_numbers(result)
    if draws is None:
        return result
    if draws.ndim != 2:
        raise ValueError(f"a row for each draw is expected, not the shape {draws.shape}")
    return _Draws(np.array(draws.shape), draws.mean(axis=0), np.cov(draws, rowvar=False, ddof=0))


EXERCISES = (
    Exercise(
        solution=mahalanobis_distance,
        cases=_distance_cases,
        hint="Subtract the mean first. `np.linalg.solve(cov, offset)` is S⁻¹ times the offset.",
        explanation="The precision matrix does for several weights what dividing by the variance "
        "does for one.",
        slips={
            lambda w, mean, cov: mahalanobis_distance(w, mean, np.linalg.inv(cov)): (
                "The matrix in the middle is the inverse of `cov`: a wide Gaussian should make "
                "distances short."
            ),
            lambda w, mean, cov: mahalanobis_distance(w, mean, np.diag(np.diag(cov))): (
                "This uses the variances alone, as though the weights were uncorrelated."
            ),
            lambda w, mean, cov: mahalanobis_distance(w, 0 * mean, cov): (
                "This is the distance from zero. Subtract the mean."
            ),
        },
    ),
    Exercise(
        solution=combination_variance,
        cases=_combination_cases,
        hint="Use B S Bᵀ, where B is the single row `phi`.",
        explanation="φᵀSφ adds up every variance and covariance, each times its two multipliers.",
        slips={
            lambda phi, cov: phi**2 @ np.diag(cov): (
                "Variances simply add only when the weights are uncorrelated. The covariances "
                "count too."
            ),
            lambda *given: np.sqrt(combination_variance(*given)): (
                "This is the standard deviation. Return the variance."
            ),
            lambda phi, cov: combination_variance(phi, np.linalg.inv(cov)): (
                "A linear map acts on the covariance itself, not on its inverse."
            ),
        },
    ),
    Exercise(
        solution=correlated_draws,
        cases=_draw_cases,
        observe=_mean_and_cov,
        bug=lambda mean, cov, z: mean + z @ cov.T,
        hint="With one weight, would you multiply z by the variance?",
        explanation="Multiplying z by B gives the covariance BBᵀ, so B must be a square root of "
        "`cov`. With `cov` itself, the draws have the covariance `cov @ cov`.",
        slips={
            lambda mean, cov, z: mean + z @ np.linalg.cholesky(cov): (
                "The root is right, but these draws have the covariance LᵀL. Each draw is a row, "
                "so Lz becomes `z @ L.T`."
            ),
            lambda mean, cov, z: mean + z @ np.sqrt(cov).T: (
                "`np.sqrt` takes the root of each entry by itself. You need a matrix L with "
                "`L @ L.T` equal to `cov`."
            ),
            lambda mean, cov, z: mean + z * np.sqrt(np.diag(cov)): (
                "Each weight now has the right spread, but the correlations have gone."
            ),
        },
    ),
    Exercise(
        solution=slice_stds,
        cases=_slice_cases,
        hint="The precision along a slice is on the diagonal of the precision matrix.",
        explanation="Invert the whole matrix first, and only then take its diagonal.",
        slips={
            lambda cov: np.sqrt(np.diag(cov)): (
                "These are the marginals. Invert the whole matrix before you take its diagonal."
            ),
            lambda cov: slice_stds(cov) ** 2: "These are variances. Take their square roots.",
            lambda cov: 1 / slice_stds(cov): (
                "These are the roots of precisions. A standard deviation is one over that."
            ),
        },
    ),
)
