"""Runs in the kernel during an export: each explorer shows as frames along its main slider."""

from typing import Any

from IPython.core.getipython import get_ipython

from ...explorers.machinery.controls import Slider
from ...explorers.machinery.explorer import Explorer, describe, settings
from ...explorers.machinery.stage import Stage

_FRAMES = 31


def _sweep(explorer: Explorer) -> Any:
    sliders = [item for item in explorer.controls.items() if isinstance(item[1], Slider)]
    if not sliders:
        return explorer._repr_mimebundle_()
    name, slider = sliders[0]
    assert isinstance(slider, Slider)
    start = explorer.values[name]
    values = sorted({describe(v): v for v in [*slider.sweep(_FRAMES), start]}.values())
    stage = Stage(explorer.draw, explorer.panels, explorer.height)
    # Most frames share their backdrop and legend, so each layer is stored once, and numbered.
    layers: dict[str, int] = {}
    frames = []
    for value in values:
        scene, caption = stage.scene(explorer.values | {name: value})
        parts = (scene.backdrop, scene.legend, scene.marks)
        numbers = [layers.setdefault(layer, len(layers)) for layer in parts]
        frames.append({"value": describe(value), "layers": numbers, "caption": caption})
    sweep = {
        "label": slider.label,
        "alt": explorer.alt,
        "fixed": settings(explorer, omit=name),
        "start": values.index(start),
        "scenes": {"size": scene.size, "layers": list(layers), "frames": frames},
    }
    return {"application/blr-sweep+json": sweep}


def record_frames() -> None:
    """From now on, display explorers in this kernel as sweeps."""
    shell: Any = get_ipython()
    shell.display_formatter.mimebundle_formatter.for_type(Explorer, _sweep)
