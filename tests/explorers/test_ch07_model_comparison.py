import numpy as np
import pytest
from numpy.testing import assert_allclose

import blr_helpers as blr
from blr_helpers import data, explorers
from blr_helpers.explorers.chapters.ch07_model_comparison import _log_bayes_factor


@pytest.mark.parametrize("n", [1, 2, 30])
def test_the_bayes_factor_curve_is_a_ratio_of_evidences(n):
    observed, widths = data.generate(np.sin, n, beta=4), np.array([0.01, 1, 1e4])
    Phi, y = blr.Polynomial(1)(observed.x), observed.y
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
