"""Exercises for chapter 12, hierarchical models."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..inference.checks import Array
from .checker import Case, Exercise
from .comparing import as_numbers

_N_DRAWS = 20_000  # enough that the tolerance below is over five Monte Carlo errors


def partial_pool(values: Array, sigma: float, mu: float, tau: float) -> tuple[float, float]:
    data_precision = len(values) / sigma**2
    precision = data_precision + 1 / tau**2
    mean = (data_precision * np.mean(values) + mu / tau**2) / precision
    return mean, 1 / np.sqrt(precision)


def predict_new_group(
    theta: Array, mu: Array, tau: Array, std_error: float, rng: np.random.Generator
) -> Array:
    effect = rng.normal(mu, tau)
    return rng.normal(effect, std_error)


def regression_gradient(Phi: Array, y: Array, w: Array, alpha: float, beta: float) -> Array:
    residuals = y - Phi @ w
    return alpha * w - beta * Phi.T @ residuals


def _pool_cases() -> list[Case]:
    return [
        {"values": np.array([12.0, 20.0, 7.0]), "sigma": 6.0, "mu": 4.0, "tau": 2.0},
        {"values": np.array([-3.0]), "sigma": 2.0, "mu": 1.0, "tau": 0.5},
        {"values": np.arange(8.0), "sigma": 3.0, "mu": -2.0, "tau": 5.0},
    ]


def _new_group_case(mu_sd: float, typical_tau: float, std_error: float) -> Case:
    """Make draws like a posterior's, with three old groups that are each well measured."""
    rng = np.random.default_rng(1)
    centre = 4 * typical_tau
    old_effects = centre + typical_tau * np.array([1.0, -0.7, -0.3])
    return {
        "theta": rng.normal(old_effects, typical_tau / 10, (_N_DRAWS, 3)),
        "mu": rng.normal(centre, mu_sd, _N_DRAWS),
        "tau": typical_tau * rng.gamma(2, 1 / 2, _N_DRAWS),
        "std_error": std_error,
        "rng": np.random.default_rng(0),
    }


def _new_group_cases() -> list[Case]:
    return [
        _new_group_case(mu_sd=1, typical_tau=8, std_error=2.0),
        _new_group_case(mu_sd=4, typical_tau=3, std_error=1.0),
        _new_group_case(mu_sd=1, typical_tau=5, std_error=9.0),
    ]


def _gradient_cases() -> list[Case]:
    Phi = np.vander([-1.0, 0.5, 1.0, 2.0], 3, increasing=True)
    y = np.array([0.5, 1.0, 3.0, 4.5])
    w = np.array([1.0, -0.5, 2.0])
    return [
        {"Phi": Phi[:, :size], "y": y, "w": w[:size], "alpha": 2.0, "beta": 2.0 + size}
        for size in (2, 3, 1)
    ]


class _Draws(NamedTuple):
    mean_of_the_draws: float
    sd_of_the_draws: float


def _centre_and_spread(function: Callable[..., Any], *arguments: Any) -> Any:
    result = function(*arguments)
    draws = as_numbers(result)
    return result if draws is None else _Draws(draws.mean(), draws.std())


def _pool_with_variance(values: Array, sigma: float, mu: float, tau: float) -> Any:
    mean, sd = partial_pool(values, sigma, mu, tau)
    return mean, sd**2


def _pool_with_shares_swapped(values: Array, sigma: float, mu: float, tau: float) -> Any:
    mean, sd = partial_pool(values, sigma, mu, tau)
    return np.mean(values) + mu - mean, sd


EXERCISES = (
    Exercise(
        solution=partial_pool,
        cases=_pool_cases,
        hint="The average of n values has variance σ²/n. Turn that and τ² into precisions, and "
        "add them.",
        explanation="Each observation adds 1/σ² to the precision, and the other groups add 1/τ². "
        "So they are worth σ²/τ² observations, which matters most to a group that has few.",
        slips={
            lambda values, *rest: partial_pool(np.mean(values, keepdims=True), *rest): (
                "This gives the average the noise of one observation. Its variance is σ²/n."
            ),
            _pool_with_variance: "The mean is right, but the second number is the variance.",
            _pool_with_shares_swapped: "The two shares are swapped. The noisier the group's "
            "average, the more weight should go to μ.",
            lambda values, sigma, mu, tau: partial_pool(values, sigma, 0, tau): (
                "This shrinks towards zero. The prior is centred on μ."
            ),
        },
    ),
    Exercise(
        solution=predict_new_group,
        cases=_new_group_cases,
        observe=_centre_and_spread,
        rtol=0.07,
        bug=lambda theta, mu, tau, std_error, rng: rng.normal(theta[:, -1], std_error),
        hint="Whose effect is `theta[:, -1]`? What does the model say about the effect of a group "
        "that it has never seen?",
        explanation="The code predicted a repeat experiment in the last old group. A new group "
        "needs an effect of its own, drawn afresh for each draw of μ and τ, and `theta` plays no "
        "part. The checker judges your draws by their mean and sd.",
        slips={
            lambda theta, mu, tau, std_error, rng: rng.normal(mu, std_error): (
                "This makes the new group exactly average. Groups differ from μ by about τ."
            ),
            lambda theta, mu, tau, std_error, rng: rng.normal(mu, tau): (
                "That is the new group's true effect. Its experiment adds noise as well."
            ),
            lambda theta, mu, tau, *rest: predict_new_group(
                theta, np.full_like(mu, mu.mean()), tau.mean(), *rest
            ): "This treats μ and τ as known. Use each of their draws, and not their means.",
            lambda theta, mu, tau, std_error, rng: rng.normal(theta.mean(axis=1), std_error): (
                "The average of the old groups is no new group: it lacks a new group's own "
                "departure from μ."
            ),
        },
    ),
    Exercise(
        solution=regression_gradient,
        cases=_gradient_cases,
        hint="The gradient of ½‖w‖² is w. For the other term, the chain rule brings out −Φᵀ, "
        "which multiplies the residuals.",
        explanation="The prior pulls the puck towards zero, and the data towards smaller "
        "residuals. The two pulls balance at chapter 2's posterior mean.",
        slips={
            lambda *given: -regression_gradient(*given): (
                "This is the gradient of the log posterior. The energy is minus that."
            ),
            lambda *given: 2 * regression_gradient(*given): (
                "This is twice too large: the 2 from each square cancels the ½ before it."
            ),
            lambda Phi, y, w, alpha, beta: regression_gradient(Phi, y, w, 0, beta): (
                "The prior's pull, αw, is missing."
            ),
            lambda Phi, y, w, alpha, beta: regression_gradient(Phi, y, w, alpha, -beta): (
                "The data's term has the wrong sign: w enters the residuals with a minus."
            ),
        },
    ),
)
