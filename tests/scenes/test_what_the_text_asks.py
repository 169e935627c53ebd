"""Whatever a chapter asks the reader to set can be set on a page with no kernel."""

import re

import pytest

from blr_helpers import explorers
from blr_helpers.course.exporting.scenes import filming
from blr_helpers.course.exporting.scenes.planning import plan
from blr_helpers.course.exporting.scenes.positions import axes_of
from tests.chapters import EXPLORERS, NOTEBOOKS, cells
from tests.scenes.asked import ASKED, OTHER_NUMBERS

each_explorer = pytest.mark.parametrize("name", EXPLORERS)
NUMBER = re.compile(r"-?\d+(?:\.\d+)?")


@pytest.fixture(scope="module")
def texts():
    """Each explorer's prompt and its "What to notice", without markup, subscripts or links."""
    found = {}
    for path in NOTEBOOKS:
        sources = [cell.source for cell in cells(path)]
        for k, source in enumerate(sources):
            if call := re.fullmatch(r"explorers\.([a-z_]+)\(\)", source.strip()):
                prompt = sources[k - 1][sources[k - 1].index("**Predict") :]
                notice = sources[k + 1][: sources[k + 1].index("</details>")]
                plain = re.sub(r"\]\(.*?\)|[_^]\\?\w+|[$*\\]", "", f"{prompt} {notice}")
                found[call[1]] = " ".join(plain.replace("−", "-").split())
    return found


def position(axis, value):
    """Find a value as the reader would, by what the control says."""
    if axis.kind not in ("slider", "steps"):
        return axis.values.index(value)
    return [float(readout.replace("−", "-")) for readout in axis.readouts].index(value)


@each_explorer
def test_each_setting_that_is_asked_for_is_recorded(name):
    axes = axes_of(getattr(explorers, name)())
    recorded = set(plan(axes, filming.most_scenes(axes)).states)
    for words, settings in ASKED[name].items():
        assert set(settings) <= {axis.name for axis in axes}
        state = [position(a, settings[a.name]) if a.name in settings else 0 for a in axes]
        assert tuple(state) in recorded, words


@each_explorer
def test_the_settings_are_those_in_the_text(name, texts):
    for words, settings in ASKED[name].items():
        assert words in texts[name]
        values = {float(number) for number in NUMBER.findall(str(list(settings.values())))}
        assert {float(number) for number in NUMBER.findall(words)} <= values, words


@each_explorer
def test_no_number_in_the_text_is_unaccounted_for(name, texts):
    rest = texts[name]
    for words in sorted(ASKED[name], key=len, reverse=True):
        rest = re.sub(re.escape(words) + r"(?!\.?\d)", " ", rest)
    found = set(NUMBER.findall(rest))
    listed = set(OTHER_NUMBERS.get(name, "").split())
    assert found == listed, "list each number in tests/scenes/asked.py"
