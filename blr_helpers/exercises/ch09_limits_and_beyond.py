"""Exercises for chapter 09, the model's limits and what lies beyond them."""

from collections.abc import Callable

import numpy as np

from ..inference.checks import Array
from .checker import Case, Exercise

FindAlphas = Callable[[Array, Array], Array]


def student_pull(r: Array, beta: float, nu: float) -> Array:
    return (nu + 1) * beta * r / (nu + beta * r**2)


def relevant_columns(X: Array, y: Array, find_alphas: FindAlphas) -> Array:
    X = (X - X.mean(axis=0)) / X.std(axis=0)
    y = (y - y.mean()) / y.std()
    return find_alphas(X, y) < 1e4


def process_log_evidence(K: Array, y: Array, beta: float) -> float:
    C = K + np.eye(len(y)) / beta
    log_det = np.linalg.slogdet(C)[1]
    return -(y @ np.linalg.solve(C, y) + log_det + len(y) * np.log(2 * np.pi)) / 2


def _pull_cases() -> list[Case]:
    r = np.array([-3.0, -0.2, 0.0, 0.5, 10.0])
    return [{"r": r, "beta": beta, "nu": nu} for beta, nu in [(25.0, 4.0), (0.5, 1.0), (4.0, 30.0)]]


def _find_alphas(X: Array, y: Array) -> Array:
    """ARD: a function from X and y to one α for each column"""
    X = np.asarray(X)
    y = np.asarray(y)
    # The start and the ceiling follow each column's units, so that the result does too.
    unit = (X**2).mean(axis=0) / y.var()
    alphas = unit
    beta = 1 / y.var()
    for _ in range(100):
        cov = np.linalg.inv(np.diag(alphas) + beta * X.T @ X)
        mean = beta * cov @ X.T @ y
        gammas = 1 - alphas * np.diag(cov)
        alphas = np.minimum(gammas / mean**2, 1e8 * unit)
        beta = (len(y) - gammas.sum()) / np.sum((y - X @ mean) ** 2)
    return alphas


def _relevance_cases() -> list[Case]:
    rng = np.random.default_rng(0)
    cases: list[Case] = []
    for weights, units in [
        ([1.0, 0.0, -1.0], [1000.0, 1.0, 1.0]),
        ([0.0, 0.3, 0.0], [0.001, 5000.0, 10.0]),
        ([1.0, 0.5, 0.0], [1.0, 2000.0, 0.002]),
        ([0.0, 1.0, -0.5], [3000.0, 0.001, 1.0]),
    ]:
        # Centred, exactly uncorrelated columns and noise leave no doubt about which matter.
        raw = rng.standard_normal((30, 4))
        columns = np.linalg.qr(raw - raw.mean(axis=0))[0] * np.sqrt(30)
        X = columns[:, :3]
        noise = 0.2 * columns[:, 3]
        y = X @ (np.array(weights) + 0.002) + noise
        cases.append({"X": (X + 5) * units, "y": y + 20, "find_alphas": _find_alphas})
    return cases


def _judged_after(prepare: Callable[[Array], Array]) -> Callable[..., Array]:
    def judge(X: Array, y: Array, find_alphas: FindAlphas) -> Array:
        return find_alphas(prepare(X), (y - y.mean()) / y.std()) < 1e4

    return judge


def _process_cases() -> list[Case]:
    x = np.array([-1.0, -0.2, 0.1, 0.9])
    y = np.array([0.3, -1.0, -0.6, 1.2])
    gaps = x[:, None] - x
    # With this many points, the determinant is too small for a float.
    many = np.linspace(0, 1, 200)
    return [
        {"K": np.exp(-(gaps**2) / 0.5), "y": y, "beta": 25.0},
        {"K": 2 * np.exp(-np.abs(gaps))[:3, :3], "y": y[:3], "beta": 4.0},
        {"K": 1 + np.outer(x[:2], x[:2]), "y": -y[:2], "beta": 0.5},
        {"K": np.exp(-np.abs(many[:, None] - many)), "y": np.sin(5 * many), "beta": 400.0},
    ]


EXERCISES = (
    Exercise(
        solution=student_pull,
        cases=_pull_cases,
        rtol=1e-4,
        atol=1e-5,
        hint="The derivative of ln u is u′ / u. Here u = 1 + βr²/ν, so u′ = 2βr/ν.",
        explanation="This is the Gaussian's pull, βr, times (ν + 1) / (ν + βr²). That factor is "
        "near 1 for an ordinary point and near 0 for a wild one, so the model discounts outliers "
        "without being told which they are.",
        slips={
            lambda r, beta, nu: beta * r: (
                "This is the Gaussian's pull, which grows without limit. Differentiate the "
                "Student-t penalty, with its logarithm."
            ),
            lambda *given: -student_pull(*given): (
                "This is the slope of the log likelihood. The penalty is its negative, so the "
                "pull has the same sign as r."
            ),
            lambda *given: student_pull(*given) / 2: (
                "A factor of 2 is missing: the derivative of r² is 2r."
            ),
            lambda r, beta, nu: (nu + 1) / 2 / (1 + beta * r**2 / nu): (
                "The chain rule has one more step: multiply by the derivative of 1 + βr²/ν."
            ),
            lambda r, beta, nu: nu * student_pull(r, beta, nu): (
                "This is ν times too large. The derivative of βr²/ν still has ν underneath."
            ),
            lambda r, beta, nu: (nu + 1) / 2 * np.log1p(beta * r**2 / nu): (
                "This is the penalty itself. The pull is its derivative with respect to r."
            ),
        },
    ),
    Exercise(
        solution=relevant_columns,
        cases=_relevance_cases,
        bug=_judged_after(lambda X: X - X.mean(axis=0)),
        hint="Change a column from kilograms to grams. What must happen to its weight, and so to "
        "its α? The threshold stays where it is.",
        explanation="A column 1,000 times larger needs a weight 1,000 times smaller, and so gets "
        "an α a million times larger, while mattering just as much. The αs can be compared with "
        "each other, or with a threshold, only when the columns are on one scale.",
        slips={
            _judged_after(lambda X: (X - X.mean(axis=0)) / X.std()): (
                "The columns are still as unequal as before. Each needs dividing by its own "
                "spread, which is `X.std(axis=0)`; plain `X.std()` is one number for them all."
            ),
            _judged_after(lambda X: (X - X.mean(axis=0)) / X.var(axis=0)): (
                "Dividing by the variance goes too far, and makes the largest column the "
                "smallest. Divide by the standard deviation."
            ),
            _judged_after(lambda X: X / X.std(axis=0)): (
                "The scales are right now, but keep the centring too: there is no constant "
                "column here to absorb the means."
            ),
            lambda *given: ~relevant_columns(*given): (
                "The answers are reversed. A large α pins a weight to zero, so the relevant "
                "columns are those with a small α."
            ),
        },
    ),
    Exercise(
        solution=process_log_evidence,
        cases=_process_cases,
        hint="The targets are Gaussian, with mean zero and covariance C = K + I/β. Return their "
        "log density: `blr.Gaussian(np.zeros(len(y)), C)` has a `.logpdf`.",
        explanation="This is chapter 6's evidence, with K in place of ΦΦᵀ/α. Maximising it over ℓ "
        "and β tunes a Gaussian process just as it tuned α and β.",
        slips={
            lambda K, y, beta: process_log_evidence(K, y, np.inf): (
                "K is the covariance of the function alone. The targets also have noise, which "
                "adds 1/β to the diagonal."
            ),
            lambda K, y, beta: process_log_evidence(K + 1 / beta, y, np.inf): (
                "`K + 1 / beta` adds to every entry, as if all the points shared one error. "
                "Independent noise adds to the diagonal alone: `np.eye(len(y)) / beta`."
            ),
            lambda K, y, beta: process_log_evidence(np.diag(np.diag(K)), y, beta): (
                "This treats the targets as independent. Nearby ones move together, so use the "
                "whole covariance matrix."
            ),
            lambda K, y, beta: process_log_evidence(K, y, 1 / beta): (
                "β is a precision. The noise adds its variance, 1/β, to the diagonal."
            ),
            lambda K, y, beta: process_log_evidence(K, y, beta) + len(y) / 2 * np.log(2 * np.pi): (
                "Only the constant, −(N/2) ln 2π, is missing. An evidence keeps its constants."
            ),
        },
    ),
)
