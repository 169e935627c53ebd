"""What chapter 11 tells the reader to see."""

import numpy as np
import pytest

from tests.explorers.drawn import drawn, explorer

SUN, ROOTS, COST = explorer("choose_predictors").controls["world"].options
WEAK, SHRINKING = explorer("correlated_predictors").controls["prior"].options


@pytest.mark.parametrize("seed", [0, 1, 2])
@pytest.mark.parametrize("strength", [0, 0.5, 1])
def test_waters_weight_is_what_the_arrows_imply(strength, seed):
    bias = 2 * strength**2 / (1 + strength**2)
    expected = {
        (SUN, "left out"): 1 + bias,
        (SUN, "included"): 1,
        (ROOTS, "left out"): 1,
        (ROOTS, "included"): 1 - strength**2,
        (COST, "left out"): 1,
        (COST, "included"): 1 - bias,
    }
    for (world, model), value in expected.items():
        panels = drawn("choose_predictors", strength=strength, world=world, model=model, seed=seed)
        interval = panels["Water's weight"].lines("posterior")[0]
        low, high = interval[:, 1]
        # The interval is about four sds long.
        assert (low + high) / 2 == pytest.approx(value, abs=high - low)
        assert panels["Water's weight"].shows(interval)


def sds(**changes):
    ends = drawn("correlated_predictors", **changes)["95% intervals"].lines("posterior")[0][:, 1]
    return (ends[1::2] - ends[::2]) / (2 * 1.96)


@pytest.mark.parametrize("rho", [0, 0.6, 0.99])
def test_the_intervals_follow_the_chapters_formulas(rho):
    each = 1 / np.sqrt(50 * (1 - rho**2))
    total = np.sqrt(2 / (50 * (1 + rho)))
    assert sds(rho=rho) == pytest.approx([each, each, total], rel=0.011)
    rows = drawn("correlated_predictors", rho=rho)["The predictors"].labelled("rows")
    assert np.corrcoef(rows.T)[0, 1] == pytest.approx(rho, abs=1e-12)


def test_a_shrinking_prior_shortens_the_ellipse_and_keeps_its_width():
    kept = sds(rho=0.99, prior=SHRINKING) / sds(rho=0.99, prior=WEAK)
    assert kept[0] < 0.4
    assert kept[2] > 0.95
