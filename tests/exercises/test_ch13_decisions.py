"""Chapter 13's solutions, against answers found another way."""

import numpy as np
from scipy import stats

import blr_helpers as blr
from blr_helpers import exercises


def test_applying_the_loss_to_one_flood_at_a_time_passes():
    def wall_height(heights, floods, cost_per_metre, damage):
        def total(height):
            return sum(cost_per_metre * height + damage * (flood > height) for flood in floods)

        return min(heights, key=total)

    assert exercises.check(wall_height).status == "passed"


def test_the_fall_in_scipys_entropy_passes():
    def plan_information(Phi, cov, beta):
        prior = blr.Gaussian(np.zeros(len(cov)), cov)
        after = blr.posterior(Phi, np.zeros(len(Phi)), prior=prior, beta=beta).cov
        before = stats.multivariate_normal(cov=cov).entropy()
        return before - stats.multivariate_normal(cov=after).entropy()

    assert exercises.check(plan_information).status == "passed"


def test_comparing_each_reward_with_the_highest_passes():
    def chance_of_best(Phi, draws):
        rewards = Phi @ draws.T
        return np.mean(rewards == rewards.max(axis=0), axis=1)

    assert exercises.check(chance_of_best).status == "passed"


def test_drifting_a_step_at_a_time_passes():
    def variance_ahead(phi, cov, Q, beta, steps):
        for _ in range(steps):
            cov = cov + Q
        return blr.predictive([phi], blr.Gaussian([0, 0], cov), beta=beta).std[0] ** 2

    assert exercises.check(variance_ahead).status == "passed"
