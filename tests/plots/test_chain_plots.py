import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from statsmodels.tsa.stattools import acf

import blr_helpers as blr
from blr_helpers.plots.chains import autocorrelation, pairs, trace

PATHS = np.random.default_rng(0).normal(size=(2, 120, 3)).cumsum(axis=1)
CHAINS = blr.Chains(PATHS[:, 20:], ["a", "b", "c"], warmup=PATHS[:, :20])


@pytest.mark.parametrize(("warmup", "first"), [(False, 20), (True, 0)])
def test_a_trace_has_a_line_for_each_chain(warmup, first):
    trace(ax := Figure().subplots(), CHAINS, "b", warmup=warmup)
    assert_array_equal([line.get_ydata() for line in ax.lines], PATHS[:, first:, 1])
    assert (ax.get_ylabel(), len(ax.patches)) == ("b", warmup)


def test_autocorrelation_agrees_with_statsmodels():
    autocorrelation(ax := Figure().subplots(), CHAINS, -1, max_lag=10)
    expected = np.mean([acf(path, nlags=10) for path in CHAINS.draws[:, :, 2]], axis=0)
    assert_allclose(ax.lines[-1].get_ydata(), expected)


def test_pairs_puts_each_pair_below_the_diagonal():
    pairs(axes := Figure().subplots(2, 2), CHAINS, ["c", "a"])
    assert_array_equal(axes[1, 0].collections[0].get_offsets(), CHAINS.pooled[:, [2, 0]])
    assert (axes[1, 0].get_xlabel(), axes[1, 0].get_ylabel()) == ("c", "a")
    assert not axes[0, 1].axison
    assert np.trapezoid(*axes[0, 0].lines[0].get_data()[::-1]) == pytest.approx(1, abs=0.05)


def test_stuck_chains_can_be_drawn():
    stuck = blr.Chains(np.ones((2, 30, 2)))
    pairs(Figure().subplots(2, 2), stuck)
    autocorrelation(ax := Figure().subplots(), stuck)
    assert_array_equal(ax.lines[-1].get_ydata(), 1)


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="parameter must be one of"):
        trace(Figure().subplots(), CHAINS, "beta")
    with pytest.raises(ValueError, match="rows=3, columns=3"):
        pairs(Figure().subplots(2, 2), CHAINS)


@pytest.mark.parametrize("plot", [trace, autocorrelation])
def test_matplotlibs_short_names_are_understood(plot):
    ax = Figure().subplots()
    plot(ax, CHAINS, lw=3, c="red")
    assert (ax.lines[-1].get_linewidth(), ax.lines[-1].get_color()) == (3, "red")
