"""The controls of an explorer. Each is a plain description that can build its own widgets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import ipywidgets as widgets
import numpy as np
from ipyevents import Event
from traitlets import Any as AnyTrait
from traitlets import HasTraits

from ...plots.style import PIXEL_RATIO, SCREEN_DPI, WIDTH_INCHES
from .stage import Point

Locate = Callable[[int, float, float], Point | None]

_ROW_WIDTH = "440px"  # two controls fit side by side above a picture 900 px wide
_LABEL_WIDTH = "205px"


class Live(NamedTuple):
    """A control at work: `holder.value` is its value, and `view` is what the reader sees."""

    holder: Any
    view: widgets.Widget
    stop: Callable[[], None] = lambda: None


class _Value(HasTraits):
    value = AnyTrait()


def button(label: str, action: Callable[[], object]) -> widgets.Button:
    """Return a button as wide as its label."""
    made = widgets.Button(description=label, layout={"width": "auto", "padding": "0 14px"})
    made.on_click(lambda _: action())
    return made


def _pixel(event: dict[str, Any], offset: Sequence[float] = ()) -> Point:
    """Return the picture's pixel at a mouse event, or at another offset from its corner."""
    # ipyevents offers this as dataX and dataY, but they are zero while a frame is loading.
    scale = WIDTH_INCHES * SCREEN_DPI * PIXEL_RATIO / event["boundingRectWidth"]
    across, down = offset or (event["relativeX"], event["relativeY"])
    return scale * across, scale * down


def _labelled(label: str) -> dict[str, Any]:
    layout = {"width": _ROW_WIDTH, "max_width": "99%"}
    return {"description": label, "style": {"description_width": _LABEL_WIDTH}, "layout": layout}


@dataclass(frozen=True)
class Slider:
    """A number from `low` to `high`. It is a whole number if `step` is."""

    label: str
    low: float
    high: float
    start: float
    step: float = 1

    def __post_init__(self) -> None:
        self.check(self.start)

    def check(self, value: Any) -> None:
        """Refuse a value that the slider cannot reach."""
        if not self.low <= value <= self.high:
            raise ValueError(f"{self.label} runs from {self.low:g} to {self.high:g}, not {value!r}")

    def sweep(self, count: int) -> list[Any]:
        """Return up to `count` of its positions, from one end to the other."""
        span = round((self.high - self.low) / self.step)
        # When counting points or steps, the first few make the most difference.
        counts = self.step == 1 and self.low >= 0 and span >= count
        steps = np.geomspace(1, span + 1, count) - 1 if counts else np.linspace(0, span, count)
        positions = (round(self.low + int(k) * self.step, 12) for k in np.unique(steps.round()))
        return [min(position, self.high) for position in positions]

    def build(self, picture: widgets.Image, locate: Locate) -> Live:
        whole = isinstance(self.step, int)
        kind = widgets.IntSlider if whole else widgets.FloatSlider
        slider = kind(
            self.start,
            min=self.low,
            max=self.high,
            step=self.step,
            readout_format="d" if whole else ".3f" if self.step < 0.01 else ".2f",
            **_labelled(self.label),
        )
        return Live(slider, slider)


@dataclass(frozen=True)
class LogSlider(Slider):
    """A positive number on a logarithmic scale. `step` is in powers of ten."""

    step: float = 0.01

    def sweep(self, count: int) -> list[Any]:
        return np.geomspace(self.low, self.high, count).tolist()

    def build(self, picture: widgets.Image, locate: Locate) -> Live:
        # The browser snaps to whole steps from the low end, so make the start one of them.
        reach = np.log10(self.start / self.low)
        step = reach / max(1, round(reach / self.step)) if reach else self.step
        slider = widgets.FloatLogSlider(
            self.start,
            min=np.log10(self.low),
            max=np.log10(self.high),
            step=step,
            readout_format=".2r",
            **_labelled(self.label),
        )
        return Live(slider, slider)


@dataclass(frozen=True)
class Steps(Slider):
    """A counter with Back, Step and Play buttons. Play steps every `interval` milliseconds."""

    interval: int = 150

    def build(self, picture: widgets.Image, locate: Locate) -> Live:
        slider = super().build(picture, locate).holder
        # The browser only keeps time, and the kernel does the counting. So slow frames delay the
        # steps without skipping any, and a tick that arrives after Reset cannot undo it.
        clock = widgets.Play(max=2**31, interval=self.interval, layout={"display": "none"})

        def stop() -> None:
            clock.playing, play.description = False, "Play"

        def move(steps: int) -> None:
            stop()
            slider.value += steps * self.step

        def play_or_pause() -> None:
            if clock.playing:
                stop()
                return
            if slider.value == self.high:
                slider.value = self.low
            clock.playing, play.description = True, "Pause"

        def tick(_: object) -> None:
            if clock.playing:
                slider.value += self.step
                if slider.value == self.high:
                    stop()

        play = button("Play", play_or_pause)
        play.layout.width = "70px"  # room for "Pause", so that its neighbours stay put
        clock.observe(tick, "value")
        back, forward = button("Back", lambda: move(-1)), button("Step", lambda: move(1))
        row = [slider, widgets.Box([back, forward, play, clock])]
        return Live(slider, widgets.Box(row, layout={"flex_flow": "row wrap"}), stop)


@dataclass(frozen=True)
class Choice:
    """A menu of names, starting at the first."""

    label: str
    options: Sequence[str]

    @property
    def start(self) -> str:
        return self.options[0]

    def check(self, value: Any) -> None:
        """Refuse a value that is not on the menu."""
        if value not in self.options:
            raise ValueError(f"{self.label} is one of {', '.join(self.options)}, not {value!r}")

    def build(self, picture: widgets.Image, locate: Locate) -> Live:
        menu = widgets.Dropdown(options=self.options, **_labelled(self.label))
        return Live(menu, menu)


@dataclass(frozen=True)
class NewData:
    """A button whose value is a seed, one higher after each press."""

    label: str = "New data"
    start: int = 0

    def build(self, picture: widgets.Image, locate: Locate) -> Live:
        seed = _Value(value=self.start)
        return Live(seed, button(self.label, lambda: setattr(seed, "value", seed.value + 1)))


@dataclass(frozen=True)
class Clicks:
    """A tuple of points (x, y) that grows with each click on panel number `panel`."""

    panel: int
    start: tuple[Point, ...] = ()

    def build(self, picture: widgets.Image, locate: Locate) -> Live:
        placed = _Value(value=self.start)

        def add(event: dict[str, Any]) -> None:
            if point := locate(self.panel, *_pixel(event)):
                placed.value = (*placed.value, point)

        Event(source=picture, watched_events=["click"]).on_dom_event(add)
        undo = button("Undo point", lambda: setattr(placed, "value", placed.value[:-1]))
        return Live(placed, undo)


@dataclass(frozen=True)
class Handle:
    """One point (x, y) that follows the mouse while its button is down on panel number `panel`."""

    label: str
    panel: int
    start: Point

    def build(self, picture: widgets.Image, locate: Locate) -> Live:
        position, press = _Value(value=self.start), _Value(value=None)

        def move(offset: Sequence[float]) -> None:
            if press.value and (point := locate(self.panel, *_pixel(press.value, offset))):
                position.value = point

        def press_or_release(event: dict[str, Any]) -> None:
            pressed = event if event["type"] == "mousedown" and event["button"] == 0 else None
            press.value = pressed or press.value
            move((event["relativeX"], event["relativeY"]))
            press.value = pressed

        # Movement comes through the `xy` trait: unlike events, stale trait updates are dropped.
        mouse = Event(
            source=picture,
            watched_events=["mousedown", "mouseup", "mouseleave"],
            xy_coordinate_system="relative",
            prevent_default_action=True,
        )
        mouse.on_dom_event(press_or_release)
        mouse.observe(lambda change: move(change.new), "xy")
        return Live(position, widgets.Label(self.label, layout={"margin": "2px 12px"}))


Control = Slider | Choice | NewData | Clicks | Handle
