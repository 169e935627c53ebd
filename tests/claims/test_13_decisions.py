"""Chapter 13's numbers, and whether its conclusions outlive the data that they were shown on."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.tsa.statespace.structural import UnobservedComponents

import blr_helpers as blr
from tests.claims.quoting import check_numbers, run
from tests.explorers.drawn import drawn

CHAPTER = "13_decisions"


@pytest.fixture(scope="module")
def n():
    return run(CHAPTER)[-1][1]


def information_at(x):
    return drawn("next_measurement", x=x)["What a visit teaches"].lines("likelihood")[0][0, 1]


def residuals(n, name):
    model = n.models[name]
    return ((n.flow - model.mean()) / model.std())[~n.past]


def random_visits_to_match_ten(_):
    n = run(CHAPTER)[-1][1]
    return np.abs(n.haphazard - n.active[10]).argmin()


def percent_won_by_greedy(n):
    return round(100 * np.mean(n.greedy[:, -1] < n.sampling[:, -1]), -1)


def mean_loss(model, flow, judged, ratio):
    promise = model.ppf(1 / (ratio + 1))
    return np.maximum(ratio * (promise - flow), flow - promise)[judged].mean()


def test_the_numbers():
    check_numbers(
        CHAPTER,
        quoted={
            "earlier visits, you gain {}": lambda n: information_at(0.6),
            "the gap, you gain {}": lambda n: information_at(-0.1),
            "or {} nats": lambda n: np.log(2),
            "as well as {} made at random": random_visits_to_match_ten,
            "ahead on about {}% of these": percent_won_by_greedy,
            "or about {} km³": lambda n: n.promised["Drifting level"][-1] / 10,
            "drifting level's residuals average {}": lambda n: residuals(
                n, "Drifting level"
            ).mean(),
            "fixed level's average {}: it expected too much in {} of": lambda n: [
                residuals(n, "Fixed level").mean(),
                np.sum(residuals(n, "Fixed level") < 0),
            ],
            "exactly {} was luck": lambda n: np.sum(n.arrived < n.promised["Drifting level"]),
        },
        given=["any of 21 pitches", "or 12 times in 60"],
    )


def test_the_search_finds_the_median_the_mean_and_the_quantile(n):
    demand = stats.lognorm(n.tomorrow.std[0], scale=np.exp(n.tomorrow.mean[0]))
    answers = [demand.median(), demand.mean(), demand.ppf(0.9)]
    error = np.sqrt(0.9 * 0.1 / len(n.demands)) / demand.pdf(answers[-1])
    for (loss, _, _), answer in zip(n.losses.values(), answers, strict=True):
        best = n.amounts[n.expected_losses(loss, n.amounts, n.demands).argmin()]
        assert abs(best - answer) < 0.5 + 4 * error
    assert n.exact == pytest.approx(answers[-1])


def test_the_bayes_action_beats_both_short_cuts_over_worlds_from_the_prior(n):
    rng = np.random.default_rng(1)
    beta = 1 / 0.3**2
    Phi = n.line(n.sales.x)
    hot = n.line([10])[0]
    worlds = n.prior.sample(100_000, rng)
    records = worlds @ Phi.T + 0.3 * rng.standard_normal((len(worlds), len(Phi)))
    demand = np.exp(worlds @ hot + 0.3 * rng.standard_normal(len(worlds)))
    centre = (n.prior.precision @ n.prior.mean + beta * records @ Phi) @ n.belief.cov @ hot
    std = n.tomorrow.std[0]
    bayes = n.van_loss(np.exp(centre + stats.norm.ppf(0.9) * std), demand)
    for margin in (std**2 / 2, stats.norm.ppf(0.9) * 0.3):
        extra = n.van_loss(np.exp(centre + margin), demand) - bayes
        assert extra.mean() > 4 * stats.sem(extra)


def test_even_spacing_is_about_as_good_as_the_models_choice(n):
    assert_allclose([n.evenly_spaced(count) for count in n.counts], n.active[n.counts], rtol=0.1)


def test_greedy_leads_early_and_loses_the_season_on_new_promenades(n):
    rng = np.random.RandomState(1)

    def regrets(count, n_days):
        truths = rng.randn(count, 10) / 2 @ n.candidates.T
        greedy = [n.season(truth, False, rng, n_days)[-1] for truth in truths]
        sampling = [n.season(truth, True, rng, n_days)[-1] for truth in truths]
        return np.array([greedy, sampling])

    greedy, sampling = regrets(1500, 5)
    assert np.mean(sampling - greedy) > 3 * stats.sem(sampling - greedy)
    greedy, sampling = regrets(150, 100)
    assert np.mean(greedy / 2 - sampling) > 3 * stats.sem(greedy / 2 - sampling)


def test_hope_helps_the_greedy_rule(n):
    rng = np.random.RandomState(2)
    # Lowering the truth is the same as raising the prior's mean, and leaves regret as it was.
    truths = rng.randn(500, 10) / 2 @ n.candidates.T
    saving = np.array(
        [n.season(truth, False, rng)[-1] - n.season(truth - 2, False, rng)[-1] for truth in truths]
    )
    assert saving.mean() > 4 * stats.sem(saving)


def test_without_drift_the_filter_is_the_batch_posterior(n):
    means, covs = n.kalman_filter(n.Phi, n.y, n.start, 0 * n.Q, n.beta)
    batch = blr.posterior(n.Phi[:-1], n.y[:-1], prior=n.start, beta=n.beta)
    assert_allclose(means[-1], batch.mean)
    assert_allclose(covs[-1], batch.cov)


def test_the_niles_evidence_is_statsmodels_likelihood(n):
    peer = UnobservedComponents(n.flow[n.past], "local level", loglikelihood_burn=0)
    peer.ssm.initialize_known([1000.0], [[300.0**2]])
    assert n.log_evidence((120, 60)) == pytest.approx(peer.loglikeobs([120.0**2, 60.0**2]).sum())


def test_the_niles_saving_is_fragile_but_the_fixed_levels_bias_is_not(n):
    drifting = residuals(n, "Drifting level")
    assert abs(np.corrcoef(drifting[1:], drifting[:-1])[0, 1]) < 0.1
    assert np.sum(n.arrived < n.promised["Fixed level"]) == 24
    fixed, moving = (mean_loss(model, n.flow, ~n.past, 9) for model in n.models.values())
    assert fixed == pytest.approx(moving, rel=0.03)

    known = n.years <= 1920

    def tuned(drift_stds):
        grid = itertools.product(range(100, 221, 10), drift_stds)
        models = [n.forecasts(n.flow, *stds) for stds in grid]
        return max(models, key=lambda model: model.logpdf(n.flow)[known].sum())

    fixed = tuned([0])
    moving = tuned(range(0, 101, 10))
    assert 0.9 < mean_loss(fixed, n.flow, ~known, 4) / mean_loss(moving, n.flow, ~known, 4) < 1
    assert np.mean(n.flow[~known] < fixed.mean()[~known]) > 0.75
