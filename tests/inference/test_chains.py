import itertools
import os
import re
import subprocess
import sys

import numpy as np
import pytest
from arviz_stats.base import array_stats
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal

import blr_helpers as blr
from blr_helpers.inference import gibbs


def noise(*shape):
    return np.random.default_rng(0).normal(size=shape)


def complaints(draws):
    return " ".join(blr.Chains(draws).summary().warnings)


@pytest.mark.parametrize("unit", [1, 1e-20, 1e20])
def test_the_summary_of_an_autoregression_matches_theory_in_any_units(unit):
    rho, n = 0.8, 4 * 50_000
    draws = signal.lfilter([np.sqrt(1 - rho**2)], [1, -rho], noise(4, n // 4, 1), axis=1)
    summary, ess = blr.Chains(unit * (3 + draws)).summary(0.9), n * (1 - rho) / (1 + rho)
    found = np.ravel([summary.mean, summary.sd, summary.low, summary.high]) / unit
    assert_allclose(found, [3, 1, 3 - 1.645, 3 + 1.645], atol=8 / np.sqrt(ess))
    assert_allclose([summary.ess, summary.mcse / unit], [[ess], [ess**-0.5]], rtol=0.1)
    assert summary.warnings == ()
    assert list(summary.table) == ["mean", "sd", "5%", "95%", "MC error", "ESS", "R-hat"]


@pytest.mark.parametrize("frozen", [slice(None), 2])
def test_a_chain_that_never_moved_is_stuck_and_has_no_ess(frozen):
    draws = noise(4, 500, 2)
    draws[frozen, :, 1] = 0.1
    summary = blr.Chains(draws, ["a", "b"]).summary()
    assert "Warning: stuck. A chain never moved in b." in repr(summary)
    assert np.isnan(summary.ess).tolist() == [False, True]


def test_disagreeing_drifting_short_and_lone_chains_are_reported():
    assert complaints(noise(4, 500, 1)) == ""
    assert "not mixed" in complaints(noise(4, 500, 1) + np.arange(4)[:, None, None])
    assert "not mixed" in complaints(noise(4, 500, 1) + np.linspace(0, 3, 500)[:, None])
    assert "too short. ESS" in complaints(noise(4, 50, 1))
    assert "no R-hat" in complaints(noise(1, 2000, 1))
    for n_draws in (0, 1, 19):
        assert "too short to judge" in repr(blr.Chains(noise(4, n_draws, 2)).summary())


@pytest.mark.parametrize(("r_hat", "warns"), [(1.008, False), (1.012, True)])
def test_the_warning_of_unmixed_chains_begins_at_an_r_hat_of_1_01(r_hat, warns):
    # Eight half-chains of variance 1, whose means are ±shift, have R-hat² = 1 + 8 shift² / 7.
    halves = noise(8, 2000, 1)
    halves = (halves - halves.mean(axis=1, keepdims=True)) / halves.std(axis=1, keepdims=True)
    shift = np.sqrt(7 / 8 * (r_hat**2 - 1))
    draws = halves.reshape(4, 4000, 1) + shift * np.array([1, 1, -1, -1])[:, None, None]
    assert blr.Chains(draws).summary().r_hat == pytest.approx([r_hat], abs=0.001)
    assert ("not mixed" in complaints(draws)) == warns


def test_the_warning_of_short_chains_begins_at_an_ess_of_400():
    summary = blr.Chains(noise(4, 100, 60)).summary()
    (warning,) = [text for text in summary.warnings if text.startswith("too short")]
    named = np.isin(summary.names, re.findall(r"w\d+", warning))
    assert_array_equal(named, summary.ess < 400)
    assert summary.ess[named].max() > 380
    assert summary.ess[~named].min() < 420


def test_the_table_shows_enough_digits_for_a_narrow_posterior():
    assert " 1000.000" in repr(blr.Chains(1000.0005 + 1e-5 * noise(4, 500, 1)).summary())


def test_named_draws_are_in_arviz_s_layout():
    chains = blr.Chains(noise(4, 300, 2).cumsum(axis=1), ["a", "b"])
    named, summary = chains.as_dict(), chains.summary()
    assert_array_equal(named["b"], chains.draws[:, :, 1])
    assert_allclose([array_stats.ess(named[name]) for name in "ab"], summary.ess)
    assert_allclose([array_stats.mcse(named[name]) for name in "ab"], summary.mcse)


def test_results_cannot_be_edited():
    chains = blr.metropolis(lambda w: -w @ w, [0], n_draws=30, n_warmup=5, keep_proposals=True)
    fields = chains.draws, chains.pooled, chains.warmup, chains.accepted, chains.log_density
    arrays = [*fields, *chains.proposals, chains.summary().mean]
    assert not any(array.flags.writeable for array in arrays)


def test_a_sampler_of_your_own_gets_an_acceptance_rate_and_clear_errors():
    assert blr.Chains([[[0], [0], [1], [2], [2]]]).acceptance_rate == 0.5
    with pytest.raises(ValueError, match=r"\(chain, draw, parameter\)"):
        blr.Chains(noise(100, 2))
    with pytest.raises(ValueError, match="log densities"):
        _ = blr.Chains(noise(1, 5, 1)).best


def interrupting(function, after):
    calls = itertools.count()

    def wrapped(*arguments):
        if next(calls) == after:
            raise KeyboardInterrupt
        return function(*arguments)

    return wrapped


@pytest.mark.parametrize(("steps", "kept"), [(150, 50), (30, 0)])
def test_interrupting_metropolis_keeps_the_draws_so_far(steps, kept):
    def run(proposal):
        options = {"n_warmup": 100, "n_draws": 200, "proposal": proposal, "rng": 0}
        return blr.metropolis(lambda w: -w @ w, [0], **options)

    with pytest.warns(UserWarning, match=f"Interrupted after {steps} steps"):
        partial = run(interrupting(blr.GaussianWalk(1), steps))
    assert_array_equal(partial.draws, run(blr.GaussianWalk(1)).draws[:, :kept])
    assert "interrupted" in repr(partial.summary())


def test_interrupting_gibbs_keeps_the_draws_so_far(monkeypatch):
    whole = blr.gibbs([[1]], [1], alpha=1, beta=1, rng=0)
    monkeypatch.setattr(gibbs._WeightBlock, "draw", interrupting(gibbs._WeightBlock.draw, 600))
    with pytest.warns(UserWarning, match="Interrupted"):
        partial = blr.gibbs([[1]], [1], alpha=1, beta=1, rng=0)
    assert_allclose(partial.draws, whole.draws[:, :100])
    assert (partial.interrupted, whole.interrupted) == (True, False)


def test_only_a_long_run_shows_progress_and_sampling_loads_nothing_heavy():
    script = """
import sys, time, blr_helpers as blr
options = dict(n_warmup=0, n_chains=1)
blr.metropolis(lambda w: -w @ w, [0], n_draws=3, **options)
print("between", file=sys.stderr)
blr.metropolis(lambda w: time.sleep(0.1) or -w @ w, [0], n_draws=25, **options)
assert not {"arviz_stats", "pandas", "seaborn"} & set(sys.modules)
"""
    env = {name: value for name, value in os.environ.items() if name != "TQDM_DISABLE"}
    run = subprocess.run([sys.executable, "-c", script], env=env, capture_output=True, check=True)
    short, long = run.stderr.split(b"between")
    assert short == b""
    assert b"Sampling: 100%" in long
