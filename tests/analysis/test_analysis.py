"""The analysis of a table, against least squares, SciPy's densities and simulation."""

import csv

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from bs4 import BeautifulSoup
from numpy.testing import assert_allclose
from scipy import stats
from scipy.linalg import block_diag, hadamard

import blr_helpers as blr
from blr_helpers import analysis
from blr_helpers.analysis import analyse


def orchard(n=400, seed=0, noise=0.5):
    rng = np.random.default_rng(seed)
    days = rng.integers(0, 300, n)
    table = pd.DataFrame(
        {
            "water": rng.normal(50, 5, n),
            "day": pd.Timestamp("2024-01-01") + pd.to_timedelta(days - days.min(), "D"),
            "soil": np.resize(["clay", "loam", "sand"], n),
        }
    )
    truth = 7 + 0.3 * table.water + 0.01 * (days - days.min()) - 2 * (table.soil == "sand")
    return table.assign(crop=truth + rng.normal(0, noise, n))


def test_with_plenty_of_data_it_agrees_with_least_squares_in_the_original_units():
    table = orchard(5000)
    fit = analyse(table)
    plain = table.assign(day=(table.day - table.day.min()).dt.days)
    ols = smf.ols("crop ~ water + day + soil", plain).fit()
    order = ["Intercept", "water", "day", "soil[T.loam]", "soil[T.sand]"]
    weights = fit.weights()
    assert list(weights.index[2:4]) == ["day (days since 2024-01-01)", "soil: loam vs clay"]
    assert_allclose((weights["mean"].to_numpy() - ols.params[order]) / ols.bse[order], 0, atol=0.05)
    assert_allclose(weights.sd, ols.bse[order], rtol=1e-3)
    assert_allclose((weights.high - weights.low) / 2, 1.96 * ols.bse[order], rtol=1e-3)
    theirs = ols.get_prediction(plain).summary_frame()
    names = ["mean", "obs_ci_lower", "obs_ci_upper", "mean_ci_lower", "mean_ci_upper"]
    ours = fit.predict()[["predicted", "low", "high", "mean_low", "mean_high"]]
    assert_allclose(ours, theirs[names], atol=2e-3)


def test_the_intercept_keeps_its_uncertainty():
    table = orchard(100)
    fit = analyse(table.assign(water=table.water - table.water.mean()), "crop", "water")
    assert fit.weights().sd["intercept"] == pytest.approx(fit.noise_std / 10, rel=0.02)


def test_the_evidence_is_the_multivariate_t_density_and_is_at_its_peak():
    table = orchard(30)
    fit = analyse(table)
    Phi, y = fit.design(table), stats.zscore(table.crop)

    def density(r):
        # The two soil weights together add a variance of 2 × r/4, spread evenly over the soils.
        cov = block_diag(1, r / 4 * np.eye(2), r / 4 * np.linalg.inv(np.corrcoef(Phi[:, 3:].T)))
        shape = (1 - r) * np.eye(30) + Phi @ cov @ Phi.T
        return stats.multivariate_t(shape=shape, df=2).logpdf(y)

    assert fit.log_evidence == pytest.approx(density(fit.explained), abs=1e-9)
    assert fit.log_evidence >= max(map(density, np.linspace(0.1, 0.999, 200)))
    assert analyse(table, explained=0.3).log_evidence == pytest.approx(density(0.3), abs=1e-9)


def test_the_label_that_sorts_first_makes_no_difference():
    table = orchard(14, noise=2)
    first = analyse(table)
    second = analyse(table.replace("clay", "wet clay"))
    assert_allclose(second.predict().iloc[:, 4:9], first.predict().iloc[:, 4:9], rtol=1e-6)
    assert_allclose(analysis.compare(second), analysis.compare(first), atol=1e-5)


def test_a_weight_that_the_prior_has_moved_far_is_noted_with_advice_that_works():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(hadamard(32)[:, 1:13]).add_prefix("x ")
    table["y"] = table["x 0"] + hadamard(32)[:, 13:] @ rng.choice([-0.25, 0.25], 19)
    (note,) = analyse(table).notes
    assert "'x 0' from 1 (least squares) to 0." in note
    advised = eval(note.partition("use ")[2].removesuffix("."), {"blr": blr, "table": table})
    assert advised.weights()["mean"]["x 0"] == pytest.approx(1, abs=0.01)
    assert analyse(analysis.example_table()).notes == ()


def test_its_leave_one_out_densities_are_ratios_of_evidences():
    fit = analyse(table := orchard(20))
    Phi, y = fit.design(table), stats.zscore(table.crop)
    rest = [fit.prior.log_evidence(np.delete(Phi, k, 0), np.delete(y, k)) for k in range(20)]
    expected = fit.log_evidence - np.array(rest) - np.log(fit.target_scale)
    assert_allclose(fit.leave_one_out().log_density, expected, rtol=1e-8)


@pytest.mark.parametrize("basis", analysis.BASES)
def test_units_change_nothing_but_the_units(basis):
    table = orchard(60)
    other = table.assign(water=1e-6 * table.water + 3, crop=1e6 * table.crop - 5)
    first, second = (analyse(t, basis=basis).predict().high for t in (table, other))
    # The powers are taken about a rounded centre, which alters the prior a little.
    assert_allclose((second + 5) / 1e6, first, rtol=1e-4)


def test_the_labels_of_a_cubic_are_its_formula():
    x = np.linspace(1990, 2020, 31)
    table = pd.DataFrame({"year": x, "y": np.cos((x - 1990) / 6)})
    fit = analyse(table, basis="cubic")
    weights = fit.weights()["mean"]
    assert list(weights.index) == ["intercept", "year", "(year − 2005)²", "(year − 2005)³"]
    formula = weights.to_numpy() @ [x**0, x, (x - 2005) ** 2, (x - 2005) ** 3]
    assert_allclose(formula, fit.predict().predicted, atol=1e-9)


@pytest.mark.parametrize("noise", [0.001, 0.5, 5])
def test_intervals_cover_new_rows(noise):
    shares = []
    for seed in range(40):
        table = orchard(260, seed, noise)
        predicted = analyse(table[:60]).predict(table[60:])
        shares.append(table.crop[60:].between(predicted.low, predicted.high).mean())
    assert abs(np.mean(shares) - 0.95) < 4 * stats.sem(shares)


def test_seasons_forecast_a_yearly_cycle():
    days = pd.date_range("2015-01-01", "2021-01-01", freq="10D")
    years = (days - days[0]).days / 365.25
    noise = np.random.default_rng(0).normal(0, 0.01, len(days))
    table = pd.DataFrame({"day": days, "y": 2 * years + 3 * np.sin(2 * np.pi * years) + noise})
    assert analysis.compare(analyse(table)).index[0] == "seasons"
    forecast = analyse(table, basis="seasons").predict({"day": "2022-04-02"})
    assert forecast.predicted[0] == pytest.approx(2 * 7.25 + 3, abs=0.02)
    assert forecast.outside[0]


def test_comparison_finds_the_useless_predictor_and_its_error_is_that_of_refitting():
    table = orchard(300).assign(luck=np.random.default_rng(1).normal(size=300))
    ranking = analysis.compare(analyse(table, "crop"))
    assert ranking.probability.sum() == pytest.approx(1)
    assert ranking.log_evidence["without water"] < -50 < ranking.log_evidence["without luck"]
    fit = analyse(table, "crop")
    Phi, y = fit.design(table), stats.zscore(table.crop)
    errors = [
        y[k] - Phi[k] @ fit.prior.update(np.delete(Phi, k, 0), np.delete(y, k)).mean
        for k in range(300)
    ]
    refitted = fit.target_scale * np.sqrt(np.mean(np.square(errors)))
    assert ranking.loo_error["line (this model)"] == pytest.approx(refitted, rel=1e-9)


@pytest.mark.parametrize("feature", ["skew", "funnel", "bend", "runs"])
def test_each_check_catches_its_own_fault(feature):
    rng = np.random.default_rng(0)
    x, noise = rng.uniform(0, 1, 500), rng.normal(0, 0.1, 500)
    faults = {
        "skew": rng.exponential(0.1, 500),
        "funnel": noise * x,
        "bend": noise + x**2,
        "runs": noise.cumsum() / 10,
    }
    fit = analyse(pd.DataFrame({"x": x, "y": x + faults[feature]}))
    assert analysis.check(fit, rng=0).suspect[feature]


def test_checks_seldom_accuse_a_sound_model():
    names = ["skew", "funnel", "bend", "runs"]
    alarms = sum(analysis.check(analyse(orchard(60, k)), k).suspect[names].sum() for k in range(25))
    assert alarms <= stats.binom(100, 0.02).ppf(0.9999)


def test_replicates_follow_the_predictive_distribution():
    fit = analyse(orchard(40))
    band, invented = fit.predict(), analysis.replicate(fit, 4000, rng=0)
    inside = ((band.low.to_numpy() < invented) & (invented < band.high.to_numpy())).mean(axis=1)
    assert abs(inside.mean() - 0.95) < 4 * stats.sem(inside)


def test_dropped_rows_are_counted_aloud_and_blank_targets_are_predicted(caplog):
    table = orchard(50)
    table.loc[[0, 1], "water"] = table.loc[[1, 2], "crop"] = np.nan
    table.loc[1, "soil"], table.loc[3, ["soil", "crop"]] = None, ["peat", np.nan]
    fit = analyse(table)
    assert "Dropped 4 of 50 rows for missing values: 2 in 'water', 1 in 'soil', 3 in" in caplog.text
    assert "46 rows used and 4 dropped" in repr(fit)
    assert fit.predict().predicted.notna()[:5].tolist() == [False, False, True, False, True]


def test_unusable_columns_are_left_out_aloud_unless_asked_for(caplog):
    table = orchard(20).assign(tree_id=range(20), farm="north", name=list("abcdefghijklmnopqrst"))
    assert analysis.select(table)[1:] == ("crop", ["water", "day", "soil"])
    assert caplog.text.count("Left out") == 3
    assert analysis.describe(table).problem.astype(bool).sum() == 3


@pytest.mark.parametrize(
    ("change", "arguments", "said"),
    [
        ({}, ("Crops",), "did you mean 'crop'"),
        ({}, ("crop", ["watre"]), "did you mean 'water'"),
        ({}, ("crop", ["zzz"]), "the columns are 'water'"),
        ({}, ("soil",), "must be a column of numbers"),
        ({}, ("crop", ["crop"]), "is the target"),
        ({"x": 3}, ("crop", "x"), "'x' is constant"),
        ({"crop": 3}, ("crop",), "target 'crop' is constant"),
        ({"x": np.nan}, ("crop", "x"), "has no values"),
        ({"TreeID": range(8)}, ("crop", "TreeID"), "identifier"),
        ({"x": list("abcdefgh")}, ("crop", "x"), "identifier"),
        ({"x": list("12a12121")}, ("crop", "x"), "'x' holds numbers, but has 'a' .* index 2"),
        ({"x": [1, 2, np.inf, 4] * 2}, ("crop", "x"), "infinite at index 2"),
        ({"x": [1e200, 2e200] * 4}, ("crop", "x"), "too large"),
        ({"x": [1, 2, 3] + [None] * 5}, ("crop", "x"), "too few rows: 3 .* Dropped 5"),
        ({"x": range(8), "z": [1, 2] * 4}, ("crop",), "too few rows: 7 weights"),
    ],
)
def test_refusals_name_their_cause(change, arguments, said):
    with pytest.raises(ValueError, match=said):
        analyse(orchard(8).assign(**change), *arguments)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"soil": "peat"}, "never saw 'peat'"),
        ({"water": "wet"}, "must hold numbers"),
        ({"day": "03/04/2024"}, "must hold dates"),
    ],
)
def test_new_rows_must_resemble_the_old(change, said):
    fit = analyse(orchard(20))
    with pytest.raises(ValueError, match=said):
        fit.predict({"water": 50, "day": "2024-03-01", "soil": "clay"} | change)


def test_too_many_basis_functions_are_refused():
    wide = pd.DataFrame(np.random.default_rng(0).normal(size=(1000, 60)))
    with pytest.raises(ValueError, match=r"414 basis functions.*limits are 300"):
        analyse(wide, basis="bumps")
    assert "bumps" not in analysis.compare(analyse(wide)).index


def test_copies_and_exact_fits_are_noted_and_stay_finite():
    x = np.arange(10.0)
    fit = analyse(pd.DataFrame({"x": x, "inches": x / 2.54, "y": 3 * x + 1}))
    assert ["'inches' is a combination" in fit.notes[0], "exact" in fit.notes[1]] == [True, True]
    assert_allclose(fit.predict()[["low", "high"]].T, [3 * x + 1] * 2, atol=1e-4)


@pytest.mark.parametrize("name", ["sample no", "Subject", "tree #"])
def test_a_numbered_identifier_is_known_by_its_name(name):
    assert name not in analysis.select(orchard(20).assign(**{name: range(20)}), "crop").predictors


def test_a_yes_or_no_target_and_an_idle_basis_are_noted():
    table = orchard(40)
    assert analyse(table, basis="quadratic").notes == ()
    assert "only two values" in analyse(table.assign(crop=np.arange(40) % 2)).notes[0]
    assert "a year or so of dates" in analyse(table, basis="seasons").notes[0]


def test_later_edits_to_the_table_do_not_reach_the_fit():
    fit = analyse(table := orchard(20))
    before, rows = fit.predict(), fit.rows
    table.loc[0, "water"] = rows.loc[0, "water"] = 0
    assert fit.predict().equals(before)
    assert fit.rows.water[0] == before.water[0]


AWKWARD = pd.DataFrame(
    {
        "=1+1": [1.0, 2, 3, 5, 8, 9],
        "<b>$x^$</b>;=2": ["@a", "-b"] * 3,
        "+y": [-1.5, 2, 3, 4, 6, 9],
    }
)


def test_shown_names_stay_text():
    page = BeautifulSoup(analysis.show(analyse(AWKWARD).predict())._repr_html_(), "html.parser")
    assert [cell.text for cell in page.thead.find_all("th")[1:4]] == list(AWKWARD)
    assert not page.find("b")
    assert all(text == "$" for text in page.strings if "$" in text)


def test_shown_numbers_keep_the_digits_that_their_interval_needs():
    table = pd.DataFrame({"low": [1000.0012], "high": [1000.0034], "n": [1234567.0]})
    assert repr(analysis.show(table)).split()[-3:] == ["1000.0012", "1000.0034", "1234567"]


def test_saved_names_are_not_formulas_and_nothing_is_overwritten(tmp_path):
    fit, path = analyse(AWKWARD), tmp_path / "out.csv"
    path.write_text("my work")
    saved = [analysis.save_csv(table, path) for table in (fit.predict(), fit.weights())]
    assert ([p.name for p in saved], path.read_text()) == (["out-2.csv", "out-3.csv"], "my work")
    predictions, weights = (list(csv.reader(p.read_text("utf-8-sig").splitlines())) for p in saved)
    assert predictions[0][:3] == ["'=1+1", "<b>$x^$</b>;'=2", "'+y"]
    assert predictions[1][:3] == ["1.0", "'@a", "-1.5"]
    assert weights[2][:2] == ["'=1+1", str(fit.weights()["mean"].iloc[1])]


def test_the_labels_of_rows_are_saved_even_if_they_have_no_heading(tmp_path):
    table = blr.data.engel()
    saved = pd.read_csv(analysis.save_csv(analysis.describe(table), tmp_path / "columns.csv"))
    assert saved.iloc[:, 0].tolist() == ["income", "food"]
    assert list(pd.read_csv(analysis.save_csv(table[::2], tmp_path / "rows.csv"))) == list(table)


def test_one_column_can_be_shown():
    assert repr(analysis.show(pd.Series({"a": 3.14159}, name="b"))).split() == ["b", "a", "3.142"]
