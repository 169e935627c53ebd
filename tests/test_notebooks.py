"""The shape that every stored chapter keeps. nbval checks what they compute."""

import re

import pytest

from tests.chapters import NOTEBOOKS, ROOT, cells, explorers_in

pytestmark = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def outputs(path):
    return [output for cell in cells(path, "code") for output in cell.outputs]


def test_it_was_run_once_from_top_to_bottom_without_complaint(path):
    counts = [cell.execution_count for cell in cells(path, "code")]
    assert counts == list(range(1, len(counts) + 1))
    assert not [o for o in outputs(path) if o.output_type == "error" or o.get("name") == "stderr"]


def test_it_is_small(path):
    assert path.stat().st_size < 1_100_000


def test_it_stores_pictures_with_alt_text_and_no_live_widgets(path):
    assert "jupyter.widget" not in path.read_text(encoding="utf-8")
    pictures = [o for o in outputs(path) if "image/png" in o.get("data", {})]
    assert len(pictures) > len(explorers_in(path)) >= (1 if path.name < "01" else 2)
    assert all(len(picture.metadata["image/png"]["alt"]) > 40 for picture in pictures)


def test_it_has_exercises_and_one_is_a_bug_hunt(path):
    assert len(cells(path, tag="exercise")) >= (2 if path.name < "01" else 3)
    assert any("spot the bug" in cell.source.lower() for cell in cells(path, "markdown"))


def test_its_slide_types_are_ones_that_the_decks_know(path):
    kinds = {cell.metadata.get("slideshow", {}).get("slide_type") for cell in cells(path)}
    assert {"slide"} <= kinds <= {"slide", "fragment", None, "notes", "skip"}


def test_output_that_is_not_compared_is_checked_by_assertion(path):
    for cell in cells(path, tag="nbval-ignore-output"):
        assert re.search(r"^\s*(assert |np\.testing\.assert)", cell.source, re.M), cell.source


def test_its_links_lead_somewhere(path):
    prose = "\n".join(cell.source for cell in cells(path, "markdown"))
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert targets
    assert [target for target in targets if not (path.parent / target).exists()] == []


def test_chapters_1_to_13_lead_to_their_problem_set(path):
    has_a_set = "01" < path.name < "14"
    assert (f"](problems/{path.name})" in path.read_text(encoding="utf-8")) == has_a_set


def test_its_maths_renders_on_github(path):
    for cell in cells(path, "markdown"):
        assert cell.source.count("$") % 2 == 0, cell.source
        assert not re.search(r"\\(newcommand|def|operatorname)\b|\\[(\[]\s", cell.source)


def test_the_numbers_in_its_prose_are_under_test(path):
    claims = ROOT / f"tests/claims/test_{path.stem}.py"
    assert "check_numbers(" in claims.read_text(encoding="utf-8")
