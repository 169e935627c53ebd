"""Explorers for chapter 04, Gibbs sampling."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon
from matplotlib.ticker import NullLocator, StrMethodFormatter

from ... import data, plots
from ...inference.bases import Polynomial
from ...inference.checks import Array, read_only
from ...inference.distributions import Gamma, Gaussian
from ...inference.gibbs import gibbs
from ...inference.posterior import posterior
from ..machinery.controls import Choice, LogSlider, NewData, Slider, Steps
from ..machinery.explorer import Explorer
from ..machinery.panels import Panel
from .common import alpha_slider, size_slider

_LAST_UPDATE = 120
_SCHEMES = ("fixed scan", "random scan", "both as a block")


def _zigzag(rho: float, scheme: str, n_updates: int, seed: int) -> tuple[Array, Array]:
    """Return the point after every update, which `gibbs` does not keep, and the weight chosen."""
    rng = np.random.default_rng(seed)
    z, spread = rng.standard_normal((n_updates, 2)), np.sqrt(1 - rho**2)
    turns = rng.integers(2, size=n_updates) if scheme == "random scan" else np.arange(n_updates) % 2
    path = np.empty((n_updates + 1, 2))
    path[0] = -2, -2 * rho + spread
    if scheme == "both as a block":
        path[1:] = z @ [[1, rho], [0, spread]]
        return path, turns
    for t, j in enumerate(turns):
        path[t + 1] = path[t]
        path[t + 1, j] = rho * path[t, 1 - j] + spread * z[t, 0]
    return path, turns


def _sweeps_per_draw(rho: float, scheme: str) -> float:
    """Return 1 + 2 Σ (autocorrelations) for one weight, exactly, counting in sweeps."""
    if scheme == "fixed scan":
        return (1 + rho**2) / (1 - rho**2)
    # A random update shrinks the means of w₀ + w₁ and w₀ − w₁ by these factors, which are also
    # their shares of the variance of w₀.
    factors = np.array([1 + rho, 1 - rho]) / 2
    return float(factors @ ((1 + factors**2) / (1 - factors**2)))


def _draw_zigzag(
    weight_ax: Axes, trace_ax: Axes, rho: float, updates: int, scheme: str, seed: int
) -> str:
    path, turns = _zigzag(rho, scheme, _LAST_UPDATE, seed)
    path, j, spread = path[: updates + 1], turns[updates - 1], np.sqrt(1 - rho**2)
    plots.ellipses(weight_ax, Gaussian([0, 0], [[1, rho], [rho, 1]]), "posterior", "posterior")
    ends = np.array([path[-1], path[-1]])
    ends[:, j] = rho * path[-1, 1 - j] + np.array([-1.96, 1.96]) * spread
    blocked = scheme == "both as a block"
    across, up = ends[: 0 if blocked else 2].T
    plots.curve(
        weight_ax, across, up, "prior", "latest slice (95%)", linewidth=8, solid_capstyle="butt"
    )
    plots.curve(weight_ax, path[:, 0], path[:, 1], "neutral", "path", linewidth=1.1)
    plots.curve(weight_ax, path[-2:, 0], path[-2:, 1], "data", "latest move", linewidth=2.5)
    plots.marker(weight_ax, path[-1], "estimate", "now")
    plots.curve(trace_ax, np.arange(len(path)), path[:, 0], "neutral", linewidth=1.5)
    plots.marker(trace_ax, (updates, path[-1, 0]), "estimate")
    if blocked:
        return "Both weights are redrawn together, so each draw is independent of the last."
    return (
        f"Update {updates} redraws w{'₀₁'[j]} with w{'₁₀'[j]} held still, from a slice "
        f"{spread:.0%} as wide as the marginal. One independent draw costs "
        f"{_sweeps_per_draw(rho, scheme):.1f} sweeps of two updates."
    )


def gibbs_zigzag() -> Explorer:
    """Single-weight Gibbs updates on two weights, against their correlation."""
    span = (-3.6, 3.6)
    return Explorer(
        _draw_zigzag,
        panels=[
            Panel("Weight space", "$w_0$", "$w_1$", span, span, width=0.62),
            Panel(
                "The trace, and the posterior's 95% interval",
                "update",
                "$w_0$",
                (0, _LAST_UPDATE + 3),
                span,
                backdrop=lambda ax: ax.axhspan(
                    -1.96, 1.96, facecolor=plots.COLORS["posterior"], alpha=0.12
                ),
            ),
        ],
        controls={
            "rho": Slider("correlation ρ", -0.99, 0.99, -0.8, step=0.01),
            "updates": Steps("number of updates", 1, _LAST_UPDATE, 51, interval=250),
            "scheme": Choice("order of updates", _SCHEMES),
            "seed": NewData("New chain"),
        },
        alt="A Gibbs sampler's path of horizontal and vertical moves across a tilted ellipse, "
        "with the latest slice marked, beside the trace of one weight.",
        height=3.7,
    )


_TRUE_BETA = 3
_ENDS = read_only([0, 4])
_LOG_BETAS = read_only(np.linspace(np.log(1e-6), np.log(1e4), 401))
_BETA_SPAN = (0.003, 300)
_N_LINES = 12


def _steep_line(x: Array) -> Array:
    return -2 + 5 * x


def _draw_noise(
    data_ax: Axes, beta_ax: Axes, n: int, alpha: float, guess: float, worth: float, seed: int
) -> str:
    observed = data.generate(_steep_line, n, beta=_TRUE_BETA, seed=seed, span=(0, 4))
    Phi, y = Polynomial(1)(observed.x), observed.y
    prior = Gamma(shape=worth / 2, rate=worth * guess**2 / 2)
    chains = gibbs(
        Phi, y, alpha=alpha, noise_prior=prior, n_chains=100, n_warmup=48, n_draws=48, rng=0
    )
    draws = chains.pooled[:, -1]

    # Lines redrawn at evenly spaced quantiles of β move smoothly, as the chains' own would not.
    z = np.random.default_rng(0).standard_normal((_N_LINES, 2))
    quantiles = np.quantile(draws, (np.arange(_N_LINES) + 0.5) / _N_LINES)
    given = [posterior(Phi, y, alpha=alpha, beta=beta) for beta in quantiles]
    weights = np.array([each.mean + each.cov_root @ u for each, u in zip(given, z, strict=True)])
    plots.curves(data_ax, _ENDS, Polynomial(1)(_ENDS) @ weights.T, "posterior")
    plots.points(data_ax, observed.x, y)

    betas, edges = np.exp(_LOG_BETAS), _LOG_BETAS[::2]
    heights = np.histogram(np.log(draws), edges)[0] / (len(draws) * (edges[1] - edges[0]))
    outline = np.column_stack([np.exp(edges).repeat(2), np.r_[0, heights.repeat(2), 0]])
    shade = plots.COLORS["posterior"]
    beta_ax.add_artist(Polygon(outline, facecolor=shade, alpha=0.5, label="Gibbs draws"))
    plots.curve(beta_ax, betas, np.exp(prior.logpdf(betas)) * betas, "prior", "prior on β")

    low, middle, high = np.quantile(draws**-0.5, [0.025, 0.5, 0.975])
    outside = np.mean((draws < _BETA_SPAN[0]) | (draws > _BETA_SPAN[1]))
    return (
        f"The noise's sd is about {middle:,.2f} (95% interval {low:,.2f} to {high:,.2f}). The true "
        f"sd is {_TRUE_BETA**-0.5:.2f}, for a true β of {_TRUE_BETA}."
        + f" {outside:.0%} of the draws of β are off the plot."
        * bool(outside >= 0.01)
    )


def _true_beta(ax: Axes) -> None:
    ax.axvline(_TRUE_BETA, color=plots.COLORS["truth"], linestyle="--")
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.xaxis.set_minor_locator(NullLocator())


def learning_noise() -> Explorer:
    """Gibbs draws of the noise precision, against α, N and the prior on β."""
    return Explorer(
        _draw_noise,
        panels=[
            Panel(
                "Data space",
                "$x$",
                "$y$",
                (0, 4),
                (-6, 21),
                backdrop=lambda ax: plots.curve(ax, _ENDS, _steep_line(_ENDS), "truth", "truth"),
            ),
            Panel(
                "The noise",
                r"noise precision $\beta$",
                r"density of $\ln\beta$",
                _BETA_SPAN,
                (0, 3.7),
                xscale="log",
                backdrop=_true_beta,
            ),
        ],
        controls={
            "alpha": alpha_slider(0.01, high=100),
            "n": size_slider(10),
            "guess": LogSlider("prior guess at noise sd σ₀", 0.1, 10, 1),
            "worth": LogSlider("its worth in points ν₀", 1, 50, 2),
            "seed": NewData(),
        },
        alt="Lines drawn from the posterior through noisy data, beside the prior on the noise "
        "precision and a histogram of its Gibbs draws.",
    )
