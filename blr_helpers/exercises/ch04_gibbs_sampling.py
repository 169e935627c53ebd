"""Exercises for chapter 04, Gibbs sampling."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..inference.checks import Array
from .checker import Case, Exercise
from .comparing import as_numbers

_N_CALLS = 6000  # enough that the tolerance below is over five Monte Carlo errors


def noise_prior_from_guess(sigma0: float, nu0: int) -> tuple[float, float]:
    return nu0 / 2, nu0 * sigma0**2 / 2


def weight_conditional(Phi: Array, y: Array, w: Array, j: int, alpha: float, beta: float) -> Any:
    column = Phi[:, j]
    unexplained = y - Phi @ w + column * w[j]
    precision = alpha + beta * column @ column
    return beta * column @ unexplained / precision, 1 / np.sqrt(precision)


def draw_beta(residuals: Array, a0: float, b0: float, rng: np.random.Generator) -> float:
    shape = a0 + len(residuals) / 2
    rate = b0 + residuals @ residuals / 2
    return rng.gamma(shape, 1 / rate)


def settled_mean(path: Array, n_burn: int) -> Array:
    kept = path[n_burn:]
    return kept.mean(axis=0)


def _guess_cases() -> list[Case]:
    return [{"sigma0": sigma0, "nu0": nu0} for sigma0, nu0 in [(3.0, 4), (0.2, 1), (50.0, 9)]]


def _conditional_cases() -> list[Case]:
    Phi = np.vander([-1.0, 0.5, 1.0, 2.0], 3, increasing=True)
    y = np.array([0.5, 1.0, 3.0, 4.5])
    w = np.array([1.0, -0.5, 2.0])
    return [{"Phi": Phi, "y": y, "w": w, "j": j, "alpha": 2.0, "beta": 3.0 + j} for j in range(3)]


def _beta_cases() -> list[Case]:
    residuals = np.array([1.5, -2.0, 0.5, 3.0, -1.0, 0.25])
    return [
        {"residuals": scale * residuals, "a0": a0, "b0": b0, "rng": np.random.default_rng(0)}
        for scale, a0, b0 in [(1, 2.0, 3.0), (0.1, 1.0, 0.05), (20, 3.0, 500.0)]
    ]


def _path_cases() -> list[Case]:
    path = np.array([[9, -8], [5, -3], [2, 1], [1, 2], [2, 3], [1, 1], [0, 2], [1, 3.5]])
    return [{"path": path[:n], "n_burn": n_burn} for n, n_burn in [(8, 2), (7, 3), (5, 1)]]


class _Draws(NamedTuple):
    mean_of_many_draws: float
    sd_of_many_draws: float


def _mean_and_sd(function: Callable[..., Any], *arguments: Any) -> Any:
    first = function(*arguments)
    numbers = as_numbers(first)
    if numbers is None:
        return first
    if numbers.size != 1:
        raise ValueError(f"one draw is expected, not {numbers.size}")
    draws = np.array([function(*arguments) for _ in range(_N_CALLS)])
    return _Draws(draws.mean(), draws.std())


def _counts_own_weight(Phi: Array, y: Array, w: Array, j: int, *precisions: float) -> Any:
    return weight_conditional(Phi, y - Phi[:, j] * w[j], w, j, *precisions)


def _with_sd_raised_to(power: float) -> Callable[..., Any]:
    return lambda *given: np.power(weight_conditional(*given), [1, power])


EXERCISES = (
    Exercise(
        solution=noise_prior_from_guess,
        cases=_guess_cases,
        hint="Imagine ν₀ earlier residuals, each of size σ₀. What would they have added to the "
        "shape and to the rate?",
        explanation="Each imagined point adds ½ to the shape and ½σ₀² to the rate, so the prior "
        "mean of β is 1/σ₀².",
        slips={
            lambda sigma0, nu0: (nu0 / 2, nu0 * sigma0 / 2): (
                "σ₀ is a standard deviation, and the rate collects squared residuals."
            ),
            lambda sigma0, nu0: (nu0, nu0 * sigma0**2): (
                "The prior's mean is right, but it is worth 2ν₀ points: each should add only ½."
            ),
            lambda sigma0, nu0: (nu0 / 2, 2 / (nu0 * sigma0**2)): (
                "That second number is the scale. The rate is its reciprocal."
            ),
            lambda sigma0, nu0: (nu0 / 2, sigma0**2 / 2): (
                "There are ν₀ imagined residuals, and each of them adds to the rate."
            ),
        },
    ),
    Exercise(
        solution=weight_conditional,
        cases=_conditional_cases,
        hint="`y - Phi @ w` subtracts what every weight explains, even weight j. Add its share, "
        "`Phi[:, j] * w[j]`, back on.",
        explanation="Given the others, weight j is a one-weight regression of what they leave "
        "unexplained on column j. Its own old value plays no part.",
        slips={
            _counts_own_weight: "The residual has weight j's own share taken off as well. Subtract "
            "only what the other weights explain.",
            _with_sd_raised_to(2): "The mean is right, but the second number is the variance.",
            _with_sd_raised_to(-2): "The mean is right, but the second number is the precision.",
            lambda Phi, y, w, *rest: weight_conditional(Phi, y, 0 * w, *rest): (
                "This regresses y itself on column j, as if the other weights were zero."
            ),
            lambda Phi, y, w, j, alpha, beta: weight_conditional(Phi, y, w, j, 0, beta): (
                "The prior is missing: α adds to the precision."
            ),
        },
    ),
    Exercise(
        solution=draw_beta,
        cases=_beta_cases,
        observe=_mean_and_sd,
        rtol=0.1,
        bug=lambda e, a0, b0, rng: rng.gamma(a0 + len(e) / 2, b0 + e @ e / 2),
        hint="Larger residuals should give a smaller precision. Do they? Read what "
        "`help(np.random.default_rng().gamma)` calls its second argument.",
        explanation="NumPy and SciPy take a scale, which is one over the rate. The checker judges "
        "your function by the mean and sd of many draws.",
        slips={
            lambda *given: 1 / draw_beta(*given): "This draws the variance σ², which is 1/β.",
            lambda e, a0, b0, rng: (a0 + len(e) / 2) / (b0 + e @ e / 2): (
                "This is the conditional's mean. Gibbs needs a random draw, or the chain would "
                "lose all uncertainty about β."
            ),
            lambda e, a0, b0, rng: 1 / rng.gamma(a0 + len(e) / 2, b0 + e @ e / 2): (
                "A reciprocal is the right idea, but take it of the rate, not of the draw."
            ),
            lambda e, a0, b0, rng: rng.gamma(a0 + len(e) / 2, 1 / b0 + e @ e / 2): (
                "Only b₀ has been inverted. The scale is one over the whole rate."
            ),
        },
    ),
    Exercise(
        solution=settled_mean,
        cases=_path_cases,
        bug=lambda path, n_burn: path[:n_burn].mean(axis=0),
        hint="Which rows does `path[:n_burn]` select?",
        explanation="The colon was on the wrong side, so it kept the burn-in and threw away the "
        "chain. Such an answer never improves with a longer run, which is one way to notice.",
        slips={
            lambda path, n_burn: path.mean(axis=0): "Now nothing is dropped, burn-in included.",
            lambda path, n_burn: path[-n_burn:].mean(axis=0): (
                "This keeps only the last `n_burn` rows. Keep everything after the first `n_burn`."
            ),
            lambda path, n_burn: path[:-n_burn].mean(axis=0): (
                "This drops the end of the chain. The burn-in is at its beginning."
            ),
        },
    ),
)
