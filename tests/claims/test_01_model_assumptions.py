"""Chapter 01's numbers, and whether its conclusions survive other data."""

import numpy as np
import pytest
from statsmodels.regression.linear_model import OLS

import blr_helpers as blr
from blr_helpers import data
from blr_helpers.explorers.chapters import ch01_model_assumptions as explorer
from tests.claims.quoting import check_numbers, run

CHAPTER = "01_model_assumptions"
FINE_GRID = np.linspace(-1, 1, 2001)
SEEDS = range(1, 21)


@pytest.fixture(scope="module")
def notebook():
    return run(CHAPTER)[-1][1]


def fit(m, n=12, beta=25, family="polynomial", seed=0):
    """What the explorer `basis_fit` finds."""
    return explorer._fit(family, m, n, beta, seed)


def squared_misses(x, y, alpha=None):
    """Degree 9's squared distances from the wave, between the inputs and beyond them."""
    basis = blr.Polynomial(9)
    if alpha is None:
        weights = blr.least_squares(basis(x), y).weights
    else:
        weights = blr.posterior(basis(x), y, alpha=alpha, beta=25).mean
    misses = (basis(FINE_GRID) @ weights - np.sin(np.pi * FINE_GRID)) ** 2
    inside = (x.min() <= FINE_GRID) & (x.max() >= FINE_GRID)
    return misses[inside], misses[~inside]


def new_errors(x, y, alpha=None):
    return [np.sqrt(part.mean() + 1 / 25) for part in squared_misses(x, y, alpha)]


def eigenvalues(n):
    return np.linalg.eigvalsh(n.Phi_ramp.T @ n.Phi_ramp)[::-1]


def factors(step_size):
    return lambda n: 1 - step_size * eigenvalues(n)


def outer_thirds(n, name):
    by_income = n.residuals[name].to_numpy()[np.argsort(n.households.income.to_numpy())]
    poorest, _, richest = np.array_split(by_income, 3)
    return poorest.std(), richest.std()


def engel_fit(n, name):
    table = n.tables[name]
    return OLS(table.food.to_numpy(), np.vander(table.income, 2, increasing=True)).fit()


def percent_more_food(n, sds=0):
    slope = engel_fit(n, "logarithms").params[1] + sds * n.bootstrap_sd["logarithms"]
    return 100 * (1.1**slope - 1)


def error_bars(name):
    return lambda n: (engel_fit(n, name).bse[1], n.bootstrap_sd[name])


def test_the_numbers_in_the_prose():
    check_numbers(
        CHAPTER,
        quoted={
            r"$\beta = {}$, and so $\sigma = {}$": lambda n: n.observed.beta ** np.array([1, -0.5]),
            r"$\lambda = {}$ | Along it, $\lambda = {}$": eigenvalues,
            "| 0.03 | {}: closes quickly | {}:": factors(0.03),
            "| 0.09 | {}: changes side, but closes | {}:": factors(0.09),
            "| 0.12 | {}: changes side, and grows | {}:": factors(0.12),
            "climbs from about {} into": lambda n: np.abs(fit(4).weights).max(),
            "only {} on the data": lambda n: fit(10).seen_error,
            "its error is {}, against the cubic's {}": lambda n: (
                fit(10).between_error,
                fit(4).between_error,
            ),
            "them its error is {}.": lambda n: fit(10).beyond_error,
            "{} for the line, {} for the cubic and {} for degree 9": lambda n: [
                sum(n.bias_and_variance(fits)) for fits in n.by_degree.values()
            ],
            "fallen from {} to {}, as good": lambda n: [
                new_errors(n.x, n.y, alpha)[0] for alpha in (None, 0.1)
            ],
            "fallen from {} to {}, but": lambda n: [
                new_errors(n.x, n.y, alpha)[1] for alpha in (None, 0.1)
            ],
            r"$\alpha = 0.01$ gives {}": lambda n: new_errors(n.x, n.y, 0.01)[1],
            "is {} francs in the poorest third of the households, and {}": lambda n: outer_thirds(
                n, "francs"
            ),
            "figures are {} and {}": lambda n: outer_thirds(n, "logarithms"),
            "Draw {} households": lambda n: len(n.households),
            "a funnel | {} | {} |": error_bars("francs"),
            "nearly even | {} | {} |": error_bars("logarithms"),
            "to the power {}, and": lambda n: engel_fit(n, "logarithms").params[1],
            "about {}% more on food": percent_more_food,
            "between {}% and {}%": lambda n: [percent_more_food(n, sds) for sds in (-2, 2)],
        },
        given=[
            "towards 0.12",
            "between 0.09 and 0.12",
            "At $M = 12$",
            "over 99% of",
            "$1.1^{0.856} = 1.085$",
        ],
    )


def test_the_error_between_the_inputs_levels_off_and_then_climbs():
    between = {m: fit(m).between_error for m in range(4, 13)}
    assert all(abs(between[m] - between[4]) < 0.01 for m in range(5, 9))
    assert between[4] + 0.02 < between[9] < between[10] < between[11] < between[12]
    assert fit(12).seen_error < 1e-6
    assert np.abs(fit(12).weights).max() > 2000


def test_nearly_all_of_degree_nines_squared_error_is_extrapolation(notebook):
    between, beyond = squared_misses(notebook.x, notebook.y)
    assert beyond.sum() > 99 * between.sum()


@pytest.mark.parametrize("family", ["polynomial", "Gaussian", "sigmoid"])
def test_every_basis_overfits_between_the_inputs_and_more_data_cures_it(family):
    def typical(m, n=12):
        return np.median([fit(m, n, family=family, seed=seed).between_error for seed in SEEDS])

    assert typical(10) > 1.3 * typical(5)
    assert typical(10) > fit(10).between_error
    assert typical(10, n=100) < 0.22


@pytest.mark.parametrize("alpha", [0.01, 0.1, 1])
def test_a_prior_helps_between_the_inputs_of_most_data_sets(notebook, alpha):
    sets = [data.generate(notebook.truth, 12, beta=25, seed=seed) for seed in SEEDS]
    helped = [new_errors(s.x, s.y, alpha)[0] < new_errors(s.x, s.y)[0] for s in sets]
    assert np.mean(helped) > 0.8


def test_the_simulated_bias_and_variance_match_their_closed_forms(notebook):
    cases = [(degree, 0, fits) for degree, fits in notebook.by_degree.items()]
    cases += [(9, alpha, fits) for alpha, fits in notebook.by_alpha.items()]
    for degree, alpha, fits in cases:
        # The fit is a fixed matrix times the targets, so its mean and variance need no repeats.
        Phi = np.vander(notebook.x, degree + 1)
        to_weights = np.linalg.solve(Phi.T @ Phi + alpha / 25 * np.eye(degree + 1), Phi.T)
        smoother = np.vander(notebook.between, degree + 1) @ to_weights
        mean = smoother @ notebook.truth(notebook.x)
        variance = (smoother**2).sum(axis=1) / 25
        repeats = fits.shape[1]
        assert np.all(np.abs(fits.mean(axis=1) - mean) < 4 * np.sqrt(variance / repeats))
        np.testing.assert_allclose(fits.var(axis=1), variance, rtol=4 * np.sqrt(2 / repeats))


def test_noise_bias_and_variance_add_up_to_the_error_on_new_targets(notebook):
    rng = np.random.default_rng(0)
    for fits in notebook.by_degree.values():
        targets = rng.normal(notebook.truth(notebook.between)[:, None], 0.2, fits.shape)
        errors = np.mean((targets - fits) ** 2, axis=0)
        expected = 0.2**2 + sum(notebook.bias_and_variance(fits))
        assert abs(errors.mean() - expected) < 4 * errors.std() / np.sqrt(len(errors))


@pytest.mark.parametrize("name", ["francs", "logarithms"])
def test_the_bootstrap_agrees_with_the_sandwich_estimate(notebook, name):
    # The two differ by a few per cent in theory, and the bootstrap's own error is about 2%.
    sandwich = engel_fit(notebook, name).HC0_se[1]
    assert notebook.bootstrap_sd[name] == pytest.approx(sandwich, rel=0.12)
