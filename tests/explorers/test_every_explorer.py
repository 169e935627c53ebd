"""What must hold for each explorer that a chapter shows."""

import itertools
import re

import pytest

from blr_helpers import explorers
from tests.chapters import EXPLORERS


@pytest.fixture(scope="module", params=EXPLORERS)
def explorer(request):
    return getattr(explorers, request.param)()


def extremes(explorer, name):
    control = explorer.controls[name]
    if isinstance(control, explorers.Slider):
        lowest = [control.low, control.low + 1] if control.step == 1 else [control.low]
        return [*lowest, control.high]
    if isinstance(control, explorers.Choice):
        return list(control.options)
    if isinstance(control, explorers.NewData):
        return [control.start, control.start + 1]
    panel = explorer.panels[control.panel]
    corners = tuple(itertools.product(panel.xlim, panel.ylim))
    if isinstance(control, explorers.Handle):
        return [corners[0], corners[-1]]
    return [(), corners[:1], corners[:1] * 3, corners]


def scene(explorer, **changes):
    return explorer._stage.scene(explorer.values | changes)


def test_it_draws_at_every_combination_of_extremes_on_steady_axes(explorer):
    scene(explorer)
    before = [explorer._stage.surface(panel) for panel in range(len(explorer.panels))]
    for corner in itertools.product(*(extremes(explorer, name) for name in explorer.controls)):
        values = dict(zip(explorer.controls, corner, strict=True))
        drawn, caption = scene(explorer, **values)
        assert not re.search(r"\b(nan|inf)\b", caption), values
        assert len(caption) <= 200, "a longer caption needs more than its two lines"
        assert drawn.marks != "[]", "the scenery changed, so the whole figure was recorded"
        for panel, surface in enumerate(before):
            assert explorer._stage.surface(panel) == surface, values


def test_each_control_changes_the_picture(explorer):
    # Some controls have nothing to act on until the main slider has moved.
    main = next(iter(explorer.controls))
    for name in explorer.controls:
        assert any(
            len({scene(explorer, **base | {name: v})[0] for v in extremes(explorer, name)}) > 1
            for base in ({}, {main: extremes(explorer, main)[-1]})
        ), name


def test_a_frame_depends_on_the_controls_alone(explorer):
    first = scene(explorer)
    for name in explorer.controls:
        scene(explorer, **{name: extremes(explorer, name)[-1]})
    assert scene(explorer) == first


def test_it_leads_with_a_slider_and_is_labelled(explorer):
    assert isinstance(next(iter(explorer.controls.values())), explorers.Slider)
    assert len(explorer.alt) > 40
    assert all(panel.xlabel for panel in explorer.panels)
