"""Merging a worked notebook with the course's new one."""

import random
from copy import deepcopy

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from blr_helpers.course.copies.merging import MARK, merge
from blr_helpers.course.copies.origin import fingerprints
from blr_helpers.course.ipynb.notebook_files import decode, encode


def notebook(text):
    """Make "a b=new" into two cells with the ids a and b, and the sources "a" and "new"."""
    words = [word.partition("=") for word in text.split()]
    return new_notebook(cells=[new_code_cell(source or name, id=name) for name, _, source in words])


def shown(merged):
    return " ".join("!" if MARK in cell.source else cell.source for cell in merged.notebook.cells)


@pytest.mark.parametrize(
    ("mine", "course", "expected"),
    [
        ("a b c", "a b=B x c", "a B x c"),
        ("a b=mine c", "a=A b c=C", "A mine C"),
        ("a b=mine c", "a b=B c", "a B ! mine c"),
        ("a b=same c", "a b=same c", "a same c"),
        ("a b=mine c", "a x c", "a ! mine x c"),
        ("a b c", "a c", "a c"),
        ("top a b note c end", "a x b y c z", "top a x b note y c end z"),
        ("a b note c", "b c a", "b note c a"),
        ("a b note c", "a c", "a note c"),
        ("a c", "a b c=C", "a C"),
        ("a c", "a b=B c", "a B c"),
        ("c a b", "a b=B c", "c a B"),
        ("p=a q=b r=c", "a b=B c", "a B c"),
        ("a b copy=b c", "a b=B c", "a B b c"),
    ],
)
def test_each_kind_of_change(mine, course, expected):
    merged = merge(notebook(mine), fingerprints(notebook("a b c")), notebook(course))
    assert shown(merged) == expected
    assert merged.marked == expected.count("!")


def test_an_answer_keeps_its_output_and_an_instructor_their_slide_types():
    old, mine, course = notebook("a b c"), notebook("a b=mine c"), notebook("a=A b c")
    mine.cells[1].outputs = [nbformat.v4.new_output("stream", text="42")]
    mine.cells[0].metadata.update(slideshow={"slide_type": "skip"}, comment="mine")
    # This is what opening the property inspector leaves behind.
    mine.cells[2].metadata.update(slideshow={"slide_type": ""}, tags=[])
    mine.metadata.update(kernelspec={"name": "hub"}, title="mine")
    course.metadata.update(kernelspec={"name": "python3"})
    for cell in course.cells:
        cell.metadata.slideshow = {"slide_type": "slide"}
    merged = merge(mine, fingerprints(old), course).notebook
    assert [cell.metadata.slideshow.slide_type for cell in merged.cells] == [
        "skip",
        "slide",
        "slide",
    ]
    assert merged.cells[1].outputs[0].text == "42"
    assert merged.cells[0].metadata.comment == "mine"
    assert merged.metadata == {"kernelspec": {"name": "hub"}, "title": "mine"}


def test_a_pasted_picture_counts_as_work():
    old = new_notebook(cells=[new_markdown_cell("text", id="a")])
    mine = deepcopy(old)
    mine.cells[0].attachments = {"sketch.png": {"image/png": "AAAA"}}
    merged = merge(mine, fingerprints(old), notebook("b")).notebook
    assert mine.cells[0].attachments in [cell.get("attachments") for cell in merged.cells]


def change(cells, rng, author, careless):
    """Make one random change. A careless editor also repeats and loses ids."""
    words = f"{author}{rng.getrandbits(40):x}."
    where = rng.randrange(len(cells))
    kinds = ["edit", "edit", "add", "delete", "move"]
    match rng.choice([*kinds, "duplicate", "new id", "retype", "split"] if careless else kinds):
        case "edit":
            cells[where].source = rng.choice([cells[where].source, ""]) + words
        case "add":
            cells.insert(rng.randint(0, len(cells)), new_code_cell(words, id=words[:-1]))
        case "delete" if len(cells) > 1:
            del cells[where]
        case "move":
            cells.insert(rng.randrange(len(cells)), cells.pop(where))
        case "duplicate":
            cells.insert(where, deepcopy(cells[where]))
            cells[where].source += words
        case "new id":
            cells[where].id = words[:-1]
        case "retype":
            cells[where] = new_markdown_cell(cells[where].source, id=cells[where].id)
        case "split":
            cells.insert(where, new_code_cell(cells[where].source, id=words[:-1]))
            cells[where + 1].source = words


@pytest.mark.parametrize("seed", range(20))
def test_over_a_term_nothing_typed_is_lost_and_every_correction_arrives(seed):
    rng = random.Random(seed)
    for _ in range(10):
        course = notebook("a b c d e f")
        mine = deepcopy(course)
        for _ in range(4):
            old = fingerprints(course)
            sources = {cell.id: cell.source for cell in course.cells}
            for _ in range(rng.randrange(6)):
                change(mine.cells, rng, "student", careless=True)
            for _ in range(rng.randrange(6)):
                change(course.cells, rng, "course", careless=False)
            typed = sorted(cell.source for cell in mine.cells if "student" in cell.source)
            news = {cell.source for cell in course.cells if sources.get(cell.id) != cell.source}

            merged = merge(mine, old, course).notebook
            assert len({cell.id for cell in merged.cells}) == len(merged.cells)
            nbformat.validate(merged)
            mine = decode(encode(merged), "saved")
            assert sorted(cell.source for cell in mine.cells if "student" in cell.source) == typed
            assert news <= {cell.source for cell in mine.cells}
            again = merge(mine, fingerprints(course), course).notebook
            assert [cell.source for cell in again.cells] == [cell.source for cell in mine.cells]
            mine.cells = mine.cells or deepcopy(course.cells)
