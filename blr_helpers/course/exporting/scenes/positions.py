"""The positions at which one control is recorded, the most useful first."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from matplotlib.ticker import MaxNLocator

from ....explorers.machinery.controls import Choice, Handle, LogSlider, NewData, Slider, Steps
from ....explorers.machinery.explorer import Explorer
from ....explorers.machinery.panels import Panel

_MOST_FOR_MAIN_SLIDER = 101
_MOST_FOR_SLIDER = 41
_MOST_STEPS = 500
_MOST_ACROSS_A_PANEL = 21
_SEEDS = 3
_COARSE_LOG_STEP = 0.05  # a slider with steps this long keeps them, round numbers or not


@dataclass(frozen=True)
class Axis:
    """One control's positions. However few are taken from the front, they are well spread.

    The first is the one on show. The first `named` add the control's start and its stops, and the
    first `least` add its ends. Each position has a value, a place from 0 to 1 (two of them for a
    dragged point), and a readout.
    """

    name: str
    label: str
    kind: Literal["slider", "steps", "menu", "seed", "point"]
    values: list[Any]
    places: list[list[float]]
    readouts: list[Any]
    named: int
    least: int


def _unique(values: Sequence[Any]) -> list[Any]:
    return list(dict.fromkeys(values))


def _fraction(values: Any, low: float, high: float, is_log: bool) -> Any:
    if is_log:
        return _fraction(np.log(values), np.log(low), np.log(high), is_log=False)
    return (np.asarray(values) - low) / ((high - low) or 1)


def _roundness(value: float) -> float:
    """Say how much a reader would rather meet this number than its neighbours."""
    digits = f"{abs(value):e}".partition("e")[0].replace(".", "").rstrip("0")
    if digits in ("", "1"):
        return 1.6
    if len(digits) == 1:
        return 1.4 if digits in "25" else 1.25
    return 1.1 if digits[1:] == "5" else 1


def _spread(values: list[Any], places: Any, given: int, most: int) -> list[Any]:
    """Follow the first `given` values with others, each a round one in a wide gap."""
    chosen = values[:given]
    gaps = np.abs(places[:, None] - places[:given]).min(axis=1)
    roundness = np.array([_roundness(value) for value in values])
    while len(chosen) < most and gaps.max() > 1e-9:
        best = int(np.argmax(gaps * roundness))
        chosen.append(values[best])
        gaps = np.minimum(gaps, np.abs(places - places[best]))
    return chosen


def _two_digit_numbers(low: float, high: float) -> list[float]:
    powers = range(int(np.log10(low)) - 2, int(np.log10(high)) + 1)
    numbers = [float(f"{digits}e{power}") for power in powers for digits in range(10, 100)]
    return [number for number in numbers if low <= number <= high]


def _candidates(slider: Slider) -> list[Any]:
    if isinstance(slider, LogSlider):
        if slider.step < _COARSE_LOG_STEP:
            return _two_digit_numbers(slider.low, slider.high)
        steps = round(np.log10(slider.high / slider.low) / slider.step)
        return np.geomspace(slider.low, slider.high, steps + 1).tolist()
    steps = int((slider.high - slider.low) / slider.step + 1e-9)
    stride = 10 ** max(0, len(str(steps)) - 4)  # there may be millions
    return [round(slider.low + k * slider.step, 12) for k in range(0, steps + 1, stride)]


def _slider_axis(name: str, slider: Slider, named: list[Any], is_main: bool) -> Axis:
    is_log = isinstance(slider, LogSlider)
    least = _unique([*named, slider.low, slider.high])
    values = [*least, *_candidates(slider)]
    if isinstance(slider.step, int) and slider.low >= 0 and not is_log:
        # When counting points or steps, the first few make the most difference.
        spacing = (np.array(values) + 1) ** 0.25
    else:
        spacing = _fraction(values, slider.low, slider.high, is_log)
    most = _MOST_FOR_MAIN_SLIDER if is_main else _MOST_FOR_SLIDER
    if isinstance(slider, Steps):
        most = _MOST_STEPS
    values = _spread(values, spacing, len(least), most)
    if is_log or not isinstance(slider.step, int):
        values = [float(value) for value in values]  # as the notebook's slider gives them
    places = _fraction(values, slider.low, slider.high, is_log)
    return Axis(
        name,
        slider.label,
        "steps" if isinstance(slider, Steps) else "slider",
        values,
        places[:, None].round(5).tolist(),
        [slider.readout(value) for value in values],
        len(named),
        len(least),
    )


def _grid_lines(named: list[float], limits: tuple[float, float], is_log: bool) -> list[float]:
    low, high = sorted(limits)
    locator = MaxNLocator(_MOST_ACROSS_A_PANEL - 1, steps=[1, 2, 2.5, 5, 10])
    ticks: Any = locator.tick_values(low, high)
    candidates = _two_digit_numbers(low, high) if is_log else ticks.round(12).tolist()
    given = _unique(named)
    values = [*given, *(value for value in candidates if low <= value <= high)]
    return _spread(values, _fraction(values, low, high, is_log), len(given), _MOST_ACROSS_A_PANEL)


def _point_axis(name: str, panel: Panel, named: list[Any]) -> Axis:
    xs = _grid_lines([x for x, _ in named], panel.xlim, panel.xscale == "log")
    ys = _grid_lines([y for _, y in named], panel.ylim, panel.yscale == "log")
    # In this order, any square number of points is a whole grid.
    corners = sorted(itertools.product(range(len(xs)), range(len(ys))), key=max)
    values = _unique([*named, *((xs[column], ys[row]) for column, row in corners)])
    across = _fraction([x for x, _ in values], *panel.xlim, panel.xscale == "log")
    up = _fraction([y for _, y in values], *panel.ylim, panel.yscale == "log")
    places = np.column_stack([across, 1 - up]).round(5).tolist()
    readouts = [[f"{x:z.3g}", f"{y:z.3g}"] for x, y in values]
    least = (len(named) + 2) ** 2
    return Axis(name, "the point", "point", values, places, readouts, len(named), least)


def _list_axis(name: str, control: Choice | NewData, named: list[Any]) -> Axis:
    if isinstance(control, Choice):
        in_order: list[Any] = list(control.options)
    else:
        in_order = sorted({*named, *range(control.start, control.start + _SEEDS)})
    values = _unique([*named, *in_order])
    places = [[in_order.index(value) / len(values)] for value in values]
    readouts = [str(value) for value in values]
    kind: Any = "menu" if isinstance(control, Choice) else "seed"
    return Axis(name, control.label, kind, values, places, readouts, len(values), len(values))


def axes_of(explorer: Explorer) -> list[Axis]:
    """Return an axis for each control but Clicks, which has too many values to record."""
    axes: list[Axis] = []
    sliders = [name for name, control in explorer.controls.items() if isinstance(control, Slider)]
    for name, control in explorer.controls.items():
        named: list[Any] = [explorer.values[name], control.start, *explorer.stops.get(name, ())]
        if isinstance(control, Slider):
            axes.append(_slider_axis(name, control, _unique(named), is_main=name == sliders[0]))
        elif isinstance(control, Handle):
            points = _unique([tuple(point) for point in named])
            axes.append(_point_axis(name, explorer.panels[control.panel], points))
        elif isinstance(control, Choice | NewData):
            axes.append(_list_axis(name, control, _unique(named)))
    return axes
