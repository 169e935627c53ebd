"""What `check`, `replicate` and `check_prior` invent, against distributions that are known."""

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose
from scipy import stats

import blr_helpers as blr
from blr_helpers import Normal, analysis
from tests.analysis.tables import farm, growth


def assert_drawn_from(draws, distribution):
    assert stats.kstest(draws, distribution.cdf).pvalue > 1e-4


def test_a_feature_that_every_replicate_shares_with_the_data_is_not_suspect():
    counts = growth().assign(y=lambda table: table.y // 8)
    fit = blr.regress("sqrt(y) ~ x", counts)
    assert not analysis.replicate(fit, 1000, rng=0).min(axis=1).any()
    smallest = analysis.check(fit, rng=0).loc["smallest value"]
    assert (smallest.above, smallest.suspect) == (0.5, False)


def test_a_check_gives_the_range_of_95_in_100_replicates():
    fit = blr.regress("crop ~ water", farm(12))
    largest = analysis.replicate(fit, 20_000, rng=1).max(axis=1)
    checks = pd.concat([analysis.check(fit, rng=seed) for seed in range(2, 7)])
    ends = checks.loc["largest value", ["low", "high"]].mean()
    error = np.sqrt(0.025 * 0.975 * (1 / 5000 + 1 / 20_000))
    assert_allclose([np.mean(largest < end) for end in ends], [0.025, 0.975], atol=4.5 * error)


def test_the_residuals_features_do_not_depend_on_the_targets_origin():
    bent = farm().eval("crop = crop + (water - 15) ** 2 / 3")
    features = ["skew", "funnel", "bend", "runs"]
    near, far = (
        analysis.check(blr.regress("crop ~ water", table), rng=0).loc[features]
        for table in (bent, bent.eval("crop = crop + 1000"))
    )
    assert far.suspect["bend"]
    assert_allclose(far.data, near.data, atol=1e-6)


def test_replicates_of_the_prior_have_not_seen_the_data():
    priors = {"average row": Normal(mean=-40, sd=5)}
    fit = blr.regress("crop ~ water", farm(), priors=priors, noise=0.001)
    averages = analysis.replicate(fit, 2000, prior=True, rng=0).mean(axis=1)
    assert_drawn_from(averages, stats.norm(-40, 5))


def test_a_prior_check_doubts_the_guess_at_the_noise_by_a_factor_of_three():
    checked = analysis.check_prior("crop ~ water", farm(400), plausible=(0, 45), noise=2, rng=0)
    spreads = checked.replicates.std(axis=1)
    # The logarithm of 400 rows' sd has an error of its own, whose variance is 1 / 800.
    doubt = np.hypot(np.log(3) / 1.96, np.sqrt(1 / 800))
    assert_drawn_from(np.log(spreads), stats.norm(np.log(2), doubt))


def test_a_prior_check_of_a_logarithm_centres_on_its_scale_and_answers_in_the_targets():
    table = growth(20)
    priors = {"x": Normal(mean=1, sd=0.2)}
    checked = analysis.check_prior("log(y) ~ x", table, plausible=(1, 100), priors=priors, rng=0)
    curves = checked.curves(pd.DataFrame({"x": table.x.mean() + np.array([0, 1])}))
    assert_allclose(curves[:, 0], 10)
    assert_drawn_from(curves[:, 1], stats.lognorm(0.2, scale=10 * np.e))
    assert_allclose(checked.replicates, checked.curves(table))
