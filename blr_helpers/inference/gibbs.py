"""Gibbs sampling: draw each unknown in turn from its distribution given all the others."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .chains import Chains, name_parameters, record
from .checks import Array, Seed, as_count, as_data, as_finite, as_positive
from .distributions import Gamma, Gaussian
from .labels import labels_of, match_labels
from .posterior import choose_prior, condition
from .reduction import Reduction, reduce_rows

_BATCH = 128  # sweeps whose random numbers are drawn in one call


class _SingleWeights:
    """Every chain's weights, redrawn one at a time."""

    def __init__(self, data: Reduction, prior: Gaussian, start: Array) -> None:
        self.data, self.state, self.n_parts = data, start, len(prior.mean)
        self.gram, self.data_pull = data.R.T @ data.R, data.R.T @ data.z
        self.prior_precision, self.prior_pull = prior.precision, prior.precision @ prior.mean

    def draw(self, j: int, beta: Array, z: Array) -> None:
        # With A = S₀⁻¹ + βΦᵀΦ and h = S₀⁻¹m₀ + βΦᵀy,
        # w_j | rest ~ N(w_j + (h − Aw)_j / A_jj, 1 / A_jj)
        w, beta = self.state, beta[:, 0]
        precision = self.prior_precision[j, j] + beta * self.gram[j, j]
        pull = self.prior_pull[j] - w @ self.prior_precision[j]
        pull += beta * (self.data_pull[j] - w @ self.gram[j])
        w[:, j] += pull / precision + z[:, 0] / np.sqrt(precision)

    def squared_error(self) -> Array:
        return self.data.squared_error(self.state)

    def weights(self, states: Array) -> Array:
        return states


class _WeightBlock:
    """Every chain's weights, redrawn together, as w = m + Bv.

    m is the posterior mean at one reference β. The axes B make both the prior's precision and the
    data's diagonal, so that whatever β is, the entries of v are independent and a draw costs O(M).
    """

    n_parts = 1

    def __init__(self, data: Reduction, prior: Gaussian, start: Array, beta: float) -> None:
        anchor = condition(prior, data, beta)
        # RB = U diag(d), so ‖y − Φw‖² = ‖t − dv‖² + leftover, with t = Uᵀ(z − Rm)
        U, self.d, Vt = np.linalg.svd(data.R @ anchor.cov_root)
        self.t, self.leftover = U.T @ (data.z - data.R @ anchor.mean), data.leftover
        self.origin, self.axes = anchor.mean, anchor.cov_root @ Vt.T
        self.prior_precision = ((prior.precision_root @ self.axes) ** 2).sum(axis=0)
        self.gram, self.data_pull, self.reference = self.d**2, self.d * self.t, beta
        self.state = (start - self.origin) @ anchor.precision_root.T @ Vt.T

    def draw(self, j: int, beta: Array, z: Array) -> None:
        # At the reference β the prior's pull and the data's cancel, and the mean of v is zero.
        precision = self.prior_precision + beta * self.gram
        self.state = ((beta - self.reference) * self.data_pull + z * np.sqrt(precision)) / precision

    def squared_error(self) -> Array:
        residual = self.t - self.d * self.state
        return np.vecdot(residual, residual) + self.leftover

    def weights(self, states: Array) -> Array:
        return self.origin + states @ self.axes.T


def _sweeps(
    weights: _SingleWeights | _WeightBlock,
    noise: Gamma | float,
    random_scan: bool,
    rng: np.random.Generator,
) -> Iterator[tuple[Array, Array]]:
    """Yield the weights and β after each sweep. `noise` is a fixed β, or Gamma(a₀ + N/2, b₀)."""
    n_chains, n_weights = weights.state.shape
    shape, rate = (noise.shape, noise.rate) if isinstance(noise, Gamma) else (1.0, 0.0)

    def draw_beta(unit_gamma: Array) -> Array:
        # β | w ~ Gamma(a₀ + N/2, b₀ + ½‖y − Φw‖²)
        return (unit_gamma / (rate + 0.5 * weights.squared_error()))[:, None]

    if isinstance(noise, Gamma):
        parts, beta = np.arange(-1, weights.n_parts), draw_beta(rng.gamma(shape, size=(n_chains,)))
    else:
        parts, beta = np.arange(weights.n_parts), np.full((n_chains, 1), noise)
    size = (_BATCH, len(parts))
    while True:
        orders = rng.choice(parts, size) if random_scan else np.broadcast_to(parts, size)
        normals = iter(
            rng.normal(size=((orders >= 0).sum(), n_chains, n_weights // weights.n_parts))
        )
        gammas = iter(rng.gamma(shape, size=((orders < 0).sum(), n_chains)))
        for order in orders.tolist():
            for part in order:
                if part < 0:
                    beta = draw_beta(next(gammas))
                else:
                    weights.draw(part, beta, next(normals))
            yield weights.state, beta


def gibbs(
    Phi: ArrayLike,
    y: ArrayLike,
    *,
    prior: Gaussian | None = None,
    alpha: float | None = None,
    noise_prior: Gamma | None = None,
    beta: float | None = None,
    update: Literal["block", "single"] = "block",
    scan: Literal["fixed", "random"] = "fixed",
    n_draws: int = 2000,
    n_warmup: int = 500,
    n_chains: int = 4,
    start: ArrayLike | None = None,
    names: Sequence[str] | None = None,
    rng: Seed = None,
) -> Chains:
    """Sample the posterior given Phi (N, M) and y (N,). A sampled β is the last parameter.

    The weights' prior is `prior`, or N(0, I/α). β has the prior `noise_prior`, or is fixed at
    `beta`. One draw is one sweep: β, then the weights, as a "block" or each "single" one in turn.
    A "random" scan makes as many updates, choosing each at random. `start` gives first weights,
    (M,) or (n_chains, M); without it they are dispersed. `names` names the M weights.

    >>> gibbs([[1.0], [1.0]], [2.0, 3.0], alpha=1, noise_prior=Gamma(shape=2, rate=1), rng=0)
    Chains(4 × 2000 draws of w0, beta)
    """
    data, rng = reduce_rows(*as_data(Phi, y)), np.random.default_rng(rng)
    n_weights, n_chains = len(data.R), as_count("n_chains", n_chains, least=1)
    n_steps = as_count("n_warmup", n_warmup) + as_count("n_draws", n_draws, least=1)
    prior = choose_prior(n_weights, alpha, prior)
    order = {"Phi": data.columns, "prior": labels_of(prior.mean).last, "names": names}
    names = name_parameters(names, n_weights)
    if update not in ("block", "single"):
        raise ValueError(f'update must be "block" or "single", not {update!r}')
    if scan not in ("fixed", "random"):
        raise ValueError(f'scan must be "fixed" or "random", not {scan!r}')
    if (noise_prior is None) == (beta is None):
        raise ValueError("give exactly one of noise_prior (to learn β) and beta (to fix it)")
    noise: Gamma | float
    if noise_prior is None:
        noise = as_positive("beta", beta)
        guesses = np.array([noise, noise])
    elif isinstance(noise_prior, Gamma):
        noise = Gamma(shape=noise_prior.shape + data.n_points / 2, rate=noise_prior.rate)
        names = name_parameters([*names, "beta"], n_weights + 1)
        # A low and a high guess at β, from the errors of the prior's mean and of the best fit.
        errors = np.array([data.squared_error(prior.mean), data.leftover])
        guesses = noise.shape / (noise.rate + errors / 2)
    else:
        raise ValueError(f"noise_prior must be a Gamma(shape=..., rate=...), not {noise_prior!r}")

    if start is None:
        # If prior and data conflict, β can have a mode near each guess; R-hat should see both.
        start = np.empty((n_chains, n_weights))
        for rows, guess in zip((start[::2], start[1::2]), guesses, strict=True):
            rough = condition(prior, data, guess)
            rows[:] = rough.mean + 3 * (rough.sample(len(rows), rng) - rough.mean)
    start, shape = as_finite("start", start), (n_chains, n_weights)
    if start.shape not in (shape, shape[1:]):
        raise ValueError(f"start must have shape {shape[1:]} or {shape}, not {start.shape}")
    match_labels(order | {"start": labels_of(start).last})
    start = start + np.zeros(shape)
    weights = (
        _WeightBlock(data, prior, start, guesses[0])
        if update == "block"
        else _SingleWeights(data, prior, start)
    )
    sweeps = _sweeps(weights, noise, scan == "random", rng)
    (states, betas), cut_short = record(islice(sweeps, n_steps), n_steps)
    path = np.concatenate([weights.weights(states), betas], axis=2)[:, :, : len(names)]
    return Chains(path[:, n_warmup:], names, warmup=path[:, :n_warmup], interrupted=cut_short)
