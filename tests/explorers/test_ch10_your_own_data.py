"""What chapter 10 tells the reader to see."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import blr_helpers as blr
from blr_helpers.analysis.prior import standard_prior
from tests.explorers.drawn import drawn, explorer

MEAN = "posterior mean, with 95%"
CO2, DIABETES = explorer("prior_share").controls["source"].options


def test_the_raw_fit_is_seen_to_be_pinned_at_the_origin():
    panel = drawn("change_units")["Raw numbers"]
    fit = panel.labelled(MEAN)
    best = panel.labelled("least squares")
    assert panel.shows([fit[0], best[0]])
    assert_allclose(fit[0], [0, 0], atol=1)
    assert best[0, 1] < -90
    assert_allclose(panel.labelled("intercept's prior (95%)"), [[0, -1.96], [0, 1.96]])


@pytest.mark.parametrize("changes", [{"y_factor": 10}, {"y_factor": 0.001}, {"x_factor": 0.01}])
def test_units_move_the_raw_fit_and_not_the_standardised_one(changes):
    before = drawn("change_units")
    after = drawn("change_units", **changes)
    assert (
        np.abs(after["Raw numbers"].labelled(MEAN) - before["Raw numbers"].labelled(MEAN)).max()
        > 50
    )
    for label in (MEAN, "intercept's prior (95%)"):
        expected = before["Standardised first"].labelled(label)
        assert_allclose(after["Standardised first"].labelled(label), expected, atol=1e-8)


def test_the_opening_fit_is_shallower_than_the_least_squares_line_beside_it():
    panel = drawn("prior_share")["The fit to real data"]

    def slope(label):
        return np.polyfit(*panel.labelled(label).T, deg=1)[0]

    assert slope("least squares") == pytest.approx(slope("real"))
    assert slope("fit, with 95% for a new row") < 0.95 * slope("least squares")


@pytest.mark.parametrize("n", [5, 12, 60])
@pytest.mark.parametrize(("source", "low", "high"), [(CO2, 0.75, 0.98), (DIABETES, 0, 0.3)])
def test_the_evidence_curve_is_the_priors_and_its_peak_depends_on_the_data(n, source, low, high):
    panels = drawn("prior_share", explained=0.99, n=n, source=source)
    x, y = panels["The fit to real data"].labelled("real").T
    curve = panels["Log evidence"].lines("likelihood")[0]

    def evidence(share):
        return standard_prior(2, share).log_evidence(blr.Polynomial(1)(x), y)

    for share, gain in curve[::14]:
        assert n * gain == pytest.approx(evidence(share) - evidence(0.5), abs=1e-9)
    peak = curve[curve[:, 1].argmax()]
    assert low < peak[0] < high
    assert panels["Log evidence"].shows(peak)


def test_the_evidence_is_hidden_beyond_the_chosen_share():
    assert drawn("prior_share")["Log evidence"].lines("likelihood")[0][:, 0].max() == 0.5
