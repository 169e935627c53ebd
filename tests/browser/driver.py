"""Drive a real JupyterLab, started by `blr lab`, in Chromium."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager

import nbformat
from playwright.sync_api import sync_playwright

PATIENCE_MS = 180_000
_NOTEBOOK = "jupyterapp.shell.currentWidget"


def find_chromium():
    names = [os.environ.get("BLR_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        # Without the flag, headless Chromium emulates a graphics card on the cores under test.
        browser = playwright.chromium.launch(
            executable_path=find_chromium(), args=["--disable-gpu"]
        )
        yield browser
        browser.close()


def _private_settings(home):
    """Keep the user's own Jupyter settings out of it, and JupyterLab off the network."""
    lab = {
        "expose_app_in_browser": True,
        "news_url": None,
        "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
        "extension_manager": "readonly",
    }
    user = "config/lab/user-settings/@jupyterlab"
    files = {
        "config/jupyter_server_config.json": {
            "LabApp": lab,
            "JupyterNotebookApp": {"expose_app_in_browser": True},
        },
        f"{user}/apputils-extension/notification.jupyterlab-settings": {"fetchNews": "false"},
    }
    for name, content in files.items():
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_text(json.dumps(content))
    return {"JUPYTER_CONFIG_DIR": str(home / "config"), "JUPYTER_DATA_DIR": str(home / "data")}


@contextmanager
def serve(home, command=("blr_helpers.course", "lab", "course")):
    """Run `blr lab`, or another server's module, in `home`. Yields its address and token."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address, token = f"http://127.0.0.1:{port}", secrets.token_hex(16)
    environment = os.environ | _private_settings(home) | {"JUPYTER_TOKEN": token}
    arguments = [sys.executable, "-m", *command, "--no-browser", f"--port={port}"]
    with (home / "server.log").open("w") as log:
        server = subprocess.Popen(arguments, cwd=home, env=environment, stdout=log, stderr=log)
    try:
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while not _answers(address):
            waiting = server.poll() is None and time.monotonic() < deadline
            assert waiting, (home / "server.log").read_text()
            time.sleep(0.2)
        yield address, token
    finally:
        server.terminate()
        server.wait()


def _answers(address):
    try:
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{address}/api").close()
    except OSError:
        return False
    return True


class Lab:
    """One browser tab on a running JupyterLab. `folder` is the student's copy of the course."""

    KERNEL = f"{_NOTEBOOK}.sessionContext.session.kernel"
    notebook_page = None  # Notebook 7 opens a notebook at another address

    def __init__(self, browser, address, token, folder, width=1400, height=900, **device):
        self.address, self.token, self.folder = address, token, folder
        size = {"width": width, "height": height}
        self.page = browser.new_page(viewport=size, **device)
        self.page.set_default_timeout(PATIENCE_MS)

    def open(self, name):
        """Open a notebook, alone, and wait for its kernel."""
        workspace = secrets.token_hex(4)
        page = self.notebook_page or f"lab/workspaces/{workspace}/tree"
        self.page.goto(f"{self.address}/{page}/{name}?token={self.token}")
        self.page.wait_for_function(
            f"window.{_NOTEBOOK.replace('.', '?.')}?.sessionContext?.session?.kernel"
        )
        self.page.evaluate(f"{_NOTEBOOK}.sessionContext.session.kernel.info.then(() => null)")
        self.page.wait_for_selector("#jupyterlab-splash", state="detached")

    def write(self, name, *sources):
        """Put a notebook of code cells in the student's folder."""
        cells = [nbformat.v4.new_code_cell(source) for source in sources]
        kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
        nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), self.folder / name)

    def run_new(self, *sources):
        """Write a notebook, open it and run it. Returns its path."""
        name = f"{secrets.token_hex(4)}.ipynb"
        self.write(name, *sources)
        self.open(name)
        self.run_all()
        return self.folder / name

    def save(self):
        """Press Ctrl+S, and wait for the server to have written the file."""
        with self.page.expect_response(
            lambda response: response.request.method == "PUT" and "/api/contents" in response.url
        ):
            self.page.keyboard.press("ControlOrMeta+s")

    def command(self, name, **arguments):
        run = "([name, args]) => jupyterapp.commands.execute(name, args).then(() => null)"
        self.page.evaluate(run, [name, arguments])

    def run_all(self):
        """Run every cell, and fail if one did."""
        self.command("notebook:run-all-cells")
        cells = self.page.evaluate(f"{_NOTEBOOK}.model.toJSON().cells")
        outputs = [output for cell in cells for output in cell.get("outputs", [])]
        assert [
            o for o in outputs if o["output_type"] == "error" or o.get("name") == "stderr"
        ] == []

    def sources(self):
        return self.page.evaluate(f"[...{_NOTEBOOK}.model.cells].map(c => c.sharedModel.source)")

    def cell(self, text):
        """Scroll to the first cell whose source holds `text`, and return it."""
        return self.cell_at(next(k for k, source in enumerate(self.sources()) if text in source))

    def cell_at(self, index):
        self.page.evaluate(f"{_NOTEBOOK}.content.activeCellIndex = {index}")
        self.page.evaluate(f"{_NOTEBOOK}.content.scrollToItem({index}, 'center').catch(() => null)")
        cell = self.page.locator(f".jp-Cell[data-windowed-list-index='{index}']")
        cell.wait_for()
        return cell

    def explorer(self, name):
        explorer = self.cell(f"explorers.{name}(").locator(".blr-explorer")
        explorer.locator("canvas[style*=aspect-ratio]").wait_for()
        explorer.scroll_into_view_if_needed()
        return explorer

    @contextmanager
    def picture_changes(self, explorer):
        """Wait, after the block, for the explorer to show a new picture."""
        canvas = explorer.locator("canvas").element_handle()
        before = canvas.evaluate("canvas => canvas.toDataURL()")
        yield
        changed = "([canvas, before]) => canvas.toDataURL() !== before"
        self.page.wait_for_function(changed, arg=[canvas, before], timeout=30_000, polling=100)

    def grab(self, explorer, label):
        """Press the mouse on a slider's handle. Returns a function that drags it to a fraction."""
        slider = explorer.locator(".widget-slider", has_text=label).first
        slider.locator(".noUi-handle").hover()
        track = slider.locator(".noUi-base").bounding_box()
        self.page.mouse.down()
        return lambda fraction, steps=1: self.page.mouse.move(
            track["x"] + fraction * track["width"], track["y"] + track["height"] / 2, steps=steps
        )

    def close(self):
        headers = {"Authorization": f"token {self.token}"}
        sessions = f"{self.address}/api/sessions"
        for session in self.page.request.get(sessions, headers=headers).json():
            self.page.request.delete(f"{sessions}/{session['id']}", headers=headers)
        self.page.close()
