import itertools
import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg, special, stats

import blr_helpers as blr
from blr_helpers import data
from tests.monte_carlo import assert_moments, z_scores

LINE = data.noisy_line()
PHI = blr.Polynomial(1)(LINE.x)
MIXTURE = blr.GaussianMixture(
    [0.5, 0.5],
    [blr.Gaussian([0, -2], np.diag([0.9, 2])), blr.Gaussian([3, -1.5], np.diag([1.8, 0.9]))],
)


def line_posterior(prior):
    return lambda w: prior.logpdf(w) - ((LINE.y - w @ PHI.T) ** 2).sum(axis=-1) / 2


def bell(w):
    return -(w**2).sum(axis=-1) / 2


@pytest.mark.parametrize(
    "proposal",
    [None, blr.UniformWalk(1), blr.GaussianWalk(0.6), blr.GaussianWalk(1.5, np.diag([0.1, 0.3]))],
)
def test_it_matches_the_exact_posterior(proposal):
    target = line_posterior(blr.Gaussian([0, 0], 10 * np.eye(2)))
    chains = blr.metropolis(target, [0, 0], proposal=proposal, vectorized=True, rng=0)
    cov = [[0.09944057, -0.01080054], [-0.01080054, 0.27086178]]
    assert_moments(chains, [1.40176135, -2.18298207], cov)
    assert_allclose(chains.best, [1.40176135, -2.18298207], atol=0.05)
    assert not chains.summary().warnings


def test_it_matches_the_mixture_prior_s_grid_values():
    chains = blr.metropolis(line_posterior(MIXTURE), [0, 0], n_chains=32, vectorized=True, rng=0)
    assert_moments(chains, [1.391900, -2.134976], [[0.104909, -0.001604], [-0.001604, 0.231343]])


def test_the_mixture_s_density_is_right_even_where_it_underflows():
    first, second = (stats.multivariate_normal(c.mean, c.cov) for c in MIXTURE.components)
    lopsided, w = blr.GaussianMixture([0.2, 0.8], MIXTURE.components), [[1, 2], [-1, -3]]
    assert_allclose(np.exp(lopsided.logpdf(w)), 0.2 * first.pdf(w) + 0.8 * second.pdf(w))
    assert lopsided.logpdf([300, 0]) == pytest.approx(np.log(0.8) + second.logpdf([300, 0]))
    with pytest.raises(ValueError, match="add up to 1"):
        blr.GaussianMixture([0.5, 0.6], MIXTURE.components)
    with pytest.raises(ValueError, match="must be 1 Gaussians"):
        blr.GaussianMixture([1], MIXTURE.components)
    with pytest.raises(ValueError, match="same number of weights"):
        blr.GaussianMixture([0.5, 0.5], [MIXTURE.components[0], blr.Gaussian(0, 1)])


POSTERIORDB_PRIORS = {
    "sblrc-blr": lambda w, sigma: -((w**2).sum(axis=1) + sigma**2) / 200,
    "kidiq-kidscore_momiq": lambda w, sigma: -np.log1p((sigma / 2.5) ** 2),
    "kilpisjarvi_mod-kilpisjarvi": lambda w, _: bell((w - [9.31290322580645, 0]) / [100, 1 / 30]),
}


@pytest.mark.parametrize("name", POSTERIORDB_PRIORS)
def test_posteriordb_with_default_tuning(reference_data, name):
    model = json.loads((reference_data / "posteriordb/reference.json").read_text())[name]
    table = pd.read_csv(reference_data / "posteriordb" / model["file"]).to_numpy()
    y, Phi, expected = table[:, 0], table[:, 1:], pd.DataFrame(model["parameters"])

    def log_density(points):
        w, sigma = points[:, :-1], points[:, -1]
        fit = bell(y - w @ Phi.T) / sigma**2 - len(y) * np.log(sigma)
        return np.where(sigma > 0, fit + POSTERIORDB_PRIORS[name](w, sigma), -np.inf)

    start = [0] * Phi.shape[1] + [1]
    summary = blr.metropolis(log_density, start, vectorized=True, rng=0).summary()
    assert summary.ess.min() > 400
    errors = np.hypot(summary.mcse, expected["mcse_mean"])
    assert (np.abs(summary.mean - expected["mean"]) < 4 * errors).all()
    assert_allclose(summary.sd, expected["sd"], rtol=0.1)


def test_it_learns_scales_that_differ_by_eleven_powers_of_ten():
    target = blr.Gaussian([1e6, 0, 1e-5], np.diag([1e8, 1, 1e-14]))
    chains = blr.metropolis(target.logpdf, [0, 0, 0], vectorized=True, rng=0)
    assert_moments(chains, target.mean, target.cov)


def narrow_regression(scales, n_points, seed):
    """Return the log density of (w, σ) under flat priors, with its exact mean and covariance."""
    rng = np.random.default_rng(seed)
    Phi = rng.normal(size=(n_points, len(scales))) * scales
    y = Phi.sum(axis=1) + rng.normal(size=n_points)
    best, (leftover,), *_ = np.linalg.lstsq(Phi, y)
    gram = Phi.T @ Phi

    def log_density(points):
        offset, sigma = points[:, :-1] - best, points[:, -1]
        error = leftover + np.vecdot(offset @ gram, offset)
        return np.where(sigma > 0, -error / (2 * sigma**2) - n_points * np.log(sigma), -np.inf)

    variance = stats.invgamma((n_points - len(scales) - 1) / 2, scale=leftover / 2)
    sigma = np.sqrt(leftover / 2) / special.poch(variance.args[0] - 0.5, 0.5)
    cov = linalg.block_diag(variance.mean() * np.linalg.inv(gram), variance.mean() - sigma**2)
    return log_density, [*best, sigma], cov


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("scales", "n_points"),
    [([1e3] * 5, 100), (np.geomspace(1, 1e3, 5), 100), ([1e3, 1e6], 10_000)],
)
def test_it_finds_a_posterior_far_narrower_than_the_start_is_distant(scales, n_points, seed):
    log_density, mean, cov = narrow_regression(scales, n_points, seed)
    chains = blr.metropolis(log_density, [0] * len(scales) + [1], vectorized=True, rng=seed)
    assert_moments(chains, mean, cov)
    # The best possible walk gets about 900, at which R-hat passes 1.01 in one run of sixteen.
    assert chains.summary().ess.min() > (1200 if len(mean) > 5 else 400)


def test_leaps_from_a_gaussian_leave_a_skewed_and_correlated_target_as_it_is():
    shapes = np.arange(2.0, 9.0)
    mixing = np.tril(np.ones((7, 7)))

    def running_sums_of_gammas(points):
        gammas = np.diff(points, prepend=0)
        return np.where(gammas > 0, (shapes - 1) * np.log(gammas) - gammas, -np.inf).sum(axis=1)

    options = {"n_chains": 16, "keep_proposals": True, "vectorized": True, "rng": 0}
    chains = blr.metropolis(running_sums_of_gammas, np.arange(1, 8), **options)
    assert_moments(chains, mixing @ shapes, mixing * shapes @ mixing.T)
    # A leap owes nothing to where the chain stood, and a step of the walk starts from there.
    stood = chains.draws[:, :-1, 0]
    proposed = chains.proposals.points[:, 1:, 0]
    kinship = [np.corrcoef(stood[:, k::8].flat, proposed[:, k::8].flat)[0, 1] for k in range(8)]
    assert abs(kinship.pop(6)) < 4.5 / np.sqrt(stood.size / 8)
    assert min(kinship) > 0.5


@pytest.mark.parametrize("n_warmup", [0, 3, 40])
def test_a_warm_up_too_short_to_fit_a_gaussian_still_samples(n_warmup):
    chains = blr.metropolis(bell, np.zeros(6), n_warmup=n_warmup, vectorized=True, rng=0)
    assert_moments(chains, np.zeros(6), np.eye(6))


@pytest.mark.parametrize("n_warmup", [None, 12_000])
def test_it_follows_a_slanting_valley_and_keeps_to_a_given_warm_up(n_warmup):
    axes, _ = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3)))
    target = blr.Gaussian([100, -50, 200], axes * [1e-8, 1e-5, 1e-2] @ axes.T)
    chains = blr.metropolis(target.logpdf, [0, 0, 0], n_warmup=n_warmup, vectorized=True, rng=0)
    assert_moments(chains, target.mean, target.cov)
    assert chains.summary().ess.min() > 400
    assert chains.draws.shape == (4, 5000, 3)
    assert chains.warmup.shape[1] == n_warmup if n_warmup else chains.warmup.shape[1] > 2000


def test_the_warm_up_is_not_lengthened_for_an_easy_target_nor_for_ever():
    options = {"n_draws": 1, "vectorized": True, "rng": 0}
    assert blr.metropolis(bell, [0, 0], **options).warmup.shape[1] == 1500
    calls = itertools.count()
    rising = blr.metropolis(lambda w: bell(w) + next(calls) / 20, 0, **options)
    assert 19_000 < rising.warmup.shape[1] <= 20_000


@pytest.mark.parametrize(("corrected", "mean"), [(True, 1.5), (False, 1.0)])
def test_an_asymmetric_proposal_needs_its_correction(corrected, mean):
    def multiply(current, rng):
        log_factor = rng.standard_normal(current.shape)
        return current * np.exp(log_factor), log_factor[:, 0] * corrected

    target = blr.Gamma(shape=3, rate=2).logpdf
    chains = blr.metropolis(target, 1, proposal=multiply, vectorized=True, rng=0)
    assert abs(z_scores(chains.draws, mean)) < 4


def test_thousands_of_observations_do_not_underflow():
    observed = data.generate(lambda x: 2 - 3 * x, 2000, beta=1)
    Phi = blr.Polynomial(1)(observed.x)
    exact = blr.posterior(Phi, observed.y, alpha=1, beta=1)
    chains = blr.metropolis(lambda w: bell(observed.y - Phi @ w) + bell(w), [0, 0], rng=0)
    assert np.exp(chains.log_density.max()) == 0
    assert_moments(chains, exact.mean, exact.cov)


@pytest.mark.parametrize("outside", [-np.inf, np.nan])
def test_proposals_outside_the_support_are_rejected_and_nans_reported(outside):
    def exponential(w):
        return np.where(w >= 0, -w, outside)

    options = {"n_warmup": 0, "proposal": blr.GaussianWalk(2), "keep_proposals": True}
    chains = blr.metropolis(exponential, 0, vectorized=True, rng=0, **options)
    assert chains.draws.min() >= 0
    assert abs(z_scores(chains.draws, 1)) < 4
    assert chains.n_nan == (chains.proposals.points < 0).sum() * np.isnan(outside)
    assert ("gave NaN" in repr(chains.summary())) == np.isnan(outside)
    with pytest.raises(ValueError, match=r"at start \[-1\.\]"):
        blr.metropolis(exponential, -1)


def test_kept_proposals_explain_every_step():
    chains = blr.metropolis(bell, [0, 0], n_draws=200, keep_proposals=True, rng=0)
    points, log_ratio, toss = chains.proposals
    before = np.concatenate([chains.warmup[:, -1:], chains.draws[:, :-1]], axis=1)
    assert_allclose(log_ratio, bell(points) - bell(before))
    assert_array_equal(chains.accepted, toss < np.exp(log_ratio))
    assert_array_equal(chains.draws, np.where(chains.accepted[..., None], points, before))


@pytest.mark.parametrize("proposal", [None, blr.GaussianWalk(0.01)])
def test_nothing_is_tuned_after_warm_up_and_a_given_proposal_never_is(proposal):
    options = {"n_draws": 4000, "n_warmup": 8, "n_chains": 1, "keep_proposals": True}
    chains = blr.metropolis(lambda w: bell(w / 1e4), 0, proposal=proposal, rng=0, **options)
    moves = chains.proposals.points[0, 1:] - chains.draws[0, :-1]
    expected = 0.01 if proposal else moves[:2000].std()
    assert moves[2000:].std() == pytest.approx(expected, rel=4 / np.sqrt(2000))


def test_starts_are_dispersed_unless_each_is_given():
    options = {"n_draws": 1, "n_warmup": 0, "proposal": blr.GaussianWalk(1e-9), "rng": 0}
    scattered = blr.metropolis(bell, [0], n_chains=50, **options).draws.ravel()
    assert np.ptp(scattered) > 3
    assert_allclose(blr.metropolis(bell, [[1], [5]], n_chains=2, **options).pooled, [[1], [5]])


def test_a_seed_fixes_the_draws_whether_vectorized_or_not():
    runs = [
        blr.metropolis(bell, [0, 0], n_draws=50, n_warmup=200, vectorized=flag, rng=seed).draws
        for flag, seed in [(True, 1), (False, 1), (True, 2)]
    ]
    assert_array_equal(runs[0], runs[1])
    assert not np.array_equal(runs[0], runs[2])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"start": [0, np.nan]}, r"start\[1\] is NaN"),
        ({"start": np.zeros((3, 2))}, "n_chains=4"),
        ({"start": []}, "one point"),
        ({"n_draws": 0}, "n_draws must be"),
        ({"n_warmup": -1}, "n_warmup must be"),
        ({"names": ["a", "a"]}, "2 different names"),
        ({"log_density": lambda w: -(w**2)}, "one number for each point"),
        ({"log_density": lambda w: -(w**2).sum(), "vectorized": True}, "wrong axis"),
        ({"log_density": lambda w: np.inf if w[0] > 2 else 0}, r"\+inf"),
        ({"proposal": 0.5}, "must be callable"),
        ({"proposal": lambda w, rng: w + 1}, "proposal must return"),
        ({"proposal": lambda w, rng: (w[0], 0)}, "proposal must return"),
        ({"proposal": lambda w, rng: (np.add(w, 1, out=w), 0)}, "read-only"),
        ({"proposal": blr.GaussianWalk(1, np.eye(3))}, "cov must have shape"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(ValueError, match=message):
        blr.metropolis(**{"log_density": bell, "start": [0, 0], "n_draws": 9, "rng": 0} | changes)
