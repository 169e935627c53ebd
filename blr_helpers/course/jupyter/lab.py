"""Open JupyterLab on the first chapter."""

import os
from pathlib import Path

from ..ipynb.notebook_files import COURSE, notebooks_in

_START_UP_SECONDS = 3


def open_lab(folder: Path, *, browser: bool, port: int | None, notice: str) -> int:
    """Serve `folder` until the user stops it. Their own Jupyter settings all still apply."""
    # Otherwise a "python3" kernel registered by another install could shadow this one's.
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")
    from jupyterlab.labapp import LabApp

    arguments = [
        f"--ServerApp.root_dir={folder.resolve()}",
        f"--LabApp.default_url=/lab/tree/{notebooks_in(COURSE)[0].name}",
    ]
    if not browser:
        arguments.append("--no-browser")
    if port is not None:
        arguments.append(f"--port={port}")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        # In a container root is often the only user, and Jupyter would refuse to start.
        arguments.append("--allow-root")
    if notice:
        print(notice, flush=True)
    server = LabApp.initialize_server(arguments)
    if notice:
        # Jupyter's own messages have pushed it off the screen by then.
        server.io_loop.call_later(_START_UP_SECONDS, print, f"\n{notice}\n", flush=True)
    server.start()
    return 0
