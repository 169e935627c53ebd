"""Put recorded explorers on a bare page, and compare what they show with matplotlib's picture."""

import base64
import io
from contextlib import contextmanager
from functools import partial
from unittest import mock

from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from PIL import Image

from blr_helpers.explorers.machinery.stage import Stage
from blr_helpers.plots.style import course_style
from tests.pictures import stray_pixels

# At twice the density, these give the canvas the pixels of a scene.
WIDE = {"width": 900, "height": 800}
NARROW = {"width": 390, "height": 800}
_HEAD = """<!doctype html><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<link rel="stylesheet" href="{assets}/explorers.css"><script src="{assets}/explorers.js"></script>
<script>changes = 0; addEventListener("blr-change", () => changes++)</script>
<body style="margin: 0; font: 16px sans-serif">"""


def write_page(path, assets, html):
    path.write_text(_HEAD.format(assets=assets.as_uri()) + html, encoding="utf-8")
    return path.as_uri()


def loaded(page):
    page.wait_for_selector("figure fieldset:enabled")
    return page.locator("figure")


def state(figure):
    return figure.evaluate("figure => figure.getState()")


def canvas(figure):
    png = figure.locator("canvas").evaluate("canvas => canvas.toDataURL()").partition(",")[2]
    return Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB")


def resize(page, size):
    page.set_viewport_size(size)
    page.wait_for_function(f"document.querySelector('canvas').width === {2 * size['width']}")
    page.evaluate("document.querySelector('figure').setState({})")


def drag(page, target, *places):
    """Press the mouse, and move it through fractions across and down an element."""
    target.scroll_into_view_if_needed()
    box = target.bounding_box()
    for number, (across, down) in enumerate(places):
        page.mouse.move(box["x"] + across * box["width"], box["y"] + down * box["height"])
        if number == 0:
            page.mouse.down()
    page.mouse.up()


def as_in_python(explorer, values):
    """JSON has lost the difference between a list and a tuple."""
    tupled = {name: tuple(v) if isinstance(v, list) else v for name, v in values.items()}
    return explorer.values | tupled


@contextmanager
def unsnapped():
    """matplotlib shifts upright lines, and every marker, on to whole pixels. We do not."""
    # The general method draws each marker as a path, where Agg's own stamps one picture of it.
    markers = property(lambda agg: partial(RendererBase.draw_markers, agg), lambda *_: None)
    with (
        mock.patch.object(GraphicsContextBase, "get_snap", lambda _: False),
        mock.patch.object(RendererAgg, "draw_markers", markers, create=True),
    ):
        yield


def strays_on_a_wide_page(figure, explorer):
    with unsnapped():
        expected, caption = explorer.frame(**as_in_python(explorer, state(figure)))
    assert figure.locator(".blr-caption").text_content() == caption
    return stray_pixels(canvas(figure), expected)


def stacked_picture(explorer, values):
    with course_style(), unsnapped():
        sheet = Stage(explorer.draw, explorer.panels, explorer.height)._new_sheet(narrow=True)
        explorer.draw(*sheet.axes, **as_in_python(explorer, values))
        return sheet.picture()


def strays_on_a_phone(figure, explorer):
    """Dashes are made solid, since they fall otherwise on a line that was cut at another place."""
    figure.page.evaluate("() => { CanvasRenderingContext2D.prototype.setLineDash = () => {} }")
    resize(figure.page, NARROW)
    with mock.patch.object(GraphicsContextBase, "set_dashes"):
        expected = stacked_picture(explorer, state(figure))
    return stray_pixels(canvas(figure), expected)
