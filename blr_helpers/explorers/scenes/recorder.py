"""A matplotlib renderer that writes down what it is asked to draw, for painter.js to paint.

A layer is a JSON list of shapes, in the figure's pixels, counted from its top left corner. Every
shape has its place in the drawing order, `z`, and may have a `clip` box and a `mask` outline.

    a path     `outline` (an SVG path), with `fill`, or `stroke` and its style, or both
    markers    the same, and `at`: the points x, y, x, y, ... at which to repeat it
    text       the outlines of its letters, as a marker at the point that it is aligned on
    an image   `png` (in base64) and its `box`
"""

import base64
import functools
import io
import itertools
import json
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.backend_bases import FigureCanvasBase, GraphicsContextBase, RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Transform
from PIL import Image

Shape = dict[str, Any]

BOTTOM = -1e9  # the z of whatever lies under all marks

_MARGIN = 200  # lines are cut this far outside the figure, so that no cut end shows
_FARTHEST = 1e7  # a canvas drops a whole path if one corner is astronomically far away
# After its letter, SVG repeats a command for as long as numbers follow.
_LETTERS: dict[Any, str] = {Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}


class _NeedsPixelsError(Exception):
    """Something that paths cannot show well: a mesh, a hatch or a filter."""


def _colour(rgba: Any) -> str:
    return "#" + bytes(round(255 * channel) for channel in rgba).hex()


@functools.lru_cache(maxsize=500)
def _template(codes: bytes) -> str:
    """Return an SVG path with these commands, and gaps for its numbers."""
    words = []
    for code, run in itertools.groupby(codes):
        count = len(list(run))
        if code == Path.CLOSEPOLY:
            words.append("Z")
        elif code == Path.MOVETO:
            words.append("M%.1f %.1f" * count)
        else:
            words.append(_LETTERS[code] + " ".join(["%.1f %.1f"] * count))
    return "".join(words)


def _outline(path: Path) -> str:
    """Write a cleaned path as SVG."""
    codes = np.asarray(path.codes)[:-1]  # the last one only says "stop"
    corners = np.asarray(path.vertices)[:-1][codes != Path.CLOSEPOLY]
    return _template(codes.tobytes()) % tuple(corners.clip(-_FARTHEST, _FARTHEST).ravel().tolist())


@functools.lru_cache(maxsize=500)
def _lettering(text: str, font: FontProperties, ismath: Any) -> Path:
    """Return the outlines of some text, at a size of one unit."""
    corners, codes = text_to_path.get_text_path(font, text, ismath=ismath)
    return Path(np.reshape(corners, (-1, 2)) / text_to_path.FONT_SCALE, codes)


class Recorder(RendererBase):
    """Records layers of one figure."""

    def __init__(self, figure: Figure) -> None:
        super().__init__()
        self.width = round(figure.bbox.width)
        self.height = round(figure.bbox.height)
        self.dpi = figure.dpi
        self.z = BOTTOM
        # Dropping needless corners shortens one scene, but makes it less like the next.
        self.simplify = True
        self._shapes: list[Shape] = []
        self._is_scattering = False
        # matplotlib counts pixels upwards, and a canvas downwards.
        self._flip = Affine2D().scale(1, -1).translate(0, self.height)
        # Measuring text as a still picture does gives both the same layout.
        self._ruler = RendererAgg(1, 1, self.dpi)

    def layer(self, draw: Callable[[RendererBase], object]) -> str:
        """Return what `draw(renderer)` draws."""
        self._shapes = []
        self.z = BOTTOM
        try:
            draw(self)
        except _NeedsPixelsError:
            self._shapes = []
            self._add_image({"z": self.z}, self.pixels(draw), 0, 0)
        return json.dumps(self._shapes, separators=(",", ":"))

    def pixels(self, draw: Callable[[RendererBase], object]) -> Image.Image:
        """Return matplotlib's own picture of what `draw(renderer)` draws."""
        renderer = RendererAgg(self.width, self.height, self.dpi)
        draw(renderer)
        return Image.fromarray(np.array(renderer.buffer_rgba()))

    def _clipped(self, gc: GraphicsContextBase) -> Shape:
        shape: Shape = {"z": self.z}
        box = gc.get_clip_rectangle()
        if box is not None:
            left, bottom, right, top = np.round(box.extents).tolist()
            shape["clip"] = [left, self.height - top, right - left, top - bottom]
        mask: Any  # a Path, whatever matplotlib's type hints say
        mask, transform = gc.get_clip_path()
        if mask is not None and transform is not None:
            shape["mask"] = _outline(mask.cleaned(transform + self._flip, curves=True))
        return shape

    def _styled(self, gc: GraphicsContextBase, face: Any) -> Shape:
        if gc.get_hatch() or gc.get_sketch_params():
            raise _NeedsPixelsError
        shape = self._clipped(gc)
        if face is not None:
            forced = gc.get_forced_alpha() or len(face) == 3
            shape["fill"] = _colour([*face[:3], gc.get_alpha() if forced else face[3]])
        if gc.get_linewidth() > 0:
            shape["stroke"] = _colour(gc.get_rgb())
            shape["width"] = round(self.points_to_pixels(gc.get_linewidth()), 2)
            shape["cap"] = gc.get_capstyle().replace("projecting", "square")
            shape["join"] = gc.get_joinstyle()
            offset, dashes = gc.get_dashes()
            if dashes is not None:
                shape["dashes"] = self.points_to_pixels(np.asarray(dashes)).round(2).tolist()
                shape["offset"] = self.points_to_pixels(offset)
        return shape

    def _add_image(self, shape: Shape, image: Image.Image, left: float, top: float) -> None:
        png = io.BytesIO()
        image.save(png, "PNG", compress_level=1)
        shape["png"] = base64.b64encode(png.getvalue()).decode()
        shape["box"] = [float(left), float(top), *image.size]
        self._shapes.append(shape)

    # What follows is matplotlib's interface for a renderer, so the names are its own.

    def draw_path(self, gc: Any, path: Path, transform: Transform, rgbFace: Any = None) -> None:
        if self._is_scattering:
            centre = transform.transform((0, 0))
            about_centre = transform + Affine2D().translate(*-centre)
            self.draw_markers(gc, path, about_centre, Path([centre]), Affine2D(), rgbFace)
            return
        is_line = rgbFace is None
        reach = (-_MARGIN, -_MARGIN, self.width + _MARGIN, self.height + _MARGIN)
        cleaned = path.cleaned(
            transform + self._flip,
            remove_nans=True,
            clip=reach if is_line else None,
            simplify=self.simplify and is_line and path.should_simplify,
            curves=True,
        )
        self._shapes.append(self._styled(gc, rgbFace) | {"outline": _outline(cleaned)})

    def draw_path_collection(self, *arguments: Any, **options: Any) -> None:
        # Paths that have sizes of their own are a scatter plot's markers.
        sizes = arguments[3]
        self._is_scattering = len(sizes) > 0
        try:
            super().draw_path_collection(*arguments, **options)
        finally:
            self._is_scattering = False

    def draw_markers(
        self,
        gc: Any,
        marker_path: Path,
        marker_trans: Transform,
        path: Path,
        trans: Transform,
        rgbFace: Any = None,
    ) -> None:
        places = (trans + self._flip).transform(path.vertices)
        places = places[(np.abs(places) < _FARTHEST).all(axis=1)]  # NaN fails this too
        marker = marker_path.cleaned(marker_trans + Affine2D().scale(1, -1), curves=True)
        marks = {"outline": _outline(marker), "at": places.round(1).ravel().tolist()}
        self._shapes.append(self._styled(gc, rgbFace) | marks)

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        size = self.points_to_pixels(prop.get_size_in_points())
        anchor = mtext.get_transform().transform(mtext.get_unitless_position()) if mtext else (x, y)
        place = Affine2D().scale(size).rotate_deg(angle).translate(x - anchor[0], y - anchor[1])
        gc.set_linewidth(0)
        letters = _lettering(s, prop.copy(), ismath)
        self.draw_markers(gc, letters, place, Path([anchor]), Affine2D(), gc.get_rgb())

    def draw_image(self, gc: Any, x: float, y: float, im: Any, transform: Any = None) -> None:
        top = self.height - y - len(im)
        self._add_image(self._clipped(gc), Image.fromarray(im[::-1]), x, top)

    def _needs_pixels(self, *_: Any, **__: Any) -> None:
        raise _NeedsPixelsError

    draw_quad_mesh = draw_gouraud_triangles = start_filter = _needs_pixels

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> Any:
        return self._ruler.get_text_width_height_descent(s, prop, ismath)

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self.width, self.height

    def points_to_pixels(self, points: Any) -> Any:
        return points * self.dpi / 72

    def flipy(self) -> bool:
        return False


class RecordingCanvas(FigureCanvasBase):
    """Lets a figure be laid out and recorded without megabytes of pixels behind it."""

    def __init__(self, figure: Figure) -> None:
        super().__init__(figure)
        self._recorder = Recorder(figure)

    def get_renderer(self) -> Recorder:
        return self._recorder
