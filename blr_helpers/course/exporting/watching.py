"""Runs in the kernel during an export, and logs the files and exercises that a notebook uses.

A cell can check, define or reveal an exercise in too many ways for its text to tell.
"""

import functools
import inspect
import json
import os
import sys
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any

from IPython.core.getipython import get_ipython

from ...exercises import Exercise
from ...exercises.reading import names_in

Log = Callable[[dict[str, Any]], None]


def _notebook_sources(function: Any) -> dict[str, str]:
    """Return by name the source of a notebook's function, then of all those that it calls."""
    sources: dict[str, str] = {}
    waiting = [function]
    while waiting:
        found = waiting.pop(0)
        if isinstance(found, functools.partial):
            found = found.func
        found = inspect.unwrap(found) if callable(found) else found
        if not inspect.isfunction(found) or found.__module__ != "__main__":
            continue
        if found.__name__ not in sources:
            sources[found.__name__] = _source(found)
            waiting += [found.__globals__.get(name) for name in sorted(names_in(found.__code__))]
    return sources


def _source(function: Any) -> str:
    try:
        return textwrap.dedent(inspect.getsource(function)).strip()
    except (OSError, TypeError):
        return ""


def _watch_files(log: Log) -> None:
    seen: set[str] = set()

    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if event in ("open", "sqlite3.connect") and isinstance(arguments[0], str | os.PathLike):
            path = str(Path(os.fsdecode(arguments[0])).absolute())
            if path not in seen:
                seen.add(path)
                log({"opened": path})

    sys.addaudithook(note)


def _watch_exercises(log: Log) -> None:
    shell: Any = get_ipython()
    define = Exercise.__init__
    check = Exercise.check
    reveal = Exercise.show_solution

    def note(action: str, exercise: Exercise, function: Any, status: str = "") -> None:
        use = {
            "action": action,
            "name": exercise.name,
            "cell": shell.kernel.get_parent()["content"]["code"],
            "status": status,
            "sources": _notebook_sources(function),
            "arguments": list(inspect.signature(exercise.solution).parameters),
            "solution": _source(exercise.solution),
            "explanation": exercise.explanation,
        }
        log({"use": use})

    def defining(exercise: Exercise, **settings: Any) -> None:
        define(exercise, **settings)
        note("define", exercise, exercise.solution)

    def checking(exercise: Exercise, function: Any) -> Any:
        feedback = check(exercise, function)
        note("check", exercise, function, feedback.status)
        return feedback

    def revealing(exercise: Exercise) -> Any:
        note("reveal", exercise, None)
        return reveal(exercise)

    watched = {"__init__": defining, "check": checking, "show_solution": revealing}
    for name, method in watched.items():
        setattr(Exercise, name, method)


def start(log_file: str) -> None:
    """From now on, add a line of JSON to `log_file` for each file opened and each exercise used."""
    descriptor = os.open(log_file, os.O_WRONLY | os.O_APPEND | os.O_CREAT)

    def log(entry: dict[str, Any]) -> None:
        os.write(descriptor, json.dumps(entry).encode() + b"\n")

    _watch_files(log)
    _watch_exercises(log)
