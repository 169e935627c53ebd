"""Exercises for chapter 08, variational inference."""

import numpy as np

from ..inference.checks import Array
from .checker import Case, Exercise


def gaussian_kl(mean_q: float, std_q: float, mean_p: float, std_p: float) -> float:
    average_square = std_q**2 + (mean_q - mean_p) ** 2
    return np.log(std_p / std_q) + average_square / (2 * std_p**2) - 1 / 2


def update_q_alpha(mean: Array, cov: Array, c0: float, d0: float) -> tuple[float, float]:
    shape = c0 + len(mean) / 2
    rate = d0 + (mean @ mean + np.trace(cov)) / 2
    return shape, rate


def factor_means(P: Array, h: Array, rounds: int) -> Array:
    means = np.zeros(len(h))
    for _ in range(rounds):
        for j in range(len(h)):
            others = P[j] @ means - P[j, j] * means[j]
            means[j] = (h[j] - others) / P[j, j]
    return means


def width_kept(cov: Array) -> Array:
    factorised_variance = 1 / np.diag(np.linalg.inv(cov))
    return np.sqrt(factorised_variance / np.diag(cov))


_BELIEFS = (
    (np.array([1.0, -2.0]), np.array([[2.0, 0.9], [0.9, 0.5]])),
    (np.array([0.0, 0.5]), np.array([[0.25, -0.4], [-0.4, 4.0]])),
    (np.array([0.3, 1.0, 3.0]), np.array([[3.0, 1.0, 0.2], [1.0, 2.0, 1.1], [0.2, 1.1, 0.8]])),
)


def _kl_cases() -> list[Case]:
    rows = [(0.0, 0.5, 0.0, 2.0), (1.0, 3.0, -1.0, 1.5), (2.0, 0.7, 2.5, 0.7), (1.0, 2.0, 1.0, 2.0)]
    return [dict(zip(("mean_q", "std_q", "mean_p", "std_p"), row, strict=True)) for row in rows]


def _alpha_cases() -> list[Case]:
    return [
        {"mean": mean, "cov": cov, "c0": 1.0 + k, "d0": 0.5 / (1 + k)}
        for k, (mean, cov) in enumerate(_BELIEFS)
    ]


def _width_cases() -> list[Case]:
    return [{"cov": cov} for _, cov in _BELIEFS]


def _round_cases() -> list[Case]:
    return [
        {"P": np.linalg.inv(cov), "h": mean + 1, "rounds": rounds}
        for (mean, cov), rounds in zip(_BELIEFS, (1, 2, 4), strict=True)
    ]


def _all_at_once(P: Array, h: Array, rounds: int, share: float = 1) -> Array:
    means = np.zeros(len(h))
    for _ in range(rounds):
        means = means + share * (h - P @ means) / np.diag(P)
    return means


EXERCISES = (
    Exercise(
        solution=gaussian_kl,
        cases=_kl_cases,
        hint="ln q − ln p = ln(std_p / std_q) − (w − mean_q)² / (2 std_q²) + (w − mean_p)² / "
        "(2 std_p²). Under q, the average of (w − c)² is std_q² + (mean_q − c)², for any c.",
        explanation="Each log density is a constant and a square. Under q, its own square "
        "averages to 1/2, and p's square to q's variance plus the squared gap between the means.",
        slips={
            lambda mean_q, std_q, mean_p, std_p: gaussian_kl(mean_p, std_p, mean_q, std_q): (
                "This is KL(p ‖ q). The order matters: ours averages under q."
            ),
            lambda *given: -gaussian_kl(*given): (
                "The sign is reversed: average ln q − ln p. A divergence is never negative."
            ),
            lambda *given: gaussian_kl(*given) + 1 / 2: (
                "This gives 1/2 when q equals p. The square inside ln q averages to −1/2, and "
                "that term is missing."
            ),
            lambda mean_q, std_q, mean_p, std_p: (
                gaussian_kl(mean_q, std_q, mean_p, std_p) - 2 * np.log(std_p / std_q)
            ): "The logarithm is upside down: ln q has −ln std_q in it, and ln p has −ln std_p.",
            lambda mean_q, std_q, mean_p, std_p: (
                gaussian_kl(mean_q, std_q, mean_p, std_p) - np.log(std_p / std_q)
            ): "The squares are right. Each log density also has −ln std in it, and these differ.",
            lambda mean_q, std_q, mean_p, std_p: gaussian_kl(
                mean_q, std_q**0.5, mean_p, std_p**0.5
            ): "The arguments are standard deviations, and have been used as variances.",
        },
    ),
    Exercise(
        solution=factor_means,
        cases=_round_cases,
        bug=_all_at_once,
        hint="Each update is the best one while the other factors are held still. When the second "
        "weight is updated, which value of the first does it see?",
        explanation="The code moved every factor at once, each assuming that the others stood "
        "still. Correlated weights then all correct the same error, and together they overshoot. "
        "Coordinate ascent moves one at a time, and the next one sees the result.",
        slips={
            lambda P, h, rounds: np.linalg.solve(P, h): (
                "That is where the rounds should end, but solving costs as much as inverting. "
                "Return the means after `rounds` rounds of updates."
            ),
            lambda P, h, rounds: _all_at_once(P, h, rounds, share=0.5): (
                "Half steps tame three weights, but five can still overshoot together. Move one "
                "weight at a time, and no step can lower the ELBO."
            ),
            lambda P, h, rounds: factor_means(np.flip(P), np.flip(h), rounds)[::-1]: (
                "This is sound coordinate ascent, from the last weight to the first. Go from first "
                "to last, so that your rounds can be compared with ours."
            ),
            lambda P, h, rounds: h / np.diag(P): (
                "Each weight now ignores the others. They cannot widen its factor, but they do "
                "shift its mean."
            ),
        },
    ),
    # The chapter no longer sets this one, but copies of it that students hold do.
    Exercise(
        solution=update_q_alpha,
        cases=_alpha_cases,
        bug=lambda mean, cov, c0, d0: update_q_alpha(mean, 0 * cov, c0, d0),
        hint="One argument is never used. If the mean were zero, would wᵀw be zero on average?",
        explanation="The update needs E[wᵀw], and the code had E[w]ᵀE[w]. The average of a square "
        "is the square of the average plus the variance, so the trace of the covariance was "
        "missing. Without it the weights look smaller than they are, and α comes out too large.",
        slips={
            lambda mean, cov, c0, d0: update_q_alpha(mean, np.diag(cov.sum(axis=1)), c0, d0): (
                "wᵀw holds no products of different weights, so only the diagonal of the "
                "covariance counts: `np.trace(cov)`, not `cov.sum()`."
            ),
            lambda mean, cov, c0, d0: update_q_alpha(mean, 2 * cov, c0, d0): (
                "The trace is the right idea. It is part of E[wᵀw], so it is halved too."
            ),
            lambda mean, cov, c0, d0: update_q_alpha(mean, -cov, c0, d0): (
                "Uncertainty makes the average square larger: add the trace."
            ),
        },
    ),
    Exercise(
        solution=width_kept,
        cases=_width_cases,
        hint="The factorised variance of weight j is one over entry (j, j) of the precision "
        "matrix. The true variance is entry (j, j) of the covariance.",
        explanation="The factorised q reports the slice and the posterior the marginal. Their "
        "ratio is 1 only for a weight that is uncorrelated with all the others.",
        slips={
            lambda cov: width_kept(cov) ** 2: (
                "These are ratios of variances. Take the square root."
            ),
            lambda cov: 1 / width_kept(cov): (
                "This is upside down: the factorised width goes on top, so no ratio is above 1."
            ),
            lambda cov: np.ones(len(cov)): (
                "Every ratio is 1, so the same variance is on top and below. The precision is the "
                "matrix inverse, `np.linalg.inv(cov)`: invert first, and take the diagonal after."
            ),
            lambda cov: width_kept(cov) * np.sqrt(np.diag(cov)): (
                "These are the factorised standard deviations. Divide each by the true one."
            ),
        },
    ),
)
