"""Mean-field variational inference, q(w) q(α) q(β), under Gamma priors on α and β."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import digamma, gammaln

from .checks import Array, Precisions, as_count, as_data, as_precisions, read_only
from .distributions import LOG_2PI, Gamma, Gaussian, check_gamma
from .evidence import Spectrum
from .posterior import choose_prior, condition
from .reduction import Reduction, reduce_rows

_TOLERANCE = 1e-8  # on the relative change in E[α] and E[β] over one round


@dataclass(frozen=True, eq=False)
class VariationalFit:
    """The three factors that `variational` found.

    Attributes
    ----------
    posterior : Gaussian
        q(w).
    q_alpha : Gamma
        q(α).
    q_beta : Gamma
        q(β).
    history : array, shape (rounds,)
        The bound after each round of updates.
    converged : bool
        False if E[α] or E[β] was still moving at the last round.
    """

    posterior: Gaussian
    q_alpha: Gamma
    q_beta: Gamma
    history: Array
    converged: bool

    @property
    def elbo(self) -> float:
        """The last bound: a true lower bound on the log evidence, converged or not."""
        return float(self.history[-1])


def _after_seeing(prior: Gamma, count: int, squares: float) -> Gamma:
    """Update a precision's prior with `count` Gaussian values whose squares sum to `squares`."""
    return Gamma(shape=prior.shape + count / 2, rate=prior.rate + squares / 2)


def _precision_terms(q: Gamma, prior: Gamma, count: int, squares: float) -> float:
    """Return the part of the bound that involves one precision τ, which is α or β."""
    # E[ln τ] = ψ(shape) − ln rate
    mean_log = digamma(q.shape) - np.log(q.rate)
    # E[ln N(values | 0, I/τ)]
    gaussian = count / 2 * (mean_log - LOG_2PI) - q.mean * squares / 2

    def mean_log_density(of: Gamma) -> float:
        constant = of.shape * np.log(of.rate) - gammaln(of.shape)
        return constant + (of.shape - 1) * mean_log - of.rate * q.mean

    return gaussian + mean_log_density(prior) - mean_log_density(q)


@dataclass(frozen=True, eq=False)
class MeanField:
    """One problem's three updates, and the bound that each of them raises."""

    data: Reduction
    weight_prior: Gamma
    noise_prior: Gamma

    def update_weights(self, mean_alpha: float, mean_beta: float) -> Gaussian:
        # S_N⁻¹ = E[α] I + E[β] ΦᵀΦ,  m_N = E[β] S_N Φᵀy
        return condition(choose_prior(len(self.data.R), mean_alpha, None), self.data, mean_beta)

    def update_alpha(self, q_w: Gaussian) -> Gamma:
        # c_N = c₀ + M/2,  d_N = d₀ + ½ E[wᵀw]
        return _after_seeing(self.weight_prior, len(q_w.mean), self._squared_length(q_w))

    def update_beta(self, q_w: Gaussian) -> Gamma:
        # a_N = a₀ + N/2,  b_N = b₀ + ½ E‖y − Φw‖²
        return _after_seeing(self.noise_prior, self.data.n_points, self._squared_error(q_w))

    def elbo(self, q_w: Gaussian, q_alpha: Gamma, q_beta: Gamma) -> float:
        """Return E[ln p(y, w, α, β) − ln q(w, α, β)] for any three factors."""
        n_points = self.data.n_points
        n_weights = len(q_w.mean)
        # −E[ln q(w)] = (M/2)(1 + ln 2π) + ½ ln |S_N|
        entropy = n_weights / 2 * (1 + LOG_2PI) + np.log(np.diag(q_w.cov_root)).sum()
        weights = _precision_terms(q_alpha, self.weight_prior, n_weights, self._squared_length(q_w))
        noise = _precision_terms(q_beta, self.noise_prior, n_points, self._squared_error(q_w))
        return float(entropy + weights + noise)

    def survey(self) -> Precisions:
        """Return an E[α] and an E[β] near the highest of the bound's maxima."""
        c0 = self.weight_prior.shape
        d0 = self.weight_prior.rate
        a0 = self.noise_prior.shape
        b0 = self.noise_prior.rate
        spectrum = Spectrum.of(self.data)
        n = self.data.n_points
        # At a maximum, α = (γ + 2c₀) / (‖m_N‖² + 2d₀) and β = (N − γ + 2a₀) / (‖y − Φm_N‖² + 2b₀),
        # which confines α/β to this range.
        most_length = np.sum(spectrum.signal / spectrum.eigenvalues)
        most_error = spectrum.signal.sum() + spectrum.leftover
        lowest = c0 / (most_length / 2 + d0) * b0 / (n / 2 + a0)
        highest = (spectrum.n_weights / 2 + c0) / d0 * (most_error / 2 + b0) / a0
        ratios = np.geomspace(lowest, highest, 1000)
        # With q(w) at its best, the bound is ln p(y | α, β) + c₀ ln α − d₀α + a₀ ln β − b₀β plus a
        # constant. For each ratio, the best β has a formula.
        betas = (n / 2 + a0 + c0) / (spectrum.misfit(ratios) / 2 + b0 + d0 * ratios)
        alphas = ratios * betas
        priors = c0 * np.log(alphas) - d0 * alphas + a0 * np.log(betas) - b0 * betas
        best = np.argmax(spectrum.log_evidence(alphas, betas) + priors)
        return Precisions(float(alphas[best]), float(betas[best]))

    def _squared_length(self, q_w: Gaussian) -> float:
        # E[wᵀw] = m_Nᵀm_N + Tr S_N
        return float(q_w.mean @ q_w.mean + np.sum(q_w.cov_root**2))

    def _squared_error(self, q_w: Gaussian) -> float:
        # E‖y − Φw‖² = ‖y − Φm_N‖² + Tr(Φ S_N Φᵀ)
        return float(self.data.squared_error(q_w.mean) + np.sum((self.data.R @ q_w.cov_root) ** 2))


def variational(
    Phi: ArrayLike,
    y: ArrayLike,
    *,
    weight_prior: Gamma,
    noise_prior: Gamma,
    start: tuple[float, float] | None = None,
    max_steps: int = 10_000,
) -> VariationalFit:
    """Fit q(w) q(α) q(β) to the posterior, by updating each factor in turn (chapter 8).

    The error bars come out somewhat narrow. The data is read once, and after that a round costs
    O(M³) whatever N is.

    Parameters
    ----------
    Phi : array, shape (N, M)
        The design matrix.
    y : array, shape (N,)
        The targets.
    weight_prior : Gamma
        The prior on α, where w ~ N(0, I/α).
    noise_prior : Gamma
        The prior on β. Both priors' rates carry the units of y.
    start : (alpha, beta), optional
        The first E[α] and E[β]. By default the updates begin near the bound's highest maximum, so
        give this to watch a climb, which may be of a lower one.
    max_steps : int
        The most rounds to make.

    Returns
    -------
    VariationalFit
        It has `posterior`, `q_alpha`, `q_beta`, `elbo`, `history` and `converged`.

    Examples
    --------
    >>> vague = blr.Gamma(shape=0.01, rate=0.01)
    >>> fit = blr.variational([[1]] * 4, [9, 10, 10, 11], weight_prior=vague, noise_prior=vague)
    >>> fit.posterior.mean.round(1), fit.converged
    (array([10.]), True)
    """
    check_gamma("weight_prior", weight_prior)
    check_gamma("noise_prior", noise_prior)
    max_steps = as_count("max_steps", max_steps, least=1)
    Phi, y = as_data(Phi, y)
    size = np.abs(y).max(initial=0)
    if size > 1e50:
        raise ValueError(f"y is about {size:.0e} in size, too large to square safely; rescale it")
    problem = MeanField(reduce_rows(Phi, y), weight_prior, noise_prior)
    alpha, beta = problem.survey() if start is None else as_precisions(start)
    history: list[float] = []
    converged = False
    while not converged and len(history) < max_steps:
        q_w = problem.update_weights(alpha, beta)
        q_alpha = problem.update_alpha(q_w)
        q_beta = problem.update_beta(q_w)
        history.append(problem.elbo(q_w, q_alpha, q_beta))
        converged = abs(q_alpha.mean / alpha - 1) + abs(q_beta.mean / beta - 1) < _TOLERANCE
        alpha = q_alpha.mean
        beta = q_beta.mean
    return VariationalFit(q_w, q_alpha, q_beta, read_only(history), converged)
