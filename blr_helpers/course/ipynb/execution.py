"""Run a notebook from top to bottom in a fresh kernel of this Python."""

import asyncio
import os
from collections.abc import Coroutine
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError
from nbformat import NotebookNode

from ..errors import CourseError
from .notebook_files import read_notebook

Result = TypeVar("Result")

_CELL_SECONDS = 600


class _Loop(asyncio.SelectorEventLoop):
    """A selector loop, which ZeroMQ needs on Windows, that leaves Ctrl+C to Python."""

    def add_signal_handler(self, *_: Any) -> None:  # type: ignore[override]
        """nbclient's own handler would kill the kernel and carry on without it."""


async def _run(client: NotebookClient, kernels: AsyncKernelManager, folder: Path) -> None:
    # Kernels may run side by side, and more threads than cores only slow each other down.
    environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, "TQDM_DISABLE": "1"}
    running = asyncio.ensure_future(client.async_execute(cwd=folder, env=environment))
    try:
        # Ctrl+C cancels this wait. nbclient would report that as a dead kernel.
        await asyncio.shield(running)
    except asyncio.CancelledError:
        running.cancel()
        await asyncio.gather(running, return_exceptions=True)
        raise
    finally:
        if client.kc:
            client.kc.stop_channels()
        if kernels.has_kernel:
            # A kernel in the middle of a cell would not answer a polite request.
            await kernels.shutdown_kernel(now=running.cancelled() or bool(running.exception()))


def _is_in_a_loop() -> bool:
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        return False
    return True


def wait_for(work: Coroutine[Any, Any, Result]) -> Result:
    """Carry out work that drives kernels, and return its result."""

    def run() -> Result:
        with asyncio.Runner(loop_factory=_Loop) as runner:
            return runner.run(work)

    if _is_in_a_loop():
        # The caller is itself a notebook, say, and a thread can run only one loop.
        with ThreadPoolExecutor() as threads:
            return threads.submit(run).result()
    return run()


def cores() -> int:
    """Return how many cores this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def execute(path: Path, preamble: str = "") -> NotebookNode:
    """Return the notebook at `path` with new outputs. `preamble` runs first and leaves no trace."""
    return wait_for(executed(path, preamble))


async def executed(path: Path, preamble: str) -> NotebookNode:
    """Do what `execute` does, while other kernels run."""
    notebook = read_notebook(path)
    notebook.cells.insert(0, nbformat.v4.new_code_cell(preamble))
    started = [0]
    # With nowhere to look for kernels, "python3" can only mean this interpreter.
    kernels = AsyncKernelManager(
        kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[])
    )
    client = NotebookClient(
        notebook,
        km=kernels,
        timeout=_CELL_SECONDS,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        on_cell_start=lambda cell, cell_index: started.append(cell_index),
        extra_arguments=["--log-level=ERROR"],
    )
    try:
        await _run(client, kernels, path.parent)
    except CellExecutionError as error:
        cause = f"{error.ename}: {error.evalue}"
    except (CellTimeoutError, RuntimeError) as error:
        cause = str(error)
    else:
        del notebook.cells[0]
        return notebook
    opening = notebook.cells[started[-1]].source.strip().partition("\n")[0][:60]
    where = f"{path.name}, cell {started[-1]} ({opening})"
    raise CourseError(f"{where} failed: {' '.join(cause.split())}")
