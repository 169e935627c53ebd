"""Gibbs sampling: draw each unknown in turn from its distribution given all the others."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .chains import Chains, name_parameters, record
from .checks import Array, Seed, as_count, as_data, as_finite, as_positive
from .distributions import Gamma, Gaussian, check_gamma
from .labels import labels_of, match_labels
from .posterior import choose_prior, condition
from .reduction import Reduction, reduce_rows

_BATCH = 128  # sweeps whose random numbers are drawn in one call
_BETA = -1  # in a sweep's order, the turn of β; the parts of the weights count from 0


class _SingleWeights:
    """Every chain's weights, (n_chains, M), redrawn one at a time."""

    def __init__(self, data: Reduction, prior: Gaussian, start: Array) -> None:
        self.data = data
        self.state = start
        self.n_parts = len(prior.mean)
        self.gram = data.R.T @ data.R  # ΦᵀΦ
        self.data_pull = data.R.T @ data.z  # Φᵀy
        self.prior_precision = prior.precision
        self.prior_pull = prior.precision @ prior.mean

    def draw(self, j: int, beta: Array, z: Array) -> None:
        """Redraw weight j, given each chain's β and a standard normal, both (n_chains, 1)."""
        w = self.state
        beta = beta[:, 0]
        # With A = S₀⁻¹ + βΦᵀΦ and h = S₀⁻¹m₀ + βΦᵀy,
        # w_j | rest ~ N(w_j + (h − Aw)_j / A_jj, 1 / A_jj)
        precision = self.prior_precision[j, j] + beta * self.gram[j, j]
        pull = self.prior_pull[j] - w @ self.prior_precision[j]
        pull += beta * (self.data_pull[j] - w @ self.gram[j])
        w[:, j] += pull / precision + z[:, 0] / np.sqrt(precision)

    def squared_error(self) -> Array:
        return self.data.squared_error(self.state)

    def weights(self, states: Array) -> Array:
        return states


class _WeightBlock:
    """Every chain's weights, redrawn together, as w = m + Bv. The state is v, (n_chains, M).

    m is the posterior mean at one reference β. The axes B make both the prior's precision and the
    data's diagonal, so that whatever β is, the entries of v are independent and a draw costs O(M).
    """

    n_parts = 1

    def __init__(self, data: Reduction, prior: Gaussian, start: Array, beta: float) -> None:
        self.reference_beta = beta
        anchor = condition(prior, data, beta)
        U, self.gains, Vt = np.linalg.svd(data.R @ anchor.cov_root)
        self.origin = anchor.mean
        self.axes = anchor.cov_root @ Vt.T
        self.state = (start - self.origin) @ anchor.precision_root.T @ Vt.T
        # RB = U diag(gains), so ‖y − Φw‖² = ‖targets − gains v‖² + leftover
        self.targets = U.T @ (data.z - data.R @ anchor.mean)
        self.leftover = data.leftover
        self.gram = self.gains**2
        self.data_pull = self.gains * self.targets
        self.prior_precision = ((prior.precision_root @ self.axes) ** 2).sum(axis=0)

    def draw(self, j: int, beta: Array, z: Array) -> None:
        """Redraw v, given each chain's β (n_chains, 1) and standard normals (n_chains, M)."""
        precision = self.prior_precision + beta * self.gram
        # At the reference β the prior's pull and the data's cancel, and the mean of v is zero.
        pull = (beta - self.reference_beta) * self.data_pull
        self.state = (pull + z * np.sqrt(precision)) / precision

    def squared_error(self) -> Array:
        residual = self.targets - self.gains * self.state
        return np.vecdot(residual, residual) + self.leftover

    def weights(self, states: Array) -> Array:
        return self.origin + states @ self.axes.T


_Weights = _SingleWeights | _WeightBlock


class _Sweep(NamedTuple):
    """Where each chain stands after one sweep."""

    state: Array  # (n_chains, M)
    beta: Array  # (n_chains, 1)


def _draw_beta(noise: Gamma, weights: _Weights, unit_gamma: Array) -> Array:
    """Turn draws from Gamma(a₀ + N/2, 1) into β | w ~ Gamma(a₀ + N/2, b₀ + ½‖y − Φw‖²)."""
    rate = noise.rate + 0.5 * weights.squared_error()
    return (unit_gamma / rate)[:, None]


def _orders(parts: list[int], scan: str, rng: np.random.Generator) -> Array:
    """Return the order of the updates in a batch of sweeps, as a row for each sweep."""
    shape = (_BATCH, len(parts))
    return rng.choice(parts, shape) if scan == "random" else np.broadcast_to(parts, shape)


def _normals(weights: _Weights, count: int, rng: np.random.Generator) -> Iterator[Array]:
    """Return the standard normals for `count` updates of a part of the weights."""
    n_chains, n_weights = weights.state.shape
    return iter(rng.normal(size=(count, n_chains, n_weights // weights.n_parts)))


def _sweeps_with_known_noise(
    weights: _Weights, beta: float, scan: str, rng: np.random.Generator
) -> Iterator[_Sweep]:
    """Redraw the weights, for ever."""
    betas = np.full((len(weights.state), 1), beta)
    while True:
        orders = _orders([*range(weights.n_parts)], scan, rng)
        normals = _normals(weights, orders.size, rng)
        for order in orders.tolist():
            for part in order:
                weights.draw(part, betas, next(normals))
            yield _Sweep(weights.state, betas)


def _sweeps(
    weights: _Weights, noise: Gamma, scan: str, rng: np.random.Generator
) -> Iterator[_Sweep]:
    """Redraw β and the weights, for ever. `noise` is Gamma(a₀ + N/2, b₀)."""
    n_chains = len(weights.state)
    # A random scan may come to a weight first, so β needs a value already.
    beta = _draw_beta(noise, weights, rng.gamma(noise.shape, size=(n_chains,)))
    while True:
        orders = _orders([_BETA, *range(weights.n_parts)], scan, rng)
        n_betas = int(np.count_nonzero(orders == _BETA))
        normals = _normals(weights, orders.size - n_betas, rng)
        unit_gammas = iter(rng.gamma(noise.shape, size=(n_betas, n_chains)))
        for order in orders.tolist():
            for part in order:
                if part == _BETA:
                    beta = _draw_beta(noise, weights, next(unit_gammas))
                else:
                    weights.draw(part, beta, next(normals))
            yield _Sweep(weights.state, beta)


def _guess_beta(data: Reduction, prior: Gaussian, noise: Gamma | float) -> tuple[float, float]:
    """Return a low and a high guess, from the errors of the prior's mean and of the best fit."""
    if not isinstance(noise, Gamma):
        return noise, noise
    low = noise.shape / (noise.rate + float(data.squared_error(prior.mean)) / 2)
    high = noise.shape / (noise.rate + data.leftover / 2)
    return low, high


def _dispersed(
    data: Reduction, prior: Gaussian, beta: float, count: int, rng: np.random.Generator
) -> Array:
    """Return starts, (count, M), spread three times as widely as the posterior at this β."""
    rough = condition(prior, data, beta)
    return rough.mean + 3 * (rough.sample(count, rng) - rough.mean)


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
    """Sample the weights, and the noise if it is unknown, each given the rest (chapter 4).

    One draw is one sweep: β, and then the weights.

    Parameters
    ----------
    Phi : array, shape (N, M)
        The design matrix.
    y : array, shape (N,)
        The targets.
    prior : Gaussian, optional
        The weights' prior. Give either this or `alpha`.
    alpha : float, optional
        The precision of the prior N(0, I/α).
    noise_prior : Gamma, optional
        The prior on β. Give either this or `beta`.
    beta : float, optional
        A noise precision to hold fixed.
    update : "block" or "single"
        Whether the weights are redrawn together, or one at a time.
    scan : "fixed" or "random"
        A random scan makes as many updates in a sweep, but chooses each at random.
    n_draws : int
        The sweeps to keep from each chain.
    n_warmup : int
        The sweeps to discard first.
    n_chains : int
        How many chains to run side by side.
    start : array, shape (M,) or (n_chains, M), optional
        The first weights. By default they are dispersed.
    names : sequence of M str, optional
        The weights' names.
    rng : int or Generator, optional
        The source of randomness.

    Returns
    -------
    Chains
        Its `draws` are (n_chains, n_draws, M), with one more column, the last, for a sampled β.

    Examples
    --------
    >>> noise_prior = blr.Gamma(shape=2, rate=1)
    >>> blr.gibbs([[1.0], [1.0]], [2.0, 3.0], alpha=1, noise_prior=noise_prior, rng=0)
    Chains(4 × 2000 draws of w0, beta)
    """
    data = reduce_rows(*as_data(Phi, y))
    n_weights = len(data.R)
    n_chains = as_count("n_chains", n_chains, least=1)
    n_steps = as_count("n_warmup", n_warmup) + as_count("n_draws", n_draws, least=1)
    prior = choose_prior(n_weights, alpha, prior)
    all_names = name_parameters(names, n_weights)
    rng = np.random.default_rng(rng)
    if update not in ("block", "single"):
        raise ValueError(f'update must be "block" or "single", not {update!r}')
    if scan not in ("fixed", "random"):
        raise ValueError(f'scan must be "fixed" or "random", not {scan!r}')
    if (noise_prior is None) == (beta is None):
        raise ValueError("give exactly one of noise_prior (to learn β) and beta (to fix it)")
    noise: Gamma | float
    if noise_prior is None:
        noise = as_positive("beta", beta)
    else:
        check_gamma("noise_prior", noise_prior)
        noise = Gamma(shape=noise_prior.shape + data.n_points / 2, rate=noise_prior.rate)
        all_names = name_parameters([*all_names, "beta"], n_weights + 1)

    shape = (n_chains, n_weights)
    low_beta, high_beta = _guess_beta(data, prior, noise)
    if start is None:
        # If prior and data conflict, β can have a mode near each guess; R-hat should see both.
        start = np.empty(shape)
        start[::2] = _dispersed(data, prior, low_beta, len(start[::2]), rng)
        start[1::2] = _dispersed(data, prior, high_beta, len(start[1::2]), rng)
    start = as_finite("start", start)
    if start.shape not in (shape, (n_weights,)):
        raise ValueError(f"start must have shape {(n_weights,)} or {shape}, not {start.shape}")
    labels = {"Phi": data.columns, "prior": labels_of(prior.mean).last, "names": names}
    match_labels(labels | {"start": labels_of(start).last})
    start = start + np.zeros(shape)

    weights: _Weights
    if update == "block":
        weights = _WeightBlock(data, prior, start, low_beta)
    else:
        weights = _SingleWeights(data, prior, start)
    if isinstance(noise, Gamma):
        sweeps = _sweeps(weights, noise, scan, rng)
    else:
        sweeps = _sweeps_with_known_noise(weights, noise, scan, rng)
    logs, interrupted = record(islice(sweeps, n_steps), _Sweep._fields, n_steps)
    path = weights.weights(logs["state"])
    if isinstance(noise, Gamma):
        path = np.concatenate([path, logs["beta"]], axis=2)
    return Chains(path[:, n_warmup:], all_names, warmup=path[:, :n_warmup], interrupted=interrupted)
