"""What chapter 10 says of its example, and whether that survives other seeds and priors."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import multivariate_normal, norm

import blr_helpers as blr
from blr_helpers import analysis
from tests.claims.quoting import check_numbers, run
from tests.explorers.drawn import drawn

CHAPTER = "10_your_own_data"
CAPITAL = "District of Columbia"
RAW_MEAN = "posterior mean, with 95%"


def slope(explorer, panel, label, **changes):
    return np.polyfit(*drawn(explorer, **changes)[panel].labelled(label).T, deg=1)[0]


def best_share(**changes):
    curve = drawn("prior_share", explained=0.99, **changes)["Log evidence"].lines("likelihood")[0]
    return curve[curve[:, 1].argmax(), 0]


def without_the_capital(n):
    rest = n.states.drop(CAPITAL)
    first = blr.regress(n.formula, rest, priors=n.priors, noise=n.noise)
    second = blr.regress(n.remedy, rest, priors=n.new_priors, noise=n.new_noise)
    return first, second


def lead(ranking):
    return -ranking.difference.iloc[1], ranking.se.iloc[1]


def percent(fit, columns="mean"):
    return 100 * np.expm1(fit.weights().loc["poverty", columns])


def implausible(n, priors):
    checked = analysis.check_prior(
        n.formula, n.states, plausible=n.plausible, priors=priors, noise=n.noise, rng=0
    )
    return 100 * checked.table.outside["together"]


def split_of_the_lead(n):
    rest = n.gains.drop(CAPITAL)
    return n.gains[CAPITAL], rest.sum(), np.sqrt(len(rest)) * rest.std()


def test_the_numbers_in_the_prose():
    check_numbers(
        CHAPTER,
        quoted={
            "It has {} rows": lambda n: len(n.states),
            "a slope of {} where *least squares* finds {}": lambda n: [
                slope("change_units", "Raw numbers", label) for label in (RAW_MEAN, "least squares")
            ],
            "down to {}.": lambda n: slope("change_units", "Raw numbers", RAW_MEAN, y_factor=10),
            "{}% of its murder rates": lambda n: implausible(n, n.vague),
            "Ours passes with {}%": lambda n: implausible(n, n.priors),
            "Columbia, at {}.": lambda n: n.states.murder[CAPITAL],
            "{} of this model's {} predictive": lambda n: [
                (n.first.predict().low < 0).sum(),
                len(n.rows),
            ],
            "leads by {}, but with a standard error of {}": lambda n: lead(n.ranking),
            "supplies {} of the lead, and the other fifty rows {}, with a standard error of {}": (
                split_of_the_lead
            ),
            "the lead is only {}, with a standard error of {}": lambda n: lead(
                analysis.compare(*without_the_capital(n))
            ),
            "rate {}% higher, with a 95% credible interval from {}% to {}%": lambda n: percent(
                n.second, ["mean", "low", "high"]
            ),
            "the {}% becomes {}% without the District of Columbia, and {}% under": lambda n: [
                percent(n.second),
                percent(without_the_capital(n)[1]),
                percent(blr.regress(n.remedy, n.states)),
            ],
            "{} and a mean of {}, and a single such state could be anywhere from {} to {}": (
                lambda n: n.predictions.loc["Alabama", ["median", "mean", "low", "high"]]
            ),
            "all {} rows the means average {}, as the real rates do": lambda n: [
                len(n.rows),
                n.fit.predict()["mean"].mean(),
            ],
            "medians average only {}": lambda n: n.fit.predict()["median"].mean(),
            "its slope is {} where *least squares* gives {}": lambda n: [
                slope("prior_share", "The fit to real data", label)
                for label in ("fit, with 95% for a new row", "least squares")
            ],
            "a peak near {}": lambda n: best_share(),
        },
        given=["age of 999", "missing=[999]", "prior sd of 2.5", "2.5^2", "over 99%"],
    )


@pytest.fixture(scope="module")
def n():
    return run(CHAPTER)[-1][1]


def test_the_grid_agrees_with_an_integral_in_the_tables_own_units(n):
    X = n.states[["poverty", "urban"]].to_numpy()
    Phi = np.column_stack([np.ones(len(X)), X - X.mean(axis=0)])
    means = np.array([belief.mean for belief in n.priors.values()])
    sds = np.array([belief.sd for belief in n.priors.values()])

    def joint(log_sigma):
        cov = (Phi * sds**2) @ Phi.T + np.exp(2 * log_sigma) * np.eye(len(X))
        noise_prior = norm.pdf(log_sigma, np.log(n.noise), np.log(3) / norm.ppf(0.975))
        return multivariate_normal.pdf(n.states.murder, Phi @ means, cov) * noise_prior

    evidence = quad(joint, 0, 2, epsabs=0, epsrel=1e-7)[0]
    assert n.log_evidence_of_y == pytest.approx(np.log(evidence), abs=1e-5)
    assert n.same


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_verdicts_survive_other_seeds_and_the_default_prior(n, seed):
    for first in (n.first, blr.regress(n.formula, n.states)):
        assert analysis.check(first, seed).suspect.sum() >= 3
    for second in (n.second, blr.regress(n.remedy, n.states)):
        assert not analysis.check(second, seed).suspect.any()


def test_deleting_the_outlier_leaves_the_skew(n):
    first, second = without_the_capital(n)
    assert analysis.check(first, 0).suspect["skew"]
    assert not analysis.check(second, 0).suspect.any()


def test_the_means_add_up_to_the_real_total(n):
    assert n.fit.predict()["mean"].mean() == pytest.approx(n.states.murder.mean(), abs=0.05)


def test_the_first_priors_implausible_rates_are_nearly_all_negative(n):
    invented = n.checked.replicates
    assert np.mean(invented < 0) > 0.9 * n.checked.table.outside["together"]
