"""Presenting from JupyterLab, with jupyterlab-deck."""

import pytest
from playwright.sync_api import expect

from tests.chapters import NOTEBOOKS, explorers_in


def present(lab, name):
    lab.page.set_viewport_size({"width": 1280, "height": 720})
    lab.open(name)
    lab.run_all()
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
def test_each_chapter_presents_with_working_sliders(stage, path):
    present(stage, path.name)
    for name in explorers_in(path):
        explorer = advance_to(stage, name)
        drag = stage.grab(explorer, "")
        with stage.picture_changes(explorer):
            drag(0.15)
            drag(0.85)
        stage.page.mouse.up()


def test_clicks_work_on_a_slide(stage):
    present(stage, "02_posterior.ipynb")
    explorer = advance_to(stage, "place_points")
    explorer.locator(".blr-surface").click()
    expect(explorer).to_contain_text("N = 2.", timeout=30_000)
