"""Save explorers as still pictures of what is on the screen, never as "model not found".

This is a Jupyter Server extension, which installing the package switches on.
"""

import os
import queue
import time
from collections.abc import Iterator
from typing import Any

Output = dict[str, Any]

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"

# explorers/machinery/stills.py is the kernel's half of this exchange.
_LIVE = "blr_live"
_REQUEST = "blr_stills_request"
_PATIENCE_SECONDS = 5
_MOST_REMEMBERED = 200
_UPLOAD_BYTES = 250 * 2**20

# The browser keeps an output as it was first shown, so a save after a restart needs these.
_remembered: dict[str, Output] = {}


def _our_outputs(notebook: dict[str, Any]) -> Iterator[Output]:
    """Yield the outputs that this package made: a picture whose alt text is its plain text."""
    for cell in notebook.get("cells", []):
        for output in cell.get("outputs", []):
            picture = output.get("metadata", {}).get("image/png", {})
            if "alt" in picture and picture["alt"] == output["data"].get("text/plain"):
                yield output


def keep_stills(notebook: dict[str, Any]) -> None:
    """Drop each explorer's live view, which dies with its kernel, and keep its latest picture."""
    for output in _our_outputs(notebook):
        output["data"].pop(WIDGET_VIEW, None)
        live = output["metadata"].pop(_LIVE, {})
        output.update(_remembered.get(live.get("widget"), {}))


def _ask(client: Any, kind: str, content: dict[str, Any]) -> dict[str, Any]:
    """Ask on the control channel, which a kernel answers even while a cell is running."""
    client.control_channel.send(client.session.msg(kind, content))
    return client.control_channel.get_msg(timeout=_PATIENCE_SECONDS)


def _fetch_stills(kernel: Any, shown: list[dict[str, str]]) -> None:
    client = kernel.blocking_client()
    # The server's own connection goes by the default name, and two may not share one.
    client.session = client.session.clone()
    client.session.session = f"blr-{time.time_ns()}"
    try:
        session = _ask(client, "kernel_info_request", {})["header"]["session"]
        # A restarted kernel has a new session, and knows nothing of these widgets.
        widgets = [live["widget"] for live in shown if live["session"] == session]
        if widgets:
            _remembered.update(_ask(client, _REQUEST, {"widgets": widgets})["content"]["stills"])
    except queue.Empty:
        kernel.log.warning("The kernel did not answer, so explorers keep their earlier pictures.")
    finally:
        client.control_channel.stop()


def before_save(model: dict[str, Any], contents_manager: Any = None, **_: Any) -> None:
    """Jupyter Server's pre-save hook."""
    if model.get("type") != "notebook" or not model.get("content"):
        return
    marks = [output["metadata"].get(_LIVE) for output in _our_outputs(model["content"])]
    shown = [live for live in marks if live]
    try:
        for kernel_id in {live["kernel"] for live in shown}:
            kernels = contents_manager.parent.kernel_manager
            if kernel_id in kernels:
                _fetch_stills(kernels.get_kernel(kernel_id), shown)
    finally:
        keep_stills(model["content"])
        for widget in list(_remembered)[:-_MOST_REMEMBERED]:
            del _remembered[widget]


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    server.contents_manager.register_pre_save_hook(before_save)
    # An upload travels as one message, and the server drops one past its limit without a word.
    limit = server.web_app.settings.setdefault("websocket_max_message_size", _UPLOAD_BYTES)
    # Kernels inherit this, so that the Workbench can say no before the file is sent.
    os.environ["BLR_MESSAGE_LIMIT"] = str(limit)
