"""Explorers for chapter 10, your own data."""

from functools import cache

import numpy as np
from matplotlib.axes import Axes

from ... import data, plots
from ...analysis.prior import standard_prior
from ...inference.bases import Polynomial
from ...inference.checks import Array, read_only
from ...inference.posterior import posterior as update
from ...inference.predictive import predictive
from ..machinery.controls import Choice, LogSlider, NewData, Slider
from ..machinery.explorer import Explorer
from ..machinery.panels import Panel

_LINE = Polynomial(1)
_PATIENTS, _NOISE_STD = 60, 62.0
_BMI = np.linspace(17, 40, 40)
_STANDARD = np.linspace(-3.3, 3.3, 30)
_CO2, _DIABETES = "CO₂ and year", "diabetes score and BMI"
_REACH = 4


@cache
def _pairs(source: str) -> tuple[Array, Array]:
    if source == _DIABETES:
        table = data.diabetes()[["bmi", "progression"]]
    else:
        table = data.co2().sample(frac=1, random_state=0)
    x, y = table.to_numpy()[:_PATIENTS].T
    return read_only(x), read_only(y)


def _draw_units(raw_ax: Axes, scaled_ax: Axes, y_factor: float, x_factor: float) -> str:
    bmi, score = _pairs(_DIABETES)
    x, y, grid = x_factor * bmi, y_factor * score, x_factor * _BMI
    best = np.polynomial.Polynomial.fit(bmi, score, 1).convert()
    slopes = []
    for ax, (x_centre, x_scale, y_centre, y_scale) in (
        (raw_ax, (0, 1, 0, 1)),
        (scaled_ax, (x.mean(), x.std(), y.mean(), y.std())),
    ):
        beta = (y_scale / (y_factor * _NOISE_STD)) ** 2
        Phi = _LINE((x - x_centre) / x_scale)
        belief = update(Phi, (y - y_centre) / y_scale, alpha=1, beta=beta)
        line = predictive(_LINE((grid - x_centre) / x_scale), belief, beta=beta)
        mean, low, high = (
            (y_centre + y_scale * values) / y_factor
            for values in (line.mean, *line.function_interval())
        )
        plots.points(ax, bmi, score, label="patients")
        plots.curve(ax, _BMI, best(_BMI), "estimate", "least squares", linestyle=":", zorder=5)
        plots.curve(ax, _BMI, mean, "posterior", "posterior mean")
        plots.band(ax, _BMI, low, high, "posterior", "95% for the mean")
        slopes.append((mean[-1] - mean[0]) / np.ptp(_BMI))
    return (
        f"Slope in points per kg/m²: {slopes[0]:z.1f} from the raw numbers, {slopes[1]:.1f} after "
        f"standardising, {best.coef[1]:.1f} by least squares."
    )


def change_units() -> Explorer:
    """One prior, α = 1, on the same patients recorded in other units, with and without scaling."""
    limits = (_BMI[0], _BMI[-1]), (-20, 360)
    return Explorer(
        _draw_units,
        panels=[
            Panel("Raw numbers", "BMI (kg/m²)", "progression score", *limits),
            Panel("Standardised first", "BMI (kg/m²)", "", *limits),
        ],
        controls={
            "y_factor": LogSlider("multiplier for the scores", 0.001, 1000, 1),
            "x_factor": LogSlider("multiplier for the BMIs", 0.001, 1000, 1),
        },
        alt="Two fits to the same patients. The fit to raw numbers misses the least-squares line, "
        "and the fit to standardised numbers follows it.",
    )


def _draw_share(
    prior_ax: Axes, fit_ax: Axes, explained: float, n: int, source: str, seed: int
) -> str:
    x, y = ((values[:n] - values[:n].mean()) / values[:n].std() for values in _pairs(source))
    prior, grid = standard_prior(2, explained), _LINE(_STANDARD)
    draws = prior.sample(12, rng=seed)
    # The invented data comes from the most ordinary draw: central, and with β near its mean.
    oddness = np.abs(draws[:, 0]) + 2 * np.abs(np.log(draws[:, -1] / prior.noise.mean))
    draws = draws[np.argsort(oddness)]
    noise = np.random.default_rng([1, seed]).standard_normal(n) / np.sqrt(draws[0, -1])
    invented = _LINE(x) @ draws[0, :-1] + noise
    plots.curves(prior_ax, _STANDARD, grid @ draws[1:, :-1].T, "prior", "prior lines")
    plots.curve(prior_ax, _STANDARD, grid @ draws[0, :-1], "prior")
    plots.points(prior_ax, x, invented, "estimate", "invented data", marker="^")
    belief = prior.update(_LINE(x), y)
    band = belief.predictive(grid)
    plots.band(fit_ax, _STANDARD, *band.interval(), "predictive", "95% for a new row")
    plots.curve(fit_ax, _STANDARD, band.mean, "posterior")
    plots.points(fit_ax, x, y, label="real data")
    hidden = np.sum((np.abs(invented) > _REACH) | (np.abs(x) > _STANDARD[-1]))
    return (
        f"Log evidence {prior.log_evidence(_LINE(x), y):.1f}. Slope {belief.mean[1]:.2f}, where "
        f"least squares gives {x @ y / n:.2f}; noise sd {belief.noise.mean**-0.5:.2f}."
        + f" Invented points beyond the axes: {hidden}."
        * bool(hidden)
    )


def prior_share() -> Explorer:
    """What a prior share r expects data to look like, and what it does to a fit."""
    limits = (_STANDARD[0], _STANDARD[-1]), (-_REACH, _REACH)
    return Explorer(
        _draw_share,
        panels=[
            Panel("What the prior expects", "standardised $x$", "standardised $y$", *limits),
            Panel("The fit to real data", "standardised $x$", "", *limits),
        ],
        controls={
            "explained": Slider("expected share r", 0.01, 0.99, 0.5, 0.01),
            "n": Slider("number of rows N", 5, _PATIENTS, 12),
            "source": Choice("real data", (_CO2, _DIABETES)),
            "seed": NewData("Invent again"),
        },
        alt="Lines and one data set invented by the prior, beside real data with the predictive "
        "band that this prior leads to.",
    )
