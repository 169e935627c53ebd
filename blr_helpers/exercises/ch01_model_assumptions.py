"""Exercises for chapter 01, the model and its assumptions."""

from typing import Any, NamedTuple

import numpy as np

from ..inference.checks import Array
from .checker import Case, Exercise
from .comparing import as_numbers
from .reading import Function


def gaussian_design(x: Array, centers: Array, width: float) -> Array:
    bumps = np.exp(-((x[:, None] - centers) ** 2) / (2 * width**2))
    return np.column_stack([np.ones(len(x)), bumps])


def gaussian_log_likelihood(w: Array, Phi: Array, y: Array, beta: float) -> float:
    residuals = y - Phi @ w
    return len(y) / 2 * np.log(beta / (2 * np.pi)) - beta / 2 * np.sum(residuals**2)


def largest_stable_step(Phi: Array) -> float:
    return 2 / np.linalg.eigvalsh(Phi.T @ Phi).max()


def draw_prior_weights(M: int, alpha: float, rng: np.random.Generator) -> Array:
    return rng.normal(0, 1 / np.sqrt(alpha), size=M)


_DESIGNS = (
    np.array([[1.0, 0.5], [1.0, 2.0], [1.0, -1.0]]),
    np.array([[1.0, 3.0], [1.0, 4.0]]),
    np.array([[1.0, -1.0, 1.0], [1.0, 0.0, 0.0], [1.0, 2.0, 4.0], [1.0, 0.5, 0.25]]),
)


def _design_cases() -> list[Case]:
    return [
        {"x": np.array([0.0, 0.5, 1.0, 2.0]), "centers": np.array([0.0, 1.0]), "width": 0.5},
        {"x": np.array([0.3]), "centers": np.array([-1.0, 0.0, 1.0]), "width": 2.0},
        {"x": np.array([-0.4, 0.1]), "centers": np.array([0.0, 0.25]), "width": 0.3},
    ]


def _likelihood_cases() -> list[Case]:
    # The densities of this many points have a product too small for a float.
    long = np.vander(np.linspace(-1, 1, 600), 2, increasing=True)
    return [
        {
            "w": np.linspace(1, -0.5, Phi.shape[1]),
            "Phi": Phi,
            "y": np.linspace(1, 2, len(Phi)),
            "beta": beta,
        }
        for Phi, beta in zip((*_DESIGNS, long), (4.0, 0.5, 25.0, 0.4), strict=True)
    ]


def _prior_cases() -> list[Case]:
    # M stays small, because a correct answer may well build the M × M covariance.
    return [
        {"M": M, "alpha": alpha, "rng": np.random.default_rng(0)}
        for M, alpha in [(20, 4.0), (5, 25.0), (10, 9.0)]
    ]


class _Weights(NamedTuple):
    number_of_weights: int
    mean_of_the_weights: float
    sd_among_the_weights_of_one_call: float
    sd_from_call_to_call: float


def _summarise_weights(function: Function, *arguments: Any) -> Any:
    first = function(*arguments)
    if as_numbers(first) is None:
        return first
    # Enough calls that the mean and the sds each have a Monte Carlo error under 0.004.
    draws = np.array([np.ravel(function(*arguments)) for _ in range(1000)])
    within = np.sqrt(draws.var(axis=1, ddof=1).mean())
    between = np.sqrt(draws.var(axis=0, ddof=1).mean())
    return _Weights(draws.shape[1], draws.mean(), within, between)


def _densities_for_bumps(x: Array, centers: Array, width: float) -> Array:
    Phi = gaussian_design(x, centers, width)
    Phi[:, 1:] /= width * np.sqrt(2 * np.pi)
    return Phi


def _misfit(w: Array, Phi: Array, y: Array, beta: float) -> float:
    return beta / 2 * np.sum((y - Phi @ w) ** 2)


EXERCISES = (
    Exercise(
        solution=gaussian_design,
        cases=_design_cases,
        hint="`x[:, None] - centers` is a table of every input's distance from every centre. "
        "`np.column_stack` can put a column of ones in front of the bumps.",
        explanation="Broadcasting gives a row for each input and a column for each centre, and "
        "the constant goes first.",
        slips={
            lambda *given: gaussian_design(*given)[:, 1:]: (
                "The bumps are right, but the first column, the constant 1, is missing."
            ),
            lambda *given: np.roll(gaussian_design(*given), -1, axis=1): (
                "The constant column goes first, so that w₀ is its weight."
            ),
            lambda *given: gaussian_design(*given).T: (
                "This is Φᵀ. The design matrix has a row for each input."
            ),
            lambda x, centers, width: gaussian_design(x, centers, width / np.sqrt(2)): (
                "The bumps are too narrow: the 2 in the denominator 2s² is missing."
            ),
            lambda x, centers, width: gaussian_design(x, centers, width * np.sqrt(2)): (
                "The bumps are too wide: only the width is squared, not the 2."
            ),
            lambda *given: 1 / gaussian_design(*given): (
                "These grow away from their centres. The exponent needs a minus sign."
            ),
            _densities_for_bumps: "These are probability densities, with an area of 1. Our bumps "
            "have a height of 1, so there is no factor in front of the exponential.",
            lambda x, centers, width: gaussian_design(x, centers, np.sqrt(width)): (
                "The width is squared too: the denominator is 2s², not 2s."
            ),
            lambda x, centers, width: gaussian_design(x, centers, 1 / width): (
                "`a / 2 * width**2` multiplies by the width squared. Put brackets round the "
                "whole denominator."
            ),
        },
    ),
    Exercise(
        solution=gaussian_log_likelihood,
        cases=_likelihood_cases,
        hint="Find the residuals `y - Phi @ w` first. N is `len(y)`, and `np.log` is the natural "
        "logarithm.",
        explanation="Each of the N points brings ½ ln(β/2π), less β/2 times its squared residual.",
        slips={
            lambda *given: -_misfit(*given): (
                "This is the part that depends on w. Add the other term too: it matters as soon "
                "as you compare different values of β."
            ),
            lambda w, Phi, y, beta: np.log(beta / (2 * np.pi)) / 2 - _misfit(w, Phi, y, beta): (
                "Every point brings its own ½ ln(β/2π), so that term is multiplied by N."
            ),
            lambda w, Phi, y, beta: gaussian_log_likelihood(w, Phi, y, 1 / beta): (
                "β has been used as a variance. It is the precision, one over the variance."
            ),
            lambda w, Phi, y, beta: gaussian_log_likelihood(w, Phi, y, beta**-2): (
                "β has been used as a standard deviation. The standard deviation is 1/√β."
            ),
            lambda w, Phi, y, beta: (
                len(y) / 2 * np.log(beta / 2 * np.pi) - _misfit(w, Phi, y, beta)
            ): "`beta / 2 * np.pi` multiplies by π. Write `beta / (2 * np.pi)`.",
            lambda w, Phi, y, beta: (
                len(y) / 2 * np.log(beta / (2 * np.pi)) - beta / 2 * np.linalg.norm(y - Phi @ w)
            ): "`np.linalg.norm` gives the length of the residuals. The formula needs its square.",
            lambda w, Phi, y, beta: (
                len(y) / 2 * np.log(beta / (2 * np.pi)) - beta / 2 * np.sum(y - Phi @ w) ** 2
            ): "This squares the sum of the residuals. Square each one first, and then add.",
        },
    ),
    Exercise(
        solution=largest_stable_step,
        cases=lambda: [{"Phi": Phi} for Phi in _DESIGNS],
        hint="Every factor 1 − ηλ must stay above −1. Which eigenvalue λ gets there first?",
        explanation="The factor 1 − ηλ reaches −1 at η = 2/λ, and the largest eigenvalue reaches "
        "it first.",
        slips={
            lambda Phi: largest_stable_step(Phi) / 2: (
                "At this step the factor 1 − ηλ is 0. A longer one overshoots, but still shrinks "
                "the distance until the factor reaches −1."
            ),
            lambda Phi: 2 / np.linalg.eigvalsh(Phi.T @ Phi).min(): (
                "This uses the smallest eigenvalue. The steepest direction is the first to fail."
            ),
            lambda Phi: 2 / np.linalg.eigvalsh(Phi.T @ Phi): (
                "These are the limits for each direction. One step size must respect them all."
            ),
            lambda Phi: 2 / np.linalg.norm(Phi, 2): (
                "This uses a singular value of Φ. The eigenvalues of ΦᵀΦ are their squares."
            ),
        },
    ),
    Exercise(
        solution=draw_prior_weights,
        cases=_prior_cases,
        observe=_summarise_weights,
        rtol=0,
        atol=0.025,
        bug=lambda M, alpha, rng: rng.normal(0, alpha, size=M),
        hint="The second argument of `rng.normal` is a standard deviation. What is α?",
        explanation="α is a precision, so the variance is 1/α and the standard deviation 1/√α. "
        "At α = 1 all three are equal, which is how this bug survives a quick test.",
        slips={
            lambda M, alpha, rng: rng.normal(0, 1 / alpha, size=M): (
                "Closer: 1/α is the variance, but `rng.normal` wants the standard deviation."
            ),
            lambda M, alpha, rng: rng.normal(0, np.sqrt(alpha), size=M): (
                "√α would be right if α were a variance. It is one over the variance."
            ),
            lambda M, alpha, rng: rng.normal(0, 1 / np.sqrt(alpha)): (
                "The spread is right, but this is a single weight. Keep `size=M`."
            ),
            lambda M, alpha, rng: np.full(M, rng.normal(0, 1 / np.sqrt(alpha))): (
                "This is one draw, copied M times. The prior's weights are independent, so each "
                "needs a draw of its own."
            ),
        },
    ),
)
