"""Back, Step, Play and Reset, where the browser's clock and the kernel have to agree."""

import re

import pytest
from playwright.sync_api import expect

expect.set_options(timeout=30_000)

START, END = 3, 30
SEVERAL_FRAMES_MS = 1500

# Each frame outlasts several ticks, so there is always a tick on its way when a button is pressed.
SLOW_COUNTER = f"""
import time
from blr_helpers import explorers

drawn = []

def draw(ax, step):
    time.sleep(0.2)
    drawn.append(step)
    return f"At step {{step}}, after {{drawn[-4:-1]}}."

explorers.Explorer(
    draw,
    panels=[explorers.Panel("", "x", "y", (0, 1), (0, 1))],
    controls={{"step": explorers.Steps("step", 0, {END}, {START}, interval=50)}},
    alt="Empty axes.",
    height=1.5,
)
"""


@pytest.fixture
def counter(lab):
    lab.run_new(SLOW_COUNTER)
    return lab.explorer("Explorer")


def button(explorer, name):
    return explorer.get_by_role("button", name=name, exact=True)


def caption(explorer):
    return explorer.locator(".blr-caption")


def readout(explorer):
    return explorer.locator(".widget-readout").first


def play_a_while(counter):
    button(counter, "Play").click()
    expect(caption(counter)).to_contain_text(re.compile(r"At step ([7-9]|\d\d),"))


def expect_to_rest_at(counter, step):
    expect(button(counter, "Play")).to_be_visible()
    expect(caption(counter)).to_contain_text(f"At step {step},")
    counter.page.wait_for_timeout(SEVERAL_FRAMES_MS)
    assert f"At step {step}," in caption(counter).inner_text()
    assert readout(counter).inner_text() == str(step)


def test_step_and_back_move_by_one_however_fast_they_are_pressed(counter):
    button(counter, "Step").click()
    expect_to_rest_at(counter, START + 1)
    button(counter, "Step").click(click_count=3)
    expect_to_rest_at(counter, START + 4)
    button(counter, "Back").click()
    expect_to_rest_at(counter, START + 3)


def test_play_shows_every_step_stops_at_the_end_and_can_start_again(counter):
    button(counter, "Play").click()
    last_caption = f"At step {END}, after {[END - 3, END - 2, END - 1]}."
    expect(caption(counter)).to_have_text(last_caption)
    expect_to_rest_at(counter, END)
    button(counter, "Play").click()
    expect(caption(counter)).to_contain_text(re.compile(r"At step [1-9],"))


def test_reset_in_mid_play_stops_it_and_returns_to_the_start(counter):
    for _ in range(2):
        play_a_while(counter)
        button(counter, "Reset").click()
        expect_to_rest_at(counter, START)


def test_pause_and_step_each_stop_play_where_it_is(counter):
    for name in ("Pause", "Step"):
        play_a_while(counter)
        button(counter, name).click()
        expect(button(counter, "Play")).to_be_visible()
        counter.page.wait_for_timeout(SEVERAL_FRAMES_MS)
        step = int(readout(counter).inner_text())
        assert START < step < END
        expect_to_rest_at(counter, step)
        button(counter, "Reset").click()
        expect(caption(counter)).to_contain_text(f"At step {START},")


def test_the_metropolis_chain_steps_plays_and_resets(lab):
    lab.open("03_metropolis_hastings.ipynb")
    lab.run_all()
    explorer = lab.explorer("metropolis_steps")
    step = int(readout(explorer).inner_text())
    with lab.picture_changes(explorer):
        button(explorer, "Step").click()
    expect(caption(explorer)).to_contain_text(f"of {step + 1}.")
    button(explorer, "Play").click()
    later = "|".join(map(str, range(step + 4, step + 100)))
    expect(caption(explorer)).to_contain_text(re.compile(rf"of ({later})\."))
    button(explorer, "Reset").click()
    expect(caption(explorer)).to_contain_text(f"of {step}.")
    lab.page.wait_for_timeout(SEVERAL_FRAMES_MS)
    assert caption(explorer).inner_text().endswith(f"of {step}.")
