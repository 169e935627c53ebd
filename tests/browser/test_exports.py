"""The exported handouts, opened from disk with the network blocked."""

import pytest

from blr_helpers.course.cli import main
from tests.chapters import NOTEBOOKS, cells

each_chapter = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)

FAULTS_ON_SHOW = r"""(root) => {
    const prose = [...root.querySelectorAll(".prose")].map((node) => node.innerText).join(" ");
    return Object.entries({
        "raw LaTeX": /\$|\\[a-zA-Z]{2}/.test(prose),
        "bad LaTeX": root.querySelector("[data-mjx-error], mjx-container [fill=red]"),
        "broken picture": [...root.querySelectorAll("img")].some((i) => !i.naturalWidth || !i.alt),
        "too wide": root.scrollWidth > root.clientWidth + 1,
        "too tall": root.matches(".sheet") && root.scrollHeight > root.clientHeight + 1,
    }).filter(([, found]) => found).map(([fault]) => fault);
}"""


@pytest.fixture(scope="module")
def handouts(browser, tmp_path_factory):
    out = tmp_path_factory.mktemp("handouts")
    assert main(["handouts", "--solutions", "--out", str(out)]) == 0
    return out


@pytest.fixture
def page(browser):
    context = browser.new_context(viewport={"width": 1280, "height": 720}, offline=True)
    page, complaints = context.new_page(), []
    page.on("console", lambda note: note.type == "error" and complaints.append(note.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("requestfailed", lambda request: complaints.append(request.url))
    yield page
    context.close()
    assert complaints == []


@each_chapter
def test_a_handout_fits_the_paper_and_holds_every_solution(page, handouts, path):
    page.set_viewport_size({"width": 658, "height": 720})  # A4 less its margins
    page.goto((handouts / f"{path.stem}.html").as_uri())
    page.evaluate("MathJax.startup.promise")
    for link in page.locator("a[href$='.html']").all():
        assert (handouts / link.get_attribute("href")).exists()
    page.emulate_media(media="print")
    assert page.locator("main").evaluate(FAULTS_ON_SHOW) == []
    assert page.locator(".blr-solution").count() >= len(cells(path, tag="exercise"))
    assert page.locator("details:not([open])").count() == 0
