"""Exercises for chapter 03, Metropolis-Hastings."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..inference.checks import Array
from .checker import Case, Exercise


def acceptance_chance(log_current: float, log_proposed: float) -> float:
    return np.exp(min(0.0, log_proposed - log_current))


def random_walk(log_p: Callable[[float], float], w: float, moves: Array, tosses: Array) -> Array:
    draws = []
    for move, toss in zip(moves, tosses, strict=True):
        if np.log(toss) < log_p(w + move) - log_p(w):
            w = w + move
        draws.append(w)
    return np.array(draws)


def independence_log_ratio(log_p: Any, log_q: Any, current: float, proposed: float) -> float:
    correction = log_q(current) - log_q(proposed)
    return log_p(proposed) - log_p(current) + correction


def likelihood_ratio(new_residuals: Array, old_residuals: Array, beta: float) -> float:
    log_new = -beta / 2 * np.sum(new_residuals**2)
    log_old = -beta / 2 * np.sum(old_residuals**2)
    return np.exp(log_new - log_old)


def error_of_mean(sd: float, n_draws: int, autocorrelations: Array) -> float:
    ess = n_draws / (1 + 2 * np.sum(autocorrelations))
    return sd / np.sqrt(ess)


def _bell(w: float) -> float:
    """−w²/2"""
    return -(w**2) / 2


def _peak(w: float) -> float:
    """−2|w − 1|"""
    return -2 * abs(w - 1)


def _wide_bell(w: float) -> float:
    """−(w − 2)²/8"""
    return -((w - 2) ** 2) / 8


def _chance_cases() -> list[Case]:
    pairs = [(-1.0, -2.5), (-3.0, -1.0), (0.5, 0.2), (-2000.0, -2001.0), (-4.0, -np.inf)]
    return [{"log_current": old, "log_proposed": new} for old, new in pairs]


def _walk_cases() -> list[Case]:
    moves = np.array([0.5, 2.5, -1.0, -3.0, 0.25, 1.5])
    tosses = np.array([0.3, 0.6, 0.2, 0.9, 0.5, 0.7])
    return [
        {"log_p": log_p, "w": w, "moves": sign * moves, "tosses": tosses}
        for log_p, w, sign in [(_bell, 0.0, 1), (_peak, 1.0, -1), (_bell, 2.0, 1)]
    ]


def _independence_cases() -> list[Case]:
    return [
        {"log_p": log_p, "log_q": _wide_bell, "current": current, "proposed": proposed}
        for log_p, current, proposed in [(_bell, 0.0, 1.5), (_peak, 3.0, -1.0), (_bell, -0.5, 2.0)]
    ]


def _residual_cases() -> list[Case]:
    # The long case comes first, so that it is the one shown to an answer that still underflows.
    return [
        {"new_residuals": old + shift, "old_residuals": old, "beta": 2.0}
        for n, shift in [(2000, 0.02), (5, -0.3), (40, 0.1)]
        for old in [np.sin(np.arange(n))]
    ]


def _error_cases() -> list[Case]:
    return [
        {"sd": 2.0, "n_draws": 1000, "autocorrelations": np.array([0.6, 0.3, 0.1])},
        {"sd": 0.5, "n_draws": 400, "autocorrelations": np.zeros(3)},
        {"sd": 3.0, "n_draws": 20_000, "autocorrelations": 0.9 ** np.arange(1, 40)},
    ]


def _drops_rejections(log_p: Any, w: float, moves: Array, tosses: Array) -> Array:
    draws = random_walk(log_p, w, moves, tosses)
    return draws[np.diff(draws, prepend=w) != 0]


def _records_before_moving(log_p: Any, w: float, moves: Array, tosses: Array) -> Array:
    return np.r_[w, random_walk(log_p, w, moves, tosses)[:-1]]


def _multiplies_densities(new: Array, old: Array, beta: float) -> float:
    height = np.sqrt(beta / (2 * np.pi))
    return np.prod(height * np.exp(-beta / 2 * new**2)) / np.prod(
        height * np.exp(-beta / 2 * old**2)
    )


EXERCISES = (
    Exercise(
        solution=acceptance_chance,
        cases=_chance_cases,
        hint="A ratio of heights is the exponential of a difference of logs. A probability cannot "
        "be more than 1.",
        explanation="Subtract first and exponentiate afterwards, so that two tiny heights never "
        "have to be computed. Capping the difference at 0 caps the chance at 1.",
        slips={
            lambda old, new: np.exp(new - old): (
                "This is the ratio A. When the move is uphill, A is above 1 but the chance is 1."
            ),
            lambda old, new: acceptance_chance(new, old): (
                "The ratio is upside down, so this chain would prefer to go downhill."
            ),
            lambda old, new: min(1, np.exp(new) / np.exp(old)): (
                "Right until the heights are tiny: exp(−2000) rounds to 0, and 0/0 is NaN. "
                "Subtract the logs before you exponentiate."
            ),
            lambda old, new: min(0, new - old): (
                "This is the log of the chance. One `np.exp` turns it into a probability."
            ),
            lambda old, new: min(1, new - old): (
                "The difference of the logs is ln A. Exponentiate it to get the ratio itself."
            ),
            lambda old, new: min(1, new / old): (
                "The inputs are logarithms, so the ratio comes from their difference."
            ),
        },
    ),
    Exercise(
        solution=random_walk,
        cases=_walk_cases,
        bug=_drops_rejections,
        hint="How many draws should six proposals give? How many does this function return?",
        explanation="Every step records a draw. A rejection repeats the current point, and those "
        "repeats are how the chain spends longer where the target is high.",
        slips={
            lambda log_p, w, moves, tosses: w + np.cumsum(moves): (
                "Now every proposal is accepted. Keep the move inside the `if`; only the recording "
                "belongs outside."
            ),
            _records_before_moving: "Nearly: this is a valid chain, one step behind. Record w "
            "after the decision, so that the last step counts too.",
            lambda log_p, w, *rest: np.r_[w, random_walk(log_p, w, *rest)]: (
                "Nearly: leave out the starting point, so that there is one draw for each move."
            ),
        },
    ),
    Exercise(
        solution=independence_log_ratio,
        cases=_independence_cases,
        hint="Here q(w′ | w) is just q(w′), and the way back, q(w | w′), is q(w). The way back "
        "goes on top.",
        explanation="Places that q offers often are penalised by just the amount that it favours "
        "them. If q were the target itself, ln A would be 0 and every proposal accepted.",
        slips={
            lambda log_p, log_q, old, new: log_p(new) - log_p(old): (
                "The Hastings correction is missing. This q is not symmetric: it offers some "
                "places more often than others, wherever the chain is."
            ),
            lambda log_p, log_q, old, new: log_p(new) - log_p(old) + log_q(new) - log_q(old): (
                "The correction is upside down, and adds to the bias. The way back goes on top."
            ),
            lambda *given: np.exp(independence_log_ratio(*given)): "This is A. Return its log.",
            lambda *given: min(0, independence_log_ratio(*given)): (
                "This is the log of the chance of accepting. Return ln A itself, without the cap."
            ),
        },
    ),
    Exercise(
        solution=likelihood_ratio,
        cases=_residual_cases,
        bug=_multiplies_densities,
        hint="Print `new` and `old` for 2,000 residuals. Could you get their ratio without ever "
        "computing either?",
        explanation="Each product is far too small for a float, though their ratio is ordinary. "
        "Add logs, subtract the two sums, and exponentiate last. The constants cancel.",
        slips={
            lambda *given: np.log(likelihood_ratio(*given)): (
                "That is the log of the ratio, safely computed. One `np.exp` finishes it."
            ),
            lambda new, old, beta: likelihood_ratio(old, new, beta): (
                "The underflow is cured, but the ratio is upside down: new goes over old."
            ),
            lambda new, old, beta: (
                np.sum(np.log(2 * np.pi / beta) + beta * new**2)
                / np.sum(np.log(2 * np.pi / beta) + beta * old**2)
            ): "Logs are the right idea. A ratio becomes their difference: subtract, don't divide.",
            lambda new, old, beta: np.nan_to_num(_multiplies_densities(new, old, beta)): (
                "Guarding the division hides the NaN, but both products are still 0. Add logs."
            ),
        },
    ),
    Exercise(
        solution=error_of_mean,
        cases=_error_cases,
        rtol=1e-3,  # so that the exact sum, with its factors of 1 − k/T, passes too
        hint="Find the effective sample size, and treat it as a number of independent draws.",
        explanation="The error of an average is sd/√n, with the ESS in place of n.",
        slips={
            lambda sd, n, acf: sd / np.sqrt(n): (
                "This would be right for independent draws. Correlated ones are worth less."
            ),
            lambda sd, n, acf: error_of_mean(sd, n, acf / 2): (
                "Each draw is correlated with those before it and those after, so the sum counts "
                "twice."
            ),
            lambda sd, n, acf: error_of_mean(sd, n, acf) ** 2 / sd: (
                "The error falls as the square root of the ESS."
            ),
            lambda sd, n, acf: sd / np.sqrt(n * (1 + 2 * acf.sum())): (
                "Correlation makes the draws worth less, so divide their number by 1 + 2Σ acf."
            ),
            lambda sd, n, acf: n / (1 + 2 * acf.sum()): "This is the ESS. There is one step to go.",
        },
    ),
)
