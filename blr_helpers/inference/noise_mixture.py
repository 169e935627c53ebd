"""Predictions that are Gaussian for each value of the noise, averaged over those values."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from .checks import Array, tail_probability
from .reduction import row_blocks

_MOST_STEPS = 100


@dataclass(frozen=True, eq=False)
class Components:
    """For each of N rows, K Gaussians: `means` and `stds` are (N, K), and `shares` is (K,)."""

    means: Array
    stds: Array
    shares: Array

    def quantile(self, probability: float) -> Array:
        """Return the (N,) values that have this much of each row's mixture below them."""
        # Measured from the mean, so that a very narrow mixture far from zero keeps its digits.
        origin = self.means @ self.shares
        means = self.means - origin[:, None]
        stds = np.maximum(self.stds, 1e-150)
        # The answer lies among the components' own quantiles.
        separate = means + ndtri(probability) * stds
        below = separate.min(axis=1)
        above = separate.max(axis=1)
        guess = separate @ self.shares
        tolerance = 1e-5 * stds.min(axis=1)
        for _ in range(_MOST_STEPS):
            z = (guess[:, None] - means) / stds
            excess = ndtr(z) @ self.shares - probability
            density = (np.exp(-z * z / 2) / stds) @ self.shares / np.sqrt(2 * np.pi)
            below = np.where(excess < 0, guess, below)
            above = np.where(excess > 0, guess, above)
            # Newton's step, or halving where that would leave the bracket.
            newton = guess - excess / np.maximum(density, 1e-150)
            better = np.where((below <= newton) & (newton <= above), newton, (below + above) / 2)
            settled = np.all(np.abs(better - guess) <= tolerance)
            guess = better
            if settled:
                break
        return origin + guess


@dataclass(frozen=True, eq=False)
class MixturePredictive:
    """A prediction at each new input, used like a `StudentPredictive`.

    `function(rows)` gives the noise-free function at a slice of the inputs, with a component for
    each of the `noise_stds`. The work goes a block at a time, so nothing is ever (N, K).
    """

    mean: Array
    function: Callable[[slice], Components]
    noise_stds: Array

    @property
    def function_std(self) -> Array:
        """The standard deviation of the noise-free function."""

        def std(function: Components) -> Array:
            offsets = function.means - (function.means @ function.shares)[:, None]
            return np.sqrt((offsets**2 + function.stds**2) @ function.shares)

        return self.gather(std)

    def quantile(self, probability: float) -> Array:
        """Return a quantile of a new observation."""

        def with_noise(function: Components) -> Array:
            stds = np.sqrt(function.stds**2 + self.noise_stds**2)
            return Components(function.means, stds, function.shares).quantile(probability)

        return self.gather(with_noise)

    def interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """Return the lower and upper edges of the band for a new observation."""
        tail = tail_probability(level)
        return self.quantile(tail), self.quantile(1 - tail)

    def function_interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """Return the lower and upper edges of the band for the noise-free function."""
        tail = tail_probability(level)
        low = self.gather(lambda function: function.quantile(tail))
        high = self.gather(lambda function: function.quantile(1 - tail))
        return low, high

    def gather(self, summarise: Callable[[Components], Array]) -> Array:
        """Return one number for each input, worked out from the function's components there."""
        result = np.empty(len(self.mean))
        for rows in row_blocks(len(result)):
            result[rows] = summarise(self.function(rows))
        return result
