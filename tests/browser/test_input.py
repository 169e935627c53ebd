"""Placing and dragging points with a mouse, a finger and the keys, and hearing the result."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.driver import Lab

expect.set_options(timeout=30_000)

# The caption tells where the kernel thinks the points are. Both panels run from 0 to 100.
POINTS = """
from blr_helpers import explorers

def draw(drag_ax, click_ax, k, held, placed):
    drag_ax.plot(*held, "o")
    points = " ".join(f"{x:.0f},{y:.0f}" for x, y in placed)
    return f"k {k}; held {held[0]:.0f},{held[1]:.0f}; placed {points}."

explorers.Explorer(
    draw,
    panels=[explorers.Panel(title, "x", "y", (0, 100), (0, 100)) for title in ("Drag", "Click")],
    controls={
        "k": explorers.Slider("k", 0, 10, 0),
        "held": explorers.Handle("Drag the dot.", 0, (20, 20)),
        "placed": explorers.Clicks(1),
    },
    alt="Two panels.",
    height=2.5,
)
"""


class Points:
    def __init__(self, lab):
        lab.run_new(POINTS)
        self.page = lab.page
        self.explorer = lab.explorer("Explorer")
        self.caption = self.explorer.locator(".blr-caption")

    def panel(self, title):
        return self.explorer.get_by_role("application", name=title)

    def pixel(self, title, x, y):
        box = self.panel(title).bounding_box()
        return box["x"] + x / 100 * box["width"], box["y"] + (1 - y / 100) * box["height"]

    def expect(self, name, x, y):
        """A finger or a mouse lands on a whole pixel, which can round either way."""
        near = ["|".join(str(value + slip) for slip in (-1, 0, 1)) for value in (x, y)]
        expect(self.caption).to_contain_text(re.compile(rf"{name} ({near[0]}),({near[1]})[;.]"))


def test_with_a_mouse(lab):
    points, mouse = Points(lab), lab.page.mouse
    mouse.move(*points.pixel("Drag", 20, 20))
    mouse.down()
    mouse.move(*points.pixel("Drag", 70, 40), steps=30)
    points.expect("held", 70, 40)
    # Dragged over the edge, it stops there, and the release still ends the drag.
    mouse.move(*points.pixel("Drag", 50, -30), steps=10)
    mouse.up()
    mouse.move(*points.pixel("Drag", 90, 90), steps=10)
    mouse.click(*points.pixel("Click", 30, 80))
    points.expect("placed", 30, 80)
    points.expect("held", 50, 0)
    points.explorer.get_by_role("button", name="Undo point").click()
    expect(points.caption).to_contain_text("placed .")
    points.explorer.get_by_role("button", name="Reset").click()
    points.expect("held", 20, 20)


def test_with_the_keys_alone(lab):
    points, keys = Points(lab), lab.page.keyboard
    points.explorer.get_by_role("button", name="Reset").focus()
    for key in ["Tab", *["ArrowRight"] * 4, "Shift+ArrowUp", "ArrowDown"]:
        keys.press(key)
    expect(points.caption).to_contain_text("held 30,30;")
    for key in ["Tab", *["ArrowLeft"] * 4, "Enter", *["ArrowUp"] * 4, "Space"]:
        keys.press(key)
    expect(points.caption).to_contain_text("placed 40,50 40,60.")
    expect(points.panel("Click").locator("[aria-live]")).to_have_text("x 40, y 60")
    # After a Reset, the keys start from where the point now is.
    points.explorer.get_by_role("button", name="Reset").press("Enter")
    points.expect("held", 20, 20)
    for key in ["Tab", *["ArrowUp"] * 4]:
        keys.press(key)
    expect(points.caption).to_contain_text("held 20,30;")


@pytest.fixture
def phone(browser, server):
    lab = Lab(browser, *server, width=375, height=1000, has_touch=True, device_scale_factor=3)
    yield lab
    lab.close()


def swipe(page, start, end):
    touch = page.context.new_cdp_session(page)
    for step in range(11):
        x, y = (a + (b - a) * step / 10 for a, b in zip(start, end, strict=True))
        event = {"type": "touchMove" if step else "touchStart", "touchPoints": [{"x": x, "y": y}]}
        touch.send("Input.dispatchTouchEvent", event)
    page.wait_for_timeout(300)  # a finger that leaves at speed is a fling, and the next tap ends it
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def test_on_a_phone_the_panels_stack_stay_sharp_and_take_a_finger(phone):
    points = Points(phone)
    if phone.page.locator("#filebrowser").is_visible():
        phone.command("application:toggle-left-area")
    canvas = points.explorer.locator("canvas")
    phone.page.wait_for_function(
        "c => c.height > c.width && c.width > 600", arg=canvas.element_handle()
    )
    assert canvas.evaluate("c => c.width / c.clientWidth") == pytest.approx(3, abs=0.02)
    assert points.explorer.evaluate("e => e.scrollWidth <= e.clientWidth")
    points.panel("Click").scroll_into_view_if_needed()
    swipe(phone.page, points.pixel("Drag", 20, 20), points.pixel("Drag", 60, 80))
    points.expect("held", 60, 80)
    phone.page.touchscreen.tap(*points.pixel("Click", 50, 50))
    points.expect("placed", 50, 50)
    handle = points.explorer.get_by_role("slider")
    handle.scroll_into_view_if_needed()
    box = handle.bounding_box()
    swipe(phone.page, (box["x"] + 10, box["y"] + 10), (370, box["y"] + 10))
    expect(points.caption).to_contain_text("k 10;")


def test_sliders_speak_their_values_and_axe_finds_nothing_serious(lab):
    calls = ["posterior()", "metropolis_steps()", "place_points()", "drag_outlier()", "Workbench()"]
    lab.page.set_viewport_size({"width": 1400, "height": 4200})
    lab.run_new("from blr_helpers import explorers", *(f"explorers.{call}" for call in calls))
    explorer = lab.explorer("posterior")
    beta = explorer.get_by_role("slider", name="assumed noise precision β")
    expect(beta).to_have_attribute("aria-valuetext", "25")
    for _ in range(30):
        beta.press("ArrowRight")
    expect(beta).to_have_attribute("aria-valuetext", "50")
    expect(explorer.locator("[aria-live=polite]")).to_contain_text("slope")

    expect(lab.page.locator(".jp-OutputArea canvas[aria-label]")).to_have_count(len(calls))
    for theme in ("JupyterLab Light", "JupyterLab Dark"):
        lab.command("apputils:change-theme", theme=theme)
        lab.page.wait_for_selector(f"body[data-jp-theme-name='{theme}']", state="attached")
        lab.page.wait_for_selector("#jupyterlab-splash", state="detached")
        report = Axe().run(lab.page, context=".blr-explorer, .blr-workbench").response
        assert "aria-input-field-name" in [rule["id"] for rule in report["passes"]]
        found = report["violations"]
        serious = [fault for fault in found if fault["impact"] in ("serious", "critical")]
        assert [(fault["id"], fault["nodes"][0]["html"]) for fault in serious] == [], theme
