"""Upload a table, choose from the menus and save, in a real JupyterLab."""

import pandas as pd
import pytest
from playwright.sync_api import expect

expect.set_options(timeout=60_000)

AWKWARD = "<b>$a$ to $b$</b>"
CSV = f"day;{AWKWARD};=crop\n" + "".join(
    f"0{1 + k % 9}/0{1 + k // 9}/2024;{k * k % 11},5;{2 * (k * k % 11) + k % 3 / 10:.1f}\n"
    for k in range(27)
).replace(".", ",")


@pytest.fixture
def bench(lab):
    lab.run_new("from blr_helpers import explorers\n\nexplorers.Workbench()")
    bench = lab.cell_at(0).locator(".blr-workbench")
    expect(bench).to_contain_text("442 rows used")
    expect(bench.locator("canvas")).to_be_visible()
    return bench


def upload(lab, bench, content):
    with lab.page.expect_file_chooser() as chooser:
        bench.get_by_role("button", name="Upload").click()
    chooser.value.set_files({"name": "farm.csv", "mimeType": "text/csv", "buffer": content})


def test_upload_settle_choose_and_save(lab, bench):
    upload(lab, bench, CSV.encode("utf-16"))
    expect(bench).to_contain_text("pass dayfirst=True")
    expect(bench.get_by_role("button", name="Save weights")).to_be_disabled()
    bench.get_by_label("dayfirst").select_option(label="True: 31/12/2020")
    expect(bench).to_contain_text("27 rows used")

    with lab.picture_changes(bench):
        bench.get_by_label("predictors").select_option(index=1)
    bench.get_by_label("basis").select_option(label="quadratic")
    expect(bench).to_contain_text("1 predictor, 3 weights")
    expect(bench.get_by_label("formula")).to_have_value(f"`=crop` ~ quadratic(`{AWKWARD}`)")
    expect(bench.locator("tbody th").nth(1)).to_have_text(AWKWARD)
    assert bench.locator("b, mjx-container").count() == 0
    bench.get_by_role("tab", name="Models").click()
    expect(bench).to_contain_text("no predictors")

    (lab.folder / "predictions.csv").write_text("my work")
    bench.get_by_role("button", name="Save predictions").click()
    expect(bench).to_contain_text("Saved predictions-2.csv")
    assert (lab.folder / "predictions.csv").read_text() == "my work"
    saved = pd.read_csv(lab.folder / "predictions-2.csv")
    assert (saved["'=crop"] - saved.predicted).abs().max() < 0.2


def test_a_mended_file_can_be_uploaded_again_and_a_path_typed(lab, bench):
    upload(lab, bench, b"x,y\n1,2\n2,4\n3,oops\n4,9\n5,9")
    expect(bench).to_contain_text("row 4, column 'y'")
    upload(lab, bench, b"x,y\n1,2\n2,4\n3,7\n4,9\n5,9")
    expect(bench).to_contain_text("5 rows used")
    (lab.folder / "typed.tsv").write_text("x\ty\n1\t2\n2\t4\n3\t7\n4\t9")
    box = bench.get_by_placeholder("type its path")
    box.fill("typed.tsv")
    box.press("Enter")
    expect(bench).to_contain_text("typed.tsv: 'y' from 1 predictor")
    bench.get_by_label("take logs of").select_option(label="y")
    expect(bench).to_contain_text("fit = blr.regress('log(y) ~ x', table)")
    (lab.folder / "typed.tsv").write_text("x\ty\n1\t2\n2\t4\n3\t7\n4\t9\n5\t11\n6\t12")
    box.press("Enter")
    expect(bench).to_contain_text("6 rows used")
    expect(bench.get_by_label("formula")).to_have_value("log(y) ~ x")
