"""The text that search.js looks through: each section of each page, and each helper."""

import html
import re
import unicodedata
from collections.abc import Iterator

from bs4 import NavigableString, Tag

_PARTS = "section[id], dl.py"
_BLOCKS = {"p", "li", "div", "td", "th", "dt", "dd", "summary", "figure"}
_NOT_SEARCHED = {"headerlink", "blr-tools", "blr-code", "blr-answer", "cell_output"}
_SIGNS = {"mid": "|", "top": "ᵀ", "ast": "*", "propto": "∝", "sim": "~", "lVert": "‖", "rVert": "‖"}
_SPELT_OUT = {"ln", "log", "exp", "max", "min", "sin", "cos", "det"}


def _symbol(command: re.Match[str]) -> str:
    name = command[1].removeprefix("var")
    if name in _SPELT_OUT:
        return name
    case = "CAPITAL" if name.istitle() else "SMALL"
    try:
        return unicodedata.lookup(f"GREEK {case} LETTER {name.upper().replace('MBDA', 'MDA')}")
    except KeyError:
        return _SIGNS.get(name) or html.unescape(f"&{name};").replace(f"&{name};", "")


def readable(formula: str) -> str:
    """Return a short formula as plain text, with α for \\alpha. A long one becomes an ellipsis."""
    text = re.sub(r"\\([a-zA-Z]+)", _symbol, formula)
    text = re.sub(r"\\\W|[{}]", "", text)
    return "…" if len(text) > 30 or "frac" in formula else text.strip()


def _pieces(element: Tag, parts: set[int]) -> Iterator[str]:
    for child in element.children:
        if type(child) is NavigableString:
            yield str(child)
        elif isinstance(child, Tag) and id(child) not in parts:
            classes = child.get_attribute_list("class")
            if "math" in classes:
                yield readable(child.get_text())
            elif not _NOT_SEARCHED.intersection(classes) and child.name != "figure":
                yield from _pieces(child, parts)
            if child.name in _BLOCKS:
                yield " "


def text_of(element: Tag, leaving_out: set[int]) -> str:
    """Return an element's words, less those of the elements whose `id()` is in `leaving_out`."""
    return " ".join("".join(_pieces(element, leaving_out)).split())


def sections_of(article: Tag, address: str, title: str) -> list[list[str]]:
    """Return the address, page title, heading and text of each part of a page."""
    parts = article.select(_PARTS)
    found = []
    for part in parts:
        heading = part.find(re.compile(r"h\d|dt"))
        if isinstance(heading, Tag):
            anchor = part.get("id") or heading.get("id") or ""
            name = text_of(heading, set())
            name = name.partition("(")[0] if part.name == "dl" else name
            text = text_of(part, {id(heading), *map(id, parts)})
            found.append([f"{address}#{anchor}", title, name, text])
    return found
