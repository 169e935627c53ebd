"""The note on a stated prior that the data contradicts, on both sides of each threshold."""

import numpy as np
import pytest

import blr_helpers as blr
from blr_helpers import Normal
from tests.analysis.tables import farm


@pytest.mark.parametrize(
    ("factor", "is_noted"), [(0.08, True), (0.12, False), (8, False), (12, True)]
)
def test_a_guess_at_the_noise_is_noted_if_ten_times_too_large_or_too_small(factor, is_noted):
    guess = factor * blr.regress("crop ~ water", farm()).noise_std
    notes = blr.regress("crop ~ water", farm(), noise=guess).notes
    assert any("noise was guessed" in note for note in notes) == is_noted


@pytest.mark.parametrize("share", [0.01, 1, 100])
@pytest.mark.parametrize(("gap", "is_noted"), [(-3.2, True), (2.8, False), (3.2, True)])
def test_a_conflict_with_a_prior_allows_for_the_doubt_on_both_sides(share, gap, is_noted):
    alone = blr.regress("crop ~ water", farm()).weights().loc["water"]
    sd = share * alone["sd"]
    belief = Normal(mean=alone["mean"] + gap * np.sqrt(sd**2 + alone["sd"] ** 2), sd=sd)
    notes = blr.regress("crop ~ water", farm(), priors={"water": belief}).notes
    assert any("The prior for 'water'" in note for note in notes) == is_noted
