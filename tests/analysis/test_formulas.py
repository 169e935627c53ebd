"""The formula language, against statsmodels, and what it says about mistakes."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose

import blr_helpers as blr
from blr_helpers import analysis
from blr_helpers.analysis.expressions import written
from tests.analysis.tables import farm


@pytest.mark.parametrize(
    "terms",
    [
        "water * soil + np.log(sun) + C(site)",
        "soil / water",
        "soil:water - 1",
        "0 + soil + C(site)",
        "soil:C(site)",
        "(water + sun + soil) ** 2 - water:sun",
        "water + I(water ** 2) + I(sun > 5)",
        "center(water) * standardize(sun)",
        "bs(water, df=5) + Q('sun')",
        "C(soil, Treatment('sand')) + I(water * (soil == 'sand'))",
        "1",
    ],
)
def test_a_formula_means_what_it_does_in_statsmodels(terms):
    table = farm(400)
    new = table[5:8]
    fit, ols = blr.regress(f"crop ~ {terms}", table), smf.ols(f"crop ~ {terms}", table).fit()
    weights = fit.weights()
    assert_allclose(sorted(weights["mean"]), sorted(ols.params), atol=0.02 * ols.bse.max())
    assert_allclose(sorted(weights.sd), sorted(ols.bse), rtol=0.01)
    theirs = ols.get_prediction(new).summary_frame()
    names = ["mean", "obs_ci_lower", "obs_ci_upper", "mean_ci_lower", "mean_ci_upper"]
    ours = fit.predict(new)[["predicted", "low", "high", "mean_low", "mean_high"]]
    assert_allclose(ours, theirs[names], atol=2e-3)


def test_an_interaction_with_a_category_is_a_slope_for_each_label():
    weights = blr.regress("crop ~ soil * water", farm(noise=1e-3)).weights()["mean"].round(2)
    assert weights.to_dict() == {
        "intercept": 5,
        "soil: loam vs clay": 0,
        "soil: sand vs clay": 0,
        "water": 1,
        "(soil: loam vs clay):water": 0,
        "(soil: sand vs clay):water": 0.5,
    }


@pytest.mark.parametrize("terms", ["poly(water, 2)", "quadratic(water)", "water + I(water^2)"])
def test_every_spelling_of_a_parabola_is_the_same_model(terms):
    new = {"water": [12, 30]}
    expected = blr.regress("crop ~ water + {water * water}", farm()).predict(new)
    pd.testing.assert_frame_equal(blr.regress(f"crop ~ {terms}", farm()).predict(new), expected)


@pytest.mark.parametrize(
    "name",
    [
        "1/0",
        "open('made', 'w')",
        "a`b",
        "a\\",
        'it\'s "so"',
        "~ {x} | .",
        "log",
        "C",
        "in",
        "_c1",
        7,
    ],
)
def test_names_and_labels_are_only_ever_text(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    expected = blr.regress("crop ~ log(water) * soil", farm()).predict().high
    table = farm().rename(columns={"water": name}).replace("clay", str(name))
    reference = f"C(soil, Treatment({str(name)!r}))"
    fit = blr.regress(f"crop ~ log({written(name)}) * {reference}", table)
    assert_allclose(fit.predict().high, expected)
    assert f"soil: sand vs {name}" in fit.weights().index
    assert f"without log({name}):C(soil, Treatment({str(name)!r}))" in analysis.compare(fit).index
    assert str(name) in blr.regress("crop ~ .", table).weights().index
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("formula", "said"),
    [
        ("crop ~ watre", "did you mean 'water'"),
        ("Crop ~ water", "did you mean 'crop'"),
        ("crop ~ rain (mm)", r"between backticks: `rain \(mm\)`"),
        ("crop ~ rain", r"did you mean `rain \(mm\)`"),
        ("crop ~ 'water'", "backticks .* not quotes"),
        ("crop ~ `water", "never closes"),
        ("crop ~ ln(water)", r"did you mean log\?"),
        ("crop ~ __import__('os')", "no function named"),
        ("crop ~ water^2", r"write I\(water\*\*2\)"),
        ("crop ~ 2 * water", "inside I"),
        ("crop / 1000 ~ water", "inside I"),
        ("crop ~ I(water > 15 & (sun > 5))", "each in brackets"),
        ("crop ~ I(water > 15 | sun > 5)", "each in brackets"),
        ("crop ~ I(12 < water < 15)", "each in brackets"),
        ("crop ~ I(water > 15 and sun > 5)", "each in brackets"),
        ("crop ~ I(soil * water)", "'soil' holds labels"),
        ("crop ~ (1 | soil)", "hierarchical"),
        ("crop ~ C(soil, Sum)", "Treatment"),
        ("crop ~ C(soil, Treatment('peat'))", "never saw 'peat'"),
        ("crop ~ C(water)", "60 labels"),
        ("crop ~ log(water, sun)", "number of arguments"),
        ("crop ~ log(site - 1)", "20 of 60 rows.* index 0, where 'site' is 1"),
        ("crop ~ water sun", "between water and sun"),
        ("crop ~ (water", "brackets"),
        ("crop = water", "has ~"),
        ("crop + sun ~ water", "one target"),
        ("crop ~ log(crop)", "is the target"),
        ("I(1 / crop) ~ water", "column of its own"),
        ("log(crop - 20) ~ water", "above zero"),
        ("soil ~ water", "column of numbers"),
        (farm(), "comes before the table"),
    ],
)
def test_mistakes_get_a_plain_message(formula, said):
    with pytest.raises(ValueError, match=said):
        blr.regress(formula, farm().assign(**{"rain (mm)": range(60)}))


def fits(table):
    return blr.regress("crop ~ .", table), analysis.analyse(table, "crop")


@pytest.mark.parametrize("shuffled", [False, True])
def test_unnamed_row_numbers_are_used_only_when_named(shuffled):
    exported = farm().sample(frac=0.8, random_state=0) if shuffled else farm()
    table = blr.read_table(exported.to_csv().encode())
    for fit in fits(table):
        assert fit.predictors == ("water", "sun", "soil", "site")
        assert "row numbers" in fit.notes[0]
    assert blr.regress("crop ~ `column 1`", table).predictors == ("column 1",)


def test_a_file_with_no_header_keeps_its_first_column():
    table = blr.read_table(b"1,2.1\n2,3.9\n3,6.2\n4,8.1\n5,9.7", header_row=None)
    assert analysis.select(table).predictors == ["column 1"]


def test_a_mostly_empty_column_is_used_only_when_named():
    table = farm().assign(remark=np.resize([None, "late", None, None, "wet"], 60))
    for fit in fits(table):
        assert ("remark" in fit.predictors, len(fit.rows)) == (False, 60)
    named = blr.regress("crop ~ . + remark", table)
    assert (len(named.rows), "Left out" in " ".join(named.notes)) == (24, False)


@pytest.mark.parametrize("gap", ["water", "crop"])
def test_a_column_that_is_constant_in_the_complete_rows_is_left_out(gap):
    table = farm().assign(field=["east"] + ["west"] * 59)
    table.loc[0, gap] = np.nan
    for fit in fits(table):
        assert ("field" in fit.predictors, len(fit.rows)) == (False, 59)
        assert "Left out 'field'" in fit.notes[0]
    with pytest.raises(ValueError, match="'field' is constant"):
        blr.regress("crop ~ water + field", table)


def test_codes_get_a_note_whose_advice_works_but_a_dose_does_not():
    table = farm(noise=0.2).rename(columns={"site": "q7"})
    table["crop"] += table.q7
    assert blr.regress("crop ~ soil * water + q7", table).notes == ()
    table["crop"] += 6 * (table.q7 == 2)
    assert "write C(q7)" in blr.regress("crop ~ soil * water + q7", table).notes[0]
    assert "astype({'q7': 'category'})" in analysis.analyse(table).notes[0]
    mended = blr.regress("crop ~ soil * water + C(q7)", table)
    assert (mended.notes, mended.noise_std < 0.3) == ((), True)
    assert "write C(site)" in blr.regress("crop ~ site", farm()).notes[0]


@pytest.mark.parametrize("kind", [int, float, str])
@pytest.mark.parametrize("given", [[2, None], [2.0, np.nan], ["2", None]])
def test_a_code_is_the_same_label_however_it_is_stored(kind, given):
    table = farm().astype({"site": kind})
    labelled = table.astype({"site": "category"})
    for fit in (blr.regress("crop ~ C(site)", table), analysis.analyse(labelled, "crop", "site")):
        predicted = fit.predict({"site": given}).predicted
        assert_allclose(predicted, [fit.predict().predicted[1], np.nan])


def test_labels_that_never_meet_leave_the_others_unharmed():
    table = farm(120).query("not (soil == 'sand' and site == 3)")
    fit = blr.regress("crop ~ soil * C(site)", table)
    assert "only the prior" in fit.notes[0]
    cell_means = table.groupby(["soil", "site"]).crop.transform("mean")
    assert_allclose(fit.predict().predicted, cell_means, atol=0.02)
    unseen = fit.predict({"soil": "sand", "site": 3})
    assert (unseen.mean_high - unseen.mean_low)[0] > 5 * table.crop.std()


def test_rows_that_cannot_be_predicted_are_blank_unless_they_were_asked_for():
    table = farm()
    table.loc[0, ["water", "crop"]] = [0, np.nan]
    fit = blr.regress("crop ~ log(water) + bs(sun, df=4)", table)
    assert fit.predict().predicted.isna().tolist()[:2] == [True, False]
    assert fit.predict({"water": None, "sun": 3}).predicted.isna().all()
    assert fit.predict({"water": 15, "sun": [3, 30]}).outside.tolist() == [False, True]
    with pytest.raises(ValueError, match="'water' is 0"):
        fit.predict({"water": 0, "sun": 3})


def test_pandas_nullable_columns_are_read_like_plain_ones():
    table = farm().assign(shaded=lambda table: table.sun < 4)
    formula = "log(crop) ~ soil + C(site) + I(water * shaded) + I(sun * (soil == 'sand'))"
    expected = blr.regress(formula, table).weights()
    pd.testing.assert_frame_equal(blr.regress(formula, table.convert_dtypes()).weights(), expected)


def test_comparisons_in_brackets_can_be_joined():
    table = farm()
    joined = blr.regress("crop ~ I((water > 15) & (sun < 5))", table)
    by_hand = blr.regress("crop ~ z", table.assign(z=(table.water > 15) & (table.sun < 5)))
    assert_allclose(joined.weights(), by_hand.weights())


def test_names_that_a_formula_cannot_tell_apart_are_refused():
    with pytest.raises(ValueError, match="two columns are named '1'"):
        blr.regress("crop ~ .", farm().rename(columns={"water": 1, "sun": "1"}))


def test_a_lone_row_is_refused_by_name():
    with pytest.raises(ValueError, match="'dose' needs two or more different values"):
        blr.analysis.encode(pd.DataFrame({"dose": [1.0]}))
