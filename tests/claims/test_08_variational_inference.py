"""Chapter 8's numbers, and its conclusions under other seeds and priors."""

from typing import NamedTuple

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import logsumexp, ndtr, softmax

import blr_helpers as blr
from blr_helpers import data
from blr_helpers.explorers.chapters.ch08_variational_inference import _after
from tests.claims.quoting import check_numbers, run

CHAPTER = "08_variational_inference"
ALPHAS = np.geomspace(1e-3, 100, 60)
BETAS = np.geomspace(0.3, 1000, 60)


class Exact(NamedTuple):
    log_evidence: float
    alpha_std: float
    beta_std: float
    weight_std: np.ndarray
    chance_positive: np.ndarray


def by_quadrature(Phi, y, weight_prior, noise_prior):
    """The true posterior: a Gaussian for each (α, β), mixed over a grid in their logarithms."""
    alpha, beta = (values.ravel() for values in np.meshgrid(ALPHAS, BETAS))
    log_mass = blr.log_evidence_grid(Phi, y, alphas=ALPHAS, betas=BETAS).ravel()
    log_mass = log_mass + weight_prior.logpdf(alpha) + noise_prior.logpdf(beta)
    log_mass += np.log(alpha * beta * np.log(ALPHAS[1] / ALPHAS[0]) * np.log(BETAS[1] / BETAS[0]))
    mass = softmax(log_mass)
    eigenvalues, axes = np.linalg.eigh(Phi.T @ Phi)
    along_axes = 1 / (alpha[:, None] + beta[:, None] * eigenvalues)
    means = (beta[:, None] * along_axes * (axes.T @ Phi.T @ y)) @ axes.T
    variances = along_axes @ (axes**2).T
    return Exact(
        log_evidence=logsumexp(log_mass),
        alpha_std=np.sqrt(mass @ (alpha - mass @ alpha) ** 2),
        beta_std=np.sqrt(mass @ (beta - mass @ beta) ** 2),
        weight_std=np.sqrt(mass @ (variances + (means - mass @ means) ** 2)),
        chance_positive=mass @ ndtr(means / np.sqrt(variances)),
    )


@pytest.fixture(scope="module")
def chapter():
    return run(CHAPTER)[-1][1]


def spans_of_the_region(_):
    n = run(CHAPTER)[-1][1]
    rows, columns = np.nonzero(n.exact >= n.levels[0])
    return [values.max() / values.min() for values in (n.alphas[columns], n.betas[rows])]


def percent_lost(n):
    exact = by_quadrature(n.Phi, n.y, **n.priors)
    kept = [
        n.fit.q_alpha.std / exact.alpha_std,
        n.fit.q_beta.std / exact.beta_std,
        n.fit.posterior.std[0] / exact.weight_std[0],
    ]
    return 100 * (1 - np.array(kept))


def percent_held(correlation):
    return 100 * (2 * ndtr(1.96 * np.sqrt(1 - correlation**2)) - 1)


def exact_longley(n):
    return by_quadrature(n.X.to_numpy(), n.centred, **n.broad)


def percent_kept_by_the_collinear(n):
    kept = 100 * (n.factorised.std / n.full.std)[n.X.columns.isin(n.trending)]
    return kept.min(), kept.max()


def sum_of_the_collinear(n):
    chosen = n.X.columns.isin(n.trending)
    return n.full.mean[chosen].sum(), np.sqrt(n.full.cov[np.ix_(chosen, chosen)].sum())


def test_the_numbers_in_the_prose():
    check_numbers(
        CHAPTER,
        quoted={
            r"a factor of about {} in $\alpha$, and about {} in": spans_of_the_region,
            "is ${}$, where the best single pair scored ${}$": lambda n: (
                n.log_evidence,
                n.tuned.log_evidence,
            ),
            "the data wants about {}": lambda n: n.fit.q_beta.mean,
            "ends at {}, not": lambda n: n.log_evidence - n.fit.elbo,
            "by {}% and {}%. The weight $w_0$ fares better, and loses {}%": percent_lost,
            "Each row loses about {}": lambda n: (n.faded[0] - n.faded[2]) / 2,
            "still holds {}%": lambda _: percent_held(0.5),
            "the interval holds {}%": lambda _: percent_held(0.99),
            "among them below {}": lambda n: n.X[n.trending].corr().min(axis=None),
            "between {}% and {}% of": percent_kept_by_the_collinear,
            "a probability of only about {}": lambda n: exact_longley(n).chance_positive[n.j],
            "only about {}% of": lambda n: 100 * n.full.std[-1] / exact_longley(n).weight_std[-1],
            "an sd of {} million": lambda _: run(CHAPTER)[-1][1].residuals.std(),
            "at {} million jobs, with an sd of {}": sum_of_the_collinear,
        },
        given=[
            "$150^{11}$",
            "$-5.4$ and another of $-5.9$",
            "0.4 and 1.2",
            r"\rho = 0.99",
        ],
    )


@pytest.mark.parametrize("alpha", [0.2, 10])
@pytest.mark.parametrize("beta", [1, 100])
def test_the_explorers_gap_ends_in_one_place_from_every_corner(alpha, beta):
    gaps = [_after(step, alpha, beta).gap for step in range(31)]
    assert np.diff(gaps).max() < 1e-9
    assert gaps[-1] == pytest.approx(0.39, abs=0.005)


@pytest.mark.parametrize("seed", range(5))
def test_the_error_bars_are_too_narrow_on_other_samples(chapter, seed):
    observed = data.generate(chapter.sine.truth, 20, beta=50, seed=seed)
    Phi = chapter.basis(observed.x)
    fit = blr.variational(Phi, observed.y, **chapter.priors)
    exact = by_quadrature(Phi, observed.y, **chapter.priors)
    assert fit.elbo < exact.log_evidence
    assert fit.q_alpha.std < exact.alpha_std
    assert fit.q_beta.std < exact.beta_std
    assert np.all(fit.posterior.std < exact.weight_std)


def test_under_faint_priors_the_true_evidence_falls_in_step_with_the_bound(chapter):
    faint = [blr.Gamma(shape=constant, rate=constant) for constant in (1e-6, 1e-9)]
    exact = [by_quadrature(chapter.Phi, chapter.y, prior, prior).log_evidence for prior in faint]
    falls = [exact[0] - exact[1], chapter.faded[1] - chapter.faded[2]]
    assert_allclose(falls, 2 * np.log(1000), atol=0.01)


@pytest.mark.parametrize("weight_rate", [0.1, 1, 10])
@pytest.mark.parametrize("noise_rate", [0.01, 1])
def test_longley_leaves_the_sign_of_gnp_open_under_other_priors(chapter, weight_rate, noise_rate):
    priors = {
        "weight_prior": blr.Gamma(shape=1, rate=weight_rate),
        "noise_prior": blr.Gamma(shape=1, rate=noise_rate),
    }
    Phi = chapter.X.to_numpy()
    exact = by_quadrature(Phi, chapter.centred, **priors)
    assert 0.05 < exact.chance_positive[chapter.j] < 0.95
    full = blr.variational(Phi, chapter.centred, **priors).posterior
    factorised_std = np.diag(full.precision) ** -0.5
    assert factorised_std[chapter.j] < exact.weight_std[chapter.j] / 5


def test_the_referee_agrees_with_quadrature(chapter):
    positive = (chapter.sampled[:, chapter.j] > 0).reshape(40, -1).mean(axis=1)
    monte_carlo_error = positive.std(ddof=1) / np.sqrt(40)
    exact = exact_longley(chapter).chance_positive[chapter.j]
    assert abs(positive.mean() - exact) < 4 * monte_carlo_error
