"""The Explorer: controls above a picture that follows them."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import ipywidgets as widgets
from PIL import Image

from ...plots.figure import Bundle, picture_bundle
from .controls import Choice, Clicks, Control, Handle, Slider, button
from .panels import Panel
from .picture import Picture
from .showing import Showable
from .stage import Draw, Stage
from .stills import with_footer


def _describe(value: Any) -> str:
    """Write a control's value as its readout does."""
    return f"{float(f'{value:.3g}'):g}" if isinstance(value, float) else str(value)


def problem_text(error: Exception) -> str:
    """Return the caption of a frame whose drawing function failed."""
    return f"This could not be drawn. {type(error).__name__}: {error}"


class Explorer(Showable):
    """A live figure, made of controls and a plain drawing function. Chapter 0 has the first.

    Parameters
    ----------
    draw : function
        `draw(*axes, **values)` gets one Axes for each panel and one keyword for each control. It
        draws with ordinary matplotlib calls, and may return a sentence to show under the picture.
    panels : sequence of Panel
        The plots, from left to right.
    controls : mapping from str to a control
        By `draw`'s keyword: a Slider, LogSlider, Steps, Choice, NewData, Clicks or Handle.
    alt : str
        What the picture shows, for those who cannot see it.
    height : float
        The picture's height, in inches.
    stops : mapping from str to a sequence, optional
        The book and the exported slides have no kernel, so they show frames that were recorded
        beforehand: most finely along the first slider, and around the opening picture. These are
        values that they must have, in every combination, as in `{"alpha": [0.5, 200]}`.

    Examples
    --------
    >>> from blr_helpers.explorers import Panel, Slider
    >>> def draw(ax, slope):
    ...     ax.plot([0, 1], [0, slope])
    ...     return f"It rises by {slope}."
    >>> explorer = Explorer(
    ...     draw,
    ...     panels=[Panel("A line", "$x$", "$y$", xlim=(0, 1), ylim=(0, 5))],
    ...     controls={"slope": Slider("slope", 0, 5, start=1)},
    ...     alt="A line that steepens as the slope grows.",
    ... )
    >>> explorer.set(slope=3).frame()[1]
    'It rises by 3.'
    """

    def __init__(
        self,
        draw: Draw,
        *,
        panels: Sequence[Panel],
        controls: Mapping[str, Control],
        alt: str,
        height: float = 3.5,
        stops: Mapping[str, Sequence[Any]] | None = None,
    ) -> None:
        self.draw = draw
        self.panels = tuple(panels)
        self.controls = dict(controls)
        self.alt = alt
        self.height = height
        self.stops = dict(stops or {})
        for name, control in self.controls.items():
            if not isinstance(control, Control):
                raise ValueError(f"{name!r} must be a control, such as a Slider, not {control!r}")
            if isinstance(control, Clicks | Handle) and control.panel >= len(self.panels):
                raise ValueError(f"{name!r} has no panel {control.panel}; they are counted from 0")
        for name, values in self.stops.items():
            for value in values:
                self._check({name: value})
        self._stage = Stage(draw, self.panels, height)
        self._picture = Picture(alt=alt)
        self._live = {
            name: control.build(self._picture, self._stage.locate)
            for name, control in self.controls.items()
        }
        self._waiting = False
        self._show()
        for live in self._live.values():
            live.holder.observe(self._on_change, "value")
        self._picture.observe(self._on_change, "narrow")
        views = [live.view for live in self._live.values()]
        whole = widgets.VBox([widgets.Box([*views, button("Reset", self.reset)]), self._picture])
        whole.add_class("blr-explorer")
        super().__init__(whole)

    @property
    def values(self) -> dict[str, Any]:
        """The controls' current values, by name."""
        return {name: live.holder.value for name, live in self._live.items()}

    def frame(self, **changes: Any) -> tuple[Image.Image, str]:
        """Return the picture and caption for these values, leaving the controls as they are."""
        self._check(changes)
        return self._stage.picture(self.values | changes)

    def set(self, **changes: Any) -> "Explorer":
        """Move controls from code, as in `explorers.posterior().set(n=20)`."""
        self._check(changes)
        self._waiting = True
        try:
            for name, value in changes.items():
                self._live[name].stop()
                self._live[name].holder.value = value
        finally:
            self._waiting = False
        self._show()
        return self

    def reset(self) -> None:
        """Put every control back where it started."""
        self.set(**{name: control.start for name, control in self.controls.items()})

    def _check(self, changes: Mapping[str, Any]) -> None:
        for name, value in changes.items():
            if name not in self.controls:
                raise ValueError(f"no control is named {name!r}; try {', '.join(self.controls)}")
            control = self.controls[name]
            if isinstance(control, Slider | Choice):
                control.check(value)

    def _on_change(self, _: object) -> None:
        if not self._waiting:
            self._show()

    def _show(self) -> None:
        try:
            scene, caption = self._stage.scene(self.values, self._picture.narrow)
        except Exception as error:
            # JupyterLab hides a callback's traceback in its log, so say it on the page as well.
            self._picture.problem = problem_text(error)
            raise
        self._picture.show(scene, caption, json.dumps(self._surfaces()))

    def _surfaces(self) -> list[dict[str, Any]]:
        """Describe, for picture.js, each panel on which a point is placed or dragged."""
        surfaces = []
        for name, control in self.controls.items():
            if isinstance(control, Clicks | Handle):
                surface = self._stage.surface(control.panel)
                surface["panel"] = control.panel
                surface["name"] = self.panels[control.panel].title or "The picture"
                if isinstance(control, Handle):
                    surface["drags"] = True
                    surface["at"] = self._stage.pixel(control.panel, self.values[name])
                surfaces.append(surface)
        return surfaces

    def _still(self) -> Bundle:
        picture, caption = self.frame()
        settings = self._settings()
        remark = f"Still picture, with {settings}" if settings else "Still picture"
        still = with_footer(picture, remark, caption)
        return picture_bundle(still, self.alt)

    def _settings(self) -> str:
        return ", ".join(
            f"{control.label} = {_describe(self.values[name])}"
            for name, control in self.controls.items()
            if isinstance(control, Slider | Choice)
        )
