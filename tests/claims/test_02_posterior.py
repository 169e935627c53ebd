"""Chapter 02's numbers, and its conclusions under other seeds and priors."""

import numpy as np
import pytest
from scipy import stats
from statsmodels.regression.linear_model import OLS

import blr_helpers as blr
from blr_helpers import data
from tests.claims.quoting import check_numbers, run

CHAPTER = "02_posterior"


@pytest.fixture(scope="module")
def chapter():
    return run(CHAPTER)[-1][1]


def spring_sums():
    """Σx² and Σxy, rounded as they are on the page."""
    spring = run(CHAPTER)[-1][1].spring
    return np.round([spring.x @ spring.x, spring.x @ spring.y], 3)


def spring_row(*, prior, readings):
    """The precision, the pull and their ratio, from the prior, the readings or both."""
    total = np.zeros(2)
    if prior:
        total += np.array([1, 2]) / 0.6**2
    if readings:
        total += 4 * spring_sums()
    return *total, total[1] / total[0]


def curve_errors(n, basis, points, alpha, seeds):
    """Each data set's error between its outermost points, for least squares and for ridge."""
    errors = []
    for seed in seeds:
        wave = data.generate(n.sine, points, beta=n.beta, seed=seed)
        inside = np.linspace(wave.x.min(), wave.x.max(), 200)
        plain = np.linalg.lstsq(basis(wave.x), wave.y, rcond=None)[0]
        ridge = n.my_posterior(basis(wave.x), wave.y, alpha, n.beta)[0]
        misses = np.array([plain, ridge]) @ basis(inside).T - n.sine(inside)
        errors.append(np.sqrt(np.mean(misses**2, axis=1)))
    return np.array(errors).T


def percent_caught(n, name, sorted_by):
    return 100 * n.caught[name][abs(sorted_by) > 1.5].mean()


def okun_fit(n, rows, prior=None):
    return blr.posterior(n.design[rows], n.change[rows], prior=prior or n.prior, beta=4)


def break_even(belief):
    return 3 - belief.mean[0] / belief.mean[1]


def test_the_numbers_in_the_prose(chapter):
    last = chapter  # for passages that stand before the cell that computes them
    check_numbers(
        CHAPTER,
        quoted={
            r"$\beta = {}$ means noise with a standard deviation of {}": lambda n: (
                n.beta,
                n.beta**-0.5,
            ),
            r"x_n^2 = {}$ and $\sum x_n y_n = {}$": lambda n: spring_sums(),
            "| prior | {} | {} | {} |": lambda n: spring_row(prior=True, readings=False),
            "| data | {} | {} | {} |": lambda n: spring_row(prior=False, readings=True),
            "| posterior | {} | {} | {} |": lambda n: spring_row(prior=True, readings=True),
            r"The posterior is ${} \pm {}$": lambda n: (last.stretch.mean, last.stretch.std),
            "least squares' {}": lambda n: spring_row(prior=False, readings=True)[2],
            "`alpha` is {} and `beta` is {}": lambda n: (n.alpha, n.beta),
            r"only $\alpha/\beta = {}$": lambda n: n.alpha / n.beta,
            "falls from {} to {}": lambda n: (abs(n.unpenalised).max(), abs(n.ridge).max()),
            "is {} for least squares and {} for ridge": lambda n: np.median(
                curve_errors(n, n.bumps, 12, n.alpha, range(200)), axis=1
            ),
            "either way, it catches only {}%": lambda n: percent_caught(n, "credible", n.worlds[1]),
            "than 1.5 it catches only {}%": lambda n: percent_caught(
                n, "confidence", n.estimates["confidence"]
            ),
            "deviation of {} points from the least-squares": lambda n: np.std(
                n.change - np.polyval(np.polyfit(n.growth, n.change, 1), n.growth), ddof=2
            ),
            "With all {}, **an extra point of growth goes with {} points": lambda n: (
                len(n.years),
                -n.beliefs[49].mean[1],
            ),
            "between {} and {} with probability": lambda n: (
                -np.array(n.beliefs[49].interval())[::-1, 1]
            ),
            "absurd slope of {}": lambda n: np.polyfit(n.growth[:2], n.change[:2], 1)[0],
            "average {} points before 1984, and {} from": lambda n: [
                last.residuals[era].mean() for era in last.eras.values()
            ],
            "about {}% in the first era, and {}% in": lambda n: [
                break_even(okun_fit(n, era)) for era in n.eras.values()
            ],
        },
        given=["probability 0.95", "true slopes steeper than 1.5"],
    )


def test_the_spring_by_hand_is_the_spring_on_a_grid(chapter):
    grid = np.linspace(0, 6, 2001)
    heights = stats.norm.pdf(chapter.spring.y, np.outer(grid, chapter.spring.x), 0.5)
    belief = heights.prod(axis=1) * stats.norm.pdf(grid, 2, 0.6)
    precision, _, mean = spring_row(prior=True, readings=True)
    assert np.average(grid, weights=belief) == pytest.approx(mean, rel=1e-4)
    assert np.cov(grid, aweights=belief, ddof=0) == pytest.approx(1 / precision, rel=1e-4)


def test_the_isotropic_prior_is_drawn_as_a_circle():
    names = next(names for cell, names in run(CHAPTER) if cell.id == "cf50bf32")
    assert [ax.get_aspect() for ax in names.axes[:2].ravel()] == [1] * 8


@pytest.mark.parametrize("alpha", [0.5, 2, 8])
@pytest.mark.parametrize("width", [0.2, 0.3])
def test_ridge_usually_beats_least_squares_on_twelve_points(chapter, alpha, width):
    bumps = blr.GaussianBasis(np.linspace(-1, 1, 9), width)
    plain, ridge = curve_errors(chapter, bumps, 12, alpha, range(200, 260))
    assert stats.binomtest(np.sum(ridge < plain), 60, alternative="greater").pvalue < 1e-4


def test_the_same_penalty_usually_hurts_a_polynomial_with_a_hundred_points(chapter):
    plain, ridge = curve_errors(chapter, blr.Polynomial(9), 100, chapter.alpha, range(200))
    assert stats.binomtest(np.sum(plain < ridge), 200, alternative="greater").pvalue < 1e-4


@pytest.mark.parametrize("alpha", [1, 2, 8])
def test_each_interval_keeps_its_own_promise_and_breaks_the_other(chapter, alpha):
    rng = np.random.default_rng(1)
    worlds = rng.normal(0, alpha**-0.5, size=(2, 100_000))
    targets = rng.normal(chapter.Phi_side @ worlds, chapter.beta**-0.5)

    def fit(prior_precision):
        means, precision = chapter.my_posterior(
            chapter.Phi_side, targets, prior_precision, chapter.beta
        )
        return means[1], abs(means[1] - worlds[1]) < 1.96 * np.sqrt(np.linalg.inv(precision)[1, 1])

    def errors_from_95(caught, sorted_by):
        tails = caught[abs(sorted_by) > 2 * sorted_by.std()]
        return (tails.mean() - 0.95) / np.sqrt(0.95 * 0.05 / len(tails))

    _, credible = fit(alpha)
    estimates, confidence = fit(0)
    assert abs(errors_from_95(confidence, worlds[1])) < 4.5
    assert abs(errors_from_95(credible, estimates)) < 4.5
    assert errors_from_95(credible, worlds[1]) < -4.5
    assert errors_from_95(confidence, estimates) < -4.5


def test_with_all_twenty_points_the_two_intervals_nearly_coincide(chapter):
    classical = OLS(chapter.y, chapter.Phi).fit(
        cov_type="fixed scale", cov_kwds={"scale": 1 / chapter.beta}, use_t=False
    )
    gaps = classical.conf_int().T - chapter.posterior.interval()
    assert np.all(abs(gaps) < 0.15 * chapter.posterior.std)


@pytest.mark.parametrize("split", [1980, 1984, 1988])
@pytest.mark.parametrize("prior_sds", [(1, 0.5), (0.5, 0.25), (10, 10)])
def test_okuns_slope_holds_while_the_growth_that_is_enough_falls(chapter, split, prior_sds):
    prior = blr.Gaussian([0, 0], np.diag(np.square(prior_sds)))
    early = okun_fit(chapter, chapter.years < split, prior)
    late = okun_fit(chapter, chapter.years >= split, prior)
    intercept_gap, slope_gap = (early.mean - late.mean) / np.hypot(early.std, late.std)
    assert intercept_gap > 1.96
    assert abs(slope_gap) < 1.96
    assert break_even(early) > break_even(late)


def test_okuns_residuals_have_no_clear_bend(chapter):
    weights, cov = np.polyfit(chapter.growth, chapter.residuals, 2, cov=True)
    assert abs(weights[0]) < 1.96 * np.sqrt(cov[0, 0])


def test_the_lopsided_marginal_holds_the_true_slope_and_the_slice_does_not(chapter):
    miss = abs(chapter.lopsided.mean[1] - 0.5)
    assert 1.96 * chapter.slice_std < miss < 1.96 * chapter.marginal_std
