"""The exported decks and handouts, opened from disk with the network blocked."""

import pytest
from playwright.sync_api import expect

from blr_helpers.course.cli import main
from tests.chapters import NOTEBOOKS, cells

each_chapter = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)

# At this scale prose is 24 px high, code 18 px, and a figure as large as in the notebook.
SMALLEST_READABLE_SCALE = 0.74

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
def decks(browser, tmp_path_factory):
    out = tmp_path_factory.mktemp("decks")
    assert main(["slides", "--out", str(out)]) == 0
    # Moved, as on to a USB stick.
    return out.rename(out.with_name("a stick"))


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


def open_deck(page, decks, path):
    page.goto((decks / "index.html").as_uri())
    page.locator(f"a[href='{path.stem}.html']").click()
    page.wait_for_selector(".reveal.ready")


@each_chapter
def test_every_slide_fits_and_can_be_read(page, decks, path):
    open_deck(page, decks, path)
    faults, count = {}, page.locator(".slides > section").count()
    assert count >= 12
    for number in range(count):
        page.evaluate(f"Reveal.slide({number}, 0, 99)")
        sheet = page.locator("section.present .sheet")
        for folded in sheet.locator("summary").all():
            folded.click()
        sheet.evaluate("sheet => fit(sheet.parentElement)")
        found = sheet.evaluate(FAULTS_ON_SHOW)
        scale = float(sheet.evaluate("sheet => sheet.style.getPropertyValue('--scale')"))
        found += [f"shrunk to {scale}"] * (scale < SMALLEST_READABLE_SCALE)
        found += ["no heading"] * (not sheet.locator("h1, h2, h3").count())
        if found:
            faults[f"{number + 1}: {sheet.inner_text()[:40]}"] = found
    assert not faults, "\n".join(f"{slide!r} {found}" for slide, found in faults.items())


@each_chapter
def test_a_deck_has_notes_and_neither_set_up_nor_solutions(page, decks, path):
    open_deck(page, decks, path)
    assert page.locator("aside.notes").count() >= 5
    assert "import blr_helpers as blr" not in page.locator(".slides").text_content()
    assert page.locator("details[open]").count() == 0
    assert page.locator("details:has(p, li)").count() == page.locator("details").count() > 0
    assert page.locator(".blr-solution").count() <= len(cells(path, tag="worked-example"))


def test_the_speaker_view_opens_with_the_notes(page, decks):
    open_deck(page, decks, NOTEBOOKS[2])
    page.keyboard.press("ArrowRight")
    with page.expect_popup() as popup:
        page.keyboard.press("s")
    notes = popup.value.locator(".speaker-controls-notes")
    expect(notes).to_contain_text("least squares passes exactly through both", timeout=60_000)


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
