import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import softmax

import blr_helpers as blr
from blr_helpers import data, explorers
from blr_helpers.explorers.chapters.ch07_model_comparison import _log_bayes_factor, _rank_degrees
from tests.explorers.drawn import drawn


@pytest.mark.parametrize("n", [1, 2, 30])
def test_the_bayes_factor_curve_is_a_ratio_of_evidences(n):
    observed = data.generate(np.sin, n, beta=4)
    widths = np.array([0.01, 1, 1e4])
    Phi = blr.Polynomial(1)(observed.x)
    y = observed.y
    priors = [blr.Gaussian([0, 0], np.diag([1, width**2])) for width in widths]
    sloping = np.array([blr.log_evidence(Phi, y, prior=prior, beta=4) for prior in priors])
    level = blr.log_evidence(Phi[:, :1], y, alpha=1, beta=4)
    assert_allclose(_log_bayes_factor(Phi, y, widths), sloping - level, atol=1e-9)


def test_the_winners_that_the_chapter_names():
    explorer = explorers.model_ranking()
    claims = [("n", 5, 1), ("n", 20, 3), ("n", 300, 5), ("alpha", 1e-6, 3), ("alpha", 10, 9)]
    for name, value, degree in [*claims, ("beta", 1000, 9), ("beta", 0.1, 0)]:
        assert explorer.frame(**{name: value})[1].startswith(f"Degree {degree} leads")


def test_a_wider_prior_reverses_the_verdict():
    explorer = explorers.prior_width()
    assert "77 to 1 for a slope" in explorer.frame(width=1)[1]
    assert "11 to 1 for no slope" in explorer.frame(width=1000)[1]


@pytest.mark.parametrize("n", [0, 3, 20, 300])
@pytest.mark.parametrize(("alpha", "beta"), [(1e-6, 1000), (0.1, 25), (100, 0.1)])
def test_one_fit_ranks_the_degrees_as_ten_fits_would(n, alpha, beta):
    observed = data.generate(np.sin, n, beta=25)
    ranking = _rank_degrees(observed.x, observed.y, alpha, beta)
    evidences = []
    for degree in range(10):
        Phi = blr.Polynomial(degree)(observed.x)
        evidences.append(blr.log_evidence(Phi, observed.y, alpha=alpha, beta=beta))
        mean = blr.posterior(Phi, observed.y, alpha=alpha, beta=beta).mean
        assert_allclose(ranking.weights[:, degree], np.pad(mean, (0, 9 - degree)), atol=1e-7)
    assert_allclose(ranking.chances, softmax(evidences), atol=1e-8)


def test_the_bayes_factor_only_rises_until_the_slider_uncovers_its_fall():
    opening = drawn("prior_width")["Is there a slope?"].labelled("narrower priors")
    assert np.all(np.diff(opening[:, 1]) > 0)
    panel = drawn("prior_width", width=1000)["Is there a slope?"]
    curve = panel.labelled("narrower priors")
    assert_allclose(curve[curve[:, 1].argmax()], [0.5, 100], rtol=0.1)
    assert panel.shows(curve)
    assert panel.labelled("your prior")[0, 1] < 1
