"""The canvas against matplotlib's own picture, pixel by pixel."""

import base64
import io

import numpy as np
import pytest
from matplotlib.patches import Circle
from PIL import Image

from blr_helpers import explorers
from blr_helpers.explorers import Explorer, Panel, Slider
from tests.chapters import EXPLORERS, ROOT
from tests.explorers.test_every_explorer import extremes
from tests.pictures import stray_pixels

# A missing dot leaves more than this. The two renderers' edges differ in a few corners.
MOST_STRAY_PIXELS = 25
PAINT = """async (scene) => {
    const canvas = document.querySelector("canvas");
    canvas.style.width = `${scene.size[0]}px`;
    await painter.show(scene);
    painter.fit();
    return canvas.toDataURL();
}"""


@pytest.fixture(scope="module")
def paint(browser):
    page = browser.new_page()
    script = (ROOT / "blr_helpers/explorers/scenes/painter.js").read_text(encoding="utf-8")
    start = 'window.painter = new Painter(document.querySelector("canvas"));'
    page.set_content(f'<canvas></canvas><script type="module">{script}{start}</script>')

    def paint(explorer, values):
        scene, _ = explorer._stage.scene(explorer.values | values)
        png = base64.b64decode(page.evaluate(PAINT, scene._asdict()).partition(",")[2])
        return Image.open(io.BytesIO(png)).convert("RGB")

    yield paint
    page.close()


@pytest.mark.parametrize("name", EXPLORERS)
def test_each_explorer_at_its_start_and_both_ends(paint, name):
    explorer = getattr(explorers, name)()
    ends = [{key: extremes(explorer, key)[end] for key in explorer.controls} for end in (0, -1)]
    for values in [{}, *ends]:
        expected, _ = explorer.frame(**values)
        assert stray_pixels(paint(explorer, values), expected) <= MOST_STRAY_PIXELS, values


X = np.linspace(0, 10, 50)
GRID = np.add.outer(np.sin(X), np.cos(X))
# Left to itself, clabel places labels by the size of the axes before they are laid out.
PINNED = {"manual": [(4.55, 7.85), (3.1, 5.65)], "inline": False, "use_clabeltext": True}
ORDINARY = {
    "text": lambda ax, k: ax.text(k + 2, 5, f"α = {k}\n$\\sqrt{{x^{k}}}$", rotation=20 * k),
    "arrow": lambda ax, k: ax.annotate("here", (k, 2), (6, 8), arrowprops={}, bbox={"fc": "pink"}),
    "image": lambda ax, k: ax.imshow(GRID[k:], extent=(1, 5 + k, 1, 9), aspect="auto", alpha=0.8),
    "square image": lambda ax, k: ax.imshow(GRID[k::5], extent=(0, 10, 0, 10)),
    "scatter": lambda ax, k: ax.scatter(X, X[::-1] + k, s=X * 20, c=X, marker="sv*"[k]),
    "bars": lambda ax, k: ax.bar([2, 5], [3, 4 + k], yerr=1, label="bars", hatch="/" * k),
    "categories": lambda ax, k: ax.bar(list("abc")[k:], 4),
    "contours": lambda ax, k: ax.clabel(ax.contour(X, X, GRID, 3 + k), **PINNED),
    "filled contours": lambda ax, k: ax.contourf(X, X, GRID, 3 + k, alpha=0.6),
    "mesh and colour bar": lambda ax, k: ax.figure.colorbar(ax.pcolormesh(X, X, GRID * (k + 1))),
    "gaps and far points": lambda ax, k: ax.plot([1, 2, np.nan, 4, 5], [1, 5, 3, k, 1e30], "o--"),
    "clipped": lambda ax, k: ax.plot(X, X, lw=30)[0].set_clip_path(
        Circle((5, 5), k + 1, transform=ax.transData)
    ),
    "under the backdrop": lambda ax, k: ax.axvspan(k, k + 3, color="red", zorder=1),
    "ticks": lambda ax, k: k == 1 or ax.set_xticks(range(0, 10, k + 2)),
    "tick labels": lambda ax, k: ax.set_xticks([2, 7], [f"from {k}", "to"]),
    "tick colour": lambda ax, k: k == 1 or ax.tick_params(colors="rgb"[k]),
    "limits": lambda ax, k: k == 1 or ax.set_xlim(0, 1 + 100 * k),
    "title": lambda ax, k: k == 1 or ax.set_title(f"Frame {k}"),
    "grid and face": lambda ax, k: k == 1 or (ax.grid(), ax.set_facecolor("rgb"[k])),
    "no axes": lambda ax, k: k < 2 or ax.set_axis_off(),
    "cleared": lambda ax, k: (ax.clear(), ax.plot(X, X**k)),
    "twin": lambda ax, k: ax.twinx().plot(X, X**k),
    "inset": lambda ax, k: ax.inset_axes((0.6, 0.6, 0.3, 0.3)).plot(X, X**k),
    "figure title": lambda ax, k: ax.figure.suptitle(f"Frame {k}"),
    "shared legend": lambda ax, k: ax.plot(X, X, label=f"slope {k}"),
    "legend colour": lambda ax, k: ax.plot(X, X, color="rgb"[k], label="line"),
    "legend comes and goes": lambda ax, k: ax.plot(X, X, label="line" if k else None),
    "own legend": lambda ax, k: (ax.plot(X, X, label=f"slope {k}"), ax.legend()),
    "legend outside": lambda ax, k: (
        ax.plot(X, X, label="long " * (k + 1)),
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1)),
    ),
}


def made_of(draw):
    panel = Panel("", "x", "y", (0, 10), (0, 10), backdrop=lambda ax: ax.axhline(5, lw=8))
    controls = {"k": Slider("k", 0, 2, 1)}
    return Explorer(lambda ax, k: draw(ax, k) and None, panels=[panel], controls=controls, alt="A")


@pytest.mark.parametrize("kind", ORDINARY)
def test_ordinary_matplotlib_is_right_in_every_frame_whatever_came_before(paint, kind):
    explorer = made_of(ORDINARY[kind])
    expected = {k: explorer.frame(k=k)[0] for k in range(3)}
    assert expected[0].tobytes() != expected[2].tobytes()
    for k in (2, 0, 1):
        assert stray_pixels(paint(explorer, {"k": k}), expected[k]) <= MOST_STRAY_PIXELS, k


@pytest.mark.parametrize(
    "draw",
    [
        lambda ax, k: ax.plot([2, 8][:k], [2, 8][:k], "o"),
        lambda ax, k: ax.axvspan(2, 3, alpha=0.1 * k),
        lambda ax, k: ax.plot(X, X, label="first" if k == 1 else "second"),
    ],
    ids=["one dot", "a pale fill", "a label"],
)
def test_the_comparison_notices(paint, draw):
    explorer = made_of(draw)
    assert stray_pixels(paint(explorer, {"k": 1}), explorer.frame(k=2)[0]) > MOST_STRAY_PIXELS
