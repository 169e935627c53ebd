"""The posterior behind `regress`, against SciPy's densities and quadrature, and against refits."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.integrate import quad_vec

from blr_helpers.inference.independent_prior import (
    IndependentPrior,
    LogNormalNoise,
    LogUniformNoise,
)
from blr_helpers.inference.reduction import reduce_rows

ROOT = np.array([[2.0, 0], [0.05, 0.1]])


def line(n, noise=0.5):
    rng = np.random.default_rng(n)
    Phi = np.column_stack([np.ones(n), rng.normal(size=n)])
    return Phi, Phi @ [1, 2] + rng.normal(0, noise, n)


# With 12 rows and a slope believed to be 1, the noise has two explanations and so two peaks.
@pytest.mark.parametrize(("n", "slope", "noise"), [(4, 2, 0.5), (12, 1.2, 0.02), (60, 1.8, 0.5)])
def test_evidence_intervals_and_moments_match_quadrature(n, slope, noise):
    Phi, y = line(n, noise)
    mean, cov, new = np.array([0, slope]), ROOT @ ROOT.T, np.array([[1, 1.5]])
    posterior = IndependentPrior(mean, ROOT, LogNormalNoise(0.3, 2)).update(reduce_rows(Phi, y))
    belief = posterior.predictive(new)
    (low,), (high,) = belief.interval(0.9)
    (function_low,), _ = belief.function_interval(0.99)

    def integrand(log_std):
        variance = np.exp(2 * log_std)
        marginal = stats.multivariate_normal(Phi @ mean, Phi @ cov @ Phi.T + variance * np.eye(n))
        joint = marginal.pdf(y) * stats.norm.pdf(log_std, np.log(0.3), 2)
        S = np.linalg.inv(np.linalg.inv(cov) + Phi.T @ Phi / variance)
        centre = new[0] @ S @ (np.linalg.solve(cov, mean) + Phi.T @ y / variance)
        spread = new[0] @ S @ new[0]
        below = stats.norm.cdf([low, high], centre, np.sqrt(spread + variance))
        function_below = stats.norm.cdf(function_low, centre, np.sqrt(spread))
        values = [1, centre, centre**2 + spread, 1 / variance, *below, function_below]
        return joint * np.exp(-posterior.log_evidence) * np.array(values)

    found = quad_vec(integrand, -6, 7, epsrel=1e-7, points=np.arange(-5, 4))[0]
    second_moment = belief.mean[0] ** 2 + belief.function_std[0] ** 2
    expected = [1, belief.mean[0], second_moment, posterior.noise_std**-2, 0.05, 0.95, 0.005]
    assert_allclose(found, expected, rtol=1e-4)


@pytest.mark.parametrize("n", [5, 30, 5000])
def test_with_flat_priors_it_is_students_t(n):
    Phi, y = line(n)
    prior = IndependentPrior(np.zeros(2), 1e6 * np.eye(2), LogUniformNoise(1e-9, 1e5))
    weights, (squares,), *_ = np.linalg.lstsq(Phi, y)
    scale = np.sqrt(squares / (n - 2) * np.diag(np.linalg.inv(Phi.T @ Phi)))
    _, high = prior.update(reduce_rows(Phi, y)).interval()
    assert_allclose(high - weights, stats.t.ppf(0.975, n - 2) * scale, rtol=1e-5)


@pytest.mark.parametrize("n", [6, 25, 200])
@pytest.mark.parametrize("outlier", [0, 2.5, 1e4])
def test_leave_one_out_is_what_refitting_gives(n, outlier):
    Phi, y = line(n)
    Phi = np.column_stack([Phi, np.arange(n) == 1])  # a label that only one row has
    y[0] += outlier
    prior = IndependentPrior(np.zeros(3), np.diag([5, 0.7, 1e5]), LogUniformNoise(1e-9, 1e7))
    whole = prior.update(reduce_rows(Phi, y))
    mean, log_density = whole.leave_one_out(Phi, y)
    for k in range(min(n, 25)):
        rest = prior.update(reduce_rows(np.delete(Phi, k, 0), np.delete(y, k)))
        assert log_density[k] == pytest.approx(whole.log_evidence - rest.log_evidence, abs=1e-4)
        assert mean[k] == pytest.approx(Phi[k] @ rest.mean, abs=1e-4)


def test_draws_follow_the_posterior():
    Phi, y = line(6)
    prior = IndependentPrior(np.array([0, 2.0]), ROOT, LogUniformNoise(1e-9, 1e3))
    posterior, count = prior.update(reduce_rows(Phi, y)), 40_000
    draws = posterior.sample(count, rng=0)
    low, high = posterior.interval(0.9)
    inside = ((low < draws[:, :2]) & (draws[:, :2] < high)).mean(axis=0)
    assert_allclose(inside, 0.9, atol=4 * np.sqrt(0.09 / count))
    assert abs(draws[:, 2].mean() - posterior.noise_std**-2) < 4 * stats.sem(draws[:, 2])
