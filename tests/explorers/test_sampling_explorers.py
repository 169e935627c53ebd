"""The numbers that the explorers of chapters 03 and 04 quote, and that the chapters rely on."""

import re

import numpy as np
import pytest
from scipy import stats
from scipy.special import softmax

import blr_helpers as blr
from blr_helpers import explorers
from blr_helpers.explorers.chapters import ch03_metropolis_hastings as ch03
from blr_helpers.explorers.chapters import ch04_gibbs_sampling as ch04
from blr_helpers.explorers.chapters.common import observe
from tests.explorers.drawn import drawn

TRACE = "The trace, and the posterior's 95% interval"


def numbers(caption):
    return [float(text) for text in re.findall(r"-?\d+\.\d+", caption.replace("−", "-"))]


def test_each_step_s_caption_follows_the_rule_and_leads_to_the_next():
    explorer = explorers.metropolis_steps()
    expected_start = -0.8
    verdicts = set()
    for step in range(1, 13):
        caption = explorer.frame(step=step)[1]
        here, offer, new_height, old_height, ratio, toss = numbers(caption)[:6]
        assert new_height == pytest.approx(ratio * old_height, abs=0.003)
        assert here == expected_start
        accepted = "accept and move" in caption
        assert accepted == (toss < ratio)
        expected_start = offer if accepted else here
        verdicts.add(accepted)
    assert verdicts == {True, False}


def test_acceptance_falls_with_the_step_as_theory_says_and_ess_peaks_between():
    shaped = ch03._survey("like the posterior")
    round_ = ch03._survey("round")
    # In two dimensions, a walk shaped like its Gaussian target accepts 1 − h / √(h² + 4).
    theory = 1 - ch03._SIZES / np.hypot(ch03._SIZES, 2)
    error = np.sqrt(theory * (1 - theory) / (ch03._SURVEY_CHAINS * ch03._SURVEY_STEPS))
    assert (np.abs(shaped.accepted / 100 - theory) < 5 * error).all()
    assert round_.effective.max() > 3 * round_.effective[[0, -1]].max()
    assert shaped.effective.max() > 4 * round_.effective.max()


@pytest.mark.parametrize("scheme", ["fixed scan", "random scan"])
def test_the_zigzag_samples_its_target_at_the_quoted_cost(scheme):
    sweeps = ch04._zigzag(-0.8, scheme, 200_000, seed=0)[0][::2]
    summary = blr.Chains(sweeps[None]).summary()
    assert np.corrcoef(sweeps.T)[0, 1] == pytest.approx(-0.8, abs=4 * 0.36 / summary.ess[0] ** 0.5)
    cost = len(sweeps) / summary.ess[0]
    assert cost == pytest.approx(ch04._sweeps_per_draw(-0.8, scheme), rel=0.15)


def test_a_tight_prior_on_the_weights_or_a_high_guess_inflates_the_noise():
    explorer = explorers.learning_noise()

    def noise(**values):
        return numbers(explorer.frame(**values)[1])[0]

    assert noise(alpha=100) > 8 > 1 > noise()
    assert noise(n=100, guess=10) > 2 * noise(n=100, guess=0.1)


@pytest.mark.parametrize(
    ("kind", "walk"), [("Gaussian", blr.GaussianWalk), ("uniform", blr.UniformWalk)]
)
@pytest.mark.parametrize("size", [0.05, 1.5, 10])
def test_the_drawn_walk_is_the_one_that_metropolis_takes(kind, walk, size):
    chain = blr.metropolis(
        lambda w: np.log(w**2) - w**2 + np.sin(w),
        [[-0.8]],
        proposal=walk(size),
        n_draws=400,
        n_warmup=0,
        n_chains=1,
        rng=2,
    )
    np.testing.assert_allclose(ch03._walk(400, size, kind, 2).path[1:], chain.draws.ravel())


def test_it_opens_just_before_seven_rejections_that_pile_on_the_current_point():
    start = explorers.metropolis_steps().values["step"]
    opening = drawn("metropolis_steps")
    later = drawn("metropolis_steps", step=start + 7)
    assert 0 in opening["The chain"].labelled("accepted")[:, 0]
    assert set(range(-6, 1)) <= set(later["The chain"].labelled("rejected")[:, 0])
    brick = opening["The proposal"].labelled("latest draw")
    raised = brick + np.array([0, 7 * np.ptp(brick[:, 1])])
    np.testing.assert_allclose(later["The proposal"].labelled("latest draw"), raised)
    assert later["The proposal"].shows(raised)


def test_the_peak_in_effective_draws_is_hidden_until_the_slider_passes_it():
    assert len(drawn("step_size")["In the long run"].labelled("effective draws")) == 1
    panel = drawn("step_size", size=10, shape="like the posterior")["In the long run"]
    shaped, round_ = panel.lines("data")
    assert 0 < shaped[:, 1].argmax() < len(shaped) - 1
    assert shaped[:, 1].max() > 4 * round_[:, 1].max()
    assert panel.texts == ["round"]


@pytest.mark.parametrize(
    ("rho", "scheme", "notches"),
    [
        (0, "fixed scan", 60),
        (-0.8, "fixed scan", 13),
        (-0.99, "fixed scan", 0),
        (-0.99, "both as a block", 120),
    ],
)
def test_the_notches_count_independent_draws(rho, scheme, notches):
    panel = drawn("gibbs_zigzag", rho=rho, scheme=scheme, updates=120)[TRACE]
    assert len(panel.labelled("one draw's worth")) == 2 * notches


def test_many_chains_on_a_thin_ridge_never_reach_the_middle():
    def crossings(rho):
        traces = [ch04._zigzag(rho, "fixed scan", 120, seed)[0][:, 0] for seed in range(100)]
        return np.count_nonzero(np.diff(np.sign(traces)), axis=1)

    # With no correlation, each of 60 sweeps changes the sign on the toss of a coin.
    assert crossings(0).mean() == pytest.approx(30, abs=4 * np.sqrt(15 / 100))
    assert np.mean(crossings(-0.99) == 0) > 0.3


def test_the_opening_prior_on_beta_falls_from_zero_as_in_the_chapters_figure():
    panel = drawn("learning_noise")["The noise's precision"]
    beta, density = panel.labelled("prior").T
    assert panel.ax.get_xscale() == "linear"
    np.testing.assert_allclose(density, stats.gamma(1).pdf(beta))


def test_a_flat_fit_is_drawn_with_enough_noise_to_hold_the_points():
    panel = drawn("learning_noise", alpha=100)["Data space"]
    assert np.abs(panel.labelled("fit")[:, 1]).max() < 0.5
    assert panel.labelled("± 2 noise sd")[:, 1].max() > panel.labelled("data")[:, 1].max()


@pytest.mark.parametrize(
    ("n", "alpha", "guess", "worth"),
    [(0, 0.01, 1, 2), (10, 0.01, 1, 2), (10, 100, 1, 2), (100, 30, 1, 50), (2, 10, 0.1, 50)],
)
def test_the_drawn_intervals_for_the_noise_agree_with_quadrature(n, alpha, guess, worth):
    panel = drawn("learning_noise", n=n, alpha=alpha, guess=guess, worth=worth)["Its size"]
    prior = stats.gamma(worth / 2, scale=2 / (worth * guess**2))
    levels = np.array([0.025, 0.5, 0.975])
    np.testing.assert_allclose(prior.cdf(panel.lines("prior")[0][:, 1] ** -2), levels)

    observed = observe(ch04._steep_line, n, 3, span=(0, 4))
    betas = np.geomspace(1e-5, 1e4, 2000)
    Phi = blr.Polynomial(1)(observed.x)
    evidence = blr.log_evidence_grid(Phi, observed.y, alphas=[alpha], betas=betas)[:, 0]
    below = softmax(evidence + prior.logpdf(betas) + np.log(betas)).cumsum()
    reached = 1 - np.interp(panel.lines("posterior")[0][:, 1] ** -2, betas, below)
    # Each of the 50 chains is worth at least one independent draw.
    assert np.all(np.abs(reached - levels) < 3 * np.sqrt(levels * (1 - levels) / 50))
