"""Exercises for chapter 02, the posterior."""

from typing import Any

import numpy as np

from ..inference.checks import Array
from .checker import Case, Exercise


def posterior_covariance(Phi: Array, alpha: float, beta: float) -> Array:
    precision = alpha * np.eye(Phi.shape[1]) + beta * Phi.T @ Phi
    return np.linalg.inv(precision)


def observe_one(mean: Array, cov: Array, phi: Array, y: float, beta: float) -> tuple[Array, Array]:
    old_precision = np.linalg.inv(cov)
    new_cov = np.linalg.inv(old_precision + beta * np.outer(phi, phi))
    new_mean = new_cov @ (old_precision @ mean + beta * phi * y)
    return new_mean, new_cov


def log_posterior(w: Array, Phi: Array, y: Array, alpha: float, beta: float) -> float:
    residuals = y - Phi @ w
    log_likelihood = -beta / 2 * residuals @ residuals
    log_prior = -alpha / 2 * w @ w
    return float(log_likelihood + log_prior)


def credible_interval(mean: Array, cov: Array, j: int) -> tuple[float, float]:
    std = np.sqrt(cov[j, j])
    return mean[j] - 1.96 * std, mean[j] + 1.96 * std


_DESIGNS = (
    np.array([[1.0, 0.5], [1.0, 2.0], [1.0, -1.0]]),
    np.array([[1.0, 3.0]]),
    np.array([[1.0, -1.0, 1.0], [1.0, 0.0, 0.0], [1.0, 2.0, 4.0], [1.0, 0.5, 0.25]]),
)
_BELIEFS = (
    (np.array([1.0, -2.0]), np.array([[2.0, 0.6], [0.6, 0.5]])),
    (np.array([0.5, 0.5]), np.array([[0.25, -0.4], [-0.4, 4.0]])),
    (np.array([0.0, 1.0, 3.0]), np.array([[3.0, 1.0, 0.0], [1.0, 2.0, 0.5], [0.0, 0.5, 0.8]])),
)


def _covariance_cases() -> list[Case]:
    return [
        {"Phi": Phi, "alpha": 2.0 + k, "beta": 25.0 / (1 + k)} for k, Phi in enumerate(_DESIGNS)
    ]


def _update_cases() -> list[Case]:
    return [
        {"mean": mean, "cov": cov, "phi": Phi[0], "y": 1.5 - k, "beta": 4.0 + k}
        for k, ((mean, cov), Phi) in enumerate(zip(_BELIEFS, _DESIGNS, strict=True))
    ]


def _log_posterior_cases() -> list[Case]:
    cases: list[Case] = [
        {"w": w, "Phi": Phi, "y": np.linspace(1, 2, len(Phi)), "alpha": 3.0 + k, "beta": 8.0 - k}
        for k, ((w, _), Phi) in enumerate(zip(_BELIEFS, _DESIGNS, strict=True))
    ]
    # With so poor a fit, the density itself is too small for a float.
    return [*cases, {**cases[0], "beta": 400.0}]


def _interval_cases() -> list[Case]:
    return [{"mean": mean, "cov": cov, "j": j} for j, (mean, cov) in enumerate(_BELIEFS)]


def _forgets_old_mean(mean: Array, *rest: Any) -> tuple[Array, Array]:
    return observe_one(0 * mean, *rest)


def _inner_for_outer(mean: Array, cov: Array, phi: Array, y: float, beta: float) -> Any:
    new_cov = np.linalg.inv(np.linalg.inv(cov) + beta * phi @ phi)
    return new_cov @ (np.linalg.solve(cov, mean) + beta * phi * y), new_cov


def _returns_precision(*given: Any) -> tuple[Array, Array]:
    new_mean, new_cov = observe_one(*given)
    return new_mean, np.linalg.inv(new_cov)


def _prior_sign_flipped(w: Array, Phi: Array, y: Array, alpha: float, beta: float) -> float:
    return log_posterior(w, Phi, y, -alpha, beta)


def _reaching(centre: Any, reach: Any) -> tuple[float, float]:
    return centre - reach, centre + reach


EXERCISES = (
    Exercise(
        solution=posterior_covariance,
        cases=_covariance_cases,
        hint="Build the precision αI + βΦᵀΦ first. The identity has one row for each weight: "
        "`np.eye(Phi.shape[1])`.",
        explanation="Precisions add, and the covariance is the inverse of their sum.",
        slips={
            lambda *given: np.linalg.inv(posterior_covariance(*given)): (
                "This is the precision; the covariance is its inverse."
            ),
            lambda Phi, alpha, beta: posterior_covariance(Phi, beta, alpha): (
                "α and β have changed places: α goes with the identity, and β with the data."
            ),
            lambda Phi, alpha, beta: posterior_covariance(Phi, 1 / alpha, beta): (
                "I/α is the prior's covariance. It is precisions that add, and the prior's is αI."
            ),
            lambda Phi, alpha, beta: posterior_covariance(Phi, alpha, 1): (
                "β is missing: precise data should count for more, so ΦᵀΦ is multiplied by it."
            ),
            lambda Phi, alpha, beta: np.linalg.pinv(alpha + beta * Phi.T @ Phi): (
                "α has been added to every entry. It belongs on the diagonal alone: "
                "`alpha * np.eye(M)`."
            ),
        },
    ),
    Exercise(
        solution=observe_one,
        cases=_update_cases,
        hint="Use the general formulas, with `mean` as m₀ and `cov` as S₀. For a single row, ΦᵀΦ "
        "is `np.outer(phi, phi)` and Φᵀy is `phi * y`.",
        explanation="The old posterior acts as the prior: add the new point's precision to its "
        "precision, and the new point's pull to its precision-weighted mean.",
        slips={
            _forgets_old_mean: "The covariance is right, but the mean has forgotten the earlier "
            "points: the term S₀⁻¹m₀ is missing.",
            _inner_for_outer: "`phi @ phi` is one number, and so is `phi.T @ phi`, because a flat "
            "array has no transpose. The matrix φφᵀ is `np.outer(phi, phi)`.",
            lambda mean, cov, *rest: observe_one(mean, np.linalg.inv(cov), *rest): (
                "`cov` is S₀, and both formulas need its inverse: it is precisions that add."
            ),
            _returns_precision: "The mean is right, but the matrix is the new precision. Invert "
            "it to get the covariance.",
            lambda *given: observe_one(*given)[::-1]: "Return the mean first, then the covariance.",
        },
    ),
    Exercise(
        solution=log_posterior,
        cases=_log_posterior_cases,
        bug=_prior_sign_flipped,
        hint="The prior says that large weights are improbable. Does this function go down as the "
        "weights grow?",
        explanation="Both terms are logs of Gaussians, so both are negative. With a plus sign the "
        "prior rewards large weights, and the peak moves away from zero instead of towards it.",
        slips={
            lambda *given: -log_posterior(*given): (
                "The two terms now agree in sign, but this is the negative log posterior: a loss "
                "to minimise. A log probability should fall as the fit gets worse."
            ),
            lambda w, Phi, y, alpha, beta: log_posterior(w, Phi, y, 0, beta): (
                "This is the log likelihood alone. The prior's term needs mending, not removing."
            ),
            lambda w, Phi, y, alpha, beta: log_posterior(w, Phi, y, 1 / alpha, beta): (
                "The sign is right now. But α is a precision, so it multiplies the squared weights."
            ),
        },
    ),
    Exercise(
        solution=credible_interval,
        cases=_interval_cases,
        rtol=1e-4,
        atol=1e-4,
        hint="The marginal variance of weight j is on the diagonal of the covariance. Go 1.96 "
        "standard deviations to each side of the mean.",
        explanation="A Gaussian's marginal simply reads off that weight's mean and variance.",
        slips={
            lambda mean, cov, j: _reaching(mean[j], 1.96 * cov[j, j]): (
                "`cov[j, j]` is a variance. The interval needs its square root."
            ),
            lambda mean, cov, j: _reaching(mean[j], 1.96 / np.sqrt(np.linalg.inv(cov)[j, j])): (
                "This is the slice, which pretends that the other weights are known. The marginal "
                "comes from the diagonal of the covariance, not of the precision."
            ),
            lambda mean, cov, j: _reaching(mean[j], np.sqrt(cov[j, j])): (
                "One standard deviation each way holds 68%. For 95%, go 1.96 of them."
            ),
            lambda *given: credible_interval(*given)[::-1]: "Return the lower end first.",
            lambda mean, cov, j: _reaching(mean[j], 2 * np.sqrt(cov[j, j])): (
                "Very nearly: two standard deviations hold 95.4%. Use 1.96."
            ),
        },
    ),
)
