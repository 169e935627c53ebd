"""Full disks, interruptions, links and code pages."""

import asyncio
import errno
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from blr_helpers import files
from blr_helpers.course.cli import main
from tests.chapters import NOTEBOOKS, cells

BLR = [sys.executable, "-m", "blr_helpers.course"]
posix = pytest.mark.skipif(os.name == "nt", reason="Windows has other links and signals")


def fail(number):
    def failing(*_):
        raise OSError(number, os.strerror(number))

    return failing


def test_init_on_a_full_disk_leaves_nothing_for_the_next_run_to_keep(tmp_path, monkeypatch, capsys):
    with monkeypatch.context() as full:
        full.setattr(os, "fsync", fail(errno.ENOSPC))
        assert main(["init", str(tmp_path)]) == 1
    assert NOTEBOOKS[0].name in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []
    assert main(["init", str(tmp_path)]) == 0
    assert cells(tmp_path / NOTEBOOKS[0].name) == cells(NOTEBOOKS[0])


@pytest.mark.parametrize("has_links", [True, False])
def test_create_never_overwrites(tmp_path, monkeypatch, has_links):
    if not has_links:
        monkeypatch.setattr(os, "link", fail(errno.EPERM))
    files.create(tmp_path / "work", b"first")
    with pytest.raises(FileExistsError):
        files.create(tmp_path / "work", b"second")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"first"]


def test_a_name_that_the_terminal_cannot_write(tmp_path):
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    for command in ("init", "update"):
        said = subprocess.check_output([*BLR, command, tmp_path / "Łukasz"], env=environment)
        assert b"ukasz" in said


def test_refresh_keeps_an_edit_saved_while_it_runs(write_notebook, capsys):
    path = write_notebook("import pathlib; pathlib.Path('lesson.ipynb').write_text('my edit')")
    assert main(["refresh", str(path)]) == 1
    assert [found.read_text() for found in path.parent.iterdir()] == ["my edit"]
    assert "was saved meanwhile" in capsys.readouterr().err


def test_refresh_refuses_a_read_only_notebook_without_running_it(write_notebook, capsys):
    path = write_notebook("1 / 0")
    path.chmod(0o444)
    assert main(["refresh", str(path)]) == 1
    assert "read-only" in capsys.readouterr().err


@posix
def test_refresh_writes_through_a_link_and_keeps_permissions(write_notebook, tmp_path):
    path, link = write_notebook("6 * 7"), tmp_path / "link.ipynb"
    path.chmod(0o640)
    link.symlink_to(path)
    assert main(["refresh", str(link)]) == 0
    assert link.is_symlink()
    assert path.stat().st_mode & 0o777 == 0o640
    assert cells(path)[0].outputs[0].data["text/plain"] == "42"


@posix
def test_ctrl_c_stops_the_kernel_and_takes_one_line(write_notebook):
    path = write_notebook("import os, time; os.mkdir(str(os.getpid())); time.sleep(500)")
    before = path.read_bytes()
    with subprocess.Popen([*BLR, "refresh", path], stderr=subprocess.PIPE, text=True) as blr:
        while blr.poll() is None and not any(path.parent.glob("[0-9]*")):
            time.sleep(0.05)
        blr.send_signal(signal.SIGINT)
        assert blr.communicate(timeout=100)[1] == "blr: interrupted\n"
    assert blr.returncode == 130
    assert path.read_bytes() == before
    (kernel,) = path.parent.glob("[0-9]*")
    assert not psutil.pid_exists(int(kernel.name))


def test_a_kernel_that_dies_is_reported_as_such(write_notebook, capsys):
    assert main(["refresh", str(write_notebook("import os; os._exit(1)"))]) == 1
    assert "failed: Kernel died" in capsys.readouterr().err


def test_refresh_from_inside_an_event_loop_as_in_a_notebook(write_notebook):
    path = write_notebook("print(6 * 7)")

    async def cell():
        return main(["refresh", str(path)])

    assert asyncio.run(cell()) == 0
    assert cells(path)[-1].outputs[0].text == "42\n"
