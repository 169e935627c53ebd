"""The Workbench, driven from Python. tests/browser/ drives it with a mouse."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import blr_helpers as blr
from blr_helpers import analysis, explorers
from blr_helpers.analysis import report
from blr_helpers.plots.figure import pixels
from blr_helpers.plots.style import course_style
from tests.analysis.tables import farm

CSV = "id;soil;water;crop\n" + "".join(
    f"{k};{'ab'[k % 2]};{k}.{k * k % 7}00;{3 * k + k * k % 5}\n" for k in range(1, 21)
)


def upload(bench, text, name="farm.csv"):
    bench._upload._handle_custom_msg({"name": name}, [memoryview(text.encode())])


def test_it_opens_on_the_example_with_a_live_view_and_a_still(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bench = explorers.Workbench()
    data, metadata = bench._repr_mimebundle_()
    assert {"image/png", "application/vnd.jupyter.widget-view+json"} <= set(data)
    assert len(metadata["image/png"]["alt"]) > 40
    expected = blr.regress("`progression score` ~ .", analysis.example_table())
    assert bench.fit.weights().equals(expected.weights())
    assert not list(tmp_path.iterdir())


def test_an_ambiguous_upload_clears_the_old_fit_and_the_form_settles_it():
    bench = explorers.Workbench()
    upload(bench, CSV)
    assert (bench.fit, bench._save_buttons[0].disabled) == (None, True)
    assert "decimal=" in bench._message.value
    assert "image/png" in bench._repr_mimebundle_()[0]
    bench._options.entries["decimal"].value = "."
    assert (bench.fit.target, bench.fit.predictors) == ("crop", ("soil", "water"))
    assert "identifier" in bench._message.value
    upload(bench, CSV, "another.csv")
    assert bench.fit is None


def test_menus_refit_and_recover_from_a_bad_choice(tmp_path):
    (path := tmp_path / "farm.csv").write_text(CSV.replace(";", ","))
    bench = explorers.Workbench(path, "crop", ["water"], "cubic")
    assert len(bench.fit.weights()) == 4
    bench._menus.predictors.value = ["id"]
    assert bench.fit is None
    bench._menus.predictors.value = []
    assert list(bench.fit.weights().index) == ["intercept"]
    bench._menus.predictors.value = ["soil", "water"]
    bench._menus.target.value = "water"
    assert (bench.fit.target, bench.fit.predictors) == ("water", ("soil",))
    for index, page in enumerate(bench._tabs.children):
        bench._tabs.selected_index = index
        assert "<table" in page.value
    bench._path.value = str(tmp_path / "fram.csv")
    assert "did you mean" in bench._message.value


def test_logs_labels_and_interactions_spell_the_formula():
    bench = explorers.Workbench(blr.data.penguins(), "body_mass_g", ["species", "bill_depth_mm"])
    menus = bench._menus
    menus.logs.value = ["body_mass_g", "bill_depth_mm"]
    menus.interactions.value = [("species", "bill_depth_mm")]
    menus.predictors.value = ["species", "bill_depth_mm", "year"]
    menus.labels.value = ["year"]
    assert bench.fit.formula == (
        "log(body_mass_g) ~ species + log(bill_depth_mm) + C(year) + species:log(bill_depth_mm)"
    )
    menus.predictors.value = ["bill_depth_mm"]
    assert bench.fit.formula == "log(body_mass_g) ~ log(bill_depth_mm)"
    bench._formula.value = "sqrt(body_mass_g) ~ sex * isand"
    assert (bench.fit, bench.code) == (None, None)
    assert "did you mean" in bench._message.value
    bench._formula.value = "sqrt(body_mass_g) ~ sex * island"
    assert bench.fit.predictors == ("sex", "island")


def test_its_fit_keeps_the_attributes_that_analyse_gave_it():
    fit = explorers.Workbench(basis="quadratic").fit
    earlier = analysis.analyse(analysis.example_table(), basis="quadratic")
    assert (fit.basis, fit.explained) == (earlier.basis, earlier.explained)
    assert [name for name in dir(earlier) if name[0] != "_" and not hasattr(fit, name)] == []


def test_a_list_pasted_from_a_message_is_understood():
    bench = explorers.Workbench()
    bench._options.entries["missing"].value = "['n.d.', 'lost; sorry']"
    assert bench._options.request().missing == ("n.d.", "lost; sorry")


def test_the_code_reproduces_the_picture_and_every_tab(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = CSV.replace("water", "it's `wet`")
    (tmp_path / "farm.csv").write_text(text)
    bench = explorers.Workbench()
    upload(bench, text)
    bench._options.entries["decimal"].value = "."
    bench._menus.logs.value = ["crop"]
    bench._menus.interactions.value = [("soil", "it's `wet`")]
    bench._along.value = "it's `wet`"
    assert "by='soil'" in bench.code
    *setup, _ = bench.code.splitlines()
    exec("\n".join(setup), found := {})
    with course_style():
        drawn = pixels(found["axes"][0, 0].figure)
        # The code's figure has been laid out twice by now, which can move it by a hair.
        shown = bench._figure(narrow=False)
        pixels(shown)
        assert drawn.tobytes() == pixels(shown).tobytes()
    for index, page in enumerate(bench._tabs.children):
        bench._tabs.selected_index = index
        assert eval(bench.code.splitlines()[-1], found)._repr_html_() in page.value


def test_enter_reads_a_corrected_file_again_and_keeps_the_choices(tmp_path):
    path = tmp_path / "farm.csv"
    path.write_text("x,y\n1,2\n2,4\n3,oops\n4,9\n5,9")
    bench = explorers.Workbench(path)

    def save_and_press_enter(text):
        path.write_text(text)
        bench._path._handle_custom_msg({"event": "submit"}, [])

    assert bench.fit is None
    save_and_press_enter("x,y\n1,2\n2,4\n3,7\n4,9\n5,9")
    bench._menus.logs.value = ["y"]
    save_and_press_enter("x,y\n1,2\n2,4\n3,7\n4,9\n5,9\n6,12")
    assert (bench.fit.formula, len(bench.fit.rows)) == ("log(y) ~ x", 6)
    save_and_press_enter("x,z\n1,2\n2,4\n3,7\n4,9\n5,9")
    assert bench.fit.formula == "z ~ x"


@pytest.mark.parametrize("along", range(3))
def test_names_are_not_mathematics_and_points_are_thinned(along):
    rng, n = np.random.default_rng(0), 4000
    table = pd.DataFrame(
        {
            "$x^$": rng.normal(size=n),
            r"$\nope$ day": pd.date_range("2020-01-01", periods=n, tz="Europe/Paris"),
            "_$_$": rng.choice(["$^$", "<b>"], n),
            "$y_$": rng.normal(size=n),
        }
    )
    fit, figure = analysis.analyse(table), Figure()
    axes = figure.subplots(2, 4)
    report.effect(axes[0, 0], fit, table.columns[along])
    for ax, draw in zip(
        axes[0, 1:], [report.weights, report.residuals, report.replicates], strict=True
    ):
        draw(ax, fit)
    report.scatter(axes[1], table, "$y_$")
    figure.draw_without_rendering()  # each name is bad mathtext, which would raise here
    assert max(len(line.get_xdata()) for ax in axes.flat for line in ax.lines) == 3000
    assert "data (3,000 of 4,000 shown)" in axes[0, 0].get_legend_handles_labels()[1]


def test_it_takes_the_tables_that_regress_takes_and_says_why_not_others():
    engel = blr.data.engel()
    bench = explorers.Workbench(engel.astype(object))
    assert bench.fit.weights().equals(blr.regress("food ~ income", engel).weights())
    assert "ndarray" in explorers.Workbench(engel.to_numpy())._message.value
    assert "is a category" in explorers.Workbench(target="sex")._message.value
    assert "basis must be one of" in explorers.Workbench(engel, basis="wavy")._message.value


def test_it_opens_along_the_predictor_that_matters_and_names_a_date_in_full():
    table = farm().assign(sown=pd.date_range("2024-01-02", periods=60))
    bench = explorers.Workbench(table, "crop", ["sown", "sun", "water"])
    assert bench._along.value == "water"
    ticks = bench._figure(narrow=False).axes[1].get_yticklabels()
    assert {tick.get_text() for tick in ticks} == {"sown", "sun", "water"}
