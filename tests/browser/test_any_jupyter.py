"""Saving, in a Jupyter that was started in any way and has settings of its own."""

import base64
import io
import urllib.request

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from blr_helpers import explorers
from tests.browser.driver import Lab, serve
from tests.browser.test_workbench import upload
from tests.chapters import cells

OWN_SETTINGS = """
def sign(model, **_):
    if model["type"] == "notebook":
        model["content"]["metadata"]["signed"] = "by the user's hook"

c.ContentsManager.pre_save_hook = sign
c.ServerApp.tornado_settings = {"headers": {"X-Mine": "kept"}}
c.ServerApp.allow_root = True
"""
COMMANDS = {
    "blr lab": ["blr_helpers.course", "lab", "course"],
    "jupyter lab": ["jupyterlab", "course"],
    "jupyter notebook": ["notebook", "course"],
}
OTHER_WIDGET = """
import ipywidgets
from IPython.display import display
display(ipywidgets.IntSlider()._repr_mimebundle_() | {"image/png": ""}, raw=True)
"""


@pytest.fixture(scope="module", params=COMMANDS)
def server(request, browser, tmp_path_factory):
    home = tmp_path_factory.mktemp("lab")
    for folder in ("config", "course"):
        (home / folder).mkdir()
    (home / "config/jupyter_server_config.py").write_text(OWN_SETTINGS)
    with serve(home, COMMANDS[request.param]) as (address, token):
        yield address, token, home / "course", request.param


@pytest.fixture
def lab(browser, server):
    *place, command = server
    lab = Lab(browser, *place)
    lab.notebook_page = "notebooks" if command == "jupyter notebook" else None
    yield lab
    lab.close()


def pixels(data):
    return np.asarray(Image.open(io.BytesIO(base64.b64decode(data["image/png"]))).convert("RGB"))


def assert_saved_as(path, explorer):
    saved = cells(path)[1].outputs[0]
    assert set(saved.data) == {"image/png", "text/plain"}
    assert set(saved.metadata) == {"image/png"}
    np.testing.assert_array_equal(pixels(saved.data), pixels(explorer._repr_mimebundle_()[0]))


def test_a_save_keeps_what_is_on_screen_and_the_users_own_settings(lab):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(f"{lab.address}/api") as response:
        assert response.headers["X-Mine"] == "kept"

    path = lab.run_new("from blr_helpers import explorers", "explorers.posterior()", OTHER_WIDGET)
    explorer = lab.explorer("posterior")
    with lab.picture_changes(explorer):
        explorer.locator(".widget-readout").first.fill("40")
        lab.page.keyboard.press("Enter")
    moved = explorers.posterior().set(n=40)

    # Neither a cell that is still running nor a restart may bring the first picture back.
    lab.page.evaluate(f"void {lab.KERNEL}.requestExecute({{code: 'import time; time.sleep(99)'}})")
    lab.save()
    assert_saved_as(path, moved)
    lab.page.evaluate(f"{lab.KERNEL}.restart()")
    lab.save()
    assert_saved_as(path, moved)

    assert "by the user's hook" in path.read_text(encoding="utf-8")
    assert "application/vnd.jupyter.widget-view+json" in cells(path)[2].outputs[0].data
    lab.open(path.name)
    still = lab.cell("explorers.posterior()").locator(".jp-OutputArea img")
    expect(still).to_have_accessible_name(moved.alt)


def table_of(megabytes):
    rows = "".join(f"{k / 7:.96f},{k % 13 / 3 + k:.96f}\n" for k in range(1000))
    return ("x,y\n" + rows * 5 * megabytes).encode()


def open_workbench(lab):
    path = lab.run_new("from blr_helpers import explorers", "explorers.Workbench()")
    return path, lab.cell_at(1).locator(".blr-workbench")


def test_a_large_upload_arrives_whole_and_is_what_a_save_keeps(lab, tmp_path):
    path, bench = open_workbench(lab)
    upload(lab, bench, table_of(megabytes=12))
    expect(bench).to_contain_text("60,000 rows used", timeout=60_000)
    lab.save()
    (tmp_path / "farm.csv").write_bytes(table_of(megabytes=12))
    assert_saved_as(path, explorers.Workbench(tmp_path / "farm.csv"))


def test_past_the_users_own_limit_an_upload_is_refused_and_the_next_one_works(browser, tmp_path):
    (tmp_path / "config").mkdir()
    setting = 'c.ServerApp.tornado_settings = {"websocket_max_message_size": 2**21}'
    (tmp_path / "config/jupyter_server_config.py").write_text(setting)
    with serve(tmp_path) as place:
        lab = Lab(browser, *place, tmp_path / "course")
        _, bench = open_workbench(lab)
        upload(lab, bench, table_of(megabytes=3))
        expect(bench.get_by_role("alert")).to_contain_text("is over 2 MB, so type its path")
        upload(lab, bench, table_of(megabytes=1))
        expect(bench).to_contain_text("5,000 rows used", timeout=60_000)
        lab.close()
