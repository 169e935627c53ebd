"""Exercises for chapter 13, decisions."""

import numpy as np

from ..inference.checks import Array
from .checker import Case, Exercise


def wall_height(heights: Array, floods: Array, cost_per_metre: float, damage: float) -> float:
    overtopped = (floods[:, None] > heights).mean(axis=0)
    expected_loss = cost_per_metre * heights + damage * overtopped
    return heights[np.argmin(expected_loss)]


def plan_information(Phi: Array, cov: Array, beta: float) -> float:
    ratio = np.eye(len(cov)) + beta * cov @ Phi.T @ Phi
    return np.linalg.slogdet(ratio)[1] / 2


def chance_of_best(Phi: Array, draws: Array) -> Array:
    winners = np.argmax(draws @ Phi.T, axis=1)
    return np.bincount(winners, minlength=len(Phi)) / len(draws)


def variance_ahead(phi: Array, cov: Array, Q: Array, beta: float, steps: int) -> float:
    return phi @ (cov + steps * Q) @ phi + 1 / beta


def _wall_cases() -> list[Case]:
    rng = np.random.default_rng(0)
    heights = np.arange(0, 12, 0.25)
    return [
        {
            "heights": heights,
            "floods": rng.lognormal(0.7, spread, 400),
            "cost_per_metre": cost_per_metre,
            "damage": damage,
        }
        for spread, cost_per_metre, damage in [(0.4, 2.0, 90.0), (0.6, 3.0, 70.0), (0.3, 0.5, 9.0)]
    ]


def _cheapest(heights: Array, overtopped: Array, cost_per_metre: float, damage: float) -> float:
    return heights[np.argmin(cost_per_metre * heights + damage * overtopped)]


def _plan_cases() -> list[Case]:
    cov = np.array([[0.5, -0.2], [-0.2, 2.0]])
    return [
        {"Phi": np.array([[1.0, 1.0], [1.0, 1.0]]), "cov": cov, "beta": 16.0},
        {"Phi": np.array([[1.0, -1.0], [1.0, 0.2], [1.0, 1.0]]), "cov": cov / 4, "beta": 2.0},
        {"Phi": np.array([[1.0, 0.5, 0.25]]), "cov": np.diag([1.0, 2.0, 3.0]), "beta": 0.5},
    ]


def _best_cases() -> list[Case]:
    rng = np.random.default_rng(0)
    cases: list[Case] = []
    # In the last case the final action never wins, and must still get its zero.
    for x in ([-1.0, 0.0, 1.0], [-1.0, -0.3, 0.4, 1.0], [-1.0, 1.0, 0.0, 0.0]):
        Phi = np.vander(x, 3, increasing=True)
        cases.append({"Phi": Phi, "draws": rng.normal([0, 0.3, -0.4], 1, (20, 3))})
    cases[-1]["Phi"][-1, 0] = 0
    cases[-1]["draws"][:, 0] += 10
    return cases


def _ahead_cases() -> list[Case]:
    cov = np.array([[0.3, 0.1], [0.1, 0.2]])
    Q = np.diag([0.04, 0.01])
    return [
        {"phi": np.array([1.0, x]), "cov": cov, "Q": Q, "beta": beta, "steps": steps}
        for x, beta, steps in [(0.5, 4.0, 1), (-2.0, 16.0, 7), (3.0, 0.5, 30)]
    ]


EXERCISES = (
    Exercise(
        solution=wall_height,
        cases=_wall_cases,
        bug=lambda heights, floods, *costs: _cheapest(heights, floods.mean() > heights, *costs),
        hint="For each height, `overtopped` should be a probability: the share of the draws that "
        "are higher. `floods[:, None] > heights` compares every draw with every height.",
        explanation="The bug averaged the floods and then applied the loss, so it built for the "
        "average flood, which is exceeded about as often as not. Apply the loss to each draw, and "
        "average last.",
        slips={
            lambda heights, floods, *costs: _cheapest(
                heights, np.median(floods) > heights, *costs
            ): (
                "The median is still one flood standing in for them all. Find the share of the "
                "draws that overtop each height."
            ),
            lambda heights, floods, *costs: _cheapest(heights, floods.max() > heights, *costs): (
                "This wall holds back even the worst draw, whatever that costs. Weigh the damage "
                "by the share of the draws that overtop it: not their count, nor their maximum."
            ),
            lambda heights, floods, *costs: _cheapest(
                heights, (floods[:, None] < heights).mean(axis=0), *costs
            ): "This is the chance that the wall holds. The damage comes when the flood is higher.",
            lambda heights, *rest: np.searchsorted(heights, wall_height(heights, *rest)): (
                "This is the best height's place in `heights`. Return the height itself."
            ),
        },
    ),
    Exercise(
        solution=plan_information,
        cases=_plan_cases,
        hint="The gain is half the fall in ln |S|. The new precision is S⁻¹ + βΦᵀΦ, as in chapter "
        "2, and `np.linalg.slogdet(matrix)[1]` is a log determinant.",
        explanation="The new precision is S⁻¹ + βΦᵀΦ. Multiplying it by the old covariance gives "
        "I + βSΦᵀΦ, whose determinant is the ratio of the old |S| to the new. No target appears, "
        "so a whole plan can be scored before any of it is carried out.",
        slips={
            lambda Phi, cov, beta: np.log1p(beta * np.diag(Phi @ cov @ Phi.T)).sum() / 2: (
                "This adds up what each measurement would teach if it were the only one. They "
                "overlap: once the first is made, the second has less to tell you."
            ),
            lambda *given: 2 * plan_information(*given): (
                "A factor of ½ is missing: the entropy is half the log determinant."
            ),
            lambda *given: -plan_information(*given): (
                "The sign is reversed. The gain is the entropy before, minus the entropy after."
            ),
            lambda *given: plan_information(*given) / np.log(2): (
                "This is in bits. Use natural logarithms, which give nats."
            ),
            lambda Phi, cov, beta: plan_information(Phi, np.linalg.inv(cov), beta): (
                "`cov` is a covariance. It is its inverse, the precision, that βΦᵀΦ is added to."
            ),
        },
    ),
    Exercise(
        solution=chance_of_best,
        cases=_best_cases,
        hint="`draws @ Phi.T` has a row for each draw and a column for each action. Find each "
        "row's winner, and count the wins with `np.bincount(winners, minlength=len(Phi))`.",
        explanation="Each draw names one winner, and the shares of the wins are the probabilities. "
        "Thompson sampling picks actions with just these probabilities, by using a single draw.",
        slips={
            lambda Phi, draws: len(draws) * chance_of_best(Phi, draws): (
                "These are counts. Divide by the number of draws."
            ),
            lambda Phi, draws: chance_of_best(Phi, draws.mean(axis=0, keepdims=True)): (
                "This is the greedy rule: it averages the draws, and then finds one winner. Find "
                "a winner for each draw, and average last."
            ),
            lambda Phi, draws: chance_of_best(Phi, -draws): (
                "This is the chance of being worst. A reward is better when it is larger."
            ),
            lambda Phi, draws: np.trim_zeros(chance_of_best(Phi, draws), "b"): (
                "An action that never wins still needs its zero. Give `np.bincount` a `minlength`."
            ),
        },
    ),
    Exercise(
        solution=variance_ahead,
        cases=_ahead_cases,
        hint="With nothing observed, each step of drift adds Q to the weights' covariance. Then "
        "predict as in chapter 5.",
        explanation="The steps are independent, so their variances add. The weights' part of the "
        "variance grows in step with the wait, and a long forecast's band as its square root.",
        slips={
            lambda phi, cov, Q, beta, steps: variance_ahead(phi, cov, Q, np.inf, steps): (
                "This is the variance of the function. A new observation also has noise, 1/β."
            ),
            lambda phi, cov, Q, beta, steps: variance_ahead(phi, cov, Q, beta, 1): (
                "This allows for one step of drift. Each of the steps adds its own Q."
            ),
            lambda phi, cov, Q, beta, steps: variance_ahead(phi, cov, Q, beta, steps**2): (
                "The square would be right if every step were the same. They are independent, so "
                "it is their variances that add."
            ),
            lambda phi, cov, Q, beta, steps: variance_ahead(phi, cov, Q, beta / steps, steps): (
                "The noise does not pile up as the drift does. Only one observation is predicted, "
                "so add 1/β once."
            ),
            lambda *given: np.sqrt(variance_ahead(*given)): (
                "This is the standard deviation. Return the variance."
            ),
        },
    ),
)
