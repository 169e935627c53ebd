"""Each chapter's Run All, in a fresh kernel that has already started: the median of three."""

from datetime import datetime

import nbformat
import numpy as np
from nbclient import NotebookClient

from tests.chapters import NOTEBOOKS


def seconds(path):
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(notebook, kernel_name="python3", extra_arguments=["--log-level=ERROR"])
    client.execute()
    stamps = [cell.metadata.execution for cell in notebook.cells if cell.cell_type == "code"]
    start = datetime.fromisoformat(stamps[0]["iopub.status.busy"])
    ends = [datetime.fromisoformat(stamps[k]["iopub.status.idle"]) for k in (0, -1)]
    return [(end - start).total_seconds() for end in ends]


def run() -> None:
    print("| Chapter | First cell | Run All |\n|---|--:|--:|")
    for path in NOTEBOOKS:
        first, whole = np.median([seconds(path) for _ in range(3)], axis=0)
        print(f"| {path.stem} | {first:.1f} s | {whole:.1f} s |", flush=True)
