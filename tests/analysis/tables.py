import numpy as np
import pandas as pd


def farm(n=60, seed=0, noise=0.5):
    """Crop from water and soil, with a steeper slope on sand. Sun and site do nothing."""
    rng = np.random.default_rng(seed)
    table = pd.DataFrame(
        {
            "water": rng.uniform(10, 20, n),
            "sun": rng.uniform(1, 9, n),
            "soil": np.resize(["clay", "loam", "sand", "clay"], n),
            "site": np.resize([1, 2, 3], n),
        }
    )
    slope = np.where(table.soil == "sand", 1.5, 1)
    return table.assign(crop=5 + slope * table.water + rng.normal(0, noise, n))


def growth(n=200, seed=0):
    """A target whose logarithm is a line with noise of sd 0.6."""
    rng = np.random.default_rng(seed)
    x = rng.uniform(0, 3, n)
    return pd.DataFrame({"x": x, "y": np.exp(1 + x + rng.normal(0, 0.6, n))})
