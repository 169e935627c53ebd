"""Each row of `compare` is the score of the model that it names, and of no other."""

import numpy as np
import pytest
from scipy import stats

import blr_helpers as blr
from blr_helpers import Normal, analysis
from tests.analysis.tables import farm


def test_the_simpler_models_keep_all_that_was_stated():
    table = farm(10, noise=3)
    water = {"water": Normal(mean=1, sd=0.3)}
    sun = {"sun": Normal(mean=0, sd=0.1)}
    fit = blr.regress("crop ~ water + sun", table, priors=water | sun, noise=1)
    rivals = {
        "without sun": blr.regress("crop ~ water", table, priors=water, noise=1),
        "without water": blr.regress("crop ~ sun", table, priors=sun, noise=1),
        "no predictors": blr.regress("crop ~ 1", table, noise=1),
    }
    ranking = analysis.compare(fit)
    for name, rival in rivals.items():
        assert ranking.log_evidence[name] == pytest.approx(rival.log_evidence)
        assert ranking.loo[name] == pytest.approx(rival.leave_one_out().log_density.sum())


def test_one_formula_under_several_priors_has_a_row_for_each():
    beliefs = [{"water": Normal(mean=0, sd=sd)} for sd in (0.01, 0.1, 1)]
    fits = [blr.regress("crop ~ water", farm(), priors=priors) for priors in beliefs]
    expected = sorted(fit.log_evidence for fit in fits)
    assert sorted(analysis.compare(*fits).log_evidence) == pytest.approx(expected)


def test_a_shrinking_models_evidence_is_a_density_of_the_target_in_its_own_units():
    table = farm(12).eval("crop = 1000 * crop")
    fit = analysis.analyse(table, "crop", ["water"])
    # Given β = 1, a target's prior covariance is I + Φ S₀ Φᵀ. Mixing over β makes a Student-t.
    prior = fit.prior
    Phi = fit.design(table)
    given_unit_noise = np.eye(12) + Phi @ np.linalg.solve(prior.precision, Phi.T)
    shape = fit.target_scale**2 * prior.rate / prior.shape * given_unit_noise
    targets = stats.multivariate_t(np.full(12, fit.target_centre), shape, df=2 * prior.shape)
    ranking = analysis.compare(fit, blr.regress("crop ~ 1", table))
    assert ranking.log_evidence.iloc[0] == pytest.approx(targets.logpdf(table.crop))


@pytest.mark.parametrize("other", [farm(seed=1), farm()[::-1]], ids=["others", "reversed"])
def test_as_many_rows_are_not_thereby_the_same_rows(other):
    with pytest.raises(ValueError, match="different rows"):
        analysis.compare(blr.regress("crop ~ water", farm()), blr.regress("crop ~ sun", other))
