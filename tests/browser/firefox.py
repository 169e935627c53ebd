"""Drive an ordinary Firefox through WebDriver BiDi, the protocol that is built into it.

Playwright's Firefox is a download of its own, and Playwright cannot open a page in Debian's.
"""

import base64
import itertools
import json
import os
import shutil
import subprocess
import time
from contextlib import contextmanager

import websocket

PATIENCE_SECONDS = 120
# WebDriver's codes for keys that type nothing.
_KEYS = {
    "Tab": "\ue004",
    "Enter": "\ue006",
    "Escape": "\ue00c",
    "Space": " ",
    "PageUp": "\ue00e",
    "PageDown": "\ue00f",
    "End": "\ue010",
    "Home": "\ue011",
    "ArrowLeft": "\ue012",
    "ArrowUp": "\ue013",
    "ArrowRight": "\ue014",
    "ArrowDown": "\ue015",
}


def find_firefox():
    names = [os.environ.get("BLR_FIREFOX", ""), "firefox-esr", "firefox"]
    return next(filter(None, map(shutil.which, names)), None)


def _wait_until(condition, what):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return result


@contextmanager
def start_firefox(profile):
    """Run Firefox with an empty folder as its profile, cut off from all but this machine."""
    # With no names to look up, neither a page nor Firefox itself can call out.
    (profile / "user.js").write_text('user_pref("network.dns.disabled", true);')
    arguments = ["--headless", "--no-remote", "--profile", profile, "--remote-debugging-port=0"]
    with (profile / "firefox.log").open("w") as log:
        process = subprocess.Popen([find_firefox(), *arguments], stdout=log, stderr=log)
    try:
        announcement = profile / "WebDriverBiDiServer.json"
        _wait_until(lambda: announcement.exists() and announcement.stat().st_size, "Firefox")
        port = json.loads(announcement.read_text())["ws_port"]
        connection = websocket.create_connection(
            f"ws://127.0.0.1:{port}/session",
            timeout=PATIENCE_SECONDS,
            suppress_origin=True,
            http_no_proxy=["127.0.0.1"],
        )
        yield Firefox(connection)
        connection.close()
    finally:
        process.terminate()
        process.wait()


class Firefox:
    """The browser. `complaints` gathers the errors that any page throws or logs."""

    def __init__(self, connection):
        self._connection = connection
        self._numbers = itertools.count()
        self.complaints = []
        self.send("session.new", capabilities={})
        self.send("session.subscribe", events=["log.entryAdded"])

    def send(self, method, **parameters):
        number = next(self._numbers)
        self._connection.send(json.dumps({"id": number, "method": method, "params": parameters}))
        while True:
            message = json.loads(self._connection.recv())
            if message.get("id") == number:
                assert message["type"] == "success", message["message"]
                return message["result"]
            if message["params"]["level"] == "error":
                self.complaints.append(message["params"]["text"])

    def new_tab(self):
        tab = Tab(self, self.send("browsingContext.create", type="tab")["context"])
        tab.resize(1280, 720)
        return tab

    def opened_by(self, tab):
        """Wait for the window that a tab's script has opened."""

        def find():
            windows = self.send("browsingContext.getTree")["contexts"]
            return [each for each in windows if each.get("originalOpener") == tab.context]

        return Tab(self, _wait_until(find, "a new window")[0]["context"])


class Tab:
    """One page. Keys and clicks are real ones, and a selector is CSS."""

    def __init__(self, firefox, context):
        self._firefox = firefox
        self.context = context

    def _send(self, method, **parameters):
        return self._firefox.send(method, context=self.context, **parameters)

    def first_frame(self):
        (window,) = self._firefox.send("browsingContext.getTree", root=self.context)["contexts"]
        return Tab(self._firefox, window["children"][0]["context"])

    def resize(self, width, height):
        self._send("browsingContext.setViewport", viewport={"width": width, "height": height})

    def goto(self, address):
        self._send("browsingContext.navigate", url=address, wait="complete")

    def evaluate(self, expression):
        """Return the value of a JavaScript expression, awaited, as JSON can carry it."""
        reply = self._firefox.send(
            "script.evaluate",
            expression=f"(async () => JSON.stringify(await ({expression})) ?? 'null')()",
            target={"context": self.context},
            awaitPromise=True,
        )
        assert reply["type"] == "success", reply["exceptionDetails"]["text"]
        return json.loads(reply["result"]["value"])

    def wait_for(self, expression):
        _wait_until(lambda: self.evaluate(f"Boolean({expression})"), expression)

    def press(self, key):
        strokes = [{"type": way, "value": _KEYS.get(key, key)} for way in ("keyDown", "keyUp")]
        self._send("input.performActions", actions=[{"type": "key", "id": "k", "actions": strokes}])

    def drag(self, selector, *places):
        """Press the mouse and move it through places: fractions across and down an element."""
        element = f"document.querySelector({json.dumps(selector)})"
        self.evaluate(f"{element}.scrollIntoView({{block: 'nearest', behavior: 'instant'}})")
        box = self.evaluate(f"{element}.getBoundingClientRect()")
        first, *later = [
            {
                "type": "pointerMove",
                "x": round(box["x"] + across * box["width"]),
                "y": round(box["y"] + down * box["height"]),
            }
            for across, down in places
        ]
        down = {"type": "pointerDown", "button": 0}
        moves = [first, down, *later, down | {"type": "pointerUp"}]
        mouse = {"type": "pointer", "id": "mouse", "actions": moves}
        self._send("input.performActions", actions=[mouse])

    def click(self, selector, across=0.5, down=0.5):
        self.drag(selector, (across, down))

    def screenshot(self):
        return base64.b64decode(self._send("browsingContext.captureScreenshot")["data"])

    def pdf(self):
        return base64.b64decode(self._send("browsingContext.print", background=True)["data"])

    def close(self):
        self._send("browsingContext.close")
