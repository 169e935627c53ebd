"""The book and the handouts, opened from disk with the network blocked."""

import functools
import re
import shutil
import subprocess
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from PIL import Image
from playwright.sync_api import expect

from tests.browser.driver import PATIENCE_MS
from tests.chapters import NOTEBOOKS, SETS, cells, explorers_in

PHONE = {"width": 375, "height": 700}
PAGES = [path.stem for path in NOTEBOOKS] + [f"problems/{path.stem}" for path in SETS]
PAGES += ["index", "search", "reference/index", "reference/blr"]
# The course's figures are drawn with 11 pt as their smallest type, 9 or 4.4 inches wide.
FAULTS_ON_SHOW = r"""(article) => {
    const all = (selector) => [...article.querySelectorAll(selector)].filter((e) => e.offsetWidth);
    const prose = all("p, li, td, th, summary, h1, h2, h3").map((e) => {
        const copy = e.cloneNode(true);
        copy.querySelectorAll("code, pre, mjx-assistive-mml").forEach((code) => code.remove());
        return copy.textContent;
    });
    const edge = document.documentElement.clientWidth;
    const spills = (e) => e.getBoundingClientRect().right > edge + 1;
    const typePixels = (img) => {
        const isStacked = img.parentElement.matches("picture") && innerWidth <= 600;
        return img.clientWidth / (isStacked ? 4.4 : 9) * 11 / 72;
    };
    const words = (e) => (e.alt ?? e.textContent).slice(0, 70);
    return Object.entries({
        "too wide": document.documentElement.scrollWidth > edge ? ["the page"] : [],
        "off the edge": all("p, li, h1, h2, h3, dt, figure, span.math")
            .filter((e) => !e.closest("table") && spills(e)).map(words),
        "raw LaTeX": prose.filter((text) => /\$.*\$|\\[a-zA-Z]{2}/.test(text)),
        "bad LaTeX": all("mjx-merror, mjx-mtext[style*=red]").map(words),
        "tiny figure": all(".blr-figure img").filter((img) => typePixels(img) < 10.5).map(words),
        "no alt text": all("img:not([alt]), img[alt='']").map((img) => img.src),
    }).filter(([, found]) => found.length);
}"""
SCROLLING_FORMULAS = """() => [...document.querySelectorAll("div.math")]
    .filter((box) => box.scrollWidth > box.clientWidth + 2).map((box) => box.textContent)"""


@pytest.fixture(scope="module")
def book(browser, exported):
    return exported("book")


@pytest.fixture
def page(browser):
    context = browser.new_context(viewport={"width": 1280, "height": 720}, offline=True)
    context.set_default_timeout(PATIENCE_MS)
    complaints = []
    context.on("console", lambda note: note.type == "error" and complaints.append(note.text))
    context.on("weberror", lambda failure: complaints.append(str(failure.error)))
    yield context.new_page()
    context.close()
    assert complaints == []


def read(page, site, name):
    page.goto((site / f"{name}.html").as_uri())
    page.evaluate("globalThis.MathJax?.startup.promise")


def unfold(page):
    page.evaluate("document.querySelectorAll('details').forEach((fold) => fold.open = true)")


@pytest.mark.parametrize("name", PAGES)
def test_a_page_can_be_read_on_a_phone(page, book, name):
    page.set_viewport_size(PHONE)
    read(page, book, name)
    unfold(page)
    assert page.locator("article").evaluate(FAULTS_ON_SHOW) == []
    # One that has nowhere to be cut, such as a wide fraction, scrolls in its own box.
    scrolling = page.evaluate(SCROLLING_FORMULAS)
    assert len(scrolling) <= max(2, page.locator("div.math").count() // 8), scrolling


def test_the_front_pages_explorer_takes_a_click(page, book):
    read(page, book, "index")
    figure = page.locator("figure.blr-scenes")
    figure.get_by_role("application").click()
    expect(figure.locator("figcaption")).to_contain_text("N = 2")


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_chapter_has_its_explorers_and_their_scenes(book, path):
    digests = re.findall(r'data-scenes="(\w+)"', (book / f"{path.stem}.html").read_text("utf-8"))
    assert len(digests) >= len(explorers_in(path))
    assert all(list(book.glob(f"blr-assets/scenes/{digest}*")) for digest in digests)


def test_search_leads_to_the_section_and_back(page, book):
    read(page, book, "problems/02_posterior")
    page.keyboard.press("Control+k")
    page.keyboard.type("ridge peaks\n")
    first = page.locator("#blr-found li").first
    expect(first.locator("p mark").first).to_have_text(re.compile("ridge|peak", re.I))
    first.get_by_role("link").click()
    page.wait_for_url("**/02_posterior.html#*")
    page.evaluate("MathJax.startup.promise")
    expect(page.get_by_role("heading", name="The peak is ridge regression")).to_be_in_viewport()
    page.go_back()
    field = page.locator("article input")
    field.fill("maximize_evidence")
    expect(first.get_by_role("link")).to_have_text("blr.maximize_evidence")
    field.fill("<b>(zzz*")
    expect(page.get_by_role("status")).to_contain_text("No section has all of “<b>(zzz*”")


def test_a_phone_reaches_the_chapters_by_the_menu(page, book):
    page.set_viewport_size(PHONE)
    read(page, book, "index")
    page.locator(".primary-toggle").click()
    page.get_by_role("dialog").get_by_role("link", name="2. The posterior", exact=True).click()
    expect(page.locator("h1")).to_contain_text("The posterior")


def test_from_a_server_code_unfolds_and_copies_and_the_notebook_downloads(browser, book):
    handler = functools.partial(SimpleHTTPRequestHandler, directory=book.parent)
    server = ThreadingHTTPServer(("127.0.0.1", 0), handler)
    threading.Thread(target=server.serve_forever).start()
    context = browser.new_context(permissions=["clipboard-read", "clipboard-write"])
    try:
        home = f"http://127.0.0.1:{server.server_port}/{book.name.replace(' ', '%20')}/"
        replies = []
        context.on("request", lambda request: replies.append(request))
        page = context.new_page()
        page.goto(f"{home}02_posterior.html", timeout=PATIENCE_MS)
        page.evaluate("MathJax.startup.promise")
        cell = page.locator(".tag_figure").first
        expect(cell.locator("pre")).to_be_hidden()
        cell.locator("summary").click()
        cell.locator(".copybtn").click()
        copied = page.evaluate("navigator.clipboard.readText()")
        assert copied.strip() == cells(NOTEBOOKS[2], tag="figure")[0].source.strip()
        assert [r.url for r in replies if not r.url.startswith(home) or not r.response().ok] == []
        with page.expect_download() as download:
            page.get_by_role("link", name="Download the notebook").click()
        assert download.value.suggested_filename == "02_posterior.ipynb"
    finally:
        context.close()
        server.shutdown()
        server.server_close()


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_nothing_serious(page, book, scheme):
    page.emulate_media(color_scheme=scheme)
    read(page, book, "00_start_here")
    unfold(page)
    expect(page.locator("html")).to_have_attribute("data-theme", scheme)
    faults = Axe().run(page, context="article", options={"preload": False}).response["violations"]
    serious = [fault for fault in faults if fault["impact"] in ("serious", "critical")]
    assert [(fault["id"], fault["nodes"][0]["html"]) for fault in serious] == []


def test_firefox_typesets_a_chapter_and_searches(firefox_tab, book):
    firefox_tab.goto((book / "02_posterior.html").as_uri())
    firefox_tab.evaluate("MathJax.startup.promise")
    assert firefox_tab.evaluate(f"({FAULTS_ON_SHOW})(document.querySelector('article'))") == []
    firefox_tab.goto((book / "search.html").as_uri() + "?q=conjugate")
    assert firefox_tab.evaluate("document.querySelectorAll('#blr-found li').length") > 0


def words(text):
    return re.sub("[^a-z]", "", text.lower())


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_handout_prints_whole_with_each_prompt_by_its_picture(
    page, exported, unavailable, tmp_path, path
):
    if not shutil.which("pdftoppm"):
        unavailable("no pdftoppm on PATH; install Poppler")
    page.set_viewport_size({"width": 658, "height": 720})  # A4 less its margins
    page.emulate_media(color_scheme="dark")
    read(page, exported("handouts", "--solutions"), path.stem)
    page.emulate_media(media="print")
    assert page.locator("article").evaluate(FAULTS_ON_SHOW) == []
    assert page.locator(".blr-solution").count() >= len(cells(path, tag="exercise"))
    assert page.locator("article details:not([open])").count() == 0
    # Each prompt and its picture get a word that can be looked for on the paper.
    prompts = page.evaluate("""() => {
        const blocks = [...document.querySelectorAll("article p, .cell figure")];
        const prompts = blocks.filter((block) => block.textContent.startsWith("Predict, then"));
        prompts.forEach((prompt, number) => {
            prompt.prepend(`Prompt${number}x `);
            const after = blocks.slice(blocks.indexOf(prompt));
            after.find((each) => each.matches("figure")).append(`Picture${number}x`);
        });
        return prompts.length;
    }""")
    assert prompts >= 2
    page.pdf(path=tmp_path / "handout.pdf", format="A4")
    text = subprocess.check_output(["pdftotext", "handout.pdf", "-"], cwd=tmp_path).decode()
    sheets = text.split("\f")
    for number in range(prompts):
        (sheet,) = [sheet for sheet in sheets if f"Prompt{number}x" in sheet]
        assert f"Picture{number}x" in sheet
    assert "On this page" not in text
    assert words(cells(path)[0].source.partition("\n")[0]) in words(sheets[0])

    subprocess.run(["pdftoppm", "-gray", "-r", "30", "handout.pdf", "p"], cwd=tmp_path, check=True)
    for picture in sorted(tmp_path.glob("p-*.pgm")):
        grey = np.asarray(Image.open(picture))
        assert grey.min() < 170, f"{picture.name} is blank, or its ink is pale"
        assert grey.mean() > 200, f"{picture.name} is dark"
        assert grey[:, -18:].min() > 250, f"{picture.name} has ink in its margin"
