"""Chapter 3's numbers, and its conclusions under other seeds and priors."""

import numpy as np
import pytest
from scipy import stats

import blr_helpers as blr
from blr_helpers import data
from blr_helpers.explorers.chapters import ch03_metropolis_hastings as ch03
from tests.claims.quoting import check_numbers, run
from tests.monte_carlo import z_scores

CHAPTER = "03_metropolis_hastings"


@pytest.fixture
def n():
    return run(CHAPTER)[-1][1]


def moves(size):
    return ch03._walk(400, size, "Gaussian", seed=0).accepted


def crowd_on_high_ground(steps):
    one_step = np.array([[2 / 3, 1 / 3], [1, 0]])
    return ([200, 200] @ np.linalg.matrix_power(one_step, steps))[0]


def correction(n, move):
    return np.exp(n.lean.logpdf([-move]) - n.lean.logpdf([move]))


def best_shaped_step(_):
    survey = ch03._survey("like the posterior")
    best = survey.effective.argmax()
    return ch03._SIZES[best], survey.accepted[best]


def peak(shape):
    return ch03._survey(shape).effective.max()


def chance_of_a_negative_slope(n, mean, sd):
    prior = blr.Gaussian([3500, mean], np.diag([1000**2, sd**2]))
    belief = blr.posterior(n.design, n.grams, prior=prior, beta=1 / 300**2)
    return stats.norm.cdf(0, belief.mean[1], belief.std[1])


def positive_tail(n):
    mean = n.unrestricted.mean[1]
    sd = n.unrestricted.std[1]
    return stats.truncnorm(-mean / sd, np.inf, mean, sd)


def typical_miss(means, n):
    return np.sqrt(np.mean((means - n.shared_slope) ** 2))


def test_the_numbers_in_the_prose(n):
    # A slide quotes what the cells below it compute, so these use the names at the chapter's end.
    check_numbers(
        CHAPTER,
        quoted={
            "Now {}% of the proposals": lambda _: 100 * moves(0.05).mean(),
            "moves only {} times": lambda _: moves(10).sum(),
            "which makes {}. The next steps leave {} there, then {}": lambda _: [
                crowd_on_high_ground(steps) for steps in (1, 2, 3)
            ],
            "too often, has its ratio multiplied by {}": lambda _: correction(n, -1),
            "right has its ratio multiplied by {}": lambda _: correction(n, 1),
            "an intercept of {} and a slope of about ${}$": lambda _: n.mass @ n.plane,
            "settles on a slope of {}": lambda _: n.gaussian.mean[1],
            "sceptic reaches {}": lambda _: n.laplace.pooled[:, 1].mean(),
            "at only {} for every 100": lambda _: peak("round"),
            "about {} times as high": lambda _: peak("like the posterior") / peak("round"),
            "near $h = {}$, where {}% of": best_shaped_step,
            "about {} for one parameter": lambda _: 2 / np.pi * np.arctan(2 / 2.4),
            "towards {} for many": lambda _: 2 * stats.norm.cdf(-2.4 / 2),
            "about {} times as long": lambda _: n.ess[0.7] / n.ess[0.1],
            "she is {} grams": lambda _: -n.best_fit[1],
            "slope is ${}$ g/mm": lambda _: n.unrestricted.mean[1],
            "negative with probability {}": lambda _: chance_of_a_negative_slope(n, 0, 50),
            "is worth about {} g": lambda _: positive_tail(n).mean(),
            "worth less than about {}": lambda _: positive_tail(n).ppf(0.95),
            r"width, ${} \pm {}$": lambda _: [
                50 * stats.halfnorm.mean(),
                50 * stats.halfnorm.std(),
            ],
            "a probability of {} on negative": lambda _: chance_of_a_negative_slope(n, 40, 30),
            "had put at {} g/mm": lambda _: 50 * stats.halfnorm.ppf(0.95),
            "has {} such groups": lambda _: n.groups.ngroups,
            "own intercept, is {} g/mm": lambda _: n.shared_slope,
            "misses that by {} g/mm": lambda _: typical_miss(n.free_means, n),
            "by {} under the half-normal": lambda _: typical_miss(n.cut_means, n),
            "own estimate of {}": lambda _: positive_tail(n).mean(),
        },
        given=[
            "Go back to $h = 1.5$",
            "/ 4.5",
            r"\frac{2.4}",
            "less than 1.01",
            "3,500 g with a 190 mm flipper",
            r"3 \times 3500 / 190 = 55",
        ],
    )


def test_the_uncorrected_chains_pass_the_diagnostics_on_a_tilted_target(n):
    tilted = n.density * np.exp(-4 * n.grid / 9)
    assert not n.biased.summary().warnings
    assert abs(z_scores(n.biased.draws, n.grid @ tilted / tilted.sum())) < 4
    assert abs(z_scores(n.biased.draws, n.grid_mean)) > 10
    assert abs(z_scores(n.mended.draws, n.grid_mean)) < 4


def sceptics_slopes(true_slope, seed):
    """The posterior mean slope under the Gaussian prior and, by a grid, under the Laplace."""
    observed = data.generate(lambda x: true_slope * x, 30, beta=1, seed=seed)
    Phi = blr.Polynomial(1)(observed.x)
    axes = np.meshgrid(np.linspace(-1.5, 1.5, 61), np.linspace(-2, 5, 141))
    plane = np.stack(axes, axis=-1).reshape(-1, 2)
    squares = np.sum((observed.y - plane @ Phi.T) ** 2, axis=1)
    log_prior = stats.laplace.logpdf(plane, scale=0.3 / np.sqrt(2)).sum(axis=1)
    mass = np.exp(log_prior - squares / 2)
    gaussian = blr.posterior(Phi, observed.y, alpha=1 / 0.3**2, beta=1)
    return gaussian.mean[1], mass @ plane[:, 1] / mass.sum()


def test_the_laplace_draws_agree_with_a_grid(n):
    assert abs(z_scores(n.laplace.draws[..., 1:], sceptics_slopes(3, seed=0)[1])) < 4


@pytest.mark.parametrize("seed", range(10))
def test_the_sceptics_differ_about_a_large_slope_and_not_about_a_small_one(seed):
    gaussian, laplace = sceptics_slopes(3, seed)
    assert abs(laplace - 3) < abs(gaussian - 3) - 0.5
    gaussian, laplace = sceptics_slopes(0.2, seed)
    assert laplace == pytest.approx(gaussian, abs=0.1)


def test_the_penguins_posterior_is_the_gaussian_one_s_positive_tail(n):
    slopes = n.positive.draws[..., 1:]
    tail = positive_tail(n)
    assert abs(z_scores(slopes, tail.mean())) < 4
    assert abs(z_scores(1.0 * (slopes < tail.ppf(0.95)), 0.95)) < 4
    assert n.shared_slope < tail.ppf(0.95)


def test_the_penguins_residuals_are_within_the_noise_and_tilt_no_more_than_chance(n):
    offsets = n.flipper - n.flipper.mean()
    tilt = offsets @ n.residuals / (300 * np.linalg.norm(offsets))
    assert np.abs(n.residuals).max() < 2 * 300
    assert -1.5 < tilt < 0


@pytest.mark.parametrize("noise_sd", [200, 400])
@pytest.mark.parametrize("prior_sd", [25, 100])
def test_the_half_normal_misses_by_less_at_other_widths(n, noise_sd, prior_sd):
    sds = (1 / prior_sd**2 + np.array(n.spans) / noise_sd**2) ** -0.5
    free = np.array(n.products) / noise_sd**2 * sds**2
    cut = stats.truncnorm.mean(-free / sds, np.inf, free, sds)
    assert typical_miss(cut, n) < typical_miss(free, n)
