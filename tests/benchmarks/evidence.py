"""Evidence maximisation beside scikit-learn's BayesianRidge, and how comparison scales."""

import timeit
import tracemalloc
from functools import partial

import numpy as np
from sklearn.linear_model import BayesianRidge

import blr_helpers as blr

USUAL_SIZES = [(30, 5), (10**5, 20), (10**6, 20)]
TEN_TIMES = (10**7, 20)


def problem(n_points, n_weights):
    rng = np.random.default_rng(0)
    Phi = rng.standard_normal((n_points, n_weights))
    return Phi, Phi @ rng.standard_normal(n_weights) + 0.5 * rng.standard_normal(n_points)


def best_times(calls, n_points):
    """Take turns, so that a busy moment slows every call alike."""
    rounds, number = (40, 20) if n_points < 1000 else (max(2, 10**6 // n_points), 1)
    times = [[timeit.timeit(call, number=number) for call in calls] for _ in range(rounds)]
    return np.min(times, axis=0) / number


def peak_bytes(call):
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def row(name, measured, ratio):
    print(f"| {name} | {measured} | {ratio:.3g} |")


def run() -> None:
    print("| Case | Measured | Ratio |\n|---|---|--:|")
    seconds_a_row = {}
    for n, m in [*USUAL_SIZES, TEN_TIMES]:
        Phi, y = problem(n, m)
        size = f"{n:,} × {m}"
        tune = partial(blr.maximize_evidence, Phi, y)
        compare = partial(blr.compare_models, {"all": Phi}, y)
        peer = partial(BayesianRidge(fit_intercept=False).fit, Phi, y)
        ours, theirs = best_times([tune, peer], n)
        times = f"{1000 * ours:,.2f} ms; BayesianRidge {1000 * theirs:,.2f} ms"
        row(f"`maximize_evidence`, {size}", times, theirs / ours)
        if n < 10**6:
            continue
        for call in (tune, compare):
            peak, name = peak_bytes(call), f"`{call.func.__name__}`, {size}: extra memory ÷ Φ"
            share = peak / Phi.nbytes
            row(name, f"{peak / 1e6:,.1f} MB", share)
        seconds_a_row[n] = best_times([compare], n)[0] / n
    usual, large = seconds_a_row.values()
    times = f"{usual * 10**6:.2f} s, then {large * 10**7:.2f} s"
    growth = 10 * large / usual
    row("`compare_models`: time for ten times the rows", times, growth)


if __name__ == "__main__":
    run()
