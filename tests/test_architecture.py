"""Imports run one way, the core stays light, and what was public stays public."""

import ast
import inspect
import re
import subprocess
import sys
from importlib import import_module
from importlib.util import resolve_name

import pytest

from blr_helpers import exercises
from tests.chapters import NOTEBOOKS, ROOT, SETS, cells

MAY_IMPORT = {
    "inference": set(),
    "data": set(),
    "plots": {"inference"},
    "analysis": {"data", "files", "inference", "plots"},
    "explorers": {"inference", "data", "analysis", "plots"},
    "exercises": {"inference"},
    "course": {"explorers", "exercises", "files", "plots", "problems"},
}
PUBLIC = {"blr": import_module("blr_helpers")} | {
    name.split(".")[-1]: import_module(f"blr_helpers.{name}")
    for name in [
        "analysis",
        "data",
        "exercises",
        "explorers",
        "plots",
        "problems",
        "analysis.report",
    ]
}


def folders_imported_by(path):
    package = ".".join(path.relative_to(ROOT).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            base = ""
            if isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), package) + "."
            for alias in node.names:
                yield from re.findall(r"^blr_helpers\.(\w+)", base + alias.name)


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_imports_run_one_way(folder):
    paths = list((ROOT / "blr_helpers" / folder).rglob("*.py"))
    imported = {name for path in paths for name in folders_imported_by(path)}
    assert imported - {folder} == MAY_IMPORT[folder]


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, blr_helpers; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    heavy = {"matplotlib", "pandas", "sklearn", "arviz_stats", "ipywidgets", "IPython", "tqdm"}
    assert "scipy" in loaded
    assert not heavy & set(loaded)


def public_names():
    def line(name, value):
        arguments = inspect.signature(value).parameters if callable(value) else ()
        return " ".join([name, *arguments])

    names = [line(f"{a}.{n}", getattr(m, n)) for a, m in PUBLIC.items() for n in m.__all__]
    names += [line(f"exercise:{n}", known.solution) for n, known in exercises._BY_NAME.items()]
    return sorted(names)


def test_the_public_names_are_the_listed_ones():
    assert public_names() == (ROOT / "tests/public_names.txt").read_text("utf-8").splitlines()


def test_the_save_hook_is_still_where_the_first_release_told_hubs_to_find_it():
    hook = import_module("blr_helpers.course.stills").before_save
    output = {
        "data": {"text/plain": "A line", "application/vnd.jupyter.widget-view+json": {}},
        "metadata": {"image/png": {"alt": "A line"}},
    }
    hook(model={"type": "notebook", "content": {"cells": [{"outputs": [output]}]}}, path="a.ipynb")
    assert output["data"] == {"text/plain": "A line"}


@pytest.mark.parametrize("path", NOTEBOOKS + SETS, ids=lambda path: path.stem)
def test_chapters_use_public_names_only(path):
    code = "\n".join(cell.source for cell in cells(path, "code"))
    assert set(re.findall(r"from (blr_helpers\S*) ", code)) <= {
        "blr_helpers",
        "blr_helpers.analysis",
        "blr_helpers.problems",
    }
    imported = [name for name in PUBLIC if re.search(rf"import .*\b{name}\b", code)]
    for alias, name in re.findall(rf"(?<![\w.])({'|'.join(imported)})\.(\w+)", code):
        assert name in PUBLIC[alias].__all__, f"{alias}.{name}"
