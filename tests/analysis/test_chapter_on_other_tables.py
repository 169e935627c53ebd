"""Chapter 10 with only its first cell changed, as a student would run it."""

import numpy as np
import pandas as pd
import pytest

from tests.chapters import ROOT, cells


def farm():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(
        {
            "plot id": range(80),
            "soil $a^$": rng.choice(["clay", "<b>sand"], 80),
            "day": pd.date_range("2020-01-20", periods=80, freq="9D"),
            "water": rng.normal(50, 5, 80),
        }
    )
    table["=crop"] = table.water + rng.normal(size=80)
    table.loc[[3, 5], "water"] = np.nan
    return table


SPRING = pd.DataFrame({"load": [1, 2, 3, 4, 5], "length": [12.01, 13.99, 16.0, 18.02, 19.99]})


@pytest.mark.parametrize(
    ("table", "basis", "n_weights"), [(farm(), "seasons", 8), (SPRING, "line", 2)]
)
def test_it_follows_the_path_and_writes_nothing(table, basis, n_weights, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table.to_csv("mine.csv", sep=";", decimal=",", index=False)
    found = {}
    for cell in cells(ROOT / "notebooks" / "10_your_own_data.ipynb", "code"):
        source = cell.source.replace("path = None", 'path = "mine.csv"')
        exec(source.replace('basis = "line"', f"basis = {basis!r}"), found)
    assert (found["fit"].target, found["M"], found["same"]) == (table.columns[-1], n_weights, True)
    assert [path.name for path in tmp_path.iterdir()] == ["mine.csv"]
