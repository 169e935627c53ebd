"""What chapter 06 says, against what it computes."""

import numpy as np
import pytest
from scipy import stats

import blr_helpers as blr
from blr_helpers import data
from tests.claims.quoting import check_numbers, run
from tests.explorers.drawn import drawn

CHAPTER = "06_evidence"


@pytest.fixture
def n():
    return run(CHAPTER)[-1][1]


def trade(n, start, end):
    """Return the fit gained, and the log Occam factor lost, between two places in the sweep."""
    return n.fits[end] - n.fits[start], n.occams[start] - n.occams[end]


def beyond_the_summit(_):
    beta = drawn("climb_evidence")["Log evidence"].labelled("summit")[0, 1]
    panel = drawn("climb_evidence", alpha=0.001, beta=beta)["Its two parts"]
    fit, occam, _ = panel.lines("estimate")[0][1::2, 1] - panel.labelled("summit")[:, 1]
    return fit, -occam


def gamma_shown(**changes):
    note = drawn("effective_parameters", **changes)["Their eigenvalues"].texts[0]
    return float(note.removeprefix("γ = "))


def where_the_bug_settles(_):
    n = run(CHAPTER)[-1][1]  # the passage comes before the exercise's code
    settings = (1, 1)
    for _ in range(300):
        settings = n.em_step(n.Phi, n.y, *settings)
    return settings[1], n.tuned.beta


def width_kept(alpha):
    return np.sqrt(alpha / (alpha + 25))


def nile_levels(n):
    river = n.tune(n.step_after(1898))
    before, change = river.posterior.mean
    return n.usual + before, n.usual + before + change, river.beta**-0.5


def test_the_numbers_in_the_prose():
    check_numbers(
        CHAPTER,
        quoted={
            "window is only {}%": lambda _: 100 * width_kept(0.03),
            "promised errors of about {}": lambda n: n.opinions["gullible"][1] ** -0.5,
            "gains {} in fit and costs {}": lambda n: trade(n, -1, n.best),
            "gains only {} more and costs {}": lambda n: trade(n, n.best, 0),
            "only by about {}, and the log Occam factor has lost about {}": beyond_the_summit,
            r"here ${} \times {}$": lambda n: n.widths_kept,
            r"$\gamma = {} + {}$": lambda n: n.shares,
            r"$\gamma$ is almost {}": lambda _: gamma_shown(),
            "until it reaches {}": lambda _: gamma_shown(alpha=200),
            "at {}, where the truth is {}": lambda n: (n.tuned.beta**-0.5, n.sine.beta**-0.5),
            r"$N - \gamma \approx {}$": lambda n: 20 - n.tuned.gamma,
            "settles at {}. The summit is at {}": where_the_bug_settles,
            "about {} times the error": lambda n: (
                n.averages["a guess: α = 5, β = 20"][0] / n.averages["the summit"][0]
            ),
            r"$N - \gamma$ is only about {}": lambda n: 10 - n.summit.gamma,
            "about $e^{{}}$ times": lambda n: n.highest.log_evidence - n.nearby.log_evidence,
            "the same for both: {}": lambda n: n.tune(n.bumps(4)).log_evidence,
            "leads the best width by {}": lambda n: n.by_year.max() - n.by_width.max(),
            "best of {} years": lambda n: len(n.by_year),
            "lead falls to {}, still a factor of about {}": lambda n: (
                n.any_year - n.by_width.max(),
                np.exp(n.any_year - n.by_width.max()),
            ),
            "from about {} to {} km³ a year, abruptly, within a year or two of 1898. Around it, "
            "single years vary with an sd of {}": nile_levels,
            r"$\text{acf}_1$ is {}, within the {} or so": lambda n: (
                n.residuals[:-1] @ n.residuals[1:] / (n.residuals @ n.residuals),
                1.96 / np.sqrt(len(n.residuals)),
            ),
            "1913 stands out, at {} standard": lambda n: (
                -n.residuals[n.year == 1913] * np.sqrt(n.river.beta)
            ),
        },
        given=[r"with $\beta = 25$", "widths from 3 to 23 years"],
    )


def test_the_three_factors_multiply_to_the_height_of_each_bet(n):
    for alpha, product in n.bets.items():
        assert product == pytest.approx(stats.norm.pdf(1.2, scale=np.sqrt(1 / alpha + 1 / 25)))


def test_the_picture_carries_the_occam_factor_and_gamma(n):
    targets = [0.5, 0.9, 0.7]
    evidence = stats.multivariate_normal(cov=n.huddle @ n.huddle.T + np.eye(3) / 4).pdf(targets)
    mean = n.squeezed.mean
    likelihood = stats.norm.pdf(targets, n.huddle @ mean, 0.5).prod()
    tail = np.exp(-mean @ mean / 2)
    assert likelihood * n.widths_kept.prod() * tail == pytest.approx(evidence)
    hat_matrix = 4 * n.huddle @ n.squeezed.cov @ n.huddle.T
    assert n.shares.sum() == pytest.approx(np.trace(hat_matrix))


@pytest.mark.parametrize("seed", range(1, 6))
def test_fit_is_traded_for_complexity_on_other_data(n, seed):
    noisy = data.generate(n.sine.truth, 30, beta=2, seed=seed)
    Phi = n.narrow(noisy.x)
    wide, middling, narrow = (
        blr.evidence_parts(Phi, noisy.y, alpha=alpha, beta=2) for alpha in (0.01, 3, 1000)
    )
    assert wide.fit > middling.fit > narrow.fit
    assert wide.occam < middling.occam < narrow.occam
    assert middling.fit + middling.occam > max(wide.fit + wide.occam, narrow.fit + narrow.occam)


@pytest.mark.parametrize("start", [(100, 0.3), (1, 1), (0.01, 300)])
def test_em_is_slower_and_never_descends(n, start):
    quick, steady = (
        blr.maximize_evidence(n.Phi, n.y, method, start=start).history.log_evidence
        for method in ("fixed_point", "em")
    )
    nearly_there = n.tuned.log_evidence - 0.01
    assert 0 < np.argmax(quick > nearly_there) < np.argmax(steady > nearly_there)
    assert np.diff(steady).min() > -1e-9


def test_the_summit_matches_an_informed_choice_with_another_basis(n):
    basis = blr.GaussianBasis(np.linspace(-1, 1, 12), 0.2)
    Phi_test = basis(n.across)
    truth = n.sine.truth(n.across)
    errors = []
    for seed in range(30):
        sample = data.generate(n.sine.truth, 40, beta=50, seed=seed)
        Phi = basis(sample.x)
        tuned = blr.maximize_evidence(Phi, sample.y).posterior
        informed = blr.posterior(Phi, sample.y, alpha=1, beta=50)
        errors.append([np.mean((Phi_test @ each.mean - truth) ** 2) for each in (tuned, informed)])
    tuned_error, informed_error = np.mean(errors, axis=0)
    assert tuned_error / informed_error == pytest.approx(1, abs=0.25)


def test_the_informed_band_falls_short_mainly_at_the_largest_inputs(n):
    inside = []
    for targets in n.fresh_targets:
        belief = blr.posterior(n.Phi, targets, alpha=1, beta=50)
        low, high = blr.predictive(n.Phi_test, belief, beta=50).interval()
        inside.append((low < n.y_test) & (n.y_test < high))
    coverage = np.mean(inside, axis=0)
    sparse = n.x_test > 0.5
    assert coverage[sparse].mean() < 0.9
    assert coverage[~sparse].mean() == pytest.approx(0.95, abs=0.02)


def test_the_nile_cannot_choose_a_width(n):
    scores = {width: n.tune(n.bumps(width)).log_evidence for width in (3, 4, 8, 16, 23)}
    assert scores[4] == pytest.approx(scores[16], abs=0.05)
    assert np.ptp(list(scores.values())) < 1.5


def test_the_step_wins_against_other_bumps_and_is_dated_to_a_few_years(n):
    for width in (2, 4, 16):
        assert n.tune(blr.GaussianBasis(n.year, width)).log_evidence < n.any_year - 3
    chances = np.exp(n.by_year - np.logaddexp.reduce(n.by_year))
    assert n.year[chances.argmax()] == 1898
    assert chances[np.abs(n.year[:-1] - 1898) <= 2].sum() > 0.95


def test_a_fall_over_a_few_years_scores_much_like_the_step(n):
    def ramp(years):
        return np.column_stack([np.ones(len(years)), np.interp(years, [1897, 1900], [0, 1])])

    assert n.tune(ramp).log_evidence == pytest.approx(n.by_year.max(), abs=1.5)


def test_the_residuals_have_one_spread(n):
    early = n.year <= 1898
    assert n.residuals[early].std() / n.residuals[~early].std() == pytest.approx(1, abs=0.15)
