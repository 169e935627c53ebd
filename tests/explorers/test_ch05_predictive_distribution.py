"""What chapter 05's explorers compute for themselves."""

import re

import numpy as np
import pytest
from sklearn.linear_model import Ridge

import blr_helpers as blr
from blr_helpers import data
from blr_helpers.explorers.chapters import ch05_predictive_distribution as chapter
from blr_helpers.explorers.chapters.common import GRID, sine

pytestmark = pytest.mark.parametrize("basis", chapter._BASES)


@pytest.mark.parametrize(("n", "beta"), [(5, 25), (200, 25), (200, 1000)])
def test_the_stated_coverage_matches_a_simulation(basis, n, beta):
    observed, phi = data.generate(sine, n, beta=25), chapter._BASES[basis]
    belief = blr.posterior(phi(observed.x), observed.y, alpha=1, beta=beta)
    prediction = blr.predictive(phi(GRID), belief, beta=beta)
    low, high = prediction.interval()
    y = np.random.default_rng(0).normal(sine(GRID), 0.2, (1000, len(GRID)))
    stated = chapter._true_coverage(prediction)
    error = np.sqrt(stated * (1 - stated) / y.size)
    assert abs(np.mean((low < y) & (y < high)) - stated) < 4 * error


def test_the_kernel_predicts_as_ridge_regression_does(basis):
    observed, phi = data.generate(sine, 40, beta=25), chapter._BASES[basis]
    # The kernel's total is the prediction that targets of 1 would give.
    targets = np.column_stack([np.ones(40), observed.y])
    ridge = Ridge(alpha=100 / 25, fit_intercept=False).fit(phi(observed.x), targets)
    caption = chapter.kernel_at_x().frame(x_new=0.5, alpha=100, basis=basis)[1]
    stated = [float(number) for number in re.findall(r"\d\.\d\d", caption)]
    np.testing.assert_allclose(stated, ridge.predict(phi([0.5]))[0], atol=0.005)
