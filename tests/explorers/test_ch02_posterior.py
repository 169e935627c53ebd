"""What chapter 02 tells the reader to see."""

import numpy as np
import pytest

from blr_helpers import data
from blr_helpers.explorers.chapters.common import LINE_WEIGHTS, observe, sine
from tests.explorers.drawn import drawn, explorer

CLOSE_UP = "The box, close up"


@pytest.mark.parametrize("n", [0, 7, 300, 301])
def test_observe_is_generate(n):
    observed = observe(sine, n, 9, seed=3, span=(0, 4))
    generated = data.generate(sine, n, beta=9, seed=3, span=(0, 4))
    np.testing.assert_array_equal([observed.x, observed.y], [generated.x, generated.y])


def test_the_ring_appears_at_ten_points_as_the_outer_ellipse():
    assert not len(drawn("posterior")[CLOSE_UP].labelled("size at N = 10"))
    panel = drawn("posterior", n=10)[CLOSE_UP]
    ring = np.ptp(panel.labelled("size at N = 10"), axis=0)
    np.testing.assert_allclose(np.ptp(panel.labelled("posterior"), axis=0), ring, rtol=0.005)


def test_the_caption_accounts_for_the_ring_until_it_appears():
    assert "ring appears at N = 10" in explorer("posterior").frame(n=9)[1]
    assert "ring" not in explorer("posterior").frame(n=10)[1]


def test_forty_points_visibly_halve_the_ring():
    ratios = []
    for seed in range(8):
        panel = drawn("posterior", n=40, seed=seed)[CLOSE_UP]
        ellipse = np.ptp(panel.fractions(panel.labelled("posterior")), axis=0)
        ring = np.ptp(panel.fractions(panel.labelled("size at N = 10")), axis=0)
        assert panel.shows(panel.labelled("posterior"))
        assert ellipse.min() > 0.15
        ratios.append(ellipse / ring)
    error = np.std(ratios, axis=0, ddof=1) / np.sqrt(len(ratios))
    assert np.all(np.abs(np.mean(ratios, axis=0) - 0.5) < 4 * error)


def test_an_overstated_beta_leaves_the_truth_in_view_and_outside_the_ellipse():
    panel = drawn("posterior", beta=1000)[CLOSE_UP]
    ellipse = panel.labelled("posterior")
    assert panel.shows([*ellipse, LINE_WEIGHTS])
    assert ellipse[:, 1].min() > LINE_WEIGHTS[1]


@pytest.mark.parametrize("seed", range(3))
def test_a_hundred_points_pin_the_curve_down_and_not_the_weights(seed):
    panels = drawn("posterior_curves", n=100, seed=seed)
    curves = panels["Data space"].labelled("posterior draws")[:, 1].reshape(8, -1)
    bars = np.ptp(panels["The weights"].labelled("posterior 95%")[:, 1].reshape(10, 2), axis=1)
    prior = np.ptp(panels["The weights"].labelled("prior 95%")[:, 1])
    assert panels["Data space"].ax.get_ylim() == panels["The weights"].ax.get_ylim()
    assert bars.min() > 3 * np.median(np.ptp(curves, axis=0))
    assert np.all((prior / 5 < bars) & (bars < 0.55 * prior))
