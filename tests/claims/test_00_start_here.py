"""Chapter 00's numbers, and whether its conclusions survive other data."""

import numpy as np
import pytest
from scipy import integrate, stats

from blr_helpers import data
from tests.claims.quoting import check_numbers, run

CHAPTER = "00_start_here"


@pytest.fixture(scope="module")
def notebook():
    return run(CHAPTER)[-1][1]


def measure(n, seed=0):
    return data.generate(lambda x: 3 * x, n, beta=4, seed=seed, span=(0.1, 1))


def heights(spring, w):
    return stats.norm.pdf(spring.y, w * spring.x, 0.5)


def best_fit(spring):
    return np.linalg.lstsq(spring.x[:, None], spring.y)[0][0]


def by_hand(spring, prior_mean, prior_sd):
    """The chapter's formulas for the posterior's mean and precision."""
    alpha = prior_sd**-2
    precision = alpha + 4 * spring.x @ spring.x
    return (alpha * prior_mean + 4 * spring.x @ spring.y) / precision, precision


def percent_short(flow):
    return 100 * stats.norm.cdf(84, flow.mean(), 12 / np.sqrt(len(flow)))


def test_the_numbers_in_the_prose():
    check_numbers(
        CHAPTER,
        quoted={
            "has to be about {} high": lambda n: stats.norm.pdf(0, scale=0.1),
            "peaks near {}.": lambda n: best_fit(n.spring),
            "likelihood peaks at {},": lambda n: best_fit(n.spring),
            "posterior peaks at {},": lambda n: n.grid[n.posterior.argmax()],
            "from a {}% chance to {}%": lambda n: [
                100 * masses[n.grid > 2.5].sum() for masses in (n.prior, n.posterior)
            ],
            "took {} candidates": lambda n: len(n.grid),
            r"have $\sum_n x_n^2 = {}$": lambda n: n.x @ n.x,
            r"\underbrace{{}}_{\text{prior}} + \underbrace{{}}_{\text{readings}} = {}": lambda n: (
                0.6**-2,
                4 * n.x @ n.x,
                by_hand(n.spring, 2, 0.6)[1],
            ),
            "x_n^2 = {}$, the maximum": lambda n: best_fit(n.spring),
            r"\frac{{} \times 2 + {} \times {}}{{}} = {}": lambda n: (
                0.6**-2,
                4 * n.x @ n.x,
                best_fit(n.spring),
                by_hand(n.spring, 2, 0.6)[1],
                n.grid @ n.posterior,
            ),
            "scatter by about {} km³": lambda n: n.flow.std(),
            "estimate, {} km³": lambda n: n.flow.mean(),
            "a {}% chance that there is not": lambda n: percent_short(n.flow),
            "averaged {} km³": lambda n: n.nile.loc[:1898].mean(),
            "year, {}, and the {}% becomes {}%": lambda n: (
                n.flow.idxmin(),
                percent_short(n.flow),
                percent_short(n.flow.drop(1913)),
            ),
        },
        given=[
            "At 2.6 or 3.6",
            "At 1.5 the",
            "than 2.5",
            "above 2.5",
            "against 2.5",
            "to 0.15",
            "$601^{10}$",
        ],
    )


@pytest.mark.parametrize(
    ("n", "mean", "sd", "seed"), [(3, 2, 0.6, 0), (1, 5, 3, 1), (9, 1, 0.2, 2)]
)
def test_the_formulas_agree_with_quadrature(n, mean, sd, seed):
    spring = measure(n, seed)
    w = np.linspace(-30, 30, 6001)
    density = heights(spring, w[:, None]).prod(axis=1) * stats.norm.pdf(w, mean, sd)
    density /= integrate.simpson(density, x=w)
    centre = integrate.simpson(w * density, x=w)
    variance = integrate.simpson((w - centre) ** 2 * density, x=w)
    np.testing.assert_allclose(by_hand(spring, mean, sd), [centre, 1 / variance], rtol=1e-8)


def test_the_notebook_computes_those_formulas(notebook):
    expected = by_hand(notebook.spring, 2, 0.6)
    np.testing.assert_allclose([notebook.mean, notebook.precision], expected)


def test_a_poor_guess_explains_the_smallest_load_better_than_the_best_guess_does():
    spring = measure(3)
    ratios = heights(spring, 1.5) / heights(spring, best_fit(spring))
    smallest_load, *others = ratios[np.argsort(spring.x)]
    assert smallest_load > 1
    assert max(others) < 0.1


@pytest.mark.parametrize("seed", range(10))
def test_fifty_readings_outvote_a_modest_prior_but_not_a_confident_one(seed):
    spring = measure(50, seed)
    assert by_hand(spring, 5, 0.6)[0] - by_hand(spring, 1, 0.6)[0] < 0.2
    for prior_mean in (1, 5):
        mean, precision = by_hand(spring, prior_mean, 0.15)
        assert abs(mean - 3) > 1.96 * precision**-0.5


def test_the_earlier_years_would_hide_the_risk(notebook):
    assert percent_short(notebook.nile.loc[:1959]) < 1e-6


def test_the_sixty_years_show_no_trend_and_no_clear_dependence(notebook):
    residuals = notebook.ours.to_numpy()
    assert stats.linregress(notebook.ours.index, residuals).pvalue > 0.05
    assert stats.pearsonr(residuals[:-1], residuals[1:]).pvalue > 0.05
    assert np.sum(np.abs(residuals) > 2.5 * 12) == 1
