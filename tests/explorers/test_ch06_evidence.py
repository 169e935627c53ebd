"""What chapter 06 tells the reader to see."""

import numpy as np
import pytest
from scipy import stats

from blr_helpers.explorers.chapters import ch06_evidence as chapter
from blr_helpers.explorers.chapters.common import observe
from tests.explorers.drawn import drawn


def design_and_targets(n, seed=0):
    observed = observe(chapter._SINE.truth, n, 50, seed)
    return chapter._BASIS(observed.x), observed.y


def log_evidence(Phi, y, alpha, beta):
    return stats.multivariate_normal(cov=Phi @ Phi.T / alpha + np.eye(len(y)) / beta).logpdf(y)


@pytest.mark.parametrize("seed", range(3))
def test_a_closer_fit_than_the_summits_has_a_lower_sum(seed):
    beta = drawn("climb_evidence", seed=seed)["Log evidence"].labelled("summit")[0, 1]
    panel = drawn("climb_evidence", alpha=0.001, beta=beta, seed=seed)["Its two parts"]
    tips = panel.lines("estimate")[0][1::2]
    fit, occam, total = tips[:, 1] - panel.labelled("summit")[:, 1]
    assert panel.shows(tips)
    assert fit > 0
    assert occam < total < -15
    assert tips[2, 1] == pytest.approx(log_evidence(*design_and_targets(20, seed), 0.001, beta))


def test_the_contours_lie_where_the_legend_says():
    panel = drawn("climb_evidence")["Log evidence"]
    Phi, y = design_and_targets(20)
    top = log_evidence(Phi, y, *panel.labelled("summit")[0])
    points = panel.labelled("1, 3, 10, 30 below the top")[::5]
    drops = np.array([top - log_evidence(Phi, y, *point) for point in points])
    misses = np.abs(drops[:, None] / [1, 3, 10, 30] - 1)
    assert misses.min(axis=1).max() < 0.1
    assert set(misses.argmin(axis=1)) == {0, 1, 2, 3}


@pytest.mark.parametrize("changes", [{"alpha": 200}, {"n": 3}])
def test_three_directions_are_measured_and_ten_weights_stand_tall(changes):
    panels = drawn("effective_parameters", **changes)
    assert len(panels["Their eigenvalues"].labelled("data decides")) == 3
    assert len(panels["Directions"].lines("likelihood")[0]) == 3 * 10 * 2
    weights = panels["Weights"]
    tips = np.vstack([weights.labelled("positive"), weights.labelled("negative")])
    assert len(tips) == 10
    assert weights.fractions(tips)[:, 1].min() > 0.25


def test_it_opens_with_every_direction_measured_and_each_row_is_an_eigenvector():
    panels = drawn("effective_parameters")
    strokes = panels["Directions"].lines("likelihood")[0][:, 1].reshape(10, 10, 2)
    rows = strokes[..., 1] - strokes[..., 0]
    eigenvalues = panels["Their eigenvalues"].labelled("data decides")[:, :1]
    Phi, _ = design_and_targets(20)
    np.testing.assert_allclose(rows @ (50 * Phi.T @ Phi), eigenvalues * rows, atol=1e-9)
    assert np.all(rows[0] > 0)
