"""The numbers that the explorers of chapters 03 and 04 quote, and that the chapters rely on."""

import re

import numpy as np
import pytest

import blr_helpers as blr
from blr_helpers import explorers
from blr_helpers.explorers.chapters import ch03_metropolis_hastings as ch03
from blr_helpers.explorers.chapters import ch04_gibbs_sampling as ch04


def numbers(caption):
    return [float(text) for text in re.findall(r"-?\d+\.\d+", caption.replace("−", "-"))]


def test_each_step_s_caption_follows_the_rule_and_leads_to_the_next():
    explorer, expected_start, verdicts = explorers.metropolis_steps(), -0.8, set()
    for step in range(1, 13):
        caption = explorer.frame(step=step)[1]
        here, offer, new_height, old_height, ratio, toss = numbers(caption)[:6]
        assert new_height == pytest.approx(ratio * old_height, abs=0.003)
        assert here == expected_start
        accepted = "accept and move" in caption
        assert accepted == (toss < ratio)
        expected_start = offer if accepted else here
        verdicts.add(accepted)
    assert verdicts == {True, False}


def test_acceptance_falls_with_the_step_as_theory_says_and_ess_peaks_between():
    shaped, round_ = ch03._survey("like the posterior"), ch03._survey("round")
    # In two dimensions, a walk shaped like its Gaussian target accepts 1 − s / √(s² + 4).
    theory = 1 - ch03._SIZES / np.hypot(ch03._SIZES, 2)
    error = np.sqrt(theory * (1 - theory) / (ch03._SURVEY_CHAINS * ch03._SURVEY_STEPS))
    assert (np.abs(shaped.accepted / 100 - theory) < 5 * error).all()
    assert round_.effective.max() > 3 * round_.effective[[0, -1]].max()
    assert shaped.effective.max() > 4 * round_.effective.max()


@pytest.mark.parametrize("scheme", ["fixed scan", "random scan"])
def test_the_zigzag_samples_its_target_at_the_quoted_cost(scheme):
    sweeps = ch04._zigzag(-0.8, scheme, 200_000, seed=0)[0][::2]
    summary = blr.Chains(sweeps[None]).summary()
    assert np.corrcoef(sweeps.T)[0, 1] == pytest.approx(-0.8, abs=4 * 0.36 / summary.ess[0] ** 0.5)
    cost = len(sweeps) / summary.ess[0]
    assert cost == pytest.approx(ch04._sweeps_per_draw(-0.8, scheme), rel=0.15)


def test_a_tight_prior_on_the_weights_or_a_high_guess_inflates_the_noise():
    explorer = explorers.learning_noise()

    def noise(**values):
        return numbers(explorer.frame(**values)[1])[0]

    assert noise(alpha=100) > 8 > 1 > noise()
    assert noise(n=100, guess=10) > 2 * noise(n=100, guess=0.1)
