"""Explorers for chapter 04, Gibbs sampling."""

import numpy as np
from matplotlib.axes import Axes
from scipy.special import gammaincinv

from ... import plots
from ...inference.bases import Polynomial
from ...inference.checks import Array, read_only
from ...inference.distributions import Gamma
from ...inference.gibbs import gibbs
from ...inference.posterior import posterior
from ..machinery.controls import Choice, LogSlider, NewData, Slider, Steps
from ..machinery.explorer import Explorer
from ..machinery.panels import Panel
from .common import alpha_slider, correlated, observe, size_slider
from .drawing import histogram, note, plain_ticks, stems

_LAST_UPDATE = 120
_SCHEMES = ("fixed scan", "random scan", "both as a block")


def _zigzag(rho: float, scheme: str, n_updates: int, seed: int) -> tuple[Array, Array]:
    """Return the point after every update, which `gibbs` does not keep, and the weight chosen."""
    rng = np.random.default_rng(seed)
    z = rng.standard_normal((n_updates, 2))
    spread = np.sqrt(1 - rho**2)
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


def _draw_worth(ax: Axes, updates: int, updates_per_draw: float) -> None:
    """Put a notch under the trace each time that it has earned one more independent draw."""
    worth = updates / updates_per_draw
    notches = updates_per_draw * np.arange(1, int(worth) + 1)
    stems(ax, notches, -3.6, -3.1, "estimate", "one draw's worth", linewidth=1.5)
    note(ax, f"worth {worth:.1f} independent draws")


def _draw_zigzag(
    weight_ax: Axes, trace_ax: Axes, rho: float, updates: int, scheme: str, seed: int
) -> str:
    path, turns = _zigzag(rho, scheme, _LAST_UPDATE, seed)
    path = path[: updates + 1]
    j = turns[updates - 1]
    spread = np.sqrt(1 - rho**2)
    blocked = scheme == "both as a block"
    # A block update has no slice, and a line through NaN draws nothing.
    ends = np.full((2, 2), np.nan)
    if not blocked:
        ends[:] = path[-1]
        ends[:, j] = rho * path[-1, 1 - j] + np.array([-1.96, 1.96]) * spread
    across, up = ends.T
    plots.ellipses(weight_ax, correlated(rho), "posterior", "posterior")
    plots.curve(weight_ax, across, up, "prior", "slice (95%)", linewidth=8, solid_capstyle="butt")
    plots.curve(weight_ax, path[:, 0], path[:, 1], "data", "path", linewidth=0.8)
    plots.curve(weight_ax, path[-2:, 0], path[-2:, 1], "data", "latest move", linewidth=2.5)
    plots.marker(weight_ax, path[-1], "estimate", "now")
    plots.curve(trace_ax, np.arange(len(path)), path[:, 0], "data", linewidth=1.2)
    plots.marker(trace_ax, (updates, path[-1, 0]), "estimate")
    if blocked:
        _draw_worth(trace_ax, updates, 1)
        return "Both weights are redrawn together, so each draw is independent of the last."
    sweeps = _sweeps_per_draw(rho, scheme)
    _draw_worth(trace_ax, updates, 2 * sweeps)
    return (
        f"Update {updates} redraws w{'₀₁'[j]} with w{'₁₀'[j]} held still, from a slice "
        f"{spread:.0%} as wide as the marginal. One independent draw costs "
        f"{sweeps:.1f} sweeps of two updates."
    )


def gibbs_zigzag() -> Explorer:
    """Single-weight Gibbs updates on two weights, against their correlation.

    Returns
    -------
    Explorer
        As chapter 4 shows it. The example lists the controls, by the names that `set` takes.

    Examples
    --------
    >>> list(gibbs_zigzag().values)
    ['rho', 'updates', 'scheme', 'seed']
    """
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
                backdrop=lambda ax: plots.band(ax, ax.get_xlim(), -1.96, 1.96, "posterior"),
            ),
        ],
        controls={
            "rho": Slider("correlation ρ", -0.99, 0.99, -0.8, step=0.01),
            "updates": Steps("number of updates", 1, _LAST_UPDATE, 51, interval=250),
            "scheme": Choice("order of updates", _SCHEMES),
            "seed": NewData("New chain"),
        },
        stops={"rho": [0, -0.99], "updates": [120], "seed": [3]},
        alt="A Gibbs sampler's path of horizontal and vertical moves across a tilted ellipse, "
        "with the latest slice marked, beside the trace of one weight. Notches under the trace "
        "count how many independent draws it is worth.",
        height=3.7,
    )


_TRUE_BETA = 3
_ENDS = read_only([0, 4])
_BETA_EDGES = read_only(np.linspace(0, 8, 41))
_BETAS = read_only(np.geomspace(1e-3, _BETA_EDGES[-1], 200))  # dense where a prior can be narrow
_TOP = 1.25
_QUANTILES = (0.025, 0.5, 0.975)


def _steep_line(x: Array) -> Array:
    return -2 + 5 * x


def _draw_interval(ax: Axes, place: int, quantiles: Array, role: str) -> None:
    plots.curve(ax, [place] * 3, quantiles, role, linewidth=4, marker="D", markevery=[1])


def _draw_noise(
    data_ax: Axes,
    beta_ax: Axes,
    std_ax: Axes,
    n: int,
    alpha: float,
    guess: float,
    worth: float,
    seed: int,
) -> str:
    observed = observe(_steep_line, n, _TRUE_BETA, seed, span=(0, 4))
    Phi = Polynomial(1)(observed.x)
    prior = Gamma(shape=worth / 2, rate=worth * guess**2 / 2)
    # Where the prior on the weights fights the data, a shorter warm-up leaves a visible bias.
    chains = gibbs(
        Phi,
        observed.y,
        alpha=alpha,
        noise_prior=prior,
        n_chains=50,
        n_warmup=48,
        n_draws=40,
        rng=0,
    )
    draws = chains.pooled[:, -1]
    std_quantiles = np.quantile(draws**-0.5, _QUANTILES)
    low, middle, high = std_quantiles

    weights = posterior(Phi, observed.y, alpha=alpha, beta=middle**-2).mean
    fit = Polynomial(1)(_ENDS) @ weights
    plots.band(data_ax, _ENDS, fit - 2 * middle, fit + 2 * middle, "neutral", "± 2 noise sd")
    plots.curve(data_ax, _ENDS, fit, "posterior", "fit")
    plots.points(data_ax, observed.x, observed.y)

    heights = np.histogram(draws, _BETA_EDGES)[0] / (len(draws) * np.diff(_BETA_EDGES))
    histogram(beta_ax, _BETA_EDGES, heights, "posterior", "Gibbs draws")
    plots.curve(beta_ax, _BETAS, np.exp(prior.logpdf(_BETAS)), "prior", "prior")

    prior_quantiles = gammaincinv(prior.shape, _QUANTILES) / prior.rate
    _draw_interval(std_ax, 0, prior_quantiles**-0.5, "prior")
    _draw_interval(std_ax, 1, std_quantiles, "posterior")

    caption = (
        f"The noise's sd is about {middle:,.2f} (95% interval {low:,.2f} to {high:,.2f}). The true "
        f"sd is {_TRUE_BETA**-0.5:.2f}, for a true β of {_TRUE_BETA}."
    )
    outside = np.mean(draws > _BETA_EDGES[-1])
    if outside >= 0.01:
        caption += f" Of the draws of β, {outside:.0%} are off the plot."
    if heights.max() > _TOP:
        caption += " Tall bars are cut off."
    return caption


def _true_beta(ax: Axes) -> None:
    plots.curve(ax, [_TRUE_BETA] * 2, ax.get_ylim(), "truth")


def _true_std(ax: Axes) -> None:
    plots.curve(ax, ax.get_xlim(), [_TRUE_BETA**-0.5] * 2, "truth")
    ax.set_xticks([0, 1], ["prior", "draws"])
    plain_ticks(ax)


def learning_noise() -> Explorer:
    """Gibbs draws of the noise precision, against α, N and the prior on β.

    Returns
    -------
    Explorer
        As chapter 4 shows it. The example lists the controls, by the names that `set` takes.

    Examples
    --------
    >>> list(learning_noise().values)
    ['alpha', 'n', 'guess', 'worth', 'seed']
    """
    return Explorer(
        _draw_noise,
        panels=[
            Panel(
                "Data space",
                "$x$",
                "$y$",
                (0, 4),
                (-8, 22),
                backdrop=lambda ax: plots.curve(ax, _ENDS, _steep_line(_ENDS), "truth", "truth"),
            ),
            Panel(
                "The noise's precision",
                r"$\beta$",
                "density",
                (-0.2, _BETA_EDGES[-1]),
                (0, _TOP),
                backdrop=_true_beta,
            ),
            Panel(
                "Its size",
                "middle 95%",
                r"sd $1/\sqrt{\beta}$ (log scale)",
                (-0.6, 1.6),
                (0.04, 100),
                yscale="log",
                width=0.5,
                backdrop=_true_std,
            ),
        ],
        controls={
            "alpha": alpha_slider(0.01, high=100),
            "n": size_slider(10),
            "guess": LogSlider("prior guess at noise sd σ₀", 0.1, 10, 1),
            "worth": LogSlider("its worth in points ν₀", 1, 50, 2),
            "seed": NewData(),
        },
        stops={"alpha": [100], "n": [0, 100], "guess": [0.1, 10], "worth": [50]},
        alt="A fitted line with a band for the noise, the prior on the noise precision over a "
        "histogram of its Gibbs draws, and the interval that each gives for the noise's size.",
    )
