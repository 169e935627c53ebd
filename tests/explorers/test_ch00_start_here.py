"""The grid's numbers, against SciPy and the exact posterior."""

import re

import numpy as np
import pytest
from scipy import stats

import blr_helpers as blr
from blr_helpers.explorers.chapters import ch00_start_here as chapter
from tests.explorers.drawn import drawn


def numbers(caption):
    return [float(number) for number in re.findall(r"\d+\.\d+", caption)]


@pytest.mark.parametrize("w", [1, 3.1, 5])
def test_the_caption_multiplies_the_gaussian_densities(w):
    spring = chapter._measure(3)
    heights = stats.norm.pdf(spring.y, w * spring.x, 0.5)[np.argsort(spring.x)]
    caption = chapter.guess_the_stretch().frame(w=w)[1]
    # Rounding to two significant figures moves a number by 5% at most.
    np.testing.assert_allclose(numbers(caption), [*heights, heights.prod()], rtol=0.05)


@pytest.mark.parametrize(
    ("n", "mean", "std"), [(0, 3, 0.5), (1, 3, 0.3), (3, 2, 0.6), (50, 5, 0.15), (50, 1, 3)]
)
def test_the_grid_finds_the_exact_posterior(n, mean, std):
    spring = chapter._measure(n)
    exact = blr.posterior(spring.x[:, None], spring.y, prior=blr.Gaussian(mean, std**2), beta=4)
    on_grid = chapter._grid_beliefs(spring, mean, std)[2]
    density = stats.norm.pdf(chapter._CANDIDATES, exact.mean[0], exact.std[0])
    np.testing.assert_allclose(on_grid, density * 0.01, rtol=1e-8, atol=1e-100)

    caption = chapter.bayes_on_a_grid().frame(n=n, prior_mean=mean, prior_std=std)[1]
    expected = np.concatenate([exact.mean, *exact.interval()])
    np.testing.assert_allclose(numbers(caption), expected, atol=0.01)


def test_the_likelihood_is_hidden_beyond_the_guess_and_halves_either_side_of_its_peak():
    opening = drawn("guess_the_stretch")["How well each guess does"].labelled("likelihood so far")
    assert np.all(np.diff(opening[:, 1]) > 0)
    panel = drawn("guess_the_stretch", w=5)["How well each guess does"]
    w, likelihood = panel.labelled("likelihood so far").T
    assert w[likelihood.argmax()] == pytest.approx(3.1, abs=0.03)
    left = np.interp([2.6, 3.6], w, likelihood) / likelihood.max()
    np.testing.assert_allclose(left, 0.5, atol=0.05)
