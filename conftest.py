"""Settings for every test, the notebooks included."""

import os
import tempfile
from importlib import import_module
from pathlib import Path

import pytest

# Built here, so that matplotlib's first-use notice never lands in a notebook's output.
import matplotlib.font_manager  # noqa: F401  # isort: skip

# From the first cell on, because the kernel's own start-up warns on some Pythons.
STRICT_STARTUP = """
def _be_strict(_):
    import warnings
    warnings.simplefilter("error")
    warnings.simplefilter("ignore", ResourceWarning)
    # ipykernel says this of itself as it stops, and would then have to be killed.
    warnings.filterwarnings("ignore", ".*do_shutdown", PendingDeprecationWarning)

get_ipython().events.register("pre_run_cell", _be_strict)
"""


@pytest.fixture(scope="session")
def reference_data():
    """The folder of published data sets, which is not part of the project."""
    if not os.environ.get("BLR_REFERENCE_DATA"):
        pytest.skip("BLR_REFERENCE_DATA does not name a folder of reference data")
    return Path(os.environ["BLR_REFERENCE_DATA"])


@pytest.fixture(autouse=True)
def _as_in_a_notebook(request):
    """Give a docstring's examples the chapters' imports, and somewhere to show a figure."""
    if isinstance(request.node, pytest.DoctestItem):
        modules = {"blr": "blr_helpers", "np": "numpy", "pd": "pandas"}
        request.node.dtest.globs.update({name: import_module(m) for name, m in modules.items()})
        figures = import_module("blr_helpers.plots.figure")
        request.getfixturevalue("monkeypatch").setattr(figures, "display", lambda *_, **__: None)


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="add the slow tests")


def pytest_ignore_collect(collection_path, config):
    is_slow = collection_path.name in ("browser", "claims", "end_to_end")
    if is_slow and not config.getoption("--all"):
        return True
    return None


def pytest_configure(config):
    """Give every kernel a profile in which a warning is an error and no progress bar shows."""
    home = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    config.add_cleanup(home.cleanup)
    startup = Path(home.name, "profile_default", "startup")
    startup.mkdir(parents=True)
    (startup / "strict.py").write_text(STRICT_STARTUP)
    os.environ.update(IPYTHONDIR=home.name, TQDM_DISABLE="1")
    # Set before the workers start, so that they share it.
    os.environ.setdefault("BLR_CACHE", str(Path(home.name, "cache")))
    # The tests run side by side, and more threads than cores only slow each other down.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("OMP_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def unavailable():
    """Call this when something that a test needs is missing. CI must have everything."""
    return pytest.fail if os.environ.get("CI") else pytest.skip
