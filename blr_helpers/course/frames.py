"""Runs in the kernel during an export: each explorer shows as frames along its main slider."""

import base64
import io
from typing import Any

from IPython.core.getipython import get_ipython

from ..explorers.machinery.controls import Slider
from ..explorers.machinery.explorer import Explorer, describe

_FRAMES = 31


def _sweep(explorer: Explorer) -> Any:
    sliders = [item for item in explorer.controls.items() if isinstance(item[1], Slider)]
    if not sliders:
        return explorer._repr_mimebundle_()
    name, slider = sliders[0]
    assert isinstance(slider, Slider)
    start = explorer.values[name]
    values = sorted({describe(v): v for v in [*slider.sweep(_FRAMES), start]}.values())
    frames = []
    for value in values:
        picture, caption = explorer.frame(**{name: value})
        webp = io.BytesIO()
        picture.convert("RGB").save(webp, "WEBP", quality=82, method=1)
        source = "data:image/webp;base64," + base64.b64encode(webp.getvalue()).decode()
        frames.append({"value": describe(value), "source": source, "caption": caption})
    sweep = {"label": slider.label, "alt": explorer.alt, "fixed": explorer._settings(omit=name)}
    return {"application/blr-sweep+json": sweep | {"frames": frames, "start": values.index(start)}}


def record_frames() -> None:
    """From now on, display explorers in this kernel as sweeps."""
    shell: Any = get_ipython()
    shell.display_formatter.mimebundle_formatter.for_type(Explorer, _sweep)
