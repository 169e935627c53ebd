"""The Explorer: controls above a picture that follows them."""

import html
import io
from collections.abc import Mapping, Sequence
from typing import Any

import ipywidgets as widgets
from PIL import Image
from traitlets import Unicode

from ...plots.figure import Bundle, picture_bundle
from ...plots.style import SCREEN_DPI, WIDTH_INCHES
from .controls import Choice, Control, Slider, button
from .stage import Draw, Panel, Stage, with_footer
from .stills import live_bundle

_LONGER_TRACKS = "<style>.blr-explorer .widget-readout {min-width: 50px; max-width: 50px}</style>"


class Picture(widgets.Image):
    # The front end reads this before it sets a tooltip, and a plain Image has none.
    description = Unicode().tag(sync=True)


def jpeg(picture: Image.Image) -> bytes:
    """Encode a live frame: several times faster than PNG, and sharp at twice the shown size."""
    buffer = io.BytesIO()
    picture.save(buffer, "JPEG", quality=88)
    return buffer.getvalue()


def describe(value: Any) -> str:
    """Write a control's value as its readout does."""
    return f"{float(f'{value:.3g}'):g}" if isinstance(value, float) else str(value)


class Explorer:
    """A live figure, made of controls and a plain drawing function.

    `draw(*axes, **values)` gets one Axes for each panel and one keyword for each control. It
    draws with ordinary matplotlib calls, and may return a sentence to show under the picture.
    The first slider is the main one, which exported slides keep working. `alt` describes the
    picture, and `height` is in inches.
    """

    def __init__(
        self,
        draw: Draw,
        *,
        panels: Sequence[Panel],
        controls: Mapping[str, Control],
        alt: str,
        height: float = 3.5,
    ) -> None:
        self.draw, self.panels, self.controls = draw, tuple(panels), dict(controls)
        self.alt, self.height = alt, height
        self._stage = Stage(draw, panels, height)
        layout = {"width": "100%", "margin": "4px 0"}
        self._picture = Picture(format="jpeg", tooltip=alt, layout=layout)
        # A fixed height keeps the page still when the caption's length changes.
        self._caption = widgets.HTML(layout={"height": "60px", "overflow": "auto"})
        self._live = {
            name: control.build(self._picture, self._stage.locate)
            for name, control in self.controls.items()
        }
        self._waiting = False
        self._show()
        for live in self._live.values():
            live.holder.observe(self._on_change, "value")
        style = widgets.HTML(_LONGER_TRACKS, layout={"display": "none"})
        views = [*(live.view for live in self._live.values()), button("Reset", self.reset), style]
        self.widget = widgets.VBox(
            [widgets.Box(views, layout={"flex_flow": "row wrap"}), self._picture, self._caption],
            layout={"max_width": f"{WIDTH_INCHES * SCREEN_DPI}px"},
        )
        self.widget.add_class("blr-explorer")

    @property
    def values(self) -> dict[str, Any]:
        """The controls' current values, by name."""
        return {name: live.holder.value for name, live in self._live.items()}

    def frame(self, **changes: Any) -> tuple[Image.Image, str]:
        """Return the picture and caption for these values, leaving the controls as they are."""
        self._check(changes)
        return self._stage.render(self.values | changes)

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
            if isinstance(control := self.controls[name], Slider | Choice):
                control.check(value)

    def _on_change(self, _: object) -> None:
        if not self._waiting:
            self._show()

    def _show(self) -> None:
        try:
            picture, caption = self.frame()
        except Exception as error:
            # JupyterLab hides a callback's traceback in its log, so say it on the page as well.
            self._say(f"This could not be drawn. {type(error).__name__}: {error}", failed=True)
            raise
        self._picture.value = jpeg(picture)
        self._say(caption)

    def _say(self, text: str, failed: bool = False) -> None:
        style = "font-size:14px;line-height:1.4;text-align:center"
        if failed:
            style += ";font-weight:bold;color:var(--jp-error-color1, #b00020)"
        self._caption.value = f'<div style="{style}">{html.escape(text)}</div>'

    def _settings(self, omit: str = "") -> str:
        return ", ".join(
            f"{control.label} = {describe(self.values[name])}"
            for name, control in self.controls.items()
            if isinstance(control, Slider | Choice) and name != omit
        )

    def _still(self) -> Bundle:
        picture, caption = self.frame()
        still = with_footer(picture, f"Still picture, with {self._settings()}", caption)
        return picture_bundle(still, self.alt)

    def _repr_mimebundle_(self, **_: Any) -> Bundle:
        """Offer the live widget, and a still picture for wherever no kernel runs."""
        return live_bundle(self.widget, self._still)
