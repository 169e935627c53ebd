"""What chapter 11 says, and whether that survives other seeds."""

import numpy as np
import pandas as pd
import pytest

import blr_helpers as blr
from blr_helpers import analysis
from tests.claims.quoting import check_numbers, run
from tests.explorers.drawn import drawn

CHAPTER = "11_several_predictors"
GENTOO = "species: Gentoo vs Adelie"
INTERVAL = ["low", "high"]


def weight(fit, term, columns="mean"):
    return fit.weights().loc[term, columns]


def shown_sds(rho):
    """Return the sds of w₁, w₂ and their sum, from the lengths of their intervals."""
    ends = drawn("correlated_predictors", rho=rho)["95% intervals"].lines("posterior")[0][:, 1]
    return (ends[1::2] - ends[::2]) / (2 * 1.96)


def by_prior(n, column):
    return n.trials.groupby("prior", sort=False)[column]


def test_the_numbers_in_the_prose():
    check_numbers(
        CHAPTER,
        quoted={
            "has {} birds": lambda n: len(blr.data.penguins().dropna()),
            "pooled slope is {} mm": lambda n: weight(n.pooled, "length"),
            "in the model it is {}.": lambda n: weight(n.by_species, "length"),
            "takes about {} mm off": lambda n: -weight(n.by_species, GENTOO),
            "length's own {}.": lambda n: weight(n.by_species, "length"),
            "only {} mm more depth**, with a 95% credible interval from {} to {}": lambda n: weight(
                n.by_sex, "length", ["mean", *INTERVAL]
            ),
            "goes with about {} g": lambda n: weight(n.parallel, "center(flipper)"),
            "Gentoo is about {} g": lambda n: weight(n.parallel, GENTOO),
            "is nearly {} g": lambda n: weight(blr.regress("mass ~ species", n.penguins), GENTOO),
            "gain {} g for each millimetre, and the Gentoos {} g": lambda n: [
                weight(n.crossed, "center(flipper)"),
                n.crossed.weights()["mean"].iloc[-1],
            ],
            "power runs from {} to {}": lambda n: weight(n.power_law, "log(flipper)", INTERVAL),
            "halves its slope, to {} g": lambda n: weight(
                blr.regress(n.parallel.formula + " + sex", n.penguins), "center(flipper)"
            ),
            "has grown from {} to {}": lambda n: [shown_sds(0)[0], shown_sds(0.99)[0]],
            "*fallen*, from {} to {}": lambda n: [shown_sds(0)[2], shown_sds(0.99)[2]],
            "truth in {} of the tables, and the shrinking prior's in {}": lambda n: by_prior(
                n, "covers"
            ).sum(),
            "an error of {} against {}": lambda n: by_prior(n, "error").mean().to_numpy()[::-1],
        },
        given=[r"\rho = 0.99"],
    )


@pytest.fixture(scope="module")
def n():
    return run(CHAPTER)[-1][1]


def test_partialling_out_agrees_with_regress(n):
    assert n.weight == pytest.approx(n.theirs["mean"], rel=1e-3)
    assert n.sd == pytest.approx(n.theirs["sd"], rel=0.01)


def test_the_pooled_slope_is_the_adjusted_one_plus_what_it_borrows(n):
    drifts = np.polyfit(n.length, n.others[:, 1:], deg=1)[0]
    chinstrap, gentoo = n.by_species.weights()["mean"].iloc[2:] * drifts
    assert gentoo < chinstrap < 0
    assert n.weight + chinstrap + gentoo == pytest.approx(weight(n.pooled, "length"), abs=1e-3)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_score_prefers_the_third_column_whether_or_not_it_is_right(n, seed):
    verdicts = pd.DataFrame(map(n.try_both, n.gardens(500, seed)))
    # No weight's sd is above 0.07.
    assert verdicts["weight without it"].tolist() == pytest.approx([2, 1, 1], abs=0.28)
    assert verdicts["weight with it"].tolist() == pytest.approx([1, 0, 0], abs=0.28)
    assert (verdicts["gain in loo"] > 5 * verdicts.se).all()


def test_shrinking_trades_coverage_for_prediction_on_other_tables(n):
    rng = np.random.default_rng(1)
    trials = pd.DataFrame([line for _ in range(20) for line in n.trial(n.true_slopes, rng)])
    weak = trials[trials.prior == "Weak"]
    shrinking = trials[trials.prior == "Shrinking"]
    assert shrinking.error.mean() < weak.error.mean()
    assert (shrinking.high < 1).sum() > (weak.high < 1).sum() + 4


def test_every_species_alone_reverses_the_pooled_slope(n):
    assert weight(n.pooled, "length", "high") < 0
    for _, birds in n.penguins.groupby("species"):
        assert weight(blr.regress("depth ~ length", birds), "length", "low") > 0


def test_shrinking_covers_slopes_that_are_all_of_a_kind():
    rng = np.random.default_rng(0)
    covered = []
    for _ in range(15):
        slopes = rng.normal(0, 0.25, 20)
        X = rng.standard_normal((50, 20))
        table = pd.DataFrame(X).add_prefix("x").assign(y=X @ slopes + rng.standard_normal(50))
        found = analysis.analyse(table, "y").weights().iloc[1:]
        covered.append(np.mean((found.low < slopes) & (slopes < found.high)))
    assert np.mean(covered) > 0.9 - 3 * np.std(covered) / np.sqrt(len(covered))


def test_shrinking_a_confounder_lets_bias_back_in(n):
    garden = next(n.gardens(500, 1))
    weak = blr.regress("crop ~ water + sun", garden)
    shrunk = blr.regress("crop ~ water + sun", garden, priors={"sun": blr.Normal(mean=0, sd=0.1)})
    alone = blr.regress("crop ~ water", garden)
    assert weight(weak, "water", "high") < weight(shrunk, "water") < weight(alone, "water")
