"""Run the notebooks of an export, one to a core, unless the cache has their outputs."""

import asyncio
import json
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any, Literal

import nbformat
import psutil
from nbformat import NotebookNode

from ..ipynb.cells import code_cells, has_tag, shown_as
from ..ipynb.execution import cores, executed, wait_for
from ..ipynb.notebook_files import read_notebook
from ..jupyter.stills import keep_stills
from . import watching
from .book import stacking
from .cache import Entry, forget_unused, scene_store
from .scenes import recording
from .scenes.assets import MIME_TYPE, scene_files

_KERNEL_BYTES = 600e6


@dataclass(frozen=True)
class Use:
    """Something that a cell did with an exercise, as watching.py logged it."""

    action: Literal["define", "check", "reveal"]
    name: str
    cell: str  # the cell's source
    status: str  # a check's verdict
    sources: dict[str, str]  # the function that was checked or is the solution, then its helpers
    arguments: list[str]
    solution: str
    explanation: str


@dataclass(frozen=True)
class Run:
    """A notebook with fresh outputs, solutions and all."""

    path: Path
    notebook: NotebookNode
    uses: list[Use]


def starting(module: ModuleType, *arguments: str) -> str:
    """Return code that calls a module's `start`, and leaves no name behind in the kernel."""
    return f"__import__({module.__name__!r}, fromlist=['start']).start(*{arguments!r})"


def _entry(path: Path, notebook: NotebookNode, preamble: str) -> Entry:
    # nbclient obeys two tags, so they are part of what is run.
    obeyed = {"skip-execution", "raises-exception"}
    code = [
        "\n".join([cell.source, *sorted(obeyed.intersection(cell.metadata.get("tags", [])))])
        for cell in code_cells(notebook.cells)
    ]
    return Entry(code, preamble, path.parent)


def _assembled(path: Path, notebook: NotebookNode, result: dict[str, Any]) -> Run:
    for cell, outputs in zip(code_cells(notebook.cells), result["outputs"], strict=True):
        cell.outputs = nbformat.from_dict(outputs)
        cell.execution_count = None
    return Run(path, notebook, [Use(**use) for use in result["uses"]])


def _scenes_of(run: Run) -> list[Path]:
    return scene_files(scene_store(), shown_as(MIME_TYPE, run.notebook.cells))


def _from_the_cache(path: Path, preambles: Sequence[str]) -> Run | None:
    notebook = read_notebook(path)
    for preamble in preambles:
        result = _entry(path, notebook, preamble).read()
        run = _assembled(path, notebook, result) if result else None
        if run and all(file.exists() for file in _scenes_of(run)):
            return run
    return None


async def _run(path: Path, preamble: str) -> Run:
    # A kernel changes the metadata, so the outputs go on the file as it was, as cached ones do.
    source = read_notebook(path)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        log = Path(scratch, "log")
        notebook = await executed(path, f"{starting(watching, str(log))}\n{preamble}")
        entries = [json.loads(line) for line in log.read_bytes().splitlines()]
    keep_stills(notebook)
    for cell in code_cells(notebook.cells):
        if has_tag(cell, "skip-execution"):
            cell.outputs = []
    result = {
        "outputs": [cell.outputs for cell in code_cells(notebook.cells)],
        "uses": [entry["use"] for entry in entries if "use" in entry],
    }
    opened = [entry["opened"] for entry in entries if "opened" in entry]
    _entry(path, notebook, preamble).write(result, opened)
    return _assembled(path, source, result)


async def _run_together(paths: Sequence[Path], preamble: str) -> list[Run]:
    room = int(psutil.virtual_memory().available // _KERNEL_BYTES)
    kernels = max(1, min(cores(), room, len(paths)))
    free = asyncio.Semaphore(kernels)
    finished: list[Run] = []

    async def take_a_turn(path: Path) -> None:
        async with free:
            start = time.monotonic()
            finished.append(await _run(path, preamble))
        seconds = time.monotonic() - start
        print(f"[{len(finished)}/{len(paths)}] {path.name} took {seconds:.0f} s", flush=True)

    what = paths[0].name if len(paths) == 1 else f"{len(paths)} notebooks, {kernels} at a time"
    print(f"Running {what}", flush=True)
    try:
        async with asyncio.TaskGroup() as group:
            for path in paths:
                group.create_task(take_a_turn(path))
    except ExceptionGroup as failures:
        raise failures.exceptions[0] from None
    return finished


def run_all(paths: Sequence[Path], *, scenes: bool) -> list[Run]:
    """Return a run of each notebook. `scenes` asks for explorers that work with no kernel."""
    # A run with scenes has the stills as well.
    with_scenes = f"{starting(recording, str(scene_store()))}\n{starting(stacking)}"
    preambles = [with_scenes] if scenes else ["", with_scenes]
    found = [_from_the_cache(path, preambles) for path in paths]
    runs = {run.path: run for run in found if run}
    if runs:
        print(f"Unchanged since an earlier export: {len(runs)} of {len(paths)}", flush=True)
    changed = [path for path in paths if path not in runs]
    if changed:
        runs |= {run.path: run for run in wait_for(_run_together(changed, preambles[0]))}
    forget_unused(file for run in runs.values() for file in _scenes_of(run))
    return [runs[path] for path in paths]
