"""Presenting in JupyterLab, with the keys of a clicker and a real mouse."""

import itertools
import json

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from PIL import Image
from playwright.sync_api import expect

from tests.browser.driver import Lab, serve
from tests.browser.slides import BACK, FAULTS, FORWARD, ON_SHOW, presses_by_slide, slide_type
from tests.chapters import NOTEBOOKS, ROOT, cells, explorers_in

SHEET = ".blr-sheet:not([inert])"
SMALL = {"width": 1280, "height": 720}
LARGE = {"width": 1920, "height": 1080}
MODEL = "jupyterapp.shell.currentWidget.model"
PATIENT = {"timeout": 60_000}
TWO_FRAMES = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


class Deck:
    """The deck of the notebook that is open in `lab`."""

    def __init__(self, lab):
        self.lab = lab
        self.page = lab.page
        self.sheet = lab.page.locator(SHEET)

    def start(self):
        self.page.locator(".jp-NotebookPanel-toolbar").get_by_text("Present").click()
        self.wait_for_the_kernel()

    def wait_for_the_kernel(self):
        expect(self.page.locator(".blr-status")).to_be_empty(timeout=300_000)
        self.sheet.wait_for()

    def press(self, key):
        """Press a key, or click an arrow on the screen, and wait to see something new."""
        before = self.sheet.evaluate(ON_SHOW)
        if key in ("Forward", "Back"):
            self.page.locator(".blr-deck nav").get_by_label(key).click()
        else:
            self.page.keyboard.press(key)
        news = f"(before) => String(({ON_SHOW})(document.querySelector('{SHEET}'))) !== before"
        self.page.wait_for_function(news, arg=",".join(before), polling=50, **PATIENT)

    def expect_slide(self, number):
        expect(self.page.locator(".blr-count")).to_contain_text(f"{number} / ", **PATIENT)
        assert self.page.locator(".blr-count").inner_text().split()[0] == str(number)

    def faults(self):
        for explorer in self.sheet.locator(".blr-explorer").all():
            explorer.locator("canvas[style*=aspect-ratio]").wait_for()
        self.page.evaluate(TWO_FRAMES)
        return self.sheet.evaluate(FAULTS)

    def drag(self, explorer):
        drag = self.lab.grab(explorer, "")
        with self.lab.picture_changes(explorer):
            drag(0.15)
            drag(0.85)
        self.page.mouse.up()


@pytest.fixture
def deck(lab):
    failures = []
    lab.page.on("pageerror", lambda error: failures.append(error.stack))
    lab.page.set_viewport_size(SMALL)
    yield Deck(lab)
    assert [stack for stack in failures if "blr-helpers" in stack] == []


def walk(deck, path):
    """Go to the end, dragging a slider of each explorer. Returns the slides that have faults."""
    presses = presses_by_slide(path)
    faults = {}
    dragged = 0
    keys = itertools.cycle([*FORWARD, "Forward"])
    for number, count in enumerate(presses, start=1):
        deck.expect_slide(number)
        for _ in range(count - 1):
            deck.press(next(keys))
        assert deck.sheet.locator("[inert], .jp-RenderedMarkdown details:not([open])").count() == 0
        faults[number] = deck.faults()
        for explorer in deck.sheet.locator(".blr-explorer:has(.noUi-handle)").all():
            deck.drag(explorer)
            dragged += 1
        if number < len(presses):
            deck.press(next(keys))
    assert dragged >= len(explorers_in(path))
    return {slide: found for slide, found in faults.items() if found}


def walk_back(deck, path):
    presses = presses_by_slide(path)
    faults = {}
    keys = itertools.cycle([*BACK, "Back"])
    for number in range(len(presses), 0, -1):
        deck.expect_slide(number)
        faults[number] = deck.faults()
        for _ in range(presses[number - 1] - (number == 1)):
            deck.press(next(keys))
    return {slide: found for slide, found in faults.items() if found}


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_each_press_shows_something_new_and_each_slide_fits(deck, path):
    deck.page.set_viewport_size(LARGE if NOTEBOOKS.index(path) % 2 else SMALL)
    deck.lab.open(path.name)
    before = deck.page.evaluate(f"{MODEL}.toJSON().cells")
    deck.start()
    assert walk(deck, path) == {}
    if path == NOTEBOOKS[2]:
        deck.page.set_viewport_size(LARGE)
        assert walk_back(deck, path) == {}
    deck.page.keyboard.press("Escape")
    expect(deck.page.locator(".blr-deck")).to_have_count(0)
    assert deck.page.evaluate(f"{MODEL}.toJSON().cells") == before

    # The notes are on no slide, so their maths goes through JupyterLab's renderer here.
    with_maths = [cell for cell in cells(path, "markdown") if "$" in cell.source]
    unseen = [c.source for c in with_maths if slide_type(c) == "notes"]
    notes = "\n\n".join([*unseen, "The last note."])
    deck.page.evaluate(f"(source) => {MODEL}.cells.get(0).sharedModel.setSource(source)", notes)
    prose = deck.lab.cell_at(0).locator(".jp-RenderedMarkdown")
    expect(prose).to_contain_text("The last note.", **PATIENT)
    expect(prose).not_to_contain_text("$", **PATIENT)
    assert prose.locator("mjx-merror, [mathcolor=red]").count() == 0


def test_a_copy_from_the_first_release_can_be_presented_after_running_it(deck, released):
    path = deck.lab.folder / "old.ipynb"
    path.write_bytes(released["02_posterior.ipynb"])
    deck.lab.open(path.name)
    deck.lab.run_all()
    deck.lab.cell_at(0)
    deck.start()
    assert walk(deck, path) == {}
    deck.page.set_viewport_size(LARGE)
    assert walk_back(deck, path) == {}


def typed(kind, cell, **metadata):
    cell.metadata = {"slideshow": {"slide_type": kind}, **metadata}
    return cell


def open_lesson(deck, selected=0, name="lesson.ipynb"):
    """Open a short notebook that has never been run, and select one of its cells."""
    lesson = [
        typed("slide", new_markdown_cell("# One")),
        typed("skip", new_code_cell("from blr_helpers import explorers\nruns = []")),
        typed("slide", new_markdown_cell("## Two")),
        typed("notes", new_code_cell("hidden = 3")),
        new_code_cell("hidden *= 2  # the secret", metadata={"tags": ["solution"]}),
        new_code_cell("runs.append(1)\nprint('run', len(runs), 'gives', hidden * 7)"),
        typed("notes", new_markdown_cell("Only for the reader.")),
        typed("fragment", new_markdown_cell("A fragment.")),
        typed("slide", new_markdown_cell("## Three")),
        new_code_cell("explorers.posterior_curves()"),
        typed("slide", new_markdown_cell("## Four")),
        new_code_cell("explorers.place_points()"),
        typed("slide", new_markdown_cell("## Five"), **{"jp-MarkdownHeadingCollapsed": True}),
        new_markdown_cell("\n\n".join(f"Line {number}." for number in range(60))),
        typed("slide", new_markdown_cell("### Six")),
    ]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(new_notebook(cells=lesson, metadata=kernel), deck.lab.folder / name)
    deck.lab.open(name)
    deck.lab.cell_at(selected)
    return deck.lab.folder / name


def test_a_picture_beside_the_notebook_shows_on_its_slide(deck):
    Image.new("RGB", (120, 80), "teal").save(deck.lab.folder / "a pin.png")
    lesson = [typed("slide", new_markdown_cell("# A photo\n\n![A pin](a%20pin.png)"))]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(new_notebook(cells=lesson, metadata=kernel), deck.lab.folder / "photo.ipynb")
    deck.lab.open("photo.ipynb")
    deck.start()
    expect(deck.sheet.get_by_alt_text("A pin")).to_have_js_property("naturalWidth", 120, **PATIENT)


def test_code_runs_on_its_slide_and_the_saved_notebook_never_changes(deck):
    path = open_lesson(deck, selected=6)
    keyboard = deck.page.keyboard
    deck.lab.save()
    before = path.read_bytes()
    deck.start()
    deck.expect_slide(2)
    expect(deck.sheet).to_contain_text("run 1 gives 42")
    expect(deck.sheet).not_to_contain_text("the secret")
    assert "A fragment." not in deck.sheet.evaluate(ON_SHOW)

    deck.press("Shift+Enter")
    expect(deck.sheet).to_contain_text("run 2 gives 42", **PATIENT)
    deck.sheet.locator(".cm-line").last.click()
    for key in ("End", "ArrowLeft", "Space", "+", "Space", "1", "ArrowDown", "Shift+Enter"):
        keyboard.press(key)
    expect(deck.sheet).to_contain_text("run 3 gives 43", **PATIENT)
    deck.sheet.locator(".cm-line").last.click()
    keyboard.press("End")
    keyboard.type("; 1 / 0")
    keyboard.press("Shift+Enter")
    expect(deck.sheet.get_by_text("division by zero").last).to_be_in_viewport(**PATIENT)
    deck.press("ArrowRight")
    assert "A fragment." in deck.sheet.evaluate(ON_SHOW)
    deck.expect_slide(2)

    # Leaving and coming back loses neither the place nor the edit, and runs nothing again.
    keyboard.press("Escape")
    expect(deck.page.locator(".jp-Cell.jp-mod-active")).to_contain_text("A fragment.")
    expect(deck.page.locator(".jp-Cell.jp-mod-active")).to_be_focused()
    keyboard.press("Alt+r")
    deck.wait_for_the_kernel()
    expect(deck.sheet).to_contain_text("run 4 gives 43")
    assert "A fragment." in deck.sheet.evaluate(ON_SHOW)

    # In the notebook, these keys would delete a cell, add two, and change one's type.
    keyboard.type("ddaxm")
    deck.press("End")
    keyboard.press("Escape")
    deck.lab.save()
    assert path.read_bytes() == before


def test_no_control_swallows_the_clicker(deck):
    open_lesson(deck, selected=9)
    deck.start()
    explorer = deck.sheet.locator(".blr-explorer")
    readout = explorer.locator(".widget-readout").first

    def expect_a_turn_by(key):
        value = readout.inner_text()
        deck.press(key)
        deck.expect_slide(4)
        deck.press("PageUp")
        expect(readout).to_have_text(value)

    for key in FORWARD:
        explorer.locator(".noUi-handle").first.click()
        expect_a_turn_by(key)
    with deck.lab.picture_changes(explorer):
        explorer.get_by_text("New data").click()
    expect_a_turn_by("Space")
    explorer.locator("select").click()
    deck.page.keyboard.press("Enter")
    expect_a_turn_by("ArrowDown")
    with deck.lab.picture_changes(explorer):
        readout.fill("40")
        deck.page.keyboard.press("Enter")
    expect_a_turn_by("ArrowRight")

    # Someone with no mouse reaches a slider by Tab, and then it does get the arrows.
    deck.page.keyboard.press("Tab")
    deck.page.keyboard.press("ArrowRight")
    expect(readout).to_have_text("41")
    expect_a_turn_by("PageDown")

    deck.press("PageDown")
    explorer.locator(".blr-surface").click()
    expect(explorer).to_contain_text("N = 2.", **PATIENT)
    deck.press("Space")
    deck.expect_slide(5)


def test_a_slide_that_is_too_long_scrolls_and_quick_presses_are_all_counted(deck):
    open_lesson(deck, selected=12)
    deck.start()
    seen = set()
    while "Six" not in "".join(on_show := deck.sheet.evaluate(ON_SHOW)):
        seen.update(on_show)
        deck.press("PageDown")
    assert {f"Line {number}." for number in range(60)} <= seen

    deck.press("Home")
    for _ in range(4):
        deck.page.keyboard.press("PageDown")
    deck.expect_slide(4)

    # A clicker's other buttons: one blanks the screen, and one would reload the page.
    deck.press(".")
    assert deck.sheet.evaluate(ON_SHOW) == []
    deck.page.keyboard.press("F5")
    deck.press("PageDown")
    deck.expect_slide(4)


def test_after_a_restart_one_key_brings_the_explorers_back(deck):
    open_lesson(deck, selected=9)
    deck.start()
    deck.page.evaluate(f"{deck.lab.KERNEL}.restart()")
    deck.page.keyboard.press("Shift+Enter")
    deck.wait_for_the_kernel()
    assert deck.faults() == []
    deck.drag(deck.sheet.locator(".blr-explorer"))


def test_it_works_in_notebook_7(browser, tmp_path):
    (tmp_path / "course").mkdir()
    with serve(tmp_path, ["notebook", "course", "--allow-root"]) as place:
        deck = Deck(Lab(browser, *place, tmp_path / "course", **SMALL))
        deck.lab.notebook_page = "notebooks"
        open_lesson(deck, selected=9)
        deck.start()
        assert deck.faults() == []
        deck.drag(deck.sheet.locator(".blr-explorer"))
        deck.press("PageUp")
        expect(deck.sheet).to_contain_text("run 1 gives 42")
        deck.lab.close()


def test_the_extension_lists_every_file_that_an_upgrade_must_renew():
    folder = ROOT / "blr_helpers/course/jupyter/labextension"
    files = {path.relative_to(folder).as_posix() for path in (folder / "static").rglob("*.*")}
    assert set(json.loads((folder / "package.json").read_text())["files"]) == files
