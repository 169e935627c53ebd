"""What chapter 01's explorers compute for themselves."""

import re

import numpy as np
import pytest
from scipy.signal import argrelmax, argrelmin

from blr_helpers import data
from blr_helpers.exercises.ch01_model_assumptions import largest_stable_step
from blr_helpers.explorers.chapters import ch01_model_assumptions as chapter
from blr_helpers.explorers.chapters.common import GRID, sine
from tests.explorers.drawn import drawn

families = pytest.mark.parametrize("family", chapter._FAMILIES)


def test_descent_diverges_exactly_where_the_exercise_says():
    explorer = chapter.descent_path()
    limit = largest_stable_step(chapter._RAMP_DESIGN)
    start = chapter._ramp_error(np.zeros(2))
    for factor in (0.98, 1.02):
        caption = explorer.frame(step_size=factor * limit, steps=60)[1]
        error = float(re.search(r"the error is (\S+);", caption)[1])
        assert ("overshoots" in caption) == (error > start) == (factor > 1)


@families
def test_each_basis_has_m_independent_columns_with_the_constant_first(family):
    for m in range(1, 13):
        Phi = chapter._basis(family, m)(GRID)
        assert Phi.shape[1] == np.linalg.matrix_rank(Phi) == m
        assert np.all(Phi[:, 0] == 1)


@families
@pytest.mark.parametrize(("m", "n"), [(1, 0), (12, 0), (2, 1), (12, 1), (10, 5), (12, 11)])
def test_with_too_few_points_six_different_curves_pass_through_them_all(family, m, n):
    observed = data.generate(sine, n, beta=25)
    phi = chapter._basis(family, m)
    weights = chapter._equally_good_fits(phi, observed.x, observed.y)
    np.testing.assert_allclose(phi(observed.x) @ weights - observed.y[:, None], 0, atol=1e-8)
    assert np.ptp(phi(GRID) @ weights, axis=1).max() > 0.1


@pytest.mark.parametrize("n", [0, 1, 5])
def test_no_error_is_reported_where_there_is_no_unique_fit(n):
    fits = [chapter._fit("polynomial", m, n, 25, 0) for m in range(1, 13)]
    errors = np.array([[fit.between_error, fit.beyond_error] for fit in fits])
    assert np.isfinite(errors[:n]).all()
    assert np.isnan(errors[n:]).all()
    caption = chapter.basis_fit().frame(m=n + 1, n=n)[1]
    assert "infinitely many" in caption
    assert "RMS" not in caption


@families
def test_the_errors_match_lstsq_and_simulated_new_data(family):
    observed = data.generate(sine, 12, beta=9)
    phi = chapter._basis(family, 5)
    w, squares, *_ = np.linalg.lstsq(phi(observed.x), observed.y)
    fit = chapter._fit(family, 5, 12, 9, 0)
    assert fit.seen_error == pytest.approx(np.sqrt(squares[0] / 12), rel=1e-9)

    rng = np.random.default_rng(0)
    x = rng.uniform(-1, 1, 100_000)
    misses = (rng.normal(sine(x), 1 / 3) - phi(x) @ w) ** 2
    inside = (observed.x.min() < x) & (x < observed.x.max())
    for error, part in [(fit.between_error, misses[inside]), (fit.beyond_error, misses[~inside])]:
        assert abs(error**2 - part.mean()) < 4 * part.std() / np.sqrt(len(part))


@pytest.mark.parametrize("n", [1, 12, 100])
def test_the_shade_ends_at_the_outermost_inputs(n):
    panel = drawn("basis_fit", n=n)["The fit"]
    x = panel.labelled("data")[:, 0]
    assert set(panel.labelled("beyond the inputs")[:, 0]) == {-1, x.min(), x.max(), 1}


def test_the_prior_spread_of_a_polynomial_is_what_counting_terms_gives():
    # At x = 0 only w₀ is left. At x = 1 all nine weights add, each with variance 1/4.
    caption = chapter.prior_curves().frame(alpha=4, m=9, basis="polynomial")[1]
    assert re.findall(r"\d\.\d\d", caption) == ["0.50", "0.50", "1.50"]


@families
@pytest.mark.parametrize("seed", range(2))
def test_alpha_lowers_the_curves_and_leaves_the_rescaled_draw_alone(family, seed):
    loose = drawn("prior_curves", basis=family, seed=seed)
    tight = drawn("prior_curves", basis=family, seed=seed, alpha=100)
    tall = loose["The curves they make"].labelled("one of the draws")
    low = tight["The curves they make"].labelled("one of the draws")
    np.testing.assert_allclose(low, tall * [1, 0.1])
    np.testing.assert_allclose(tight["One draw, rescaled"].labelled("one of the draws"), tall)
    marked = tight["One draw, rescaled"].labelled("peaks and troughs")
    turns = np.union1d(argrelmin(tall[:, 1]), argrelmax(tall[:, 1])).astype(int)
    np.testing.assert_allclose(marked, tall[turns])
