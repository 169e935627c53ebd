"""Chapter 09's numbers, and whether its conclusions outlive the data that they were shown on."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats
from scipy.special import softmax

import blr_helpers as blr
from blr_helpers import data, exercises
from blr_helpers.explorers.chapters import ch09_limits_and_beyond as chapter
from tests.claims.quoting import check_numbers, run
from tests.explorers.drawn import drawn

CHAPTER = "09_limits_and_beyond"
KEPT_BY_CHANCE = 2 * stats.norm.sf(1)


@pytest.fixture(scope="module")
def n():
    return run(CHAPTER)[-1][1]


@cache
def temperature_posterior(nu):
    """Return the weight's mean and its chance of being positive, by importance sampling."""
    n = run(CHAPTER)[-1][1]
    draws = n.student.pooled
    wide = stats.multivariate_t(draws.mean(axis=0), 1.5 * np.cov(draws.T), df=4)
    theta = wide.rvs(40_000, random_state=0)
    fitted = theta[:, :4] @ n.design.T
    log_joint = stats.t.logpdf(n.loss, nu, fitted, np.exp(-theta[:, 4:] / 2)).sum(axis=1)
    log_joint += stats.norm.logpdf(theta, scale=n.prior_std).sum(axis=1)
    mass = softmax(log_joint - wide.logpdf(theta))
    return {"mean": mass @ theta[:, 2], "positive": mass @ (theta[:, 2] > 0)}


def four_inputs(seed):
    rng = np.random.RandomState(seed)
    X = rng.uniform(-1, 1, (100, 4))
    return X, np.sin(np.pi * X[:, 0]) + 0.2 * rng.randn(100)


@cache
def tuned_lengths():
    n = run(CHAPTER)[-1][1]
    fits = [n.tuned_process(np.ones(4), *four_inputs(seed)) for seed in range(5)]
    return np.array([fit.kernel_.k1.length_scale for fit in fits])


def peak_of_pull(_):
    r, pull = drawn("drag_outlier", nu=4)["Pull on the fit"].lines("posterior")[0].T
    return r[pull.argmax()]


def correlation_at(n, distance):
    return n.squared_exponential(1)(np.zeros(1), np.array([distance]))


def test_the_numbers():
    check_numbers(
        CHAPTER,
        quoted={
            "hold {}% of the variance": lambda n: 100 * n.shares[:2].sum(),
            "one in {} has less": lambda n: 1 / stats.gamma(2, scale=1 / 2).cdf(0.1),
            "peak at a residual of {}": peak_of_pull,
            "at about {} units for each": lambda n: n.gaussian.pooled[:, 2].mean(),
            "about {}, with a 95% interval from about {} to {}": lambda n: [
                n.student.pooled[:, 2].mean(),
                *np.quantile(n.student.pooled[:, 2], [0.025, 0.975]),
            ],
            r"about {} at $\nu = 2$ and {} at": lambda n: [
                temperature_posterior(nu)["mean"] for nu in (2, 10)
            ],
            "manages that {}% of the time": lambda n: 100 * KEPT_BY_CHANCE,
            "and {}% of a Gaussian": lambda n: 100 * (1 - KEPT_BY_CHANCE),
            "In {} fresh data sets, ARD keeps {} of": lambda _: [
                len(run(CHAPTER)[-1][1].survivors),
                np.mean(run(CHAPTER)[-1][1].survivors),
            ],
            "the rule's {}": lambda n: 10 * KEPT_BY_CHANCE,
            "or {}. Three length scales apart it is {}": lambda n: [
                correlation_at(n, distance) for distance in (1, 3)
            ],
            "a length scale of about {}": lambda n: tuned_lengths()[:, 0].mean(),
        },
        given=[
            "25 for a square, 125 for a cube. With the same 25",
            "25 bumps do the work",
            r"$\beta$ fixed at 25",
            "grid of 625 bumps",
            "625 precisions",
            "the grid had 625",
            "| [10",
            "| [11",
            "| [12",
            "| [13",
        ],
    )


def test_the_counts_that_are_spelt_out(n):
    assert np.all(n.weights[:3] != 0)
    assert np.sum(n.weights[3:] == 0) == 7
    assert n.chosen.sum() == 2
    assert tuned_lengths()[:, 1:].min() > 10


@pytest.mark.parametrize("r", [0, 0.3, 5])
def test_averaging_over_a_points_precision_gives_the_student_t_and_its_pull(r):
    prior = stats.gamma(4 / 2, scale=2 * 25 / 4)
    precisions = np.geomspace(1e-6, 1e3, 4000)
    joint = stats.norm.pdf(r, scale=precisions**-0.5) * prior.pdf(precisions)
    density = integrate.simpson(joint, x=precisions)
    stiffness = integrate.simpson(precisions * joint, x=precisions) / density
    assert density == pytest.approx(stats.t.pdf(r, 4, scale=0.2))
    assert stiffness * r == pytest.approx(exercises._find("student_pull").solution(r, 25, 4))


def test_a_bad_point_far_along_the_axis_captures_even_the_student_t_fit():
    assert chapter._student_mean(4, (1, -3))[1] > 0.3
    x = np.append(0.1 * chapter._ON_LINE.x, 3)
    y = np.append(chapter._ON_LINE.y - 0.45 * chapter._ON_LINE.x, -3)
    fitted = blr.Polynomial(1)(x) @ chapter._LINES
    log_likelihood = stats.t.logpdf(y[:, None], 4, fitted, 0.2).sum(axis=0)
    residuals = y - fitted @ softmax(log_likelihood + chapter._LOG_PRIOR)
    assert abs(residuals[-1]) < 0.4


def test_the_plants_awkward_days_are_its_hardest_and_warmth_costs_under_any_tails(n):
    fitted = n.design @ n.student.pooled[:, :4].mean(axis=0)
    worst = set(np.argsort(-np.abs(n.loss - fitted))[:4] + 1)
    assert worst == {1, 3, 4, 21}
    assert worst < set(np.argsort(-fitted)[:5] + 1)
    assert all(temperature_posterior(nu)["positive"] > 0.98 for nu in (2, 10))


@pytest.mark.parametrize("z", [0.5, 0.9, 1.2, 3])
def test_ard_follows_the_rule_for_a_perpendicular_column(n, z):
    column, noise = np.linalg.qr(np.random.default_rng(0).standard_normal((400, 2)))[0].T
    _, alphas, beta = n.ard(column[:, None], z * column + 20 * noise)
    assert 1 / alphas[0] == pytest.approx(max(0, z**2 - 1 / beta), abs=1e-4)


def test_more_data_spares_as_much_noise_yet_ard_beats_one_alpha(n):
    kept = []
    gains = []
    for seed in range(100, 130):
        X, y = n.mostly_noise(seed, n=1000)
        weights = n.ard(X, y, n_steps=100)[0]
        shared = blr.maximize_evidence(X, y).posterior.mean
        kept.extend(weights[3:] != 0)
        gains.append(np.sum((shared - n.true_weights) ** 2 - (weights - n.true_weights) ** 2))
    assert abs(np.mean(kept) - KEPT_BY_CHANCE) < 4 * stats.sem(kept)
    assert np.mean(gains) > 4 * stats.sem(gains)


def test_the_ranking_on_useless_inputs_holds_for_new_data(n):
    def error(predict, size=100, inputs=4):
        return n.held_out_error(predict, size, inputs, seeds=[10, 11])

    grid = error(n.bumps_with_one_alpha)
    assert error(n.bumps_with_ard) > 1.3 * grid
    assert error(n.process_with_one_length) > 0.8 * grid
    assert error(n.process_with_a_length_each) < 0.4 * grid
    assert n.errors[300, 4] > n.held_out_error(n.bumps_with_one_alpha, 30, 1, seeds=range(10, 50))
    assert n.scores["process, an ℓ for each input"] == pytest.approx(n.errors[100, 1], abs=0.005)


def test_the_evidence_in_the_titles_is_the_exercises_and_usually_prefers_the_middle(n):
    log_evidence = exercises._find("process_log_evidence").solution

    def scores(few):
        kernels = [n.squared_exponential(length) for length in n.lengths]
        return [log_evidence(kernel(few.x, few.x), few.y, 25) for kernel in kernels]

    peers = [n.their_process(length, n.few.x, n.few.y) for length in n.lengths]
    assert_allclose(scores(n.few), [peer.log_marginal_likelihood_value_ for peer in peers])
    others = [data.generate(n.few.truth, 10, beta=25, seed=seed) for seed in range(50)]
    assert np.mean([np.argmax(scores(few)) == 1 for few in others]) > 0.8
