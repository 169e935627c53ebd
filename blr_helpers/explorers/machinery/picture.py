"""The widget that paints scenes, shows their caption, and takes clicks, drags and keys."""

from pathlib import Path

from anywidget import AnyWidget
from traitlets import Bool, Dict, Tuple, Unicode

from ..scenes.bundling import bundled
from ..scenes.scene import Scene

_HERE = Path(__file__).parent


class Picture(AnyWidget):
    """picture.js is its other half."""

    _esm = bundled(_HERE / "picture.js")
    _css = "".join((_HERE / name).read_text("utf-8") for name in ("picture.css", "surface.css"))

    # Each layer is a trait of its own, so that one which has not changed is not sent.
    size = Tuple((1, 1)).tag(sync=True)
    backdrop = Unicode("[]").tag(sync=True)
    legend = Unicode("[]").tag(sync=True)
    marks = Unicode("[]").tag(sync=True)
    alt = Unicode().tag(sync=True)
    caption = Unicode().tag(sync=True)
    problem = Unicode().tag(sync=True)
    # The panels that take input, as JSON.
    surfaces = Unicode("[]").tag(sync=True)

    # The browser sets these two. While the kernel is busy it sends only the latest value.
    narrow = Bool(False).tag(sync=True)
    dragged = Dict().tag(sync=True, echo_update=False)

    def show(self, scene: Scene, caption: str = "", surfaces: str = "[]") -> None:
        """Send a frame, in one message."""
        with self.hold_sync():
            self.size, self.backdrop, self.legend, self.marks = scene
            self.caption = caption
            self.surfaces = surfaces
            self.problem = ""
