"""The exported decks, opened from disk with the network blocked, in Chromium and in Firefox."""

import io
import itertools
import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from blr_helpers.course.cli import main
from tests.browser.slides import BACK, FAULTS, FORWARD, ON_SHOW, presses_by_slide
from tests.chapters import NOTEBOOKS, cells

each_chapter = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)

POSTERIOR = NOTEBOOKS[2]
SHEET = "document.querySelector('section.present .sheet')"
EXPLORER = "section.present .blr-scenes"
READY = "document.querySelector('.deck-ready')"
PATIENT = {"timeout": 60_000}


@pytest.fixture(scope="module")
def decks(browser, exported):
    return exported("slides")


@pytest.fixture
def page(browser):
    context = browser.new_context(viewport={"width": 1280, "height": 720}, offline=True)
    context.set_default_timeout(PATIENT["timeout"])
    complaints = []
    context.on("console", lambda note: note.type == "error" and complaints.append(note.text))
    context.on("weberror", lambda failure: complaints.append(str(failure.error)))
    context.on("requestfailed", lambda request: complaints.append(request.url))
    yield context.new_page()
    context.close()
    assert complaints == []


def open_deck(page, decks, path):
    page.goto((decks / "index.html").as_uri())
    page.locator(f"a[href='{path.stem}.html']").click()
    page.wait_for_function(READY)


def go_to(page, heading):
    """Jump to the start of a slide, and return its number. `page` may be of either browser."""
    slides = "Reveal.getSlides().map((slide) => slide.querySelector('h1, h2, h3').textContent)"
    number = next(k for k, text in enumerate(page.evaluate(slides)) if heading in text)
    page.evaluate(f"Reveal.slide({number}, 0, -1)")
    return number


def slide_number(page):
    return page.evaluate("Reveal.getIndices().h")


def walk(page, press, resize, presses):
    """Go to the end on a small screen, and back on a large one. Returns each slide's faults."""

    def step(key):
        before = page.evaluate(f"({ON_SHOW})({SHEET})")
        press(key)
        assert page.evaluate(f"({ON_SHOW})({SHEET})") != before, before

    def look(number, size):
        assert slide_number(page) == number
        page.evaluate(f"document.querySelector('{EXPLORER}')?.load()")
        assert not page.evaluate(
            f"{SHEET}.querySelector('details:not([open]), :disabled') !== null"
        )
        faults[number + 1, size] = page.evaluate(f"({FAULTS})({SHEET})")

    faults = {}
    keys = itertools.cycle(FORWARD)
    for number, count in enumerate(presses):
        for _ in range(count - (number == 0)):
            step(next(keys))
        look(number, "small")
    assert page.evaluate("Reveal.isLastSlide()")

    resize(1920, 1080)
    page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
    keys = itertools.cycle(BACK)
    for number, count in reversed(list(enumerate(presses))):
        look(number, "large")
        for _ in range(count - (number == 0)):
            step(next(keys))
    return {slide: found for slide, found in faults.items() if found}


def walk_in_chromium(page, presses):
    def resize(width, height):
        page.set_viewport_size({"width": width, "height": height})

    return walk(page, page.keyboard.press, resize, presses)


@each_chapter
def test_each_press_shows_something_new_and_each_slide_fits(page, decks, path):
    open_deck(page, decks, path)
    assert page.locator("aside.notes").count() >= 5
    assert "import blr_helpers as blr" not in page.locator(".slides").text_content()
    assert page.locator(".sheet details[open]").count() == 0
    assert page.locator("details:has(p, li)").count() == page.locator("details").count() > 0
    assert page.locator(".blr-solution").count() <= len(cells(path, tag="worked-example"))
    assert walk_in_chromium(page, presses_by_slide(path)) == {}


def test_with_solutions_each_exercise_takes_one_more_press(page, tmp_path):
    assert main(["slides", str(POSTERIOR), "--out", str(tmp_path), "--solutions"]) == 0
    open_deck(page, tmp_path, POSTERIOR)
    go_to(page, "Exercise 1")
    sheet = page.locator("section.present .sheet")
    assert "linalg.inv" not in "".join(sheet.evaluate(ON_SHOW))
    page.keyboard.press("PageDown")
    assert "linalg.inv" in "".join(sheet.evaluate(ON_SHOW))

    page.keyboard.press("Home")
    assert walk_in_chromium(page, presses_by_slide(POSTERIOR, solutions=True)) == {}


def test_an_answer_opened_by_hand_wastes_no_press(page, decks):
    open_deck(page, decks, POSTERIOR)
    number = go_to(page, "Question")
    fold = page.locator("section.present .sheet details")
    for is_open in (True, False, True):
        fold.locator("summary").click()
        assert fold.evaluate("fold => fold.open") == is_open
    page.keyboard.press("Space")
    assert slide_number(page) == number + 1


def test_no_control_swallows_the_clicker(page, decks):
    open_deck(page, decks, POSTERIOR)
    number = go_to(page, "From lines to curves")
    explorer = page.locator(EXPLORER)

    def state():
        return explorer.evaluate("explorer => explorer.getState()")

    def expect_a_turn_by(key):
        before = state()
        page.keyboard.press(key)
        assert slide_number(page) == number + 1
        page.keyboard.press("PageUp")
        assert state() == before

    for key in FORWARD:
        explorer.locator("input").first.click()
        expect_a_turn_by(key)
    explorer.get_by_text("Reset").click()
    expect_a_turn_by("Space")
    explorer.locator("select").click()
    page.keyboard.press("Enter")
    expect_a_turn_by("ArrowDown")

    # Someone with no mouse reaches a slider by Tab, and then it does get the arrows.
    for key in ("PageDown", "Space"):
        before = state()
        while not page.evaluate(f"document.activeElement.matches('{EXPLORER} input')"):
            page.keyboard.press("Tab")
        page.keyboard.press("ArrowRight")
        assert state() != before
        expect_a_turn_by(key)

    # A clicker's other buttons: one blanks the screen, and one sends F5 and Esc in turn.
    explorer.locator("input").first.click()
    page.keyboard.press(".")
    assert page.evaluate("Reveal.isPaused()")
    for key in ("PageDown", "F5", "Escape"):
        page.keyboard.press(key)
    assert not page.evaluate("Reveal.isPaused() || Reveal.isOverview()")
    expect_a_turn_by("PageDown")


def test_the_speakers_window_shows_the_notes_and_steers_the_audiences(page, decks):
    open_deck(page, decks, POSTERIOR)
    number = go_to(page, "Three dials")
    with page.expect_popup() as popup:
        page.keyboard.press("s")
    speaker = popup.value
    notes = speaker.locator(".speaker-controls-notes")
    expect(notes.get_by_text("Each dot in")).to_be_visible(**PATIENT)
    twins = notes.locator("mjx-assistive-mml")
    expect(twins.first).to_have_css("width", "1px")
    assert all(twin.bounding_box()["width"] <= 1 for twin in twins.all())

    theirs = page.locator(EXPLORER)
    mine = speaker.frame_locator("#current-slide iframe").locator(EXPLORER)
    for mover, follower, dial in [(mine, theirs, 2), (theirs, mine, 0)]:
        readout = mover.locator("output").nth(dial)
        before = readout.inner_text()
        mover.locator("input").nth(dial).click()
        expect(readout).not_to_have_text(before)
        expect(follower.locator("output").nth(dial)).to_have_text(readout.inner_text(), **PATIENT)

    # No quick press is lost, whether the focus is on a preview's slider or on the notes.
    presses = presses_by_slide(POSTERIOR)
    for touched in (mine.locator("input").first, speaker.locator(".clock")):
        touched.click()
        for _ in range(sum(presses[number : number + 3])):
            speaker.keyboard.press("PageDown")
        number += 3
        page.wait_for_function(f"Reveal.getIndices().h === {number}")
        preview = speaker.frame_locator("#current-slide iframe").locator(".slide-number-a")
        expect(preview).to_have_text(str(number + 1), **PATIENT)
    assert slide_number(page) == number


@pytest.fixture
def check_printout(unavailable, tmp_path):
    if not shutil.which("pdftoppm"):
        unavailable("no pdftoppm on PATH; install Poppler")

    def check(pdf):
        """Each slide is one page, with ink on it and none near the edges, answers included."""
        (tmp_path / "deck.pdf").write_bytes(pdf)
        subprocess.run(["pdftoppm", "-gray", "-r", "24", "deck.pdf", "p"], cwd=tmp_path, check=True)
        pages = sorted(tmp_path.glob("p-*.pgm"))
        assert len(pages) == len(presses_by_slide(POSTERIOR))
        for path in pages:
            ink = np.asarray(Image.open(io.BytesIO(path.read_bytes()))) < 200
            assert ink.sum() == ink[3:-3, 6:-6].sum() > 500, path.name
        text = subprocess.check_output(["pdftotext", "deck.pdf", "-"], cwd=tmp_path).decode()
        assert "The mean stays where it is" in text
        # An explorer's caption is below its picture, so the picture is whole.
        (dials,) = [page for page in text.split("\f") if "Three dials" in page]
        assert "correlation" in dials

    return check


@pytest.mark.parametrize("query", ["", "?print-pdf"])
def test_printing_gives_a_whole_slide_to_a_page(page, decks, check_printout, query):
    page.goto((decks / f"{POSTERIOR.stem}.html").as_uri() + query)
    page.wait_for_function(READY)
    check_printout(page.pdf(prefer_css_page_size=True))
    assert page.locator(".sheet details[open]").count() == 0
    page.keyboard.press("PageDown")
    assert page.evaluate(f"({FAULTS})({SHEET})") == []


def open_in_firefox(tab, decks, path):
    tab.goto((decks / f"{path.stem}.html").as_uri())
    tab.wait_for(READY)


@each_chapter
def test_in_firefox_each_press_shows_something_new_and_each_slide_fits(firefox_tab, decks, path):
    open_in_firefox(firefox_tab, decks, path)
    assert walk(firefox_tab, firefox_tab.press, firefox_tab.resize, presses_by_slide(path)) == {}


def test_in_firefox_the_speaker_steers_and_the_deck_prints(
    firefox, firefox_tab, decks, check_printout
):
    open_in_firefox(firefox_tab, decks, POSTERIOR)
    number = go_to(firefox_tab, "Three dials")
    state = f"JSON.stringify(document.querySelector('{EXPLORER}').getState())"
    before = firefox_tab.evaluate(state)
    firefox_tab.press("s")
    speaker = firefox.opened_by(firefox_tab)
    speaker.wait_for("document.querySelector('mjx-assistive-mml')?.offsetWidth === 1")
    preview = speaker.first_frame()
    preview.wait_for(f"document.querySelector('{EXPLORER} fieldset:enabled')")
    preview.drag(f"{EXPLORER} input", (0.5, 0.5), (0.9, 0.5))
    firefox_tab.wait_for(f"{state} !== {before!r}")
    preview.press("ArrowRight")
    firefox_tab.wait_for(f"Reveal.getIndices().h === {number + 1}")
    speaker.close()
    check_printout(firefox_tab.pdf())
