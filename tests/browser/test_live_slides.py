"""Each chapter in JupyterLab, read and then presented with jupyterlab-deck."""

import pytest
from playwright.sync_api import expect

from tests.chapters import NOTEBOOKS, cells, explorers_in


def run(lab, name):
    lab.page.set_viewport_size({"width": 1280, "height": 720})
    lab.open(name)
    lab.run_all()


def expect_the_maths_to_be_rendered(lab, path):
    for index, stored in enumerate(cells(path)):
        if stored.cell_type == "markdown" and "$" in stored.source:
            cell = lab.cell_at(index)
            expect(cell.locator(".jp-RenderedMarkdown")).not_to_contain_text("$", timeout=30_000)
            # MathJax leaves a command that it does not know in place, in red.
            assert cell.locator("mjx-merror, [mathcolor=red]").count() == 0, stored.source


def present(lab):
    lab.cell_at(0)
    lab.command("deck:start")
    lab.page.wait_for_selector("body[data-jp-deck-mode='presenting']", state="attached")


def advance_to(lab, name):
    """Go forward, as a presenter would, until the explorer's cell is the active one."""
    target = next(k for k, source in enumerate(lab.sources()) if f"explorers.{name}(" in source)
    for _ in lab.sources():
        if lab.page.evaluate("jupyterapp.shell.currentWidget.content.activeCellIndex") >= target:
            break
        lab.command("deck:forward")
    explorer = lab.page.locator(".jp-deck-mod-visible .blr-explorer")
    expect(explorer.locator("canvas")).to_be_in_viewport(ratio=0.99, timeout=30_000)
    return explorer


@pytest.fixture
def stage(lab):
    yield lab
    lab.command("deck:stop")


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_each_chapter_runs_renders_its_maths_and_presents_with_working_sliders(stage, path):
    run(stage, path.name)
    expect_the_maths_to_be_rendered(stage, path)
    present(stage)
    for name in explorers_in(path):
        explorer = advance_to(stage, name)
        drag = stage.grab(explorer, "")
        with stage.picture_changes(explorer):
            drag(0.15)
            drag(0.85)
        stage.page.mouse.up()


def test_clicks_work_on_a_slide(stage):
    run(stage, "02_posterior.ipynb")
    present(stage)
    explorer = advance_to(stage, "place_points")
    explorer.locator(".blr-surface").click()
    expect(explorer).to_contain_text("N = 2.", timeout=30_000)
