"""Students read the package's source, so hold it to rules that a syntax tree can show."""

import ast
import inspect
import re
from importlib import import_module
from importlib.util import resolve_name

import pytest

from tests.chapters import ROOT

# Here each public method has an example of its own. Elsewhere, its class's is enough.
TAUGHT = ("analysis", "data", "inference", "plots")

PACKAGE = ROOT / "blr_helpers"
SOURCES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): path.read_text("utf-8")
    for path in sorted(PACKAGE.rglob("*.py"))
}
# Public despite the underscore: a named tuple's methods, formulaic's options and `os._exit`.
LIBRARY_NAMES = {
    "_asdict",
    "_fields",
    "_make",
    "_replace",
    "_context",
    "_ordering",
    "_state",
    "_exit",
}
# ipywidgets reads a trait's metadata for one widget from here.
LIBRARY_NAMES |= {"_value_metadata"}


def is_taught(module):
    return module.startswith(tuple(f"blr_helpers.{folder}." for folder in TAUGHT))


def nodes(tree, kind):
    return [node for node in ast.walk(tree) if isinstance(node, kind)]


def parallel_assignments(tree, module):
    """`a, b = f(), g()` in the mathematics. Unpacking one value is fine, and so is a swap."""
    for node in nodes(tree, ast.Assign) if module.startswith("inference.") else []:
        if isinstance(node.targets[0], ast.Tuple) and isinstance(node.value, ast.Tuple):
            names = set(map(ast.unparse, node.targets[0].elts))
            if names != set(map(ast.unparse, node.value.elts)):
                yield node


def is_text(node):
    if isinstance(node, ast.List):
        return any(map(is_text, node.elts))
    if isinstance(node, ast.Constant):
        return isinstance(node.value, str) and node.value != ""
    return isinstance(node, ast.JoinedStr)


def is_plainly_a_count(node):
    if isinstance(node, ast.BinOp):
        return is_plainly_a_count(node.left) or is_plainly_a_count(node.right)
    if isinstance(node, ast.Constant):
        return type(node.value) is int
    if isinstance(node, ast.Name):
        return node.id.endswith("count")
    return isinstance(node, ast.Call) and ast.unparse(node.func) == "len"


def text_times_a_boolean(tree, module):
    """A tree shows no types, so text may be multiplied only by what is plainly a count."""
    for node in nodes(tree, ast.BinOp):
        for text, times in [(node.left, node.right), (node.right, node.left)]:
            if isinstance(node.op, ast.Mult) and is_text(text) and not is_plainly_a_count(times):
                yield node


def hidden_assignments(tree, module):
    """`:=` within a call's arguments, or within an f-string."""
    for call in nodes(tree, ast.Call):
        for argument in [*call.args, *call.keywords]:
            yield from nodes(argument, ast.NamedExpr)
    for text in nodes(tree, ast.JoinedStr):
        yield from nodes(text, ast.NamedExpr)


def is_private(name):
    # Names such as __len__ and _repr_html_ belong to a protocol.
    return name.startswith("_") and not name.endswith("_") and name not in LIBRARY_NAMES


def private_names_of_others(tree, module):
    """A private name that is imported, or read or passed without being defined in the file."""
    own = {node.name for node in nodes(tree, ast.FunctionDef | ast.ClassDef)}
    own |= {node.id for node in nodes(tree, ast.Name) if isinstance(node.ctx, ast.Store)}
    outward = []
    for node in nodes(tree, ast.Attribute):
        if ast.unparse(node.value) in ("self", "cls", "super()"):
            own.add(node.attr)
        else:
            outward.append((node, node.attr))
    outward += [(node, node.arg) for node in nodes(tree, ast.keyword) if node.arg]
    yield from (node for node, name in outward if is_private(name) and name not in own)
    yield from (node for node in nodes(tree, ast.alias) if is_private(node.name))


def analysis_inside_the_reader(tree, module):
    """analysis/ takes what it needs from `data`, and not from the parts of `data.reading`."""
    package = f"blr_helpers.{module}".rpartition(".")[0]
    for node in nodes(tree, ast.Import | ast.ImportFrom) if module.startswith("analysis.") else []:
        base = ""
        if isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package) + "."
        if any((base + alias.name).startswith("blr_helpers.data.reading") for alias in node.names):
            yield node


# Each rule, with code that breaks it and code that comes close.
RULES = {
    parallel_assignments: (["a, b = f(), g()", "s.a, s.b = a, b"], ["a, b = f()", "a, b = b, a"]),
    text_times_a_boolean: (
        ["'s' * (n != 1)", "is_long * f'{n}'", "['note'] * self.stopped", "'s' * (len(a) > 1)"],
        ["'-' * 3", "'-' * (len(title) + 2)", "[0] * n"],
    ),
    hidden_assignments: (["len(a := f())", "g(x=[a := 1])", "f'{(a := 1)}'"], ["if a := f(): 0"]),
    private_names_of_others: (
        ["from .a import _b", "a._b", "A(_b=1)"],
        ["self._b", "a._replace()", "class A:\n  def _b(self, other): other._b()"],
    ),
    analysis_inside_the_reader: (
        ["from ..data.reading.cells import tidy", "from ..data import reading"],
        ["from ..data import tidy"],
    ),
}


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.__name__)
def test_the_source_keeps_the_rule(rule):
    assert "inference.gibbs" in SOURCES
    breaches = [
        f"{module}, line {node.lineno}: {ast.unparse(node)}"
        for module in SOURCES
        for node in rule(ast.parse(SOURCES[module]), module)
    ]
    assert breaches == []


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.__name__)
def test_the_rule_can_be_broken(rule):
    def breaks(code):
        tree = ast.parse(code)
        return any(list(rule(tree, module)) for module in ("analysis.new", "inference.new"))

    bad, good = RULES[rule]
    assert [code for code in bad + good if breaks(code)] == bad


def exported():
    """Every function and class in an `__all__`."""
    for module, source in SOURCES.items():
        if re.search("^__all__ =", source, re.M):
            loaded = import_module(f"blr_helpers.{module}".removesuffix(".__init__"))
            for name in loaded.__all__:
                value = getattr(loaded, name)
                if callable(value):
                    yield value


def members(cls):
    """A class's public methods and properties, inherited ones included."""
    for name, member in inspect.getmembers(cls):
        function = member.fget if isinstance(member, property) else member
        is_ours = inspect.isfunction(function) and is_taught(function.__module__)
        if is_ours and not name.startswith("_"):
            yield member


def public():
    """What is exported, the classes that it returns, and the members of both."""
    found = list(dict.fromkeys(exported()))
    for value in found:
        if inspect.isclass(value):
            reached = list(members(value))
        elif inspect.isfunction(value):
            result = value.__annotations__.get("return")
            reached = [result] if inspect.isclass(result) and is_taught(result.__module__) else []
        else:
            reached = []
        found += [other for other in reached if other not in found]
    return found


def sections(doc):
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", doc, flags=re.M)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def names_in(section):
    entries = re.findall(r"^\S[^:\n]*", section, re.M)
    return {name for entry in entries for name in re.findall(r"\w+", entry)}


def gaps_in_docstring(value, is_result=False):
    """A property needs a line, and a result that nobody constructs needs its attributes."""
    doc = inspect.cleandoc(value.__doc__ or "")
    if not doc:
        yield "a docstring"
    if isinstance(value, property):
        return
    wanted = {name for name in inspect.signature(value).parameters if not name.startswith("_")}
    found = sections(doc)
    listed = names_in(found.get("Parameters", ""))
    yield from (f"no such parameter as {name}" for name in sorted(listed - wanted))
    for cls in value.__mro__ if inspect.isclass(value) else []:
        listed |= names_in(sections(inspect.cleandoc(cls.__doc__ or "")).get("Attributes", ""))
    yield from (f"a line on {name}" for name in sorted(wanted - listed - {"self"}))
    if re.search(r"^\w+,", found.get("Attributes", ""), re.M):
        yield "an entry for each attribute, because Sphinx garbles a shared one"
    if is_result:
        return
    returns = inspect.isfunction(value) and value.__annotations__.get("return") is not None
    if returns and not {"Returns", "Yields"} & set(found):
        yield "Returns"
    if not re.search(r"[Cc]hapters?\s+\d+|[Aa]ppendix", doc):
        yield "the chapter that teaches it"
    if ">>>" not in found.get("Examples", ""):
        yield "Examples"


def test_public_docstrings_are_complete():
    constructed = list(exported())
    gaps = {}
    for value in public():
        is_result = inspect.isclass(value) and value not in constructed
        name = getattr(value, "fget", value).__qualname__
        gaps[name] = list(gaps_in_docstring(value, is_result))
    assert {"posterior", "Gaussian.sample", "Summary.table", "Fit.predict"} <= set(gaps)
    assert {name: missing for name, missing in gaps.items() if missing} == {}


def test_each_gap_in_a_docstring_is_found():
    def halve(x, exactly) -> float:
        """Halve a number.

        Parameters
        ----------
        x, y : float
            Not exactly the arguments.
        """

    assert list(gaps_in_docstring(halve)) == [
        "no such parameter as y",
        "a line on exactly",
        "Returns",
        "the chapter that teaches it",
        "Examples",
    ]
