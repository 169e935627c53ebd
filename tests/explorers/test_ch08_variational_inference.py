"""What chapter 08 tells the reader to notice."""

import itertools

import numpy as np
import pytest

from blr_helpers import explorers
from blr_helpers.explorers.chapters.ch08_variational_inference import _climb


@pytest.mark.parametrize(("alpha", "beta"), list(itertools.product([0.2, 2, 10], [1, 10, 100])))
def test_the_gap_never_rises_and_always_ends_at_the_same_height(alpha, beta):
    gaps = _climb(alpha, beta)[1]
    assert np.diff(gaps).max() < 1e-10
    assert gaps[-1] == pytest.approx(0.39, abs=0.005)


@pytest.mark.parametrize(("correlation", "held"), [(0, "95%"), (0.5, "91%"), (0.99, "22%")])
def test_the_factorised_interval_holds_what_the_chapter_says(correlation, held):
    caption = explorers.lost_variance().frame(correlation=correlation)[1]
    assert f"keeps {1 - correlation**2:.0%} of" in caption
    assert f"holds {held}" in caption
