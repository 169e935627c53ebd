"""Finish a page that Sphinx has written: its links, folds, formulas and figures."""

import html
import posixpath
import re
from collections.abc import Collection
from dataclasses import dataclass
from urllib.parse import quote, unquote

from bs4 import BeautifulSoup, NavigableString, Tag

from ..site import ASSETS
from . import formulas
from .pages import Page
from .reference import MODULES
from .searching import sections_of, text_of

THEME = f"{ASSETS}/theme"
# Font Awesome's script is 1.5 MB, and its fonts draw the same icons. MathJax comes from our copy.
_UNWANTED_SCRIPTS = re.compile(r"fontawesome|mathjax|sphinx_highlight", re.I)
# Names, signs and spaces need no colour, and their tags would be two fifths of a page.
_PLAIN_CODE = re.compile(r'<span class="[nopw]">([^<]*)</span>')
_FOLDED_CODE = {"figure": "The figure's code", "explorer": "The code", "setup": "Imports"}


@dataclass(frozen=True)
class Book:
    """What a page needs to know of the whole. `live` is False for handouts."""

    pages: dict[str, Page]
    files: Collection[str]
    live: bool


def _parsed(markup: str) -> BeautifulSoup:
    return BeautifulSoup(markup, "html.parser")


def _tag(markup: str) -> Tag:
    tag = _parsed(markup).contents[0]
    assert isinstance(tag, Tag)
    return tag.extract()


def _relative(target: str, name: str) -> str:
    """Return the address, on the page `name`, of a path in the site."""
    return quote(posixpath.relpath(f"/{target}", posixpath.dirname(f"/{name}")))


def _anchor(heading: str) -> str:
    """Return the id that Sphinx gives to a heading, given Jupyter's."""
    return re.sub(r"[^a-z0-9]+", "-", unquote(heading).lower()).lstrip("-0123456789").rstrip("-")


def _relink(article: Tag, name: str, book: Book) -> None:
    for link in article.select("a[href]:not(.internal, .headerlink, [role])"):
        address, mark, heading = str(link["href"]).partition("#")
        if ":" in address:
            continue
        page = re.sub(r"\.ipynb$", ".html", address)
        target = posixpath.normpath(posixpath.join(posixpath.dirname(name), unquote(page)))
        if address and target not in book.files:
            link.unwrap()
        else:
            link["href"] = f"{page}{mark}{_anchor(heading)}"


def _add_tools(article: Tag, page: Page, book: Book) -> None:
    links = []
    for path in page.downloads:
        file = posixpath.basename(path)
        label = "Download the notebook" if file.endswith(".ipynb") else html.escape(file)
        links.append(f'<a href="{_relative(path, page.name)}" download>{label}</a>')
    partner = page.name.removeprefix("problems/") if page.is_set else f"problems/{page.name}"
    if partner in book.pages:
        label = "The chapter" if page.is_set else "The problem set"
        links.append(f'<a href="{_relative(partner, page.name)}.html">{label}</a>')
    if links and article.h1:
        article.h1.insert_after(_tag(f'<p class="blr-tools">{" ".join(links)}</p>'))


def _fold_code(article: Tag, *, live: bool) -> None:
    for tag, label in _FOLDED_CODE.items():
        for code in article.select(f".cell.tag_{tag} > .cell_input"):
            cell = code.parent
            assert cell is not None
            if live:
                fold = _tag(f'<details class="blr-code"><summary>{label}</summary></details>')
                fold.append(code.extract())
                cell.append(fold)
            elif tag != "setup":
                code.decompose()


def _mark_outputs(article: Tag) -> None:
    for output in article.select(".text_html"):
        # Under its own name, the theme would give it a pale box in the dark.
        output["class"] = "output blr-output"


def _mark_folds(article: Tag, *, live: bool) -> None:
    for fold in article.select("details:not(.blr-code)"):
        is_answer = fold.summary and fold.summary.text.strip().startswith(("Answer", "Solution"))
        fold["class"] = "blr-fold blr-answer" if is_answer else "blr-fold"
        if not live:
            fold["open"] = ""
    if live:
        for box in article.select(".tag_exercise .blr-solution"):
            box.wrap(_tag('<details class="blr-fold blr-answer"></details>'))
            box.insert_before(_tag("<summary>Solution</summary>"))


def _keep_prompts_with_pictures(article: Tag) -> None:
    """Put each explorer in one box with the prose that leads to it, which printing will not cut."""
    for cell in article.select(".cell:has(figure)"):
        lead = []
        for before in cell.find_previous_siblings(True, limit=4):
            if not before.css.match("p, ul, ol, .math"):
                break
            lead.append(before)
        prompts = [n for n, each in enumerate(lead) if each.text.startswith("Predict")]
        if prompts or "tag_explorer" in cell.get_attribute_list("class"):
            box = cell.wrap(_tag('<div class="blr-together"></div>'))
            for before in lead[: prompts[-1] + 1 if prompts else 1]:
                box.insert(0, before.extract())


def _mark_raw_formulas(article: Tag) -> None:
    """Sphinx leaves the dollar signs in what was HTML already."""
    for element in article.select("summary, .blr-contents span, .blr-contents strong"):
        markup = element.decode_contents()
        if "$" in markup:
            markup = re.sub(r"\$(.+?)\$", r'<span class="math">\\(\1\\)</span>', markup)
            element.clear()
            element.append(_parsed(markup))


def _lay_out_formulas(soup: BeautifulSoup) -> None:
    for element in soup.select(".math"):
        tex = element.get_text().strip()[2:-2]
        # Sphinx wraps whatever has a line break in an environment that it may not need.
        split = re.fullmatch(r"\\begin\{split\}(.*\\end\{\w+\*?\}.*)\\end\{split\}", tex, re.S)
        tex = split[1] if split else tex
        markup = formulas.display(tex) if element.name == "div" else formulas.inline(tex)
        element.clear()
        element["class"] = "math"
        element.append(_parsed(markup))


def _keep_stops_with_formulas(article: Tag) -> None:
    """A browser would start a line with the comma that follows a formula."""
    for formula in article.select("span.math"):
        after = formula.next_sibling
        if isinstance(after, NavigableString) and after.startswith(tuple(",.;:?)")):
            formula.append(str(after)[0])
            after.replace_with(str(after)[1:])


def _tidy_reference(soup: BeautifulSoup, article: Tag) -> None:
    """Name each helper as the chapters do, and leave a bare field to its class's signature."""
    contents = {link["href"]: link.parent for link in soup.select(".toc-entry > a")}
    for field in article.select("dl.py.attribute"):
        if field.dt and field.dd and not field.dd.text.strip():
            anchor = field.dt.get("id", "")
            # The anchor stays, since a docstring may link to it.
            field.replace_with(_tag(f'<span id="{anchor}"></span>'))
            entry = contents.get(f"#{anchor}")
            if entry:
                entry.decompose()
    aliases = {f"{module}.": f"{alias}." for alias, module in MODULES.items()}
    for prefix in article.select(".sig-prename"):
        prefix.string = aliases.get(prefix.text, "")


def _link_assets(soup: BeautifulSoup, name: str) -> None:
    for unwanted in soup.find_all("script", src=_UNWANTED_SCRIPTS):
        unwanted.decompose()
    for element in soup.select("script[src], link[href]"):
        key = "src" if element.name == "script" else "href"
        element[key] = str(element[key]).replace("_static/", f"{THEME}/")
    wanted = []
    if soup.select_one(".math"):
        wanted += ["book/maths.js", "mathjax/tex-chtml-full.js"]
    if soup.select_one(".blr-scenes, .blr-still"):
        wanted += ["explorers.css", "explorers.js"]
    assert soup.head is not None
    for file in [*wanted, "book/book.js"]:
        address = _relative(f"{ASSETS}/{file}", name)
        style = f'<link rel="stylesheet" href="{address}">'
        script = f'<script defer src="{address}"></script>'
        soup.head.append(_tag(style if file.endswith(".css") else script))


def finished(markup: str, name: str, book: Book) -> tuple[str, list[list[str]]]:
    """Return the finished HTML of the page `name`, and its sections for the search."""
    soup = _parsed(_PLAIN_CODE.sub(r"\1", markup))
    article = soup.article
    assert article is not None and article.h1 is not None and soup.title is not None
    _relink(article, name, book)
    _fold_code(article, live=book.live)
    _mark_outputs(article)
    _mark_folds(article, live=book.live)
    _keep_prompts_with_pictures(article)
    _mark_raw_formulas(article)
    _tidy_reference(soup, article)
    if name in book.pages:
        _add_tools(article, book.pages[name], book)
    title = text_of(article.h1, set())
    soup.title.string = title
    sections = sections_of(article, quote(f"{name}.html"), title)
    _lay_out_formulas(soup)
    _keep_stops_with_formulas(article)
    _link_assets(soup, name)
    return str(soup), sections
