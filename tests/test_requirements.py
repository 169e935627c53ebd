"""The requirements, pyproject.toml and environment.yml describe one course."""

import ast
import os
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

import run
from tests.chapters import NOTEBOOKS, ROOT, SETS, cells

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
DECLARED = {"requirements.txt": PROJECT["dependencies"]} | {
    f"requirements/{extra}.txt": needs for extra, needs in PROJECT["optional-dependencies"].items()
}


@pytest.mark.skipif("BLR_UNPINNED" in os.environ, reason="the monthly run removes the pins")
@pytest.mark.parametrize("file", DECLARED)
def test_each_dependency_is_pinned_at_or_above_its_lower_bound(file):
    needs = [need for need in map(Requirement, DECLARED[file]) if need.name != PROJECT["name"]]
    bounds = {need.name: need.specifier for need in needs}
    lines = (ROOT / file).read_text(encoding="utf-8").splitlines()
    pins = [Requirement(line) for line in lines if line[:1].isalpha()]
    assert {pin.name for pin in pins} == bounds.keys()
    for pin in pins:
        assert [part.operator for part in bounds[pin.name]] == [">="]
        assert str(pin.specifier).removeprefix("==") in bounds[pin.name]


def test_whatever_the_package_or_a_chapter_imports_is_declared():
    sources = [path.read_text("utf-8") for path in (ROOT / "blr_helpers").rglob("*.py")]
    sources += [cell.source for path in NOTEBOOKS + SETS for cell in cells(path, "code")]
    imported = set()
    for node in (node for source in sources for node in ast.walk(ast.parse(source))):
        if isinstance(node, ast.Import):
            imported |= {alias.name.partition(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and not node.level:
            imported.add(node.module.partition(".")[0])
    imported -= {*sys.stdlib_module_names, "blr_helpers"}
    providers = packages_distributions()
    needed = {canonicalize_name(providers[module][0]) for module in imported}
    assert "numpy" in needed
    assert needed <= {Requirement(need).name for need in PROJECT["dependencies"]}


def test_the_workflow_tests_the_oldest_python_on_all_three_systems():
    workflow = (ROOT / ".github/workflows/test.yml").read_text(encoding="utf-8")
    matrix = yaml.safe_load(workflow)["jobs"]["quick"]["strategy"]["matrix"]
    assert {re.sub("-.*", "", name) for name in matrix["system"]} == {"ubuntu", "windows", "macos"}
    assert "{}.{}".format(*run.OLDEST_PYTHON) in matrix["python"]


def test_conda_installs_the_same_list_on_a_supported_python():
    python, pip, through_pip = yaml.safe_load((ROOT / "environment.yml").read_text())[
        "dependencies"
    ]
    assert python.removeprefix("python=") in SpecifierSet(PROJECT["requires-python"])
    assert (pip, through_pip) == ("pip", {"pip": ["-r requirements.txt"]})


def test_run_py_asks_for_the_same_python():
    assert PROJECT["requires-python"] == ">={}.{}".format(*run.OLDEST_PYTHON)
