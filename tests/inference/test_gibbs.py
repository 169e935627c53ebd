import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import blr_helpers as blr
from blr_helpers import data
from tests.monte_carlo import assert_moments, z_scores

LINE = data.noisy_line()
PHI = blr.Polynomial(1)(LINE.x + 0.5)
PRIOR = blr.Gaussian([1, -1], [[2, 0.8], [0.8, 0.5]])
NOISE = blr.Gamma(shape=3, rate=5)

every_update = pytest.mark.parametrize("update", ["block", "single"])
every_scan = pytest.mark.parametrize("scan", ["fixed", "random"])


def moments_by_quadrature(Phi, y, prior, noise, betas):
    """Average the known-β posterior over p(β | y), on a grid that is even in ln β."""
    log_mass = noise.logpdf(betas) + np.log(betas)
    log_mass += [blr.log_evidence(Phi, y, prior=prior, beta=beta) for beta in betas]
    mass = np.exp(log_mass - log_mass.max())
    assert max(mass[0], mass[-1]) < 1e-6
    given = [blr.posterior(Phi, y, prior=prior, beta=beta) for beta in betas]
    means = np.column_stack([[each.mean for each in given], betas])
    within = np.average([each.cov for each in given], axis=0, weights=mass)
    between = np.cov(means.T, aweights=mass, ddof=0)
    return np.average(means, axis=0, weights=mass), np.pad(within, (0, 1)) + between


@every_update
@every_scan
def test_with_beta_fixed_it_matches_the_exact_posterior(update, scan):
    exact = blr.posterior(PHI, LINE.y, prior=PRIOR, beta=2)
    chains = blr.gibbs(PHI, LINE.y, prior=PRIOR, beta=2, update=update, scan=scan, rng=0)
    assert chains.names == ("w0", "w1")
    assert_moments(chains, exact.mean, exact.cov)


@every_update
@every_scan
def test_with_beta_unknown_it_matches_quadrature(update, scan):
    options = {"update": update, "scan": scan, "n_chains": 16, "rng": 0}
    chains = blr.gibbs(PHI, LINE.y, prior=PRIOR, noise_prior=NOISE, **options)
    betas = np.geomspace(1e-3, 20, 100)
    assert_moments(chains, *moments_by_quadrature(PHI, LINE.y, PRIOR, NOISE, betas))


def test_offset_sine():
    sine = data.offset_sine()
    Phi = blr.GaussianBasis([-0.67126187, 0.14038486], 0.3)(sine.x)
    noise = blr.Gamma(shape=1, rate=1)
    summary = blr.gibbs(Phi, sine.y, alpha=50, noise_prior=noise, rng=0).summary()
    assert summary.mean[-1] == pytest.approx(1.26, abs=0.005 + 4 * summary.mcse[-1])


def test_filip_s_badly_scaled_columns(reference_data):
    filip = pd.read_csv(reference_data / "nist/Filip.csv")
    Phi, noise = blr.Polynomial(10)(filip.x), blr.Gamma(shape=1, rate=1e-6)
    prior, betas = blr.Gaussian(np.zeros(11), 1e6 * np.eye(11)), np.geomspace(1e4, 4e5, 100)
    chains = blr.gibbs(Phi, filip.y, prior=prior, noise_prior=noise, rng=0)
    assert_moments(chains, *moments_by_quadrature(Phi, filip.y, prior, noise, betas))


@every_update
@pytest.mark.parametrize("Phi", [[[1, 0, 0], [0, 1, 0]], [[1, 1], [2, 2], [-1, -1]]])
def test_more_weights_than_rows_and_duplicated_columns(update, Phi):
    y, size = np.arange(len(Phi)), len(Phi[0])
    prior, betas = blr.Gaussian(np.ones(size), np.eye(size)), np.geomspace(1e-4, 20, 100)
    chains = blr.gibbs(Phi, y, prior=prior, noise_prior=NOISE, update=update, rng=0)
    assert_moments(chains, *moments_by_quadrature(Phi, y, prior, NOISE, betas))


@every_update
def test_no_rows_give_the_prior_and_the_rate_is_a_rate(update):
    noise = blr.Gamma(shape=3, rate=180000)
    chains = blr.gibbs(np.empty((0, 2)), [], prior=PRIOR, noise_prior=noise, update=update, rng=0)
    cov = np.pad(PRIOR.cov, (0, 1)) + np.diag([0, 0, 3 / 180000**2])
    assert_moments(chains, [*PRIOR.mean, 3 / 180000], cov)


@every_update
def test_a_nearly_exact_fit_keeps_its_residual_sum(update):
    # ‖y‖² is 1e20 times the residual sum, so expanding the square would leave no digit of it.
    x, noise = np.linspace(-1, 1, 50), 1e-6 * np.random.default_rng(0).normal(size=50)
    Phi, vague = blr.Polynomial(1)(x), blr.Gamma(shape=1, rate=1e-30)
    chains = blr.gibbs(
        Phi, 1e4 + 1e3 * x + noise, alpha=1e-10, noise_prior=vague, update=update, rng=0
    )
    expected = (1 + 48 / 2) / (np.linalg.lstsq(Phi, noise)[1][0] / 2)
    assert abs(z_scores(chains.draws[..., -1:], expected)) < 4


def test_two_separate_modes_from_a_prior_that_fights_the_data_are_reported():
    # Either the level is 20 sds from its prior mean, or the noise is huge. Between is far worse.
    Phi, y, noise = np.ones((40, 1)), np.linspace(19.8, 20.2, 40), blr.Gamma(shape=1, rate=0.01)
    low, between, high = (blr.log_evidence(Phi, y, alpha=1, beta=b) for b in (0.003, 0.3, 70))
    assert between < min(low, high) - 30
    chains = blr.gibbs(Phi, y, alpha=1, noise_prior=noise, rng=0)
    assert "not mixed" in repr(chains.summary())


def test_the_chains_start_three_times_as_widely_as_the_posterior():
    # Along so thin a ridge, one sweep of single updates leaves a chain where it began.
    Phi, y, known = [[1, 1]], [0], {"alpha": 1, "beta": 1e8}
    options = {"update": "single", "n_chains": 2000, "n_draws": 1, "n_warmup": 0, "rng": 0}
    first = blr.gibbs(Phi, y, **known, **options).draws[:, 0]
    expected = 3 * blr.posterior(Phi, y, **known).std
    # Odd and even chains start from different guesses at β, and each half must be dispersed.
    for half in (first[::2], first[1::2]):
        assert_allclose(half.std(axis=0), expected, rtol=4.5 / np.sqrt(2 * len(half)))


def test_a_fixed_scan_has_the_autocorrelation_that_theory_gives():
    prior = blr.Gaussian([0, 0], [[1, 0.9], [0.9, 1]])
    chains = blr.gibbs(
        np.empty((0, 2)), [], prior=prior, beta=1, update="single", n_chains=16, rng=0
    )
    w = chains.draws[..., :1]
    assert abs(z_scores((w[:, 1:] - w[:, :-1]) ** 2 / 2, 1 - 0.9**2)) < 4


def test_a_random_scan_sometimes_misses_a_weight():
    chains = blr.gibbs(PHI, LINE.y, alpha=1, beta=1, update="single", scan="random", rng=0)
    missed = np.diff(chains.draws[0, :, 0]) == 0
    assert stats.binomtest(missed.sum(), len(missed), 0.25).pvalue > 1e-4


@every_update
def test_warm_up_is_the_start_of_the_same_path_and_the_start_is_left_alone(update):
    start = np.array([[9.0, 9.0], [-9.0, 0.0]])
    options = {"alpha": 1, "noise_prior": NOISE, "update": update, "start": start, "n_chains": 2}
    whole = blr.gibbs(PHI, LINE.y, n_warmup=0, n_draws=30, rng=0, **options)
    split = blr.gibbs(PHI, LINE.y[:, None], n_warmup=10, n_draws=20, rng=0, **options)
    assert_allclose(np.concatenate([split.warmup, split.draws], axis=1), whole.draws)
    assert_array_equal(start, [[9, 9], [-9, 0]])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"beta": None}, "exactly one of noise_prior"),
        ({"noise_prior": NOISE}, "exactly one of noise_prior"),
        ({"beta": None, "noise_prior": (1, 1)}, "must be a Gamma"),
        ({"beta": 0}, "beta must be"),
        ({"prior": blr.Gaussian(0, 1)}, "prior has 1 weights"),
        ({"update": "all"}, "update must be"),
        ({"scan": "any"}, "scan must be"),
        ({"start": [0, 0, 0]}, "start must have shape"),
        ({"n_chains": 0}, "n_chains must be"),
        ({"y": [1, 2]}, "they must match"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(ValueError, match=message):
        blr.gibbs(**{"Phi": PHI, "y": LINE.y, "prior": PRIOR, "beta": 1} | changes)
