"""The smallest effective sample size per second, warm-up included, beside vectorised emcee."""

import time
import tracemalloc
from functools import partial

import emcee
import numpy as np

import blr_helpers as blr
from blr_helpers import data

ALPHA, BETA, N_WALKERS = 2.0, 25.0, 32
NOISE_PRIOR = blr.Gamma(shape=1, rate=0.04)


def problem(n=100):
    observed = data.generate(lambda x: np.sin(2 * np.pi * x), n, beta=BETA, span=(0, 1))
    return blr.GaussianBasis(np.linspace(0, 1, 9), 0.1)(observed.x), observed.y


def known_noise(Phi, y, w):
    return -BETA / 2 * ((y - w @ Phi.T) ** 2).sum(axis=1) - ALPHA / 2 * (w**2).sum(axis=1)


def unknown_noise(Phi, y, points):
    w, log_beta = points[:, :-1], points[:, -1]
    rate = NOISE_PRIOR.rate + ((y - w @ Phi.T) ** 2).sum(axis=1) / 2
    shape = NOISE_PRIOR.shape + len(y) / 2
    return shape * log_beta - rate * np.exp(log_beta) - ALPHA / 2 * (w**2).sum(axis=1)


def with_emcee(log_density, size):
    sampler = emcee.EnsembleSampler(N_WALKERS, size, log_density, vectorize=True)
    stream = np.random.RandomState(0)
    start = emcee.State(stream.normal(size=(N_WALKERS, size)), random_state=stream.get_state())
    sampler.run_mcmc(start, 12_000)
    return blr.Chains(sampler.get_chain(discard=2000).swapaxes(0, 1))


def with_metropolis(Phi, y, n_chains=N_WALKERS, n_draws=10_000):
    options = {"n_chains": n_chains, "n_draws": n_draws, "vectorized": True, "rng": 0}
    return blr.metropolis(partial(known_noise, Phi, y), np.zeros(10), **options)


def with_gibbs(Phi, y, n_chains=N_WALKERS, n_draws=10_000):
    options = {"n_chains": n_chains, "n_draws": n_draws, "rng": 0}
    return blr.gibbs(Phi, y, alpha=ALPHA, noise_prior=NOISE_PRIOR, **options)


def timed(sample):
    started = time.process_time()
    chains = sample()
    return chains, time.process_time() - started


def ess_per_second(sample):
    chains, seconds = timed(sample)
    return chains.summary().ess.min() / seconds


def peak_megabytes(sample):
    tracemalloc.start()
    sample()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def run() -> None:
    Phi, y = problem()
    with_gibbs(Phi, y, n_draws=1)  # so that no timing includes an import
    print("| Sampler | Chains | ESS per second | emcee, 32 walkers | Ratio |")
    print("|---|--:|--:|--:|--:|")
    for name, sampler, log_density, size in [
        ("metropolis, β known", with_metropolis, known_noise, 10),
        ("block gibbs, β unknown", with_gibbs, unknown_noise, 11),
    ]:
        peer = ess_per_second(partial(with_emcee, partial(log_density, Phi, y), size))
        for n_chains in (N_WALKERS, 4):
            ours = ess_per_second(partial(sampler, Phi, y, n_chains))
            print(f"| {name} | {n_chains} | {ours:,.0f} | {peer:,.0f} | {ours / peer:.1f} |")

    print("\n| Sampler, 4 chains | N | Draws a chain | Seconds | Peak MB |\n|---|---|---|---|---|")
    for name, sampler in [("metropolis", with_metropolis), ("block gibbs", with_gibbs)]:
        for n, n_draws in [(100, 5000), (1000, 5000), (100, 50_000)]:
            sample = partial(sampler, *problem(n), 4, n_draws)
            figures = f"{timed(sample)[1]:.2f} | {peak_megabytes(sample):.1f}"
            print(f"| {name} | {n:,} | {n_draws:,} | {figures} |")
