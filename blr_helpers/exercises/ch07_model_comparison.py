"""Exercises for chapter 07, model comparison."""

from types import SimpleNamespace

import numpy as np

from ..inference.checks import Array
from ..inference.evidence import log_evidence
from .checker import Case, Exercise

# A solution is shown as it stands, so it calls the helper as a notebook does.
blr = SimpleNamespace(log_evidence=log_evidence)


def model_probabilities(log_evidences: Array, priors: Array) -> Array:
    joint = priors * np.exp(log_evidences - np.max(log_evidences))
    return joint / joint.sum()


def offset_sine_error(x_test: Array, predicted: Array) -> float:
    truth = np.sin(2 * np.pi * x_test) + 0.8
    return float(np.mean((predicted - truth) ** 2))


def average_models(probabilities: Array, means: Array, variances: Array) -> tuple[Array, Array]:
    mean = probabilities @ means
    variance = probabilities @ (variances + (means - mean) ** 2)
    return mean, variance


def log_bayes_factor(Phi: Array, extra: Array, y: Array, alpha: float, beta: float) -> float:
    known = ~np.isnan(extra)
    wider = np.column_stack([Phi, extra])
    with_it = blr.log_evidence(wider[known], y[known], alpha=alpha, beta=beta)
    without = blr.log_evidence(Phi[known], y[known], alpha=alpha, beta=beta)
    return with_it - without


def _probability_cases() -> list[Case]:
    rows = (
        ([-3.0, -1.0], [0.5, 0.5]),
        ([-12.0, -10.5, -11.0], [0.7, 0.1, 0.2]),
        ([-2402.0, -2404.5, -2440.0], [0.25, 0.25, 0.5]),
    )
    return [{"log_evidences": np.array(e), "priors": np.array(p)} for e, p in rows]


def _error_cases() -> list[Case]:
    inputs = (np.linspace(-1, 1, 7), np.array([0.1, 0.3]), np.linspace(-0.8, 0.4, 5))
    return [{"x_test": x, "predicted": 0.7 + np.sin(6 * x)} for x in inputs]


def _average_cases() -> list[Case]:
    rows = (
        ([0.5, 0.5], [-1.0, 1.0], [0.1, 0.1]),
        ([0.8, 0.2], [2.0, 5.0], [0.5, 3.0]),
        ([0.1, 0.6, 0.3], [0.0, 1.0, -2.0], [4.0, 0.25, 1.0]),
    )
    names = ("probabilities", "means", "variances")
    return [dict(zip(names, np.array(row), strict=True)) for row in rows]


def _gap_cases() -> list[Case]:
    Phi = np.vander([-1.0, -0.5, 0.0, 0.4, 1.0, 1.5], 2, increasing=True)
    y = np.array([-1.2, 0.3, 0.1, 1.4, 0.9, 2.6])
    columns = (
        [0.5, np.nan, -1.0, 2.0, np.nan, 0.8],
        [np.nan, 1.0, 0.2, 1.5, -0.7, 1.1],
        [0.3, -0.6, 1.2, np.nan, np.nan, np.nan],
    )
    return [
        {"Phi": Phi, "extra": np.array(extra), "y": y, "alpha": 0.5 + k, "beta": 4.0 + k}
        for k, extra in enumerate(columns)
    ]


def _on_different_rows(Phi: Array, extra: Array, y: Array, alpha: float, beta: float) -> float:
    known = ~np.isnan(extra)
    on_some = log_evidence(Phi[known], y[known], alpha=alpha, beta=beta)
    on_all = log_evidence(Phi, y, alpha=alpha, beta=beta)
    return log_bayes_factor(Phi, extra, y, alpha, beta) + on_some - on_all


def _scaled_by_rows(Phi: Array, extra: Array, y: Array, alpha: float, beta: float) -> float:
    known = ~np.isnan(extra)
    without = log_evidence(Phi, y, alpha=alpha, beta=beta)
    with_it = _on_different_rows(Phi, extra, y, alpha, beta) + without
    return with_it / known.sum() - without / len(y)


_FILLED_IN = (
    "Both models now explain the same targets, which was the fault. But this treats made-up "
    "values as measurements. Compare the models on the patients who had the test."
)

EXERCISES = (
    Exercise(
        solution=model_probabilities,
        cases=_probability_cases,
        hint="Multiply each evidence by its prior, and divide by the total. Subtracting the "
        "largest log evidence from all of them first changes no ratio.",
        explanation="This is Bayes' theorem with models in place of weights. Only differences of "
        "log evidence matter, so shifting them all avoids underflow and costs nothing.",
        slips={
            lambda logs, priors: model_probabilities(logs, np.ones(len(logs))): (
                "This would be right for equal priors. Multiply each evidence by its prior."
            ),
            lambda logs, priors: priors * np.exp(logs) / (priors @ np.exp(logs)): (
                "The formula is right, but `np.exp(-2402)` underflows to zero, and 0/0 is NaN. "
                "Subtract the largest log evidence first."
            ),
            lambda logs, priors: priors * logs / (priors @ logs): (
                "These are logarithms. Turn them back into evidences before you normalise."
            ),
            lambda logs, priors: priors * np.exp(logs - logs.max()): (
                "These are in the right proportions. Now divide by their sum."
            ),
            lambda logs, priors: priors * model_probabilities(logs, np.ones(len(logs))): (
                "These do not add up to 1. Multiply by the priors first, and normalise last."
            ),
            lambda logs, priors: model_probabilities(logs + priors, np.ones(len(logs))): (
                "You added the priors to the log evidences. Add their logarithms."
            ),
        },
    ),
    Exercise(
        solution=log_bayes_factor,
        cases=_gap_cases,
        bug=_on_different_rows,
        hint="An evidence is the probability of some targets. Which targets, in each of the two?",
        explanation="A Bayes factor compares two accounts of the same data. Each patient "
        "multiplies an evidence by one more density, here about 1/200, so the model with fewer to "
        "explain won by default. Leave-one-out scores and BIC need the same rows too.",
        slips={
            lambda Phi, extra, *rest: log_bayes_factor(
                Phi, np.nan_to_num(extra), *rest
            ): _FILLED_IN,
            lambda Phi, extra, *rest: log_bayes_factor(
                Phi, np.nan_to_num(extra, nan=float(np.nanmean(extra))), *rest
            ): _FILLED_IN,
            _scaled_by_rows: "Dividing by the number of rows evens out the sizes, but the two "
            "models still answer for different patients. Give them the same ones.",
            lambda *given: np.exp(log_bayes_factor(*given)): (
                "The rows are right now, but this is the Bayes factor itself. Return its logarithm."
            ),
        },
    ),
    # The chapter no longer sets this one, but copies of it that students hold do.
    Exercise(
        solution=offset_sine_error,
        cases=_error_cases,
        bug=lambda x_test, predicted: offset_sine_error(x_test, predicted + 0.8),
        hint="What is the square root of 0.62? Compare `truth` with the function behind the data.",
        explanation="The data came from sin(2πx) + 0.8. Against the bare sine a perfect prediction "
        "scores 0.64, and a model that predicts too low is rewarded.",
        slips={
            lambda x_test, predicted: offset_sine_error(x_test, predicted + 1.6): (
                "The offset has the wrong sign: the truth lies 0.8 above the sine."
            ),
            lambda x, predicted: np.mean((predicted - np.sin(2 * np.pi * x + 0.8)) ** 2): (
                "Inside the sine, the 0.8 slides the wave sideways. Add it afterwards, to lift it."
            ),
            lambda x_test, predicted: np.sqrt(offset_sine_error(x_test, predicted)): (
                "The truth is now right, but leave out the square root: this is a squared error."
            ),
            lambda x_test, predicted: np.var(predicted - np.sin(2 * np.pi * x_test)): (
                "Removing the average error hides the offset, and would hide a real bias too. "
                "Mend `truth` itself."
            ),
        },
    ),
    Exercise(
        solution=average_models,
        cases=_average_cases,
        hint="Find the mean first. Each model then contributes its own variance plus its squared "
        "distance from that mean, weighted by its probability.",
        explanation="Two confident models that disagree make an unsure average. Their "
        "disagreement is the part of the variance that choosing one model throws away.",
        slips={
            lambda p, means, variances: (p @ means, p @ variances): (
                "The mean is right. The variance also needs the disagreement between the models."
            ),
            lambda p, means, variances: average_models(p, means, 0 * variances): (
                "This is the disagreement alone. Add the models' own variances."
            ),
            lambda p, means, variances: average_models(p, means, variances**2): (
                "These are variances already, not standard deviations, so they need no squaring."
            ),
            lambda p, means, variances: (p @ means, p @ variances + np.var(means)): (
                "`np.var` treats the models as equals. Weight each one's squared distance from "
                "the mixture's mean by its probability."
            ),
            lambda p, means, variances: (p @ means, p**2 @ variances): (
                "That is the variance of a weighted sum of independent predictions. Here just one "
                "model is right, and we do not know which: use the formula for a mixture."
            ),
            lambda p, means, variances: (
                p @ means,
                average_models(p, means, variances)[1] ** 0.5,
            ): ("This is the standard deviation. Return the variance."),
        },
    ),
)
