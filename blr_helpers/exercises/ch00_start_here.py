"""Exercises for chapter 00, Bayes' theorem on a grid."""

import numpy as np

from ..inference.checks import Array
from .checker import Case, Exercise


def precision_from_std(std: float) -> float:
    return 1 / std**2


def grid_mean(grid: Array, posterior: Array) -> float:
    return np.sum(grid * posterior)


def learn_in_turn(prior: Array, likelihoods: Array) -> Array:
    belief = prior
    for likelihood in likelihoods:
        product = belief * likelihood
        belief = product / product.sum()
    return belief


_GRIDS = (np.array([1.0, 2.0, 3.0]), np.array([0.0, 0.5, 1.0, 1.5]), np.array([-4.0, 6.0]))
_BELIEFS = (np.array([0.5, 0.3, 0.2]), np.array([0.1, 0.1, 0.2, 0.6]), np.array([0.25, 0.75]))
_LIKELIHOODS = (
    np.array([[0.1, 0.4, 0.8], [0.2, 0.6, 0.3]]),
    np.array([[0.9, 0.5, 0.2, 0.1], [0.3, 0.7, 0.6, 0.2], [0.1, 0.2, 0.5, 0.4]]),
    np.array([[1.5, 0.2], [0.4, 0.3]]),
)
_MEDIAN = (
    "This is the median, which has half of the mass on each side. The mean weighs distance too."
)


def _mean_cases() -> list[Case]:
    pairs = list(zip(_GRIDS, _BELIEFS, strict=True))
    # Here the mean, the median and the peak all differ, so none is taken for another.
    pairs.append((np.array([0.0, 1.0, 3.0, 8.0]), np.array([0.35, 0.25, 0.22, 0.18])))
    return [{"grid": grid, "posterior": posterior} for grid, posterior in pairs]


def _learning_cases() -> list[Case]:
    return [{"prior": p, "likelihoods": ls} for p, ls in zip(_BELIEFS, _LIKELIHOODS, strict=True)]


EXERCISES = (
    Exercise(
        solution=precision_from_std,
        cases=lambda: [{"std": std} for std in (0.5, 2.0, 0.1)],
        hint="Go by way of the variance, which is the square of the standard deviation.",
        explanation="Square the standard deviation to get the variance, then take one over it.",
        slips={
            lambda std: 1 / std: "This is one over the standard deviation. Square it as well.",
            lambda std: std**2: "This is the variance. The precision is one over it.",
            lambda std: 1 / (std * 2): "`std * 2` doubles it. To square it, write `std**2`.",
            lambda std: 1 / std * std: "`1 / std * std` divides and then multiplies, which always "
            "gives 1. Write `std**2` for the square.",
            lambda std: std**-0.5: "A square root leads from a variance to a standard deviation. "
            "You are going the other way, so square instead.",
        },
    ),
    Exercise(
        solution=grid_mean,
        cases=_mean_cases,
        hint="Multiply each candidate by its probability, and add up the results.",
        explanation="A mean is an average in which each value counts as much as it is probable.",
        slips={
            lambda grid, posterior: grid.mean(): (
                "This is the middle of the grid, whatever the data said. Weight each candidate by "
                "its probability."
            ),
            lambda grid, posterior: posterior.mean(): (
                "This averages the probabilities. We want the average of the candidates in `grid`."
            ),
            lambda grid, posterior: (grid * posterior).mean(): (
                "Add up the products instead of averaging them: the probabilities already sum to 1."
            ),
            lambda grid, posterior: grid * posterior: (
                "These are the right products. Now add them up, with `np.sum`."
            ),
            lambda grid, posterior: grid[posterior.argmax()]: (
                "This is the MAP estimate. It differs from the mean when the posterior is lopsided."
            ),
            lambda grid, posterior: grid[np.searchsorted(posterior.cumsum(), 0.5)]: _MEDIAN,
            lambda grid, posterior: grid[np.argmax(posterior.cumsum() > 0.5)]: _MEDIAN,
        },
    ),
    Exercise(
        solution=learn_in_turn,
        cases=_learning_cases,
        bug=lambda prior, likelihoods: learn_in_turn(prior, likelihoods[-1:]),
        hint="On the second trip round the loop, what do you already believe? Is it used?",
        explanation="Each update must start from the latest belief. Starting again from the prior "
        "forgets every measurement but the last.",
        slips={
            lambda prior, likelihoods: prior * likelihoods.prod(axis=0): (
                "Every measurement now counts, but the result no longer sums to 1. Keep dividing "
                "by the evidence."
            ),
            lambda prior, likelihoods: learn_in_turn(np.ones_like(prior), likelihoods): (
                "Every measurement now counts, but the prior has been lost. Start from it."
            ),
            lambda prior, likelihoods: learn_in_turn(prior, prior * likelihoods): (
                "The prior is multiplied in again at every step. It is already inside `belief`."
            ),
        },
    ),
)
