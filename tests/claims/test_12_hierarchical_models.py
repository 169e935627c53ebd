"""Chapter 12's numbers, and its conclusions under other seeds and priors."""

import itertools

import numpy as np
import pytest
from scipy import stats

import blr_helpers as blr
from tests.claims.quoting import check_numbers, run
from tests.explorers.drawn import drawn
from tests.monte_carlo import z_scores

CHAPTER = "12_hierarchical_models"


@pytest.fixture(scope="module")
def n():
    return run(CHAPTER)[-1][1]


def shares_moved(tau):
    groups = drawn("shrinkage", tau=tau)["The groups"]
    own = groups.labelled("own average")[:, 1]
    pooled = groups.labelled("pooled estimate")[:, 1]
    return (own - pooled) / (own - groups.labelled("common mean")[0, 1])


def distance_after(step):
    panel = drawn("hamiltonian_path", step=step)["The path"]
    return np.linalg.norm(panel.labelled("puck") - panel.labelled("start"))


def school_a(posterior):
    return posterior.mean[2], posterior.sd[2]


def new_school_sd(n):
    return np.sqrt(n.exact.sd[0] ** 2 + n.exact.mean[1] ** 2 + n.exact.sd[1] ** 2)


def chances_of_helping(n):
    mu, tau = n.gibbs.pooled[:, :2].T
    return 100 * np.mean(mu > 0), 100 * stats.norm.sf(0, mu, tau).mean()


def chrysler_slopes(n):
    j = n.firms.index("Chrysler")
    whole_record = blr.least_squares(n.all_Phi, n.log_invested[j]).weights
    return n.lines["no pooling"][j, 1], n.lines["partial pooling"][j, 1], whole_record[1]


def yearly_growth(n):
    slopes = np.array([n.population.mean[1], n.population.low[1], n.population.high[1]])
    return 100 * np.expm1(slopes / 10)


def share_of_summit(n, tau):
    return np.exp(n.log_evidence_of(tau, n.y, n.se) - n.hills["The eight schools"].max())


def test_the_numbers():
    check_numbers(
        CHAPTER,
        quoted={
            "the answer is {} ± {}": lambda n: (n.y[0], n.se[0]),
            "or more about {}% of the time": lambda n: (
                100 * (1 - stats.norm.cdf(28, 8, n.se).prod())
            ),
            "precision gives {} ± {}": lambda n: (n.common, np.sum(n.se**-2) ** -0.5),
            "moves {}% of the way to the common mean, and the largest only {}%": lambda n: (
                100 * shares_moved(5)[[0, -1]]
            ),
            "School A's 28 becomes {}": lambda n: n.exact.mean[2],
            "is about {} points, give or take {}": lambda n: school_a(n.exact),
            "is only about {}%": lambda n: 100 * np.mean(n.gibbs.pooled[:, 2:].argmax(axis=1) == 0),
            "deviation of {}, and their standard errors alone would lead us to expect {}": (
                lambda n: (n.y.std(ddof=1), np.sqrt(np.mean(n.se**2)))
            ),
            "from {} down to {}": lambda n: (n.common, n.exact.mean[0]),
            "A's effect becomes {} ± {}": lambda n: school_a(n.quadrature(n.y, n.se, 25, 25)),
            "comes out as {} where the full posterior has {}": lambda n: (
                (np.sum(n.se**-2) + 5**-2) ** -0.5,
                n.exact.sd[2],
            ),
            "has about {}% of the summit's": lambda n: 100 * share_of_summit(n, 5),
            "The average effect is {} ± {}": lambda n: (n.exact.mean[0], n.exact.sd[0]),
            "ninth school's is {} ± {}": lambda n: (n.exact.mean[0], new_school_sd(n)),
            "*on average* is about {}%": lambda n: chances_of_helping(n)[0],
            "should be told {}%": lambda n: chances_of_helping(n)[1],
            "is about {}, far above": lambda n: n.population.mean[2],
            "slopes' spread is about {}": lambda n: n.population.mean[3],
            "a slope of {}. Pooling makes it {}, and all twenty years give {}": chrysler_slopes,
            "about {}% a year, with a 95% interval of roughly {}% to {}%": yearly_growth,
            "below 1 with probability {}": lambda n: n.neck_share,
            "The puck is {} units from": lambda n: distance_after(30),
            "direction, which is {}": lambda n: (
                np.linalg.eigvalsh([[1, 0.95], [0.95, 1]])[0] ** 0.5
            ),
        },
        given=[
            "a gain of 28 points",
            "from 200 to 800, so 28 points",
            "report 28",
            "225/250 = 0.9$, and its 28 would become 10",
            r"\mathcal{N}(0, 25^2)$, and the half-Cauchy's scale to 25",
            "a long way from 28",
            "y = [28, 8, -3, 7, -1, 1, 18, 12]\nse = [15, 10, 16, 11, 9, 11, 10, 18]",
            "target_accept=0.95",
            "pymc==5.28.5",
        ],
    )


def test_the_quadrature_gives_the_reference_values(n):
    means = [4.397, 3.598, 6.212, 4.940, 3.927, 4.757, 3.615, 4.043, 6.297, 4.854]
    np.testing.assert_allclose(n.exact.mean, means, atol=1e-3)
    np.testing.assert_allclose(n.exact.sd[:2], [3.318, 3.22], atol=5e-3)


def test_gibbs_has_the_right_spreads_and_the_right_share_of_the_neck(n):
    draws = n.gibbs.draws
    assert np.abs(z_scores((draws - n.exact.mean) ** 2, n.exact.sd**2)).max() < 4.5
    assert abs(z_scores(1.0 * (draws[:, :, 1:2] < 1), n.neck_share)) < 4.5


@pytest.mark.parametrize(("mu_sd", "tau_scale"), [(2, 1), (1000, 1000)])
def test_school_a_loses_over_half_its_gain_under_other_priors(n, mu_sd, tau_scale):
    assert n.quadrature(n.y, n.se, mu_sd, tau_scale).mean[2] < 14


def test_the_evidence_is_the_density_of_the_results_up_to_a_constant(n):
    for tau in (0.5, 5, 20):
        density = stats.multivariate_normal(cov=5**2 + np.diag(n.se**2 + tau**2)).logpdf(n.y)
        assert n.log_evidence_of(tau, n.y, n.se) == pytest.approx(density + np.log(n.se).sum())


def test_the_shortcut_serves_eighty_schools(n):
    def effects_given(tau):
        prior_cov = 5**2 + tau**2 * np.eye(80)
        return prior_cov @ np.linalg.solve(prior_cov + np.diag(n.many_se**2), n.many_y)

    hill = n.hills["80 simulated schools"]
    mass = np.exp(hill - hill.max()) * stats.halfcauchy.pdf(n.tried, 0, 5)
    averaged = np.average([effects_given(tau) for tau in n.tried], axis=0, weights=mass)
    assert np.median(np.abs(effects_given(n.tried[hill.argmax()]) - averaged)) < 1


def test_the_firms_sampler_agrees_with_quadrature(n):
    # With every weight integrated out, the 44 targets are one Gaussian given the three sds.
    intercepts, slopes = n.firm_Phi.reshape(-1, 2).T
    targets = n.firm_y.ravel()
    same_firm = np.kron(np.eye(11), np.ones((4, 4)))
    grid = itertools.product(
        np.arange(0.6, 6, 0.3), np.arange(0.03, 1, 0.06), np.arange(0.15, 0.5, 0.03)
    )
    log_mass = []
    means = []
    for tau_0, tau_1, sigma in grid:
        cov = (10**2 + tau_0**2 * same_firm) + sigma**2 * np.eye(44)
        cov += (2**2 + tau_1**2 * same_firm) * np.outer(slopes, slopes)
        solved = np.linalg.solve(cov, targets)
        log_prior = -np.log1p((tau_0 / 2) ** 2) - np.log1p((tau_1 / 0.5) ** 2)
        log_prior += -3 * np.log(sigma) - 0.3**2 / sigma**2
        log_mass.append(log_prior - (np.linalg.slogdet(cov).logabsdet + targets @ solved) / 2)
        means.append([10**2 * intercepts @ solved, 2**2 * slopes @ solved, tau_0, tau_1, sigma])
    exact = np.average(means, axis=0, weights=np.exp(log_mass - np.max(log_mass)))
    assert np.abs(z_scores(n.firm_draws[:, :, :5], exact)).max() < 4.5


def test_pooling_wins_on_about_nine_choices_of_years_in_ten(n):
    rng = np.random.default_rng(1)
    wins = []
    for _ in range(50):
        kept = np.array([rng.choice(20, 4, replace=False) for _ in n.firms])
        Phi = n.all_Phi[kept]
        y = np.take_along_axis(n.log_invested, kept, axis=1)
        draws = n.firm_gibbs(Phi, y, **n.scales, n_sweeps=250, rng=rng)[50:]
        pooled = draws[:, 5:].mean(axis=0).reshape(-1, 2)
        separate = (np.linalg.pinv(Phi) @ y[:, :, None])[:, :, 0]
        squares = (n.log_invested - np.array([pooled, separate]) @ n.all_Phi.T) ** 2
        np.put_along_axis(squares, kept[None], 0, axis=2)
        wins.append(squares[0].sum() < squares[1].sum())
    assert abs(np.mean(wins) - 0.9) < 3 * np.sqrt(0.9 * 0.1 / len(wins))


def test_what_is_said_of_the_firms(n):
    whole_record = np.linalg.lstsq(n.all_Phi, n.log_invested.T)[0]
    assert n.firms[whole_record[1].argmax()] == "IBM"
    slope_errors = n.population.mean[4] * np.sqrt(
        np.linalg.inv(n.firm_Phi.mT @ n.firm_Phi)[:, 1, 1]
    )
    assert np.median(slope_errors) > n.population.mean[3]
    residuals = n.misses["partial pooling"]
    assert np.sum(residuals[:, n.years == 1937] > 0) >= 8
    assert np.sum(residuals[:, n.years == 1950] < 0) >= 8
    assert np.corrcoef(residuals[:, 1:].ravel(), residuals[:, :-1].ravel())[0, 1] > 0.4


def test_a_draw_in_100_dimensions_costs_the_walk_hundreds_and_the_puck_under_ten(n):
    # Every coordinate is a chain with the same autocorrelation, and a known mean of 0.
    def cost(draws, evaluations):
        lag_one = np.mean(draws[1:] * draws[:-1]) / np.mean(draws**2)
        return evaluations * (1 + lag_one) / (1 - lag_one)

    assert 250 < cost(n.walked, 1) < 400
    assert cost(n.glided, 6) < 10
    assert abs(z_scores(np.mean(n.glided**2, axis=1).reshape(1, -1, 1), 1)) < 4.5


def test_non_centred_hmc_fills_the_neck_and_beats_the_walk(n):
    good = n.forms["non-centred"]
    for draws in (good.hmc, good.walk):
        assert abs(z_scores(1.0 * (draws[:, :, 1:2] < 0), n.neck_share)) < 4.5
    ess = [blr.Chains(draws[:, :, 1:2]).summary().ess[0] for draws in (good.hmc, good.walk)]
    assert ess[0] > 2 * ess[1]


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_centred_hmc_diverges_and_misses_the_neck_with_other_seeds(n, seed):
    with np.errstate(all="ignore"):
        draws, diverged = n.my_hmc(
            n.centred, np.ones(10), 0.3, 10, 400, np.random.default_rng(seed)
        )
    assert diverged.any()
    # The grid puts about 2% of the posterior below this.
    assert np.exp(draws[:, 1]).min() > 0.1


def test_precise_groups_favour_the_centred_form(n, monkeypatch):
    monkeypatch.setitem(n.centred.__globals__, "se", n.se / 20)
    starts = {
        n.centred: np.r_[5, np.log(10), n.y],
        n.non_centred: np.r_[5, np.log(10), (n.y - 5) / 10],
    }
    with np.errstate(all="ignore"):
        centred, non_centred = (
            n.my_hmc(energy, start, 0.2, 10, 100, np.random.default_rng(0))[1].mean()
            for energy, start in starts.items()
        )
    assert centred < 0.1
    assert non_centred > 0.5
