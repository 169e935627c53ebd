"""Install the course as a stranger would, in a clean environment away from the checkout."""

import os
import re
import shutil
import subprocess
import sys
import venv

import nbformat
import pytest

from run import with_included
from tests.chapters import FIRST_RELEASE, NOTEBOOKS, ROOT, git

UV = (sys.executable, "-m", "uv")
PYTHONS = ["3.11", "3.12", "3.13", "3.14", "3.15"]
SYSTEMS = [
    f"{processor}-{system}"
    for system in ("manylinux_2_28", "pc-windows-msvc", "apple-darwin")
    for processor in ("x86_64", "aarch64")
]
# statsmodels, among others, has no wheels for these. docs/troubleshooting.md says so.
NOT_COVERED = [("aarch64-pc-windows-msvc", "3.11"), ("aarch64-pc-windows-msvc", "3.12")]


def attempt(*command, cwd):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    text = {"encoding": "utf-8", "errors": "replace"}
    return subprocess.run(command, cwd=cwd, env=environment, capture_output=True, **text)


def run(*command, cwd):
    result = attempt(*command, cwd=cwd)
    assert result.returncode == 0, result.stdout[-3000:] + result.stderr[-3000:]
    return result.stdout


@pytest.fixture(scope="module", autouse=True)
def package_index(tmp_path_factory, unavailable):
    probe = ["download", "--no-deps", "--retries=1", "--timeout=15", "hatchling"]
    if attempt(
        sys.executable, "-m", "pip", *probe, cwd=tmp_path_factory.mktemp("probe")
    ).returncode:
        unavailable("pip cannot reach a package index")


@pytest.fixture
def clone(tmp_path, released):
    """A clone that also has whatever is not yet committed here."""
    folder = tmp_path / "a clone"
    git("clone", ROOT, folder)
    git("rm", "-r", ".", folder=folder)
    for name in git("ls-files", "--cached", "--others", "--exclude-standard").decode().splitlines():
        if (ROOT / name).exists():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    git("add", ".", folder=folder)
    git("commit", "--allow-empty", "-m", "Today", folder=folder)
    attempt("git", "branch", "--unset-upstream", cwd=folder)
    return folder


@pytest.fixture
def scripts(tmp_path):
    """The commands of a new environment, which is too large to leave behind."""
    venv.create(tmp_path / "env", with_pip=True)
    yield tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    shutil.rmtree(tmp_path / "env")


def pins(file):
    """The pinned versions in a requirements file, and in those that it includes."""
    text = "".join(path.read_text("utf-8") for path in with_included(ROOT / file))
    return "\n".join(re.findall(r"^\w.*", text, re.M))


def install(scripts, *arguments):
    run(*UV, "pip", "install", "--python", scripts.parent, *arguments, cwd=scripts.parents[1])


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("python", PYTHONS)
def test_the_requirements_resolve_to_wheels_alone(system, python, tmp_path):
    target = ["--python-platform", system, "--python-version", python]
    # The course's own package adds nothing to its pins, and would be built for every target.
    (tmp_path / "pins.txt").write_text(pins("requirements/test.txt"))
    command = [*UV, "pip", "compile", "--only-binary=:all:", *target, tmp_path / "pins.txt"]
    if (system, python) in NOT_COVERED:
        assert "no usable wheels" in attempt(*command, cwd=ROOT).stderr
    else:
        assert "jupyterlab" in run(*command, cwd=ROOT)


def test_a_students_start_is_light_and_leaves_the_checkout_clean(clone):
    assert "Using pip" not in run(sys.executable, "run.py", "update", cwd=clone)
    # Running a chapter compiles the modules that it uses, and this one uses the most.
    run(sys.executable, "run.py", "refresh", "my-course/10_your_own_data.ipynb", cwd=clone)
    assert git("status", "--porcelain", folder=clone) == b""
    installed = [path for path in (clone / ".venv").rglob("*") if not path.is_symlink()]
    assert sum(path.stat().st_size for path in installed) < 750e6
    packages = {path.name for path in installed if path.parent.name == "site-packages"}
    assert packages & {"numpy", "pytest", "playwright", "sphinx", "mypy"} == {"numpy"}
    run(sys.executable, "run.py", "handouts", NOTEBOOKS[0], cwd=clone)
    assert (clone / "handouts/index.html").exists()
    shutil.rmtree(clone / ".venv")


def test_from_a_wheel_with_the_oldest_libraries_allowed(clone, scripts, tmp_path):
    run(*UV, "build", "--wheel", "--out-dir", tmp_path, cwd=clone)
    (wheel,) = tmp_path.glob("*.whl")
    bounds = re.findall(r'"([\w-]+)>=([\d.]+)",', (ROOT / "pyproject.toml").read_text("utf-8"))
    (tmp_path / "oldest.txt").write_text("".join(f"{name}=={v}\n" for name, v in bounds))
    if sys.version_info >= (3, 13):
        pytest.skip("the oldest libraries have no wheels for this Python")
    install(scripts, "--constraint=oldest.txt", f"{wheel}[quick-test]")

    run(scripts / "blr", "init", "course", cwd=tmp_path)
    copies = sorted((tmp_path / "course").glob("*.ipynb"))
    assert [path.name for path in copies] == [path.name for path in NOTEBOOKS]
    chapter = nbformat.read(copies[2], 4)
    chapter.cells.append(nbformat.v4.new_code_cell("print(blr.__file__)"))
    nbformat.write(chapter, copies[2])
    # Under the tests' kernel settings, so a warning in any chapter fails this.
    run(scripts / "blr", "refresh", "course", cwd=tmp_path)
    assert "site-packages" in nbformat.read(copies[2], 4).cells[-1].outputs[0].text
    run(scripts / "pytest", "-x", "tests/data", "tests/course/test_updating.py", cwd=clone)

    refusal = attempt(scripts / "blr", "slides", copies[2], "--out", "deck", cwd=tmp_path)
    assert "needs the slides extra" in refusal.stderr


def test_pip_upgrades_from_a_git_url_at_every_commit(clone, scripts, tmp_path):
    # The tested versions, so that a new release elsewhere cannot fail this test.
    (tmp_path / "pins.txt").write_text(pins("requirements/slides.txt"))
    install(scripts, "-r", "pins.txt")
    # Older versions of pip refuse a URL with no host.
    url = "git+" + clone.as_uri().replace("file://", "file://localhost")
    upgrade = [scripts / "pip", "install", "--upgrade"]
    run(*upgrade, "--no-deps", f"{url}@{FIRST_RELEASE}", cwd=tmp_path)
    run(scripts / "blr", "init", "course", cwd=tmp_path)
    first, copy = clone / "notebooks" / NOTEBOOKS[0].name, tmp_path / "course" / NOTEBOOKS[0].name
    for correction in ("# A correction", "# Another"):
        chapter = nbformat.read(first, 4)
        chapter.cells[0].source = correction
        nbformat.write(chapter, first)
        git("commit", "-am", "Correct", folder=clone)
        run(*upgrade, f"blr-helpers[slides] @ {url}", cwd=tmp_path)
        run(scripts / "blr", "update", "course", cwd=tmp_path)
        assert [c.source for c in nbformat.read(copy, 4).cells] == [c.source for c in chapter.cells]
    run(scripts / "blr", "slides", copy, "--out", "deck", cwd=tmp_path)
    assert (tmp_path / "deck/blr-assets/slides.js").exists()
