"""Exercises for chapter 05, the predictive distribution."""

from typing import Any

import numpy as np
from scipy.special import ndtri

from ..inference.checks import Array
from .checker import Case, Exercise


def std_of_average(phi: Array, cov: Array, beta: float, repeats: int) -> float:
    return np.sqrt(phi @ cov @ phi + 1 / (repeats * beta))


def kernel_values(phi: Array, Phi: Array, cov: Array, beta: float) -> Array:
    return beta * Phi @ cov @ phi


def band_from_draws(y_draws: Array, level: float) -> tuple[Array, Array]:
    tail = (1 - level) / 2
    low, high = np.quantile(y_draws, [tail, 1 - tail], axis=0)
    return low, high


def share_covered(Phi_new: Array, y_new: Array, mean: Array, cov: Array, beta: float) -> float:
    variance = 1 / beta + np.sum((Phi_new @ cov) * Phi_new, axis=1)
    misses = np.abs(y_new - Phi_new @ mean)
    return np.mean(misses < 1.96 * np.sqrt(variance))


_COVS = (
    np.array([[0.2, 0.06], [0.06, 0.05]]),
    np.array([[0.025, -0.04], [-0.04, 0.4]]),
    np.array([[0.3, 0.1, 0.0], [0.1, 0.2, 0.05], [0.0, 0.05, 0.08]]),
)
_BETAS = (4.0, 2.0, 0.5)


def _powers(x: Any, cov: Array) -> Array:
    return np.vander(x, len(cov), increasing=True)


def _average_cases() -> list[Case]:
    return [
        {"phi": _powers([1.5], cov)[0], "cov": cov, "beta": beta, "repeats": repeats}
        for cov, beta, repeats in zip(_COVS, _BETAS, (4, 100, 1), strict=True)
    ]


def _kernel_cases() -> list[Case]:
    cases: list[Case] = []
    for like, beta in zip(_COVS, _BETAS, strict=True):
        Phi = _powers([-1.0, 0.0, 0.5, 2.0], like)
        cov = np.linalg.inv(np.eye(len(like)) + beta * Phi.T @ Phi)
        cases.append({"phi": _powers([0.8], like)[0], "Phi": Phi, "cov": cov, "beta": beta})
    return cases


def _draws_cases() -> list[Case]:
    # Lopsided draws, and enough of them that every convention for a quantile agrees.
    skewed = np.random.default_rng(0).exponential([1.0, 2.0, 0.5], size=(20_000, 3))
    return [
        {"y_draws": 1 + skewed, "level": 0.95},
        {"y_draws": -1 - skewed[:, :2], "level": 0.5},
        {"y_draws": 3 + skewed[:, 1:], "level": 0.8},
    ]


def _coverage_cases() -> list[Case]:
    cases: list[Case] = []
    for cov, beta in zip(_COVS, _BETAS, strict=True):
        Phi_new = _powers(np.linspace(-1, 1, 40), cov)
        mean = np.ones(len(cov))
        y_new = Phi_new @ mean + np.linspace(0, 3, 40) / np.sqrt(beta)
        cases.append({"Phi_new": Phi_new, "y_new": y_new, "mean": mean, "cov": cov, "beta": beta})
    return cases


def _gaussian_band(y_draws: Array, level: float) -> tuple[Array, Array]:
    reach = ndtri((1 + level) / 2) * y_draws.std(axis=0)
    return y_draws.mean(axis=0) - reach, y_draws.mean(axis=0) + reach


def _adds_stds(Phi_new: Array, y_new: Array, mean: Array, cov: Array, beta: float) -> float:
    std = beta**-0.5 + np.sqrt(np.sum((Phi_new @ cov) * Phi_new, axis=1))
    return np.mean(np.abs(y_new - Phi_new @ mean) < 1.96 * std)


EXERCISES = (
    Exercise(
        solution=std_of_average,
        cases=_average_cases,
        hint="All the measurements share the same unknown f(x), and each has its own noise. Which "
        "of the two variances does averaging shrink?",
        explanation="Averaging divides the noise variance by the number of repeats. The error "
        "in the weights is common to all the measurements, so it stays.",
        slips={
            lambda phi, cov, beta, repeats: std_of_average(phi, cov / repeats, beta, repeats): (
                "This shrinks both variances. The measurements share one set of weights, so "
                "that error does not average away."
            ),
            lambda phi, cov, beta, repeats: std_of_average(phi, cov, beta, 1): (
                "This is for a single measurement. Averaging several reduces the noise."
            ),
            lambda phi, cov, beta, repeats: (repeats * beta) ** -0.5: (
                "This is the noise's part alone. We are also unsure of the curve's height there."
            ),
            lambda phi, cov, beta, repeats: std_of_average(phi, cov, 1 / beta, repeats): (
                "β is the noise's precision. Its variance is 1/β."
            ),
            lambda *given: std_of_average(*given) ** 2: (
                "This is the variance. Take its square root."
            ),
            lambda phi, cov, beta, repeats: np.sqrt(phi @ cov @ phi) + (repeats * beta) ** -0.5: (
                "Variances add; standard deviations do not. Add first, then take the root."
            ),
        },
    ),
    Exercise(
        solution=kernel_values,
        cases=_kernel_cases,
        hint="Value n is β φᵀ S_N φₙ, and φₙ is row n of `Phi`. One product with `Phi` does all "
        "the rows at once.",
        explanation="S_N φ is one vector, and multiplying by Φ takes its dot product with each "
        "row. No target is needed.",
        slips={
            lambda phi, Phi, cov, beta: Phi @ cov @ phi: "The factor β is missing.",
            lambda phi, Phi, cov, beta: Phi @ cov @ phi / beta: "Multiply by β; this divides.",
            lambda phi, Phi, cov, beta: beta * Phi @ np.linalg.solve(cov, phi): (
                "`cov` is already S_N, so there is nothing to invert."
            ),
        },
    ),
    Exercise(
        solution=band_from_draws,
        cases=_draws_cases,
        rtol=0.005,
        hint="A 95% band leaves 2.5% of the draws on each side. `np.quantile` takes fractions, "
        "and `axis=0` works down each column.",
        explanation="Cut an equal share off each tail. Quantiles assume nothing about the shape, "
        "so they suit lopsided and heavy-tailed predictions too.",
        slips={
            lambda y_draws, level: band_from_draws(y_draws, 2 * level - 1): (
                "This cuts 1 − level off each end. The two tails share it, so cut half as much."
            ),
            lambda y_draws, level: band_from_draws(y_draws.ravel(), level): (
                "This pools all the inputs. Use `axis=0` to get one interval for each column."
            ),
            lambda y_draws, level: band_from_draws(y_draws.T, level): (
                "This works along each row. Use `axis=0` to go down each column."
            ),
            lambda y_draws, level: np.percentile(y_draws, [0.5 - level / 2, 0.5 + level / 2], 0): (
                "`np.percentile` counts from 0 to 100. For fractions, use `np.quantile`."
            ),
            lambda y_draws, level: band_from_draws(y_draws, 0.95): (
                "This is always the 95% band. Work the tails out from `level`."
            ),
            _gaussian_band: "The mean ± some standard deviations is right only for a Gaussian, "
            "and these draws are lopsided. Use quantiles.",
        },
    ),
    Exercise(
        solution=share_covered,
        cases=_coverage_cases,
        bug=lambda Phi_new, y_new, mean, cov, beta: share_covered(
            Phi_new, y_new, mean, cov, np.inf
        ),
        hint="One of the arguments is never used. Which of the two bands is this?",
        explanation="Without 1/β this is the band for the function. More data shrinks that band "
        "towards nothing, while new observations stay as noisy as ever.",
        slips={
            lambda Phi_new, y_new, mean, cov, beta: share_covered(
                Phi_new, y_new, mean, cov, 1 / beta
            ): "The noise does belong there, but β is its precision. Its variance is 1/β.",
            lambda Phi_new, y_new, mean, cov, beta: share_covered(
                Phi_new, y_new, mean, 0 * cov, beta
            ): "Now the noise is there but the weights' variance has gone. Both are needed.",
            lambda Phi_new, y_new, mean, cov, beta: share_covered(
                Phi_new, y_new, mean, cov, np.sqrt(beta)
            ): "1/√β is the noise's standard deviation. What adds is its variance, 1/β.",
            _adds_stds: "This adds two standard deviations. Add the variances, then take the root.",
        },
    ),
)
