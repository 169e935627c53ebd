import numpy as np
import pytest
from matplotlib.figure import Figure

import blr_helpers as blr
from blr_helpers import plots


def test_ellipses_hold_the_probability_that_they_claim():
    ax, gaussian, n = Figure().subplots(), blr.Gaussian([1, 2], [[2, -1.3], [-1.3, 1]]), 40_000
    plots.ellipses(ax, gaussian, "posterior")
    draws = np.random.default_rng(0).multivariate_normal(gaussian.mean, gaussian.cov, n)
    for patch, mass in zip(ax.patches, (0.95, 0.5), strict=True):
        inside = patch.get_path().contains_points(draws).mean()
        assert inside == pytest.approx(mass, abs=4 * np.sqrt(mass * (1 - mass) / n))


def test_very_many_points_are_thinned_and_the_legend_says_so():
    ax = Figure().subplots()
    plots.points(ax, np.arange(100_000), np.arange(100_000))
    assert len(ax.lines[0].get_xdata()) == 3000
    assert ax.lines[0].get_label() == "data (3,000 of 100,000 shown)"


def test_an_unknown_role_lists_the_known_ones():
    with pytest.raises(ValueError, match="role must be one of data, truth"):
        plots.curve(Figure().subplots(), [0], [0], "blue")


def test_curves_take_matplotlibs_other_name_for_their_width():
    ax = Figure().subplots()
    plots.curves(ax, [0, 1], np.eye(2), "prior", linewidths=3)
    assert list(ax.collections[0].get_linewidth()) == [3]


@pytest.mark.parametrize("shape", [(2,), (5, 2)])
def test_curves_say_which_way_round_their_matrix_goes(shape):
    with pytest.raises(ValueError, match="2 rows and a column for each line"):
        plots.curves(Figure().subplots(), [0, 1], np.ones(shape), "prior")
