"""What chapter 05's explorers compute for themselves."""

import re

import numpy as np
import pytest
from sklearn.linear_model import Ridge

import blr_helpers as blr
from blr_helpers import data
from blr_helpers.explorers.chapters import ch05_predictive_distribution as chapter
from blr_helpers.explorers.chapters.common import GRID, sine
from tests.explorers.drawn import drawn

pytestmark = pytest.mark.parametrize("basis", chapter._BASES)


@pytest.mark.parametrize(("n", "beta"), [(5, 25), (200, 25), (200, 1000)])
def test_the_stated_coverage_matches_a_simulation(basis, n, beta):
    observed = data.generate(sine, n, beta=25)
    phi = chapter._BASES[basis]
    belief = blr.posterior(phi(observed.x), observed.y, alpha=1, beta=beta)
    prediction = blr.predictive(phi(GRID), belief, beta=beta)
    low, high = prediction.interval()
    y = np.random.default_rng(0).normal(sine(GRID), 0.2, (1000, len(GRID)))
    stated = chapter._true_coverage(prediction)
    error = np.sqrt(stated * (1 - stated) / y.size)
    assert abs(np.mean((low < y) & (y < high)) - stated) < 4 * error


def test_the_kernel_predicts_as_ridge_regression_does(basis):
    observed = data.generate(sine, 40, beta=25)
    phi = chapter._BASES[basis]
    # The kernel's total is the prediction that targets of 1 would give.
    targets = np.column_stack([np.ones(40), observed.y])
    ridge = Ridge(alpha=100 / 25, fit_intercept=False).fit(phi(observed.x), targets)
    caption = chapter.kernel_at_x().frame(x_new=0.5, alpha=100, basis=basis)[1]
    stated = [float(number) for number in re.findall(r"\d\.\d\d", caption)]
    np.testing.assert_allclose(stated, ridge.predict(phi([0.5]))[0], atol=0.005)


def test_the_kernel_is_local_unless_the_basis_is_a_straight_line(basis):
    panels = drawn("kernel_at_x", x_new=0.5, basis=basis)
    x, shares = panels["How much each target counts"].lines("estimate")[-1].T
    assert (abs(x[shares.argmax()] - 0.5) < 0.2) == (basis != "straight line")
    sketch = panels["The prediction"].labelled("basis, shrunk")
    assert panels["The prediction"].shows(sketch)
    assert sketch[:, 1].max() < panels["The prediction"].labelled("data")[:, 1].min()


def test_with_plenty_of_data_the_inner_band_is_thin_and_the_outer_is_the_noise(basis):
    panel = drawn("predictive_bands", n=200, basis=basis)["95% bands"]

    def median_width(label):
        x, y = panel.labelled(label).T
        return np.median([np.ptp(y[x == place]) for place in GRID])

    assert median_width("new observation") == pytest.approx(2 * 1.96 / 5, rel=0.05)
    assert median_width("function") < median_width("new observation") / 4
