"""Define code as a notebook does, so that its source can be read back."""

import itertools
import linecache
import math

import numpy as np
import pandas as pd
from scipy import linalg, special, stats

import blr_helpers as blr
from blr_helpers import exercises

_CELLS = itertools.count()
_IMPORTS = {"np": np, "pd": pd, "blr": blr, "math": math}
_IMPORTS |= {"linalg": linalg, "special": special, "stats": stats}


def run_cell(source, namespace):
    name = f"<step {next(_CELLS)}>"
    linecache.cache[name] = (len(source), None, source.splitlines(keepends=True), name)
    exec(compile(source, name, "exec"), namespace)
    return namespace


def answer(name, body):
    """Write an exercise's function. ` ;; ` ends a line, `>` indents it, the last is returned."""
    lines = body.split(" ;; ")
    if not lines[-1].lstrip(">").startswith("return"):
        lines[-1] = f"return {lines[-1]}"
    indented = ["    " * (1 + len(x) - len(x.lstrip(">"))) + x.lstrip(">") for x in lines]
    header = exercises.solution(name).detail.splitlines()[0]
    return run_cell("\n".join([header, *indented, ""]), dict(_IMPORTS))[name]
