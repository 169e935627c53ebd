"""What chapter 08 tells the reader to notice."""

import itertools

import numpy as np
import pytest
from matplotlib.path import Path

from blr_helpers import explorers
from blr_helpers.explorers.chapters.ch08_variational_inference import _after
from tests.explorers.drawn import drawn


@pytest.mark.parametrize(("alpha", "beta"), list(itertools.product([0.2, 2, 10], [1, 10, 100])))
def test_the_gap_never_rises_and_always_ends_at_the_same_height(alpha, beta):
    gaps = [_after(step, alpha, beta).gap for step in range(31)]
    assert np.diff(gaps).max() < 1e-10
    assert gaps[-1] == pytest.approx(0.39, abs=0.005)


@pytest.mark.parametrize(("correlation", "held"), [(0, "95%"), (0.5, "91%"), (0.99, "22%")])
def test_the_factorised_interval_holds_what_the_chapter_says(correlation, held):
    caption = explorers.lost_variance().frame(correlation=correlation)[1]
    assert f"keeps {1 - correlation**2:.0%} of" in caption
    assert f"holds {held}" in caption


@pytest.mark.parametrize("step", [0, 2, 30])
def test_the_drawn_region_holds_95_percent_of_q(step):
    region = Path(drawn("variational_updates", step=step)["q(α) q(β)"].labelled("q (95%)"))
    state = _after(step, 5, 1)
    count = 10_000
    draws = np.column_stack([state.q_alpha.sample(count, 0), state.q_beta.sample(count, 1)])
    error = np.sqrt(0.95 * 0.05 / count)
    assert region.contains_points(draws).mean() == pytest.approx(0.95, abs=4 * error)


def test_beta_has_not_moved_at_the_opening_and_q_ends_inside_the_exact_region():
    path = drawn("variational_updates")["q(α) q(β)"].labelled("path of q's mean")
    assert np.all(path[:, 1] == 1)
    panel = drawn("variational_updates", step=30)["q(α) q(β)"]
    assert Path(panel.labelled("exact (95%)")).contains_points(panel.labelled("q (95%)")).all()


@pytest.mark.parametrize(("changes", "held"), [({}, 0.94), ({"correlation": 0.99}, 0.22)])
def test_the_shaded_area_is_what_the_interval_holds(changes, held):
    panel = drawn("lost_variance", **changes)["One weight alone"]
    w, density = panel.labelled("p within q's 95% interval").T
    assert np.trapezoid(density, w) == pytest.approx(held, abs=0.005)
    assert panel.texts == [f"shaded: {held:.0%} of p"]
