"""Chapter 7's numbers, and its conclusions under other seeds and priors."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import softmax

import blr_helpers as blr
from blr_helpers import data, exercises, explorers
from blr_helpers.explorers.chapters.ch07_model_comparison import _log_bayes_factor, _rank_degrees
from tests.claims.quoting import check_numbers, run

CHAPTER = "07_model_comparison"
THE_FOUR = {"bmi", "log_triglycerides", "blood_pressure", "sex"}


@pytest.fixture(scope="module")
def chapter():
    return run(CHAPTER)[-1][1]


def leader(n=20, alpha=0.1, beta=25, seed=0):
    """The winning degree in the explorer `model_ranking`."""
    observed = data.generate(lambda x: np.sin(np.pi * x), n, beta=25, seed=seed)
    return _rank_degrees(observed.x, observed.y, alpha, beta).chances.argmax()


def odds_shown(*widths):
    explorer = explorers.prior_width()
    captions = [explorer.frame(width=width)[1] for width in widths]
    return [float(re.search(r"is ([\d.]+) to 1", caption)[1]) for caption in captions]


def peak_of_the_bayes_factor(_):
    chapter = run(CHAPTER)[-1][1]
    widths = np.geomspace(0.01, 1e4, 600)
    factors = np.exp(_log_bayes_factor(chapter.line, chapter.sloping.y, widths))
    return factors.max(), widths[factors.argmax()]


def lead_of_bumps(n):
    return n.heights[10:].max() - n.heights[:10].max()


def test_the_numbers_in_the_prose():
    check_numbers(
        CHAPTER,
        quoted={
            "share the last {}%": lambda n: 100 * softmax(n.scores)[6:].sum(),
            "at 300 degree {}": lambda _: leader(n=300),
            "to 10, and degree {} leads": lambda _: leader(alpha=10),
            "it hires degree {}": lambda _: leader(beta=1000),
            "by a factor of {}. Leave": lambda n: np.exp(n.scores[3] - n.scores[5]),
            "error of {} rises only to {}": lambda n: (n.test_errors[9], n.without_prior),
            "picks the cubic {} times": lambda n: n.votes[0, 3],
            "degree 5 in {} of the data sets": lambda n: n.votes[2, 5],
            "the cubic in only {}": lambda n: n.votes[2, 3],
            "best bumps by {} in": lead_of_bumps,
            "a Bayes factor of about {}": lambda n: np.exp(lead_of_bumps(n)),
            "a probability of only {}%, and eight": lambda n: 100 * n.contest.probabilities[18],
            "now scores ${}$ where it scored ${}$, and edges past the bumps' ${}$": lambda n: (
                n.rematch.log_evidence.max(),
                n.heights[:10].max(),
                n.heights[10:].max(),
            ),
            "{} against the polynomials has become one of {}": lambda n: np.exp(
                [lead_of_bumps(n), n.rematch.log_evidence.max() - n.heights.max()]
            ),
            "width {} score ${}$": lambda n: (n.widths[1], n.best_bumps[1]),
            "width {} they score ${}$": lambda n: (n.widths[-1], n.best_bumps[-1]),
            "{} to the best of the powers": lambda n: n.contest.loo[:10].max(),
            "{} to the best Legendre polynomial": lambda n: n.rematch.loo.max(),
            "{} to our nine bumps": lambda n: n.contest.loo[18],
            "= {}$ at degree 7": lambda n: n.contest.fits["degree 7"].alpha ** -0.5,
            "= {}$ is enough": lambda n: n.rematch.fits["degree 7"].alpha ** -0.5,
            "standard deviation by {}": lambda n: n.averaged.std[-1] / n.winner.std[-1],
            "the cubic holds {}%": lambda n: 100 * n.ranking.probabilities[3],
            r"peaks at about {} near $\sigma_w = {}$": peak_of_the_bayes_factor,
            "from {} to 1 in favour of a slope to {} to 1": lambda _: odds_shown(1, 1000),
            "An estimate {} standard errors": lambda n: n.z,
            "gives it {}% where": lambda n: 100 * softmax(n.by_bic)[3],
            "gave {}%": lambda n: 100 * n.ranking.probabilities[3],
            "measurements of {} diabetes": lambda n: len(run(CHAPTER)[-1][1].score),
            "a probability of only {}%, so": lambda n: 100 * n.search.probabilities.max(),
            "= {}$ points": lambda n: n.search.fits[n.search.best].alpha ** -0.5,
            "or both is {}%": lambda n: 100 * n.either,
            "noise sd of {} points": lambda n: n.best.beta**-0.5,
            "sd is {}, {}, {} and {}": lambda n: n.spreads["Score"],
            "an inclusion probability of {}%": lambda n: (
                100 * min(n.inclusion(n.log_search.probabilities)[name] for name in THE_FOUR)
            ),
            "Degree 1 gets a probability of {}%": lambda n: 100 * softmax(n.scores[:3])[1],
        },
        given=[
            "75% against 25%",
            "150 is very strong",
            "$-2400$",
        ],
    )


@pytest.mark.parametrize("seed", range(3))
def test_in_the_bug_hunt_each_missing_patient_is_worth_about_a_factor_of_200(chapter, seed):
    rng = np.random.default_rng(seed)
    Phi = chapter.candidates[chapter.search.best]
    given = (chapter.centred, chapter.best.alpha, chapter.best.beta)
    noise = rng.standard_normal(len(Phi))
    turn = rng.permutation(len(Phi))
    tests = [np.where(turn < missing, np.nan, noise) for missing in (5, 20, 80)]
    factors = [chapter.log_bayes_factor(Phi, extra, *given) for extra in tests]
    assert factors == sorted(factors)
    # A patient's log density has an sd of 0.7, so twenty have one of 3.2.
    assert factors[1] == pytest.approx(20 * np.log(200) - 2, abs=4 * 3.2)
    assert exercises._find("log_bayes_factor").solution(Phi, tests[1], *given) < 3


def test_new_data_changes_the_winner_most_easily_when_points_are_few():
    def share_of_the_usual_winner(n):
        return np.bincount([leader(n=n, seed=seed) for seed in range(100)]).max() / 100

    assert share_of_the_usual_winner(5) < min(map(share_of_the_usual_winner, (20, 300)))


@pytest.mark.parametrize("seed", range(10))
def test_legendre_polynomials_trounce_the_powers_on_other_samples(chapter, seed):
    observed = data.generate(chapter.sine.truth, 20, beta=50, seed=seed)
    spellings = {
        "powers": blr.Polynomial(7)(observed.x),
        "legendre": chapter.legendre(observed.x, 7),
    }
    contest = blr.compare_models(spellings, observed.y)
    gain = contest.log_evidence[1] - contest.log_evidence[0]
    assert gain > np.log(150)  # "very strong", on the chapter's scale


def test_averaging_widens_the_band_beyond_the_data_for_other_noise(chapter):
    at = chapter.polynomials(np.array([0, 1.4]))
    for seed in range(1, 20):
        y = np.sin(np.pi * chapter.x) + np.random.default_rng(seed).normal(0, 0.2, 20)
        ranking = blr.compare_models(chapter.designs, y, alpha=0.01, beta=25)
        averaged = ranking.predictive(at)
        inside, outside = averaged.std / averaged.parts[ranking.best].std
        assert outside > inside == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("degree", [1, 3, 6])
def test_bic_is_the_evidence_under_a_prior_worth_one_observation(chapter, degree):
    Phi = chapter.designs[degree]
    N, M = Phi.shape
    one_observation = 25 * Phi.T @ Phi / N
    prior = blr.Gaussian(np.linalg.lstsq(Phi, chapter.y)[0], np.linalg.inv(one_observation))
    exact = blr.log_evidence(Phi, chapter.y, prior=prior, beta=25)
    # The prior's own observation makes the exact fee ½ ln (N + 1) for each weight.
    assert_allclose(-chapter.bic(Phi, chapter.y, 25) / 2, exact + M / 2 * np.log(1 + 1 / N))


def test_the_same_four_measurements_stand_out_under_each_prior_and_scale(chapter):
    on_log_scale = chapter.inclusion(chapter.log_search.probabilities)
    for included in (chapter.included, on_log_scale, *chapter.under_prior.values()):
        assert {name for name in included if included[name] > 0.95} == THE_FOUR
        assert max(included["age"], included["glucose"]) < 0.5


def test_taking_logs_narrows_the_residuals_at_high_predictions_instead(chapter):
    assert np.argmin(chapter.spreads["Score"]) == 0
    on_log_scale = chapter.spreads["Log score"]
    assert np.argmin(on_log_scale) == 3
    # An sd from 110 points is uncertain by about 7%, and the ratio of two such by 10%.
    assert max(on_log_scale) / min(on_log_scale) > 1.3


def test_each_cholesterol_measurement_is_largely_given_by_the_other_three(chapter):
    correlations = chapter.scaled[["cholesterol", "ldl", "hdl", "cholesterol_to_hdl"]].corr()
    explained = 1 - 1 / np.diag(np.linalg.inv(correlations))
    assert explained.min() > 0.75
