"""What the audience sees of each chapter, without the notes."""

import ast
import builtins
import re

import pytest

from tests.chapters import NOTEBOOKS, cells

pytestmark = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)

KNOWN = {*dir(builtins), "np", "pd", "blr", "analysis", "data", "exercises", "explorers", "plots"}


def slide_type(cell):
    return cell.metadata.get("slideshow", {}).get("slide_type")


def projected(path):
    """The cells whose source is on a slide."""
    shown = [cell for cell in cells(path) if slide_type(cell) not in ("notes", "skip")]
    return [cell for cell in shown if "figure" not in cell.metadata.get("tags", [])]


def test_no_assertion_is_projected(path):
    code = [cell.source for cell in projected(path) if cell.cell_type == "code"]
    assert [source for source in code if re.search(r"\bassert[ _]", source)] == []


def test_projected_code_uses_only_names_that_a_slide_has_introduced(path):
    seen, unexplained = set(KNOWN), {}
    for cell in projected(path):
        if cell.cell_type == "markdown":
            seen.update(re.findall(r"\w+", " ".join(re.findall(r"`([^`]+)`", cell.source))))
            continue
        used = set()
        for node in ast.walk(ast.parse(cell.source)):
            if isinstance(node, ast.Name):
                (used if isinstance(node.ctx, ast.Load) else seen).add(node.id)
            elif isinstance(node, ast.FunctionDef | ast.arg | ast.alias):
                names = (getattr(node, field, None) for field in ("asname", "name", "arg"))
                seen.add(next(filter(None, names)))
        if used - seen:
            unexplained[cell.source.splitlines()[0]] = used - seen
    assert unexplained == {}


def test_something_is_built_up_step_by_step(path):
    assert sum(slide_type(cell) == "fragment" for cell in cells(path)) >= 3


def test_each_explorer_has_a_prediction_before_it_and_what_to_notice_folded_after(path):
    every = cells(path)
    for k, cell in enumerate(every):
        if re.fullmatch(r"explorers\.[a-z_]+\(.*\)", cell.source):
            assert "Predict, then" in every[k - 1].source, cell.source
            fold = r"<details>\s*<summary>What to notice</summary>"
            assert re.match(fold, every[k + 1].source), cell.source
