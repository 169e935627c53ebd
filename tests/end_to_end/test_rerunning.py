"""Running a cell again and again, as JupyterLab does, must not fill the kernel."""

import ast

import pytest
from jupyter_client.manager import run_kernel

SIZES = "(psutil.Process().memory_info().rss / 1e6, len(ipywidgets.widgets.widget._instances))"


@pytest.fixture
def run():
    with run_kernel() as client:

        def run(code, cell="", expression="None"):
            content = {"code": code, "silent": False, "user_expressions": {"it": expression}}
            request = client.session.msg("execute_request", content, metadata={"cellId": cell})
            client.shell_channel.send(request)
            while (message := client.get_shell_msg(timeout=180))["msg_type"] != "execute_reply":
                pass
            reply = message["content"]
            assert reply["status"] == "ok", reply
            return ast.literal_eval(reply["user_expressions"]["it"]["data"]["text/plain"])

        run("import ipywidgets, psutil; from blr_helpers import explorers")
        yield run


@pytest.mark.parametrize("name", ["posterior", "metropolis_steps", "Workbench"])
def test_twenty_runs_add_no_widgets_and_under_40_mb(run, name):
    sizes = [run(f"explorers.{name}()", "a", SIZES) for _ in range(21)]
    (first_memory, first_widgets), (memory, widgets) = sizes[0], sizes[-1]
    print(f"{name}: {memory - first_memory:.1f} MB")
    assert widgets == first_widgets
    assert memory - first_memory < 40


def test_an_explorer_stays_open_while_any_cell_shows_it_and_can_be_shown_again(run):
    is_open = "e._picture.comm is not None"
    run("e = explorers.posterior()", "made")
    assert run("e", "shown", is_open)
    assert run("pass", "made", is_open)
    assert not run("pass", "shown", is_open)
    assert run("e.set(n=30)", "shown", is_open)
    assert run("box = ipywidgets.VBox([e.widget])", "shown", is_open)
    assert run("pass", "shown", is_open)
