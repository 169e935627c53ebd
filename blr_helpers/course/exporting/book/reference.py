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
        return f".. autoclass:: {module}::{name}\n   :members:\n   :undoc-members:\n"
    kind = "autofunction" if callable(value) else "autodata"
    return f".. {kind}:: {module}::{name}\n"


def _results(module: ModuleType, public: list[object]) -> list[type]:
    """Return the classes that a module's functions return, and that have no public name."""
    functions = [getattr(module, name) for name in module.__all__]
    returned = [
        each.__annotations__.get("return") for each in functions if inspect.isfunction(each)
    ]
    return [
        kind
        for kind in dict.fromkeys(returned)
        if inspect.isclass(kind)
        and kind.__module__.startswith("blr_helpers")
        and kind not in public
    ]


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
