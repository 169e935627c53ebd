"""Which settings are recorded, for controls that nobody has tuned."""

import itertools

import numpy as np
import pytest

from blr_helpers import explorers
from blr_helpers.course.exporting.scenes import filming
from blr_helpers.course.exporting.scenes.planning import plan
from blr_helpers.course.exporting.scenes.positions import axes_of
from blr_helpers.explorers import Choice, Explorer, Handle, LogSlider, NewData, Panel, Slider, Steps
from tests.chapters import EXPLORERS


def made_of(stops=None, **controls):
    panel = Panel("", "x", "y", (0, 10), (0.1, 100), yscale="log")
    return Explorer(lambda ax, **_: None, panels=[panel], controls=controls, alt="A", stops=stops)


AWKWARD = {
    "no controls": {},
    "a slider that cannot move": {"a": Slider("a", 3, 3, 3)},
    "a billion positions": {"a": Slider("a", 0, 10**9, 17)},
    "an end that is not a step": {"a": Slider("a", 0, 1, 0.3, 0.3)},
    "NumPy's numbers": {"a": Slider("a", np.int64(1), np.int64(9), np.int64(2))},
    "ten sliders": {name: LogSlider(name, 0.1, 10, 1) for name in "abcdefghij"},
    "long menus": {name: Choice(name, list("0123456789ABCDEF")) for name in "abcd"},
    "a long count": {"a": Steps("a", 0, 100_000, 0), "seed": NewData()},
    "two points": {"a": Handle("a", 0, (1, 1)), "b": Handle("b", 0, [5, 50])},
}


def has_a_track(states, along, length):
    recorded = set(states)
    return any(
        all((*state[:along], k, *state[along + 1 :]) in recorded for k in range(length))
        for state in states
    )


@pytest.mark.parametrize("budget", [20, 1500])
@pytest.mark.parametrize("kind", AWKWARD)
def test_every_control_can_move_and_the_budget_is_roughly_kept(kind, budget):
    axes = axes_of(made_of(**AWKWARD[kind]))
    states, lengths = plan(axes, budget)
    assert (0,) * len(axes) in states
    assert len(set(states)) == len(states) <= 1.25 * budget + sum(axis.least for axis in axes)
    for along, axis in enumerate(axes):
        assert lengths[along] >= min(axis.least, len(axis.values))
        assert has_a_track(states, along, lengths[along])
        assert 0 <= np.min(axis.places) <= np.max(axis.places) <= 1


def test_stops_are_recorded_in_every_combination_whatever_the_budget():
    stops = {"a": [0.137, 7.77], "b": [13, 61], "c": [3.21]}
    sliders = {"a": LogSlider("a", 0.1, 10, 1), "b": Slider("b", 0, 99, 5)}
    axes = axes_of(made_of(stops, **sliders, c=Slider("c", 0, 9, 1, 0.01)))
    states = plan(axes, 20).states
    recorded = {tuple(a.values[k] for a, k in zip(axes, s, strict=True)) for s in states}
    assert set(itertools.product(*stops.values())) <= recorded


@pytest.mark.parametrize(
    ("stops", "words"), [({"b": [1]}, "no control is named 'b'"), ({"a": [11]}, "0 to 10, not 11")]
)
def test_a_stop_that_cannot_be_reached_is_refused(stops, words):
    with pytest.raises(ValueError, match=words):
        made_of(stops, a=Slider("a", 0, 10, 5))


@pytest.mark.parametrize("name", EXPLORERS)
def test_from_the_opening_picture_no_slider_jumps_and_no_step_is_missing(name):
    explorer = getattr(explorers, name)()
    axes = axes_of(explorer)
    states = plan(axes, filming.most_scenes(axes)).states
    for along, axis in enumerate(axes):
        control = explorer.controls[axis.name]
        track = [state[along] for state in states if sum(state) == state[along]]
        if isinstance(control, Steps):
            assert len(track) == control.high - control.low + 1
        elif isinstance(control, Slider):
            own_step = control.step / (control.high - control.low)
            widest = np.diff(sorted(axis.places[k][0] for k in track)).max()
            assert widest <= max(0.1, own_step + 1e-4), axis.name


@pytest.mark.parametrize(
    ("slider", "value", "readout"),
    [
        (Slider("n", 0, 100, 1), 40, "40"),
        (Slider("ρ", -1, 1, 0, 0.01), -0.8, "−0.80"),
        (Slider("η", 0, 1, 0, 0.002), 0.03, "0.030"),
        (LogSlider("α", 1e-6, 1e4, 1), 2, "2.0"),
        (LogSlider("α", 1e-6, 1e4, 1), 1e-6, "0.0000010"),
        (LogSlider("α", 1e-6, 1e4, 1), 9.96, "10"),
        (LogSlider("α", 1e-6, 1e4, 1), 1585, "1600"),
    ],
)
def test_readouts(slider, value, readout):
    assert slider.readout(value) == readout
