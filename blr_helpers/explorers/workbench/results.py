"""What the Workbench shows of a fitted model: four panels, and a table for each tab."""

from collections.abc import Callable
from typing import Any

import pandas as pd
from PIL import Image

from ...analysis import Analysis, check, compare, report
from ...plots.figure import legend_entries, new_canvas, pixels, place_legend, thin_ticks
from ...plots.style import course_style

ALT = (
    "Four panels for the chosen model: the fit along one predictor, the residuals, and the data "
    "beside data sets invented by the prior and by the posterior."
)
TABS: dict[str, tuple[str, Callable[[Analysis], pd.DataFrame]]] = {
    "Weights": ("In the table's own units, with 95% credible intervals.", Analysis.weights),
    "Predictions": (
        "From low to high is the 95% interval for a new row. A row with a blank target is "
        "predicted too.",
        Analysis.predict,
    ),
    "Checks": (
        "Low and high hold 95% of the posterior's replicates.",
        lambda fit: check(fit, rng=0),
    ),
    "Models": (
        "This model and its rivals, on the same rows.",
        lambda fit: compare(fit).round({"log_evidence": 1, "probability": 3}),
    ),
}


def draw(fit: Analysis, predictor: Any) -> Image.Image:
    """Return the Workbench's four panels."""
    with course_style():
        canvas = new_canvas(5.4)
        axes = canvas.figure.subplots(2, 2).ravel()
        report.effect(axes[0], fit, predictor)
        report.residuals(axes[1], fit)
        report.replicates(axes[2], fit, prior=True)
        report.replicates(axes[3], fit)
        titles = ("The fit", "What is left", "Prior check", "Posterior check")
        for ax, title in zip(axes, titles, strict=True):
            ax.set_title(title)
            thin_ticks(ax)
        place_legend(canvas.figure, legend_entries(axes))
        canvas.draw()
        return pixels(canvas).copy()
