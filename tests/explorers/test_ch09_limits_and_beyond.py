"""What chapter 09 tells the reader to notice."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.special import softmax
from sklearn.gaussian_process import GaussianProcessRegressor, kernels

from blr_helpers import explorers
from blr_helpers.explorers.chapters import ch09_limits_and_beyond as chapter
from tests.explorers.drawn import drawn


@pytest.mark.parametrize("nu", [1, 4, 1000])
@pytest.mark.parametrize("outlier", [(0.8, -2.5), (-1, 2), (-1, -3), (1, -3), (0, -0.3)])
def test_the_student_t_grid_is_wide_and_fine_enough(nu, outlier):
    x = np.append(chapter._ON_LINE.x, outlier[0])
    y = np.append(chapter._ON_LINE.y, outlier[1])
    axis = np.linspace(-3, 3, 301)
    lines = np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)
    log_likelihood = stats.t.logpdf(y, nu, lines[:, :1] + lines[:, 1:] * x, 0.2).sum(axis=1)
    mean = softmax(log_likelihood + stats.norm.logpdf(lines).sum(axis=1)) @ lines
    assert_allclose(chapter._student_mean(nu, outlier), mean, atol=1e-4)


def test_the_student_t_fit_follows_a_little_way_and_then_lets_go():
    slopes = [chapter._student_mean(4, (0.8, y))[1] for y in np.linspace(0.15, -3, 30)]
    assert 0 < np.argmin(slopes) < 10
    assert slopes[0] - slopes[-1] < (slopes[0] - min(slopes)) / 2


def test_the_process_band_is_scikit_learns():
    peer = GaussianProcessRegressor(kernels.RBF(0.25 * np.sqrt(2)), alpha=1 / 25, optimizer=None)
    peer.fit(chapter._ON_SINE.x[:, None], chapter._ON_SINE.y)
    mean, std = peer.predict(chapter._WIDE[:, None], return_std=True)
    assert_allclose(chapter._process_band(), [mean - 1.96 * std, mean + 1.96 * std], atol=1e-9)


def test_bumps_reach_the_process_only_if_they_cover_the_axis():
    explorer = explorers.bumps_to_process()

    def gap(**values):
        return float(explorer.frame(**values)[1].split()[-1].rstrip("."))

    assert gap(count=11) > 1
    assert gap(count=30) <= 0.01
    assert gap(count=50, span=explorer.controls["span"].options[1]) > 1


@pytest.mark.parametrize("nu", [1, 100, 1000])
@pytest.mark.parametrize("outlier", [(-1, 2), (1, 2), (-1, -3), (0, -3), (1, -3), (0, -0.35)])
def test_your_point_never_leaves_the_penalty_or_the_pull(nu, outlier):
    panels = drawn("drag_outlier", nu=nu, outlier=outlier)
    for title in ("Penalty", "Pull on the fit"):
        assert panels[title].shows(panels[title].lines("likelihood")[0])


def test_the_pull_only_rises_at_the_opening_and_visibly_falls_with_heavy_tails():
    opening = drawn("drag_outlier")["Pull on the fit"].lines("posterior")[0]
    assert np.all(np.diff(opening[:, 1]) > 0)
    panel = drawn("drag_outlier", nu=4)["Pull on the fit"]
    curve = panel.lines("posterior")[0]
    r, pull = curve.T
    noise = stats.t(4, scale=0.2)
    assert_allclose(pull, (noise.logpdf(r - 1e-6) - noise.logpdf(r + 1e-6)) / 2e-6, rtol=1e-6)
    assert r[pull.argmax()] == pytest.approx(0.4)
    yours = panel.fractions(panel.lines("likelihood")[0])[0, 1]
    assert panel.fractions(curve)[:, 1].max() - yours > 0.2
