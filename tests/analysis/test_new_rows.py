"""Predictions for new rows: which are outside the data, and how much each interval holds."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import blr_helpers as blr
from tests.analysis.tables import farm, growth


@pytest.mark.parametrize(
    "terms",
    [
        "water + sun",
        "water:sun",
        "I(water / sun)",
        "log(water) + cubic(sun)",
        "bs(sun, df=4):water",
    ],
)
def test_a_row_is_outside_if_any_of_its_columns_is_at_either_end(terms):
    table = farm()
    fit = blr.regress(f"crop ~ {terms}", table)
    for name in ("water", "sun"):
        low = table[name].min()
        high = table[name].max()
        new = {"water": 15, "sun": 5, name: [low - 0.01, low, high, high + 0.01]}
        assert fit.predict(new).outside.tolist() == [True, False, False, True], name


@pytest.mark.parametrize("sign", ["<", "<=", "==", "!=", ">=", ">"])
def test_a_row_on_a_threshold_falls_on_the_side_that_pandas_puts_it(sign):
    table = farm()
    table["crop"] = 100 * table.eval(f"site {sign} 2") + table.sun
    fit = blr.regress(f"crop ~ I(site {sign} 2)", table)
    new = pd.DataFrame({"site": [1, 2, 3]})
    assert (fit.predict(new).predicted > 50).equals(new.eval(f"site {sign} 2"))


@pytest.mark.parametrize("level", [0.5, 0.99])
@pytest.mark.parametrize(("target", "forward"), [("y", np.positive), ("log(y)", np.log)])
def test_every_interval_holds_the_level_that_was_asked_for(target, forward, level):
    table = growth()
    fit = blr.regress(f"{target} ~ x", table)
    # With so many rows the default prior gives the intervals of least squares.
    line = stats.linregress(table.x, forward(table.y))
    reach = stats.t.ppf((1 + level) / 2, len(table) - 2)
    slope = fit.weights(level).loc["x"]
    assert (slope.high - slope.low) / 2 == pytest.approx(reach * line.stderr, rel=0.005)

    noise_std = line.stderr * np.sqrt(len(table) * table.x.var(ddof=0))
    new = fit.predict({"x": 0}, level).iloc[0]
    expected = reach * np.hypot(noise_std, line.intercept_stderr)
    assert (forward(new.high) - forward(new.low)) / 2 == pytest.approx(expected, rel=0.005)

    prior = fit.priors(level).loc["x"]
    assert_allclose([prior.low, prior.high], stats.norm.interval(level, 0, prior["sd"]))
