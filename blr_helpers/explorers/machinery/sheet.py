"""A figure that is kept from frame to frame. This is where the explorers' speed comes from.

Most frames only add marks to the axes, so the scenery (axes, ticks, titles and backdrops) is
recorded once. A frame that changes the scenery is recorded whole, and uses the sheet up.
"""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from PIL import Image

from ...plots.figure import legend_entries, legend_look, place_legend
from ..scenes.recorder import BOTTOM, Recorder, RecordingCanvas
from ..scenes.scene import Scene


class _Bookmark(Artist):
    """Draws nothing, but tells the recorder how far up the drawing order it has come."""

    def __init__(self, zorder: float, z: float) -> None:
        super().__init__()
        self.set(zorder=zorder, in_layout=False)
        self._z = z

    def draw(self, renderer: RendererBase) -> None:
        if isinstance(renderer, Recorder):
            renderer.z = self._z


def _add_bookmarks(ax: Axes) -> None:
    """Let the painter slip each mark into the scenery where matplotlib would have drawn it."""
    for z in {child.get_zorder() for child in ax.get_children()}:
        ax.add_artist(_Bookmark(np.nextafter(z, -np.inf), float(z)))
    ax.add_artist(_Bookmark(np.inf, BOTTOM))


class Sheet:
    """The panels on a figure. Draw on `axes`, take a `scene` or a `picture`, then `wipe`."""

    def __init__(self, figure: Figure, axes: list[Axes], simplify: bool) -> None:
        self.figure = figure
        self._recorder = RecordingCanvas(figure).get_renderer()
        self._recorder.simplify = simplify
        self.axes = axes
        for ax in self.axes:
            _add_bookmarks(ax)
        self.used_up = False
        self._fixed = {child for ax in self.axes for child in ax.get_children()}
        self._backdrop = ""
        self._legend = "[]"
        self._legend_look: object = None
        self._legend_height = 0
        self._note_scenery()

    def _marks(self) -> list[Artist]:
        return [
            child for ax in self.axes for child in ax.get_children() if child not in self._fixed
        ]

    def _settings(self) -> list[Any]:
        """Return what can change without any artist of the scenery noticing."""
        settings: list[Any] = [set(self.figure.get_children()) - set(self.figure.legends)]
        for ax in self.axes:
            settings.append(self._fixed.intersection(ax.get_children()))
            settings += [ax.get_xlim(), ax.get_ylim(), ax.get_autoscale_on()]
            settings += [ax.get_aspect(), ax.get_box_aspect(), ax.get_position().bounds]
            settings += [ax.axison, ax.get_frame_on(), ax.get_visible()]
        return settings

    def _note_scenery(self) -> None:
        self._settings_before = self._settings()
        self._scenery = [part for child in self._fixed for part in child.findobj()]
        self._scenery.append(self.figure.patch)
        # matplotlib sets this flag on any artist that is changed.
        for part in self._scenery:
            part.stale = False

    def _is_disturbed(self, marks: list[Artist]) -> bool:
        # A legend that is anchored outside its axes needs room made for it.
        legends = [mark for mark in marks if isinstance(mark, Legend)]
        return (
            any(part.stale for part in self._scenery)
            or any(legend.get_bbox_to_anchor() is not legend.parent.bbox for legend in legends)
            or self._settings() != self._settings_before
        )

    def _prepare_whole(self, marks: list[Artist]) -> None:
        self.used_up = True
        for mark in marks:
            # The panels should not shift whenever a label strays over their edge.
            if not isinstance(mark, Legend):
                mark.set_in_layout(False)
        if self._legend_look is not None:
            del self.figure.legends[:1]
        if not self.figure.legends:
            place_legend(self.figure, legend_entries(self.axes))

    def picture(self) -> Image.Image:
        """Return matplotlib's own picture of what has been drawn."""
        self._prepare_whole(self._marks())
        return self._recorder.pixels(self.figure.draw).convert("RGB")

    def scene(self) -> Scene:
        """Return what has been drawn, recording again only what has changed."""
        size = (self._recorder.width, self._recorder.height)
        marks = self._marks()
        if self._is_disturbed(marks):
            self._prepare_whole(marks)
            return Scene(size, self._recorder.layer(self.figure.draw))

        entries = legend_entries(self.axes)
        look = legend_look(entries)
        if look != self._legend_look:
            self._legend_look = look
            self._record_legend(entries, marks)

        def draw_marks(renderer: RendererBase) -> None:
            for mark in sorted(marks, key=Artist.get_zorder):
                self._recorder.z = float(mark.get_zorder())
                mark.draw(renderer)

        layer = self._recorder.layer(draw_marks)
        return Scene(size, self._backdrop, self._legend, layer)

    def _record_legend(self, entries: dict[str, Artist], marks: list[Artist]) -> None:
        legend = place_legend(self.figure, entries)
        height = round(legend.get_window_extent().height) if legend else 0
        if not self._backdrop or height != self._legend_height:
            self._legend_height = height
            self._record_scenery(marks)
        self._legend = self._recorder.layer(legend.draw) if legend else "[]"

    def _record_scenery(self, marks: list[Artist]) -> None:
        # An "animated" artist is given its room, and left for someone else to draw.
        for legend in self.figure.legends:
            legend.set_animated(True)
        shown = [mark for mark in marks if mark.get_visible()]
        for mark in shown:
            mark.set_visible(False)
        self._backdrop = self._recorder.layer(self.figure.draw)
        for mark in shown:
            mark.set_visible(True)
        self._note_scenery()

    def wipe(self) -> None:
        """Take the marks off, ready for the next frame."""
        for mark in self._marks():
            if mark.axes:  # contours take their labels with them
                mark.remove()
        for ax in self.axes:
            ax.containers.clear()
            ax.set_prop_cycle(None)
