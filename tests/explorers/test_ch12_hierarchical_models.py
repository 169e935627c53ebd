"""What chapter 12 tells the reader to see."""

import numpy as np
import pytest
from scipy import stats

import blr_helpers as blr
from blr_helpers.explorers.chapters import ch12_hierarchical_models as chapter
from tests.explorers.drawn import drawn


def energies(**changes):
    return drawn("hamiltonian_path", **changes)["The energy"].labelled("total H")[:, 1]


def diverges(target, h, seed=1):
    total = chapter._glide(chapter._LANDSCAPES[target], 60, h, seed).total
    return total[-1] - total[0] > 1000


def test_the_pooled_estimates_are_a_regressions_posterior_mean():
    groups = drawn("shrinkage", tau=4, smallest=3)["The groups"]
    sizes, averages = groups.labelled("own average").T
    errors = 20 / np.sqrt(sizes)
    Phi = np.column_stack([np.ones(10), np.eye(10)])
    prior = blr.Gaussian(np.zeros(11), np.diag([1e10] + [4**2] * 10))
    belief = blr.posterior(Phi / errors[:, None], averages / errors, prior=prior, beta=1)
    np.testing.assert_allclose(groups.labelled("pooled estimate")[:, 1], Phi @ belief.mean, 1e-6)


@pytest.mark.parametrize("true_tau", ["2", "5", "10"])
@pytest.mark.parametrize("smallest", [2, 10])
def test_the_average_error_is_lowest_at_the_true_spread(true_tau, smallest):
    panel = drawn("shrinkage", tau=0.3, true_tau=true_tau, smallest=smallest)["The error"]
    taus, errors = panel.labelled("on average").T
    assert taus[errors.argmin()] == pytest.approx(float(true_tau), rel=0.06)


def test_the_average_error_is_the_average_over_data_sets():
    variances = 20**2 / np.array([2, 5, 40])
    blend = chapter._pooling(np.array([3.0]), variances).blend
    rng = np.random.default_rng(0)
    effects = rng.normal(10, 5, (20_000, 3))
    squares = np.mean((rng.normal(effects, np.sqrt(variances)) @ blend[0].T - effects) ** 2, axis=1)
    expected = chapter._expected_error(blend, variances, 5)[0] ** 2
    assert abs(squares.mean() - expected) < 4.5 * stats.sem(squares)


def test_the_error_is_drawn_only_as_far_as_the_slider_and_dips_on_the_way():
    assert len(drawn("shrinkage")["The error"].labelled("this data")) == 1
    unpooled, partial, complete = (
        drawn("shrinkage", tau=tau)["The error"].labelled("this data")[0, 1]
        for tau in (100, 5, 0.3)
    )
    assert partial < min(unpooled, complete)


@pytest.mark.parametrize("target", ["ridge", "funnel"])
def test_the_contours_are_level_and_small_steps_conserve_energy(target):
    contours = drawn("hamiltonian_path", target=target)["The path"].labelled("contours")
    heights = [chapter._LANDSCAPES[target].energy(*point) for point in contours]
    assert set(np.round(heights, 9)) == {0.5, 2, 4.5}
    # A wrong gradient would not conserve it.
    assert np.ptp(energies(target=target, h=0.03, step=40)) < 0.02


def test_on_the_ridge_the_total_ripples_and_the_puck_comes_home():
    panel = drawn("hamiltonian_path", step=60)["The path"]
    path = panel.labelled("path")
    assert panel.shows(path)
    assert np.linalg.norm(path[-1] - path[0]) < 1
    total = energies(step=60)
    assert np.ptp(total) < 0.3
    assert np.exp(total[0] - total[30]) > 0.95


def test_the_ridge_explodes_beyond_twice_its_narrowest_sd():
    assert np.ptp(energies(step=60, h=0.4)) > 1
    assert not diverges("ridge", 0.44)
    assert diverges("ridge", 0.46)


def test_the_funnels_neck_throws_out_a_step_that_suits_its_mouth():
    assert np.ptp(energies(target="funnel", step=8)) < 0.1
    assert energies(target="funnel", step=60)[-1] >= 1000
    flung = [diverges("funnel", 0.15, seed) for seed in range(300)]
    assert abs(np.mean(flung) - 1 / 5) < 4 * stats.sem(flung)
    assert np.mean([diverges("funnel", 0.06, seed) for seed in range(300)]) < 0.05
