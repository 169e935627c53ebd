"""Cutting a formula for a narrow page must lose nothing, and leave every piece whole."""

import html
import re

import pytest

from blr_helpers.course.exporting.book.formulas import display, inline
from tests.chapters import NOTEBOOKS, SETS, cells


def pieces(markup):
    found = re.findall(r'class="tex">\\[(\[](.*?)\\[)\]]</span>', markup, re.S)
    return [html.unescape(piece).removeprefix(r"\displaystyle ").strip() for piece in found]


def bare(tex):
    return re.sub(r"\s|\{\}", "", tex)


@pytest.mark.parametrize(
    "path", NOTEBOOKS + SETS, ids=lambda path: f"{path.parent.name}/{path.stem}"
)
def test_the_pieces_of_the_courses_formulas_add_up(path):
    prose = "\n".join(cell.source for cell in cells(path, "markdown"))
    for tex in re.findall(r"\$\$(.+?)\$\$", prose, re.S):
        found = pieces(display(tex).partition('<div class="blr-narrow">')[0])
        assert bare("".join(found)) == bare(tex)
        for piece in found:
            assert piece.count("{") == piece.count("}")
            assert len(re.findall(r"\\left\b", piece)) == len(re.findall(r"\\right\b", piece))


def test_it_cuts_before_signs_and_never_inside_brackets():
    tex = r"\ln p(\mathbf{w} + 1) = -\frac{\beta + 1}{2} \left[a - b\right]^2 + \lVert y - w \rVert"
    assert pieces(display(tex)) == [
        r"\ln p(\mathbf{w} + 1)",
        r"{}= -\frac{\beta + 1}{2} \left[a - b\right]^2",
        r"{}+ \lVert y - w \rVert",
    ]


@pytest.mark.parametrize("binding", [r"\tag{1}", r"\color{red}", r"\over", r"\\"])
def test_what_spans_the_whole_formula_keeps_it_whole(binding):
    tex = rf"\mathbf{{w}} + \mathbf{{x}} {binding} \mathbf{{y}} = \mathbf{{z}} + \alpha + \beta"
    assert pieces(display(tex)) == [tex]


def test_a_short_formula_in_prose_is_left_alone():
    assert inline("a < b") == r"\(a &lt; b\)"
