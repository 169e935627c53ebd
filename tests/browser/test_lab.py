"""The course as a student meets it."""

import urllib.error
import urllib.request

import pytest
from playwright.sync_api import expect

from blr_helpers import explorers

expect.set_options(timeout=30_000)


@pytest.fixture
def chapter(lab):
    lab.open("02_posterior.ipynb")
    lab.run_all()
    return lab


def caption(explorer):
    return explorer.locator(".blr-caption")


def test_it_lands_on_chapter_00_and_only_with_the_token(lab):
    with pytest.raises(urllib.error.HTTPError, match="403") as refusal:
        urllib.request.urlopen(f"{lab.address}/api/contents")
    refusal.value.close()
    lab.page.goto(f"{lab.address}/?token={lab.token}")
    expect(lab.page.locator(".jp-Notebook h1").first).to_contain_text("0.")


def test_before_anything_runs_an_explorer_is_a_still_picture(lab):
    lab.open("02_posterior.ipynb")
    still = lab.cell("explorers.posterior()").locator(".jp-RenderedImage img")
    expect(still).to_be_visible()
    expect(still).to_have_accessible_name(explorers.posterior().alt)


def test_the_picture_follows_each_slider_mid_drag_and_the_page_holds_still(chapter):
    explorer = chapter.explorer("posterior")
    start = caption(explorer).inner_text()
    for label in ("α", "β", "N"):
        before, drag = caption(explorer).inner_text(), chapter.grab(explorer, label)
        place = explorer.bounding_box()
        with chapter.picture_changes(explorer):
            drag(0.9)
        expect(caption(explorer)).not_to_have_text(before)
        assert explorer.bounding_box() == place
        chapter.page.mouse.up()
    explorer.get_by_role("button", name="Reset").click()
    expect(caption(explorer)).to_have_text(start)
    explorer.get_by_role("button", name="New data").click()
    expect(caption(explorer)).not_to_have_text(start)
