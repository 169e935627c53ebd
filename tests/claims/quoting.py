"""Keep the numbers in a chapter's prose true of what the chapter computes.

A number is accounted for if a nearby cell prints it or has it in its code, which nbval keeps true.
Any other goes in the chapter's own test file, as a quotation with the way to compute it:

    check_numbers(
        "04_gibbs_sampling",
        quoted={"an sd of {} and {}": lambda n: n.band_sds[:2]},
        given=["Nile from 1871"],
    )

`n` holds the notebook's names as they were when that passage was read. `given` lists passages whose
numbers are facts from elsewhere, settings of a slider, or arithmetic done in full on the page.
"""

import contextlib
import functools
import io
import re
from importlib import import_module
from types import SimpleNamespace
from unittest import mock

import numpy as np
from PIL import Image

from tests.chapters import ROOT, cells

NEARBY = 4  # cells, before or after
NUMBER = r"[-−]?\d+(?:(?:,|\{,\})\d{3})*(?:\.\d+)?"
NOT_RESULTS = re.compile(
    r"\]\([^)]*\)|^#.*|\*\*(?:Read on|Next|Practise):\*\*.*|\[\d+\. "
    r"|(?:[Cc]hapters?|[Ss]ections?) (?:[\d., ]|and )+"
    r"|(?<![\d.,])(?:1[5-9]|20)\d\d(?![\d.,]\d)|\b95\\?%|\b1\.96\b|[_^]\{[^{}]*\}",
    re.M,
)


@functools.cache
def run(chapter):
    """Return each cell with the names that exist after it. Pictures are not painted."""
    names, history = {}, []
    figure_module = import_module("blr_helpers.plots.figure")
    no_paint = mock.patch.object(figure_module, "pixels", lambda _: Image.new("RGB", (1, 1)))
    with no_paint, contextlib.redirect_stdout(io.StringIO()):
        for cell in cells(ROOT / "notebooks" / f"{chapter}.ipynb"):
            only_shows = re.fullmatch(r"explorers\.\w+\(.*\)", cell.source)
            if cell.cell_type == "code" and not only_shows:
                exec(cell.source, names)
            history.append((cell, SimpleNamespace(**names)))
    return history


def value_of(written):
    return float(re.sub(r"\{,\}|,", "", written).replace("−", "-"))


def agrees(written, value):
    """Whether `value` rounds to what is written. The zeros that end a whole number are rounding."""
    digits = re.sub(r"[^\d.]", "", written)
    if "." in digits:
        unit = 10.0 ** -len(digits.partition(".")[2])
    else:
        unit = 10.0 ** (len(digits) - len(digits.rstrip("0") or "0"))
        unit = min(unit, max(1, abs(value_of(written)) / 10))
    return abs(value - value_of(written)) <= unit * 0.500001


def numbers_shown_by(cell):
    texts = [cell.source]
    for output in cell.outputs:
        if "image/png" not in output.get("data", {}):
            texts.append(output.get("text") or output.data.get("text/plain", ""))
    found = re.findall(r"\d+(?:[,_]\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?", " ".join(texts))
    return [float(re.sub("[,_]", "", number)) for number in found]


def check_numbers(chapter, quoted, given=()):
    history = run(chapter)
    prose = {k: cell.source for k, (cell, _) in enumerate(history) if cell.cell_type == "markdown"}
    faults = []
    for passage, compute in [*quoted.items(), *((passage, None) for passage in given)]:
        pattern = f"({NUMBER})".join(map(re.escape, passage.split("{}")))
        places = [(k, found) for k in prose for found in re.finditer(pattern, prose[k])]
        if not places:
            faults.append(f"the chapter does not say {passage!r}")
        for k, found in places:
            prose[k] = prose[k].replace(found[0], "…")
            values = np.ravel(compute(history[k][1])) if compute else ()
            if not all(agrees(*pair) for pair in zip(found.groups(), values, strict=True)):
                faults.append(f"it says {found[0]!r}, but computes {values}")

    for k, text in prose.items():
        around = [cell for cell, _ in history[max(0, k - NEARBY) : k + NEARBY + 1]]
        shown = [n for cell in around if cell.cell_type == "code" for n in numbers_shown_by(cell)]
        text = NOT_RESULTS.sub(" ", text)
        for found in re.finditer(NUMBER, text):
            written = found[0].lstrip("-−")
            is_round = len(re.sub(r"\D", "", written).strip("0")) < 2
            is_percent = re.match(r"\\?%", text[found.end() :])
            candidates = [*shown, *(100 * n for n in shown if is_percent)]
            if not is_round and not any(agrees(written, n) for n in candidates):
                context = text[max(0, found.start() - 30) : found.end() + 20]
                faults.append(f"nothing accounts for {written} in {context!r}")
    assert not faults, "\n".join(faults)
