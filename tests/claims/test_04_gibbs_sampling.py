"""Chapter 4's numbers, and its conclusions under other seeds, bands and priors."""

import re

import numpy as np
import pytest
from scipy import special, stats

import blr_helpers as blr
from blr_helpers import data, explorers
from blr_helpers.explorers.chapters import ch04_gibbs_sampling as ch04
from tests.claims.quoting import check_numbers, run
from tests.monte_carlo import z_scores

CHAPTER = "04_gibbs_sampling"


@pytest.fixture
def n():
    return run(CHAPTER)[-1][1]


def correlation(Phi):
    """Of intercept and slope, under a flat prior."""
    cov = np.linalg.inv(Phi.T @ Phi)
    return cov[0, 1] / np.sqrt(cov[0, 0] * cov[1, 1])


def sweeps_per_draw(rho):
    return 1 + 2 * np.sum(rho ** (2 * np.arange(1, 5000)))


def trace(rho, seed=0):
    return ch04._zigzag(rho, "fixed scan", 120, seed)[0][:, 0]


def share_of_the_band(path):
    return np.ptp(path.clip(-1.96, 1.96)) / (2 * 1.96)


def test_the_numbers_in_the_prose(n):
    explorer = explorers.learning_noise()

    def noise_sd(**controls):
        return float(re.search(r"about ([\d.]+)", explorer.frame(**controls)[1])[1])

    years = blr.Polynomial(1)(n.x + 2020)
    # A slide quotes what the cells below it compute, so these use the names at the chapter's end.
    check_numbers(
        CHAPTER,
        quoted={
            r"correlation of $\rho = {}$": lambda _: correlation(n.Phi),
            "middle of the band {} times": lambda _: np.count_nonzero(np.diff(np.sign(trace(0)))),
            "across {}% of the band": lambda _: 100 * share_of_the_band(trace(-0.99)),
            "That is {} for our line, and {} when": lambda _: [
                sweeps_per_draw(correlation(n.Phi)),
                sweeps_per_draw(-0.99),
            ],
            "about {} sweeps for each": lambda _: 8000 / n.ess["one at a time"],
            "would be about ${}$": lambda _: correlation(years),
            "rises from about {} to over {}": lambda _: [noise_sd(), int(noise_sd(alpha=100))],
            "the estimate from {} to {}": lambda _: [
                noise_sd(n=100, guess=guess) for guess in (0.1, 10)
            ],
            "lies between {} and {} points": lambda _: np.quantile(n.sigmas[442], [0.025, 0.975]),
            "differ by about {} points. But": lambda _: np.median(n.sigmas[442]),
            "deviations of {}, {}, {} and {} points": lambda _: n.band_sds,
            "of {} to {} points at a BMI": lambda _: [n.banded.low[3], n.banded.high[3]],
            "of about {} above that": lambda _: n.banded.mean[4:].mean(),
            "only {} of them": lambda _: n.counts[0],
            "hardly moved from {} points": lambda _: n.banded.mean[1],
        },
        given=[
            "Gamma(25, 25)",
            "Gamma(1, 2500)",
            "120 updates",
            r"\rho = -0.99",
            "For 442 patients",
        ],
    )


@pytest.mark.parametrize("seed", range(5))
def test_scattered_starts_are_forgotten_within_thirty_sweeps(n, seed):
    rng = np.random.default_rng(seed)
    settled = n.single.summary()
    for start in n.starts:
        path = n.my_gibbs(n.x, n.y, n.alpha, 1, 1, start, 30, rng)
        assert np.all(abs(path[-1] - settled.mean) < 4.5 * settled.sd)


def test_about_half_of_the_zigzags_never_reach_the_middle():
    assert 0.4 < np.mean([trace(-0.99, seed).max() < 0 for seed in range(400)]) < 0.65


@pytest.mark.parametrize("seed", [1, 2])
def test_blocking_keeps_the_correlation_and_removes_the_memory(n, seed):
    observed = data.generate(lambda x: -2 + 5 * x, 50, beta=3, span=(0, 4), seed=seed)
    Phi = blr.Polynomial(1)(observed.x)
    rng = np.random.default_rng(seed)
    path = n.my_block_gibbs(Phi, observed.y, n.alpha, 1, 1, [0, 0], 1050, rng)[50:]
    rho = correlation(Phi)
    error = len(path) ** -0.5
    assert np.corrcoef(path.T)[0, 1] == pytest.approx(rho, abs=4.5 * (1 - rho**2) * error)
    assert abs(np.corrcoef(path[:-1, 1], path[1:, 1])[0, 1]) < 4.5 * error


def test_even_the_block_is_slow_when_the_prior_fights_the_data(n):
    chains = blr.gibbs(n.Phi, n.y, alpha=10, noise_prior=n.noise_prior, rng=1)
    assert chains.summary().ess[1] < n.ess["block"] / 4


def banded_means(n, band, sigma0=50):
    """Posterior means of w and each band's σ: the βs are integrated out, and w is on a grid."""
    axes = np.meshgrid(np.linspace(120, 156, 41), np.linspace(6, 14.5, 41))
    plane = np.stack(axes, axis=-1).reshape(-1, 2)
    members = np.eye(band.max() + 1)[band]
    shapes = 1 + members.sum(axis=0) / 2
    rates = sigma0**2 + (n.score - plane @ n.design.T) ** 2 @ members / 2
    mass = special.softmax(n.prior.logpdf(plane) - np.log(rates) @ shapes)
    sigmas = np.sqrt(rates) / special.poch(shapes - 0.5, 0.5)
    return mass @ np.hstack([plane, sigmas])


def test_the_banded_sampler_agrees_with_quadrature(n):
    assert np.abs(z_scores(n.records[:, 50:], banded_means(n, n.band))).max() < 4.5


def test_three_bands_reject_one_sigma_and_the_lean_residuals_are_skewed(n):
    low, high = n.allowed
    assert np.sum((n.band_sds < low) | (n.band_sds > high)) == 3
    assert stats.skewtest(n.residuals[n.bmi < 25], alternative="greater").pvalue < 0.01


@pytest.mark.parametrize("edges", [[22, 26, 30], [23, 28], [25]])
@pytest.mark.parametrize("sigma0", [10, 100])
def test_the_lean_differ_least_whatever_the_bands_and_the_prior(n, edges, sigma0):
    _, slope, leanest, *_, heaviest = banded_means(n, np.digitize(n.bmi, edges), sigma0)
    assert leanest < 0.85 * heaviest
    assert slope == pytest.approx(n.report.mean[1], abs=n.report.sd[1])
