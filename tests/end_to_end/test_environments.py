"""run.py, on a tiny stand-in for the course whose only package index is a folder."""

import os
import shutil
import socket
import subprocess
import sys
import venv
import zipfile

import pytest

from tests.chapters import ROOT


@pytest.fixture
def checkout(tmp_path):
    folder = tmp_path / "Łukasz's course"
    (folder / "blr_helpers/course/jupyter").mkdir(parents=True)
    (folder / "blr_helpers/course/jupyter/server_config.json").touch()
    shutil.copy(ROOT / "run.py", folder)
    (folder / "blr_helpers/plots.py").touch()
    (folder / "blr_helpers/course/__main__.py").write_text(
        "import tiny; print('ran', tiny.VERSION); exit(7)"
    )
    (folder / "pyproject.toml").touch()
    (folder / "requirements.txt").write_text("tiny==1\n")
    for version in (1, 2):
        with zipfile.ZipFile(tmp_path / f"tiny-{version}-py3-none-any.whl", "w") as wheel:
            about = f"tiny-{version}.dist-info"
            wheel.writestr("tiny.py", f"VERSION = {version}")
            wheel.writestr(
                f"{about}/METADATA", f"Metadata-Version: 2.1\nName: tiny\nVersion: {version}"
            )
            wheel.writestr(f"{about}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true")
            wheel.writestr(f"{about}/RECORD", "tiny.py,,")
    return folder


def start(checkout, online=True):
    settings = {name: value for name, value in os.environ.items() if not name.startswith("PIP_")}
    settings |= {"PIP_CONFIG_FILE": os.devnull, "PYTHONIOENCODING": "cp1252", "NO_PROXY": "*"}
    settings.pop("PYTHONPATH", None)
    # A port of our own on which nothing listens is as good as no network.
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        if online:
            settings |= {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": checkout.parent.as_uri()}
        else:
            settings["PIP_INDEX_URL"] = f"http://127.0.0.1:{deaf.getsockname()[1]}"
        options = {"env": settings, "cwd": checkout, "capture_output": True, "encoding": "cp1252"}
        return subprocess.run([sys.executable, "run.py"], **options)


def test_it_installs_once_and_what_worked_survives_any_number_of_failed_updates(checkout):
    first = start(checkout)
    assert "[1/3] Making" in first.stdout
    assert (first.stdout.splitlines()[-1], first.returncode) == ("ran 1", 7)
    assert start(checkout, online=False).stdout == "ran 1\n"

    (checkout / "requirements.txt").write_text("tiny==2\n")
    for _ in range(2):
        offline = start(checkout, online=False)
        assert "could not be reached" in offline.stdout
        assert "200 MB" not in offline.stdout
        assert offline.stdout.endswith("ran 1\n")
    moved = checkout.rename(checkout.with_name("moved"))
    assert start(moved, online=False).stdout.endswith("ran 1\n")
    assert start(moved).stdout.endswith("ran 2\n")
    assert start(moved, online=False).stdout == "ran 2\n"


def test_a_failed_first_install_names_its_cause_and_the_next_starts_afresh(checkout):
    (checkout / "requirements.txt").write_text("tiny==3\n")
    failed = start(checkout)
    assert failed.returncode == 1
    assert "no ready-built tiny==3" in failed.stderr
    assert "network" not in failed.stderr
    (checkout / ".venv/half-copied").touch()
    (checkout / "requirements.txt").write_text("tiny==1\n")
    assert start(checkout).returncode == 7
    assert not (checkout / ".venv/half-copied").exists()


def test_an_environment_that_someone_else_made_is_not_touched(checkout):
    venv.create(checkout / ".venv", with_pip=False)
    theirs = sorted((checkout / ".venv").rglob("*"))
    assert start(checkout).stdout.endswith("ran 1\n")
    assert sorted((checkout / ".venv").rglob("*")) == theirs
    assert start(checkout).stdout == "ran 1\n"
