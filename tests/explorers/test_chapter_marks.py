"""Every line, dot and edge that a chapter's explorer draws stands out, under a steady legend."""

import numpy as np
import pytest
from matplotlib.colors import to_rgba, to_rgba_array

from blr_helpers import explorers, plots
from tests.chapters import EXPLORERS
from tests.explorers.drawn import drawn, explorer


def contrast(rgba):
    """Return WCAG 2's contrast ratio for a colour laid on white."""
    seen = 1 - rgba[3] * (1 - np.array(rgba[:3]))
    linear = np.where(seen <= 0.04045, seen / 12.92, ((seen + 0.055) / 1.055) ** 2.4)
    return 1.05 / (linear @ [0.2126, 0.7152, 0.0722] + 0.05)


def best_contrast(mark):
    """Return the contrast of a line, or the better of a shape's fill and edge."""
    if mark in mark.axes.lines:
        return contrast(to_rgba(mark.get_color(), mark.get_alpha()))
    colors = list(to_rgba_array(mark.get_facecolor()))
    if np.max(mark.get_linewidth()) > 0:
        colors += list(to_rgba_array(mark.get_edgecolor()))
    return max(map(contrast, colors))


def test_the_ratio_has_its_published_values():
    assert contrast(to_rgba("black")) == pytest.approx(21)
    assert contrast(to_rgba("#767676")) == pytest.approx(4.54, abs=0.005)
    assert contrast(to_rgba(plots.COLORS["data"], 0)) == pytest.approx(1)


@pytest.mark.parametrize("name", EXPLORERS)
def test_marks_reach_three_to_one(name):
    for title, panel in drawn(name).items():
        for mark in [*panel.ax.lines, *panel.ax.patches, *panel.ax.collections]:
            assert best_contrast(mark) >= 3, (title, mark.get_label())


@pytest.mark.parametrize("name", EXPLORERS)
def test_no_slider_changes_the_legend_or_the_limits(name):
    def scenery(**changes):
        axes = [panel.ax for panel in drawn(name, **changes).values()]
        labels = [label for ax in axes for label in ax.get_legend_handles_labels()[1]]
        return list(dict.fromkeys(labels)), [ax.axis() for ax in axes]

    opening = scenery()
    sliders = {
        key: control
        for key, control in explorer(name).controls.items()
        if isinstance(control, explorers.Slider)
    }
    assert scenery(**{key: slider.low for key, slider in sliders.items()}) == opening
    assert scenery(**{key: slider.high for key, slider in sliders.items()}) == opening


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("posterior", {"n": 100, "beta": 1000}, "± 0.003, slope"),
        ("learning_noise", {"n": 0, "guess": 0.1}, "of 3. Of the draws of β"),
        ("climb_evidence", {"beta": 1e4}, "Long bars are cut off"),
        ("prior_width", {"n": 0}, "1.0 to 1 for either model"),
        ("prior_share", {"explained": 0.01, "n": 60}, "below its axes"),
    ],
)
def test_a_caption_stays_true_at_the_end_of_a_slider(name, changes, words):
    def caption(values):
        return explorer(name)._stage.scene(explorer(name).values | values)[1]

    assert words in caption(changes)
    assert words not in caption({})
