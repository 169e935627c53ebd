"""The helper reference, as pages for Sphinx's autodoc, which takes every word from a docstring."""

import inspect
from importlib import import_module
from types import ModuleType

# Each module, by the name that the chapters give it.
MODULES = {
    "blr": "blr_helpers",
    "analysis": "blr_helpers.analysis",
    "report": "blr_helpers.analysis.report",
    "data": "blr_helpers.data",
    "plots": "blr_helpers.plots",
    "explorers": "blr_helpers.explorers",
    "exercises": "blr_helpers.exercises",
    "problems": "blr_helpers.problems",
}


def _heading(text: str, rule: str) -> str:
    return f"{text}\n{rule * len(text)}\n"


def _entry(module: str, name: str, value: object) -> str:
    if inspect.isclass(value):
        # A named tuple's `count` and `index` are the only inherited members that are not ours.
        return f".. autoclass:: {module}::{name}\n   :members:\n   :inherited-members: tuple\n"
    kind = "autofunction" if callable(value) else "autodata"
    return f".. {kind}:: {module}::{name}\n"


def _returned_by(value: object) -> list[object]:
    """Return what a function, or each documented method of a class, is declared to return."""
    members = [value]
    if inspect.isclass(value):
        members = [member for name, member in inspect.getmembers(value) if name[0] != "_"]
    functions = [member for member in members if inspect.isfunction(member) and member.__doc__]
    return [function.__annotations__.get("return") for function in functions]


def _results(module: ModuleType, public: list[object]) -> list[type]:
    """Return the classes that a module's names lead to, and that have no public name."""
    results: list[type] = []
    waiting = [getattr(module, name) for name in module.__all__]
    while waiting:
        for kind in _returned_by(waiting.pop(0)):
            is_new = kind not in public and kind not in results
            if inspect.isclass(kind) and kind.__module__.startswith("blr_helpers") and is_new:
                results.append(kind)
                waiting.append(kind)
    return results


def reference_pages() -> dict[str, str]:
    """Return the reStructuredText of each module's page, by its short name."""
    modules = {alias: import_module(name) for alias, name in MODULES.items()}
    listed = [getattr(module, name) for module in modules.values() for name in module.__all__]
    pages = {}
    for alias, module in modules.items():
        package, _, name = module.__name__.rpartition(".")
        statement = f"from {package} import {name}" if package else f"import {name} as {alias}"
        parts = [_heading(alias, "="), f".. automodule:: {module.__name__}\n"]
        parts.append(f".. code-block:: python\n\n   {statement}\n")
        for name in sorted(module.__all__, key=str.casefold):
            parts.append(_entry(module.__name__, name, getattr(module, name)))
        results = _results(module, listed)
        listed += results
        if results:
            parts.append(_heading("What these return", "-"))
            parts += [_entry(kind.__module__, kind.__name__, kind) for kind in results]
        pages[alias] = "\n".join(parts)
    return pages
