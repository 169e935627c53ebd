"""Chapter 10 on a student's own table, and what happens when they follow its advice."""

from importlib import import_module

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import blr_helpers as blr
from blr_helpers import analysis
from tests.chapters import ROOT, cells

CHAPTER = ROOT / "notebooks" / "10_your_own_data.ipynb"


def farm():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(
        {
            "plot id": range(80),
            "soil $a^$": rng.choice(["clay", "<b>sand", "loam"], 80),
            "day": pd.date_range("2020-01-20", periods=80, freq="9D"),
            "water": rng.normal(50, 5, 80),
        }
    )
    table["=crop"] = table.water + rng.normal(size=80)
    table.loc[[3, 5], "water"] = np.nan
    return table


SPRING = pd.DataFrame({"load": [1, 2, 3, 4, 5], "length": [12.01, 13.99, 16.0, 18.02, 19.99]})
FROST = pd.DataFrame({"a`b": [0, 2, 4, 6, 9, 11], "yield": [3.1, 1.7, 0.0, -0.9, -3.2, -4.1]})


@pytest.fixture
def run_on(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(table, edits=None, paint=False):
        if not paint:
            figure_module = import_module("blr_helpers.plots.figure")
            monkeypatch.setattr(figure_module, "pixels", lambda _: Image.new("RGB", (1, 1)))
        table.to_csv("mine.csv", sep=";", decimal=",", index=False)
        edits = {"path = None": 'path = "mine.csv"'} | (edits or {})
        sources = [cell.source for cell in cells(CHAPTER, "code")]
        for old, new in edits.items():
            assert sum(f"\n{old}" in f"\n{source}" for source in sources) == 1, old
            sources = [f"\n{source}".replace(f"\n{old}", f"\n{new}") for source in sources]
        found = {}
        for source in sources:
            if not source.strip().startswith(("explorers.change_units", "explorers.prior_share")):
                exec(source, found)
        return found

    return run


@pytest.mark.parametrize(("table", "n_weights"), [(farm(), 5), (SPRING, 2), (FROST, 2)])
def test_it_follows_the_path_and_writes_nothing(table, n_weights, run_on, tmp_path, capsys):
    found = run_on(table, paint=n_weights == 5)
    assert (found["fit"].target, found["M"], found["same"]) == (table.columns[-1], n_weights, True)
    assert found["log_evidence_of_y"] == pytest.approx(found["first"].log_evidence, abs=0.005)
    assert [path.name for path in tmp_path.iterdir()] == ["mine.csv"]

    # These tables are straight lines, so neither the example's logarithm nor its prior may stick.
    assert found["fit"].formula == found["formula"]
    assert found["fit"].stated_priors == {}
    assert "This is your own table" in capsys.readouterr().out


def test_a_student_can_state_beliefs_and_terms_predict_and_save(run_on, tmp_path):
    edits = {
        "priors = {}": 'priors = {"water": blr.Normal(mean=1, sd=0.5)}',
        "noise = None": "noise = 2",
        "plausible = None": "plausible = (20, 80)",
        "new_priors = {}": 'new_priors = {"water": blr.Normal(mean=0.02, sd=0.01)}',
        "terms = ": 'terms = "water * `soil $a^$` + seasons(day)"  # ',
        "new = ": 'new = {"water": [45, 55], "soil $a^$": "loam", "day": "2021-01-01"}  # ',
        "save = False": "save = True",
    }
    found = run_on(farm(), edits)
    assert found["checked"].passed
    assert found["rechecked"].passed
    assert (found["M"], found["same"]) == (11, True)
    assert found["predictions"].predicted.tolist() == pytest.approx([45, 55], abs=1.5)
    assert {path.stem for path in tmp_path.iterdir()} == {"mine", "weights", "predictions"}


def test_the_advice_on_reading_comparing_and_shrinking_works(run_on):
    table = farm().assign(region=np.arange(80) % 5)
    table.loc[0, "water"] = 999
    edits = {
        "target = None": 'target = "=crop"',
        "table = ": 'table = blr.read_table(path, missing=[999], categories=["region"])  # ',
    }
    found = run_on(table, edits)
    assert (found["N"], found["M"]) == (77, 9)
    assert analysis.compare(found["fit"]).difference["without water"] < -50
    shrunk = analysis.analyse(found["table"], found["target"], found["predictors"], explained=0.5)
    assert shrunk.weights()["mean"]["water"] < found["weights"]["mean"]["water"]


def test_prose_about_the_example_says_so():
    for cell in cells(CHAPTER, "markdown"):
        for passage in cell.source.split("\n\n"):
            if "District of Columbia" in passage and "It has 51 rows" not in passage:
                assert "For the states" in passage


def trouble(seed):
    rng = np.random.default_rng(seed)
    x = rng.uniform(0, 3, 300)
    other = rng.uniform(0, 3, 300)
    noise = rng.normal(0, 0.3, 300)
    group = np.repeat(["a", "b", "c"], 100)
    columns = {
        "x": x,
        "other": other,
        "group": group,
        "day": pd.date_range("2020-01-01", periods=300, freq="3D"),
        "growing": np.exp(x / 2 + noise),
        "squared": (2 + x / 10 + 1.5 * noise) ** 2,
        "curved": x**2 + noise,
        "product": x * other + noise,
        "grouped": x + (group == "b") + noise,
        "seasonal": x + np.sin(2 * np.pi * 3 * np.arange(300) / 365.25) + noise,
    }
    return pd.DataFrame(columns)


@pytest.mark.parametrize(
    ("feature", "first", "remedy"),
    [
        ("smallest value", "growing ~ x", "log(growing) ~ x"),
        ("funnel", "growing ~ x", "log(growing) ~ x"),
        ("skew", "growing ~ x", "log(growing) ~ x"),
        ("skew", "squared ~ x", "sqrt(squared) ~ x"),
        ("bend", "curved ~ x", "curved ~ quadratic(x)"),
        ("bend", "product ~ x + other", "product ~ x * other"),
        ("runs", "grouped ~ x", "grouped ~ x + group"),
        ("runs", "seasonal ~ x", "seasonal ~ x + seasons(day)"),
    ],
)
def test_each_suggested_remedy_mends_its_check(feature, first, remedy):
    def failures(formula):
        fits = [blr.regress(formula, trouble(seed)) for seed in range(5)]
        return sum(analysis.check(fit, 0).suspect[feature] for fit in fits)

    # A right model fails a check 2% of the time, so two failures in five have a chance of 0.4%.
    assert failures(first) >= 3
    assert failures(remedy) <= 1
