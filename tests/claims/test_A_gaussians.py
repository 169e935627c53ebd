"""Appendix A's numbers, its formulas against other routes, and what its explorers show."""

import numpy as np
import pytest
from scipy import stats

from blr_helpers import exercises
from tests.claims.quoting import check_numbers, run
from tests.explorers.drawn import drawn

CHAPTER = "A_gaussians"


@pytest.fixture(scope="module")
def chapter():
    return run(CHAPTER)[-1][1]


def standard(rho):
    return np.array([[1, rho], [rho, 1]])


def distance(w, rho):
    return np.sqrt(w @ np.linalg.solve(standard(rho), w))


def random_cov(rng, size):
    root = rng.normal(size=(size, size + 2))
    return root @ root.T


def ellipse_area(**controls):
    x, y = drawn("covariance_ellipse", **controls)["The ellipse"].labelled("95% ellipse").T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


def drawn_slice(**controls):
    """The mean and sd of the bell that the explorer draws."""
    panel = drawn("slice_and_shadow", **controls)["$w_1$ alone"]
    density, w = panel.labelled("slice (conditional)").T
    return np.average(w, weights=density), np.sqrt(np.cov(w, aweights=density, ddof=0))


def test_the_numbers_in_the_prose(chapter):
    last = chapter  # for passages that stand before the cell that computes them
    radius = np.sqrt(stats.chi2(2).ppf(0.95))
    late_warming = last.residuals[last.years == 1982] / last.forecast.std
    farthest = last.distances[last.years == 1997]
    check_numbers(
        CHAPTER,
        quoted={
            r'$\Delta = {}$ in "Opposed" and $\Delta = {}$': lambda n: [
                distance(n.pair, rho) for rho in (-0.8, 0.8)
            ],
            "density is {} times lower": lambda n: np.exp(
                n.log_density(n.pair, n.mean, standard(-0.8)) - n.log_density(n.pair, n.mean, n.cov)
            ),
            r"$\Delta = {}$ encloses": lambda n: radius,
            "Why {}, and not": lambda n: radius,
            "to 0.05 gives {}": lambda n: radius,
            "area falls to {}%": lambda n: 100 * ellipse_area(covariance=0.8) / ellipse_area(),
            r"1 \end{pmatrix} = {} \begin{pmatrix} 1 \\ 1": lambda n: last.eigenvalues[1],
            "0.8 + 0.8 + 1 = {}$": lambda n: n.cov.sum(),
            "0.8 - 0.8 + 1 = {}$": lambda n: [1, -1] @ n.cov @ [1, -1],
            "deviation of {} all the way out": lambda n: drawn_slice(known=2.4)[1].round(1),
            "it is only {}.": lambda n: drawn_slice(known=2)[0],
            "slice narrows to {}": lambda n: drawn_slice(rho=0.95)[1],
            "variance of {}, the slice of $w_1$ has {}": lambda n: (
                n.eigenvalues[0],
                1 / np.linalg.inv(n.cov)[1, 1],
            ),
            "as the {} years": lambda n: len(n.years),
            "a correlation of {}, enough": lambda n: np.corrcoef(n.temperatures.T)[0, 1],
            "December of {} °C, give or take {}": lambda n: (n.forecast.mean, n.forecast.std),
            "{} of the {} forecasts": lambda n: (
                np.sum(abs(last.residuals) < last.reach),
                len(n.years),
            ),
            "1982 misses by {}": lambda n: late_warming,
            r"$\Delta = {}$, which a Gaussian allows once in {} years": lambda n: (
                farthest,
                np.round(1 / stats.chi2(2).sf(farthest**2), -3),
            ),
        },
        given=[
            "A covariance of 1.2",
            "correlation to 0.95",
            "4 comes out as 16",
            "comes in at 22 °C",
        ],
    )


@pytest.mark.parametrize("seed", range(3))
def test_the_density_and_the_slice_agree_with_scipy(chapter, seed):
    rng = np.random.default_rng(seed)
    cov = random_cov(rng, 5)
    mean, w = rng.normal(size=(2, 5))
    joint = stats.multivariate_normal(mean, cov).logpdf(w)
    shadow = stats.multivariate_normal(mean[:2], cov[:2, :2]).logpdf(w[:2])
    cut = chapter.condition(mean, cov, [0, 1], w[:2], [2, 3, 4])
    assert chapter.log_density(w, mean, cov) == pytest.approx(joint)
    assert cut.logpdf(w[2:]) == pytest.approx(joint - shadow)
    assert np.all(cut.std <= np.sqrt(np.diag(cov)[2:]))


@pytest.mark.parametrize("shape", [(7, 3), (2, 4)])
def test_woodbury_and_the_determinant_lemma(shape):
    rows, weights = shape
    alpha = 0.7
    beta = 3.0
    Phi = np.random.default_rng(0).normal(size=shape)
    large = np.eye(rows) / beta + Phi @ Phi.T / alpha
    precision = alpha * np.eye(weights) + beta * Phi.T @ Phi
    inverse = beta * np.eye(rows) - beta**2 * Phi @ np.linalg.solve(precision, Phi.T)
    volume = np.linalg.det(precision) / beta**rows / alpha**weights
    np.testing.assert_allclose(np.linalg.inv(large), inverse)
    assert np.linalg.det(large) == pytest.approx(volume)


def test_september_halves_the_error_in_years_left_out_of_the_fit(chapter):
    misses = []
    for k, (september, december) in enumerate(chapter.temperatures):
        others = np.delete(chapter.temperatures, k, axis=0)
        forecast = chapter.condition(others.mean(axis=0), np.cov(others.T), [0], [september], [1])
        misses.append(december - forecast.mean[0])
    assert round(np.std(misses) / chapter.temperatures[:, 1].std(), 1) == 0.5


@pytest.mark.parametrize("covariance", [-0.9, 0, 0.5])
def test_the_drawn_ellipse_is_the_95_percent_contour(covariance):
    panel = drawn("covariance_ellipse", covariance=covariance, variance_0=2)["The ellipse"]
    outline = panel.labelled("95% ellipse")
    precision = np.linalg.inv([[2, covariance], [covariance, 1]])
    squares = np.sum(outline @ precision * outline, axis=1)
    np.testing.assert_allclose(stats.chi2(2).cdf(squares), 0.95)


def test_an_impossible_matrix_has_no_ellipse():
    assert drawn("covariance_ellipse", covariance=1)["The ellipse"].texts == []
    assert drawn("covariance_ellipse", covariance=1.05)["The ellipse"].texts == ["no such Gaussian"]
    assert ellipse_area(covariance=1.05) == 0


def test_any_square_root_mends_the_bug():
    def correlated_draws(mean, cov, z):
        eigenvalues, directions = np.linalg.eigh(cov)
        return mean + z @ (directions * np.sqrt(eigenvalues)).T

    assert exercises.check(correlated_draws).status == "passed"
