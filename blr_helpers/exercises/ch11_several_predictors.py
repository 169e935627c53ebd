"""Exercises for chapter 11, several predictors."""

import numpy as np

from ..inference.checks import Array
from .checker import Case, Exercise


def slope_alone(w_1: float, w_2: float, x_1: Array, x_2: Array) -> float:
    drift = np.polyfit(x_1, x_2, deg=1)[0]
    return w_1 + w_2 * drift


def group_slope(reference: Array, difference: Array) -> tuple[float, float]:
    slopes = reference + difference
    return slopes.mean(), slopes.std()


def effect_of_water(water: Array, sun: Array, cost: Array, crop: Array) -> float:
    Phi = np.column_stack([np.ones(len(crop)), water, sun])
    return np.linalg.lstsq(Phi, crop)[0][1]


def _weight_of_first(target: Array, *columns: Array) -> float:
    Phi = np.column_stack([np.ones(len(target)), *columns])
    return np.linalg.lstsq(Phi, target)[0][1]


def _pair_cases() -> list[Case]:
    return [
        {"w_1": w_1, "w_2": w_2, "x_1": np.array(x_1), "x_2": np.array(x_2)}
        for w_1, w_2, x_1, x_2 in (
            (1.0, 2.0, [0.0, 1.0, 2.0, 3.0], [1.0, 4.0, 5.0, 10.0]),
            (0.2, -5.0, [38.0, 40.0, 46.0, 49.0, 50.0], [0.0, 0.0, 1.0, 0.0, 1.0]),
            (-3.0, 0.5, [-2.0, 0.0, 5.0], [7.0, 8.0, -4.0]),
        )
    ]


def _draw_cases() -> list[Case]:
    rng = np.random.default_rng(0)
    cases: list[Case] = []
    for slope, gap, spread in ((33.0, 21.0, 4.0), (0.5, -0.8, 0.1), (-2.0, 3.0, 1.0)):
        shared, own = spread * rng.standard_normal((2, 1000))
        cases.append({"reference": slope + shared, "difference": gap - shared + own})
    return cases


def _garden_cases() -> list[Case]:
    rng = np.random.default_rng(0)
    cases: list[Case] = []
    for effect in (1.0, 2.0, 0.5):
        sun = rng.normal(5, 1, 200)
        water = sun + rng.standard_normal(200)
        crop = 3 + effect * water + 2 * sun + rng.standard_normal(200)
        cost = water + crop + rng.standard_normal(200)
        cases.append({"water": water, "sun": sun, "cost": cost, "crop": crop})
    return cases


EXERCISES = (
    Exercise(
        solution=slope_alone,
        cases=_pair_cases,
        hint="How far does x_2 drift for each unit of x_1? `np.polyfit(x, y, deg=1)[0]` is the "
        "slope of y on x.",
        explanation="Alone, x_1 gets its own weight, and also x_2's weight for as much of x_2 as "
        "comes along with it.",
        slips={
            lambda w_1, w_2, x_1, x_2: slope_alone(w_1, w_2, x_2, x_1): (
                "That is the slope of x_1 on x_2. We need the drift in x_2 for each unit of x_1."
            ),
            lambda w_1, w_2, x_1, x_2: w_1 + w_2 * np.corrcoef(x_1, x_2)[0, 1]: (
                "A correlation is a slope only for standardised columns. Use the slope itself."
            ),
            lambda w_1, w_2, x_1, x_2: slope_alone(w_1, -w_2, x_1, x_2): (
                "Check the sign: x_1 is credited with x_2's effect, so that is added."
            ),
            lambda w_1, w_2, x_1, x_2: slope_alone(0, w_2, x_1, x_2): (
                "That is the borrowed part alone. Add x_1's own weight."
            ),
        },
    ),
    Exercise(
        solution=group_slope,
        cases=_draw_cases,
        hint="Each draw is one possible world. Find the group's slope in each, and then summarise.",
        explanation="Adding draw by draw keeps the correlation between the two weights. It is "
        "negative, so the sum is better known than their separate sds would suggest.",
        rtol=1e-3,  # with a thousand draws, either convention for the sd will do
        slips={
            lambda reference, difference: (difference.mean(), difference.std()): (
                "The interaction's weight is only a difference. Add the reference group's slope."
            ),
            lambda reference, difference: (
                (reference + difference).mean(),
                np.hypot(reference.std(), difference.std()),
            ): "Variances add only for uncorrelated weights. Add the draws, and then take the sd.",
            lambda reference, difference: (
                (reference + difference).mean(),
                reference.std() + difference.std(),
            ): "Standard deviations do not add. Add the draws, and then take the sd.",
        },
    ),
    Exercise(
        solution=effect_of_water,
        cases=_garden_cases,
        bug=lambda water, sun, cost, crop: _weight_of_first(crop, water, sun, cost),
        hint="Draw the arrows. Which columns were settled before the watering, and which after?",
        explanation="Cost is an outcome of both water and crop, so holding it fixed makes more "
        "water go with less crop. Sun is a cause of both, and must stay.",
        slips={
            lambda water, sun, cost, crop: _weight_of_first(crop, water): (
                "Cost has rightly gone, but so has sun. It is a confounder, so put it back."
            ),
            lambda water, sun, cost, crop: _weight_of_first(crop, water, cost): (
                "That drops the confounder and keeps the collider. Do the opposite."
            ),
            lambda water, sun, cost, crop: _weight_of_first(crop, sun, water): (
                "These are the right columns, but that is sun's weight."
            ),
        },
    ),
)
