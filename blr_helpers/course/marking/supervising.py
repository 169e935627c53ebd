"""Run a plan in a scratch folder, under limits. A step that breaks one is left out of a rerun."""

import contextlib
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

import psutil

from ...exercises.feedback import Feedback
from . import worker
from .planning import Plan

_LOOK_EVERY_SECONDS = 0.05
_START_UP_SECONDS = 120
_STEP_LIMITS_IN_ALL = 15
_MOST_RERUNS = 20


@dataclass(frozen=True)
class Limits:
    """The time for any one statement or check, and the memory for a whole submission."""

    seconds: float
    megabytes: float
    interrupted: threading.Event = field(default_factory=threading.Event)


@dataclass
class Outcome:
    """Verdicts by check, and errors and pictures by step, so that a rerun repeats nothing."""

    verdicts: dict[int, Feedback] = field(default_factory=dict)
    faults: dict[int, str] = field(default_factory=dict)
    pictures: dict[int, list[str]] = field(default_factory=dict)
    running: int = -1
    finished: bool = False

    def note(self, event: dict[str, Any], plan: Plan) -> None:
        if "finished" in event:
            self.finished = True
            return
        self.running = event["step"]
        step = plan.steps[self.running]
        if "status" in event:
            self.verdicts[step.check] = Feedback(event["status"], event["message"])
        if "error" in event:
            self.faults[self.running] = f"{step.where} raised {event['error']}".rstrip(".") + "."
        if event.get("pictures"):
            self.pictures[self.running] = event["pictures"]


def _family(process: psutil.Popen) -> list[psutil.Process]:
    try:
        return [process, *process.children(recursive=True)]
    except psutil.Error:
        return []


def _megabytes(process: psutil.Popen) -> float:
    total = 0
    for member in _family(process):
        with contextlib.suppress(psutil.Error):
            total += member.memory_info().rss
    return total / 2**20


@contextlib.contextmanager
def _started(job_file: Path, folder: Path) -> Iterator[psutil.Popen]:
    # One thread each, because every core already has a submission.
    settings = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
    settings |= {"MPLBACKEND": "Agg", "TQDM_DISABLE": "1", "PYTHONUTF8": "1"}
    settings |= {"IPYTHONDIR": str(job_file.parent), "PYTHONDONTWRITEBYTECODE": ""}
    process = psutil.Popen(
        [sys.executable, "-m", worker.__name__, str(job_file)],
        cwd=folder,
        env=os.environ | settings,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    try:
        yield process
    finally:
        for member in _family(process):
            with contextlib.suppress(psutil.Error):
                member.kill()
        if sys.platform != "win32":
            # This also finds a program that the student's code left running.
            with contextlib.suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def _new_events(log: IO[bytes]) -> Iterator[dict[str, Any]]:
    for line in log.readlines():
        if line.endswith(b"\n"):
            with contextlib.suppress(ValueError):  # a forked process may have garbled it
                yield json.loads(line)
        else:
            log.seek(-len(line), os.SEEK_CUR)


def _watch(
    process: psutil.Popen, log: IO[bytes], plan: Plan, outcome: Outcome, limits: Limits
) -> str:
    """Follow one run to its end. Return why it had to be stopped, or ""."""
    start_up = max(_START_UP_SECONDS, limits.seconds)
    seconds = start_up
    deadline = time.monotonic() + seconds
    while not limits.interrupted.wait(_LOOK_EVERY_SECONDS):
        has_ended = process.poll() is not None
        for event in _new_events(log):
            outcome.note(event, plan)
            if outcome.finished:
                return ""
            # Given cells are the instructor's, and import libraries, which is slow the first time.
            is_given = plan.steps[outcome.running].kind == "given"
            seconds = start_up if is_given else limits.seconds
            deadline = time.monotonic() + seconds
        if has_ended:
            return "crashed Python"
        if time.monotonic() > deadline:
            return f"was stopped after {seconds:g} seconds"
        if _megabytes(process) > limits.megabytes:
            return f"was stopped for using over {limits.megabytes:g} MB of memory"
    raise KeyboardInterrupt


def _run_once(
    plan: Plan, data: Sequence[Path], skipped: list[int], outcome: Outcome, limits: Limits
) -> str:
    with tempfile.TemporaryDirectory(prefix="blr-mark-", ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch, "work")
        folder.mkdir()
        for path in data:
            shutil.copyfile(path, folder / path.name)
        log_file = Path(scratch, "log")
        log_file.touch()
        job = {
            "marker": os.getpid(),
            "log": str(log_file),
            "identifier": plan.identifier,
            "answers": plan.answers,
            "steps": plan.steps,
            "skipped": skipped,
            "settled": [k for k, found in outcome.verdicts.items() if found.status != "untouched"],
        }
        job_file = Path(scratch, "job.json")
        job_file.write_text(json.dumps(job), encoding="utf-8")
        outcome.running = -1
        with log_file.open("rb") as log, _started(job_file, folder) as process:
            return _watch(process, log, plan, outcome, limits)


def run_plan(plan: Plan, data: Sequence[Path], limits: Limits) -> Outcome:
    """Run a plan beside copies of the `data` files, as often as it takes to reach its end."""
    outcome = Outcome()
    skipped: list[int] = []
    give_up_at = time.monotonic() + _STEP_LIMITS_IN_ALL * limits.seconds
    while len(skipped) < _MOST_RERUNS and time.monotonic() < give_up_at:
        reason = _run_once(plan, data, skipped, outcome, limits)
        if not reason:
            break
        if outcome.running < 0:
            outcome.faults[-1] = f"Starting Python {reason}."
            break
        step = plan.steps[outcome.running]
        skipped.append(outcome.running)
        outcome.faults[outcome.running] = f"{step.where} {reason}."
        if step.kind == "check":
            outcome.verdicts[step.check] = Feedback("error", f"It {reason}.")
    return outcome
