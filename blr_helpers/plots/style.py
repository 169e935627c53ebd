"""One look for every figure: a colour for each role, and type large enough to project."""

import functools
import logging
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import MappingProxyType
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib import font_manager
from matplotlib.colors import to_rgb

# Okabe and Ito's hues, which stay distinct under the common kinds of colour blindness. Their two
# oranges and two blues are darkened together, so that the paler of each reaches 3:1 on white.
COLORS = MappingProxyType(
    {
        "data": "#222222",
        "truth": "#009E73",
        "prior": "#C48500",
        "likelihood": "#CC79A7",
        "posterior": "#005C9E",
        "predictive": "#3399DB",
        "estimate": "#B03A00",
        "neutral": "#808080",
    }
)

WIDTH_INCHES = 9
NARROW_INCHES = 3.9  # for a phone
SCREEN_DPI = 100
PIXEL_RATIO = 2  # pixels drawn for each one shown, for high-density screens

# The fonts for Chinese, Japanese and Korean that Windows, macOS and Linux usually have.
_EAST_ASIAN = re.compile(
    "Noto Sans (CJK|JP|KR|SC|TC)|Source Han Sans|WenQuanYi|Droid Sans Fallback|NanumGothic$"
    "|IPA.*Gothic|Microsoft (YaHei|JhengHei)$|Yu Gothic$|Meiryo$|Malgun Gothic$"
    "|PingFang|Hiragino Sans|Apple SD Gothic|Arial Unicode"
)
_FALLBACK_FONTS = sorted(
    {font.name for font in font_manager.fontManager.ttflist if _EAST_ASIAN.match(font.name)}
)

# The roles whose colours, in this order, tell chains or groups apart.
GROUP_ROLES = ("posterior", "estimate", "likelihood", "prior", "predictive", "neutral")
_OWN_SETTINGS: Any = {
    "axes.axisbelow": True,
    "axes.edgecolor": "#666666",
    "axes.facecolor": "white",
    "axes.grid": False,
    "axes.prop_cycle": cycler(color=[COLORS[role] for role in GROUP_ROLES]),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 12.5,
    "axes.titleweight": "bold",
    "figure.facecolor": "white",
    "font.family": ["DejaVu Sans", *_FALLBACK_FONTS],
    "font.size": 12,
    "image.cmap": "cividis",
    "legend.columnspacing": 1.4,
    "legend.fontsize": 11.5,
    "legend.frameon": False,
    "legend.handlelength": 1.8,
    "legend.handletextpad": 0.5,
    "lines.linewidth": 2,
    "text.color": COLORS["data"],
    # Hinting moves letters on to whole pixels, so a still and a scene would space them differently.
    "text.hinting": "no_hinting",
    "xtick.labelsize": 11,
    "ytick.labelsize": 11,
}
# Every other part of the look is matplotlib's default, whatever style the reader has chosen.
_NOT_LOOKS = ("backend", "interactive", "date.epoch", "timezone", "webagg", "savefig", "keymap")
_SETTINGS: Any = {
    name: value for name, value in mpl.rcParamsDefault.items() if not name.startswith(_NOT_LOOKS)
} | dict(mpl.RcParams(_OWN_SETTINGS))

# JupyterLab can run a slider's callback while a cell is drawing; matplotlib is not thread-safe.
_DRAWING = threading.RLock()
_FONT_LOG = logging.getLogger("matplotlib.font_manager")


def _is_not_about_weight(record: logging.LogRecord) -> bool:
    """Many fallback fonts have no bold, and matplotlib would say so for every title."""
    return "font weight" not in str(record.msg)


@contextmanager
def course_style() -> Iterator[None]:
    """Draw in the course's style, leaving the reader's own matplotlib settings as they were."""
    with _DRAWING:
        # Read as a plain dict, because this is done for every frame.
        theirs: Any = dict(dict.items(mpl.rcParams))
        differing = [name for name, value in _SETTINGS.items() if theirs[name] != value]
        mpl.rcParams.update({name: _SETTINGS[name] for name in differing})
        _FONT_LOG.addFilter(_is_not_about_weight)
        try:
            yield
        finally:
            _FONT_LOG.removeFilter(_is_not_about_weight)
            mpl.rcParams.update({name: theirs[name] for name in differing})


def color(role: str) -> str:
    """Return a role's colour."""
    if role not in COLORS:
        raise ValueError(f"role must be one of {', '.join(COLORS)}, not {role!r}")
    return COLORS[role]


@functools.cache
def faintest(role: str) -> float:
    """Return the lowest opacity at which a role's colour still has a contrast of 3:1 on white."""
    opacities = np.linspace(0, 1, 101)
    shades = 1 - np.outer(opacities, 1 - np.array(to_rgb(color(role))))
    # The Web Content Accessibility Guidelines define contrast by this luminance.
    linear = np.where(shades <= 0.04045, shades / 12.92, ((shades + 0.055) / 1.055) ** 2.4)
    contrast = 1.05 / (linear @ [0.2126, 0.7152, 0.0722] + 0.05)
    return float(opacities[contrast >= 3.02][0])  # the 0.02 allows for rounding to 8 bits
