"""Contrast, and names in Chinese, Japanese and Korean."""

import subprocess
import sys

import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib.colors import to_rgb

from blr_helpers import plots
from blr_helpers.plots.style import faintest

NAME = "収量가"


def contrast(colour, opacity=1.0):
    shade = np.round(255 * (1 - opacity * (1 - np.array(to_rgb(colour))))) / 255
    linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in shade]
    return 1.05 / (np.dot(linear, [0.2126, 0.7152, 0.0722]) + 0.05)


def test_the_measure_of_contrast_gives_the_published_values():
    assert contrast("black") == pytest.approx(21)
    assert contrast("#767676") == pytest.approx(4.54, abs=0.005)


@pytest.mark.parametrize("role", plots.COLORS)
def test_each_role_reaches_three_to_one_even_at_its_faintest(role):
    assert contrast(plots.COLORS[role], faintest(role)) >= 3


def write_font(path, family):
    """A font, with no bold, that has a triangle for each character of NAME."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0)), pen.lineTo((400, 800)), pen.lineTo((800, 0)), pen.closePath()
    glyphs = {".notdef": TTGlyphPen(None).glyph(), "triangle": pen.glyph()}
    font = FontBuilder(1000)
    font.setupGlyphOrder(list(glyphs))
    font.setupCharacterMap(dict.fromkeys(map(ord, NAME), "triangle"))
    font.setupGlyf(glyphs)
    font.setupHorizontalMetrics(dict.fromkeys(glyphs, (1000, 0)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": family, "styleName": "Regular"})
    font.setupOS2()
    font.setupPost()
    font.save(path)


def test_an_installed_east_asian_font_is_used_without_a_word(tmp_path):
    write_font(tmp_path / "font.ttf", "Malgun Gothic")
    code = f"""
from matplotlib import font_manager
font_manager.fontManager.addfont("font.ttf")
from blr_helpers import explorers
panel = explorers.Panel({NAME!a}, {NAME!a}, "y", (0, 1), (0, 1))
explorers.Explorer(lambda ax: None, panels=[panel], controls={{}}, alt="").frame()
"""
    # matplotlib warns of each character that it has to draw as a box.
    command = [sys.executable, "-W", "error", "-c", code]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")
