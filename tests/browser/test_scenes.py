"""Explorers with no kernel, from file://, under a real mouse, finger and keyboard."""

import numpy as np
import pytest
from playwright.sync_api import expect

from blr_helpers import explorers
from blr_helpers.course.exporting.scenes import filming
from blr_helpers.course.exporting.scenes.assets import write_assets
from blr_helpers.course.exporting.scenes.recording import figure_html
from blr_helpers.explorers import Choice, Explorer, Handle, LogSlider, NewData, Panel, Steps
from tests.browser import scenes
from tests.browser.scenes import NARROW, WIDE, drag, loaded, state
from tests.browser.test_painter import MOST_STRAY_PIXELS, ORDINARY, made_of

PANEL = Panel("Field", "x", "y", (0, 10), (0, 10))


@pytest.fixture(scope="module")
def publish(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scenes")

    def publish(explorer, before=""):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(filming, "_MOST_SCENES_WITH_LONG_TRACKS", 240)
            html = figure_html(explorer, folder / "store")
        write_assets(folder / "store", [html], folder)
        return scenes.write_page(folder / f"{len([*folder.iterdir()])}.html", folder, before + html)

    return publish


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport=WIDE, device_scale_factor=2, has_touch=True)
    errors = []
    page.on("pageerror", errors.append)
    yield page
    page.close()
    assert errors == []


def draw_walk(ax, step, size, colour, seed):
    if (step, colour) == (12, "blue"):
        raise ValueError("too far")
    ax.plot([seed, step * 0.8], [0, size], color=colour)
    return f"{step} {size:g} {colour} {seed}"


@pytest.fixture(scope="module")
def walk(publish):
    controls = {
        "step": Steps("steps", 0, 12, 2, interval=100),
        "size": LogSlider("size", 0.1, 10, 1),
        "colour": Choice("colour", ["red", "blue"]),
        "seed": NewData(),
    }
    explorer = Explorer(draw_walk, panels=[PANEL], controls=controls, alt="A walk")
    return explorer, publish(explorer)


@pytest.fixture
def figure(page, walk):
    page.clock.install()
    page.goto(walk[1])
    return loaded(page)


def press(figure, *names):
    for name in names:
        figure.get_by_role("button", name=name).click()


def test_back_step_play_and_reset(page, figure):
    page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 1000)
    press(figure, "Step", "Step", "Back")
    assert state(figure)["step"] == 3
    press(figure, "Play")
    page.clock.run_for(400)
    press(figure, "Pause")
    page.clock.run_for(400)
    assert state(figure)["step"] == 7
    press(figure, "Play")
    page.clock.run_for(2000)
    assert state(figure)["step"] == 12
    press(figure, "Play")  # from the beginning
    page.clock.run_for(100)
    assert state(figure)["step"] == 1
    press(figure, "Reset")
    page.clock.run_for(400)
    assert state(figure) == {"step": 2, "size": 1, "colour": "red", "seed": 0}


def test_play_stops_when_its_slide_is_hidden(page, figure):
    page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 1000)
    press(figure, "Play")
    figure.evaluate("figure => figure.style.display = 'none'")
    page.clock.run_for(2000)
    assert state(figure)["step"] == 2


def test_keys_visit_each_position_and_the_value_is_spoken(figure):
    slider = figure.get_by_role("slider", name="size")
    slider.press("Home")
    sizes = [state(figure)["size"]]
    while sizes[-1] < 10 and len(sizes) < 50:
        slider.press("ArrowRight")
        sizes.append(state(figure)["size"])
        assert float(slider.get_attribute("aria-valuetext")) == sizes[-1]
    assert sizes == sorted(set(sizes))
    assert len(sizes) > 20
    assert {0.1, 0.2, 0.5, 1, 2, 5, 10} <= set(sizes)
    expect(figure.get_by_role("img", name="A walk")).to_have_count(1)


def test_a_control_that_has_to_move_says_so(page, figure):
    figure.get_by_role("slider", name="size").press("ArrowRight")
    before = state(figure)["size"]
    press(figure, "Step")
    assert state(figure)["size"] == 1 != before
    expect(figure.get_by_role("status")).to_contain_text("Moved size to 1.0")
    press(figure, "Reset")
    expect(figure.get_by_role("status")).to_be_empty()


def test_menu_and_new_data_and_a_frame_that_fails(page, figure, walk):
    figure.get_by_role("combobox", name="colour").select_option(label="blue")
    press(figure, "New data", "New data")
    assert state(figure) == {"step": 2, "size": 1, "colour": "blue", "seed": 2}
    assert scenes.strays_on_a_wide_page(figure, walk[0]) <= MOST_STRAY_PIXELS
    press(figure, "New data")
    expect(figure.get_by_role("status")).to_contain_text("last of the 3")
    figure.get_by_role("slider", name="steps").press("End")
    expect(figure).to_contain_text("This could not be drawn. ValueError: too far")


def test_only_the_readers_changes_fire_an_event(page, figure):
    wanted = {"step": 0, "size": 10, "colour": "blue", "seed": 1}
    figure.evaluate("(figure, state) => figure.setState(state)", wanted)
    assert state(figure) == wanted
    expect(figure).to_contain_text("0 10 blue 1")
    assert page.evaluate("changes") == 0
    press(figure, "Step")
    assert page.evaluate("changes") == 1


def test_scenes_load_near_the_screen_and_a_still_stands_in(page, publish):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(publish(made_of(ORDINARY["text"]), before='<p style="height: 5000px">'))
    figure = page.locator("figure")
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    assert not [url for url in requests if "/scenes/" in url]
    assert state(figure) == {"k": 1}
    before = figure.bounding_box()["height"]
    assert figure.locator("img").evaluate("still => still.naturalWidth") == 1800
    figure.scroll_into_view_if_needed()
    assert loaded(page).bounding_box()["height"] == pytest.approx(before, abs=1)


def test_missing_scenes_are_reported_in_place(page, walk, tmp_path):
    html = figure_html(made_of(ORDINARY["text"]), tmp_path / "store")
    write_assets(tmp_path / "store", [], tmp_path)
    page.goto(scenes.write_page(tmp_path / "index.html", tmp_path, html))
    expect(page.get_by_role("status")).to_contain_text("could not be loaded")
    expect(page.locator("img")).to_be_visible()


def test_a_point_follows_mouse_keys_and_finger(page, publish):
    def draw(ax, point):
        ax.plot(*point, "o")

    controls = {"point": Handle("Drag it.", 0, (2, 2))}
    page.goto(publish(Explorer(draw, panels=[PANEL], controls=controls, alt="A point")))
    figure = loaded(page)
    surface = figure.get_by_role("application", name="Field. The arrow keys move the point.")
    drag(page, surface, (0.2, 0.8), (0.4, 0.4), (0.51, 0.49))
    assert state(figure)["point"] == [5, 5]
    surface.press("ArrowUp")
    x, y = state(figure)["point"]
    assert x == 5 < y <= 6
    expect(surface).to_contain_text(f"x 5, y {y}")
    drag(page, surface, (0.5, 0.5), (1.01, 1.1))
    assert state(figure)["point"] == [10, 0]

    scenes.resize(page, NARROW)
    box = surface.bounding_box()
    touch = page.context.new_cdp_session(page)
    for kind, place in [("touchStart", 0.9), ("touchMove", 0.7), ("touchMove", 0.5)]:
        finger = {"x": box["x"] + place * box["width"], "y": box["y"] + place * box["height"]}
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [finger]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert state(figure)["point"] == [5, 5]


@pytest.fixture(scope="module")
def place_points(publish):
    explorer = explorers.place_points()
    return explorer, publish(explorer)


def test_points_are_placed_by_click_tap_and_key(page, place_points):
    explorer, address = place_points
    page.goto(address)
    figure = loaded(page)
    surface = figure.get_by_role("application")
    drag(page, surface, (0.1, 0.75))
    surface.tap()
    surface.press("Shift+ArrowRight")
    surface.press("Enter")
    expected = [(0.8, 0.5), (-0.8, -0.75), (0, 0), (0.25, 0)]
    assert np.array(state(figure)["placed"]) == pytest.approx(np.array(expected), abs=0.02)
    assert scenes.strays_on_a_wide_page(figure, explorer) <= MOST_STRAY_PIXELS
    press(figure, *5 * ["Undo point"])
    assert state(figure)["placed"] == []
    assert scenes.strays_on_a_wide_page(figure, explorer) <= MOST_STRAY_PIXELS
    press(figure, "Reset")
    assert state(figure)["placed"] == [[0.8, 0.5]]


def test_the_browsers_algebra_gives_pythons_captions(page, place_points):
    explorer, address = place_points
    page.goto(address)
    figure = loaded(page)
    rng = np.random.default_rng()
    for count in [0, 1, 2, 3, 10, 200] * 5:
        # Half of the time, all the points have one x.
        x = rng.uniform(-1, 1, count) * rng.choice([0, 1]) + rng.uniform(-0.1, 0.1)
        wanted = {
            "alpha": 10 ** rng.uniform(-2, 3),
            "beta": 10 ** rng.uniform(-1, 3),
            "placed": np.column_stack([x, rng.uniform(-1.5, 1.5, count)]).tolist(),
        }
        figure.evaluate("(figure, state) => figure.setState(state)", wanted)
        _, caption = explorer._stage.scene(state(figure))
        assert figure.locator(".blr-caption").text_content() == caption, state(figure)


@pytest.mark.parametrize("kind", ["image", "scatter", "clipped", "title", "legend comes and goes"])
def test_ordinary_matplotlib_is_right_on_a_page_and_a_phone(page, publish, kind):
    explorer = made_of(ORDINARY[kind])
    page.goto(publish(explorer))
    figure = loaded(page)
    figure.get_by_role("slider").press("Home")
    scenes.resize(page, WIDE)
    assert scenes.strays_on_a_wide_page(figure, explorer) <= MOST_STRAY_PIXELS
    assert scenes.strays_on_a_phone(figure, explorer) <= MOST_STRAY_PIXELS


def test_the_comparison_notices_the_next_position(page, figure, walk):
    shown = scenes.canvas(figure)
    assert scenes.stray_pixels(shown, walk[0].frame(step=3)[0]) > MOST_STRAY_PIXELS


def test_in_firefox(firefox_tab, walk, place_points):
    tab = firefox_tab
    values = "document.querySelector('figure').getState()"
    tab.goto(walk[1])
    tab.wait_for("document.querySelector('fieldset:enabled')")
    tab.drag("[data-control=step]", (0.2, 0.5), (0.4, 0.5), (0.5, 0.5))
    tab.press("ArrowRight")
    assert tab.evaluate(values)["step"] == 7
    tab.goto(place_points[1])
    tab.wait_for("document.querySelector('fieldset:enabled')")
    tab.click(".blr-surface", 0.1, 0.75)
    _, caption = place_points[0]._stage.scene(tab.evaluate(values))
    assert caption.startswith("N = 2.")
    assert tab.evaluate("document.querySelector('.blr-caption').textContent") == caption
