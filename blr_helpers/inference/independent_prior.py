"""A Gaussian prior on the weights that does not depend on the noise, fitted without sampling.

Given the noise's standard deviation σ, the posterior is chapter 2's and the evidence chapter 6's.
That leaves one unknown, ln σ, and one unknown can be integrated out on a grid, as in chapter 0.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import eigh_tridiagonal, hessenberg
from scipy.special import logsumexp, ndtri, softmax

from .checks import Array, Seed, as_count, read_only
from .distributions import LOG_2PI
from .noise_mixture import Components, MixturePredictive
from .reduction import Reduction, reduce_rows, row_blocks

_GRID, _GRID_WEIGHTS = np.polynomial.legendre.leggauss(128)
_MOST_ZOOMS = 20
_NEGLIGIBLE = 30  # a log density this far below the peak adds nothing to an integral


@dataclass(frozen=True)
class LogUniformNoise:
    """Every order of magnitude of σ from `low` to `high` is equally likely."""

    low: float
    high: float

    @property
    def span(self) -> tuple[float, float]:
        """The range of ln σ."""
        return np.log(self.low), np.log(self.high)

    def log_density(self, log_std: Array) -> Array:
        return np.full(len(log_std), -np.log(np.log(self.high / self.low)))

    def quantile(self, probability: Array) -> Array:
        return self.low * (self.high / self.low) ** probability


@dataclass(frozen=True)
class LogNormalNoise:
    """ln σ is Gaussian, with mean ln `median` and standard deviation `spread`."""

    median: float
    spread: float

    @property
    def span(self) -> tuple[float, float]:
        """The range of ln σ to search, which leaves the data room to overrule a wild guess."""
        return np.log(self.median) - 40, np.log(self.median) + 40

    def log_density(self, log_std: Array) -> Array:
        z = (log_std - np.log(self.median)) / self.spread
        return -np.log(self.spread) - (LOG_2PI + z**2) / 2

    def quantile(self, probability: Array) -> Array:
        return self.median * np.exp(self.spread * ndtri(probability))


@dataclass(frozen=True, eq=False)
class IndependentPrior:
    """w ~ N(mean, root rootᵀ) for `mean` (M,) and `root` (M, M), whatever the `noise` may be."""

    mean: Array
    root: Array
    noise: LogUniformNoise | LogNormalNoise

    def sample(self, n: int, rng: Seed = None) -> Array:
        """Return n independent draws as the rows of an (n, M + 1) array, with β last."""
        rng = np.random.default_rng(rng)
        offsets = rng.standard_normal((as_count("n", n), len(self.mean))) @ self.root.T
        noise_stds = self.noise.quantile(rng.uniform(size=n))
        return np.column_stack([self.mean + offsets, noise_stds**-2])

    def update(self, data: Reduction) -> "MixturePosterior":
        """Return the posterior, at a cost that does not depend on N."""
        # With w = mean + axes @ u, the u_j are independent in the prior and in the likelihood:
        # u_j ~ N(0, 1), and the data measures gain_j u_j once, with noise σ.
        left, gains, right = np.linalg.svd(data.R @ self.root)
        measured = left.T @ (data.z - data.R @ self.mean)
        axes = self.root @ right.T
        return MixturePosterior(self, data, read_only(axes), read_only(gains), read_only(measured))


@dataclass(frozen=True, eq=False)
class _NoiseGrid:
    """Values of ln σ, the posterior's share of each, and the log of what the shares summed to."""

    log_stds: Array
    shares: Array
    log_total: float

    @property
    def spread(self) -> float:
        """The standard deviation of ln σ."""
        offsets = self.log_stds - self.shares @ self.log_stds
        return float(np.sqrt(self.shares @ offsets**2))

    def condensed(self) -> "_NoiseGrid":
        """Return a few values with the same moments (Golub and Welsch, 1969), for speed."""
        count = min(4 + int(120 * self.spread), 48)
        centre = self.shares @ self.log_stds
        bordered = np.diag(np.append(0, self.log_stds - centre))
        bordered[0, 1:] = np.sqrt(self.shares)
        bordered[1:, 0] = np.sqrt(self.shares)
        jacobi = hessenberg(bordered)[1 : count + 1, 1 : count + 1]
        offsets, vectors = eigh_tridiagonal(np.diag(jacobi), np.diag(jacobi, -1))
        return _NoiseGrid(centre + offsets, vectors[0] ** 2, self.log_total)


@dataclass(frozen=True, eq=False, repr=False)
class MixturePosterior:
    """A Gaussian over the weights for each value of σ, used like a `NormalGamma`."""

    prior: IndependentPrior
    _data: Reduction
    _axes: Array
    _gains: Array
    _measured: Array

    @property
    def mean(self) -> Array:
        """The weights' posterior mean, (M,)."""
        means, _ = self._given_noise(self._noise_stds)
        return self.prior.mean + self._axes @ (self._nodes.shares @ means)

    @property
    def noise_std(self) -> float:
        """1/√E[β]."""
        return float((self._nodes.shares @ self._noise_stds**-2) ** -0.5)

    @property
    def log_evidence(self) -> float:
        """ln p(y), with both the weights and the noise integrated out."""
        return self._grid.log_total

    def interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """Return the lower and the upper ends of each weight's credible interval."""
        return self.predictive(np.eye(len(self._gains))).function_interval(level)

    def sample(self, n: int, rng: Seed = None) -> Array:
        """Return n independent draws as the rows of an (n, M + 1) array, with β last."""
        rng = np.random.default_rng(rng)
        # Each value of the grid holds its share about it, half to either side.
        below = np.cumsum(self._grid.shares) - self._grid.shares / 2
        chances = rng.uniform(size=as_count("n", n))
        noise_stds = np.exp(np.interp(chances, below, self._grid.log_stds))
        means, variances = self._given_noise(noise_stds)
        u = means + np.sqrt(variances) * rng.standard_normal(means.shape)
        return np.column_stack([self.prior.mean + u @ self._axes.T, noise_stds**-2])

    def predictive(self, Phi_new: Array) -> MixturePredictive:
        """Predict at the rows of Phi_new (N_new, M), with the weights and σ integrated out."""
        means, variances = self._given_noise(self._noise_stds)

        def function(rows: slice) -> Components:
            rotated = Phi_new[rows] @ self._axes
            centres = (Phi_new[rows] @ self.prior.mean)[:, None] + rotated @ means.T
            return Components(centres, np.sqrt(rotated**2 @ variances.T), self._nodes.shares)

        return MixturePredictive(Phi_new @ self.mean, function, self._noise_stds)

    def leave_one_out(self, Phi: Array, y: Array) -> tuple[Array, Array]:
        """Return each fitted row's mean and log density, both (N,), given all the other rows."""
        mean = np.empty(len(y))
        log_density = np.empty(len(y))
        pivotal = np.empty(len(y), dtype=bool)
        for rows in row_blocks(len(y)):
            mean[rows], log_density[rows], pivotal[rows] = self._take_out(Phi[rows], y[rows])
        if not pivotal.any():
            return mean, log_density

        # The few rows that the shortcut cannot judge are refitted, with the rest reduced once.
        rest = reduce_rows(Phi[~pivotal], y[~pivotal])
        rest_Phi = np.vstack([rest.R, np.zeros(len(rest.z))])
        rest_y = np.append(rest.z, np.sqrt(rest.leftover))
        places = np.flatnonzero(pivotal)
        for n in places:
            others = places[places != n]
            data = reduce_rows(np.vstack([rest_Phi, Phi[others]]), np.append(rest_y, y[others]))
            without = self.prior.update(replace(data, n_points=len(y) - 1))
            mean[n] = Phi[n] @ without.mean
            # p(y_n | rest) = p(y) / p(rest)
            log_density[n] = self.log_evidence - without.log_evidence
        return mean, log_density

    def _take_out(self, Phi: Array, y: Array) -> tuple[Array, Array, Array]:
        """Return the same without refitting, and a mask of the rows for which that is unsafe."""
        function = self.predictive(Phi).function(slice(None))
        leverage = (function.stds / self._noise_stds) ** 2
        # Where one row alone settles a direction, 1 − h is lost to rounding.
        lone = leverage.max(axis=1) > 1 - 1e-6
        leverage[lone] = 0
        # Given σ, leaving a row out makes its residual e / (1 − h) and its variance σ² / (1 − h).
        errors = (y[:, None] - function.means) / (1 - leverage)
        variances = self._noise_stds**2 / (1 - leverage)
        squares = errors**2 / variances
        # p(σ | rest) ∝ p(σ | y) / p(y_n | rest, σ), and the constant is p(y_n | rest).
        surprise = (LOG_2PI + np.log(variances) + squares) / 2
        log_shares = np.log(np.maximum(function.shares, 1e-300)) + surprise
        mean = y - (softmax(log_shares, axis=1) * errors).sum(axis=1)
        # Without a gross outlier, σ would move to values that the grid does not hold.
        spread = self._grid.spread
        most_square = min(0.1 / spread**2, len(function.shares) / (6 * spread))
        outlying = squares @ function.shares > most_square
        return mean, -logsumexp(log_shares, axis=1), lone | outlying

    def _given_noise(self, noise_stds: Array) -> tuple[Array, Array]:
        """Return the means and the variances of u, each with a row for every σ."""
        noise = noise_stds[:, None] ** 2
        total = self._gains**2 + noise
        return self._gains * self._measured / total, noise / total

    def _log_joint(self, log_stds: Array) -> Array:
        """Return ln p(y | σ) + ln p(ln σ)."""
        noise = np.exp(2 * log_stds)
        total = self._gains**2 + noise[:, None]
        reached = (np.log(total) + self._measured**2 / total).sum(axis=1)
        # The other N − M directions of the data hold nothing but noise.
        spare = self._data.n_points - len(self._gains)
        unreached = 2 * spare * log_stds + self._data.leftover / noise
        log_evidence = -(self._data.n_points * LOG_2PI + reached + unreached) / 2
        return log_evidence + self.prior.noise.log_density(log_stds)

    @cached_property
    def _grid(self) -> _NoiseGrid:
        """Close in on the values of ln σ that matter, until they fill most of the grid."""
        low, high = self.prior.noise.span
        for _ in range(_MOST_ZOOMS):
            log_stds = low + (high - low) * (_GRID + 1) / 2
            log_joint = self._log_joint(log_stds)
            log_mass = log_joint + np.log(_GRID_WEIGHTS * (high - low) / 2)
            matter = np.flatnonzero(log_joint >= log_joint.max() - _NEGLIGIBLE)
            if matter[-1] - matter[0] > 0.6 * len(_GRID):
                break
            with_ends = np.concatenate([[low], log_stds, [high]])
            low = with_ends[matter[0]]
            high = with_ends[matter[-1] + 2]
        return _NoiseGrid(log_stds, softmax(log_mass), float(logsumexp(log_mass)))

    @cached_property
    def _nodes(self) -> _NoiseGrid:
        return self._grid.condensed()

    @property
    def _noise_stds(self) -> Array:
        return np.exp(self._nodes.log_stds)
