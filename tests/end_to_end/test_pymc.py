"""Run the chapters' PyMC program and their line of ArviZ, in an environment of its own."""

import re
import shutil
import sys

import numpy as np
import pytest

import blr_helpers as blr
from tests.chapters import ROOT, cells
from tests.claims import quoting
from tests.end_to_end.test_installs import UV, package_index, run  # noqa: F401 (a fixture)
from tests.monte_carlo import z_scores

CHAPTER = "12_hierarchical_models"
SAVE_DRAWS = """
import numpy
numpy.savez("draws.npz", **{name: fit.posterior[name].values for name in ("mu", "tau", "theta")})
"""


def in_the_prose(pattern, chapter=CHAPTER):
    markdown = cells(ROOT / "notebooks" / f"{chapter}.ipynb", "markdown")
    (found,) = re.findall(pattern, "\n".join(cell.source for cell in markdown), re.S)
    return found


@pytest.fixture(scope="module")
def pymc_python(tmp_path_factory):
    """A Python with the PyMC that the chapter pins, which is too large to leave behind."""
    folder = tmp_path_factory.mktemp("pymc") / "env"
    pinned = in_the_prose(r"pip install (pymc==[\d.]+)")
    try:
        run(*UV, "venv", "--python", sys.executable, folder, cwd=folder.parent)
        run(*UV, "pip", "install", "--python", folder, pinned, cwd=folder.parent)
        # What PyMC compiles, and ArviZ caches, would otherwise stay in the home folder.
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("PYTENSOR_FLAGS", f"base_compiledir={(folder / 'compiled').as_posix()}")
            patch.setenv("XDG_CACHE_HOME", str(folder / "cache"))
            yield folder / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def test_chapter_3_s_line_hands_arviz_the_draws(pymc_python, tmp_path):
    """PyMC brings ArviZ, which the course itself does not install."""
    line = in_the_prose(r"`(arviz\.[^`]+)`", "03_metropolis_hastings")
    chains = blr.metropolis(lambda w: -w @ w, [0, 0], n_draws=300, names=["a", "b"], rng=0)
    np.savez(tmp_path / "draws.npz", **chains.as_dict())
    program = f"""
import arviz, numpy, types
positive = types.SimpleNamespace(as_dict=lambda: dict(numpy.load("draws.npz")))
dataset = {line}
print(*dataset["b"].dims, float(arviz.ess(dataset)["b"]), float(arviz.rhat(dataset)["b"]))
"""
    *dims, ess, r_hat = run(pymc_python, "-c", program, cwd=tmp_path).split()
    assert dims == ["chain", "draw"]
    assert float(ess) == pytest.approx(chains.summary().ess[1])
    assert float(r_hat) == pytest.approx(chains.summary().r_hat[1])


def test_the_chapters_pymc_program_agrees_with_quadrature(pymc_python, tmp_path):
    program = in_the_prose(r"```python\n(import pymc.*?)```")
    (tmp_path / "schools.py").write_text(program + SAVE_DRAWS, encoding="utf-8")
    assert "r_hat" in run(pymc_python, "schools.py", cwd=tmp_path)
    with np.load(tmp_path / "draws.npz") as saved:
        draws = np.dstack([saved["mu"], saved["tau"], saved["theta"]])

    _, chapter = quoting.run(CHAPTER)[-1]
    exact = chapter.exact
    assert np.abs(z_scores(draws, exact.mean)).max() < 4.5
    assert np.abs(z_scores((draws - exact.mean) ** 2, exact.sd**2)).max() < 4.5
    # The neck of the funnel is what a sampler is likeliest to miss.
    in_neck = (draws[:, :, 1:2] < 1).astype(float)
    assert np.abs(z_scores(in_neck, chapter.neck_share)).max() < 4.5

    # The comparison can fail: it refuses the answer under wider priors.
    wider = chapter.quadrature(chapter.y, chapter.se, mu_sd=10, tau_scale=10)
    assert np.abs(z_scores(draws, wider.mean)[:2]).min() > 4.5
