"""Install the course as a stranger would, in a clean environment away from the checkout."""

import os
import subprocess
import sys
import venv

import nbformat
import pytest

from tests.chapters import NOTEBOOKS, ROOT


def run(*command, cwd):
    result = subprocess.run(
        command, cwd=cwd, capture_output=True, encoding="utf-8", errors="replace"
    )
    assert result.returncode == 0, result.stdout[-3000:] + result.stderr[-3000:]


@pytest.fixture(scope="module")
def package_index(tmp_path_factory, unavailable):
    probe = ["download", "--no-deps", "--retries=1", "--timeout=15", "hatchling"]
    folder = tmp_path_factory.mktemp("probe")
    if subprocess.run(
        [sys.executable, "-m", "pip", *probe], cwd=folder, capture_output=True
    ).returncode:
        unavailable("pip cannot reach a package index")


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_from_install_to_a_chapter_that_runs(source, package_index, tmp_path):
    if source == "wheel":
        run(sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT, cwd=tmp_path)
        (requirement,) = tmp_path.glob("*.whl")
    elif (ROOT / ".git").exists():
        # Older versions of pip refuse a URL with no host.
        url = ROOT.as_uri().replace("file://", "file://localhost")
        requirement = f"blr-helpers[slides] @ git+{url}"
    else:
        pytest.skip("this copy of the course is not a git checkout")
    # The tested versions, so that a new release elsewhere cannot fail this test.
    pins = [line for line in (ROOT / "requirements.txt").read_text().splitlines() if "==" in line]
    (tmp_path / "pins.txt").write_text("\n".join(pins))
    venv.create(tmp_path / "env", with_pip=True)
    scripts = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    run(scripts / "pip", "install", "--no-compile", "-c", "pins.txt", requirement, cwd=tmp_path)

    run(scripts / "blr", "init", "course", cwd=tmp_path)
    copies = sorted((tmp_path / "course").iterdir())
    assert [path.name for path in copies] == [path.name for path in NOTEBOOKS]
    chapter = nbformat.read(copies[2], 4)
    chapter.cells.append(nbformat.v4.new_code_cell("print(blr.__file__)"))
    nbformat.write(chapter, copies[2])
    run(scripts / "blr", "refresh", copies[2], cwd=tmp_path)
    assert "site-packages" in nbformat.read(copies[2], 4).cells[-1].outputs[0].text

    slides = [scripts / "blr", "slides", copies[2], "--out", "deck"]
    if source == "git":
        run(*slides, cwd=tmp_path)
        assert (tmp_path / "deck/blr-assets/slides.js").exists()
    else:
        refusal = subprocess.run(slides, cwd=tmp_path, capture_output=True, text=True)
        assert "needs the slides extra" in refusal.stderr
