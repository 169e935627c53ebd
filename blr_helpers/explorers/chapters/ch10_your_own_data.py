"""Explorers for chapter 10, your own data."""

from functools import cache
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ... import data, plots
from ...analysis.prior import standard_prior
from ...inference.bases import Polynomial
from ...inference.checks import Array, read_only
from ...inference.normal_gamma import NormalGamma
from ...inference.posterior import posterior as update
from ...inference.predictive import predictive
from ..machinery.controls import Choice, LogSlider, NewData, Slider
from ..machinery.explorer import Explorer
from ..machinery.panels import Panel
from .drawing import zero_line

_LINE = Polynomial(1)
_PATIENTS = 60
_NOISE_STD = 62.0
_BMI = read_only(np.linspace(0, 40, 41))
_STANDARD = read_only(np.linspace(-3.3, 3.3, 30))
_CO2 = "CO₂ and year"
_DIABETES = "diabetes score and BMI"
_REACH = 4
_GAINS = (-1, 0.7)


@cache
def _pairs(source: str) -> tuple[Array, Array]:
    if source == _DIABETES:
        table = data.diabetes()[["bmi", "progression"]]
    else:
        table = data.co2().sample(frac=1, random_state=0)
    x, y = table.to_numpy()[:_PATIENTS].T
    return read_only(x), read_only(y)


class _Scale(NamedTuple):
    """What is subtracted from a column, and what it is then divided by."""

    centre: float = 0
    spread: float = 1

    def apply(self, values: Array) -> Array:
        return (values - self.centre) / self.spread

    def undo(self, values: Array) -> Array:
        return self.centre + self.spread * values


@cache
def _least_squares_line() -> np.polynomial.Polynomial:
    return np.polynomial.Polynomial.fit(*_pairs(_DIABETES), deg=1).convert()


def _draw_patients(ax: Axes) -> None:
    zero_line(ax)
    plots.points(ax, *_pairs(_DIABETES), label="patients", markersize=5)


def _draw_scaled_fit(ax: Axes, x_factor: float, y_factor: float, standardise: bool) -> float:
    """Fit with α = 1 in the new units, draw the result in the old ones, and return its slope."""
    bmi, score = _pairs(_DIABETES)
    x = x_factor * bmi
    y = y_factor * score
    x_scale = _Scale(x.mean(), x.std()) if standardise else _Scale()
    y_scale = _Scale(y.mean(), y.std()) if standardise else _Scale()
    beta = (y_scale.spread / (y_factor * _NOISE_STD)) ** 2
    belief = update(_LINE(x_scale.apply(x)), y_scale.apply(y), alpha=1, beta=beta)
    fit = predictive(_LINE(x_scale.apply(x_factor * _BMI)), belief, beta=beta)
    mean, low, high = y_scale.undo(np.array([fit.mean, *fit.function_interval()])) / y_factor
    plots.band(ax, _BMI, low, high, "posterior")
    plots.curve(ax, _BMI, mean, "posterior", "posterior mean, with 95%")
    best = _least_squares_line()(_BMI)
    plots.curve(ax, _BMI, best, "estimate", "least squares", linestyle=":", zorder=5)

    # The intercept is the line's height where the model's own x is zero.
    place = x_scale.centre / x_factor
    allowed = y_scale.undo(np.array([-1.96, 1.96])) / y_factor
    label = "intercept's prior (95%)"
    plots.curve(
        ax,
        [place, place],
        allowed,
        "prior",
        label,
        marker="_",
        markersize=14,
        markeredgewidth=2.5,
        zorder=6,
    )
    return (mean[-1] - mean[0]) / np.ptp(_BMI)


def _draw_units(raw_ax: Axes, scaled_ax: Axes, y_factor: float, x_factor: float) -> str:
    raw = _draw_scaled_fit(raw_ax, x_factor, y_factor, standardise=False)
    scaled = _draw_scaled_fit(scaled_ax, x_factor, y_factor, standardise=True)
    return (
        f"Slope in points per kg/m²: {raw:z.1f} from the raw numbers, {scaled:.1f} after "
        f"standardising, {_least_squares_line().coef[1]:.1f} by least squares."
    )


def change_units() -> Explorer:
    """One prior, α = 1, on the same patients recorded in other units, with and without scaling.

    Returns
    -------
    Explorer
        As chapter 10 shows it. The example lists the controls, by the names that `set` takes.

    Examples
    --------
    >>> list(change_units().values)
    ['y_factor', 'x_factor']
    """
    return Explorer(
        _draw_units,
        panels=[
            Panel(
                title,
                "BMI (kg/m²)",
                "progression score",
                (-2, 40),
                (-220, 360),
                backdrop=_draw_patients,
            )
            for title in ("Raw numbers", "Standardised first")
        ],
        controls={
            "y_factor": LogSlider("multiplier for the scores", 0.001, 1000, 1),
            "x_factor": LogSlider("multiplier for the BMIs", 0.001, 1000, 1),
        },
        stops={"y_factor": [10]},
        alt="Two fits to the same patients, drawn back to a BMI of zero. The prior pins the fit to "
        "raw numbers at the origin; the fit to standardised numbers follows least squares.",
    )


def _log_evidence(explained: Array, n: int, correlation: float) -> Array:
    """Return `standard_prior`'s log evidence, less a constant, for many shares at once."""
    # Standardised columns have ΦᵀΦ = N I, Φᵀy = (0, N × correlation) and yᵀy = N.
    noise = 1 - explained
    slope_precision = noise / explained
    # b_N = b₀ + ½(yᵀy − m_NᵀΛ_N m_N)
    rate = noise + (n - (n * correlation) ** 2 / (n + slope_precision)) / 2
    # ln(|Λ_N| / |Λ₀|)
    narrowing = np.log1p(n / noise) + np.log1p(n / slope_precision)
    # ln p(y) = a₀ ln b₀ − a_N ln b_N − ½ ln(|Λ_N| / |Λ₀|) + constant, with a₀ = 1
    return np.log(noise) - (1 + n / 2) * np.log(rate) - narrowing / 2


def _draw_invention(ax: Axes, prior: NormalGamma, x: Array, seed: int) -> int:
    """Draw the prior's lines and one data set, and return how many points miss the axes."""
    draws = prior.sample(12, rng=seed)
    weights = draws[:, :-1]
    betas = draws[:, -1]
    # The invented data comes from the most ordinary draw: central, and with β near its mean.
    oddness = np.abs(weights[:, 0]) + 2 * np.abs(np.log(betas / prior.noise.mean))
    typical = oddness.argmin()
    noise = np.random.default_rng([1, seed]).standard_normal(len(x)) / np.sqrt(betas[typical])
    invented = _LINE(x) @ weights[typical] + noise
    ends = _STANDARD[[0, -1]]
    lines = _LINE(ends) @ weights.T
    plots.curves(ax, ends, lines, "prior", "prior lines", linewidth=0.8, alpha=1)
    plots.curve(ax, ends, lines[:, typical], "prior", linewidth=2.5)
    plots.points(ax, x, invented, "data", "invented", marker="^")
    return np.sum((np.abs(invented) > _REACH) | (np.abs(x) > ends[1]))


def _draw_share(
    prior_ax: Axes,
    fit_ax: Axes,
    evidence_ax: Axes,
    explained: float,
    n: int,
    source: str,
    seed: int,
) -> str:
    columns = np.array(_pairs(source))[:, :n]
    x, y = (columns - columns.mean(axis=1, keepdims=True)) / columns.std(axis=1, keepdims=True)
    prior = standard_prior(2, explained)
    hidden = _draw_invention(prior_ax, prior, x, seed)

    belief = prior.update(_LINE(x), y)
    fit = belief.predictive(_LINE(_STANDARD))
    # For standardised columns, the correlation is also the least-squares slope.
    correlation = x @ y / n
    plots.band(fit_ax, _STANDARD, *fit.interval(), "predictive")
    plots.curve(fit_ax, _STANDARD, fit.mean, "posterior", "fit, with 95% for a new row")
    plots.curve(
        fit_ax, _STANDARD, correlation * _STANDARD, "estimate", "least squares", linestyle=":"
    )
    plots.points(fit_ax, x, y, label="real", markersize=5)

    # Higher shares stay hidden until the slider reaches them, so there is something to predict.
    tried = np.linspace(0.01, explained, 99)
    gains = _log_evidence(tried, n, correlation) - _log_evidence(np.array(0.5), n, correlation)
    plots.curve(evidence_ax, tried, gains / n, "likelihood", marker="D", markevery=[len(tried) - 1])

    caption = (
        f"Log evidence {prior.log_evidence(_LINE(x), y):.1f}. Slope {belief.mean[1]:.2f}, where "
        f"least squares gives {correlation:.2f}; noise sd {belief.noise.mean**-0.5:.2f}."
    )
    if gains[-1] / n < _GAINS[0]:
        caption += " The gain per row is below its axes."
    if hidden:
        caption += f" Invented points beyond the axes: {hidden}."
    return caption


def prior_share() -> Explorer:
    """What a prior share R² expects data to look like, and what it does to a fit.

    Returns
    -------
    Explorer
        As chapter 10 shows it. The example lists the controls, by the names that `set` takes.

    Examples
    --------
    >>> list(prior_share().values)
    ['explained', 'n', 'source', 'seed']
    """
    inputs = (_STANDARD[0], _STANDARD[-1])
    return Explorer(
        _draw_share,
        panels=[
            Panel(
                "What the prior expects",
                "standardised $x$",
                "standardised $y$",
                inputs,
                (-_REACH, _REACH),
            ),
            Panel(
                "The fit to real data",
                "standardised $x$",
                "standardised $y$",
                inputs,
                (-3.3, 3.3),
                width=1.15,
            ),
            Panel(
                "Log evidence",
                "share $R^2$",
                "gain per row over $R^2 = 0.5$",
                (0, 1.03),
                _GAINS,
                width=0.7,
                backdrop=zero_line,
            ),
        ],
        controls={
            "explained": Slider("expected share R²", 0.01, 0.99, 0.5, 0.01),
            "n": Slider("number of rows N", 5, _PATIENTS, 12),
            "source": Choice("real data", (_CO2, _DIABETES)),
            "seed": NewData("Invent again"),
        },
        stops={"explained": [0.3, 0.95], "n": [60]},
        alt="Lines and one data set invented by the prior; real data with the fit that this prior "
        "leads to and the least-squares line; and the log evidence of each share up to this one.",
        height=3.7,
    )
