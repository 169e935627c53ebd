"""Each of the book's explorers: work every control, and compare the picture with matplotlib's."""

import pytest
from bs4 import BeautifulSoup, SoupStrainer

from blr_helpers import explorers
from blr_helpers.explorers import Choice, Clicks, Handle, Slider
from tests.browser import scenes
from tests.browser.scenes import WIDE, drag, state
from tests.browser.test_painter import MOST_STRAY_PIXELS
from tests.chapters import EXPLORERS, NOTEBOOKS, explorers_in


def figures_in(site):
    figures = {}
    for path in NOTEBOOKS:
        html = (site / f"{path.stem}.html").read_text(encoding="utf-8")
        found = BeautifulSoup(html, "html.parser", parse_only=SoupStrainer("figure"))
        figures |= zip(explorers_in(path), map(str, found.select(".blr-scenes")), strict=True)
    return figures


@pytest.fixture(scope="module")
def book(exported):
    site = exported("book")
    return figures_in(site), next(site.rglob("explorers.js")).parent


def work(page, figure, control):
    if isinstance(control, Slider):
        slider = figure.get_by_role("slider", name=control.label, exact=True)
        start = int(slider.input_value()) / int(slider.get_attribute("max"))
        drag(page, slider, (0.5, 0.5), (0.9 if start < 0.5 else 0.15, 0.5))
    elif isinstance(control, Choice):
        figure.get_by_role("combobox", name=control.label).select_option(label=control.options[-1])
    elif isinstance(control, Clicks | Handle):
        drag(page, figure.get_by_role("application"), (0.4, 0.4), (0.3, 0.3))
    else:
        figure.get_by_role("button", name=control.label).click()


@pytest.mark.parametrize("name", EXPLORERS)
def test_every_control_works_on_a_page_and_a_phone(browser, book, tmp_path, name):
    explorer = getattr(explorers, name)()
    figures, assets = book
    with browser.new_page(viewport=WIDE, device_scale_factor=2) as page:
        page.goto(scenes.write_page(tmp_path / "page.html", assets, figures[name]))
        figure = scenes.loaded(page)
        opening = state(figure)
        for key, control in explorer.controls.items():
            before = state(figure)
            work(page, figure, control)
            assert state(figure)[key] != before[key]
        assert scenes.strays_on_a_wide_page(figure, explorer) <= MOST_STRAY_PIXELS
        assert scenes.strays_on_a_phone(figure, explorer) <= MOST_STRAY_PIXELS
        page.set_viewport_size({"width": 343, "height": 800})  # 375, less a page's margins
        assert page.evaluate("document.documentElement.scrollWidth") == 343
        figure.get_by_role("button", name="Reset").click()
        assert state(figure) == opening
