"""The priors of `regress`, its transformed targets, and its comparisons and figures."""

import json

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import stats

import blr_helpers as blr
from blr_helpers import Normal, analysis
from blr_helpers.analysis import report
from tests.analysis.tables import farm, growth

DESIGNS = [  # rows, slopes, and the correlation between predictors
    (50, [1] + [0] * 9, 0),
    (100, [0.5] + [0] * 19, 0),
    (400, [0.3] + [0] * 29, 0),
    (15, [1], 0),
    (15, [2] + [0] * 9, 0),
    (50, [1, -1], 0.9),
    (100, [1] + [0] * 9, 0.9),
    (100, [0.05] * 5, 0),
]


def simulated(n, slopes, correlation, rng):
    X = np.sqrt(1 - correlation) * rng.normal(size=(n, len(slopes)))
    X += np.sqrt(correlation) * rng.normal(size=(n, 1))
    return pd.DataFrame(X).add_prefix("x").assign(y=X @ slopes + rng.normal(size=n))


@pytest.mark.parametrize(("n", "slopes", "correlation"), DESIGNS)
def test_default_intervals_are_those_of_least_squares_and_so_cover(n, slopes, correlation):
    """Least squares covers exactly 95%, and ends within 4% of its reach still cover above 93%."""
    rng = np.random.default_rng(0)
    gaps = []
    for _ in range(10):
        table = simulated(n, slopes, correlation, rng)
        exact = blr.least_squares(blr.IdentityBasis()(table.drop(columns="y")), table.y)
        reach = stats.t.ppf(0.975, n - len(slopes) - 1) * exact.std_errors[1]
        ours = blr.regress("y ~ .", table).weights().loc["x0", ["low", "high"]]
        gaps.append(np.abs((ours - exact.weights[1]) / reach - [-1, 1]).max())
    assert np.mean(gaps) < 0.04


@pytest.mark.parametrize("name", ["Norris", "Pontius", "Filip", "NoInt1"])
def test_precise_data_gets_its_certified_intervals(name, reference_data):
    certified = json.loads((reference_data / "nist/certified.json").read_text())[name]
    powers = [f"I(x**{k + 1})" for k in range(certified["degree"])]
    formula = f"y ~ {int(certified['intercept'])} + {' + '.join(powers)}"
    fit = blr.regress(formula, pd.read_csv(reference_data / "nist" / certified["file"]))
    estimates = np.array(certified["estimates"], dtype=float)
    errors = np.array(certified["standard_deviations"], dtype=float)
    reach = stats.t.ppf(0.975, certified["residual_df"]) * errors
    assert_allclose((fit.weights().high - estimates) / reach, 1, rtol=1e-3)
    assert_allclose((estimates - fit.weights().low) / reach, 1, rtol=1e-3)
    assert fit.noise_std == pytest.approx(float(certified["residual_sd"]), rel=1e-4)


@pytest.mark.parametrize("noise", [1e-9, 1e-4])
def test_the_default_prior_does_not_swell_a_tiny_noise(noise):
    table = farm(noise=noise)
    assert blr.regress("crop ~ soil * water", table).noise_std == pytest.approx(noise, rel=0.4)


def test_an_exact_fit_is_noted_and_stays_finite():
    fit = blr.regress("crop ~ soil * water", farm(noise=0))
    assert "exact" in fit.notes[0]
    assert_allclose(fit.predict().high, fit.rows.crop, rtol=1e-10)
    assert np.isfinite(analysis.compare(fit)).all(axis=None)
    assert np.isfinite(analysis.check(fit, rng=0).data).all()


@pytest.mark.parametrize("terms", ["soil * water + sun", "water * sun + I(water**2)"])
def test_labels_shifts_and_units_change_nothing(terms):
    table = farm(14, noise=4)
    other = table.replace("clay", "wet clay").assign(
        water=1e3 * table.water + 2e5, sun=1e-6 * table.sun - 1e-4, crop=1e6 * table.crop - 7
    )
    first, second = (blr.regress(f"crop ~ {terms}", t) for t in (table, other))
    for column in ("low", "mean_high"):
        assert_allclose((second.predict()[column] + 7) / 1e6, first.predict()[column], rtol=1e-7)
    assert second.log_evidence + 14 * np.log(1e6) == pytest.approx(first.log_evidence, abs=1e-6)


def test_the_default_is_as_stated():
    table = farm()
    priors = blr.regress("crop ~ water + sun", table).priors()
    width = 2.5 * table.crop.std(ddof=0)
    unshared = np.sqrt(1 - table.water.corr(table.sun) ** 2)
    assert priors.sd["water"] == pytest.approx(width / table.water.std(ddof=0) / unshared)
    assert_allclose(priors.loc["average row", ["mean", "sd"]].tolist(), [table.crop.mean(), width])
    assert set(priors.source) == {"default"}


@pytest.mark.parametrize("intercept", ["intercept", "average row"])
def test_a_prior_stated_in_the_tables_units_is_the_one_that_is_used(intercept):
    table = farm(8, noise=3)
    priors = {intercept: Normal(mean=12, sd=4), "water": Normal(mean=0.7, sd=0.2)}
    fit = blr.regress("crop ~ water", table, priors=priors, noise=2)
    shift = table.water.mean() if intercept == "average row" else 0
    Phi, prior = (
        blr.Polynomial(1)(table.water - shift),
        blr.Gaussian([12, 0.7], [[16, 0], [0, 0.04]]),
    )
    log_stds, step = np.linspace(-3, 5, 200, retstep=True)
    given = [{"prior": prior, "beta": np.exp(-2 * log_std)} for log_std in log_stds]
    joint = np.exp([blr.log_evidence(Phi, table.crop, **known) for known in given])
    joint *= stats.norm.pdf(log_stds, np.log(2), np.log(3) / 1.959964)
    slopes = [blr.posterior(Phi, table.crop, **known).mean[1] for known in given]
    assert fit.weights()["mean"]["water"] == pytest.approx(np.average(slopes, weights=joint))
    assert fit.log_evidence == pytest.approx(np.log(joint.sum() * step))
    assert_allclose(fit.priors().loc["noise sd", ["low", "high"]].tolist(), [2 / 3, 6])


def test_one_stated_weight_has_exactly_its_prior_among_defaults():
    name = "(soil: sand vs clay):water"
    fit = blr.regress("crop ~ soil * water", farm(), priors={name: Normal(mean=0.4, sd=0.1)})
    assert fit.priors().loc[name, ["mean", "sd"]].tolist() == pytest.approx([0.4, 0.1])
    assert (fit.priors().source == "stated").sum() == 1


def test_a_prior_for_a_whole_category_favours_no_label():
    priors = {"C(soil)": Normal(mean=0, sd=0.5)}
    first, second = (
        blr.regress("crop ~ water + C(soil)", table, priors=priors).predict().high
        for table in (farm(16), farm(16).replace("clay", "wet clay"))
    )
    assert_allclose(first, second)


def test_a_prior_that_the_data_contradicts_is_noted():
    def notes(**stated):
        return blr.regress("crop ~ soil * water", farm(), **stated).notes

    assert notes(priors={"water": Normal(mean=1.2, sd=0.2)}, noise=1) == ()
    assert "'water' is 50 (sd 1)" in notes(priors={"water": Normal(mean=50, sd=1)})[0]
    assert "noise was guessed" in notes(noise=500)[0]


@pytest.mark.parametrize(
    ("priors", "said"),
    [
        ({"watre": Normal(mean=0, sd=1)}, "did you mean 'water'"),
        ({"water": (0, 1)}, "must be a Normal"),
        (dict.fromkeys(["soil", "soil: sand vs clay"], Normal(mean=0, sd=1)), "also states"),
        (
            dict.fromkeys(["soil", "water", "intercept", "average row"], Normal(mean=0, sd=1)),
            "follows",
        ),
    ],
)
def test_a_mistaken_prior_is_refused(priors, said):
    with pytest.raises(ValueError, match=said):
        blr.regress("crop ~ water + soil", farm(), priors=priors)


def check_slope(sd, table, **more):
    priors = {"water": Normal(mean=1, sd=sd), "average row": Normal(mean=20, sd=3)}
    return analysis.check_prior(
        "crop ~ water", table, plausible=(0, 45), priors=priors, rng=0, **more
    )


def test_the_prior_check_can_fail_names_the_culprit_and_never_reads_the_target():
    assert check_slope(0.5, farm(), noise=2).passed
    assert check_slope(0.5, farm(), noise=50).table.suspect["noise sd"]
    failed = check_slope(20, farm())
    assert failed.table.suspect.to_dict() == {"water": True, "average row": False, "together": True}
    assert "Failed" in repr(failed)
    assert failed.unstated == ("noise sd",)
    assert (check_slope(20, farm().assign(crop=None)).replicates == failed.replicates).all()


def test_the_prior_check_counts_what_the_gaussian_says_it_should():
    water = farm().water - farm().water.mean()
    invented = stats.norm(20 + water, np.hypot(3, 6 * water))
    expected = np.mean(invented.cdf(0) + invented.sf(45))
    replicates = check_slope(6, farm()).replicates
    shares = ((replicates < 0) | (replicates > 45)).mean(axis=1)
    assert check_slope(6, farm()).table.outside["together"] == pytest.approx(shares.mean())
    assert abs(shares.mean() - expected) < 4 * stats.sem(shares)


@pytest.mark.parametrize(
    ("target", "backward"),
    [
        ("log(y)", np.exp),
        ("log10(y / 100 + 1)", lambda z: 100 * (10**z - 1)),
        ("log1p(y)", np.expm1),
        ("log2(900 - y)", lambda z: 900 - 2**z),
        ("sqrt(y)", lambda z: np.maximum(z, 0) ** 2),
        ("I(3 - y / 10)", lambda z: 10 * (3 - z)),
    ],
)
def test_predictions_come_back_in_the_original_units(target, backward):
    fit, count = blr.regress(f"{target} ~ x", growth(25)), 20_000
    predicted, draws = fit.predict({"x": 2}).iloc[0], fit.draws(count, rng=0)
    centre, noise = (draws.intercept + 2 * draws.x).to_numpy(), draws["noise sd"].to_numpy()
    new = backward(np.random.default_rng(1).normal(centre, noise))
    nodes, shares = np.polynomial.hermite_e.hermegauss(60)
    averages = backward(centre[:, None] + noise[:, None] * nodes) @ shares / shares.sum()
    expected = {
        "low": (new, 0.025),
        "predicted": (new, 0.5),
        "high": (new, 0.975),
        "mean_low": (averages, 0.025),
        "mean_high": (averages, 0.975),
    }
    if not target.startswith("I"):
        expected |= {"median": (new, 0.5), "mean": (averages, 0.5)}
    for column, (values, share) in expected.items():
        error = np.sqrt(share * (1 - share) / count)
        assert abs(np.mean(values < predicted[column]) - share) < 4 * error, column


@pytest.mark.parametrize("target", ["log(y)", "log10(2 * y + 1)", "sqrt(y)"])
def test_scores_include_the_jacobian(target):
    fit = blr.regress(f"{target} ~ x", table := growth(40))
    forward = fit.transform.forward
    plain = blr.regress("z ~ x", table.assign(z=forward(table.y)))
    log_slopes = np.log((forward(table.y + 1e-5) - forward(table.y - 1e-5)) / 2e-5)
    assert fit.log_evidence == pytest.approx(plain.log_evidence + log_slopes.sum())
    expected = plain.leave_one_out().log_density + log_slopes
    assert_allclose(fit.leave_one_out().log_density, expected, rtol=1e-6)


def test_a_square_root_of_zero_is_compared_only_with_its_own_kind():
    counts = growth(60).assign(y=lambda table: table.y // 5)
    straight, rooted = blr.regress("y ~ x", counts), blr.regress("sqrt(y) ~ x", counts)
    assert np.isfinite(analysis.compare(rooted)).all(axis=None)
    with pytest.raises(ValueError, match=r"sqrt\(y \+ 0.5\)"):
        analysis.compare(straight, rooted)
    assert analysis.compare(straight, blr.regress("sqrt(y + 0.5) ~ x", counts)).index[1] == "y ~ x"


def test_a_logarithm_mends_the_checks_and_wins_the_comparison():
    table = growth()
    straight, logged = blr.regress("y ~ x", table), blr.regress("log(y) ~ x", table)
    assert analysis.check(straight, rng=0).suspect[["skew", "funnel", "smallest value"]].all()
    assert analysis.check(logged, rng=0).data["largest value"] == pytest.approx(table.y.max())
    assert analysis.replicate(logged, 5, rng=0).min() > 0
    ranking = analysis.compare(straight, logged, analysis.analyse(table))
    assert (ranking.index[0], *ranking.columns[:3]) == ("log(y) ~ x", "loo", "difference", "se")
    gaps = straight.leave_one_out().log_density - logged.leave_one_out().log_density
    assert ranking.difference["y ~ x"] == pytest.approx(gaps.sum())
    assert ranking.se["y ~ x"] == pytest.approx(200 * stats.sem(gaps))
    assert ranking.loo["y ~ x (shrinking prior)"] == pytest.approx(ranking.loo["y ~ x"], abs=2)


def test_a_model_alone_meets_itself_without_each_term_and_keeps_its_priors():
    priors = {"sun": Normal(mean=0, sd=0.01), "soil:water": Normal(mean=0, sd=1)}
    ranking = analysis.compare(blr.regress("crop ~ soil * water + sun", farm(), priors=priors))
    assert set(ranking.index[:2]) == {"this model", "without sun"}
    assert list(ranking.index[2:]) == ["without soil:water", "no predictors"]
    simpler = blr.regress("crop ~ soil + water + sun", farm(), priors={"sun": priors["sun"]})
    assert ranking.log_evidence["without soil:water"] == pytest.approx(simpler.log_evidence)


def test_models_on_different_rows_are_refused_with_advice_that_works():
    table = farm()
    table.loc[3, "sun"] = np.nan

    def both(table):
        return analysis.compare(*(blr.regress(f"crop ~ {x}", table) for x in ("water", "sun")))

    with pytest.raises(ValueError, match="different rows") as refusal:
        both(table)
    assert len(both(eval(str(refusal.value).partition("Fit each to ")[2]))) == 2
    with pytest.raises(ValueError, match="in another order"):
        analysis.compare(*(blr.regress("crop ~ water", rows) for rows in (table, table[::-1])))


def test_the_figures_draw_what_the_fit_says():
    table = farm()
    fit = blr.regress("log(crop) ~ soil * water + C(site)", table)
    axes = Figure().subplots(2, 3).ravel()
    report.effect(axes[0], fit, "water", by="soil")
    x, y = axes[0].lines[-1].get_data()
    assert_allclose(y, fit.predict({"water": x, "soil": "sand", "site": 1})["median"])
    report.effect(axes[1], fit, "site")
    assert [tick.get_text() for tick in axes[1].get_xticklabels()] == ["1", "2", "3"]
    report.residuals(axes[2], fit, "water")
    expected = np.log(table.crop / fit.predict().predicted)
    assert_allclose(axes[2].lines[-1].get_ydata(), expected, atol=1e-5)
    report.weights(axes[3], blr.regress("crop ~ 0 + soil", table))
    assert len(axes[3].get_yticks()) == 3
    report.weights(axes[4], fit)
    assert "sand × water" in [tick.get_text() for tick in axes[4].get_yticklabels()]
    report.prior_check(axes[5], check_slope(1e-6, table))
    x, y = axes[5].lines[0].get_data()
    assert_allclose(np.diff(y) / np.diff(x), 1, rtol=1e-4)
    axes[0].figure.draw_without_rendering()


def test_a_column_can_be_drawn_when_it_is_both_labels_and_a_number():
    fit = blr.regress("crop ~ C(site) + water + site:water", farm())
    ax = Figure().subplots()
    report.effect(ax, fit, "water", by="site")
    x, y = ax.lines[-1].get_data()
    assert_allclose(y, fit.predict({"water": x, "site": 3}).predicted)


@pytest.mark.parametrize(
    ("terms", "means", "rival", "left"),
    [
        ("water + sun", {"intercept": 5}, "without water", "sun"),
        ("water", {"intercept": 5, "average row": 22}, "no predictors", "1"),
        ("0 + soil + water", {"soil": 5}, "without water", "0 + soil"),
        ("0 + C(site) + soil", {"soil": 0}, "without C(site)", "0 + soil"),
    ],
)
def test_a_simpler_model_is_not_held_to_the_intercept_of_another(terms, means, rival, left):
    priors = {name: Normal(mean=mean, sd=0.5) for name, mean in means.items()}
    ranking = analysis.compare(blr.regress(f"crop ~ {terms}", farm(), priors=priors))
    kept = {name: belief for name, belief in priors.items() if name == "average row"}
    simpler = blr.regress(f"crop ~ {left}", farm(), priors=kept)
    assert ranking.loo[rival] == pytest.approx(simpler.leave_one_out().log_density.sum())
