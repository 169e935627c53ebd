"""Chapter 09's Student-t fit, which lives in the notebook, against importance sampling."""

import numpy as np
from scipy import stats
from scipy.special import softmax

import blr_helpers as blr
from blr_helpers import data
from tests.chapters import ROOT, cells


def test_the_notebooks_chains_match_importance_sampling_with_scipys_densities():
    chapter = {"np": np, "blr": blr, "plant": data.stack_loss()}
    for cell in cells(ROOT / "notebooks" / "09_limits_and_beyond.ipynb", "code"):
        if cell.source.startswith(("inputs = ", "def gaussian_penalty", "def sample_plant")):
            exec(cell.source, chapter)
    chains = chapter["student"]

    wide = stats.multivariate_t(chains.pooled.mean(axis=0), 1.5 * np.cov(chains.pooled.T), df=5)
    theta = wide.rvs(200_000, random_state=0)
    fitted = theta[:, :4] @ chapter["design"].T
    scale = np.exp(-theta[:, 4:] / 2)
    log_joint = stats.t.logpdf(chapter["loss"], 4, fitted, scale).sum(axis=1)
    log_joint += stats.norm.logpdf(theta, scale=[30, 30, 30, 30, 3]).sum(axis=1)
    mass = softmax(log_joint - wide.logpdf(theta))
    mean = mass @ theta
    error = np.sqrt(mass**2 @ (theta - mean) ** 2)

    summary = chains.summary()
    assert np.all(np.abs(summary.mean - mean) < 4 * np.hypot(summary.mcse, error))
    # The figures that the prose gives for temperature, to the precision that it gives them.
    ends = np.quantile(theta[:, 2], [0.025, 0.975], weights=mass, method="inverted_cdf")
    assert abs(mean[2] - 0.86) < 0.005 + 4 * error[2]
    assert ends.round(1).tolist() == [0.2, 1.7]
