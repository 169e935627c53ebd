"""The bugs of chapters 06 and 07 have the symptoms that their exercises describe."""

import numpy as np
import pytest
from scipy import stats

import blr_helpers as blr
from blr_helpers import data, exercises

SINE = data.offset_sine()


@pytest.fixture(scope="module")
def basis():
    return blr.GaussianBasis(blr.kmeans_centers(SINE.x, 9), 0.3)


@pytest.mark.parametrize(("version", "beta"), [("bug", 116.6), ("solution", 77.6)])
def test_em_without_the_trace_settles_too_high(basis, version, beta):
    step, point = getattr(exercises._find("em_step"), version), (5, 20)
    for _ in range(200):
        point = step(basis(SINE.x), SINE.y, *point)
    assert point[1] == pytest.approx(beta, abs=0.05)


def test_the_bayes_factor_from_scipys_densities_passes():
    def log_bayes_factor(Phi, extra, y, alpha, beta):
        known = np.isfinite(extra)
        cov = Phi[known] @ Phi[known].T / alpha + np.eye(known.sum()) / beta
        wider = cov + np.outer(extra[known], extra[known]) / alpha
        logpdf = stats.multivariate_normal.logpdf
        return logpdf(y[known], cov=wider) - logpdf(y[known], cov=cov)

    assert exercises.check(log_bayes_factor)


def test_the_wrong_truth_inflates_the_error(basis):
    Phi, grid = basis(SINE.x), np.linspace(SINE.x.min() - 0.1, SINE.x.max() + 0.1, 1000)
    guessed = blr.posterior(Phi, SINE.y, alpha=5, beta=20)
    tuned = blr.maximize_evidence(Phi, SINE.y).posterior
    bug = exercises._find("offset_sine_error").bug
    errors = [bug(grid, basis(grid) @ belief.mean) for belief in (guessed, tuned)]
    assert errors == pytest.approx([0.708, 0.621], abs=5e-4)
