import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from blr_helpers import data


def test_a_larger_n_adds_points_to_the_same_data():
    few, many = (data.generate(np.sin, n, beta=4, seed=5) for n in (3, 50))
    assert_array_equal([few.x, few.y], [many.x[:3], many.y[:3]])
    assert not np.isin(data.generate(np.sin, 3, beta=4, seed=6).x, many.x).any()


def test_beta_is_a_precision_and_only_rescales_the_noise():
    n = 20_000
    loud, quiet = (data.generate(np.zeros_like, n, beta=beta).y for beta in (4, 100))
    assert_allclose(loud, 5 * quiet)
    assert loud.var() == pytest.approx(0.25, rel=4 * np.sqrt(2 / n))


@pytest.mark.parametrize(
    ("load", "rows", "column", "mean"),
    [
        (data.co2, 521, "ppm", 339.8),
        (data.diabetes, 442, "bmi", 26.4),
        (data.engel, 235, "food", 624.2),
        (data.nile, 100, "volume", 919.35),
        (data.stack_loss, 21, "air_flow", 60.4),
    ],
)
def test_real_data_is_whole_and_in_its_own_units(load, rows, column, mean):
    table = load()
    assert len(table.dropna()) == len(table) == rows
    assert table[column].mean() == pytest.approx(mean, abs=0.06)


def test_the_penguins_keep_their_gaps_and_show_simpsons_paradox():
    table = data.penguins()
    assert (len(table), len(table.dropna())) == (344, 333)
    assert table.body_mass_g.mean() == pytest.approx(4201.75, abs=0.01)
    assert table.bill_length_mm.corr(table.bill_depth_mm) < 0
    for _, birds in table.groupby("species"):
        assert birds.bill_length_mm.corr(birds.bill_depth_mm) > 0


def test_a_truth_that_returns_a_column_is_refused_before_it_broadcasts():
    with pytest.raises(ValueError, match=r"shape \(3,\).*not \(3, 1\)"):
        data.generate(lambda x: x[:, None], 3, beta=1)
