"""What chapter 13 tells the reader to notice."""

import numpy as np
import pytest
from scipy import stats

import blr_helpers as blr
from blr_helpers.explorers.chapters import ch13_decisions as chapter
from tests.explorers.drawn import drawn

LINE = "straight line"


@pytest.mark.parametrize("basis", chapter._BASES)
@pytest.mark.parametrize("x", [-1.0, 0.0, 0.6])
def test_your_information_is_the_fall_in_scipys_entropy(basis, x):
    def entropy(visits):
        Phi = chapter._BASES[basis](visits)
        cov = np.linalg.inv(4 * np.eye(Phi.shape[1]) + 16 * Phi.T @ Phi)
        return stats.multivariate_normal(cov=cov).entropy()

    panel = drawn("next_measurement", x=x, basis=basis)["What a visit teaches"]
    fall = entropy(chapter._FIRST_VISITS) - entropy(np.append(chapter._FIRST_VISITS, x))
    assert panel.lines("likelihood")[0][0, 1] == pytest.approx(fall)
    assert panel.shows(panel.labelled("model's next"))


def test_bumps_start_in_the_gap_and_spread_out_but_a_line_keeps_to_the_ends():
    spread = drawn("next_measurement", added=10)["What we do not know"].labelled("model's visits")
    assert spread[0, 0] == -0.1
    assert len(set(spread[:, 0])) > 5
    panel = drawn("next_measurement", added=10, basis=LINE)["What we do not know"]
    assert set(panel.labelled("model's visits")[:, 0]) == {-1, 1}
    assert panel.shows(panel.labelled("model's visits"))


def test_greedy_stays_at_the_pier_and_thompson_overtakes_it():
    assert set(chapter._season("greedy", 0).pitches) == {chapter._PIER}
    panel = drawn("bandit", day=60)["Regret so far"]
    greedy = panel.labelled("greedy")
    thompson = panel.labelled("Thompson")
    assert panel.shows(greedy)
    assert greedy[5, 1] < thompson[5, 1]
    assert thompson[60, 1] < greedy[60, 1] / 3


def test_thompson_wins_most_seasons():
    def regret(rule):
        return np.array([chapter._season(rule, seed).regret[-1] for seed in range(1, 13)])

    assert np.mean(regret("Thompson") < regret("greedy")) > 0.75


def test_thompson_learns_the_best_pitch_better_than_the_valleys():
    belief = chapter._season("Thompson", 0).evenings[-1].belief
    std = np.sqrt(blr.predictive(chapter._AT_PITCHES, belief, beta=16).weight_variance)
    assert std[chapter._TRUE_TAKINGS.argmin()] > 4 * std[chapter._TRUE_TAKINGS.argmax()]


@pytest.mark.parametrize("rule", ["greedy", "Thompson"])
@pytest.mark.parametrize("day", [1, 4, 60])
def test_tomorrows_pitch_is_the_top_of_the_curve_acted_on(rule, day):
    panel = drawn("bandit", day=day, rule=rule)["The promenade"]
    top = panel.labelled("curve acted on")[:, 1].max()
    assert panel.labelled("tomorrow")[0, 1] == pytest.approx(top, abs=0.03)
    assert panel.shows(panel.labelled("tomorrow"))
