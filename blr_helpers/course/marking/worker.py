"""The process in which a student's code runs. It reads a job, and logs an event to a line."""

import ast
import base64
import copy
import io
import json
import linecache
import os
import sys
import threading
import time
from pathlib import Path
from typing import Any, Literal, NamedTuple

import psutil
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from ...exercises.feedback import Feedback
from ...problems import verdict

_LONGEST_MESSAGE = 600
_MOST_FIGURES = 4


class Step(NamedTuple):
    """Some code, and what to do with it. `check` is a hidden check's place in the set's list."""

    kind: Literal["given", "own", "figures", "check"]
    code: str
    problem: int
    where: str
    check: int = -1


class _Publisher(DisplayPublisher):
    """Keeps the pictures that are displayed."""

    pictures: list[str]

    def publish(self, data: dict[str, Any], *_: Any, **__: Any) -> None:
        if isinstance(data.get("image/png"), str):
            self.pictures.append(data["image/png"])


def _ignore(*_: Any, **__: Any) -> None:
    """Stands in for what has no place in marking."""


def _new_shell() -> InteractiveShell:
    config = Config({"HistoryManager": {"enabled": False}})
    shell = InteractiveShell.instance(config=config, display_pub_class=_Publisher)
    shell.display_pub.pictures = []
    # A student's `!pip install` would change the marker's own Python.
    shell.system = _ignore  # type: ignore[method-assign]
    for magic in ("pip", "conda", "mamba", "micromamba", "uv", "matplotlib"):
        shell.register_magic_function(_ignore, magic_name=magic)
    return shell


def _execute(step: Step, name: str, namespace: dict[str, Any]) -> BaseException | None:
    # With this entry, a traceback can quote the line.
    linecache.cache[name] = (len(step.code), None, step.code.splitlines(keepends=True), name)
    try:
        exec(compile(step.code, name, "exec"), namespace)
    except BaseException as error:  # `exit()` is a stray error like any other
        return error
    return None


def _private(value: Any) -> Any:
    """Return a copy of anything that a student's function might change in place."""
    try:
        return copy.deepcopy(value)
    except (TypeError, copy.Error):  # a module
        return value


class _Run:
    def __init__(self, job: dict[str, Any]) -> None:
        self._shell = _new_shell()
        self._own = self._shell.user_ns
        self._own["identifier"] = job["identifier"]
        self._answers = job["answers"]
        self._settled = set(job["settled"])
        self._givens: dict[int, dict[str, Any]] = {0: {"identifier": job["identifier"]}}

    def take(self, step: Step, name: str) -> dict[str, Any]:
        """Carry out a step, and return what came of it."""
        if step.kind == "check":
            return self._check(step, name)
        if step.kind == "figures":
            return {"pictures": self._pictures()}
        if step.kind == "given":
            # Each problem keeps its own, because a later one may use the same names again.
            self._givens.setdefault(step.problem, dict(self._givens_at(step.problem)))
        namespace = self._givens[step.problem] if step.kind == "given" else self._own
        error = _execute(step, name, namespace)
        if error is None:
            return {}
        return {"error": f"{type(error).__name__}: {error}"[:_LONGEST_MESSAGE]}

    def _givens_at(self, problem: int) -> dict[str, Any]:
        return self._givens[max(number for number in self._givens if number <= problem)]

    def _check(self, step: Step, name: str) -> dict[str, Any]:
        if step.check in self._settled:
            return {}
        givens = self._givens_at(step.problem)
        namespace = {key: _private(givens[key]) for key in givens if key != "__builtins__"}
        namespace |= {answer: self._own.get(answer, ...) for answer in self._answers}
        error = _execute(step, name, namespace)
        feedback = verdict(error) if error else Feedback("passed", "")
        if feedback.status == "untouched":
            feedback = Feedback("untouched", self._what_is_missing(step))
        else:
            self._settled.add(step.check)
        return {"status": feedback.status, "message": feedback.message[:_LONGEST_MESSAGE]}

    def _what_is_missing(self, step: Step) -> str:
        """Name the answers that a check lacks, since one may be misspelt or lost to an error."""
        used = {node.id for node in ast.walk(ast.parse(step.code)) if isinstance(node, ast.Name)}
        missing = [f"`{name}`" for name in self._answers if name in used and name not in self._own]
        if not missing:
            return "Not answered."
        return f"Not answered. Your code did not define {' or '.join(dict.fromkeys(missing))}."

    def _pictures(self) -> list[str]:
        pictures = self._shell.display_pub.pictures
        self._shell.display_pub.pictures = []
        pyplot = sys.modules.get("matplotlib.pyplot")
        if pyplot:
            for number in pyplot.get_fignums()[:_MOST_FIGURES]:
                png = io.BytesIO()
                pyplot.figure(number).savefig(png, format="png", dpi=80)
                pictures.append(base64.b64encode(png.getvalue()).decode())
            pyplot.close("all")
        return pictures[:_MOST_FIGURES]


def _leave_with(marker: psutil.Process) -> None:
    """If the marker is killed, an endless loop must not outlive it."""
    while marker.is_running():
        time.sleep(1)
    os._exit(1)


def main(job_file: Path) -> None:
    job = json.loads(job_file.read_text(encoding="utf-8"))
    marker = psutil.Process(job["marker"])
    threading.Thread(target=_leave_with, args=[marker], daemon=True).start()
    run = _Run(job)
    with Path(job["log"]).open("a", encoding="utf-8", buffering=1) as log:
        for number, fields in enumerate(job["steps"]):
            if number not in job["skipped"]:
                print(json.dumps({"step": number}), file=log)
                outcome = run.take(Step(*fields), f"<step {number}>")
                print(json.dumps({"step": number, **outcome}), file=log)
        print(json.dumps({"finished": True}), file=log)
    # The student's threads and exit hooks are not waited for.
    os._exit(0)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
