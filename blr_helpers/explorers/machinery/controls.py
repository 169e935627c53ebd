"""The controls of an explorer. Each is a plain description that can build its own widgets."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import ipywidgets as widgets
import numpy as np
from traitlets import Any as AnyTrait
from traitlets import HasTraits

from .panels import Point
from .picture import Picture

Locate = Callable[[int, float, float], Point | None]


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


def _labelled(control: Any, label: str) -> Live:
    control.description = label
    control.add_class("blr-control")
    # The kernel would echo each position back, and that message would hold up the picture.
    control._value_metadata = {"echo_update": False}
    return Live(control, control)


@dataclass(frozen=True)
class Slider:
    """A control whose value is a number, as N is in chapter 2.

    Parameters
    ----------
    label : str
        The words beside it.
    low, high, start : float
        Its two ends, and where it opens.
    step : float
        The smallest move. The value is a whole number if this is an int.

    Examples
    --------
    >>> Slider("data points N", 0, 40, start=2)
    Slider(label='data points N', low=0, high=40, start=2, step=1)
    """

    label: str
    low: float
    high: float
    start: float
    step: float = 1

    def __post_init__(self) -> None:
        self.check(self.start)
        # A slider with a poor step still draws, so it gets a warning and not an error.
        if self.step <= 0:
            warnings.warn(f"{self.label} needs a positive step, not {self.step!r}", stacklevel=3)
        self._check_scale()

    def _check_scale(self) -> None:
        has_fractions = any(value % 1 for value in (self.low, self.high, self.start))
        if has_fractions and isinstance(self.step, int):
            advice = f"{self.label} counts in whole numbers; give it a step such as 0.1"
            warnings.warn(advice, stacklevel=4)

    def check(self, value: Any) -> None:
        """Refuse a value that the slider cannot reach."""
        if not self.low <= value <= self.high:
            raise ValueError(f"{self.label} runs from {self.low:g} to {self.high:g}, not {value!r}")

    def sweep(self, count: int) -> list[Any]:
        """Return up to `count` of its positions, from one end to the other.

        >>> Slider("ρ", -1, 1, 0, 0.25).sweep(3)
        [-1.0, 0.0, 1.0]
        """
        span = round((self.high - self.low) / self.step)
        # When counting points or steps, the first few make the most difference.
        counts = self.step == 1 and self.low >= 0 and span >= count
        steps = np.geomspace(1, span + 1, count) - 1 if counts else np.linspace(0, span, count)
        positions = (round(self.low + int(k) * self.step, 12) for k in np.unique(steps.round()))
        return [min(position, self.high) for position in positions]

    @property
    def _format(self) -> str:
        if isinstance(self.step, int):
            return "d"
        step = np.format_float_positional(self.step, precision=2, fractional=False)
        decimals = len(step.partition(".")[2])
        return f".{max(2, decimals)}f"

    def readout(self, value: float) -> str:
        """Write a value as it stands beside the slider."""
        digits = self._format.replace("d", ".0f")
        return f"{value:z{digits}}".replace("-", "−")

    def build(self, picture: Picture, locate: Locate) -> Live:
        kind = widgets.IntSlider if isinstance(self.step, int) else widgets.FloatSlider
        slider = kind(
            self.start,
            min=self.low,
            max=self.high,
            step=self.step,
            readout_format=self._format,
        )
        return _labelled(slider, self.label)


@dataclass(frozen=True)
class LogSlider(Slider):
    """A control whose value is a positive number on a log scale, as α is in chapter 2.

    Parameters
    ----------
    label : str
        The words beside it.
    low, high, start : float
        Its two ends, and where it opens.
    step : float
        The smallest move, in powers of ten.

    Examples
    --------
    >>> LogSlider("prior precision α", 0.01, 100, start=2).readout(0.0314)
    '0.031'
    """

    step: float = 0.01

    def _check_scale(self) -> None:
        if self.low <= 0:
            raise ValueError(f"{self.label} is on a log scale, which cannot reach {self.low:g}")

    def sweep(self, count: int) -> list[Any]:
        return np.geomspace(self.low, self.high, count).tolist()

    def readout(self, value: float) -> str:
        rounded = float(f"{value:.2g}")
        decimals = max(0, 1 - int(np.floor(np.log10(rounded))))
        return f"{rounded:.{decimals}f}"

    def build(self, picture: Picture, locate: Locate) -> Live:
        # The browser snaps to whole steps from the low end, so make the start one of them.
        reach = np.log10(self.start / self.low)
        step = reach / max(1, round(reach / self.step)) if reach else self.step
        slider = widgets.FloatLogSlider(
            self.start,
            min=np.log10(self.low),
            max=np.log10(self.high),
            step=step,
            readout_format=".2r",
        )
        return _labelled(slider, self.label)


@dataclass(frozen=True)
class Steps(Slider):
    """A slider with Back, Step and Play buttons, as for the chain in chapter 3.

    Parameters
    ----------
    label : str
        The words beside it.
    low, high, start : float
        Its two ends, and where it opens.
    step : float
        How far each step moves it.
    interval : int
        The milliseconds between steps, while it plays.

    Examples
    --------
    >>> Steps("step", 0, 300, start=0).interval
    150
    """

    interval: int = 150

    def build(self, picture: Picture, locate: Locate) -> Live:
        slider = super().build(picture, locate).holder
        # The browser only keeps time, and the kernel does the counting. So slow frames delay the
        # steps without skipping any, and a tick that arrives after Reset cannot undo it.
        clock = widgets.Play(max=2**31, interval=self.interval, layout={"display": "none"})

        def stop() -> None:
            clock.playing = False
            play.description = "Play"

        def move(steps: int) -> None:
            stop()
            slider.value += steps * self.step

        def play_or_pause() -> None:
            if clock.playing:
                stop()
                return
            if slider.value == self.high:
                slider.value = self.low
            clock.playing = True
            play.description = "Pause"

        def tick(_: object) -> None:
            if clock.playing:
                slider.value += self.step
                if slider.value == self.high:
                    stop()

        play = button("Play", play_or_pause)
        play.add_class("blr-play")
        clock.observe(tick, "value")
        back = button("Back", lambda: move(-1))
        forward = button("Step", lambda: move(1))
        buttons = widgets.Box([back, forward, play, clock])
        return Live(slider, widgets.Box([slider, buttons]), stop)


@dataclass(frozen=True)
class Choice:
    """A control whose value is a name from a menu, as the basis is in chapter 1.

    Parameters
    ----------
    label : str
        The words beside it.
    options : sequence of str
        The names. It opens at the first.

    Examples
    --------
    >>> Choice("basis", ["polynomial", "Gaussian"]).start
    'polynomial'
    """

    label: str
    options: Sequence[str]

    @property
    def start(self) -> str:
        return self.options[0]

    def check(self, value: Any) -> None:
        """Refuse a value that is not on the menu."""
        if value not in self.options:
            menu = ", ".join(map(str, self.options))
            raise ValueError(f"{self.label} is one of {menu}, not {value!r}")

    def build(self, picture: Picture, locate: Locate) -> Live:
        return _labelled(widgets.Dropdown(options=self.options), self.label)


@dataclass(frozen=True)
class NewData:
    """A button whose value is a seed, one higher after each press, as in chapter 2.

    Parameters
    ----------
    label : str
        The words on it.
    start : int
        The first seed.

    Examples
    --------
    >>> NewData("New draws")
    NewData(label='New draws', start=0)
    """

    label: str = "New data"
    start: int = 0

    def build(self, picture: Picture, locate: Locate) -> Live:
        seed = _Value(value=self.start)
        return Live(seed, button(self.label, lambda: setattr(seed, "value", seed.value + 1)))


@dataclass(frozen=True)
class Clicks:
    """A control whose value is a tuple of points (x, y), as in chapter 2's `place_points`.

    A click, a tap or Enter adds one. In an exported page, only `place_points` takes clicks.

    Parameters
    ----------
    panel : int
        Which panel takes them, counted from 0.
    start : tuple of (float, float)
        The points that it opens with.

    Examples
    --------
    >>> Clicks(panel=0)
    Clicks(panel=0, start=())
    """

    panel: int
    start: tuple[Point, ...] = ()

    def build(self, picture: Picture, locate: Locate) -> Live:
        placed = _Value(value=self.start)

        def add(_: Picture, click: dict[str, Any], __: object) -> None:
            point = locate(self.panel, *click["pixel"]) if click["panel"] == self.panel else None
            if point:
                placed.value = (*placed.value, point)

        picture.on_msg(add)
        undo = button("Undo point", lambda: setattr(placed, "value", placed.value[:-1]))
        return Live(placed, undo)


@dataclass(frozen=True)
class Handle:
    """A control whose value is one point (x, y), as the outlier is in chapter 9.

    It is dragged, or moved with the arrow keys. The drawing function has to mark it.

    Parameters
    ----------
    label : str
        Words that tell the reader what to drag.
    panel : int
        Which panel it is on, counted from 0.
    start : (float, float)
        Where it opens.

    Examples
    --------
    >>> Handle("Drag the ringed point.", panel=0, start=(0.5, 2.0)).start
    (0.5, 2.0)
    """

    label: str
    panel: int
    start: Point

    def build(self, picture: Picture, locate: Locate) -> Live:
        position = _Value(value=self.start)

        def move(change: Any) -> None:
            drag = change.new
            if drag["panel"] == self.panel:
                position.value = locate(self.panel, *drag["pixel"]) or position.value

        picture.observe(move, "dragged")
        return Live(position, widgets.Label(self.label, layout={"margin": "2px 12px"}))


Control = Slider | Choice | NewData | Clicks | Handle
