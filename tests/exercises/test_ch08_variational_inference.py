"""Chapter 08's solutions, against answers found another way."""

import numpy as np
from scipy import stats
from scipy.optimize import minimize

from blr_helpers import exercises
from blr_helpers.exercises.ch08_variational_inference import _all_at_once


def test_the_kl_divergence_by_quadrature_passes():
    def gaussian_kl(mean_q, std_q, mean_p, std_p):
        q, p = stats.norm(mean_q, std_q), stats.norm(mean_p, std_p)
        return q.expect(lambda w: q.logpdf(w) - p.logpdf(w))

    assert exercises.check(gaussian_kl).status == "passed"


def elbos(version, count, rounds):
    """The part of the ELBO that depends on the means, for columns correlated at 0.9."""
    P = np.full((count, count), 0.9) + 0.1 * np.eye(count)
    h = np.arange(1.0, count + 1)
    path = [version(P, h, done) for done in range(rounds)]
    return np.array([h @ means - means @ P @ means / 2 for means in path])


def test_moving_every_factor_at_once_lowers_the_bound_and_one_at_a_time_does_not():
    exercise = exercises._find("factor_means")
    assert np.all(np.diff(elbos(exercise.bug, 3, 12)) < 0)
    assert np.all(np.diff(elbos(exercise.solution, 3, 12)) > 0)


def test_half_steps_tame_three_weights_but_not_five():
    def halved(P, h, rounds):
        return _all_at_once(P, h, rounds, share=0.5)

    assert np.all(np.diff(elbos(halved, 3, 12)) > 0)
    assert np.diff(elbos(halved, 5, 12))[-1] < 0


def test_the_factors_means_end_at_the_posteriors():
    exercise = exercises._find("factor_means")
    for case in exercise.cases():
        means = exercise.solution(case["P"], case["h"], 500)
        assert np.allclose(means, np.linalg.solve(case["P"], case["h"]))


def test_widths_from_minimising_the_divergence_numerically_pass():
    def width_kept(cov):
        def divergence(log_std):
            return np.trace(np.linalg.solve(cov, np.diag(np.exp(2 * log_std)))) / 2 - log_std.sum()

        best = minimize(divergence, np.zeros(len(cov)), jac="3-point", tol=1e-9).x
        return np.exp(best) / np.sqrt(np.diag(cov))

    assert exercises.check(width_kept).status == "passed"
