"""What run.py decides. tests/end_to_end/test_environments.py has it install things."""

import re
import sys

import pytest

import run


def test_an_old_python_is_told_so(monkeypatch):
    monkeypatch.setattr(sys, "version_info", (3, 10, 9))
    with pytest.raises(SystemExit, match=r"needs Python 3\.11 or later"):
        run.main([])


def test_an_unknown_task_is_refused_before_any_install():
    with pytest.raises(SystemExit, match="no task 'tset'"):
        run.main(["tset"])


@pytest.mark.parametrize(
    ("words", "file"),
    [
        ("lab --port 9000", "requirements.txt"),
        ("update", "requirements.txt"),
        ("book", "requirements/slides.txt"),
        ("handouts", "requirements/slides.txt"),
        ("test -k gibbs", "requirements/quick-test.txt"),
        ("test --all", "requirements/test.txt"),
        ("test tests/browser/test_lab.py", "requirements/test.txt"),
    ],
)
def test_a_task_installs_only_what_it_needs(words, file):
    task, *options = words.split()
    assert run.requirements_for(task, options) == file


def test_each_set_is_marked_into_a_folder_of_its_own():
    for given in ("02_posterior", "private/02_posterior.ipynb"):
        out = str(run.ROOT / "marks/02_posterior")
        assert run.command_for("mark", [given, "a.zip"])[1:] == [
            "mark",
            "--out",
            out,
            given,
            "a.zip",
        ]


def test_students_open_their_copy_and_maintainers_the_sources():
    assert run.command_for("lab", [])[1:] == ["lab", str(run.ROOT / "my-course")]
    assert run.command_for("edit", [])[1:] == ["lab", str(run.ROOT / "notebooks")]


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("ERROR: OSError: [Errno 28] No space left on device", "disk is full"),
        ("Retrying after SSLError: CERTIFICATE_VERIFY_FAILED", "certificate"),
        ("ERROR: OSError: [WinError 5] Access is denied", "Close JupyterLab"),
        ("ERROR: No matching distribution found for scipy==9", "no ready-built scipy==9"),
        ("noise\nERROR: something new\nmore noise", "^ERROR: something new$"),
    ],
)
def test_a_failure_is_put_down_to_its_cause(output, cause):
    assert re.search(cause, run.cause_of(output))
