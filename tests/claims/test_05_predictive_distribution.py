"""What chapter 05 says, against what it computes."""

import re

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import integrate, stats

import blr_helpers as blr
from blr_helpers import data
from tests.claims.quoting import check_numbers, run
from tests.explorers.drawn import drawn, explorer

CHAPTER = "05_predictive_distribution"


@pytest.fixture
def n():
    return run(CHAPTER)[-1][1]


def caught_by_plug_in(n):
    return np.sum(np.abs(n.later_y - n.on_later.mean) < 1.96 / np.sqrt(n.beta))


def predict(n, basis, where, alpha=1, seed=0):
    """Predict from fifty points of the sine."""
    observed = data.generate(n.truth, 50, beta=25, seed=seed)
    belief = blr.posterior(basis(observed.x), observed.y, alpha=alpha, beta=25)
    return blr.predictive(basis(where), belief, beta=25)


def sds_near_and_far(n):
    return [
        predict(n, n.bumps, n.observed.x[:50]).std.mean(),
        *predict(n, n.bumps, [3]).std,
        *predict(n, n.bases["Bumps alone"], [3]).std,
    ]


def caption_numbers(name, **changes):
    shown = explorer(name)
    caption = shown.draw(*Figure().subplots(1, 2), **shown.values | changes)
    return [float(number) for number in re.findall(r"\d+(?:\.\d+)?", caption)]


def outer_reach(_):
    x, y = drawn("predictive_bands", n=200)["95% bands"].labelled("new observation").T
    return np.median([np.ptp(y[x == place]) for place in np.unique(x)]) / 2


def inside_the_lines_band(n):
    low, high = n.fit_wave(n.line, 0.2, 2).predictive(n.line(n.x_wave)).interval()
    return np.sum((low < n.y_wave) & (n.y_wave < high))


def co2_errors(n, first, last, degree=2):
    """Return each month's error, and how far its band reaches."""
    months = n.co2[n.co2.year.between(first, last + 1)]
    predicted = n.forecast(months.year, degree)
    return np.asarray(predicted.mean - months.ppm), predicted.interval()[1] - predicted.mean


def co2_verdict(n):
    early, _ = co2_errors(n, 1985, 1989)
    late, reach = co2_errors(n, 2001, 2001)
    return np.abs(early).max(), late.mean(), reach.mean()


def rare_autocorrelation(n):
    noises = np.random.default_rng(0).standard_normal((300, len(n.past)))
    Phi = n.design(n.past.year, 2)
    return np.quantile([n.neighbour_correlation(Phi, noise) for noise in noises], 0.975)


def test_the_numbers_in_the_prose():
    check_numbers(
        CHAPTER,
        quoted={
            "catches {} of the 200 where it promised {}": lambda n: (
                caught_by_plug_in(n),
                0.95 * len(n.later_y),
            ),
            r"$\alpha = {}$ and $\beta = {}$ are known": lambda n: (n.alpha, n.beta),
            "about {} times the standard": lambda n: n.std[1] / n.std[0],
            r"stopped at about $\pm {}$": outer_reach,
            "catches only {}% of new": lambda _: caption_numbers(
                "predictive_bands", n=200, beta=1000
            )[1],
            "from {} among the data to {}, and stops. With bumps alone it *falls* to {}": (
                sds_near_and_far
            ),
            r"$\alpha = 10$ it would be {}": lambda n: predict(n, n.bumps, [3], alpha=10).std,
            "a total of about {}": lambda _: caption_numbers("kernel_at_x")[0],
            "the total falls to {}": lambda _: caption_numbers("kernel_at_x", alpha=1000)[0],
            "by {}%. It matters": lambda n: 100 * (n.reach / (1.96 * n.student.scale) - 1),
            "manages about {}%": lambda n: 100 * n.coverage["plug-in band"],
            "catches only about {}%": lambda n: (
                100 * n.coverage["predictive, if the noise is tripled"]
            ),
            "mean jump is {}": lambda n: n.mean_jump(n.y_wave),
            "replicas jump by about {}": lambda n: n.mean_jump(n.replicas["Line"]).mean(),
            "they jump by about {}": lambda n: n.mean_jump(n.replicas["Bumps, bad prior"]).mean(),
            "contains {} of the fifty": inside_the_lines_band,
            r"$\text{acf}_1$ is {}": lambda n: n.acf_1,
            "would rarely pass {}": rare_autocorrelation,
            "about {} ppm. By 2001 it was nearly {} ppm too high, while still claiming to be "
            "within about {}": co2_verdict,
        },
        given=["a level of 330 ppm"],
    )


def test_the_average_of_the_bells_is_the_predictive_density(n):
    at_one = blr.predictive(n.bumps([1.0]), n.posterior, beta=n.beta)
    exact = stats.norm.pdf(n.heights, at_one.mean, at_one.std)
    error = n.bells.std(axis=1) / np.sqrt(n.bells.shape[1])
    bulk = exact > 0.02
    assert np.all(np.abs(n.bells.mean(axis=1) - exact)[bulk] < 4.5 * error[bulk])


@pytest.mark.parametrize("r", [0, 2, 9])
def test_the_student_t_on_the_page_is_the_integral_over_beta(n, r):
    a = n.belief.noise.shape
    b = n.belief.noise.rate
    phi = np.ones(2)
    c = 1 + phi @ np.linalg.solve(n.belief.precision, phi)

    betas = np.linspace(1e-9, 30, 6001)
    bells = stats.norm.pdf(r, scale=np.sqrt(c / betas))
    integral = integrate.simpson(bells * stats.gamma.pdf(betas, a, scale=1 / b), x=betas)
    on_the_page = stats.t.pdf(r, 2 * a, scale=np.sqrt(b / a * c))
    assert integral == pytest.approx(on_the_page, rel=1e-5)
    assert np.exp(n.student.logpdf(n.student.mean + r)) == pytest.approx([on_the_page])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("alpha", [0.1, 1, 3])
def test_far_away_a_constant_caps_the_band_and_more_bumps_cure_it(n, alpha, seed):
    near, far, further = predict(n, n.bumps, [0, 3, 300], alpha, seed).std
    assert near < far == pytest.approx(further)
    near, far = predict(n, n.bases["Bumps alone"], [0, 3], alpha, seed).std
    assert far < near
    beyond = np.linspace(1.5, 3, 30)
    low, high = predict(n, n.bases["Bumps all\nthe way"], beyond, alpha, seed).interval()
    assert np.all((low < n.truth(beyond)) & (n.truth(beyond) < high))


def test_the_sine_is_gentler_than_most_curves_from_the_prior(n):
    curves = np.random.default_rng(0).standard_normal((500, 10)) @ n.bumps(n.grid).T
    assert np.mean(n.mean_jump(curves) > n.mean_jump(n.truth(n.grid))) > 0.75


@pytest.mark.parametrize("seed", range(1, 9))
def test_the_jump_convicts_the_same_two_models_on_other_data(n, seed, monkeypatch):
    observed = data.generate(n.truth, 50, beta=25, seed=seed)
    order = np.argsort(observed.x)
    y = observed.y[order]
    monkeypatch.setitem(n.forge.__globals__, "x_wave", observed.x[order])
    monkeypatch.setitem(n.forge.__globals__, "y_wave", y)
    monkeypatch.setitem(n.forge.__globals__, "rng", np.random.default_rng(seed))

    def p_value(statistic, *model):
        return np.mean(statistic(n.forge(*model)) <= statistic(y))

    assert p_value(n.mean_jump, n.line, 0.2, 2) < 0.025
    assert p_value(n.mean_jump, n.bumps, 1, 10) < 0.025
    assert 0.025 < p_value(n.mean_jump, n.bumps, 0.2, 2) < 0.975
    assert 0.025 < p_value(n.spread, n.line, 0.2, 2) < 0.975


def test_the_rise_of_co2_halved_and_the_cubic_too_misses_the_1990s(n):
    rises = n.co2.groupby(n.co2.year.astype(int)).ppm.mean().diff()
    eighties = rises.loc[1980:1989].mean()
    assert rises.loc[1992:1993].mean() / eighties == pytest.approx(0.5, abs=0.1)
    assert rises.loc[1994:].mean() / eighties == pytest.approx(1, abs=0.15)
    errors, reach = co2_errors(n, 1990, 1999, degree=3)
    assert np.mean(np.abs(errors) < reach) < 0.5
