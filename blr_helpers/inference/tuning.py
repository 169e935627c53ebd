"""The evidence approximation: choose the α and β under which the data is most probable."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .checks import Array, Precisions, as_count, as_data, as_precisions, read_only
from .distributions import Gaussian
from .evidence import Spectrum
from .posterior import choose_prior, condition
from .reduction import Reduction, reduce_rows

_Path = list[tuple[float, float]]  # α and β at the start, and after each step

_TOLERANCE = 1e-9
_NEGLIGIBLE = 1e-10  # stands for zero in γ, and in the noise's sd relative to the size of y
_MESSAGES = {
    "converged": "The evidence has a maximum at this α and β.",
    "no_signal": "α ran to infinity: y is best explained as pure noise, with every weight zero.",
    "exact_fit": "β ran to infinity: the model passes through every point and finds no noise, so "
    "do not trust its error bars.",
    "undetermined": "This data cannot tell signal from noise: other α and β do just as well.",
    "unfinished": "The updates stopped short of a maximum. Leave out start, raise max_steps or "
    'use method="fixed_point".',
    "given": "α and β were given, not tuned.",
}


@dataclass(frozen=True, eq=False)
class EvidenceHistory:
    """The climb that ended in an `EvidenceFit`.

    Attributes
    ----------
    alpha : array, shape (steps + 1,)
        α at the start, and after each step.
    beta : array, shape (steps + 1,)
        β at the same moments.
    log_evidence : array, shape (steps + 1,)
        ln p(y) there.
    """

    alpha: Array
    beta: Array
    log_evidence: Array


@dataclass(frozen=True, eq=False, repr=False)
class EvidenceFit:
    """The model that `maximize_evidence` chose, or one of those in a `Comparison`.

    Attributes
    ----------
    alpha : float
        The prior's precision. A very large number stands in for infinity, to keep results finite.
    beta : float
        The noise precision, likewise.
    gamma : float
        The effective number of parameters.
    log_evidence : float
        ln p(y) at this α and β.
    posterior : Gaussian
        The posterior there.
    status : str
        - "converged": a maximum.
        - "no_signal": α ran to infinity.
        - "exact_fit": β did. The noise is below 10⁻¹⁰ of y, and the log evidence depends on that
          floor.
        - "undetermined": other α and β do just as well.
        - "unfinished": `max_steps` ran out, which happens to EM on nearly flat surfaces.
        - "given": `compare_models` was told α and β.
    history : EvidenceHistory
        `alpha`, `beta` and `log_evidence` along the way.
    """

    alpha: float
    beta: float
    gamma: float
    log_evidence: float
    posterior: Gaussian
    status: str
    history: EvidenceHistory

    @property
    def converged(self) -> bool:
        """Whether the updates reached a maximum."""
        return self.status == "converged"

    @property
    def message(self) -> str:
        """The status, as a sentence."""
        return _MESSAGES[self.status]

    def __repr__(self) -> str:
        numbers = f"α = {self.alpha:.4g}, β = {self.beta:.4g}, γ = {self.gamma:.2f}"
        return f"{numbers}, log evidence {self.log_evidence:z.2f}. {self.message}"


def fit_along(path: _Path, status: str, data: Reduction, spectrum: Spectrum) -> EvidenceFit:
    """Describe the model at the end of a path."""
    alphas, betas = read_only(path).T
    heights = read_only(spectrum.log_evidence(alphas, betas))
    alpha = float(alphas[-1])
    beta = float(betas[-1])
    prior = choose_prior(spectrum.n_weights, alpha, None)
    return EvidenceFit(
        alpha=alpha,
        beta=beta,
        gamma=float(spectrum.sums(alpha / beta).gamma),
        log_evidence=float(heights[-1]),
        posterior=condition(prior, data, beta),
        status=status,
        history=EvidenceHistory(alphas, betas, heights),
    )


class _Summit(NamedTuple):
    """Where the evidence is highest: near the top of a hill, or at a boundary with a status."""

    alpha: float
    beta: float
    status: str | None = None


def _survey(spectrum: Spectrum) -> _Summit:
    """Find the highest point. For each ratio α/β the best β is known, so one sweep sees all."""
    n_points = spectrum.n_points
    squared_y = spectrum.signal.sum() + spectrum.leftover
    if not n_points:
        return _Summit(1, 1, "undetermined")
    if not squared_y:
        return _Summit(_NEGLIGIBLE**-2, _NEGLIGIBLE**-2, "exact_fit")
    pure_noise_beta = n_points / squared_y
    if not len(spectrum.eigenvalues):
        return _Summit(pure_noise_beta / _NEGLIGIBLE, pure_noise_beta, "no_signal")

    ratios = _ratios_to_try(spectrum, squared_y)
    noiseless_beta = n_points / (squared_y * _NEGLIGIBLE**2)
    betas = np.minimum(n_points / spectrum.misfit(ratios), noiseless_beta)
    alphas = ratios * betas
    heights = spectrum.log_evidence(alphas, betas)
    # A height above this equals the greatest, but for rounding.
    top = heights.max() - _TOLERANCE - 1e-13 * n_points

    noiseless = betas == noiseless_beta
    if noiseless.any():
        if heights[~noiseless].min() >= top:
            # The evidence is level, so share y evenly between signal and noise.
            beta = 2 * pure_noise_beta
            return _Summit(beta * spectrum.eigenvalues[0], beta, "undetermined")
        rough_alpha = alphas[noiseless][heights[noiseless].argmax()]
        alpha = _best_alpha(spectrum, rough_alpha, noiseless_beta)
        if spectrum.log_evidence(np.asarray(alpha), noiseless_beta) >= top:
            return _Summit(alpha, noiseless_beta, "exact_fit")
    # At the first ratio the prior holds every weight at zero.
    if heights[0] >= top:
        return _Summit(alphas[0], betas[0], "no_signal")
    best = heights.argmax()
    return _Summit(alphas[best], betas[best])


def _ratios_to_try(spectrum: Spectrum, squared_y: float) -> Array:
    """Return ratios α/β, largest first, that pass every place where a maximum could be."""
    eigenvalues = spectrum.eigenvalues
    highest = eigenvalues[0] / _NEGLIGIBLE
    # At a maximum α/β = γ / (β‖m_N‖²), and ‖m_N‖² is at most its least-squares value.
    most_length = spectrum.signal.dot(1 / eigenvalues)
    least_misfit = max(squared_y * _NEGLIGIBLE**2, spectrum.leftover)
    lowest = 0.1 / (1 / eigenvalues[-1] + spectrum.n_points * most_length / least_misfit)
    return np.exp(np.arange(np.log(highest), np.log(lowest), -0.25))


def _best_alpha(spectrum: Spectrum, alpha: float, beta: float) -> float:
    """Improve α, with β held fixed."""
    for _ in range(50):
        sums = spectrum.sums(alpha / beta)
        alpha = sums.gamma / sums.squared_length
    return alpha


def _climb(spectrum: Spectrum, start: Precisions, method: str, max_steps: int) -> tuple[_Path, str]:
    """Return the path of the updates, and the status at its end."""
    # Beyond these ratios the evidence is level, and the updates would only overflow.
    lowest = spectrum.eigenvalues[-1] * 1e-60
    highest = spectrum.eigenvalues[0] * 1e60
    path: _Path = [start]
    alpha, beta = start
    while lowest < alpha / beta < highest:
        gamma, spare, squared_length, squared_error = spectrum.sums(alpha / beta)
        # Judge by the conditions for a maximum: EM's steps are tiny long before it arrives.
        alpha_gap = abs(alpha * squared_length / gamma - 1)
        beta_gap = abs(beta * squared_error / spare - 1)
        if alpha_gap + beta_gap < _TOLERANCE:
            return path, "converged"
        if len(path) > max_steps:
            break
        if method == "em":
            # α = M / (‖m_N‖² + Tr S_N), where Tr S_N = (M − γ) / α
            unsettled = spectrum.n_weights - spectrum.n_points + spare
            alpha = spectrum.n_weights / (squared_length + unsettled / alpha)
            # β = N / (‖y − Φm_N‖² + Tr ΦS_NΦᵀ), where Tr ΦS_NΦᵀ = γ / β
            beta = spectrum.n_points / (squared_error + gamma / beta)
        else:
            # α = γ / ‖m_N‖²,  β = (N − γ) / ‖y − Φm_N‖²
            alpha = gamma / squared_length
            beta = spare / squared_error
        path.append((alpha, beta))
    return path, "unfinished"


def maximize_evidence(
    Phi: ArrayLike,
    y: ArrayLike,
    method: Literal["fixed_point", "em"] = "fixed_point",
    *,
    start: tuple[float, float] | None = None,
    max_steps: int = 10_000,
) -> EvidenceFit:
    """Find the α and β under which the data is most probable (chapter 6).

    The evidence can have several maxima, so the updates begin near the highest, found by a sweep
    of α/β. If a boundary is highest, it is returned whatever the start.

    Parameters
    ----------
    Phi : array, shape (N, M)
        The design matrix.
    y : array, shape (N,)
        The targets.
    method : "fixed_point" or "em"
        The rule for each update.
    start : (alpha, beta), optional
        Begin here instead, and climb this hill, as scikit-learn's `BayesianRidge` does.
    max_steps : int
        The most updates to make.

    Returns
    -------
    EvidenceFit
        It has `alpha`, `beta`, `gamma`, `log_evidence` and `posterior`. Read its `message`.

    Examples
    --------
    >>> blr.maximize_evidence([[1], [1], [1]], [1, 2, 3])
    α = 0.2727, β = 1, γ = 0.92, log evidence -5.50. The evidence has a maximum at this α and β.
    >>> sine = blr.data.offset_sine()
    >>> Phi = blr.Polynomial(9)(sine.x)
    >>> round(blr.maximize_evidence(Phi, sine.y).log_evidence, 2)
    -14.18
    >>> round(blr.maximize_evidence(Phi, sine.y, start=(1, 1)).log_evidence, 2)
    -24.53
    """
    if method not in ("fixed_point", "em"):
        raise ValueError(f'method must be "fixed_point" or "em", not {method!r}')
    max_steps = as_count("max_steps", max_steps)
    given = None if start is None else as_precisions(start)
    Phi, y = as_data(Phi, y)
    size = max(y.max(initial=0), -y.min(initial=0))
    if size and not 1e-40 < size < 1e40:
        raise ValueError(f"y is about {size:.0e} in size, too extreme to work with; rescale it")
    data = reduce_rows(Phi, y)
    spectrum = Spectrum.of(data)
    summit = _survey(spectrum)
    point = Precisions(summit.alpha, summit.beta)
    if summit.status:
        path: _Path = [given, point] if given else [point]
        return fit_along(path, summit.status, data, spectrum)
    path, status = _climb(spectrum, given or point, method, max_steps)
    return fit_along(path, status, data, spectrum)
