"""Time and peak memory for tables of 20 columns, beside plain pandas.read_csv."""

import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import blr_helpers as blr
from blr_helpers import analysis, explorers

SIZES = (10**5, 10**6)


def write_table(path, n):
    """Seventeen numbers, one with gaps, then a date, a category and the target."""
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.normal(50, 10, (n, 17)).round(4)).add_prefix("x")
    target = table.to_numpy() @ rng.normal(size=17) + rng.normal(0, 5, n)
    table.loc[::1000, "x0"] = np.nan
    table["day"] = rng.choice(pd.date_range("2015-01-01", periods=3000).astype(str), n)
    table["site"] = rng.choice(["north", "south", "east", "west"], n)
    table.assign(y=target.round(4)).to_csv(path, index=False)


def measure(call):
    """Return seconds and peak megabytes, from separate runs because tracing is slow."""
    seconds = []
    for _ in range(2):
        start = time.process_time()
        call()
        seconds.append(time.process_time() - start)
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return np.array([min(seconds), peak / 1e6])


def measure_all(path):
    table = blr.read_table(path)
    complete = table.dropna()
    calls = {
        "`pandas.read_csv`": partial(pd.read_csv, path),
        "`read_table`": partial(blr.read_table, path),
        "`analyse` and `predict`": lambda: analysis.analyse(complete).predict(),
        "`regress` and `predict`": lambda: blr.regress("y ~ .", complete).predict(),
        "`Workbench`, from table to picture": lambda: explorers.Workbench(table).widget.close(),
    }
    return {name: measure(call) for name, call in calls.items()}


def row(name, measured, ratio):
    print(f"| {name} | {measured} | {ratio:.3g} |")


def run() -> None:
    results = []
    with tempfile.TemporaryDirectory() as folder:
        for n in SIZES:
            write_table(path := Path(folder, f"{n}.csv"), n)
            results.append(measure_all(path))
    print("| Case | Measured | Ratio |\n|---|---|--:|")
    for k, (what, unit) in enumerate([("time", "{:.2f} s"), ("memory", "{:,.0f} MB")]):
        for n, result in zip(SIZES, results, strict=True):
            ours, theirs = result["`read_table`"][k], result["`pandas.read_csv`"][k]
            measured = f"{unit.format(ours)}; pandas {unit.format(theirs)}"
            row(f"`read_table`, {n:,} × 20: {what} ÷ `read_csv`", measured, ours / theirs)
        for name in list(results[0])[1:]:
            small, large = (result[name][k] for result in results)
            measured = f"{unit.format(small)}, then {unit.format(large)}"
            row(f"{name}: {what} for ten times the rows", measured, large / small)


if __name__ == "__main__":
    run()
